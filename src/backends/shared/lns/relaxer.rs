//! Raises the bound by solving relaxations with any solver.

use super::Inner;
use super::relaxation::{FOCUSES, Relaxation, ranking, relax};
use crate::backends::shared::subsolver::Subsolver;
use crate::backends::tuning::FIRST_RELAXATION_SIZE;
use crate::shop::{Feature, HeadsAndTails, Instance, OperationId, Time};
use crate::solver::{Search, Start, Status};

/// One focus, and how far it has come.
struct Line {
    ranking: Vec<OperationId>,
    size: usize,
    effort: u64,
    /// Grows with work that raised nothing; the line with the least goes next.
    debt: u64,
}

/// Chooses one relaxation after another: larger ones after those that were solved, and more effort
/// after those that were not.
pub(crate) struct Relaxations<'a> {
    whole: &'a Instance,
    heads_and_tails: HeadsAndTails,
    lines: [Line; FOCUSES.len()],
}

/// What came of a relaxation.
pub(crate) struct Tried {
    /// `Optimal` if more effort on it would prove nothing more.
    pub status: Status,
    pub has_raised_bound: bool,
    pub spent: u64,
}

impl<'a> Relaxations<'a> {
    /// `effort` is the microsteps for one relaxation, at first.
    pub fn new(whole: &'a Instance, effort: u64) -> Self {
        let line = |_| Line { ranking: Vec::new(), size: FIRST_RELAXATION_SIZE, effort, debt: 0 };
        Self { whole, heads_and_tails: HeadsAndTails::new(whole), lines: FOCUSES.map(line) }
    }

    /// Hands the next relaxation and its effort to `solve`, and returns the microsteps spent.
    pub fn try_next(
        &mut self,
        known_bound: Time,
        solve: impl FnOnce(&Relaxation, u64) -> Tried,
    ) -> u64 {
        let Some((line, focus)) =
            self.lines.iter_mut().zip(FOCUSES).min_by_key(|(line, _)| line.debt)
        else {
            return 0;
        };
        let mut spent = 0;
        if line.ranking.is_empty() {
            line.ranking = ranking(self.whole, &self.heads_and_tails, focus);
            spent += self.whole.operation_count() as u64 / 5;
        }
        line.size = line.size.min(line.ranking.len());
        let relaxed =
            relax(self.whole, &self.heads_and_tails, &line.ranking[..line.size], known_bound);
        let tried = solve(&relaxed, line.effort);
        spent += tried.spent;
        line.debt += if tried.has_raised_bound { spent / 4 } else { spent };
        match tried.status {
            Status::Optimal => line.size += line.size / 2 + 1,
            Status::TooLarge | Status::Failed => {
                line.size = (line.size / 2).max(1);
                line.debt += line.effort;
            }
            _ => line.effort = line.effort.saturating_mul(2),
        }
        spent
    }
}

pub(crate) struct Relaxer<'a> {
    search: &'a Search<'a>,
    name: &'a str,
    inner: Inner<'a>,
    relaxations: Relaxations<'a>,
    seed: u64,
}

impl<'a> Relaxer<'a> {
    /// `effort` is the microsteps for one relaxation, at first.
    pub fn new(
        search: &'a Search<'a>,
        name: &'a str,
        inner: Inner<'a>,
        effort: u64,
        seed: u64,
    ) -> Self {
        Self { search, name, inner, relaxations: Relaxations::new(search.instance(), effort), seed }
    }
}

impl Subsolver for Relaxer<'_> {
    fn work(&mut self, budget: u64) -> u64 {
        // A relaxation bounds the makespan, and nothing else.
        if self.search.instance().has(Feature::Tardiness) {
            return budget;
        }
        let known = self.search.lower_bound();
        self.seed += 1;
        self.relaxations.try_next(known, |relaxed, effort| {
            let (outcome, spent) =
                self.inner.solve(self.search, &relaxed.instance, Start::Greedy, effort, self.seed);
            let has_raised_bound = outcome.status != Status::Failed && outcome.lower_bound > known;
            if has_raised_bound {
                self.search.prove(outcome.lower_bound, self.name);
            }
            Tried { status: outcome.status, has_raised_bound, spent }
        })
    }
}
