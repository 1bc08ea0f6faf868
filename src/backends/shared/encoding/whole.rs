//! What comes before a model of the whole instance is built.

use super::{FamilySizes, Formulation, Frame, Purpose};
use crate::backends::tuning::MOST_ESTIMATED_OPTIONS;
use crate::shop::Feature;
use crate::solver::{Search, SolveError, Solver, format_bytes};

/// Solvers number variables and non-zeros in 32 bits.
const MOST_ENTRIES: f64 = 2e9;

/// An encoding with its solver.
pub trait WholeModel: Solver + Formulation {
    /// The frame that it would build its first model from.
    fn first_frame<'a>(&self, search: &Search<'a>) -> Frame<'a> {
        Frame::of(search)
    }
}

/// A bare name, which chooses its variant from the encodings' estimated sizes.
pub struct Automatic {
    /// By name. Textbook runs get the first wherever it fits.
    pub encodings: [(&'static str, &'static dyn WholeModel); 2],
    /// Which to take, if any, from their numbers of constraints. One that does not fit, or
    /// lacks a feature of the shop, has infinitely many.
    pub choose: fn([f64; 2]) -> Option<usize>,
    pub decomposition: &'static dyn Solver,
}

impl Solver for Automatic {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        let is_hopeless = search.instance().option_count() > MOST_ESTIMATED_OPTIONS;
        let constraints = [0, 1].map(|index| {
            let model = self.encodings[index].1;
            if is_hopeless && !(index == 0 && search.settings().textbook)
                || !search.instance().features().all(|feature| model.supports(feature))
            {
                return f64::INFINITY;
            }
            let sizes = model.sizes(&model.first_frame(search), Purpose::Estimate);
            let fits = room_for(model, &sizes, search.settings().memory_limit, "").is_ok();
            if fits { sizes.total().constraints } else { f64::INFINITY }
        });
        let is_textbook = search.settings().textbook && constraints[0].is_finite();
        let chosen = if is_textbook { Some(0) } else { (self.choose)(constraints) };
        let (variant, solver): (_, &dyn Solver) = match chosen.map(|index| self.encodings[index]) {
            Some((name, model)) => (name, model),
            None => ("lns", self.decomposition),
        };
        search.report_variant(variant);
        solver.search(search)
    }

    fn supports(&self, feature: Feature) -> bool {
        self.decomposition.supports(feature)
    }
}

/// Reports the model's estimated size, and returns how many copies of it fit the run's memory.
pub fn admit(
    search: &Search,
    formulation: &dyn Formulation,
    frame: &Frame,
    instead: &str,
) -> Result<u64, SolveError> {
    let sizes = formulation.sizes(frame, Purpose::Estimate);
    search.report_model(sizes.model_size());
    room_for(formulation, &sizes, search.settings().memory_limit, instead)
}

/// How many copies of a model fit `limit`. If none does, the error names the backend `instead`.
pub fn room_for(
    formulation: &dyn Formulation,
    sizes: &FamilySizes,
    limit: u64,
    instead: &str,
) -> Result<u64, SolveError> {
    let (size, bytes) = (sizes.model_size(), formulation.bytes(sizes));
    let obstacle = if bytes > limit {
        format!(
            "past the memory limit of {}; try {instead} or cp, or raise the limit",
            format_bytes(limit)
        )
    } else if sizes.total().entries >= MOST_ENTRIES {
        format!("more than the solver can number; try {instead} or cp")
    } else {
        return Ok(limit / bytes.max(1));
    };
    Err(SolveError::TooLarge(format!(
        "the model would have about {} variables and {} constraints and take about {}, {obstacle}",
        size.variables,
        size.constraints,
        format_bytes(bytes)
    )))
}
