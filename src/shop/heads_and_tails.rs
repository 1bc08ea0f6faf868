//! Heads and tails: the time that must pass before each operation's start, and after its end.

use super::{
    Instance, Limits, MachineId, MachineOption, OperationId, Pass, Placement, Schedule, Time,
};

#[derive(Clone, Debug)]
pub(crate) struct HeadsAndTails {
    heads: Vec<Time>,
    tails: Vec<Time>,
}

impl HeadsAndTails {
    /// Those that hold in any schedule.
    pub fn new(instance: &Instance) -> Self {
        Self::with_job_tails(instance, &instance.job_tails)
    }

    /// Those that hold in any schedule within the limits. A job's deadline becomes its tail: the
    /// time from there to the horizon.
    pub fn within(instance: &Instance, limits: Limits) -> Self {
        let deadlines = instance.deadlines(limits).into_iter();
        let job_tails: Vec<_> = deadlines.map(|deadline| limits.horizon - deadline).collect();
        Self::with_job_tails(instance, &job_tails)
    }

    /// Those that would hold in any schedule if the jobs had these tails.
    pub fn with_job_tails(instance: &Instance, job_tails: &[Time]) -> Self {
        Self::along(instance, job_tails, instance.topological_order(), |_| None)
    }

    /// Those that hold wherever the kept operations have this schedule's machines and order.
    pub fn around(
        instance: &Instance,
        schedule: &Schedule,
        is_kept: impl Fn(OperationId) -> bool,
    ) -> Self {
        let order = schedule.chronological_order(instance).into_iter();
        let kept = |operation| is_kept(operation).then(|| schedule[operation]);
        Self::along(instance, &instance.job_tails, order, kept)
    }

    fn along(
        instance: &Instance,
        job_tails: &[Time],
        order: impl DoubleEndedIterator<Item = OperationId> + Clone,
        kept: impl Fn(OperationId) -> Option<Placement>,
    ) -> Self {
        let step = |pass: &mut Pass, operation| match kept(operation) {
            Some(placed) => pass.place(operation, placed.machine, placed.end - placed.start),
            None => pass.skip(operation),
        };
        let mut heads = vec![0; instance.operation_count()];
        let mut tails = heads.clone();
        let mut forwards = Pass::forwards(instance);
        let mut backwards = Pass::backwards_from(instance, job_tails);
        for (early, late) in order.clone().zip(order.rev()) {
            heads[early.index()] = step(&mut forwards, early);
            tails[late.index()] = step(&mut backwards, late);
        }
        Self { heads, tails }
    }

    /// The earliest start on any machine.
    pub fn head(&self, operation: OperationId) -> Time {
        self.heads[operation.index()]
    }

    /// The least time from the operation's end to the makespan, on any machine.
    pub fn tail(&self, operation: OperationId) -> Time {
        self.tails[operation.index()]
    }

    /// The earliest start on this machine.
    pub fn head_on(&self, instance: &Instance, operation: OperationId, machine: MachineId) -> Time {
        self.head(operation).max(instance.ready_time(machine))
    }

    /// The least time from the operation's end on this machine to the makespan.
    pub fn tail_on(&self, instance: &Instance, operation: OperationId, machine: MachineId) -> Time {
        self.tail(operation).max(instance.machine_tail(machine))
    }

    /// The least makespan of a schedule that takes this option.
    pub fn path_through(
        &self,
        instance: &Instance,
        operation: OperationId,
        option: &MachineOption,
    ) -> Time {
        let head = self.head_on(instance, operation, option.machine);
        instance.first_fit(option.machine, head, option.duration)
            + option.duration
            + self.tail_on(instance, operation, option.machine)
    }
}
