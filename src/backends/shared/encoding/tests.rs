//! The models on shops whose times and weights are far too large for a variable each, or for a
//! solver's tolerances.

use crate::backends::Backend;
use crate::shop::{Instance, Time};
use crate::solver::{Settings, Solver, Status};
use crate::testing::{exhaustive_optimum, tiny_real_shop};

/// Times and weights grow by these factors, with odd ends so that no unit divides them.
fn magnified(instance: &Instance, times: Time, weights: Time) -> Instance {
    let longer = |time: Time| time * times + time * time % times.min(997);
    let mut copy = instance.with_options(|_, option| Some(longer(option.duration)));
    copy.map_heads_and_tails(longer, longer);
    copy.map_gaps_and_stops(longer, longer);
    copy.map_due_dates_and_weights(longer, |weight| weight * weights + weight % 3);
    copy.with_objective(instance.objective()).unwrap()
}

/// `FJSSP_SEEDS` asks for more.
#[test]
fn huge_times_and_weights_give_true_bounds_or_a_refusal() {
    let seeds = std::env::var("FJSSP_SEEDS").map_or(60, |count| count.parse().unwrap());
    let (mut runs, mut close) = (0, 0);
    for seed in 0..seeds {
        let (times, weights) =
            [(100_000_000, 10), (1, 10_000_000_000), (3000, 3000)][seed as usize % 3];
        let instance = magnified(&tiny_real_shop(seed), times, weights);
        let optimum = exhaustive_optimum(&instance);
        for backend in Backend::all().filter(|backend| ["mip", "sat"].contains(&backend.name())) {
            let is_timed = matches!(backend.variant(), Some("time-indexed" | "direct"));
            let settings = Settings {
                time_limit: None,
                work_limit: Some(if is_timed || backend.variant() == Some("lns") {
                    10
                } else {
                    1000
                }),
                memory_limit: 200 << 20,
                ..Settings::default()
            };
            let outcome = backend.solve(&instance, &settings);
            let context = format!("{backend} on seed {seed}, optimum {optimum}: {outcome:?}");
            assert!(outcome.lower_bound <= optimum && outcome.value >= Some(optimum), "{context}");
            match outcome.status {
                Status::Optimal | Status::Feasible => {}
                Status::TooLarge | Status::Unsupported => assert!(is_timed, "{context}"),
                _ => panic!("{context}"),
            }
            if backend.variant().is_none() {
                runs += 1;
                close += usize::from(outcome.gap() < Some(0.01));
            }
        }
    }
    assert!(10 * close >= 9 * runs, "{close} of {runs}");
}
