//! The search loop: decide, propagate, learn, restart. It can pause after any conflict.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::bounds::Weighting;
use super::engine::{Conflict, Engine, Literal, Point, Var};
use super::model::{Aim, Model, NoOverlap};
use crate::backends::tuning::{
    FEWEST_KEPT, MOST_KEPT, MOST_KEPT_LITERALS, RESTART_UNIT, SHARED_LBD,
};
use crate::shop::{Instance, Limits, Schedule};

pub enum Verdict {
    Found(Schedule),
    /// No schedule is within the limits.
    Refuted,
    /// None agrees with the assumptions.
    Exhausted,
    Paused,
}

/// A learned clause on its way to another thread.
#[derive(Clone)]
pub struct LearnedClause {
    clause: Vec<Literal>,
    lbd: u32,
}

/// Looks for a schedule within limits that may only fall.
pub struct LcgSolver<'a> {
    pub model: Model<'a>,
    pub engine: Engine,
    /// The level that restarts return to: 1 under assumptions, else 0.
    assumption_level: u32,
    /// A moving average of the LBD of clauses learned while aiming at a schedule. The lower it is,
    /// the nearer a proof.
    pub recent_lbd: f64,
    aim: Aim,
    /// The share of its conflicts that should come from aiming at a refutation, and those that have.
    refuting_share: f64,
    refuting_conflicts: u64,
    learned_literals: u64,
    restarts: u64,
    next_restart: u64,
    next_reduction: u64,
    /// Short learned clauses, kept for other threads when that is asked for.
    pub exports: Option<Vec<LearnedClause>>,
}

impl<'a> LcgSolver<'a> {
    /// A conflict means that no schedule is within the limits.
    pub fn new(
        instance: &'a Instance,
        limits: Limits,
        weightings: &'a [Weighting],
    ) -> Result<Self, Conflict> {
        Self::with(NoOverlap::PairsAndRules, instance, limits, weightings)
    }

    pub fn with(
        no_overlap: NoOverlap,
        instance: &'a Instance,
        limits: Limits,
        weightings: &'a [Weighting],
    ) -> Result<Self, Conflict> {
        let mut solver = Self::empty(no_overlap, instance, limits);
        solver.model.state(weightings, &mut solver.engine)?;
        Ok(solver)
    }

    /// A solver whose model is yet to be stated.
    pub fn empty(no_overlap: NoOverlap, instance: &'a Instance, limits: Limits) -> Self {
        Self {
            model: Model::new(instance, limits, no_overlap),
            engine: Engine::new(),
            assumption_level: 0,
            recent_lbd: 0.0,
            aim: Aim::Schedule,
            refuting_share: 0.0,
            refuting_conflicts: 0,
            learned_literals: 0,
            restarts: 0,
            next_restart: 0,
            next_reduction: 0,
            exports: None,
        }
    }

    /// The work done so far, building included.
    pub fn microsteps(&self) -> u64 {
        let size = self.model.size(&self.engine);
        self.engine.microsteps() + size.variables / 3 + 20
    }

    /// Drops every decision and assumption.
    pub fn return_to_root(&mut self) {
        self.engine.backtrack(0);
        self.assumption_level = 0;
    }

    /// Lowers the limits, unless they are that low already.
    pub fn tighten(&mut self, limits: Limits) -> Result<(), Conflict> {
        if limits.value >= self.model.limits.value {
            return Ok(());
        }
        self.return_to_root();
        self.model.limit(limits, &mut self.engine)
    }

    pub fn follow(&mut self, schedule: &Schedule) {
        self.model.follow(schedule, &mut self.engine.branching);
    }

    /// Lets up to this share of the search aim at a refutation. That pays for operations with one
    /// machine only, so the share shrinks with the others.
    pub fn expect_refutation(&mut self, share: f64) {
        let activities = &self.model.activities;
        let fixed = activities.iter().filter(|activity| activity.options.len() == 1).count();
        self.refuting_share = share * fixed as f64 / activities.len() as f64;
    }

