//! What the engine's variables stand for, and their values in a given schedule.

use super::Model;
use crate::backends::cp::engine::{Branching, Literal, Var};
use crate::shop::{JobId, MachineId, OperationId, Schedule, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Constant,
    Start(OperationId),
    End(OperationId),
    RunsOn(OperationId, MachineId),
    LastsAtLeast(OperationId, Time),
    /// The two are on one machine, in this order. Where neither has another machine, false means
    /// the opposite order.
    Before(OperationId, OperationId),
    /// The operation is on this machine, before its stop of this number. Where it has no other
    /// machine, false means after it.
    BeforeStop(OperationId, MachineId, u32),
    AfterStop(OperationId, MachineId, u32),
    /// At or after the job's end and its due date.
    JobEnd(JobId),
    /// The time 0.
    Origin,
    Rank,
    /// Switches a constraint on that others call for. It is never decided.
    Implied,
}

impl Model<'_> {
    /// Every Boolean, on the side that a schedule takes. Operations on different machines count as
    /// ordered by their starts, which is the order to try should they meet.
    pub fn sides<'s>(
        &'s self,
        schedule: &Schedule,
    ) -> impl Iterator<Item = (Var, Meaning)> + use<'s> {
        let schedule = self.symmetry.canonical(self.instance, schedule);
        self.meanings.iter().enumerate().filter_map(move |(pair, &meaning)| {
            let place = |operation| {
                (schedule[operation].start, schedule[operation].end, self.instance.rank(operation))
            };
            let is_before_stop = |operation: OperationId, machine, stop: u32| {
                schedule[operation].end <= self.instance.downtime(machine)[stop as usize].start
            };
            let holds = match meaning {
                Meaning::RunsOn(operation, machine) => schedule[operation].machine == machine,
                Meaning::LastsAtLeast(operation, least) => {
                    schedule[operation].end - schedule[operation].start >= least
                }
                Meaning::Before(first, second) => place(first) < place(second),
                Meaning::BeforeStop(operation, on, stop) => is_before_stop(operation, on, stop),
                Meaning::AfterStop(operation, on, stop) => !is_before_stop(operation, on, stop),
                _ => return None,
            };
            Some((if holds { Var::from_pair(pair) } else { !Var::from_pair(pair) }, meaning))
        })
    }

    /// What holds wherever the kept operations have the schedule's machines and order.
    pub fn kept_literals(
        &self,
        schedule: &Schedule,
        is_kept: impl Fn(OperationId) -> bool,
    ) -> Vec<Literal> {
        let holds = |meaning| match meaning {
            Meaning::RunsOn(operation, _) => is_kept(operation),
            Meaning::Before(a, b) => {
                is_kept(a) && is_kept(b) && schedule[a].machine == schedule[b].machine
            }
            _ => false,
        };
        self.sides(schedule).filter(|side| holds(side.1)).map(|side| side.0.holds()).collect()
    }

    /// Makes decisions go the way of a schedule (Demirović, Chu and Stuckey, 2018).
    pub fn follow(&self, schedule: &Schedule, branching: &mut Branching) {
        self.sides(schedule).for_each(|(side, _)| branching.prefer(side));
    }
}
