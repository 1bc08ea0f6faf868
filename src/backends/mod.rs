//! The built-in solvers, chosen by name.

mod greedy;

#[cfg(test)]
mod conformance;

use std::fmt;
use std::str::FromStr;

use crate::solver::{Search, SolveError, Solver};

/// A built-in solver, parsed from `NAME[:VARIANT]` as on the command line.
///
/// A bare name chooses the variant that suits the instance, and the outcome says which.
#[derive(Clone, Copy)]
pub struct Backend {
    name: &'static str,
    variant: Option<&'static str>,
    solver: &'static dyn Solver,
}

const fn backend(
    name: &'static str,
    variant: Option<&'static str>,
    solver: &'static dyn Solver,
) -> Backend {
    Backend { name, variant, solver }
}

/// One line for each spelling that is accepted.
const BACKENDS: &[Backend] = &[
    // mip

    // sat

    // cp
    backend("greedy", None, &greedy::Greedy),
];

impl Backend {
    /// Every backend and variant in this build, bare names included.
    pub fn all() -> impl Iterator<Item = Self> {
        BACKENDS.iter().copied()
    }

    /// The part before the colon.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The variant, if one was named.
    pub fn variant(&self) -> Option<&'static str> {
        self.variant
    }
}

impl Solver for Backend {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        if let Some(variant) = self.variant {
            search.report_variant(variant);
        }
        self.solver.search(search)
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.variant {
            Some(variant) => write!(formatter, "{}:{variant}", self.name),
            None => formatter.write_str(self.name),
        }
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// A name that is not a backend of this build.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownBackend(String);

impl FromStr for Backend {
    type Err = UnknownBackend;

    fn from_str(text: &str) -> Result<Self, UnknownBackend> {
        Self::all().find(|backend| backend.to_string() == text).ok_or_else(|| {
            let name = text.split(':').next().unwrap_or(text);
            if ["mip", "sat"].contains(&name) && Self::all().all(|backend| backend.name != name) {
                return UnknownBackend(format!(
                    "this build was made without the Cargo feature `{name}`"
                ));
            }
            let known: Vec<_> = Self::all().map(|backend| backend.to_string()).collect();
            UnknownBackend(format!(
                "unknown backend `{text}`; the backends are {}",
                known.join(", ")
            ))
        })
    }
}
