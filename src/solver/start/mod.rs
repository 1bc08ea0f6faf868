//! The greedy start: the best of a few dispatching rules.

mod agenda;
mod dispatcher;
mod urgency;

pub(crate) use dispatcher::Rule;
pub(crate) use urgency::Urgency;

use crate::shop::{Feature, Instance, Objective, Schedule, Time};
use dispatcher::Routing;

/// Past this many options in all, further rules are skipped, so that the start stays cheap.
const OPTION_BUDGET: usize = 2_000_000;

pub(crate) const ROUTINGS: [Routing; 6] = [
    Routing::FirstFree { percent_slower: 30 },
    Routing::EarliestEnd { duration_weight: 2 },
    Routing::EarliestEnd { duration_weight: 1 },
    Routing::EarliestEnd { duration_weight: 5 },
    Routing::FirstFree { percent_slower: 100 },
    Routing::EarliestEnd { duration_weight: 20 },
];

/// A machine takes the waiting operation with the most work left in its job, its own duration
/// counted this many times.
const OWN_DURATION_WEIGHTS: [Time; 3] = [0, 1, -2];

/// Where setups or stops may keep a machine idle, it looks at this many waiting operations, and
/// counts the idle time before each against it this many times.
const LOOKAHEAD: usize = 24;
const IDLE_WEIGHTS: [Time; 3] = [8, 2, 64];

/// The values of [`Urgency::stretch`] that are tried for tardiness.
const STRETCHES: [f64; 3] = [2.0, 0.0, 32.0];

pub(crate) fn greedy_schedule(instance: &Instance) -> Schedule {
    let stretches =
        if instance.objective() == Objective::Tardiness { &STRETCHES[..] } else { &[0.0] };
    let priorities = |&stretch| Urgency { stretch, ..Urgency::default() }.priorities(instance);
    dispatched_schedule(instance, &stretches.iter().map(priorities).collect::<Vec<_>>())
}

/// The best of the rules, with each of these priorities of the operations.
pub(crate) fn dispatched_schedule(instance: &Instance, priorities: &[Vec<Time>]) -> Schedule {
    let routings = if instance.is_flexible() { &ROUTINGS[..] } else { &ROUTINGS[..1] };
    let may_idle = instance.has(Feature::Setups) || instance.has(Feature::Downtime);
    let (idle_weights, lookahead) =
        if may_idle { (&IDLE_WEIGHTS[..], LOOKAHEAD) } else { (&[0][..], 1) };
    let mut rules = Vec::new();
    for own_duration_weight in OWN_DURATION_WEIGHTS {
        for &routing in routings {
            for &idle_weight in idle_weights {
                let rule = Rule { routing, own_duration_weight, idle_weight, lookahead };
                rules.extend(priorities.iter().map(|priorities| (rule, priorities)));
            }
        }
    }
    let cost = instance.option_count() + lookahead / 2 * instance.operation_count();
    rules
        .into_iter()
        .take((OPTION_BUDGET / cost).max(1))
        .map(|(rule, priorities)| rule.dispatch(instance, priorities).0)
        .min_by_key(|schedule| schedule.value(instance))
        .expect("there is at least one rule")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::check;
    use crate::testing::{tiny_instance, tiny_real_shop};

    #[test]
    fn every_rule_gives_a_valid_schedule() {
        for seed in 0..900 {
            let instance = if seed < 300 { tiny_instance(seed) } else { tiny_real_shop(seed) };
            let priorities =
                Urgency { stretch: 2.0, haste: 1.0, shifts: vec![3] }.priorities(&instance);
            for routing in ROUTINGS {
                let lookahead = 1 + seed as usize % 3;
                let rule = Rule { routing, own_duration_weight: 1, idle_weight: 2, lookahead };
                let schedule = rule.dispatch(&instance, &priorities).0;
                assert_eq!(
                    check(&instance, &schedule),
                    Ok(schedule.makespan(&instance)),
                    "seed {seed}"
                );
            }
        }
    }
}
