//! Search from above: always asks for a schedule better than the best, until there is none.

use super::{Context, Exchange};
use crate::backends::cp::solver::{LcgSolver, LearnedClause, Verdict};
use crate::backends::shared::subsolver::Subsolver;
use crate::backends::tuning::{HOPELESS_LBD, NEAR_LBD, REFUTING_SHARE, SUM_LBD_FACTOR};
use crate::shop::{Feature, Time};

const NAME: &str = "cp";

pub struct Descent<'a> {
    context: Context<'a>,
    exchange: &'a Exchange,
    thread: usize,
    seed: u64,
    solver: Option<LcgSolver<'a>>,
    /// The limit at which the best schedule was last taken as the guide.
    followed: Time,
}

impl<'a> Descent<'a> {
    pub fn new(context: Context<'a>, exchange: &'a Exchange, thread: usize, seed: u64) -> Self {
        Self { context, exchange, thread, seed, solver: None, followed: Time::MAX }
    }

    /// From 1 where a proof looks near to 0 where it looks hopeless. Clauses that span few decision
    /// levels are the sign: proofs that end within seconds learn them from the start (our own rule).
    pub fn promise(&self) -> f64 {
        let lbd = self.solver.as_ref().map_or(0.0, |solver| solver.recent_lbd);
        let is_sum = self.context.search.instance().has(Feature::Tardiness);
        let lbd = if is_sum { lbd * SUM_LBD_FACTOR } else { lbd };
        ((HOPELESS_LBD - lbd) / (HOPELESS_LBD - NEAR_LBD)).clamp(0.0, 1.0)
    }

    fn search(&mut self, limit: Time, learned_clauses: &[LearnedClause], budget: u64) -> Verdict {
        let Context { search, weightings } = self.context;
        let solver = match &mut self.solver {
            Some(solver) => solver,
            empty => {
                // Another thread may have proposed a lower limit, which is then a true cutoff too.
                let Ok(mut solver) = LcgSolver::new(
                    search.instance(),
                    search.limits(self.exchange.common_limit(limit)),
                    weightings,
                ) else {
                    return Verdict::Refuted;
                };
                search.report_model(solver.model.size(&solver.engine));
                solver.shuffle(self.seed);
                solver.expect_refutation(REFUTING_SHARE);
                solver.exports = self.exchange.has_partners().then(Vec::new);
                empty.insert(solver)
            }
        };
        if self
            .context
            .tighten(solver, limit)
            .and_then(|()| solver.import(learned_clauses))
            .is_err()
        {
            return Verdict::Refuted;
        }
        if limit < self.followed {
            self.followed = limit;
            solver.follow(&self.context.guide());
        }
        let verdict = solver.search(solver.microsteps() + budget);
        if let Some(exports) = &mut solver.exports {
            self.exchange.send(self.thread, exports);
            exports.clear();
        }
        verdict
    }

    fn microsteps(&self) -> u64 {
        self.solver.as_ref().map_or(0, LcgSolver::microsteps)
    }
}

impl Subsolver for Descent<'_> {
    fn work(&mut self, budget: u64) -> u64 {
        let (search, before) = (self.context.search, self.microsteps());
        let learned_clauses = self.exchange.receive(self.thread);
        let limit = search.cutoff().min(self.exchange.common_limit(search.cutoff()));
        let verdict = self.search(limit, &learned_clauses, budget);
        self.context.report(verdict, limit, NAME);
        self.microsteps() - before
    }
}
