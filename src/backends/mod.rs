//! The built-in solvers, chosen by name. `docs/bibliography.md` lists the sources cited here.

#[doc(hidden)]
pub mod benchmarks;
pub(crate) mod cp;
mod export;
mod heuristics;
#[cfg(feature = "mip")]
mod mip;
#[cfg(feature = "sat")]
mod sat;
pub(crate) mod shared;
#[cfg(test)]
mod tests;
mod tuning;

use std::fmt;
use std::str::FromStr;

pub use export::ModelOptions;
pub(crate) use export::ModelWriter;

use crate::shop::{Feature, Schedule};
use crate::solver::{Search, SolveError, Solver};
use heuristics::{anneal, greedy, tabu};
use shared::certifier::Certifier;
use shared::encoding::Formulation;

/// A built-in solver, parsed from `NAME[:VARIANT]` as on the command line.
///
/// A bare name chooses the variant that suits the instance, and the outcome says which.
#[derive(Clone, Copy)]
pub struct Backend {
    name: &'static str,
    variant: Option<&'static str>,
    solver: &'static dyn Solver,
    formulation: Option<&'static dyn Formulation>,
}

const fn backend(
    name: &'static str,
    variant: Option<&'static str>,
    solver: &'static dyn Solver,
) -> Backend {
    Backend { name, variant, solver, formulation: None }
}

/// A variant that builds one model of the whole instance, which `encode` and `explain` can show.
#[cfg(any(feature = "mip", feature = "sat"))]
const fn encoding(
    name: &'static str,
    variant: &'static str,
    model: &'static (impl Solver + Formulation),
) -> Backend {
    Backend { name, variant: Some(variant), solver: model, formulation: Some(model) }
}

/// One line for each spelling that is accepted.
const BACKENDS: &[Backend] = &[
    #[cfg(feature = "mip")]
    backend("mip", None, &mip::AUTOMATIC),
    #[cfg(feature = "mip")]
    encoding("mip", "disjunctive", &mip::Mip::whole(&mip::Disjunctive)),
    #[cfg(feature = "mip")]
    encoding("mip", "time-indexed", &mip::Mip::whole(&mip::TimeIndexed)),
    #[cfg(feature = "mip")]
    backend("mip", Some("lns"), &mip::LNS),
    #[cfg(feature = "sat")]
    backend("sat", None, &sat::AUTOMATIC),
    #[cfg(feature = "sat")]
    encoding("sat", "order", &sat::Sat::whole(&sat::Order)),
    #[cfg(feature = "sat")]
    encoding("sat", "direct", &sat::Sat::whole(&sat::Direct)),
    #[cfg(feature = "sat")]
    backend("sat", Some("lns"), &sat::LNS),
    backend("cp", None, &cp::Cp::Hybrid),
    backend("cp", Some("hybrid"), &cp::Cp::Hybrid),
    backend("cp", Some("pure"), &cp::Cp::Pure),
    backend("anneal", None, &anneal::Anneal),
    backend("tabu", None, &tabu::Tabu),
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

    pub(crate) fn formulation(&self) -> Option<&'static dyn Formulation> {
        self.formulation
    }

    /// What proves its bounds: its own paradigm for `sat`, and otherwise the CP engine.
    pub(crate) fn certifier<'a>(
        &self,
        search: &Search<'a>,
        guide: Option<Schedule>,
    ) -> Box<dyn Certifier + 'a> {
        match (self.name, self.variant) {
            #[cfg(feature = "sat")]
            ("sat", Some("direct")) => {
                Box::new(sat::DratCertifier::new(sat::Sat::whole(&sat::Direct), search))
            }
            #[cfg(feature = "sat")]
            ("sat", _) => Box::new(sat::DratCertifier::new(sat::Sat::whole(&sat::Order), search)),
            _ => Box::new(cp::CpCertifier::new(search, guide)),
        }
    }

    /// The name and version of the solver behind it, unless that is our own.
    pub(crate) fn library(&self) -> Option<(&'static str, String)> {
        match self.name {
            #[cfg(feature = "mip")]
            "mip" => Some(("highs", mip::version())),
            #[cfg(feature = "sat")]
            "sat" => Some(("cadical", sat::version())),
            _ => None,
        }
    }
}

impl Solver for Backend {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        if let Some(variant) = self.variant {
            search.report_variant(variant);
        }
        self.solver.search(search)
    }

    fn supports(&self, feature: Feature) -> bool {
        self.solver.supports(feature)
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
