//! Hands a program to HiGHS, and listens while it runs.
//!
//! The `highs` crate has no callbacks, so those go through the C interface.

use std::borrow::Borrow;
use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use highs::{
    HighsModelStatus, HighsOptionValue, HighsSolutionStatus, Model, RowProblem, Sense, SolvedModel,
};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::program::{Column, Program, Relation, Row};
use crate::solver::SolveError;

const IPM_INTERRUPT: c_int = 2;
const IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;
/// The rules of presolve for doubleton equations, probing and enumeration.
const UNTRUSTED_RULES: i32 = 1 << 9 | 1 << 15 | 1 << 16;

pub trait Listener {
    fn solution(&mut self, values: &[f64]);

    /// Told of the dual bound and of the iterations so far. Returns whether to stop.
    fn progress(&mut self, dual_bound: f64, iterations: u64) -> bool;
}

/// What a solve is for, which decides the techniques that HiGHS may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SolveMode {
    /// A textbook model, which gets HiGHS as it comes.
    Textbook,
    Whole,
    /// One of many small models, which do not repay the dearer techniques.
    Part,
    /// A small model whose bound is never reported.
    Heuristic,
}

pub struct Options {
    pub time_limit: Option<Duration>,
    pub threads: usize,
    pub seed: u64,
    pub mode: SolveMode,
    /// A value for every column.
    pub start: Option<Vec<f64>>,
}

pub fn version() -> String {
    // SAFETY: these take no arguments and return constants.
    let parts = unsafe {
        [
            highs_sys::Highs_versionMajor(),
            highs_sys::Highs_versionMinor(),
            highs_sys::Highs_versionPatch(),
        ]
    };
    parts.map(|part| part.to_string()).join(".")
}

/// Returns the last dual bound, which is infinite if there is no solution.
pub fn minimise(
    program: Program,
    options: Options,
    listener: &mut dyn Listener,
) -> Result<f64, SolveError> {
    let mut model = load(program.columns, program.rows, true, options.time_limit, options.threads)?;
    // The default relative gap of 1e-4 would stop short of a proof.
    set(&mut model, "mip_rel_gap", 0.0)?;
    set(&mut model, "random_seed", (options.seed % (1 << 31)) as i32)?;
    tune(&mut model, options.mode)?;
    if let Some(start) = &options.start {
        model
            .try_set_solution(Some(start), None, None, None)
            .map_err(|status| failure("take the start", status))?;
    }
    let solved = solve(model, &[IMPROVING_SOLUTION, MIP_INTERRUPT], listener)?;
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        listener.solution(solved.get_solution().columns());
    }
    match solved.status() {
        // Every column is bounded.
        HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => Ok(f64::INFINITY),
        HighsModelStatus::Optimal
        | HighsModelStatus::ReachedTimeLimit
        | HighsModelStatus::ReachedInterrupt => Ok(solved
            .double_info_value(c"mip_dual_bound")
            .ok()
            .filter(|bound| bound.is_finite())
            .unwrap_or(0.0)),
        status => Err(failure("solve the model", status)),
    }
}

fn solve(
    mut model: Model,
    callbacks: &[c_int],
    listener: &mut dyn Listener,
) -> Result<SolvedModel, SolveError> {
    let mut relay = Relay { listener, columns: model.num_cols(), panicked: false };
    // SAFETY: the model is live, and calls back only within `try_solve`, while `relay` is in scope
    // and otherwise untouched.
    unsafe {
        highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(relay_call), (&raw mut relay).cast());
        for &kind in callbacks {
            highs_sys::Highs_startCallback(model.as_mut_ptr(), kind);
        }
    }
    let solved = model.try_solve().map_err(|status| failure("solve the model", status))?;
    if relay.panicked {
        return Err(SolveError::Failed("a callback from HiGHS broke down".into()));
    }
    Ok(solved)
}

fn tune(model: &mut Model, mode: SolveMode) -> Result<(), SolveError> {
    // In HiGHS 1.16.0 these now and then make a false reduction (see `tests`), so no proof rests on them.
    if mode != SolveMode::Heuristic {
        set(model, "presolve_rule_off", UNTRUSTED_RULES)?;
    }
    // A big-M relaxation hardly moves, so strong branching and cuts gain little for their cost.
    if mode != SolveMode::Textbook {
        set(model, "mip_pscost_minreliable", 0)?;
        set(model, "mip_pool_soft_limit", 1)?;
        set(model, "mip_allow_cut_separation_at_nodes", false)?;
    }
    if matches!(mode, SolveMode::Part | SolveMode::Heuristic) {
        let dear = [
            "mip_allow_restart",
            "mip_detect_symmetry",
            "mip_heuristic_run_feasibility_jump",
            "mip_heuristic_run_root_reduced_cost",
        ];
        dear.into_iter().try_for_each(|technique| set(model, technique, false))?;
    }
    if mode == SolveMode::Heuristic {
        set(model, "mip_abs_gap", 0.3)?;

        set(model, "mip_heuristic_effort", 0.0)?;
        set(model, "mip_heuristic_run_rins", false)?;
        set(model, "mip_heuristic_run_rens", false)?;
    }
    Ok(())
}

