//! The decompositions on shops with features that no whole model could solve.

use crate::backends::Backend;
use crate::shop::{Feature, Instance};
use crate::solver::{Settings, Solver, Status, greedy_schedule};
use crate::testing::real_shop;

fn decompositions() -> impl Iterator<Item = Backend> {
    Backend::all().filter(|backend| backend.variant() == Some("lns"))
}

fn counted(steps: u64) -> Settings {
    Settings { time_limit: None, work_limit: Some(steps), ..Settings::default() }
}

/// With all features, under each objective.
fn shops(seed: u64, size: [usize; 3]) -> [Instance; 2] {
    [real_shop(seed, size, &Feature::ALL[..4]), real_shop(seed, size, &Feature::ALL)]
}

#[test]
fn clusters_improve_the_start_under_either_objective() {
    for backend in decompositions() {
        let mut gains = [0; 2];
        for seed in 0..5 {
            for (instance, gains) in shops(seed, [24, 16, 8]).iter().zip(&mut gains) {
                let outcome = backend.solve(instance, &counted(300));
                assert!(
                    matches!(outcome.status, Status::Feasible | Status::Optimal),
                    "{:?}",
                    outcome.message
                );
                *gains +=
                    usize::from(outcome.value < Some(greedy_schedule(instance).value(instance)));
            }
        }
        assert!(gains.iter().all(|&count| count >= 4), "{backend}: {gains:?}");
    }
}

#[test]
fn a_bare_name_falls_back_on_clusters() {
    let settings = Settings { memory_limit: 1 << 20, ..counted(30) };
    for instance in shops(1, [24, 16, 8]) {
        for backend in decompositions() {
            let outcome = backend.name().parse::<Backend>().unwrap().solve(&instance, &settings);
            assert_eq!(
                (outcome.status, outcome.variant.as_deref()),
                (Status::Feasible, Some("lns"))
            );
        }
    }
}
