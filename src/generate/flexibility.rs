//! From a job shop to a flexible one.

use std::fmt;

use rand::RngExt;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::copy::ShopCopy;
use super::{GenerateError, Stream, at_least_one, within};
use crate::shop::{Instance, MAX_OPTIONS, MachineId, Time};

/// How the sets of machines that can run an operation relate to one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FlexibilityType {
    /// The original machine and others drawn afresh for each operation.
    Random,
    /// The original machine and new copies of it.
    Parallel,
    /// The original machine's part of a partition. The last part may be smaller.
    Closed,
    /// The original machine and those that follow it, wrapping around.
    Linked,
}

impl FlexibilityType {
    pub(crate) const ALL: [Self; 4] = [Self::Random, Self::Linked, Self::Closed, Self::Parallel];
}

impl fmt::Display for FlexibilityType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Random => "random",
            Self::Parallel => "parallel",
            Self::Closed => "closed",
            Self::Linked => "linked",
        })
    }
}

/// One cell of the paper's design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flexibility {
    /// Which machines an operation gets.
    pub kind: FlexibilityType,
    /// Machines per operation.
    pub factor: usize,
    /// Makes times machine-dependent: every option's duration, the original machine's included,
    /// grows by a uniform 0 to this many percent.
    pub surcharge: Option<u16>,
}

impl Flexibility {
    pub(crate) const PAPERS_SURCHARGE: u16 = 100;

    /// With durations that do not depend on the machine.
    pub fn new(kind: FlexibilityType, factor: usize) -> Self {
        Self { kind, factor, surcharge: None }
    }

    /// What a variant's name ends in.
    pub(crate) fn suffix(self) -> String {
        match self.surcharge {
            None => String::new(),
            Some(Self::PAPERS_SURCHARGE) => "-md".to_owned(),
            Some(percent) => format!("-md{percent}"),
        }
    }

    /// The flexible variant of a job shop. At factor 1 every type gives the same instance, and a
    /// machine-dependent variant has the machine sets of its machine-independent twin.
    ///
    /// # Errors
    /// When the base is flexible already, or the factor is 0 or too large for it.
    pub fn apply(self, base: &Instance, seed: u64) -> Result<Instance, GenerateError> {
        self.check(base)?;
        let machine_copies = if self.kind == FlexibilityType::Parallel { self.factor } else { 1 };
        let copy = ShopCopy { machine_copies, ..ShopCopy::of(base) };
        let name = format!("{}-{}{}{}", base.name(), self.kind, self.factor, self.suffix());
        let mut machine_rng = Stream::Machines.seeded(seed);
        let mut offset_rng = Stream::Offsets.seeded(seed);
        let mut builder = copy.builder(name, |operation| {
            let original = base.options(operation)[0];
            let percent = Time::from(self.surcharge.unwrap_or(0));
            let longest_offset = (original.duration * percent + 50) / 100;
            let mut duration = || original.duration + offset_rng.random_range(0..=longest_offset);
            let set = self.machine_set(original.machine, base.machine_count(), &mut machine_rng);
            set.into_iter().map(|machine| (machine, duration())).collect()
        })?;
        builder.number_machines_from(1);
        copy.finish(builder)
    }

    fn check(self, base: &Instance) -> Result<(), GenerateError> {
        let (factor, machines) = (self.factor, base.machine_count());
        at_least_one("flexibility factor", factor >= 1)?;
        at_least_one("surcharge", self.surcharge != Some(0))?;
        if base.is_flexible() {
            return Err(GenerateError::FlexibleBase(base.name().to_owned()));
        }
        if self.kind != FlexibilityType::Parallel && factor > machines {
            return Err(GenerateError::TooFewMachines { factor, machines });
        }
        Ok(within("number of options", base.operation_count().saturating_mul(factor), MAX_OPTIONS)?)
    }

    fn machine_set(self, original: MachineId, machines: usize, rng: &mut ChaCha8Rng) -> Vec<usize> {
        let (original, factor) = (original.index(), self.factor);
        let following = |step: usize| (original + step) % machines;
        match self.kind {
            FlexibilityType::Random => {
                let others = index::sample(rng, machines - 1, factor - 1);
                others.iter().map(|other| following(other + 1)).chain([original]).collect()
            }
            FlexibilityType::Parallel => (original * factor..(original + 1) * factor).collect(),
            FlexibilityType::Closed => {
                let first = original - original % factor;
                (first..machines.min(first + factor)).collect()
            }
            FlexibilityType::Linked => (0..factor).map(following).collect(),
        }
    }
}
