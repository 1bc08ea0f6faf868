//! The inner loops, for `benches/inner_loops.rs`. This is not part of the library's interface.

use super::cp::propagation_round;
use super::heuristics::tabu::Walk;
use crate::generate::{Flexibility, FlexibilityType, JobShop};
use crate::shop::Instance;
use crate::solver::greedy_schedule;

/// A random square shop, with this many machines for each operation.
pub fn shop(side: usize, flexibility: usize) -> Instance {
    let base = JobShop { jobs: side, machines: side, max_duration: JobShop::DEFAULT_MAX_DURATION }
        .generate(1);
    let variant = Flexibility {
        kind: FlexibilityType::Random,
        factor: flexibility,
        surcharge: Some(Flexibility::PAPERS_SURCHARGE),
    };
    base.and_then(|base| variant.apply(&base, 1)).expect("the size is within the limits")
}

/// Each call assumes half of the greedy schedule's decisions, propagates them and undoes them.
pub fn propagation(instance: &Instance) -> impl FnMut() {
    propagation_round(instance, &greedy_schedule(instance))
}

/// Each call chooses and makes one tabu move.
pub fn tabu_move(instance: &Instance) -> impl FnMut() -> u64 {
    let mut walk = Walk::new(instance, &greedy_schedule(instance), 1);
    move || walk.step()
}

/// Each call times a schedule afresh from its orders: the yardstick for the other two.
pub fn full_pass(instance: &Instance) -> impl FnMut() -> crate::shop::Schedule {
    let schedule = greedy_schedule(instance);
    let sequence: Vec<_> = schedule
        .chronological_order(instance)
        .into_iter()
        .map(|operation| (operation, schedule[operation].machine))
        .collect();
    move || crate::shop::Schedule::from_sequence(instance, sequence.iter().copied())
}
