//! The disjunctive model without its disjunctions: machines are chosen by their loads alone.
//!
//! It is a relaxation, so its bound holds, and it is solved long before the whole model's first
//! LP. Where load decides, its choice of machines is also a far better start than the greedy one.

use super::disjunctive::{LoadsAlone, WithoutDisjunctions};
use super::driver::{proven_bound, solve_briefly, solve_lp};
use super::highs::SolveMode;
use super::{LONGEST_HORIZON, program};
use crate::backends::shared::encoding::Frame;
use crate::backends::tuning::{ASSIGNMENT_EFFORT, MOST_ESTIMATED_OPTIONS};
use crate::shop::{Feature, Instance, Schedule};
use crate::solver::{Search, greedy_schedule};

const NAME: &str = "mip-assignment";

fn may_be_decided_by_loads(instance: &Instance) -> bool {
    instance.is_flexible() && !instance.has(Feature::Tardiness)
}

/// Reports the bound of the loads' LP, which stays quick where even their MIP is too large.
pub fn prove_by_loads(search: &Search) {
    let instance = search.instance();
    let is_worth_it =
        may_be_decided_by_loads(instance) && instance.option_count() <= MOST_ESTIMATED_OPTIONS;
    if !is_worth_it || search.cutoff() > LONGEST_HORIZON {
        return;
    }
    let frame = Frame::of(search);
    if let Some((bound, _)) =
        solve_lp(search, |purpose| program(&LoadsAlone, &frame, purpose, &|| false))
    {
        search.prove(proven_bound(&frame, bound), NAME);
    }
}

/// Reports the bound, and returns a schedule on the machines chosen.
pub fn balance(search: &Search, seed: u64) -> Option<Schedule> {
    let instance = search.instance();
    if !may_be_decided_by_loads(instance) {
        return None;
    }
    let frame = Frame::of(search);
    let fifth = search.remaining_time().map_or(u64::MAX, |left| left.as_micros() as u64 / 5);
    let effort = ASSIGNMENT_EFFORT.min(fifth);
    let solve = |mode| solve_briefly(&WithoutDisjunctions, search, &frame, mode, effort, seed);
    let (_, outcome, spent) = solve(SolveMode::Part);
    search.charge(spent);
    search.prove(outcome.lower_bound, NAME);
    // Once more with a price on work, which keeps the other machines from filling up needlessly.
    let (found, _, spent) = solve(SolveMode::Heuristic);
    search.charge(spent);
    let found = found?;
    let schedule = greedy_schedule(&instance.with_options(|operation, option| {
        (option.machine == found[operation].machine).then_some(option.duration)
    }));
    search.offer(schedule.clone(), NAME);
    Some(schedule)
}
