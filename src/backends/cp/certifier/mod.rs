//! Proves a bound again, for a certificate: by a weighted load, or by one logged search that refutes
//! the makespan below it. That is simpler, and shorter, than a log of the whole portfolio.

#[cfg(test)]
mod tests;
mod writer;

use std::io::{self, Write};

use super::bounds::{LoadBounds, witness_of_simple_bound};
use super::model::{Estimate, NoOverlap};
use super::solver::{LcgSolver, Verdict};
use crate::backends::shared::certifier::{Attempt, Certifier};
use crate::backends::shared::lns::{Origin, Relaxations, Tried};
use crate::backends::shared::subsolver::TURN;
use crate::backends::shared::symmetry::Symmetry;
use crate::backends::tuning::{
    CP_RELAXATION_EFFORT, LINEAR_MODEL_BYTES, MODELS_BYTES, PART_BYTES, REFUTING_SHARE,
};
use crate::shop::{Instance, Limits, Schedule, SimpleBounds, Time};
use crate::solver::{Search, Status, greedy_schedule};
use writer::Writer;

pub(crate) struct CpCertifier<'a> {
    instance: &'a Instance,
    loads: LoadBounds,
    guide: Schedule,
    turns: Option<Turns<'a>>,
}

/// In a large shop the whole and its relaxations take turns, as either may have given the bound.
struct Turns<'a> {
    horizon: Time,
    relaxations: Relaxations<'a>,
    /// The microsteps for the next search of the whole, and those that the relaxations have until then.
    effort: u64,
    credit: u64,
}

impl<'a> CpCertifier<'a> {
    /// `guide` is the schedule that decisions follow.
    pub fn new(search: &Search<'a>, guide: Option<Schedule>) -> Self {
        let instance = search.instance();
        let simple = SimpleBounds::of(instance).best();
        let mut loads = LoadBounds::of(instance, simple, || search.should_stop());
        loads.witness = loads.witness.or_else(|| witness_of_simple_bound(instance, simple));
        Self {
            instance,
            loads,
            guide: guide.unwrap_or_else(|| greedy_schedule(instance)),
            turns: None,
        }
    }

    fn search_whole(
        &self,
        search: &Search,
        no_overlap: NoOverlap,
        horizon: Time,
        effort: u64,
        out: &mut dyn Write,
    ) -> io::Result<Attempt> {
        let mut solver = LcgSolver::empty(no_overlap, self.instance, Limits::makespan(horizon));
        let origins: Vec<_> = self.instance.operations().map(Origin::Kept).collect();
        let mut writer = Writer::begin(self.instance, horizon, &origins, out)?;
        refute(search, &mut solver, Some((&self.loads, &self.guide)), effort, &mut writer)
    }
}

