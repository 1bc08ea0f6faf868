//! Neighbourhoods inside the engine: what is kept of the schedule is assumed, and the rest searched
//! for a few conflicts. Clauses learned in one neighbourhood serve in all.

use super::Context;
use crate::backends::cp::solver::{LcgSolver, Verdict};
use crate::backends::shared::lns::{Lns, Neighbourhood, Repair, Repaired};
use crate::backends::shared::subsolver::Subsolver;
use crate::backends::tuning::CP_NEIGHBOURHOODS;
use crate::solver::Search;

const NAME: &str = "cp-lns";

pub fn neighbourhoods<'a>(context: Context<'a>, seed: u64) -> impl Subsolver + 'a {
    Lns::new(
        context.search,
        NAME,
        CP_NEIGHBOURHOODS,
        UnderAssumptions { context, solver: None },
        seed,
    )
}

/// Its neighbourhoods span the whole shop, so that one model serves for all.
struct UnderAssumptions<'a> {
    context: Context<'a>,
    solver: Option<LcgSolver<'a>>,
}

impl Repair for UnderAssumptions<'_> {
    fn repair(&mut self, _: &Search, part: &Neighbourhood, effort: u64, _: u64) -> Repaired {
        let Context { search, weightings } = self.context;
        let limit = search.cutoff();
        let before = self.solver.as_ref().map_or(0, LcgSolver::microsteps);
        let solver = self.solver.take().map_or_else(
            || LcgSolver::new(search.instance(), search.limits(limit), weightings),
            Ok,
        );
        let Ok(mut solver) =
            solver.and_then(|mut solver| self.context.tighten(&mut solver, limit).map(|()| solver))
        else {
            search.prove(limit + 1, NAME);
            return Repaired { schedule: None, spent: 0, is_solved: true };
        };
        let kept = solver.model.kept_literals(part.schedule, |operation| part.is_kept(operation));
        solver.follow(part.schedule);
        let verdict =
            solver.assume(&kept).unwrap_or_else(|| solver.search(solver.microsteps() + effort));
        let spent = solver.microsteps() - before + solver.model.meanings.len() as u64 / 20;
        self.solver = Some(solver);
        let is_solved = !matches!(verdict, Verdict::Paused);
        let Verdict::Found(schedule) = verdict else {
            self.context.report(verdict, limit, NAME);
            return Repaired { schedule: None, spent, is_solved };
        };
        Repaired { schedule: Some(schedule), spent, is_solved }
    }
}
