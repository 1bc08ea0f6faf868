//! Seeded shops with setups, downtime, precedences, waits and due dates.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{random_builder, random_instance};
use crate::shop::{Feature, Instance, InstanceBuilder, Objective, Time};

/// At most eight operations. By turns, seeds bring each feature alone, all at once, and a mix.
pub fn tiny_real_shop(seed: u64) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let features: Vec<_> = match seed as usize % 10 {
        alone @ 0..5 => vec![Feature::ALL[alone]],
        5 | 6 => Feature::ALL.to_vec(),
        _ => Feature::ALL.into_iter().filter(|_| rng.random_bool(0.6)).collect(),
    };
    let jobs = [2, 2, 3, 3, 4, 4][rng.random_range(0..6)];
    real_shop(seed, [jobs, 8 / jobs, rng.random_range(1..=3)], &features)
}

/// [`random_instance`] of this many jobs, operations a job and machines, with features added.
pub fn real_shop(seed: u64, size: [usize; 3], features: &[Feature]) -> Instance {
    let [jobs, operations, machines] = size;
    let plain = random_instance(seed, jobs, operations, machines);
    let mut builder = random_builder(seed, jobs, operations, machines);
    let mut rng = ChaCha8Rng::seed_from_u64(seed ^ 0x5eed);
    for feature in features {
        let add = match feature {
            Feature::Setups => add_setups,
            Feature::Downtime => add_downtime,
            Feature::Precedences => add_precedences,
            Feature::Waits => add_waits,
            Feature::Tardiness => add_due_dates,
        };
        add(&mut builder, &plain, &mut rng);
    }
    let is_late = features.contains(&Feature::Tardiness);
    let objective = if is_late { Objective::Tardiness } else { Objective::Makespan };
    builder.build().unwrap().with_objective(objective).unwrap()
}

/// Half the tables are wild: mostly 0 or long, so that they break the triangle inequality.
fn add_setups(builder: &mut InstanceBuilder, plain: &Instance, rng: &mut ChaCha8Rng) {
    let (is_wild, by_job, mean) =
        (rng.random_bool(0.5), rng.random_bool(0.4), plain.mean_duration());
    let mut families = Vec::new();
    for operation in plain.operations() {
        let family = rng.random_range(0..4).to_string();
        families.push(if by_job { plain.family_label(operation) } else { family });
        builder.set_family(operation, &families[operation.index()]);
    }
    families.sort();
    families.dedup();
    let own = plain.machines().filter(|_| rng.random_bool(0.25)).map(Some);
    for machine in own.chain([None]).collect::<Vec<_>>() {
        let sources = families.iter().map(|family| Some(family.as_str()));
        for from in sources.chain(rng.random_bool(0.5).then_some(None)) {
            for to in &families {
                let duration = match is_wild {
                    true => rng.random_range(0..=1) * rng.random_range(1..=4 * mean),
                    false if from == Some(to) => 0,
                    false => rng.random_range(mean / 2..=mean / 2 * 2),
                };
                builder.add_setup(machine, from, to, duration).unwrap();
            }
        }
    }
}

fn add_downtime(builder: &mut InstanceBuilder, plain: &Instance, rng: &mut ChaCha8Rng) {
    let (span, mean) = (rough_makespan(plain), plain.mean_duration());
    for machine in plain.machines() {
        let mut end = 0;
        for _ in 0..rng.random_range(0..=2 + span / mean / 6) {
            let start = if rng.random_bool(0.15) { end } else { rng.random_range(0..=span) };
            end = start + rng.random_range(1..=2 * mean);
            builder.add_downtime(machine, start..end).unwrap();
        }
    }
}

/// The arcs follow a random merge of the jobs, some of them reversed, so that there is no cycle.
fn add_precedences(builder: &mut InstanceBuilder, plain: &Instance, rng: &mut ChaCha8Rng) {
    let mut turns: Vec<_> = plain.operations().map(|operation| plain.job_of(operation)).collect();
    turns.shuffle(rng);
    let mut left: Vec<_> =
        plain.jobs().map(|job| (plain.operations_of(job), rng.random_bool(0.2))).collect();
    let mut merged = Vec::new();
    for job in turns {
        let (operations, is_reversed) = &mut left[job.index()];
        let operation = if *is_reversed { operations.next_back() } else { operations.next() };
        let operation = operation.unwrap();
        let above =
            if *is_reversed { plain.successor(operation) } else { plain.predecessor(operation) };
        let mut predecessors: Vec<_> =
            above.into_iter().filter(|_| rng.random_bool(0.75)).collect();
        while !merged.is_empty() && rng.random_bool(0.25) {
            predecessors.push(merged[rng.random_range(0..merged.len())]);
        }
        builder.set_predecessors(operation, predecessors);
        merged.push(operation);
    }
}

fn add_waits(builder: &mut InstanceBuilder, plain: &Instance, rng: &mut ChaCha8Rng) {
    let mean = plain.mean_duration();
    for operation in plain.operations() {
        builder.set_delay(operation, rng.random_range(-mean..=2 * mean).max(0));
    }
}

fn add_due_dates(builder: &mut InstanceBuilder, plain: &Instance, rng: &mut ChaCha8Rng) {
    let span = rough_makespan(plain);
    for job in plain.jobs() {
        if rng.random_bool(0.85) {
            builder.set_due(job, rng.random_range(0..=span));
        }
        builder.set_weight(job, [0, 1, 1, 1, 2, 2, 4, 7][rng.random_range(0..8)]);
    }
}

fn rough_makespan(plain: &Instance) -> Time {
    plain.simple_bound() + 2
}
