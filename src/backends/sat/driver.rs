//! Solves any encoding by asking one solver about one value of the objective after another.

use std::cell::Cell;

use anyhow::{Result, ensure};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::cadical::Session;
use super::formula::Literal;
use super::probes::{Probe, Probes};
use super::{Sat, paths, state};
use crate::backends::shared::encoding::Frame;
use crate::backends::tuning::{MOST_CORRECTIONS, SAT_POLISH_PER_CONFLICT, SAT_RESTART};
use crate::shop::{Placement, Schedule, Time};
use crate::solver::Search;

const NAME: &str = "sat";
/// Checking a coarse solution counts for this many conflicts of a probe's budget.
const CONFLICTS_PER_CORRECTION: u64 = 10;

/// With `may_refine`, it ends early once the frame's step has proved too coarse.
pub fn solve(sat: &Sat, search: &Search, frame: &Frame, may_refine: bool, seed: u64) -> Result<()> {
    let asked = Cell::new(frame.ceiling);
    let loaded = Session::load(search, frame, seed, |formula| state(sat.encoding, frame, formula))?;
    let Some((mut session, objective)) = loaded else { return Ok(()) };
    session.freeze(objective.spans())?;
    // Another thread may have answered the question meanwhile.
    session.stop_when(|| !(search.lower_bound()..=search.cutoff()).contains(&asked.get()));
    let mut polisher = sat.polisher(search, seed);
    let mut probes = Probes::new(search.settings().makespan_search, frame.textbook, seed);
    let mut corrections_left = if may_refine { MOST_CORRECTIONS } else { u64::MAX };
    let mut followed = Time::MAX;
    loop {
        let (bound, cutoff) = (search.lower_bound(), search.cutoff());
        if search.should_stop() || corrections_left == 0 {
            return Ok(());
        }
        if cutoff < std::mem::replace(&mut followed, cutoff) {
            session.add_clause(&[objective.roughly_at_most(cutoff)])?;
            if let Some((best, _)) = search.best().filter(|_| !frame.textbook) {
                // Where no clusters run, only this can send two seeds' first descents different ways.
                let is_first = session.conflicts == 0 && polisher.is_none();
                session.follow(&if is_first {
                    shaken(frame, &best, seed)
                } else {
                    (*best).clone()
                })?;
            }
        }
        let (probe, before) = (probes.next(bound, cutoff), session.conflicts);
        asked.set(probe.value);
        let was_answered = ask(
            &mut session,
            search,
            &probe,
            &objective.at_most(probe.value),
            &mut corrections_left,
        )?;
        let conflicts = session.conflicts - before;
        probes.record(was_answered, conflicts);
        if let Some(polisher) = polisher.as_mut().filter(|_| !was_answered) {
            polisher.restart_after(SAT_RESTART);
            polisher.work_for(SAT_POLISH_PER_CONFLICT * conflicts);
        }
    }
}

/// The schedule with each operation moved at random by up to a mean duration: a guide, not a valid one.
fn shaken(frame: &Frame, schedule: &Schedule, seed: u64) -> Schedule {
    let (mut rng, reach) =
        (Xoshiro256PlusPlus::seed_from_u64(seed), frame.instance.mean_duration());
    let shake = |placed: &Placement| {
        let shift = rng.random_range(-reach..=reach);
        Placement::new(placed.machine, placed.start + shift, placed.end + shift)
    };
    Schedule::new(schedule.placements().iter().map(shake).collect())
}

/// Returns whether the probe, which `within` states, gave a bound or a schedule within its budget.
fn ask(
    session: &mut Session,
    search: &Search,
    probe: &Probe,
    within: &[Literal],
    corrections_left: &mut u64,
) -> Result<bool> {
    let last_conflict = session.conflicts.saturating_add(probe.budget);
    while session.conflicts < last_conflict && *corrections_left > 0 && !search.should_stop() {
        match session.ask(within, last_conflict - session.conflicts)? {
            None => break,
            // Corrections hold up to the cutoff, which another thread may have lowered meanwhile.
            Some(false) => search.prove(probe.value.min(search.cutoff()) + 1, NAME),
            Some(true) if session.frame.step == 1 => {
                search.offer(session.schedule(), NAME);
                let asked = probe.value;
                ensure!(search.cutoff() < asked, "its solution for a value of {asked} is worse");
            }
            Some(true) => match paths::check(session, search.cutoff()) {
                Ok(schedule) => _ = search.offer(schedule, NAME),
                Err(clauses) => {
                    clauses.iter().try_for_each(|clause| session.add_clause(clause))?;
                    *corrections_left -= 1;
                    session.conflicts += CONFLICTS_PER_CORRECTION;
                    continue;
                }
            },
        }
        return Ok(true);
    }
    Ok(false)
}
