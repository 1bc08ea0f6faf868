//! A search over dispatching rules, for shops with features. Where queues are long, one better
//! weight in the rule gains more than thousands of moves.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::backends::shared::subsolver::Subsolver;
use crate::shop::{Objective, Schedule, Time};
use crate::solver::{ROUTINGS, Rule, Search, Urgency};

const NAME: &str = "rules";

/// How many waiting operations a machine may look at.
const LOOKAHEAD: usize = 200;

#[derive(Clone)]
struct Candidate {
    rule: Rule,
    urgency: Urgency,
}

/// Changes a few of the rule's weights at a time, and keeps what is no worse.
pub(crate) struct RuleSearch<'a> {
    search: &'a Search<'a>,
    rng: Xoshiro256PlusPlus,
    kept: Candidate,
    /// What the kept rule gives.
    result: Option<(Schedule, Time)>,
}

impl<'a> RuleSearch<'a> {
    pub fn new(search: &'a Search<'a>, seed: u64) -> Self {
        let rule = Rule {
            routing: ROUTINGS[0],
            own_duration_weight: 0,
            idle_weight: 64,
            lookahead: LOOKAHEAD,
        };
        let kept = Candidate { rule, urgency: Urgency { stretch: 8.0, ..Urgency::default() } };
        Self { search, rng: Xoshiro256PlusPlus::seed_from_u64(seed), kept, result: None }
    }

    fn change(&mut self, candidate: &mut Candidate) {
        let (shop, rng) = (self.search.instance(), &mut self.rng);
        let Candidate { rule, urgency } = candidate;
        let factor = 2_f64.powf(rng.random_range(-2.0..2.0));
        let scaled = |weight: f64, least: f64| ((weight + least) * factor - least).clamp(0.0, 1e4);
        let is_late = shop.objective() == Objective::Tardiness;
        match rng.random_range(0..if is_late { 7 } else { 5 }) {
            0 => rule.idle_weight = scaled(rule.idle_weight as f64, 1.0).round() as Time,
            1 => {
                let step = (rule.idle_weight / 3).max(2);
                rule.own_duration_weight = (rule.own_duration_weight
                    + rng.random_range(-step..=step))
                .clamp(-10_000, 10_000);
            }
            2 if shop.is_flexible() => rule.routing = ROUTINGS[rng.random_range(0..ROUTINGS.len())],
            2..=4 => {
                // Jobs that ended last become more urgent, or those that ended early less so.
                let Some((schedule, _)) = &self.result else { return };
                let (rate, makespan) = (0.15 * factor, schedule.makespan(shop));
                urgency.shifts.resize(shop.job_count(), 0);
                for (job, shift) in shop.jobs().zip(&mut urgency.shifts) {
                    let aim = if is_late { shop.due(job).unwrap_or(0) } else { makespan };
                    let spare = (aim - schedule.job_end(shop, job)).max(0);
                    *shift += (rate * rng.random_range(0.5..1.5) * spare as f64) as Time;
                }
            }
            5 => urgency.stretch = scaled(urgency.stretch, 0.5),
            _ => urgency.haste = scaled(urgency.haste, 1.0),
        }
    }
}

impl Subsolver for RuleSearch<'_> {
    fn work(&mut self, _budget: u64) -> u64 {
        let (shop, mut candidate) = (self.search.instance(), self.kept.clone());
        for _ in 0..self.rng.random_range(1..=2) {
            self.change(&mut candidate);
        }
        let (schedule, looks) = candidate.rule.dispatch(shop, &candidate.urgency.priorities(shop));
        let value = schedule.value(shop);
        if value <= self.search.cutoff() {
            self.search.offer(schedule.clone(), NAME);
        }
        if self.result.as_ref().is_none_or(|kept| value <= kept.1) {
            (self.kept, self.result) = (candidate, Some((schedule, value)));
        }
        5 + (10 * shop.operation_count() as u64 + 2 * shop.option_count() as u64 + 2 * looks) / 20
    }
}
