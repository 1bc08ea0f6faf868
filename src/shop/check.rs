//! The schedule checker. It reads the instance's raw data and shares no logic with any solver,
//! so that a solver's mistake cannot hide in both.

use super::{Feature, Instance, MachineId, OperationId, Schedule, Time};

/// One way in which a schedule breaks the rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The schedule has this many placements, which is not one per operation.
    WrongCount(usize),
    /// The operation is on a machine that cannot run it.
    WrongMachine(OperationId),
    /// The operation's length is not this, its duration on its machine.
    WrongDuration(OperationId, Time),
    /// The operation starts before its job's release.
    BeforeRelease(OperationId),
    /// The operation starts before its machine is ready.
    BeforeMachineReady(OperationId),
    /// The second operation starts before the first, its predecessor, has ended.
    Precedence(OperationId, OperationId),
    /// The two operations use one machine at one time.
    Overlap(OperationId, OperationId),
    /// The second operation starts before the wait after the first, its predecessor, is over.
    Wait(OperationId, OperationId),
    /// The operation overlaps its machine's stop with this start and end.
    Downtime(OperationId, Time, Time),
    /// The operation starts before its setup is over. The first is the operation just before it on
    /// its machine, if there is one.
    Setup(Option<OperationId>, OperationId),
}

/// Checks a schedule and returns its makespan.
///
/// # Errors
/// Every violation found. An operation that overlaps several earlier ones is listed once. Setups
/// are checked only if all else holds, since they need the order on each machine.
pub fn check(instance: &Instance, schedule: &Schedule) -> Result<Time, Vec<Violation>> {
    if schedule.placements().len() != instance.operation_count() {
        return Err(vec![Violation::WrongCount(schedule.placements().len())]);
    }
    let mut violations = Vec::new();
    let mut bookings = vec![Vec::new(); instance.machine_count()];
    let mut makespan: Time = 0;
    for job in instance.jobs() {
        for operation in instance.operations_of(job) {
            let placed = schedule[operation];
            if placed.start < instance.release(job) {
                violations.push(Violation::BeforeRelease(operation));
            }
            for earlier in instance.predecessors(operation) {
                let end = schedule[earlier].end;
                if placed.start < end {
                    violations.push(Violation::Precedence(earlier, operation));
                } else if placed.start < end.saturating_add(instance.delay(earlier)) {
                    violations.push(Violation::Wait(earlier, operation));
                }
            }

            let Some(option) =
                instance.options(operation).iter().find(|option| option.machine == placed.machine)
            else {
                violations.push(Violation::WrongMachine(operation));
                continue;
            };
            if placed.end.checked_sub(placed.start) != Some(option.duration) {
                violations.push(Violation::WrongDuration(operation, option.duration));
            }
            let ready = instance.ready_time(placed.machine);
            if ready > 0 && placed.start < ready {
                violations.push(Violation::BeforeMachineReady(operation));
            }
            let stops = instance.downtime(placed.machine);
            let next_stop = stops.get(stops.partition_point(|stop| stop.end <= placed.start));
            if let Some(stop) = next_stop.filter(|stop| stop.start < placed.end) {
                violations.push(Violation::Downtime(operation, stop.start, stop.end));
            }
            bookings[placed.machine.index()].push((placed.start, placed.end, operation));
            let tail = instance.job_tail(job).max(instance.machine_tail(placed.machine));
            makespan = makespan.max(placed.end.saturating_add(tail));
        }
    }
    for machine in &mut bookings {
        find_overlaps(machine, &mut violations);
    }
    if violations.is_empty() && instance.has(Feature::Setups) {
        find_short_setups(instance, schedule, &mut violations);
    }
    if violations.is_empty() { Ok(makespan) } else { Err(violations) }
}

fn find_short_setups(instance: &Instance, schedule: &Schedule, violations: &mut Vec<Violation>) {
    let mut last_on = vec![None; instance.machine_count()];
    for operation in schedule.chronological_order(instance) {
        let placed = schedule[operation];
        let before = last_on[placed.machine.index()].replace(operation);
        let free = before.map_or(0, |before| schedule[before].end);
        if placed.start - free < instance.setup(placed.machine, before, operation) {
            violations.push(Violation::Setup(before, operation));
        }
    }
}

/// Sorting by end after start puts an operation of length 0 ahead of one that it only touches.
fn find_overlaps(bookings: &mut [(Time, Time, OperationId)], violations: &mut Vec<Violation>) {
    bookings.sort_unstable();
    let mut busy: Option<(Time, OperationId)> = None;
    for &(start, end, operation) in bookings.iter() {
        if let Some((_, holder)) = busy.filter(|&(until, _)| start < until) {
            violations.push(Violation::Overlap(holder, operation));
        }
        if busy.is_none_or(|(until, _)| end > until) {
            busy = Some((end, operation));
        }
    }
}

