//! The conformance suite on shops with features, each alone and all together.

use std::ops::Range;

use super::conformance::{assert_truthful, is_complete, settings_for};
use crate::backends::Backend;
use crate::shop::{Feature, Instance, Time, check};
use crate::solver::{MakespanSearch, Settings, Solver, Start, Status, greedy_schedule};
use crate::testing::{exhaustive_search, real_shop, tiny_real_shop};

fn supports(backend: Backend, instance: &Instance) -> bool {
    instance.features().all(|feature| backend.supports(feature))
}

/// Solves each seed's shop with each backend that supports it, under settings that `adjust` derives
/// from the makespan of an optimal schedule.
fn conform(seeds: Range<u64>, adjust: impl Fn(&mut Settings, Time)) {
    for seed in seeds {
        let instance = tiny_real_shop(seed);
        let best = exhaustive_search(&instance, Time::MAX).unwrap().0;
        let makespan = check(&instance, &best).unwrap();
        for backend in Backend::all().filter(|&backend| supports(backend, &instance)) {
            let mut settings = settings_for(backend, seed);
            adjust(&mut settings, makespan);
            let optimum = exhaustive_search(&instance, settings.max_makespan.unwrap_or(Time::MAX));
            let outcome = backend.solve(&instance, &settings);
            let context = format!("{backend} on seed {seed}: {outcome:?}");
            let expected = if let Some((_, optimum)) = optimum {
                assert_truthful(backend, &instance, optimum, &outcome);
                Status::Optimal
            } else {
                assert!(
                    matches!(outcome.status, Status::Infeasible | Status::Unknown),
                    "{context}"
                );
                Status::Infeasible
            };
            assert!(!is_complete(backend) || outcome.status == expected, "{context}");
        }
    }
}

#[test]
fn from_the_greedy_start() {
    conform(0..500, |_, _| {});
}

#[test]
fn from_no_start() {
    conform(500..650, |settings, _| settings.start = Start::None);
}

#[test]
fn in_textbook_form() {
    conform(650..800, |settings, _| settings.textbook = true);
}

/// Under tardiness a tighter limit may leave a worse optimum, or none.
#[test]
fn with_a_largest_makespan() {
    conform(800..900, |settings, makespan| settings.max_makespan = Some(makespan));
    conform(900..1100, |settings, makespan| settings.max_makespan = Some(makespan - 1));
}

#[test]
fn searching_from_either_end_and_on_two_threads() {
    conform(1100..1150, |settings, _| settings.makespan_search = MakespanSearch::Ascending);
    conform(1150..1200, |settings, _| settings.makespan_search = MakespanSearch::Descending);
    conform(1200..1250, |settings, _| settings.threads = 2);
}

#[test]
fn a_backend_without_a_feature_names_it_and_keeps_the_start() {
    for feature in Feature::ALL {
        let instance = real_shop(1, [6, 6, 4], &[feature]);
        assert!(instance.has(feature));
        for backend in Backend::all().filter(|backend| !backend.supports(feature)) {
            let outcome = backend.solve(&instance, &Settings::default());
            assert_eq!(outcome.status, Status::Unsupported, "{backend}");
            assert!(outcome.message.unwrap().contains(&feature.to_string()), "{backend}");
            assert!(outcome.schedule.is_some(), "{backend}");
        }
    }
}

/// Large enough for windows, and for the search over rules.
#[test]
fn local_search_improves_a_large_shop_under_either_objective() {
    for features in [&Feature::ALL[..4], &Feature::ALL] {
        for name in ["anneal", "cp"] {
            let instance = real_shop(2, [40, 24, 20], features);
            let settings =
                Settings { time_limit: None, work_limit: Some(400), ..Settings::default() };
            let outcome = name.parse::<Backend>().unwrap().solve(&instance, &settings);
            assert_eq!(outcome.status, Status::Feasible, "{name}: {:?}", outcome.message);
            assert!(outcome.value < Some(greedy_schedule(&instance).value(&instance)), "{name}");
        }
    }
}

#[test]
fn the_seeds_cover_the_awkward_cases() {
    let instances: Vec<_> = (0..500).map(tiny_real_shop).collect();
    let common = |property: &dyn Fn(&Instance) -> bool| {
        instances.iter().filter(|shop| property(shop)).count() >= 15
    };
    let has_zeros = |shop: &Instance| shop.operations().any(|on| shop.shortest_duration(on) == 0);
    let breaks_triangle = |shop: &Instance| {
        let mut machines = shop.machines().zip(shop.candidates_by_machine());
        machines.any(|(machine, candidates)| !shop.keeps_triangle_inequality(machine, &candidates))
    };
    for feature in Feature::ALL {
        assert!(common(&|shop| shop.features().eq([feature])), "{feature}");
        assert!(common(&|shop| shop.has(feature) && has_zeros(shop)), "{feature}");
    }
    assert!(common(&|shop| shop.features().eq(Feature::ALL)));
    assert!(common(&|shop| breaks_triangle(shop) && has_zeros(shop)));
    assert!(common(&|shop| shop.has(Feature::Setups) && !breaks_triangle(shop)));
}
