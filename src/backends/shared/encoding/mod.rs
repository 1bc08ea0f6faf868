//! What the MIP and SAT models share: a horizon, named variables, and a count of their size.

mod ancestry;
mod decoder;
mod downtime;
mod frame;
mod pairs;
mod setups;
mod sizes;
mod stop;
mod symbol;
mod tardiness;
#[cfg(test)]
mod tests;
mod whole;

use std::io::{self, Write};
use std::time::Duration;

pub(crate) use frame::Frame;
pub(crate) use frame::TimedOption;
pub(crate) use sizes::{Counted, Purpose};
pub(crate) use sizes::{Family, FamilySizes};
pub(crate) use stop::StopCheck;
pub(crate) use symbol::Symbol;
pub(crate) use tardiness::LateJob;
pub(crate) use whole::{Automatic, WholeModel, admit, room_for};

/// The ways to write a model down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Lp,
    Mps,
    Dimacs,
    /// For people, with the constraints under their families' names.
    Readable,
}

/// A model of the whole instance, as `encode` and `explain` see it.
pub(crate) trait Formulation: Sync {
    /// Counts the model without building it. For an estimate, long loops are sampled, and the
    /// time taken hardly depends on the model's size.
    fn sizes(&self, frame: &Frame, purpose: Purpose) -> FamilySizes;

    /// The memory that solving a model of this size takes.
    fn bytes(&self, sizes: &FamilySizes) -> u64;

    /// The optimum of the LP relaxation, if there is one and it is found in time.
    fn relaxation_bound(&self, frame: &Frame, time_limit: Duration) -> Option<f64>;

    fn notations(&self) -> &'static [Notation];

    /// `notation` must be one of [`notations`](Self::notations). Returns what each variable means.
    fn write(
        &self,
        frame: &Frame,
        notation: Notation,
        out: &mut dyn Write,
    ) -> io::Result<Vec<Symbol>>;
}
