//! Exhaustive search. It times operations by its own rules, so that it can judge the crate's.

use crate::shop::{Instance, MachineOption, Objective, OperationId, Placement, Schedule, Time};

/// The least value, from every order of operations on every choice of machines.
pub fn exhaustive_optimum(instance: &Instance) -> Time {
    exhaustive_search(instance, Time::MAX).expect("every shop has a schedule").1
}

/// A best schedule within a makespan, with its value.
pub fn exhaustive_search(instance: &Instance, max_makespan: Time) -> Option<(Schedule, Time)> {
    let mut walk = Walk {
        instance,
        max_makespan,
        placed: vec![None; instance.operation_count()],
        last_on: vec![None; instance.machine_count()],
        job_ends: vec![0; instance.job_count()],
        best: None,
    };
    walk.extend(0, 0);
    walk.best
}

struct Walk<'a> {
    instance: &'a Instance,
    max_makespan: Time,
    placed: Vec<Option<Placement>>,
    last_on: Vec<Option<(OperationId, Time)>>,
    job_ends: Vec<Time>,
    best: Option<(Schedule, Time)>,
}

impl Walk<'_> {
    /// Listing operations by start loses no schedule, and saves repeating each many times.
    fn extend(&mut self, latest_start: Time, makespan: Time) {
        let shop = self.instance;
        let lateness = |job| Some(shop.weight(job) * (self.job_ends[job.index()] - shop.due(job)?));
        let value = match shop.objective() {
            Objective::Makespan => makespan,
            Objective::Tardiness => shop.jobs().filter_map(lateness).map(|cost| cost.max(0)).sum(),
        };
        if makespan > self.max_makespan || self.best.as_ref().is_some_and(|best| value >= best.1) {
            return;
        }
        if self.placed.iter().all(Option::is_some) {
            self.best =
                Some((Schedule::new(self.placed.iter().flatten().copied().collect()), value));
        }
        for operation in shop.operations() {
            let Some(arrival) = self.arrival(operation) else { continue };
            let job = shop.job_of(operation);
            for option in shop.options(operation) {
                let start = self.start(operation, option, arrival);
                if start < latest_start {
                    continue;
                }
                let (machine, end) = (option.machine, start + option.duration);
                let saved = (self.last_on[machine.index()], self.job_ends[job.index()]);
                self.placed[operation.index()] = Some(Placement::new(machine, start, end));
                self.last_on[machine.index()] = Some((operation, end));
                self.job_ends[job.index()] = saved.1.max(end);
                let tail = shop.job_tail(job).max(shop.machine_tail(machine));
                self.extend(start, makespan.max(end + tail));
                (self.last_on[machine.index()], self.job_ends[job.index()]) = saved;
                self.placed[operation.index()] = None;
            }
        }
    }

    /// None if the operation is placed, or one of its predecessors is not.
    fn arrival(&self, operation: OperationId) -> Option<Time> {
        let shop = self.instance;
        let release = shop.release(shop.job_of(operation));
        self.placed[operation.index()].is_none().then_some(())?;
        shop.predecessors(operation).try_fold(release, |arrival, earlier| {
            Some(arrival.max(self.placed[earlier.index()]?.end + shop.delay(earlier)))
        })
    }

    fn start(&self, operation: OperationId, option: &MachineOption, arrival: Time) -> Time {
        let (shop, machine) = (self.instance, option.machine);
        let (before, free) = self.last_on[machine.index()].unzip();
        let set_up = free.unwrap_or(0) + shop.setup(machine, before, operation);
        let mut start = arrival.max(set_up).max(shop.ready_time(machine));
        for stop in shop.downtime(machine) {
            if start < stop.end && stop.start < start + option.duration {
                start = stop.end;
            }
        }
        start
    }
}
