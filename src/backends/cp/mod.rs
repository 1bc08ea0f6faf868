//! The native constraint programming backend. `docs/cp-engine.md` gives its design on one page.

mod bounds;
mod certifier;
mod deductions;
mod engine;
mod model;
mod portfolio;
mod solver;
#[cfg(test)]
mod soundness;
mod subsolvers;

pub(super) use certifier::CpCertifier;
pub(crate) use deductions::root_deductions;

use super::heuristics::anneal::Teams;
use super::shared::lns::Inner;
use super::shared::subsolver::{on_each_thread, work_until_stopped};
use super::tuning::PART_BYTES;
use crate::shop::{Feature, Instance, Limits, Schedule};
use crate::solver::{ModelSize, Search, SolveError, Solver, format_bytes};
use bounds::LoadBounds;
use model::Estimate;
use subsolvers::{Context, Exchange};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cp {
    /// The engine, with local search among its subsolvers.
    Hybrid,
    /// The engine alone.
    Pure,
}

impl Solver for Cp {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        search.report_variant(if *self == Self::Hybrid { "hybrid" } else { "pure" });
        if search.should_stop() {
            return Ok(());
        }
        let loads = LoadBounds::of(search.instance(), search.lower_bound(), || {
            search.should_stop() || search.share_used() > 0.5
        });
        search.prove(loads.bound, "cp-load");
        let context = Context { search, weightings: &loads.weightings };
        let exchange = Exchange::new(search.settings().threads.max(1));
        let teams = Teams::new(search);
        if !search.should_stop() {
            on_each_thread(search, |thread, seed| {
                portfolio::run(*self, context, &exchange, &teams, thread, seed)
            });
        }
        Ok(())
    }

    fn supports(&self, _: Feature) -> bool {
        true
    }
}

/// The size and the bytes of a model of the whole instance, at most.
pub(crate) fn estimate(instance: &Instance) -> (ModelSize, u64) {
    let estimate = Estimate::of(instance);
    (ModelSize::new(estimate.variables, estimate.constraints), estimate.bytes)
}

/// For benchmarks: each call propagates the schedule's decisions about half of the operations.
pub(super) fn propagation_round<'a>(
    instance: &'a Instance,
    schedule: &Schedule,
) -> impl FnMut() + use<'a> {
    let mut solver =
        solver::LcgSolver::new(instance, Limits::makespan(schedule.makespan(instance)), &[])
            .expect("the schedule fits its own makespan");
    let kept = solver.model.kept_literals(schedule, |operation| operation.index() % 2 == 0);
    move || assert!(solver.assume(&kept).is_none(), "the schedule is a solution")
}

/// Search from below and nothing else: a relaxation's schedules are of no use.
struct AscentAlone;

impl Solver for AscentAlone {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        require_room(search)?;
        work_until_stopped(
            search,
            &mut subsolvers::Ascent::from_the_bound(Context { search, weightings: &[] }),
        );
        Ok(())
    }
}

fn require_room(search: &Search) -> Result<(), SolveError> {
    let estimate = Estimate::of(search.instance());
    if estimate.fits(search.settings().memory_limit) {
        return Ok(());
    }
    Err(SolveError::TooLarge(format!(
        "the CP model would take about {}",
        format_bytes(estimate.bytes)
    )))
}

const ON_RELAXATIONS: Inner = Inner { solver: &AscentAlone, memory_limit: PART_BYTES };
