//! What a run reports on the way, and how it ends.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::shop::{Feature, Instance, Schedule, Time};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The value equals the bound.
    Optimal,
    /// There is a schedule, and a gap.
    Feasible,
    /// No schedule is within the largest makespan accepted.
    Infeasible,
    /// There is neither a schedule nor a proof that none exists.
    Unknown,
    /// The model would not fit.
    TooLarge,
    /// The solver broke down, or claimed something false.
    Failed,
    /// The solver cannot handle a feature of the shop.
    Unsupported,
}

impl Status {
    /// The status of a run that ended without an error. No accepted schedule has a value above
    /// the ceiling.
    pub(crate) fn of(value: Option<Time>, lower_bound: Time, ceiling: Option<Time>) -> Self {
        match value {
            Some(value) if value == lower_bound => Self::Optimal,
            Some(_) => Self::Feasible,
            None if ceiling.is_some_and(|ceiling| lower_bound > ceiling) => Self::Infeasible,
            None => Self::Unknown,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
            Self::TooLarge => "too-large",
            Self::Failed => "failed",
            Self::Unsupported => "unsupported",
        })
    }
}

/// Why a solver gave up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The model would not fit. The text gives the estimate and what to try instead.
    #[error("{0}")]
    TooLarge(String),
    /// The method broke down.
    #[error("{0}")]
    Failed(String),
    /// The method cannot handle a feature of the shop. The text names it, and a backend that can.
    #[error("{0}")]
    Unsupported(String),
}

impl SolveError {
    /// Refuses a shop that has a feature which is not supported.
    pub(crate) fn unless_supported(
        instance: &Instance,
        supports: impl Fn(Feature) -> bool,
    ) -> Result<(), Self> {
        let missing = instance.features().filter(|&feature| !supports(feature));
        let names: Vec<_> = missing.map(|feature| feature.to_string()).collect();
        if names.is_empty() {
            return Ok(());
        }
        let names = match names.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} or {last}", others.join(", "))
            }
            _ => names.concat(),
        };
        Err(Self::Unsupported(format!("this backend does not handle {names}; `cp` does")))
    }
}

/// The size of the model that a solver built, or would have built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelSize {
    /// Columns, Booleans or CP variables.
    pub variables: u64,
    /// Rows, clauses or CP constraints.
    pub constraints: u64,
}

impl ModelSize {
    /// A size from its two counts.
    pub fn new(variables: u64, constraints: u64) -> Self {
        Self { variables, constraints }
    }
}

/// A step forward in a run. `by` names the method that made it: `"start"` for what the solver
/// was handed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The solver chose this variant.
    Variant(&'a str),
    /// The solver sized its model.
    Model(ModelSize),
    /// A checked schedule, better than any before.
    #[non_exhaustive]
    Schedule {
        /// The schedule.
        schedule: &'a Schedule,
        /// Its makespan.
        makespan: Time,
        /// Its value under the instance's objective.
        value: Time,
        /// The method that found it.
        by: &'a str,
    },
    /// A bound higher than any before.
    #[non_exhaustive]
    Bound {
        /// No schedule has a value below this.
        lower_bound: Time,
        /// The method that proved it.
        by: &'a str,
    },
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The best schedule, checked.
    pub schedule: Option<Schedule>,
    /// Its makespan.
    pub makespan: Option<Time>,
    /// Its value under the instance's objective.
    pub value: Option<Time>,
    /// No schedule has a value below this.
    pub lower_bound: Time,
    /// The variant that ran, where the solver has variants.
    pub variant: Option<String>,
    /// The model's size, where there is a model.
    pub model: Option<ModelSize>,
    /// The cause of [`Status::TooLarge`], [`Status::Unsupported`] or [`Status::Failed`].
    pub message: Option<String>,
    /// Wall clock.
    pub elapsed: Duration,
}

impl Outcome {
    /// `(value - lower_bound) / value`, and 0 when both are 0.
    pub fn gap(&self) -> Option<f64> {
        self.value.map(|value| gap(value, self.lower_bound))
    }
}

pub(crate) fn gap(value: Time, lower_bound: Time) -> f64 {
    if value == 0 { 0.0 } else { (value - lower_bound) as f64 / value as f64 }
}

/// A size for people, in the binary units that the memory limit uses.
pub(crate) fn format_bytes(bytes: u64) -> String {
    let mut size = bytes as f64;
    let mut unit = "B";
    for larger in ["KiB", "MiB", "GiB", "TiB", "PiB"] {
        if size < 1024.0 {
            break;
        }
        size /= 1024.0;
        unit = larger;
    }
    if size < 10.0 && unit != "B" {
        format!("{size:.1} {unit}")
    } else {
        format!("{size:.0} {unit}")
    }
}
