//! The advice of Teppan (2022): solve a surrogate shop whose times do not depend on the machine,
//! and then put the true times back.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::shop::{Feature, Instance, MachineOption, Time};
use crate::solver::{Event, Search, Settings, SolveError, Status};

/// The one time that an operation gets on all its machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Surrogate {
    /// The mean of its times, to the nearest whole number.
    Mean,
    Max,
}

/// As it ends a backend's name.
impl fmt::Display for Surrogate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Self::Mean { "+mean" } else { "+max" })
    }
}

impl Surrogate {
    const ALL: [Self; 2] = [Self::Mean, Self::Max];

    /// What comes before a surrogate at the end of a backend's name.
    pub fn split(name: &str) -> Option<(&str, Self)> {
        Self::ALL.into_iter().find_map(|each| Some((name.strip_suffix(&each.to_string())?, each)))
    }

    fn time(self, options: &[MachineOption]) -> Time {
        let (times, count) = (options.iter().map(|option| option.duration), options.len() as Time);
        match self {
            Self::Mean => (times.sum::<Time>() + count / 2) / count,
            Self::Max => times.max().unwrap_or(0),
        }
    }

    fn shop(self, real: &Instance) -> Instance {
        let times: Vec<_> = real.operations().map(|each| self.time(real.options(each))).collect();
        real.with_options(|operation, _| Some(times[operation.index()]))
    }

    /// Lets `solve` work on the surrogate shop, and passes on to `real` what that says of the real one.
    pub(super) fn solve(
        self,
        real: &Search,
        solve: impl FnOnce(&Search) -> Result<(), SolveError>,
    ) -> Result<(), SolveError> {
        if real.is_settled() {
            return solve(real);
        }
        let shop = self.shop(real.instance());
        let stretch = Stretch::between(real.instance(), &shop);
        let forward =
            |event: &Event| real.take_from_copy(&shop, event, |bound| stretch.undo(bound));
        let start = real.start_on_copy(&shop);
        let settings = Settings { start, max_makespan: None, ..real.settings().clone() };
        let surrogate = Search::begin(&shop, &settings, &forward).within(real);
        let result = solve(&surrogate);
        let outcome = surrogate.finish(result);
        match (outcome.status, outcome.message) {
            (Status::TooLarge, Some(cause)) => Err(SolveError::TooLarge(cause)),
            (Status::Unsupported, Some(cause)) => Err(SolveError::Unsupported(cause)),
            (_, Some(cause)) => Err(SolveError::Failed(cause)),
            (_, None) => Ok(()),
        }
    }
}

/// The largest ratio of an operation's surrogate time to a true one, and at least 1.
///
/// Any real schedule with its starts stretched by this has room for the surrogate times. So the
/// surrogate's optimum is at most this many times the real one. Stops and due dates do not stretch
/// with the schedule, so with them any ratio above 1 counts as infinite, and no bound carries over.
#[derive(Clone, Copy)]
struct Stretch {
    surrogate: i128,
    real: i128,
}

impl Stretch {
    fn between(real: &Instance, surrogate: &Instance) -> Self {
        let ratios = real.operations().map(|operation| Self {
            surrogate: surrogate.shortest_duration(operation).into(),
            real: real.shortest_duration(operation).into(),
        });
        let most = ratios.fold(Self { surrogate: 1, real: 1 }, |most, next| {
            if next.surrogate * most.real > most.surrogate * next.real { next } else { most }
        });
        let stretches =
            |feature| matches!(feature, Feature::Setups | Feature::Precedences | Feature::Waits);
        let holds = most.surrogate == most.real || real.features().all(stretches);
        if holds { most } else { Self { surrogate: 1, real: 0 } }
    }

    /// A bound of the real shop, from one of the surrogate. It is rounded up, as values are whole.
    fn undo(self, bound: Time) -> Time {
        ((i128::from(bound) * self.real + self.surrogate - 1) / self.surrogate) as Time
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backends::Backend;
    use crate::solver::Solver;
    use crate::testing::{
        exhaustive_optimum, exhaustive_search, shop, tiny_instance, tiny_real_shop,
    };

    fn solved(surrogate: Surrogate, instance: &Instance) -> (Status, Option<Time>, Time) {
        let (engine, settings) = ("cp:pure".parse::<Backend>().unwrap(), Settings::default());
        let real = Search::begin(instance, &settings, &|_| {});
        let result = surrogate.solve(&real, |search| engine.search(search));
        let outcome = real.finish(result);
        (outcome.status, outcome.makespan, outcome.lower_bound)
    }

    #[test]
    fn schedules_and_bounds_are_true_of_the_real_shop() {
        for seed in 0..400 {
            let instance = tiny_instance(seed);
            let optimum = exhaustive_optimum(&instance);
            for surrogate in Surrogate::ALL {
                let shop = surrogate.shop(&instance);
                let bound = Stretch::between(&instance, &shop).undo(exhaustive_optimum(&shop));
                assert!(bound <= optimum, "seed {seed}");
                let (status, makespan, bound) = solved(surrogate, &instance);
                assert!(status != Status::Failed && bound <= optimum, "seed {seed}");
                assert!(makespan.unwrap() >= optimum, "seed {seed}");
            }
        }
    }

    #[test]
    fn an_optimum_of_the_surrogate_claims_nothing_false_of_a_shop_with_features() {
        let (settings, mut raised) = (Settings::default(), 0);
        for seed in 0..400 {
            let instance = tiny_real_shop(seed);
            let real = Search::begin(&instance, &settings, &|_| {});
            let result = Surrogate::ALL[seed as usize / 10 % 2].solve(&real, |search| {
                let (schedule, value) = exhaustive_search(search.instance(), Time::MAX).unwrap();
                search.offer(schedule, "test");
                search.prove(value, "test");
                Ok(())
            });
            let outcome = real.finish(result);
            assert_eq!(outcome.message, None, "seed {seed}");
            assert!(outcome.lower_bound <= exhaustive_optimum(&instance), "seed {seed}");
            raised += usize::from(outcome.lower_bound > instance.simple_bound());
        }
        assert!(raised > 40, "{raised}");
    }

    #[test]
    fn a_proof_on_the_surrogate_raises_the_real_bound() {
        // The simple bound is 150 and the optimum 200. With every time at 110, the optimum is 220.
        let job: &[&[_]] = &[&[(0, 100), (1, 110)]];
        assert_eq!(solved(Surrogate::Max, &shop(2, &[job; 3])), (Status::Optimal, Some(200), 200));
        // Here the surrogate's 2 x 110 is again proved, and is worth only 200 of the real 210.
        let slower: &[&[_]] = &[&[(0, 105), (1, 110)]];
        let faster: &[&[_]] = &[&[(0, 110), (1, 100)]];
        let (status, makespan, bound) = solved(Surrogate::Max, &shop(2, &[slower, slower, faster]));
        assert_eq!((status, bound), (Status::Feasible, 200));
        assert!(makespan >= Some(210));
    }
}
