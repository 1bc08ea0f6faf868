//! How a sequence of operations becomes times. Every head, tail and start follows from this.

use super::{Instance, MachineId, OperationId, Time};

/// One pass over a sequence, which keeps the longest path so far past each operation and along
/// each machine.
///
/// Forwards, the path that reaches an operation is its head: its earliest start. Backwards, it is
/// its tail: the time that must follow its end within the makespan. Tails leave downtime out,
/// since what a stop costs depends on when it is met.
#[derive(Clone)]
pub(crate) struct Pass<'a> {
    instance: &'a Instance,
    is_forwards: bool,
    /// Each job's path before any operation: its release, or its tail.
    jobs: &'a [Time],
    /// Each machine's path before any operation: its ready time, or its tail.
    empty_machines: &'a [Time],
    leaving: Vec<Time>,
    last_on: Vec<Option<OperationId>>,
}

impl<'a> Pass<'a> {
    pub fn forwards(instance: &'a Instance) -> Self {
        Self::new(instance, true, &instance.releases, &instance.ready_times)
    }

    pub fn backwards(instance: &'a Instance) -> Self {
        Self::backwards_from(instance, &instance.job_tails)
    }

    /// Backwards, with these in place of the jobs' own tails.
    pub fn backwards_from(instance: &'a Instance, job_tails: &'a [Time]) -> Self {
        Self::new(instance, false, job_tails, &instance.machine_tails)
    }

    fn new(
        instance: &'a Instance,
        is_forwards: bool,
        jobs: &'a [Time],
        empty_machines: &'a [Time],
    ) -> Self {
        Self {
            instance,
            is_forwards,
            jobs,
            empty_machines,
            leaving: vec![0; instance.operation_count()],
            last_on: vec![None; instance.machine_count()],
        }
    }

    /// The path that would reach this operation along its precedences, if it came next.
    pub fn along_job(&self, operation: OperationId) -> Time {
        let shop = self.instance;
        let own = self.jobs[shop.job_of(operation).index()];
        if self.is_forwards {
            let past = |earlier| self.leaving(earlier) + shop.delay(earlier);
            shop.predecessors(operation).map(past).fold(own, Time::max)
        } else {
            let past = |later| self.leaving(later) + shop.delay(operation);
            shop.successors(operation).map(past).fold(own, Time::max)
        }
    }

    /// The path that would reach this machine's next operation along the machine, less its setup.
    pub fn along_machine(&self, machine: MachineId) -> Time {
        let last = self.last_on[machine.index()];
        last.map_or(self.empty_machines[machine.index()], |last| self.leaving(last))
    }

    /// The path to an operation that has been passed, and through it.
    pub fn leaving(&self, operation: OperationId) -> Time {
        self.leaving[operation.index()]
    }

    /// The path that would reach an operation if it came next on this machine.
    pub fn reach(&self, operation: OperationId, machine: MachineId, duration: Time) -> Time {
        let (shop, free) = (self.instance, self.along_machine(machine));
        let set_up = match (self.last_on[machine.index()], self.is_forwards) {
            (None, true) => free.max(shop.setup(machine, None, operation)),
            (None, false) => free,
            (last, true) => free + shop.setup(machine, last, operation),
            (Some(last), false) => free + shop.setup(machine, Some(operation), last),
        };
        self.past_stops(machine, set_up.max(self.along_job(operation)), duration)
    }

    /// Puts an operation next on a machine, and returns the path that reaches it.
    pub fn place(&mut self, operation: OperationId, machine: MachineId, duration: Time) -> Time {
        let path = self.reach(operation, machine, duration);
        self.leaving[operation.index()] = path + duration;
        self.last_on[machine.index()] = Some(operation);
        path
    }

    /// Passes an operation whose machine and place are open: it takes its job's time, as little as
    /// it can, and no machine's. Returns the shortest path that reaches it.
    pub fn skip(&mut self, operation: OperationId) -> Time {
        let (mut reaching, mut leaving) = (Time::MAX, Time::MAX);
        let along_job = self.along_job(operation);
        for option in self.instance.options(operation) {
            let path = along_job.max(self.empty_machines[option.machine.index()]);
            let path = self.past_stops(option.machine, path, option.duration);
            reaching = reaching.min(path);
            leaving = leaving.min(path + option.duration);
        }
        self.leaving[operation.index()] = leaving;
        reaching
    }

    fn past_stops(&self, machine: MachineId, path: Time, duration: Time) -> Time {
        if self.is_forwards { self.instance.first_fit(machine, path, duration) } else { path }
    }
}
