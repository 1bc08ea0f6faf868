//! What is minimised, and how late a schedule of a given value can run.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a solver minimises. Its result for a schedule is the schedule's value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The time at which all work is done.
    #[default]
    Makespan,
    /// The sum, over the jobs with a due date, of weight × max(0, end − due).
    Tardiness,
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Makespan => "makespan",
            Self::Tardiness => "tardiness",
        })
    }
}
