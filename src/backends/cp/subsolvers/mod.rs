//! The ways in which `cp` uses its engine.

mod ascent;
mod descent;
mod exchange;
mod neighbourhood;
mod windows;

pub use ascent::Ascent;
pub use descent::Descent;
pub use exchange::Exchange;
pub use neighbourhood::neighbourhoods;
pub use windows::windows;

use std::sync::Arc;

use super::bounds::Weighting;
use super::engine::Conflict;
use super::solver::{LcgSolver, Verdict};
use crate::shop::{Schedule, Time};
use crate::solver::{Search, greedy_schedule};

/// What every subsolver of a run reads.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub search: &'a Search<'a>,
    pub weightings: &'a [Weighting],
}

impl Context<'_> {
    /// Asks a solver for this value or less, unless it does already.
    fn tighten(&self, solver: &mut LcgSolver, value: Time) -> Result<(), Conflict> {
        if value < solver.model.limits.value {
            solver.tighten(self.search.limits(value))
        } else {
            Ok(())
        }
    }

    /// Tells the run what a search within `limit` came to.
    fn report(&self, verdict: Verdict, limit: Time, by: &str) {
        match verdict {
            Verdict::Found(schedule) => _ = self.search.offer(schedule, by),
            Verdict::Refuted => self.search.prove(limit + 1, by),
            Verdict::Exhausted | Verdict::Paused => {}
        }
    }

    /// The schedule that decisions should follow.
    fn guide(&self) -> Arc<Schedule> {
        self.search
            .best()
            .map_or_else(|| Arc::new(greedy_schedule(self.search.instance())), |best| best.0)
    }
}