/// The optimum without integrality, which is infinite if there is no solution, and the columns' values.
pub fn minimise_relaxation(
    program: Program,
    time_limit: Duration,
    most_iterations: u64,
) -> Option<(f64, Vec<f64>)> {
    let mut model = load(program.columns, program.rows, false, Some(time_limit), 1).ok()?;
    set(&mut model, "simplex_iteration_limit", i32::try_from(most_iterations).unwrap_or(i32::MAX))
        .ok()?;
    let solved = model.try_solve().ok()?;
    match solved.status() {
        HighsModelStatus::Optimal => {
            Some((solved.objective_value(), solved.get_solution().columns().to_vec()))
        }
        HighsModelStatus::Infeasible => Some((f64::INFINITY, Vec::new())),
        _ => None,
    }
}

/// The rows' dual values without integrality, by the interior point method. If it is stopped early,
/// they are those that it has reached.
pub fn row_prices(program: &Program, listener: &mut dyn Listener) -> Option<Vec<f64>> {
    let mut model = load(&program.columns, &program.rows, false, None, 1).ok()?;
    // Presolve would keep back the values of a solve that is stopped.
    for (option, value) in [("solver", "ipx"), ("run_crossover", "off"), ("presolve", "off")] {
        set(&mut model, option, value).ok()?;
    }
    let solved = solve(model, &[IPM_INTERRUPT], listener).ok()?;
    Some(solved.get_solution().dual_rows().to_vec())
}

/// What is given by value is freed before the solve, the rows one by one.
fn load(
    columns: impl AsRef<[Column]>,
    rows: impl IntoIterator<Item = impl Borrow<Row>>,
    with_integers: bool,
    time_limit: Option<Duration>,
    threads: usize,
) -> Result<Model, SolveError> {
    let began = std::time::Instant::now();
    let mut problem = RowProblem::new();
    let add = |column: &Column| {
        let range = column.lower as f64..=column.upper as f64;
        problem.add_column_with_integrality(column.cost, range, column.integer && with_integers)
    };
    let columns: Vec<_> = columns.as_ref().iter().map(add).collect();
    for row in rows {
        let row = row.borrow();
        let least =
            if row.relation == Relation::Equal { row.limit as f64 } else { f64::NEG_INFINITY };
        let entries = row.entries.iter().map(|&(column, factor)| (columns[column], factor as f64));
        problem.add_row(least..=row.limit as f64, entries);
    }
    let mut model =
        problem.try_optimise(Sense::Minimise).map_err(|cause| failure("load the model", cause))?;
    model.make_quiet();
    // SAFETY: each thread has its own scheduler, and no solve is running on this one. HiGHS would
    // otherwise keep the thread count of its first solve.
    unsafe { highs_sys::Highs_resetGlobalScheduler(1) };
    set(&mut model, "threads", threads.clamp(1, 1024) as i32)?;
    if let Some(limit) = time_limit {
        set(&mut model, "time_limit", limit.saturating_sub(began.elapsed()).as_secs_f64())?;
    }
    Ok(model)
}

fn set(model: &mut Model, option: &str, value: impl HighsOptionValue) -> Result<(), SolveError> {
    model.try_set_option(option, value).map_err(|cause| failure(&format!("set {option}"), cause))
}

fn failure(action: &str, cause: impl std::fmt::Debug) -> SolveError {
    SolveError::Failed(format!("HiGHS could not {action}: {cause:?}"))
}

struct Relay<'a> {
    listener: &'a mut dyn Listener,
    columns: usize,
    panicked: bool,
}

/// # Safety
/// `relay` must point to a [`Relay`] that nothing else uses meanwhile, and the rest be as HiGHS gives them.
unsafe extern "C" fn relay_call(
    kind: c_int,
    _: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    relay: *mut c_void,
) {
    // SAFETY: as this function requires. HiGHS calls back from one thread at a time.
    let (relay, output, input) = unsafe { (&mut *relay.cast::<Relay>(), &*output, input.as_mut()) };
    let stop = catch_unwind(AssertUnwindSafe(|| {
        if kind == IPM_INTERRUPT {
            let iterations = output.ipm_iteration_count.max(0) as u64;
            return relay.listener.progress(f64::NEG_INFINITY, iterations);
        } else if kind == MIP_INTERRUPT {
            return relay
                .listener
                .progress(output.mip_dual_bound, output.mip_total_lp_iterations.max(0) as u64);
        }
        if !output.mip_solution.is_null() && output.mip_solution_size as usize == relay.columns {
            // SAFETY: HiGHS gives this many values, which live until we return.
            relay.listener.solution(unsafe {
                std::slice::from_raw_parts(output.mip_solution, relay.columns)
            });
        }
        false
    }));
    relay.panicked |= stop.is_err();
    if let Some(input) = input.filter(|_| kind != IMPROVING_SOLUTION) {
        input.user_interrupt = c_int::from(relay.panicked || stop.unwrap_or(true));
    }
}
