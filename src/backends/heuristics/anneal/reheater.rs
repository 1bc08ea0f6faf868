//! Short coolings from a moderate heat, which keep a schedule's outline and change its details.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::parameters::Scale;
use super::round::{Round, Step};
use super::sweeper::Sweeper;
use crate::backends::tuning::{REHEAT_FROM, REHEAT_ROUNDS, REHEAT_SWEEPS, REHEAT_TO};
use crate::shop::{Instance, Schedule};
use crate::solver::Search;

pub(crate) struct Reheater {
    scale: Scale,
    sweeper: Sweeper,
    rng: Xoshiro256PlusPlus,
}

impl Reheater {
    pub fn new(search: &Search, seed: u64) -> Self {
        let (scale, rng) = (
            Scale::of(search.instance(), search.cutoff()),
            Xoshiro256PlusPlus::seed_from_u64(seed),
        );
        Self { scale, sweeper: Sweeper::new(seed), rng }
    }

    /// Anneals a schedule of the run's shop or of a part of it. Also returns the microsteps spent.
    pub fn reheat(&mut self, instance: &Instance, start: &Schedule) -> (Schedule, u64) {
        let (mut steps, mut spent) = (Step::all_of(instance, start), 0);
        let first = self.rng.random_range(REHEAT_FROM);
        for number in 1..=REHEAT_ROUNDS {
            let progress =
                first + (REHEAT_TO - first) * f64::from(number) / f64::from(REHEAT_ROUNDS);
            let round = Round::new(instance, &mut steps, self.scale.parameters(progress), 1, 0.0);
            for (number, window) in round.windows.iter().enumerate() {
                let steps = &mut steps[window.ranks.clone()];
                self.sweeper.load(instance, &round, number, steps);
                (0..REHEAT_SWEEPS.next_multiple_of(2)).for_each(|_| self.sweeper.sweep(None));
                self.sweeper.sweep(Some(&round));
                steps
                    .iter_mut()
                    .zip(self.sweeper.steps(instance))
                    .for_each(|(old, new)| *old = new);
                spent += self.sweeper.loading_cost()
                    + self.sweeper.cost() * u64::from(self.sweeper.sweeps());
            }
        }
        (Step::schedule(instance, &steps), spent)
    }
}
