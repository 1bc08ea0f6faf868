//! Bounds for shops where load decides. They need no pair literals, so they serve at every size.

mod assignment;
mod changeovers;
mod machine_sets;
mod tardiness;
mod weighting;

pub use tardiness::PriceBound;
pub use weighting::Weighting;

use crate::backends::tuning::{BALANCING_BUDGET, SETS_BALANCED};
use crate::shop::{HeadsAndTails, Instance, Objective, Time};
use changeovers::Changeovers;
use machine_sets::{MachineSet, machine_sets};

pub struct LoadBounds {
    pub bound: Time,
    /// The weighting that gives it, if it is above the known bound.
    pub witness: Option<Weighting>,
    /// The balanced weightings, for the engine to use in its search.
    pub weightings: Vec<Weighting>,
}

impl LoadBounds {
    /// `known_bound` must be a true bound. `stop` is asked between steps. Loads bound the makespan
    /// only.
    pub fn of(instance: &Instance, known_bound: Time, stop: impl Fn() -> bool) -> Self {
        let heads_and_tails = HeadsAndTails::new(instance);
        let mut found = Self { bound: known_bound, witness: None, weightings: Vec::new() };
        if instance.objective() != Objective::Makespan {
            return found;
        }
        let changeovers = Changeovers::of(instance);
        let mut ranked = Vec::new();
        for set in machine_sets(instance, 20_000 + 5 * instance.option_count())
            .into_iter()
            .take_while(|_| !stop())
        {
            let weigh = |operations: &[_]| {
                Weighting::even(instance, &heads_and_tails, &set.machines, operations, known_bound)
                    .with_gaps(instance, &heads_and_tails, &changeovers, known_bound)
            };
            let whole = weigh(&set.operations);
            found.consider(&whole);
            found.consider(&weigh(&set.tightest_operations(instance, &heads_and_tails)));
            if set.machines.len() > 1 {
                ranked.push((whole.strength(), set));
            }
        }
        // The set of all machines comes first, and keeps its place.
        if let Some(others) = ranked.get_mut(1..) {
            others.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        let bound = found.bound;
        let balance =
            |set: &MachineSet| {
                let options: usize =
                    set.operations.iter().map(|&operation| instance.options(operation).len()).sum();
                let rounds = (BALANCING_BUDGET / options.max(1)).clamp(1, 250);
                let shares = assignment::balance(instance, &heads_and_tails, set, bound, rounds);
                Weighting::new(instance, &heads_and_tails, &shares, &set.operations, bound)
                    .with_gaps(instance, &heads_and_tails, &changeovers, bound)
            };
        let weightings: Vec<_> = ranked
            .iter()
            .take(SETS_BALANCED)
            .take_while(|_| !stop())
            .map(|entry| balance(&entry.1))
            .collect();
        weightings.iter().for_each(|weighting| found.consider(weighting));
        Self { weightings, ..found }
    }

    fn consider(&mut self, weighting: &Weighting) {
        if weighting.bound() > self.bound {
            (self.bound, self.witness) = (weighting.bound(), Some(weighting.clone()));
        }
    }
}

/// A weighting that gives the simple bound, unless only the longest job does.
pub fn witness_of_simple_bound(instance: &Instance, bound: Time) -> Option<Weighting> {
    let heads_and_tails = HeadsAndTails::new(instance);
    let weigh = |machines: &[_], operations: &[_]| {
        Weighting::even(instance, &heads_and_tails, machines, operations, bound - 1)
    };
    let (mut used, mut alone) = (Vec::new(), Vec::new());
    for (machine, candidates) in instance.machines().zip(instance.candidates_by_machine()) {
        let operations = candidates.iter().map(|candidate| candidate.0);
        let forced: Vec<_> = operations.filter(|&each| instance.options(each).len() == 1).collect();
        used.extend((!candidates.is_empty()).then_some(machine));
        alone.extend((!forced.is_empty()).then(|| weigh(&[machine], &forced)));
    }
    let all = weigh(&used, &instance.operations().collect::<Vec<_>>());
    alone.into_iter().chain([all]).find(|weighting| weighting.bound() >= bound)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::{Feature, SimpleBounds};
    use crate::testing::{exhaustive_optimum, real_shop, shop, tiny_instance};

    fn bound(instance: &Instance) -> Time {
        LoadBounds::of(instance, SimpleBounds::of(instance).best(), || false).bound
    }

    #[test]
    fn never_above_the_optimum_and_often_above_the_simple_bound() {
        let mut stronger = 0;
        for seed in 0..3000 {
            let instance = tiny_instance(seed);
            assert!(bound(&instance) <= exhaustive_optimum(&instance), "seed {seed}");
            stronger += usize::from(bound(&instance) > SimpleBounds::of(&instance).best());
        }
        assert!(stronger > 300, "{stronger}");
    }

    #[test]
    fn setups_and_stops_are_counted_but_never_too_often() {
        for feature in [Feature::Setups, Feature::Downtime] {
            let mut stronger = 0;
            for seed in 0..1000 {
                let (size, all) = ([7, 1, 2], [Feature::Setups, Feature::Downtime]);
                let alone = real_shop(seed, size, &[feature]);
                for instance in [&alone, &real_shop(seed, [3, 2, 2], &all)] {
                    assert!(bound(instance) <= exhaustive_optimum(instance), "seed {seed}");
                }
                let without = bound(&real_shop(seed, size, &[]));
                stronger += usize::from(bound(&alone) > without.max(alone.simple_bound()));
            }
            assert!(stronger > 30, "{feature}: {stronger}");
        }
    }

    #[test]
    fn a_slow_machine_counts_for_less() {
        let job: &[&[_]] = &[&[(0, 1), (1, 3)]];
        assert_eq!(bound(&shop(2, &[job; 8])), 6);
    }

    #[test]
    fn a_pair_of_machines_is_seen_among_idle_ones() {
        let job: &[&[_]] = &[&[(0, 5), (1, 5)]];
        assert_eq!(bound(&shop(4, &[job, job, job, job, &[&[(2, 1), (3, 1)]]])), 10);
    }
}
