//! One incremental CaDiCaL solver with a formula in it, which answers questions under assumptions
//! (Eén and Sörensson, 2003).

use anyhow::Result;
use rustsat::solvers::{
    ControlSignal, FreezeVar, GetInternalStats, PhaseLit, Solve, SolveIncremental, SolverResult,
    Terminate,
};
use rustsat::types::{Cl, Lit, TernaryVal};
use rustsat_cadical::{CaDiCaL, Limit, ProofFormat};

use super::formula::{FALSE, Formula, Legend, Literal, Span, TRUE};
use crate::backends::shared::encoding::{Frame, Purpose};
use crate::shop::Schedule;
use crate::solver::Search;

const MICROSTEPS_PER_CONFLICT: u64 = 100;

pub fn version() -> String {
    CaDiCaL::default().signature().trim_start_matches("cadical-").to_owned()
}

fn lit(literal: Literal) -> Lit {
    Lit::new(literal.0.unsigned_abs() as u32 - 1, literal.0 < 0)
}

pub struct Session<'a> {
    solver: CaDiCaL<'a, 'a>,
    search: &'a Search<'a>,
    pub frame: &'a Frame<'a>,
    pub legend: Legend,
    /// Each question counts for one more than it met.
    pub conflicts: u64,
}

impl<'a> Session<'a> {
    /// Loads what `state` states, and passes on what that returns. Gives nothing if the run stopped meanwhile.
    pub fn load<T>(
        search: &'a Search<'a>,
        frame: &'a Frame<'a>,
        seed: u64,
        state: impl FnOnce(&mut Formula) -> T,
    ) -> Result<Option<(Self, T)>> {
        Self::load_logging(search, frame, seed, None, state)
    }

    /// The same, with a DRAT proof going to a path. It is whole once the session is dropped.
    pub fn load_logging<T>(
        search: &'a Search<'a>,
        frame: &'a Frame<'a>,
        seed: u64,
        proof: Option<&str>,
        state: impl FnOnce(&mut Formula) -> T,
    ) -> Result<Option<(Self, T)>> {
        let mut solver = configured(frame, seed)?;
        if let Some(path) = proof {
            solver.trace_proof(path, ProofFormat::Drat { binary: false })?;
        }
        let (mut lits, mut result) = (Vec::new(), Ok(()));
        let mut sink = |clause: &[Literal], _: &str| {
            lits.clear();
            lits.extend(clause.iter().copied().map(lit));
            if result.is_ok() {
                result = solver.add_clause_ref(Cl::new(&lits));
            }
        };
        let stop = || search.should_stop();
        let mut formula = Formula::new(Purpose::Build, &mut sink, &stop);
        let stated = state(&mut formula);
        let (sizes, Some(legend)) = formula.finish() else { return Ok(None) };
        result?;
        search.report_model(sizes.model_size());
        search.charge(sizes.model_size().constraints / 4);
        if let Some((last, _)) = legend.variables().last() {
            solver.reserve(lit(last).var())?;
        }
        Ok(Some((Self { solver, search, frame, legend, conflicts: 0 }, stated)))
    }

    /// Keeps the variables that questions will be about from being simplified away.
    pub fn freeze(&mut self, spans: impl IntoIterator<Item = Span>) -> Result<()> {
        for variable in spans.into_iter().flat_map(Span::literals) {
            self.solver.freeze_var(lit(variable).var())?;
        }
        Ok(())
    }

    /// Breaks off a question when the run stops, or `is_moot` says so.
    pub fn stop_when(&mut self, is_moot: impl Fn() -> bool + 'a) {
        let search = self.search;
        self.solver.attach_terminator(move || match search.should_stop() || is_moot() {
            true => ControlSignal::Terminate,
            false => ControlSignal::Continue,
        });
    }

    pub fn add_clause(&mut self, literals: &[Literal]) -> Result<()> {
        let open: Vec<_> = literals.iter().copied().filter(|&literal| literal != FALSE).collect();
        if open.contains(&TRUE) {
            return Ok(());
        }
        self.solver.add_clause(open.into_iter().map(lit).collect())
    }

    /// Makes every decision take its value from this schedule, for good. Letting CaDiCaL's saved phases
    /// take over after the first descent proved no faster.
    pub fn follow(&mut self, schedule: &Schedule) -> Result<()> {
        let solution = self.frame.solution(schedule);
        for (variable, symbol) in self.legend.variables() {
            if let Some(value) = symbol.value(&solution) {
                self.solver.phase_lit(lit(if value == 1 { variable } else { !variable }))?;
            }
        }
        Ok(())
    }

    /// Whether the formula allows the assumptions, if that is found within `budget` conflicts.
    pub fn ask(&mut self, assumptions: &[Literal], budget: u64) -> Result<Option<bool>> {
        if assumptions.contains(&FALSE) {
            return Ok(Some(false));
        }
        let affordable =
            self.search.remaining_work().map_or(budget, |left| left / MICROSTEPS_PER_CONFLICT + 1);
        self.solver
            .set_limit(Limit::Conflicts(i32::try_from(budget.min(affordable)).unwrap_or(-1)))?;
        let open: Vec<_> =
            assumptions.iter().copied().filter(|&literal| literal != TRUE).map(lit).collect();
        let before = self.solver.conflicts();
        let result = self.solver.solve_assumps(&open)?;
        let conflicts = (1 + self.solver.conflicts() - before) as u64;
        self.conflicts += conflicts;
        self.search.charge(MICROSTEPS_PER_CONFLICT * conflicts);
        Ok((result != SolverResult::Interrupted).then_some(result == SolverResult::Sat))
    }

    /// After a "no": whether this assumption is among those that cannot hold together.
    pub fn core(&mut self) -> Result<impl Fn(Literal) -> bool + use<>> {
        let core = self.solver.core()?;
        Ok(move |assumption| assumption != TRUE && core.contains(&!lit(assumption)))
    }

    /// After a "yes": a literal's value.
    pub fn holds(&self, literal: Literal) -> bool {
        self.solver.lit_val(lit(literal)).is_ok_and(|value| value == TernaryVal::True)
    }

    /// After a "yes": the schedule.
    pub fn schedule(&self) -> Schedule {
        let telling = self
            .legend
            .variables()
            .filter(|(variable, symbol)| symbol.is_decoded() && self.holds(*variable));
        self.frame.decode(telling.map(|(_, symbol)| (symbol, 1.0)))
    }
}

fn configured<'a>(frame: &Frame, seed: u64) -> Result<CaDiCaL<'a, 'a>> {
    let mut solver = CaDiCaL::default();
    solver.set_option("seed", (seed % 1_000_000_007) as i32)?;
    // Each call would run these again over the whole formula.
    solver.set_option("preprocesslight", 0)?;
    solver.set_option("lucky", 0)?;
    // Its profile reads the clock at every phase of a call.
    solver.set_option("profile", 0)?;
    // CaDiCaL uses its seed only in techniques that a short run never reaches, and in these.
    solver.set_option("randec", 1)?;
    solver.set_option("randecstable", 1)?;
    solver.set_option("randecinit", 2)?;
    if !frame.textbook {
        // Rare restarts suit a search that follows a schedule, and simplifying the integers' chains
        // costs more than it saves.
        solver.set_option("stabilizeonly", 1)?;
        solver.set_option("inprocessing", 0)?;
        solver.set_option("walk", 0)?;
    }
    Ok(solver)
}
