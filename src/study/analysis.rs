//! What a plan fixes about its tests, before any run.

use std::fmt;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

/// What a run is judged by. Less is better in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    Gap,
    /// The time to a proof.
    Time,
    /// The primal integral: the value's distance from the best known, averaged over the run.
    Primal,
    /// The dual integral: the same for the bound.
    Dual,
    /// The value's distance from the best known at the end.
    #[serde(rename = "makespan", alias = "value")]
    Value,
    Bound,
}

impl Measure {
    pub const ALL: [Self; 6] =
        [Self::Gap, Self::Time, Self::Primal, Self::Dual, Self::Value, Self::Bound];
}

impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A plan's `[analysis]` table.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Analysis {
    /// What decides an instance between two backends.
    pub winner_by: Measure,
    /// The chance of a false finding that each test allows.
    pub level: f64,
    /// The least difference in a gap or an integral that matters.
    pub margin: f64,
    /// The same for times, as a ratio.
    pub time_margin: f64,
}

impl Default for Analysis {
    fn default() -> Self {
        // The paper gives its gaps to 0.01.
        Self { winner_by: Measure::Gap, level: 0.05, margin: 0.01, time_margin: 1.25 }
    }
}

impl Analysis {
    pub(super) fn check(&self) -> Result<()> {
        let is_share = |value: f64| value > 0.0 && value < 1.0;
        ensure!(is_share(self.level), "`analysis.level` must be above 0 and below 1");
        ensure!(is_share(self.margin), "`analysis.margin` must be above 0 and below 1");
        ensure!(
            self.time_margin > 1.0 && self.time_margin.is_finite(),
            "`analysis.time_margin` is a ratio, and must be above 1"
        );
        Ok(())
    }
}
