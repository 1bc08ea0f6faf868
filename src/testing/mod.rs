//! Seeded instances and an exhaustive search, for the unit tests of every module.

mod exhaustive;
mod real_shops;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::shop::{Instance, InstanceBuilder, MachineId, Time};
pub use exhaustive::{exhaustive_optimum, exhaustive_search};
pub use real_shops::{real_shop, tiny_real_shop};

/// An instance from jobs, their operations and those operations' (machine, duration) options.
pub fn shop(machines: usize, jobs: &[&[&[(usize, Time)]]]) -> Instance {
    let mut builder = InstanceBuilder::new("test", machines).unwrap();
    for job in jobs {
        builder.add_job();
        for options in *job {
            builder.add_operation(options.iter().copied()).unwrap();
        }
    }
    builder.build().unwrap()
}

/// At most nine operations, so that [`exhaustive_optimum`] is quick.
pub fn tiny_instance(seed: u64) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let jobs = [1, 2, 3, 3, 3, 4, 4, 4][rng.random_range(0..8)];
    let machines = [1, 2, 2, 3, 3, 3, 4][rng.random_range(0..7)];
    random_instance(seed, jobs, (9 / jobs).min(4), machines)
}

/// An instance with up to `operations` operations a job. By turns, seeds bring zero durations,
/// returns to a machine, releases, tails, ready times, identical machines and an unused machine.
pub fn random_instance(seed: u64, jobs: usize, operations: usize, machines: usize) -> Instance {
    random_builder(seed, jobs, operations, machines).build().unwrap()
}

fn random_builder(seed: u64, jobs: usize, operations: usize, machines: usize) -> InstanceBuilder {
    let mut rng = ChaCha8Rng::seed_from_u64(!seed);
    let [zeros, releases, tails, margins, twins, unused, uniform] =
        [0.3, 0.3, 0.2, 0.2, 0.25, 0.15, 0.3].map(|chance| rng.random_bool(chance));
    let twins = twins && machines > 1;
    let longest = [3, 9, 9, 20][rng.random_range(0..4)];
    let flexibility = rng.random_range(1..=machines.min(3));
    let mut builder =
        InstanceBuilder::new(format!("seed-{seed}"), machines + usize::from(unused)).unwrap();
    let mut pool: Vec<_> = (usize::from(twins)..machines).collect();
    for _ in 0..jobs {
        let job = builder.add_job();
        builder.set_release(job, if releases { rng.random_range(0..=longest) } else { 0 });
        builder.set_job_tail(job, if tails { rng.random_range(0..=longest) } else { 0 });
        for _ in 0..rng.random_range((operations * 2).div_ceil(3)..=operations) {
            pool.shuffle(&mut rng);
            let mut options: Vec<(usize, Time)> = Vec::new();
            for &machine in pool.iter().take(rng.random_range(1..=flexibility)) {
                let duration = match options.first() {
                    Some(first) if uniform => first.1,
                    _ if zeros && rng.random_bool(0.25) => 0,
                    _ => rng.random_range(1..=longest),
                };
                options.push((machine, duration));
                if twins && machine == 1 {
                    options.push((0, duration));
                }
            }
            builder.add_operation(options).unwrap();
        }
    }
    for machine in (0..machines).filter(|_| margins).map(MachineId::new) {
        builder.set_ready_time(machine, rng.random_range(0..=longest));
        builder.set_machine_tail(machine, rng.random_range(0..=longest));
    }
    builder
}

/// A shop of any size with a known optimum, made of tiny ones: `columns` side by side, each on
/// machines of its own, and `rows` one after another on the same machines.
///
/// Each row has a slot as long as the longest tiny optimum, by its jobs' releases and tails. So the
/// slots add up to a schedule's makespan, and the hardest tiny shop alone allows none shorter.
pub fn tiled_instance(seed: u64, rows: usize, columns: usize) -> (Instance, Time) {
    const MACHINES: usize = 3;
    let tile = |index: usize| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed << 20 | index as u64);
        let mut builder = InstanceBuilder::new("tile", MACHINES).unwrap();
        for _ in 0..3 {
            builder.add_job();
            for _ in 0..3 {
                let (first, count) = (rng.random_range(0..MACHINES), rng.random_range(1..=2));
                let option = |step| ((first + step) % MACHINES, rng.random_range(0..=9));
                builder.add_operation((0..count).map(option)).unwrap();
            }
        }
        builder.build().unwrap()
    };
    let tiles: Vec<_> = (0..rows * columns).map(tile).collect();
    let optima: Vec<_> = tiles.iter().map(exhaustive_optimum).collect();
    let slot = *optima.iter().max().unwrap();
    let mut builder = InstanceBuilder::new(format!("tiled-{seed}"), MACHINES * columns).unwrap();
    for (index, tile) in tiles.iter().enumerate() {
        let (row, first_machine) = (index / columns, index % columns * MACHINES);
        for job in tile.jobs() {
            let copy = builder.add_job();
            builder.set_release(copy, slot * row as Time);
            // Easier tiles leave little room too, so that a start is seldom optimal.
            let spare = (slot - optima[index] - 1).max(0);
            builder.set_job_tail(copy, slot * (rows - 1 - row) as Time + spare);
            for operation in tile.operations_of(job) {
                let options = tile.options(operation).iter();
                let moved = options.map(|on| (first_machine + on.machine.index(), on.duration));
                builder.add_operation(moved).unwrap();
            }
        }
    }
    (builder.build().unwrap(), slot * rows as Time)
}
