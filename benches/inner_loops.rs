//! Micro-benchmarks of propagation and of a tabu move, beside one plain pass over the schedule.
//! Arguments are a square shop's side, and the machines for each operation.

use divan::Bencher;
use fjssp_compare::backends::benchmarks;

const SHOPS: [(usize, usize); 4] = [(10, 1), (10, 3), (20, 1), (20, 3)];

#[divan::bench(args = SHOPS)]
fn full_pass(bencher: Bencher, (side, flexibility): (usize, usize)) {
    bencher.bench_local(benchmarks::full_pass(&benchmarks::shop(side, flexibility)));
}

#[divan::bench(args = SHOPS)]
fn propagation(bencher: Bencher, (side, flexibility): (usize, usize)) {
    bencher.bench_local(benchmarks::propagation(&benchmarks::shop(side, flexibility)));
}

#[divan::bench(args = SHOPS, sample_size = 100)]
fn tabu_move(bencher: Bencher, (side, flexibility): (usize, usize)) {
    bencher.bench_local(benchmarks::tabu_move(&benchmarks::shop(side, flexibility)));
}

fn main() {
    divan::main();
}
