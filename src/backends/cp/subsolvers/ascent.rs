//! Search from below: refutes one value after another, each in a model built for it.
//!
//! A probe's cost grows exponentially with its value, so steps are sized for each to cost about
//! twice the one before, and all the earlier ones together cost no more than the last.

use super::Context;
use crate::backends::cp::model::NoOverlap;
use crate::backends::cp::solver::{LcgSolver, Verdict};
use crate::backends::shared::subsolver::Subsolver;
use crate::backends::tuning::{
    CREDIT_PER_OPERATION, GROWTH_BYTES_PER_OPTION, LINEAR_MODEL_BYTES, REFUTING_SHARE,
    WORK_PER_FIXED,
};
use crate::shop::Time;

const NAME: &str = "cp-ascent";

pub struct Ascent<'a> {
    context: Context<'a>,
    probe: Option<LcgSolver<'a>>,
    no_overlap: NoOverlap,
    /// The run's bound when a probe last outgrew its memory.
    given_up_at: Option<Time>,
    /// The microsteps for which it still counts as promising, and the most starts ever fixed.
    credit: u64,
    most_fixed: u64,
    step: Time,
    /// What the last refutation cost, and the cost at which the current probe aims lower.
    last_cost: u64,
    patience: u64,
}

impl<'a> Ascent<'a> {
    pub fn new(context: Context<'a>) -> Self {
        let step = (context.search.cutoff() - context.search.lower_bound()) / 8;
        Self {
            context,
            probe: None,
            no_overlap: NoOverlap::PairsAndRules,
            given_up_at: None,
            credit: full_credit(context),
            most_fixed: 0,
            step: step.max(1),
            last_cost: 0,
            patience: 0,
        }
    }

    /// Asks for the bound itself first, for when that is likely to be met.
    pub fn from_the_bound(context: Context<'a>) -> Self {
        Self { step: 1, ..Self::new(context) }
    }

    /// The same for a shop that has no room for all its pairs.
    pub fn on_demand(context: Context<'a>) -> Self {
        Self { no_overlap: NoOverlap::OnDemand, ..Self::from_the_bound(context) }
    }

    /// Whether the search with pairs on demand is new, or keeps fixing starts, as it does where the
    /// bound is tight.
    pub fn is_promising(&self) -> bool {
        self.credit > 0 && !self.has_given_up()
    }

    /// Each start that no probe had fixed before earns some work.
    fn settle_credit(&mut self, fixed: u64, spent: u64) {
        let earned = WORK_PER_FIXED * fixed.saturating_sub(self.most_fixed);
        self.most_fixed = self.most_fixed.max(fixed);
        self.credit = (self.credit + earned).saturating_sub(spent).min(full_credit(self.context));
    }

    /// Whether another probe would only repeat one that outgrew its memory.
    pub fn has_given_up(&self) -> bool {
        self.given_up_at == Some(self.context.search.lower_bound())
    }

    /// The bytes that a search with pairs on demand may add to its model.
    fn room(&self) -> u64 {
        let search = self.context.search;
        let linear = (1 << 20) + GROWTH_BYTES_PER_OPTION * search.instance().option_count() as u64;
        linear.min(LINEAR_MODEL_BYTES).min(search.settings().memory_limit / 4)
    }

    fn target(&self) -> Time {
        let search = self.context.search;
        search.lower_bound() + (self.step - 1).min((search.cutoff() - search.lower_bound()) / 2)
    }

    fn begin_probe(&mut self) {
        let Context { search, weightings, .. } = self.context;
        let target = self.target();
        match LcgSolver::with(self.no_overlap, search.instance(), search.limits(target), weightings)
        {
            Ok(mut probe) => {
                probe.follow(&self.context.guide());
                probe.expect_refutation(REFUTING_SHARE);
                self.last_cost = self.last_cost.max(2 * probe.microsteps());
                self.patience = 5 * self.last_cost;
                self.probe = Some(probe);
            }
            Err(_) => self.refuted(target, 0),
        }
    }

    fn refuted(&mut self, target: Time, cost: u64) {
        let search = self.context.search;
        search.prove(target + 1, NAME);
        if 2 * cost <= 3 * self.last_cost {
            let gap = (search.cutoff() - target).max(1);
            self.step = (self.step + self.step / 2 + 1).clamp(gap / 64, gap);
        } else if cost > 3 * self.last_cost {
            self.step -= self.step / 3;
        }
        self.last_cost = cost;
        self.probe = None;
    }
}

fn full_credit(context: Context) -> u64 {
    CREDIT_PER_OPERATION * context.search.instance().operation_count() as u64
}

impl Subsolver for Ascent<'_> {
    fn work(&mut self, budget: u64) -> u64 {
        let search = self.context.search;
        let Some(mut probe) =
            self.probe.take().filter(|probe| probe.model.limits.value >= search.lower_bound())
        else {
            self.begin_probe();
            return self
                .probe
                .as_ref()
                .map_or(10 + search.instance().option_count() as u64, LcgSolver::microsteps);
        };
        let before = probe.microsteps();
        let mut limit = probe.model.limits.value.min(search.cutoff());
        if before > self.patience {
            // What the probe has learned holds for any lower value too.
            self.patience = 2 * before;
            self.step = (self.step / 2).max(1);
            limit = limit.min(self.target());
        }
        let verdict = if self.context.tighten(&mut probe, limit).is_ok() {
            probe.search(before + budget)
        } else {
            Verdict::Refuted
        };
        let cost = probe.microsteps();
        let is_on_demand = self.no_overlap == NoOverlap::OnDemand;
        let is_overgrown = is_on_demand && !probe.engine.fits(self.room());
        if is_on_demand {
            self.settle_credit(probe.fixed_starts(), cost - before);
        }
        self.probe = Some(probe);
        match verdict {
            Verdict::Found(schedule) => _ = search.offer(schedule, NAME),
            Verdict::Refuted => self.refuted(limit, cost),
            Verdict::Paused if is_overgrown => {
                (self.probe, self.given_up_at) = (None, Some(search.lower_bound()))
            }
            Verdict::Exhausted | Verdict::Paused => {}
        }
        cost - before
    }
}
