//! A machine and a start for every operation.

use std::ops::Index;

use super::{Feature, Instance, JobId, MachineId, Objective, OperationId, Pass, Time, ties};

/// Where and when one operation runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The machine chosen.
    pub machine: MachineId,
    /// When it begins.
    pub start: Time,
    /// When it is done.
    pub end: Time,
}

impl Placement {
    /// An operation on `machine` from `start` to `end`.
    pub fn new(machine: MachineId, start: Time, end: Time) -> Self {
        Self { machine, start, end }
    }
}

/// One placement per operation, indexed by [`OperationId`]. It is only a claim until
/// [`check`](super::check()) has accepted it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    placements: Vec<Placement>,
}

impl Schedule {
    /// A schedule from placements in the order of [`Instance::operations`].
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements }
    }

    /// Starts each operation as early as it can after those before it in `sequence`.
    ///
    /// The result is valid if `sequence` has every operation once, on one of its machines and
    /// after its predecessors. Otherwise [`check`](super::check()) says what is wrong.
    pub fn from_sequence(
        instance: &Instance,
        sequence: impl IntoIterator<Item = (OperationId, MachineId)>,
    ) -> Self {
        let unplaced = Placement::new(MachineId::new(usize::MAX), 0, 0);
        let mut placements = vec![unplaced; instance.operation_count()];
        let mut pass = Pass::forwards(instance);
        for (operation, machine) in sequence {
            let Some(duration) = instance.duration_on(operation, machine) else { continue };
            let start = pass.place(operation, machine, duration);
            placements[operation.index()] = Placement::new(machine, start, start + duration);
        }
        Self { placements }
    }

    /// The placements, in the order of [`Instance::operations`].
    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    /// The operations in an order that agrees with every precedence and every machine of a valid
    /// schedule. Sorting by end and rank as well settles operations of length 0, but for setups.
    pub(crate) fn chronological_order(&self, instance: &Instance) -> Vec<OperationId> {
        let mut order: Vec<_> = instance.operations().collect();
        order.sort_unstable_by_key(|&operation| {
            (self[operation].start, self[operation].end, instance.rank(operation))
        });
        if instance.has(Feature::Setups) { ties::settle(instance, self, order) } else { order }
    }

    /// The same machines and orders, with every operation as early as it can be.
    pub(crate) fn left_shifted(&self, instance: &Instance) -> Self {
        self.retimed(instance, instance)
    }

    /// The same machines and orders in `copy`, which is `instance` with other times.
    pub(crate) fn retimed(&self, instance: &Instance, copy: &Instance) -> Self {
        let order = self.chronological_order(instance);
        Self::from_sequence(
            copy,
            order.into_iter().map(|operation| (operation, self[operation].machine)),
        )
    }

    /// The makespan of a valid schedule, tails included.
    pub(crate) fn makespan(&self, instance: &Instance) -> Time {
        let finish = |operation: OperationId| {
            let tail = instance.job_tail(instance.job_of(operation));
            let tail = tail.max(instance.machine_tail(self[operation].machine));
            self[operation].end.saturating_add(tail)
        };
        instance.operations().map(finish).max().unwrap_or(0)
    }

    /// When the last of a job's operations ends.
    pub(crate) fn job_end(&self, instance: &Instance, job: JobId) -> Time {
        instance.operations_of(job).map(|operation| self[operation].end).max().unwrap_or(0)
    }

    /// What the instance's objective makes of a schedule that [`check`](super::check()) accepts.
    pub fn value(&self, instance: &Instance) -> Time {
        match instance.objective() {
            Objective::Makespan => self.makespan(instance),
            Objective::Tardiness => instance.tardiness(|job| self.job_end(instance, job)),
        }
    }
}

impl Index<OperationId> for Schedule {
    type Output = Placement;

    fn index(&self, operation: OperationId) -> &Placement {
        &self.placements[operation.index()]
    }
}
