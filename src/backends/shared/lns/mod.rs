//! Large neighbourhood search (Shaw, 1998) and relaxations: a shop is solved through its parts.
//!
//! One [`Lns`] driver chooses, sizes and accepts the neighbourhoods of every solver. A part is
//! itself an instance, so any [`Solver`] can be the one inside.

mod cluster;
mod driver;
mod inner;
pub(crate) mod job_order;
mod neighbourhood;
mod relaxation;
mod relaxer;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use driver::{Lns, Policy, Repair, Repaired};
pub(crate) use inner::Inner;
pub(crate) use neighbourhood::{FREEINGS, Kind, Neighbourhood};
pub(crate) use relaxation::Origin;
pub(crate) use relaxer::{Relaxations, Relaxer, Tried};

use super::subsolver::{Scheduler, Subsolver, on_each_thread};
use crate::backends::tuning::FEWEST_POLISHED_OPERATIONS;
use crate::shop::{Feature, Objective};
use crate::solver::{Search, SolveError, Solver};

/// Whether a whole model's solver should also shorten its schedules by neighbourhoods.
pub(crate) fn is_worth_polishing(search: &Search) -> bool {
    !search.settings().textbook
        && search.best().is_some()
        && search.instance().operation_count() >= FEWEST_POLISHED_OPERATIONS
}

/// A backend that runs nothing but its inner solver: on clusters mostly, and on relaxations while
/// they raise the bound.
pub(crate) struct Decomposition {
    /// What the trace calls its findings.
    pub name: &'static str,
    /// What it does first.
    pub prepare: fn(&Search),
    pub policy: Policy,
    pub repair: fn(&Search, &Neighbourhood, u64, u64) -> Repaired,
    /// The solver of relaxations, and its microsteps for one at first.
    pub relaxations: (Inner<'static>, u64),
}

impl Solver for Decomposition {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        if search.should_stop() {
            return Ok(());
        }
        let &Self { name, prepare, policy, repair, relaxations: (inner, effort) } = self;
        prepare(search);
        let has_relaxations = search.instance().objective() == Objective::Makespan;
        on_each_thread(search, |thread, seed| {
            let mut lns = Lns::new(search, name, policy, repair, seed);
            let subsolvers: [&mut dyn Subsolver; 2] =
                [&mut lns, &mut Relaxer::new(search, name, inner, effort, seed)];
            let mut scheduler = Scheduler::new(subsolvers.len());
            while !search.should_stop() {
                let relaxing = if thread == 0 && has_relaxations {
                    0.1 + 0.3 * scheduler.freshness(1)
                } else {
                    0.0
                };
                let turn = scheduler.next(&[1.0, relaxing]);
                scheduler.take_turn(search, turn, subsolvers[turn]);
            }
            // The run may have ended in a relaxation's turn, with gains not yet reported.
            lns.report(false);
        });
        Ok(())
    }

    fn supports(&self, _feature: Feature) -> bool {
        true
    }
}
