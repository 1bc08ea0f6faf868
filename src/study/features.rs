//! Features as a factor: which ones a shop has, and a plan's `[features]` table.

use std::fmt;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::generate::Addition;
use crate::shop::{Feature, Instance, Objective};

/// Says which problem a shop poses, its objective included. Results are never pooled across sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "Vec<Feature>", into = "Vec<Feature>")]
pub(crate) struct FeatureSet(u8);

impl FeatureSet {
    pub fn of(features: impl IntoIterator<Item = Feature>) -> Self {
        Self(features.into_iter().fold(0, |bits, feature| bits | 1 << feature as u8))
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.into_iter().filter(move |&feature| self.has(feature))
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u8 != 0
    }

    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }

    /// Whether this has all that `other` has, and more.
    pub fn extends(self, other: Self) -> bool {
        self != other && self.0 & other.0 == other.0
    }

    pub fn objective(self) -> Objective {
        if self.has(Feature::Tardiness) { Objective::Tardiness } else { Objective::Makespan }
    }

    /// What follows the name of a group of such shops.
    pub fn suffix(self) -> String {
        if self.is_empty() { String::new() } else { format!(" with {self}") }
    }
}

impl From<Vec<Feature>> for FeatureSet {
    fn from(features: Vec<Feature>) -> Self {
        Self::of(features)
    }
}

impl From<FeatureSet> for Vec<Feature> {
    fn from(set: FeatureSet) -> Self {
        set.iter().collect()
    }
}

impl fmt::Display for FeatureSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.iter().map(|feature| feature.to_string()).collect();
        formatter.pad(&match names.len() {
            0 => "no features".to_owned(),
            count if count == Feature::ALL.len() => "all features".to_owned(),
            _ => names.join(" and "),
        })
    }
}

/// A plan's `[features]` table. The sizes are those of `generate`'s flags.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct FeatureFactor {
    /// Each instance is run once with each of these added.
    pub sets: Vec<FeatureSet>,
    assembly: u16,
    waits: u16,
    setups: u16,
    families: u16,
    downtime: u16,
    tightness: u16,
    max_weight: u16,
}

impl Default for FeatureFactor {
    /// None, each alone, and all.
    fn default() -> Self {
        let alone = Feature::ALL.map(|feature| FeatureSet::of([feature]));
        Self {
            sets: [&[FeatureSet::default()][..], &alone, &[FeatureSet::of(Feature::ALL)]].concat(),
            assembly: Addition::DEFAULT_ASSEMBLY,
            waits: Addition::DEFAULT_WAITS,
            setups: Addition::DEFAULT_SETUPS,
            families: Addition::DEFAULT_FAMILIES,
            downtime: Addition::DEFAULT_DOWNTIME,
            tightness: Addition::DEFAULT_TIGHTNESS,
            max_weight: Addition::DEFAULT_MAX_WEIGHT,
        }
    }
}

impl FeatureFactor {
    /// For tardiness, a shop that has due dates keeps them.
    pub fn apply(&self, set: FeatureSet, mut shop: Instance, seed: u64) -> Result<Instance> {
        let keeps_due_dates = set.has(Feature::Tardiness) && shop.due_jobs().next().is_some();
        let drawn = set.iter().filter(|&feature| !keeps_due_dates || feature != Feature::Tardiness);
        let mut additions: Vec<_> = drawn.map(|feature| self.addition(feature)).collect();
        additions.sort_unstable();
        for addition in additions {
            shop = addition.apply(&shop, seed)?;
        }
        if keeps_due_dates && !shop.has(Feature::Tardiness) {
            let name = format!("{}-tardiness", shop.name());
            shop = shop.renamed(name);
        }
        if set.has(Feature::Tardiness) {
            shop = shop.with_objective(Objective::Tardiness)?;
        }
        Ok(shop)
    }

    fn addition(&self, feature: Feature) -> Addition {
        let Self { families, tightness, max_weight, .. } = *self;
        match feature {
            Feature::Precedences => Addition::Assembly { jobs: self.assembly },
            Feature::Waits => Addition::Waits { percent: self.waits },
            Feature::Setups => Addition::Setups { percent: self.setups, families },
            Feature::Downtime => Addition::Downtime { percent: self.downtime },
            Feature::Tardiness => Addition::DueDates { tightness, max_weight },
        }
    }
}

/// Without a job that can be late, every run would tie at 0.
pub(super) fn require_a_due_date(shop: &Instance) -> Result<()> {
    ensure!(
        !shop.has(Feature::Tardiness) || shop.due_jobs().next().is_some(),
        "the objective is tardiness, but no job of {} has a due date and a weight above 0; \
         \"tardiness\" in each of `[features] sets` draws them",
        shop.name()
    );
    Ok(())
}
