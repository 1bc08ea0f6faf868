//! An instance within a horizon: where and when each operation can still run.

use std::collections::BTreeSet;

use super::Counted;
use super::ancestry::Ancestry;
use super::setups::MachineSetups;
use crate::backends::shared::orders::Domain;
use crate::backends::shared::symmetry::Symmetry;
use crate::shop::{
    Feature, HeadsAndTails, Instance, Limits, MachineId, OperationId, Schedule, Time,
};
use crate::solver::Search;

/// How many operations, machines and times an estimate looks at.
const SAMPLED_OPERATIONS: Time = 400;
const SAMPLED_MACHINES: Time = 32;
const SAMPLED_TIMES: Time = 32;

/// An option that fits the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedOption {
    pub operation: OperationId,
    pub machine: MachineId,
    pub duration: Time,
    /// The earliest and the latest start.
    pub head: Time,
    pub latest: Time,
    /// The least time from its end to the makespan. Under tardiness, that is to the horizon.
    pub tail: Time,
    /// Whether the makespan must be tied to it, because no later operation of its job vouches for its tail.
    pub closes: bool,
}

impl TimedOption {
    pub fn earliest_end(&self) -> Time {
        self.head + self.duration
    }

    pub fn latest_end(&self) -> Time {
        self.latest + self.duration
    }

    /// With `gap` added to its end.
    pub fn domain(&self, gap: Time) -> Domain {
        let end = [self.earliest_end() + gap, self.latest_end() + gap];
        Domain { start: [self.head, self.latest], end }
    }
}

/// What an encoder reads. In textbook form the domains know nothing of the rest of each job, and
/// identical machines keep all their options.
pub(crate) struct Frame<'a> {
    pub instance: &'a Instance,
    /// A true bound on the value, and the largest value that the model allows.
    pub lower_bound: Time,
    pub ceiling: Time,
    /// The largest makespan that it allows.
    pub horizon: Time,
    pub textbook: bool,
    /// Multiplies every big-M, for teaching.
    pub big_m_factor: u32,
    /// Above 1, an encoding that can tells times apart only this finely, and is a relaxation.
    pub step: Time,
    options: Vec<Vec<TimedOption>>,
    by_machine: Vec<Vec<TimedOption>>,
    symmetry: Symmetry,
    pub(super) ancestry: Ancestry<'a>,
    pub(super) setups: MachineSetups,
    /// In a neighbourhood, the machine of each operation that keeps its place.
    kept: Vec<Option<MachineId>>,
}

impl<'a> Frame<'a> {
    /// The schedules without needless waiting whose value is at most `ceiling`.
    pub fn new(instance: &'a Instance, lower_bound: Time, ceiling: Time, textbook: bool) -> Self {
        Self::within(instance, lower_bound, instance.limits(ceiling, None), textbook)
    }

    pub fn within(
        instance: &'a Instance,
        lower_bound: Time,
        limits: Limits,
        textbook: bool,
    ) -> Self {
        let heads_and_tails = (!textbook).then(|| HeadsAndTails::within(instance, limits));
        Self::build(instance, lower_bound, limits, heads_and_tails, Vec::new())
    }

    /// The schedules, none longer than this one, in which the kept operations have its machines and
    /// its order. What is proved within it holds for no other schedule. The shop must be plain.
    pub fn around(
        instance: &'a Instance,
        lower_bound: Time,
        schedule: &Schedule,
        is_kept: impl Fn(OperationId) -> bool,
    ) -> Self {
        let kept = |operation| is_kept(operation).then(|| schedule[operation].machine);
        let kept = instance.operations().map(kept).collect();
        let heads_and_tails = Some(HeadsAndTails::around(instance, schedule, is_kept));
        let limits = instance.limits(schedule.makespan(instance), None);
        Self::build(instance, lower_bound, limits, heads_and_tails, kept)
    }

    fn build(
        instance: &'a Instance,
        lower_bound: Time,
        Limits { value: ceiling, horizon }: Limits,
        heads_and_tails: Option<HeadsAndTails>,
        kept: Vec<Option<MachineId>>,
    ) -> Self {
        let textbook = heads_and_tails.is_none();
        let whole = heads_and_tails.as_ref().filter(|_| kept.is_empty());
        let symmetry = whole.map(|_| Symmetry::of(instance)).unwrap_or_default();
        let excluded: BTreeSet<_> = symmetry.excluded_options().collect();
        let setups = MachineSetups::of(instance);
        let mut by_machine = vec![Vec::new(); instance.machine_count()];
        let mut options = Vec::with_capacity(instance.operation_count());
        for operation in instance.operations() {
            let job = instance.job_of(operation);
            let vouches =
                |next| whole.map_or(0, |whole| instance.shortest_duration(next) + whole.tail(next));
            let vouched_tail = instance.successors(operation).map(vouches).max();
            let vouched_tail = vouched_tail.filter(|_| !instance.may_end_job(operation));
            let (job_head, job_tail) = match &heads_and_tails {
                None => (instance.release(job), instance.job_tail(job)),
                Some(known) => (known.head(operation), known.tail(operation)),
            };
            let only = kept.get(operation.index()).copied().flatten();
            let mut fitting = Vec::with_capacity(instance.options(operation).len());
            for option in instance.options(operation) {
                let (machine, duration) = (option.machine, option.duration);
                let head = job_head.max(instance.ready_time(machine));
                let head = head.max(setups.earliest_start(instance, operation, machine));
                let head = instance.first_fit(machine, head, duration);
                let tail = job_tail.max(instance.machine_tail(machine));
                let latest = instance.last_fit(machine, horizon - tail - duration, duration);
                let is_allowed = only.is_none_or(|only| only == machine)
                    && !excluded.contains(&(operation, machine));
                if is_allowed && head <= latest {
                    let closes =
                        vouched_tail.is_none_or(|vouched| instance.machine_tail(machine) > vouched);
                    let option =
                        TimedOption { operation, machine, duration, head, latest, tail, closes };
                    fitting.push(option);
                    by_machine[machine.index()].push(option);
                }
            }
            options.push(fitting);
        }
        Self {
            instance,
            lower_bound: lower_bound.min(ceiling),
            ceiling,
            horizon,
            textbook,
            big_m_factor: 1,
            step: 1,
            options,
            by_machine,
            symmetry,
            ancestry: Ancestry::of(instance),
            setups,
            kept,
        }
    }

