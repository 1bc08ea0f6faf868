//! The engine on the windows of a large shop: each gets a model of its own, searched from above.

use crate::backends::cp::model::{Estimate, NoOverlap};
use crate::backends::cp::solver::{LcgSolver, Verdict};
use crate::backends::shared::lns::{Lns, Neighbourhood, Repaired};
use crate::backends::shared::subsolver::{Subsolver, TURN};
use crate::backends::tuning::{CP_CLUSTERS, CP_WINDOWS, PART_BYTES};
use crate::shop::Schedule;
use crate::solver::Search;

pub fn windows<'a>(search: &'a Search<'a>, seed: u64) -> impl Subsolver + 'a {
    let policy = if search.instance().is_plain() { CP_WINDOWS } else { CP_CLUSTERS };
    Lns::new(search, "cp-windows", policy, repair, seed)
}

fn repair(search: &Search, part: &Neighbourhood, effort: u64, seed: u64) -> Repaired {
    let window = part.instance;
    let upkeep = 20 + window.option_count() as u64 / 4;
    let unchanged = |is_solved| Repaired { schedule: None, spent: upkeep, is_solved };
    if !Estimate::of(window).fits(PART_BYTES.min(search.settings().memory_limit)) {
        return unchanged(false);
    }
    let better_than = |schedule: &Schedule| window.limits(schedule.value(window) - 1, None);
    let Ok(mut solver) =
        LcgSolver::with(NoOverlap::MostlyPairs, window, better_than(part.schedule), &[])
    else {
        return unchanged(true);
    };
    solver.shuffle(seed);
    solver.follow(part.schedule);
    let (mut best, mut is_solved) = (None, false);
    while !is_solved && solver.microsteps() < effort && !search.should_stop() {
        match solver.search(effort.min(solver.microsteps() + TURN)) {
            Verdict::Found(schedule) => {
                is_solved = solver.tighten(better_than(&schedule)).is_err();
                solver.follow(&schedule);
                best = Some(schedule);
            }
            Verdict::Refuted | Verdict::Exhausted => is_solved = true,
            Verdict::Paused => {}
        }
    }
    let schedule = best.map(|found| found.left_shifted(window));
    Repaired { schedule, spent: upkeep + solver.microsteps(), is_solved }
}