    /// Breaks the ties among first decisions at random.
    pub fn shuffle(&mut self, seed: u64) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        for pair in 0..self.model.meanings.len() {
            self.engine.branching.set_activity(Var::from_pair(pair), rng.random::<f64>() * 1e-6);
        }
    }

    /// Adds clauses that a solver of the same model learned, within these limits or higher ones.
    pub fn import(&mut self, learned_clauses: &[LearnedClause]) -> Result<(), Conflict> {
        for learned in learned_clauses {
            self.return_to_root();
            self.engine.add_clause(learned.clause.iter().copied(), learned.lbd)?;
        }
        Ok(())
    }

    /// Confines the search to where these literals hold, until it next returns to the root.
    /// Gives a verdict if propagation alone has one.
    pub fn assume(&mut self, literals: &[Literal]) -> Option<Verdict> {
        self.return_to_root();
        if self.engine.propagate().is_err() {
            return Some(Verdict::Refuted);
        }
        self.tidy_if_due();
        self.engine.open_level();
        self.assumption_level = 1;
        let assumed = literals.iter().try_for_each(|&literal| self.engine.assume(literal));
        assumed.and_then(|()| self.engine.propagate()).is_err().then(|| self.exhausted())
    }

    fn exhausted(&mut self) -> Verdict {
        self.return_to_root();
        Verdict::Exhausted
    }

    /// Searches until there is a verdict or [`microsteps`](Self::microsteps) has reached `until`.
    pub fn search(&mut self, until: u64) -> Verdict {
        loop {
            let mut consistent = self.engine.propagate().is_ok();
            while consistent && !self.engine.is_at_fixpoint() {
                if self.microsteps() >= until {
                    return Verdict::Paused;
                }
                consistent = self.engine.propagate_unary().is_ok();
            }
            while !consistent {
                if self.assumption_level > 0 && self.engine.domains.level() <= self.assumption_level
                {
                    return self.exhausted();
                }
                let Some(level) = self.engine.analyse() else {
                    return Verdict::Refuted;
                };
                if self.assumption_level > 0
                    && self.engine.analysis.asserted_level <= self.assumption_level
                {
                    return self.exhausted();
                }
                self.note_conflict();
                self.export();
                consistent = self
                    .engine
                    .backjump(level.max(self.assumption_level))
                    .and_then(|()| self.engine.propagate())
                    .is_ok();
            }
            if !self.engine.is_at_fixpoint() {
                continue;
            }
            if self.engine.conflicts >= self.next_restart.min(self.next_reduction)
                && (self.assumption_level == 0 || self.engine.conflicts >= self.next_restart)
            {
                self.restart();
            }
            if self.microsteps() >= until {
                return Verdict::Paused;
            }
            let Some(decision) = self.model.branch(&mut self.engine, self.aim) else {
                return Verdict::Found(self.model.schedule(&self.engine.domains));
            };
            self.engine.decide(decision);
        }
    }

    /// How many operations have only one start left.
    pub fn fixed_starts(&self) -> u64 {
        let domains = &self.engine.domains;
        let is_fixed = |start: Point| domains.earliest(start) == !domains.earliest(!start);
        self.model.activities.iter().filter(|activity| is_fixed(activity.start)).count() as u64
    }

    fn note_conflict(&mut self) {
        self.learned_literals += self.engine.analysis.clause.len() as u64;
        if self.aim == Aim::Refutation {
            self.refuting_conflicts += 1;
            return;
        }
        let count = (self.engine.conflicts - self.refuting_conflicts).min(1000);
        self.recent_lbd += (f64::from(self.engine.analysis.lbd) - self.recent_lbd) / count as f64;
    }

    fn export(&mut self) {
        let analysis = &self.engine.analysis;
        if let Some(exports) = self.exports.as_mut().filter(|_| analysis.lbd <= SHARED_LBD) {
            exports.push(LearnedClause { clause: analysis.clause.clone(), lbd: analysis.lbd });
        }
    }

    fn restart(&mut self) {
        let is_due =
            (self.refuting_conflicts as f64) < self.refuting_share * self.engine.conflicts as f64;
        self.aim = if is_due { Aim::Refutation } else { Aim::Schedule };
        self.restarts += 1;
        self.next_restart = self.engine.conflicts + RESTART_UNIT * luby(self.restarts);
        self.engine.backtrack(self.assumption_level);
        if self.assumption_level == 0 {
            self.tidy_if_due();
        }
    }

    fn tidy_if_due(&mut self) {
        if self.engine.conflicts >= self.next_reduction {
            let keep = (FEWEST_KEPT + 20 * self.engine.conflicts.isqrt()).min(MOST_KEPT);
            // Long clauses are kept in smaller numbers, since they take more memory and do less.
            let keep = keep
                .min(
                    MOST_KEPT_LITERALS / (1 + self.learned_literals / self.engine.conflicts.max(1)),
                )
                .max(FEWEST_KEPT / 2);
            self.engine.tidy(keep as usize);
            self.next_reduction = self.engine.conflicts + keep * 2 / 3;
        }
    }
}

/// 1, 1, 2, 1, 1, 2, 4, … (Luby, Sinclair and Zuckerman, 1993), from `index` 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
