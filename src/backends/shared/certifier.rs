//! What a paradigm needs in order to write a proof of a bound.

use std::io::{self, Write};

use crate::shop::{Schedule, Time};
use crate::solver::Search;

/// What came of one attempt to refute a horizon.
pub(crate) enum Attempt {
    /// What was written is the proof.
    Refuted,
    /// Another attempt may do better.
    Unfinished,
    /// No attempt will, for this cause.
    Hopeless(String),
    /// This schedule is within the horizon.
    Found(Schedule),
}

pub(crate) trait Certifier {
    /// The highest bound that it proves at once, without a search.
    fn plain_bound(&self) -> Time;

    /// Tries to write a proof that no schedule is within `horizon`, until `search` stops at the latest.
    fn attempt(
        &mut self,
        search: &Search,
        horizon: Time,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Attempt>;

    /// Writes the formula that a proof speaks of, if that is not the instance itself.
    fn write_formula(&self, _horizon: Time, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
