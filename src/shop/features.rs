//! What a shop may have beyond chains of operations and the makespan.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Instance, Objective};

/// Something that a solver must know of to solve a shop that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Feature {
    /// A gap between an operation and the very next on its machine.
    Setups,
    /// Times at which a machine cannot work.
    Downtime,
    /// Precedences other than each job's chain, as in assembly.
    Precedences,
    /// A least wait between an operation and those that come after it.
    Waits,
    /// Weighted tardiness as the objective.
    Tardiness,
}

impl Feature {
    pub(crate) const ALL: [Self; 5] =
        [Self::Setups, Self::Downtime, Self::Precedences, Self::Waits, Self::Tardiness];
}

impl fmt::Display for Feature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Setups => "setups",
            Self::Downtime => "downtime",
            Self::Precedences => "precedences",
            Self::Waits => "waits",
            Self::Tardiness => "tardiness",
        })
    }
}

impl Instance {
    /// Whether the shop has this feature. Setups or waits that are all 0 do not count, nor do due
    /// dates unless tardiness is the objective.
    pub fn has(&self, feature: Feature) -> bool {
        match feature {
            Feature::Setups => self.setups.is_some(),
            Feature::Downtime => !self.downtime.is_empty(),
            Feature::Precedences => self.precedences.is_some(),
            Feature::Waits => !self.delays.is_empty(),
            Feature::Tardiness => self.objective == Objective::Tardiness,
        }
    }

    /// The features that the shop has.
    pub fn features(&self) -> impl Iterator<Item = Feature> + Clone {
        Feature::ALL.into_iter().filter(|&feature| self.has(feature))
    }

    /// Whether this is the classic problem: chains of operations, and the makespan.
    pub(crate) fn is_plain(&self) -> bool {
        self.features().next().is_none()
    }
}