    /// The frame of a run as it stands. It holds the best schedule, so that a solver can start from that.
    pub fn of(search: &Search<'a>) -> Self {
        let limits = search.limits(search.best().map_or(search.cutoff(), |best| best.1));
        Self::within(search.instance(), search.lower_bound(), limits, search.settings().textbook)
    }

    /// The least that a model's makespan can be. Under tardiness it is a constant, the horizon.
    pub fn least_makespan(&self) -> Time {
        if self.instance.has(Feature::Tardiness) { self.horizon } else { self.lower_bound }
    }

    /// Whether every operation has an option. Encoders see only frames in which that is so.
    pub fn is_possible(&self) -> bool {
        self.options.iter().all(|options| !options.is_empty())
    }

    /// In the order of their machines.
    pub fn options(&self, operation: OperationId) -> &[TimedOption] {
        &self.options[operation.index()]
    }

    /// In the order of their operations.
    pub fn options_on(&self, machine: MachineId) -> &[TimedOption] {
        &self.by_machine[machine.index()]
    }

    pub fn option_on(&self, operation: OperationId, machine: MachineId) -> Option<&TimedOption> {
        let options = self.options(operation);
        Some(&options[options.binary_search_by_key(&machine, |option| option.machine).ok()?])
    }

    /// Where an option stands among its operation's.
    pub fn place(&self, option: &TimedOption) -> usize {
        self.options(option.operation).partition_point(|other| other.machine < option.machine)
    }

    pub fn is_fixed(&self, operation: OperationId) -> bool {
        self.options(operation).len() == 1
    }

    pub fn is_kept(&self, operation: OperationId) -> bool {
        self.kept.get(operation.index()).is_some_and(Option::is_some)
    }

    pub fn least(&self, operation: OperationId, measure: impl Fn(&TimedOption) -> Time) -> Time {
        self.options(operation).iter().map(measure).min().unwrap_or(0)
    }

    pub fn most(&self, operation: OperationId, measure: impl Fn(&TimedOption) -> Time) -> Time {
        self.options(operation).iter().map(measure).max().unwrap_or(0)
    }

    /// Runs `body` for each operation; an estimate samples them.
    pub fn each_operation<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, OperationId, &[TimedOption]),
    ) {
        model.each(&self.options, SAMPLED_OPERATIONS, |model, options| {
            body(model, options[0].operation, options)
        });
    }

    /// Runs `body` for each operation, with its wait, and each of its successors.
    pub fn each_precedence<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, OperationId, Time, OperationId),
    ) {
        self.each_operation(model, |model, operation, _| {
            for next in self.instance.successors(operation) {
                body(model, operation, self.instance.delay(operation), next);
            }
        });
    }

    /// Runs `body` for each machine in use; an estimate samples them.
    pub fn each_machine<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, &[TimedOption]),
    ) {
        let used: Vec<_> = self.by_machine.iter().filter(|options| !options.is_empty()).collect();
        model.each(&used, SAMPLED_MACHINES, |model, options| body(model, options));
    }

    /// Runs `body` for each machine in use, and each time within some domain on it.
    pub fn each_machine_time<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, &[TimedOption], Time),
    ) {
        self.each_machine(model, |model, options| {
            let mut stretches: Vec<_> =
                options.iter().map(|option| (option.head, option.latest_end())).collect();
            stretches.sort_unstable();
            stretches.dedup_by(|later, earlier| {
                let overlaps = later.0 <= earlier.1;
                earlier.1 = if overlaps { earlier.1.max(later.1) } else { earlier.1 };
                overlaps
            });
            model.each(&stretches, SAMPLED_MACHINES, |model, &(first, last)| {
                model.each_time(first..=last, SAMPLED_TIMES, |model, time| {
                    body(model, options, time)
                })
            });
        });
    }

    /// The twin of a schedule that this frame allows: identical machines are renumbered by first use.
    pub fn canonical(&self, schedule: &Schedule) -> Schedule {
        self.symmetry.canonical(self.instance, schedule)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::check;
    use crate::solver::greedy_schedule;
    use crate::testing::{random_instance, tiny_real_shop};

    #[test]
    fn every_schedule_within_the_horizon_has_a_twin_in_the_frame() {
        for seed in 0..600 {
            let instance =
                if seed < 300 { random_instance(seed, 5, 4, 4) } else { tiny_real_shop(seed) };
            let schedule = greedy_schedule(&instance).left_shifted(&instance);
            let frame = Frame::new(&instance, 0, schedule.value(&instance), seed % 4 == 0);
            let twin = frame.canonical(&schedule);
            assert_eq!(check(&instance, &twin), Ok(schedule.makespan(&instance)), "seed {seed}");
            for operation in instance.operations() {
                let placed = twin[operation];
                let allows = |option: &TimedOption| {
                    option.machine == placed.machine
                        && frame.open_starts(option).any(|open| open.contains(&placed.start))
                };
                assert!(frame.options(operation).iter().any(allows), "seed {seed}");
            }
        }
    }
}
