//! What a model's variables mean. Names, starting values and decoding all follow from that.

use super::decoder::Solution;
use crate::shop::{Instance, JobId, MachineId, OperationId, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Makespan,
    MakespanAtMost(Time),
    WeightedTardiness,
    Tardiness(JobId),
    TardinessAtMost(JobId, Time),
    Start(OperationId),
    StartsBy(OperationId, Time),
    EndsBy(OperationId, Time),
    On(OperationId, MachineId),
    LastsAtLeast(OperationId, Time),
    /// The first ends before the second starts. It need hold only where they share a machine.
    Before(OperationId, OperationId),
    BeforeOn(OperationId, OperationId, MachineId),
    /// The second is the very next after the first, or else the machine's first.
    Follows(Option<OperationId>, OperationId, MachineId),
    /// Its place in the order of the operations that may have length 0.
    Rank(OperationId),
    RankAtMost(OperationId, Time),
    /// It runs between this time and the machine's next stop.
    RunsFrom(OperationId, MachineId, Time),
    StartsAt(OperationId, MachineId, Time),
    StartedBy(OperationId, MachineId, Time),
    RunsAt(OperationId, MachineId, Time),
    /// Part of a counter, with no meaning in the shop.
    Helper,
}

impl Symbol {
    /// The same statement about a later time.
    pub fn later_by(mut self, steps: Time) -> Self {
        use Symbol::{EndsBy, MakespanAtMost, RunsAt, StartedBy, StartsAt, StartsBy};
        if let MakespanAtMost(time)
        | Self::TardinessAtMost(_, time)
        | Self::RankAtMost(_, time)
        | StartsBy(_, time)
        | EndsBy(_, time)
        | StartsAt(_, _, time)
        | StartedBy(_, _, time)
        | RunsAt(_, _, time) = &mut self
        {
            *time += steps;
        }
        self
    }

    /// What it tells a decoder when it is true: an operation's machine, or a time that it starts by.
    pub fn placement(self) -> Option<(OperationId, Option<MachineId>, Option<f64>)> {
        match self {
            Self::Start(operation) => Some((operation, None, None)),
            Self::On(operation, machine) => Some((operation, Some(machine), None)),
            Self::StartsBy(operation, time) => Some((operation, None, Some(time as f64))),
            Self::StartsAt(operation, machine, time)
            | Self::StartedBy(operation, machine, time) => {
                Some((operation, Some(machine), Some(time as f64)))
            }
            _ => None,
        }
    }

    /// Whether a decoder reads it.
    pub fn is_decoded(self) -> bool {
        self.placement().is_some() || matches!(self, Self::Rank(_) | Self::RankAtMost(..))
    }

    /// Its value in a solution, with 1 for true.
    pub fn value(self, solution: &Solution) -> Option<Time> {
        let &Solution { instance, ref schedule, value, ref steps } = solution;
        let is_on = |operation: OperationId, machine| schedule[operation].machine == machine;
        let step = |operation: OperationId| steps[operation.index()];
        let before = |first, second, machine| {
            is_on(first, machine)
                && is_on(second, machine)
                && step(first).place < step(second).place
        };
        let tardiness =
            |job| instance.due(job).map_or(0, |due| (schedule.job_end(instance, job) - due).max(0));
        Some(Time::from(match self {
            Self::Helper => return None,
            Self::Makespan | Self::WeightedTardiness => return Some(value),
            Self::Tardiness(job) => return Some(tardiness(job)),
            Self::Rank(operation) => return Some(step(operation).rank),
            Self::Start(operation) => return Some(schedule[operation].start),
            Self::MakespanAtMost(time) => value <= time,
            Self::TardinessAtMost(job, time) => tardiness(job) <= time,
            Self::RankAtMost(operation, rank) => step(operation).rank <= rank,
            Self::Follows(first, second, machine) => {
                is_on(second, machine) && step(second).follows == first
            }
            Self::RunsFrom(operation, machine, time) => {
                let (placed, stop) =
                    (schedule[operation], instance.stops_after(machine, time).first());
                is_on(operation, machine)
                    && placed.start >= time
                    && stop.is_none_or(|stop| placed.end <= stop.start)
            }
            Self::StartsBy(operation, time) => schedule[operation].start <= time,
            Self::EndsBy(operation, time) => schedule[operation].end <= time,
            Self::On(operation, machine) => is_on(operation, machine),
            Self::LastsAtLeast(operation, least) => {
                schedule[operation].end - schedule[operation].start >= least
            }
            Self::Before(first, second) => before(first, second, schedule[first].machine),
            Self::BeforeOn(first, second, machine) => before(first, second, machine),
            Self::StartsAt(operation, machine, time) => {
                is_on(operation, machine) && schedule[operation].start == time
            }
            Self::StartedBy(operation, machine, time) => {
                is_on(operation, machine) && schedule[operation].start <= time
            }
            Self::RunsAt(operation, machine, time) => {
                is_on(operation, machine)
                    && (schedule[operation].start..schedule[operation].end).contains(&time)
            }
        }))
    }

    /// A name that LP and MPS files allow. Jobs, operations and machines count from 1, since the
    /// input's own labels could hold anything. `number` is the variable's.
    pub fn name(self, instance: &Instance, number: usize) -> String {
        let op = |operation: OperationId| {
            let job = instance.job_of(operation);
            let first = instance.operations_of(job).next().unwrap_or(operation);
            format!("j{}o{}", job.index() + 1, operation.index() - first.index() + 1)
        };
        let on =
            |operation, machine: MachineId| format!("{}_m{}", op(operation), machine.index() + 1);
        match self {
            Self::Helper => format!("helper_{number}"),
            Self::Makespan => "makespan".to_owned(),
            Self::MakespanAtMost(time) => format!("makespan_by_{time}"),
            Self::WeightedTardiness => "tardiness".to_owned(),
            Self::Tardiness(job) => format!("tardiness_j{}", job.index() + 1),
            Self::TardinessAtMost(job, time) => format!("tardiness_j{}_by_{time}", job.index() + 1),
            Self::Rank(operation) => format!("rank_{}", op(operation)),
            Self::RankAtMost(operation, rank) => format!("rank_{}_by_{rank}", op(operation)),
            Self::Follows(None, second, machine) => format!("first_{}", on(second, machine)),
            Self::Follows(Some(first), second, machine) => {
                format!("next_{}_{}", op(first), on(second, machine))
            }
            Self::RunsFrom(operation, machine, time) => {
                format!("runs_{}_from_{time}", on(operation, machine))
            }
            Self::Start(operation) => format!("start_{}", op(operation)),
            Self::StartsBy(operation, time) => format!("start_{}_by_{time}", op(operation)),
            Self::EndsBy(operation, time) => format!("end_{}_by_{time}", op(operation)),
            Self::On(operation, machine) => format!("on_{}", on(operation, machine)),
            Self::LastsAtLeast(operation, least) => format!("lasts_{}_{least}", op(operation)),
            Self::Before(first, second) => format!("before_{}_{}", op(first), op(second)),
            Self::BeforeOn(first, second, machine) => {
                format!("before_{}_{}", op(first), on(second, machine))
            }
            Self::StartsAt(operation, machine, time) => {
                format!("start_{}_at_{time}", on(operation, machine))
            }
            Self::StartedBy(operation, machine, time) => {
                format!("start_{}_by_{time}", on(operation, machine))
            }
            Self::RunsAt(operation, machine, time) => {
                format!("runs_{}_at_{time}", on(operation, machine))
            }
        }
    }
}
