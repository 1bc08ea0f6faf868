//! Shortens a cluster's longest paths by tightening their deadlines.
//!
//! One path that cannot be shortened holds up the makespan, and hides every other gain. So each
//! operation where a path leaves the cluster has a deadline of its own. All fall together, and one
//! that is found at fault stays where it is.

use super::cadical::Session;
use super::formula::{FALSE, Formula};
use super::integer::Integer;
use super::jobs::Jobs;
use super::order::{direct_successors, machine_disjunctions};
use crate::backends::shared::encoding::{Counted, Frame, Symbol};
use crate::backends::shared::grid::Grid;
use crate::backends::shared::lns::{Neighbourhood, Repaired};
use crate::backends::tuning::{DEADLINE_SOFTNESS, DEADLINE_STEPS};
use crate::shop::{Instance, OperationId, Schedule, Time};
use crate::solver::{Search, SolveError, Start};

const MOST_THRESHOLDS: Time = 200_000;

pub fn repair(search: &Search, part: &Neighbourhood, effort: u64, seed: u64) -> Repaired {
    let coarse = Grid::nearest(part.instance, DEADLINE_STEPS).rounded(part.instance);
    let (mut best, mut least_weight, mut is_solved) = (None, f64::INFINITY, false);
    let makespan = part.schedule.makespan(part.instance);
    let softness = DEADLINE_SOFTNESS * part.instance.mean_duration() as f64;
    // Rounding can make a loss look like a gain, so true times choose among the solutions.
    let mut keep_if_better = |found: &Schedule| {
        let found = found.retimed(&coarse, part.instance);
        let weigh = |operation| match exit_path(part.instance, &found, operation) - makespan {
            1.. => f64::INFINITY,
            excess => (excess as f64 / softness).exp(),
        };
        let weight: f64 = part.instance.operations().map(weigh).sum();
        if weight < least_weight {
            (best, least_weight) = (Some(found), weight);
        }
    };
    let settings = search.settings_for_part(Start::None, Some(effort));
    let (_, spent) = search.solve_part(&coarse, &settings, &|_| {}, |inner| {
        let tightened = tighten(
            inner,
            part.schedule.retimed(part.instance, &coarse),
            seed,
            &mut keep_if_better,
        );
        is_solved =
            tightened.map_err(|error| SolveError::Failed(format!("CaDiCaL failed: {error}")))?;
        Ok(())
    });
    Repaired { schedule: best, spent, is_solved }
}

/// The longest path that leaves the instance at this operation's end.
fn exit_path(instance: &Instance, schedule: &Schedule, operation: OperationId) -> Time {
    let is_last = instance.successor(operation).is_none();
    let job_tail = if is_last { instance.job_tail(instance.job_of(operation)) } else { 0 };
    schedule[operation].end + job_tail.max(instance.machine_tail(schedule[operation].machine))
}

/// Returns whether it came to an end within the limits.
fn tighten(
    search: &Search,
    mut schedule: Schedule,
    seed: u64,
    found: &mut dyn FnMut(&Schedule),
) -> anyhow::Result<bool> {
    let (instance, horizon) = (search.instance(), schedule.makespan(search.instance()));
    let least = horizon - instance.mean_duration() * 3 / 2;
    let frame = Frame::new(instance, horizon, horizon, false);
    // Short operations with far to go would need a variable for each of countless times.
    let width = |operation| {
        frame.most(operation, |option| option.latest) - frame.least(operation, |option| option.head)
    };
    if instance.operations().map(width).sum::<Time>() > MOST_THRESHOLDS {
        return Ok(false);
    }
    let loaded = Session::load(search, &frame, seed, |formula| state(&frame, formula, least))?;
    let Some((mut session, exits)) = loaded else { return Ok(false) };
    session.freeze(exits.iter().map(|exit| exit.thresholds))?;
    session.stop_when(|| false);
    schedule = frame.canonical(&schedule);
    session.follow(&schedule)?;
    let mut is_stuck = vec![false; exits.len()];
    let mut step = 2;
    while !search.should_stop() {
        let path = |operation: OperationId| {
            let placed = schedule[operation];
            let mut options = frame.options(operation).iter();
            options
                .find(|option| option.closes && option.machine == placed.machine)
                .map_or(least, |option| placed.end + option.tail)
        };
        let paths: Vec<_> = instance.operations().map(path).collect();
        let open = paths.iter().zip(&is_stuck).filter(|entry| !entry.1).map(|entry| *entry.0);
        let Some(longest) = open.max().filter(|&longest| longest > least) else { break };
        let deadline = (longest - step).max(least);
        let limit =
            |index: usize| if is_stuck[index] { paths[index].max(deadline) } else { deadline };
        let assumptions: Vec<_> =
            (0..exits.len()).map(|index| exits[index].at_most(limit(index))).collect();
        debug_assert!(!assumptions.contains(&FALSE));
        match session.ask(&assumptions, u64::MAX)? {
            None => break,
            Some(true) => {
                schedule = session.schedule();
                found(&schedule);
                session.follow(&schedule)?;
                step += 1;
            }
            Some(false) if step > 1 => step /= 2,
            Some(false) => {
                let is_at_fault = session.core()?;
                let culprit = (0..exits.len())
                    .filter(|&index| paths[index] > limit(index) && is_at_fault(assumptions[index]))
                    .max_by_key(|&index| paths[index]);
                let Some(culprit) = culprit else { break };
                is_stuck[culprit] = true;
            }
        }
    }
    Ok(!search.should_stop())
}

/// The order encoding, and for each operation the longest path that leaves there, from `least` up.
fn state(frame: &Frame, formula: &mut Formula, least: Time) -> Vec<Integer> {
    formula.family("makespan");
    let makespan = Integer::new(formula, Symbol::MakespanAtMost, frame.horizon, frame.horizon);
    let jobs = Jobs::new(frame, formula, makespan);
    machine_disjunctions(&jobs, formula);
    direct_successors(&jobs, formula);
    let exit = |operation| {
        let closing = frame.options(operation).iter().filter(|option| option.closes);
        let most = if closing.clone().next().is_some() { frame.horizon } else { least };
        let exit = Integer::new(formula, |_| Symbol::Helper, least, most);
        for option in closing {
            jobs.end_on(option).plus(option.tail).bound_by(formula, jobs.on(option), exit);
        }
        exit
    };
    frame.instance.operations().map(exit).collect()
}
