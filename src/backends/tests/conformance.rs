//! One suite for every backend and variant, against exhaustive search.

use std::time::Duration;

use crate::backends::Backend;
use crate::shop::{Instance, InstanceBuilder, MachineOption, Time, check};
use crate::solver::{MakespanSearch, Outcome, Settings, Solver, Start, Status};
use crate::testing::{exhaustive_optimum, random_instance, tiny_instance};

/// Heuristics and decompositions owe no proof, only the truth.
pub fn is_complete(backend: Backend) -> bool {
    !matches!(backend.name(), "anneal" | "tabu" | "greedy") && backend.variant() != Some("lns")
}

pub fn settings_for(backend: Backend, seed: u64) -> Settings {
    let work_limit = (!is_complete(backend)).then_some(3);
    Settings { seed, work_limit, time_limit: Some(Duration::from_secs(120)), ..Settings::default() }
}

pub fn assert_truthful(backend: Backend, instance: &Instance, optimum: Time, outcome: &Outcome) {
    let context = format!("{backend} on {}, optimum {optimum}: {outcome:?}", instance.name());
    assert!(!matches!(outcome.status, Status::Failed | Status::TooLarge), "{context}");
    assert!(outcome.lower_bound <= optimum, "{context}");
    let checked = outcome.schedule.as_ref().map(|schedule| check(instance, schedule).unwrap());
    assert_eq!(checked, outcome.makespan, "{context}");
    let value = outcome.schedule.as_ref().map(|schedule| schedule.value(instance));
    assert_eq!(value, outcome.value, "{context}");
    assert!(value.is_none_or(|value| value >= optimum), "{context}");
    assert_eq!(outcome.status == Status::Optimal, value == Some(outcome.lower_bound), "{context}");
}

/// Solves each seed's instance with each backend, under settings that `adjust` derives from the
/// optimum. A complete backend must end as `expected`.
fn conform(seeds: std::ops::Range<u64>, expected: Status, adjust: impl Fn(&mut Settings, Time)) {
    for seed in seeds {
        let instance = tiny_instance(seed);
        let optimum = exhaustive_optimum(&instance);
        for backend in Backend::all() {
            let mut settings = settings_for(backend, seed);
            adjust(&mut settings, optimum);
            let outcome = backend.solve(&instance, &settings);
            assert_truthful(backend, &instance, optimum, &outcome);
            if is_complete(backend) {
                assert_eq!(outcome.status, expected, "{backend} on seed {seed}");
            } else if settings.max_makespan.is_none() {
                assert!(outcome.makespan.is_some(), "{backend} on seed {seed}");
            }
        }
    }
}

#[test]
fn from_the_greedy_start() {
    conform(0..400, Status::Optimal, |_, _| {});
}

#[test]
fn from_no_start() {
    conform(400..550, Status::Optimal, |settings, _| settings.start = Start::None);
}

#[test]
fn in_textbook_form() {
    conform(550..700, Status::Optimal, |settings, _| settings.textbook = true);
}

#[test]
fn with_the_optimum_as_the_largest_makespan() {
    conform(700..850, Status::Optimal, |settings, optimum| settings.max_makespan = Some(optimum));
}

#[test]
fn with_one_less_as_the_largest_makespan() {
    conform(850..1000, Status::Infeasible, |settings, optimum| {
        settings.max_makespan = Some(optimum - 1)
    });
}

#[test]
fn searching_from_either_end() {
    conform(1000..1060, Status::Optimal, |settings, _| {
        settings.makespan_search = MakespanSearch::Ascending
    });
    conform(1060..1120, Status::Optimal, |settings, _| {
        settings.makespan_search = MakespanSearch::Descending
    });
}

#[test]
fn on_two_threads() {
    conform(1120..1200, Status::Optimal, |settings, _| settings.threads = 2);
}

/// The same problem, but in a far finer unit and released far later; `noise` keeps the unit from dividing it.
fn magnified(instance: &Instance, factor: Time, origin: Time, noise: Time) -> Instance {
    let mut builder = InstanceBuilder::new(instance.name(), instance.machine_count()).unwrap();
    for job in instance.jobs() {
        builder.add_job();
        builder.set_release(job, origin + factor * instance.release(job));
        for operation in instance.operations_of(job) {
            let option = |option: &MachineOption| {
                (
                    option.machine.index(),
                    factor * option.duration + noise * operation.index() as Time,
                )
            };
            builder.add_operation(instance.options(operation).iter().map(option)).unwrap();
        }
    }
    builder.build().unwrap()
}

#[test]
fn with_huge_times() {
    for seed in 1200..1260 {
        let (factor, origin, noise) =
            [(1, 1_700_000_000, 0), (1_000_000_000, 0, 0), (1_000_000_000, 5, 7919)]
                [seed as usize % 3];
        let instance = magnified(&tiny_instance(seed), factor, origin, noise);
        let optimum = exhaustive_optimum(&instance);
        for backend in Backend::all() {
            let outcome = backend.solve(
                &instance,
                &Settings {
                    work_limit: (!is_complete(backend) || factor > 1).then_some(20),
                    ..settings_for(backend, seed)
                },
            );
            // Models with a variable for each time are refused, and rightly.
            if outcome.status != Status::TooLarge || factor == 1 {
                assert_truthful(backend, &instance, optimum, &outcome);
            }
            if is_complete(backend) && factor == 1 || backend.name() == "cp" {
                assert_eq!(outcome.status, Status::Optimal, "{backend} on seed {seed}");
            }
        }
    }
}

#[test]
fn a_cancelled_run_keeps_its_start() {
    let instance = random_instance(3, 12, 8, 6);
    for backend in Backend::all() {
        let settings = Settings { time_limit: None, ..Settings::default() };
        settings.cancellation.cancel();
        assert_eq!(backend.solve(&instance, &settings).status, Status::Feasible, "{backend}");
    }
}

#[test]
fn the_seeds_cover_the_awkward_cases() {
    let instances: Vec<_> = (0..400).map(tiny_instance).collect();
    let common = |property: fn(&Instance) -> bool| {
        instances.iter().filter(|shop| property(shop)).count() >= 20
    };
    assert!(common(|shop| shop.job_count() == 1));
    assert!(common(|shop| shop.machine_count() == 1));
    assert!(common(|shop| shop
        .operations()
        .any(|operation| shop.shortest_duration(operation) == 0)));
    assert!(common(|shop| shop.jobs().any(|job| shop.release(job) > 0)));
    assert!(common(|shop| shop.machines().any(|machine| shop.machine_tail(machine) > 0)));
    assert!(common(|shop| shop.candidates_by_machine().iter().any(Vec::is_empty)));
    assert!(common(|shop| !shop.identical_machines().is_empty()));
    assert!(common(|shop| {
        let returns = |pair: &[(_, Time)]| shop.job_of(pair[0].0) == shop.job_of(pair[1].0);
        shop.candidates_by_machine().iter().any(|candidates| candidates.windows(2).any(returns))
    }));
}
