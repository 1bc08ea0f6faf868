//! The greedy schedule alone: the baseline that every other backend starts from.

use crate::shop::Feature;
use crate::solver::{Search, SolveError, Solver, Start, greedy_schedule};

pub(crate) struct Greedy;

impl Solver for Greedy {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        if !matches!(search.settings().start, Start::Greedy) {
            search.offer(greedy_schedule(search.instance()), "greedy");
        }
        Ok(())
    }

    fn supports(&self, _: Feature) -> bool {
        true
    }
}