impl Violation {
    /// A sentence in the instance's own labels, for the schedule that was checked.
    pub fn describe(&self, instance: &Instance, schedule: &Schedule) -> String {
        let name = |operation: OperationId| {
            let job = instance.job_label(instance.job_of(operation));
            let placed = schedule[operation];
            format!(
                "job {job} operation {} ({} to {})",
                instance.operation_label(operation),
                placed.start,
                placed.end
            )
        };
        let machine = |operation: OperationId| -> MachineId { schedule[operation].machine };
        let machine_name = |operation| instance.machine_label(machine(operation));
        match *self {
            Self::WrongCount(count) => {
                format!(
                    "the schedule has {count} operations, the instance {}",
                    instance.operation_count()
                )
            }
            Self::WrongMachine(at) if machine(at).index() >= instance.machine_count() => {
                format!("{} is on none of the shop's machines", name(at))
            }
            Self::WrongMachine(at) => {
                format!("{} cannot run on machine {}", name(at), machine_name(at))
            }
            Self::WrongDuration(at, duration) => {
                format!(
                    "{} has the wrong duration: it takes {duration} on machine {}",
                    name(at),
                    machine_name(at)
                )
            }
            Self::BeforeRelease(at) => {
                format!(
                    "{} starts before its job's release at {}",
                    name(at),
                    instance.release(instance.job_of(at))
                )
            }
            Self::BeforeMachineReady(at) => {
                format!(
                    "{} starts before machine {} is ready at {}",
                    name(at),
                    machine_name(at),
                    instance.ready_time(machine(at))
                )
            }
            Self::Precedence(first, second) => {
                format!("{} starts before its predecessor ends: {}", name(second), name(first))
            }
            Self::Overlap(first, second) => {
                format!(
                    "{} and {} overlap on machine {}",
                    name(first),
                    name(second),
                    machine_name(first)
                )
            }
            Self::Wait(first, second) => {
                let wait = instance.delay(first);
                format!("{} starts before the wait of {wait} after {}", name(second), name(first))
            }
            Self::Downtime(at, start, end) => {
                let machine = machine_name(at);
                format!("{} overlaps the stop of machine {machine} from {start} to {end}", name(at))
            }
            Self::Setup(before, at) => {
                format!(
                    "{} needs a setup of {} on machine {} {}",
                    name(at),
                    instance.setup(machine(at), before, at),
                    machine_name(at),
                    before
                        .map_or("as its first".into(), |before| format!("after {}", name(before)))
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::{InstanceBuilder, Placement};
    use crate::testing::shop;

    fn placed(rows: &[(usize, Time, Time)]) -> Schedule {
        Schedule::new(
            rows.iter()
                .map(|&(machine, start, end)| Placement::new(MachineId::new(machine), start, end))
                .collect(),
        )
    }

    #[test]
    fn each_rule_is_enforced() {
        let instance = shop(2, &[&[&[(0, 3)], &[(1, 2)]], &[&[(0, 2)]]]);
        let [a, b, c] = [0, 1, 2].map(OperationId::new);
        let verdict = |rows: &[_]| check(&instance, &placed(rows));
        assert_eq!(verdict(&[(0, 0, 3), (1, 3, 5), (0, 3, 5)]), Ok(5));
        assert_eq!(verdict(&[(0, 0, 3)]), Err(vec![Violation::WrongCount(1)]));
        assert_eq!(
            verdict(&[(0, 0, 3), (1, 2, 4), (0, 3, 5)]),
            Err(vec![Violation::Precedence(a, b)])
        );
        assert_eq!(
            verdict(&[(0, 0, 3), (1, 3, 5), (0, 2, 4)]),
            Err(vec![Violation::Overlap(a, c)])
        );
        assert_eq!(
            verdict(&[(0, 0, 3), (1, 3, 5), (1, 0, 2)]),
            Err(vec![Violation::WrongMachine(c)])
        );
        assert_eq!(
            verdict(&[(0, 0, 3), (1, 3, 4), (0, 3, 5)]),
            Err(vec![Violation::WrongDuration(b, 2)])
        );
        assert_eq!(
            verdict(&[(0, -1, 2), (1, 3, 5), (0, 3, 5)]),
            Err(vec![Violation::BeforeRelease(a)])
        );
    }

    #[test]
    fn length_zero_may_touch_but_not_lie_inside() {
        let instance = shop(1, &[&[&[(0, 2)]], &[&[(0, 0)]]]);
        let accepted = |at| check(&instance, &placed(&[(0, 0, 2), (0, at, at)])).is_ok();
        assert_eq!([0, 1, 2].map(accepted), [true, false, true]);
    }

    #[test]
    fn ready_times_and_tails_count() {
        let mut builder = InstanceBuilder::new("", 1).unwrap();
        let job = builder.add_job();
        let only = builder.add_operation([(0, 2)]).unwrap();
        builder.set_job_tail(job, 4);
        builder.set_ready_time(MachineId::new(0), 3);
        builder.set_machine_tail(MachineId::new(0), 6);
        let instance = builder.build().unwrap();
        assert_eq!(check(&instance, &placed(&[(0, 3, 5)])), Ok(11));
        assert_eq!(
            check(&instance, &placed(&[(0, 2, 4)])),
            Err(vec![Violation::BeforeMachineReady(only)])
        );
    }
}
