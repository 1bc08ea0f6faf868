//! Fix and optimise (Helber and Sahling, 2010): HiGHS re-solves a few operations, and the rest stay.
//!
//! Its own heuristics find little on big-M models, and every domain and big-M of the whole model
//! shrinks with a better schedule.

use super::assignment::balance;
use super::disjunctive::Disjunctive;
use super::driver::solve_briefly;
use super::highs::SolveMode;
use super::{LNS, convex};
use crate::backends::shared::encoding::Frame;
use crate::backends::shared::lns::{Lns, Neighbourhood, Policy, Repaired};
use crate::backends::shared::subsolver::starting_schedule;
use crate::backends::tuning::{LARGE_STEPS, MIP_POLISH_SHARE, MIP_ROUNDS, SMALL_STEPS};
use crate::shop::Schedule;
use crate::solver::Search;

/// The schedule that descents begin from.
pub fn balanced_start(search: &Search) -> Schedule {
    let (instance, start) = (search.instance(), starting_schedule(search));
    // Balanced machines are worth a somewhat longer schedule, which reordering then shortens.
    let longest = start.value(instance) as f64 * 1.1;
    balance(search, search.settings().seed)
        .filter(|balanced| (balanced.value(instance) as f64) < longest)
        .unwrap_or(start)
}

/// Descends from `start` until that stalls.
pub fn descend(search: &Search, start: &Schedule, (policy, patience): (Policy, u64), seed: u64) {
    let mut lns = Lns::new(search, LNS.name, policy, repair, seed);
    lns.start_from(start);
    lns.polish(MIP_POLISH_SHARE, patience);
}

/// Descents that begin afresh often end on a shorter schedule than one that goes on.
pub fn descend_again(search: &Search, start: &Schedule) {
    let is_flexible = search.instance().is_flexible();
    let has_time = |_: &u64| !search.should_stop() && search.share_used() < MIP_POLISH_SHARE;
    for round in (1..MIP_ROUNDS).take_while(has_time) {
        let seed = search.settings().seed.wrapping_add(round << 40);
        // Only in a plain shop can the operations that stay keep their order without variables.
        let steps = if is_flexible && round % 5 > 0 || !search.instance().is_plain() {
            SMALL_STEPS
        } else {
            LARGE_STEPS
        };
        let balanced = (round % 2 == 1).then(|| balance(search, seed)).flatten();
        descend(search, balanced.as_ref().unwrap_or(start), steps, seed);
    }
}

fn repair(search: &Search, part: &Neighbourhood, effort: u64, seed: u64) -> Repaired {
    if part.kind.is_cluster() {
        return convex::repair(search, part, effort, seed);
    }
    let is_kept = |operation| part.is_kept(operation);
    let frame = Frame::around(part.instance, search.lower_bound(), part.schedule, is_kept);
    // Without a start HiGHS ends on some other schedule that is as good, and so drifts across plateaus.
    let (schedule, _, spent) =
        solve_briefly(&Disjunctive, search, &frame, SolveMode::Heuristic, effort, seed);
    Repaired { schedule, spent, is_solved: spent < effort / 2 }
}
