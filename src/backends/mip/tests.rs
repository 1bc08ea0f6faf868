//! HiGHS with its presolve, on which every bound rests, against the CP engine; and the starts
//! that it is handed.

use super::program::Relation;
use super::{Disjunctive, Encoding, TimeIndexed, program};
use crate::backends::Backend;
use crate::backends::shared::encoding::{Frame, Purpose};
use crate::shop::{Instance, InstanceBuilder, MachineId, Objective, Time};
use crate::solver::{Settings, Solver, Start, Status, greedy_schedule};
use crate::testing::{exhaustive_optimum, random_instance, tiny_real_shop};

fn optimum(backend: &str, instance: &Instance, settings: Settings) -> Time {
    let settings = Settings { time_limit: None, ..settings };
    let outcome = backend.parse::<Backend>().unwrap().solve(instance, &settings);
    let context = format!("{backend} on {}: {:?}", instance.name(), outcome.message);
    assert_eq!(outcome.status, Status::Optimal, "{context}");
    outcome.lower_bound
}

/// With no start and a horizon at the optimum or just above, presolve has the most to do.
fn assert_exact(backend: &str, instance: &Instance, seed: u64) {
    let expected = optimum("cp", instance, Settings::default());
    let max_makespan = Some(expected + seed as Time % 3);
    let settings = Settings { seed, start: Start::None, max_makespan, ..Settings::default() };
    assert_eq!(optimum(backend, instance, settings), expected, "{backend} on seed {seed}");
}

/// With probing on, presolve reduces this model to a solution that breaks two of its rows.
#[test]
fn the_model_that_probing_reduces_wrongly_is_solved() {
    assert_exact("mip:time-indexed", &random_instance(1_001_264, 4, 3, 3), 1_001_264);
}

/// With enumeration and doubleton equations on, presolve fails on this model, and calls some of
/// its neighbours infeasible. A changeover that is forbidden outright must not spoil the big-M.
#[test]
fn the_model_that_enumeration_reduces_wrongly_is_solved() {
    type Job = (Time, Time, &'static [&'static [(usize, Time)]]);
    let jobs: [Job; 5] = [
        (67, 1, &[&[(1, 27), (0, 51)], &[(1, 25), (0, 26)]]),
        (55, 4, &[&[(1, 39), (0, 22)]]),
        (78, 5, &[&[(0, 18), (1, 40)], &[(0, 45)]]),
        (24, 3, &[&[(1, 32), (0, 14)]]),
        (45, 2, &[&[(1, 10)], &[(0, 15)]]),
    ];
    let setups = [
        [
            [0, 1, 200, 200, 200],
            [200, 0, 200, 200, 200],
            [9, 0, 0, 200, 200],
            [5, 1, 3, 0, 2],
            [7, 9, 8, 200, 0],
        ],
        [[0, 6, 5, 1, 5], [8, 0, 0, 9, 3], [0, 6, 0, 6, 3], [7, 6, 3, 0, 6], [1, 8, 4, 8, 0]],
    ];
    for forbidden in [200, 1_000_000_000] {
        let mut builder = InstanceBuilder::new("", 2).unwrap();
        for (due, weight, operations) in jobs {
            let job = builder.add_job();
            builder.set_due(job, due);
            builder.set_weight(job, weight);
            for options in operations {
                builder.add_operation(options.iter().copied()).unwrap();
            }
        }
        for cell in 0..50 {
            let (machine, from, to) = (cell / 25, cell / 5 % 5, cell % 5);
            let setup =
                Some(setups[machine][from][to]).filter(|&setup| setup < 200).unwrap_or(forbidden);
            let [from, to] = [from, to].map(|job| (job + 1).to_string());
            builder.add_setup(Some(MachineId::new(machine)), Some(&from), &to, setup).unwrap();
        }
        let shop = builder.build().unwrap().with_objective(Objective::Tardiness).unwrap();
        assert_eq!(
            optimum("mip:disjunctive", &shop, Settings::default()),
            exhaustive_optimum(&shop)
        );
    }
}

/// These shops have the releases, ready times and tails of windows. `FJSSP_SEEDS` asks for more.
#[test]
fn presolve_keeps_the_optimum() {
    let seeds = std::env::var("FJSSP_SEEDS").map_or(300, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let (jobs, operations, machines) = [(4, 3, 3), (3, 3, 3), (5, 2, 4)][seed as usize / 3 % 3];
        let instance = random_instance(seed, jobs, operations, machines);
        assert_exact("mip:disjunctive", &instance, seed);
        if instance.mean_duration() <= 5 {
            assert_exact("mip:time-indexed", &instance, seed);
        }
    }
}

/// HiGHS would drop a start that does not, without a word.
#[test]
fn a_start_meets_every_row() {
    for seed in 0..400 {
        let instance = tiny_real_shop(seed);
        let start = greedy_schedule(&instance).left_shifted(&instance);
        let frame = Frame::new(&instance, 0, start.value(&instance), seed % 3 == 0);
        for encoding in [&Disjunctive as &dyn Encoding, &TimeIndexed] {
            if !instance.features().all(|feature| encoding.supports(feature)) {
                continue;
            }
            let program = program(encoding, &frame, Purpose::Build, &|| false);
            let values = frame.values(&program.symbols(), &start);
            for (column, &value) in program.columns.iter().zip(&values) {
                let is_within = (column.lower..=column.upper).contains(&(value as Time));
                assert!(is_within, "seed {seed}: {:?}", column.symbol);
            }
            for row in &program.rows {
                let sum: Time =
                    row.entries.iter().map(|&(at, times)| times * values[at] as Time).sum();
                let holds = sum == row.limit || sum < row.limit && row.relation == Relation::AtMost;
                assert!(holds, "seed {seed}: {}", row.family);
            }
        }
    }
}
