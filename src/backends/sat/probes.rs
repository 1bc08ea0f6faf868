//! Which value to ask for next, and with how many conflicts.
//!
//! Plain bisection can spend a whole run on one hard question. So each probe has a budget, and
//! after the first that runs out, probes close in on the hard ones from both ends. What the solver
//! has learned stays, so no probe is wasted.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::backends::tuning::{BUDGET_DIVISOR, LEAST_BUDGET, UPPER_WEIGHT};
use crate::shop::Time;
use crate::solver::MakespanSearch;

pub struct Probe {
    pub value: Time,
    /// In conflicts.
    pub budget: u64,
}

#[derive(Default)]
struct End {
    /// How far inside the gap its next probe lies.
    step: Time,
    conflicts: u64,
}

pub struct Probes {
    order: MakespanSearch,
    rng: Xoshiro256PlusPlus,
    is_budgeted: bool,
    /// Whether every probe so far was answered.
    is_halving: bool,
    upper: End,
    lower: End,
}

impl Probes {
    /// In textbook form no probe has a budget.
    pub fn new(order: MakespanSearch, textbook: bool, seed: u64) -> Self {
        let is_budgeted = order == MakespanSearch::Bisection && !textbook;
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            order,
            rng,
            is_budgeted,
            is_halving: true,
            upper: End::default(),
            lower: End::default(),
        }
    }

    fn is_lower_due(&self) -> bool {
        UPPER_WEIGHT * self.lower.conflicts < self.upper.conflicts
    }

    /// A value from `bound` to `cutoff`.
    pub fn next(&mut self, bound: Time, cutoff: Time) -> Probe {
        let half = (cutoff - bound) / 2;
        (self.upper.step, self.lower.step) = match self.is_halving {
            true => (half / 4, half / 2),
            false => (self.upper.step.min(half), self.lower.step.min(half)),
        };
        let value = match self.order {
            MakespanSearch::Descending => cutoff,
            MakespanSearch::Ascending => bound,
            _ if !self.is_budgeted && self.is_halving => bound + half,
            // Only near the middle, so that seeds and threads ask different questions.
            _ if self.is_halving => bound + half + self.rng.random_range(-half / 3..=half / 3),
            _ if self.is_lower_due() => bound + self.lower.step,
            _ => cutoff - self.upper.step,
        };
        let budget =
            LEAST_BUDGET.max((self.upper.conflicts + self.lower.conflicts) / BUDGET_DIVISOR);
        Probe { value, budget: if self.is_budgeted { budget } else { u64::MAX } }
    }

    /// Takes what came of the latest probe.
    pub fn record(&mut self, was_answered: bool, conflicts: u64) {
        if self.is_halving {
            self.is_halving = was_answered;
            return;
        }
        let end = if self.is_lower_due() { &mut self.lower } else { &mut self.upper };
        end.conflicts += conflicts;
        end.step = if was_answered { end.step + end.step / 2 + 1 } else { end.step / 3 };
    }
}