impl Certifier for CpCertifier<'_> {
    fn plain_bound(&self) -> Time {
        self.loads.bound
    }

    fn attempt(
        &mut self,
        search: &Search,
        horizon: Time,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Attempt> {
        let whole = self.instance;
        if horizon < self.loads.bound {
            Writer::begin(whole, horizon, &[], out)?.overloaded(self.loads.witness.as_ref())?;
            return Ok(Attempt::Refuted);
        }
        let (estimate, memory) = (Estimate::of(whole), search.settings().memory_limit);
        let budget = MODELS_BYTES.min(memory / 2);
        if estimate.fits(budget / 2) {
            return self.search_whole(search, NoOverlap::PairsAndRules, horizon, u64::MAX, out);
        }
        let no_overlap = match estimate.fits(budget) {
            true => Some(NoOverlap::PairsAndRules),
            false => (estimate.linear_bytes <= linear_room(search)).then_some(NoOverlap::OnDemand),
        };
        self.turns.take_if(|turns| turns.horizon != horizon);
        let turns = self.turns.get_or_insert_with(|| Turns {
            horizon,
            relaxations: Relaxations::new(whole, CP_RELAXATION_EFFORT),
            effort: 4 * CP_RELAXATION_EFFORT,
            credit: 4 * CP_RELAXATION_EFFORT,
        });
        if let Some(no_overlap) = no_overlap.filter(|_| turns.credit == 0) {
            let effort = turns.effort;
            (turns.effort, turns.credit) = (effort.saturating_mul(2), effort.saturating_mul(2));
            return match self.search_whole(search, no_overlap, horizon, effort, out)? {
                Attempt::Hopeless(_) => {
                    self.turns.iter_mut().for_each(|turns| turns.credit = u64::MAX);
                    Ok(Attempt::Unfinished)
                }
                attempt => Ok(attempt),
            };
        }
        let mut attempt = Ok(Attempt::Unfinished);
        let spent = turns.relaxations.try_next(0, |relaxed, effort| {
            if !Estimate::of(&relaxed.instance).fits(PART_BYTES.min(memory)) {
                search.charge(effort);
                return Tried { status: Status::TooLarge, has_raised_bound: false, spent: 0 };
            }
            let mut solver = LcgSolver::empty(
                NoOverlap::PairsAndRules,
                &relaxed.instance,
                Limits::makespan(horizon),
            );
            attempt = Writer::begin(whole, horizon, &relaxed.origins, out)
                .and_then(|mut writer| refute(search, &mut solver, None, effort, &mut writer));
            let is_solved = matches!(attempt, Ok(Attempt::Found(_)));
            let status = if is_solved { Status::Optimal } else { Status::Unknown };
            Tried { status, has_raised_bound: false, spent: solver.microsteps() }
        });
        turns.credit = turns.credit.saturating_sub(spent.max(TURN));
        Ok(if matches!(attempt?, Attempt::Refuted) {
            Attempt::Refuted
        } else {
            Attempt::Unfinished
        })
    }
}

/// The bytes that a model with pairs on demand may begin with, and again grow by.
fn linear_room(search: &Search) -> u64 {
    LINEAR_MODEL_BYTES.min(search.settings().memory_limit / 4)
}

/// States an empty solver's model, and searches for about `effort` microsteps, writing as it goes.
/// `whole` holds what only the whole shop has; a relaxation's machines may also look identical and not be.
fn refute<'a>(
    search: &Search,
    solver: &mut LcgSolver<'a>,
    whole: Option<(&'a LoadBounds, &Schedule)>,
    effort: u64,
    writer: &mut Writer,
) -> io::Result<Attempt> {
    solver.engine.log_proof();
    if whole.is_none() {
        solver.model.symmetry = Symmetry::default();
    }
    let weightings = whole.map_or(&[][..], |whole| &whole.0.weightings);
    let mut verdict = Verdict::Refuted;
    if solver.model.state(weightings, &mut solver.engine).is_ok() {
        match whole {
            Some((_, guide)) => solver.follow(guide),
            None => solver.follow(&greedy_schedule(solver.model.instance)),
        }
        solver.shuffle(search.settings().seed);
        solver.expect_refutation(REFUTING_SHARE);
        verdict = Verdict::Paused;
    }
    writer.define_loads(&solver.model.loads)?;
    let mut charged = 0;
    loop {
        let proof = solver.engine.proof.as_mut().expect("it logs a proof");
        let has_gaps = proof.has_gaps;
        writer.write(&solver.model, proof.entries.drain(..))?;
        let spent = solver.microsteps();
        search.charge(spent.saturating_sub(std::mem::replace(&mut charged, spent)));
        let is_overgrown = solver.model.no_overlap == NoOverlap::OnDemand
            && !solver.engine.fits(linear_room(search));
        verdict = match verdict {
            Verdict::Found(schedule) => return Ok(Attempt::Found(schedule)),
            Verdict::Refuted if !has_gaps => return writer.finish().map(|()| Attempt::Refuted),
            _ if has_gaps || is_overgrown => {
                return Ok(Attempt::Hopeless("the search for a proof outgrew its memory".into()));
            }
            _ if search.should_stop() || spent >= effort => return Ok(Attempt::Unfinished),
            _ => solver.search(spent + TURN),
        };
    }
}
