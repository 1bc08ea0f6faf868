//! Random job shops, the four ways of making one flexible, and features to add to it.
//!
//! Flexibility follows the recipes of E. C. Teppan, "Types of Flexible Job Shop Scheduling: A
//! Constraint Programming Experiment", ICAART 2022, section 4. A seed gives the same instance on
//! every platform and in every release, since stored runs are matched to instances by their hash.
//!
//! ```
//! use fjssp_compare::generate::{Addition, Flexibility, FlexibilityType, JobShop};
//! use fjssp_compare::shop::Feature;
//!
//! let seed = 7;
//! let base = JobShop::new(10, 5).generate(seed)?;
//! let mut flexibility = Flexibility::new(FlexibilityType::Linked, 2);
//! flexibility.surcharge = Some(100);
//! let flexible = flexibility.apply(&base, seed)?;
//! assert_eq!((flexible.operation_count(), flexible.option_count()), (50, 100));
//!
//! let shop = Addition::Setups { percent: 50, families: 3 }.apply(&flexible, seed)?;
//! assert!(shop.has(Feature::Setups));
//! # Ok::<(), fjssp_compare::generate::GenerateError>(())
//! ```

mod additions;
mod classify;
mod copy;
mod flexibility;
mod scaled;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub use additions::Addition;
pub(crate) use classify::{flexibility_type, is_machine_dependent};
pub use flexibility::{Flexibility, FlexibilityType};
pub(crate) use scaled::{with_longer_times, with_twice_the_options};

use crate::shop::{Instance, InstanceBuilder, InstanceError, MAX_OPERATIONS, Time};

/// Why a recipe gives no instance.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant has its message")]
pub enum GenerateError {
    #[error("the {0} must be at least 1")]
    Zero(&'static str),
    #[error("the base must be a job shop, but `{0}` has operations with several machines")]
    FlexibleBase(String),
    #[error("a flexibility factor of {factor} needs as many machines, and there are {machines}")]
    TooFewMachines { factor: usize, machines: usize },
    #[error("the {what} must be from {least} to {most}")]
    OutOfRange { what: &'static str, least: u16, most: u16 },
    #[error("`{0}` already has {1}")]
    AlreadyThere(String, &'static str),
    #[error("`{0}` is too small to have {1}")]
    TooSmall(String, &'static str),
    #[error(transparent)]
    Instance(#[from] InstanceError),
}

/// Each kind of choice has its own random stream, so that changing one part of a recipe leaves
/// the others as they were.
#[derive(Clone, Copy)]
enum Stream {
    JobShop,
    Machines,
    Offsets,
    Assembly,
    Waits,
    Setups,
    Downtime,
    DueDates,
    Weights,
}

impl Stream {
    fn seeded(self, seed: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(self as u64);
        rng
    }
}

/// A job shop in Taillard's manner: each job visits every machine once, in a random order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobShop {
    /// The number of jobs.
    pub jobs: usize,
    /// The number of machines.
    pub machines: usize,
    /// Durations are uniform from 1 to this.
    pub max_duration: Time,
}

impl JobShop {
    pub(crate) const DEFAULT_MAX_DURATION: Time = 99;

    /// With durations up to 99.
    pub fn new(jobs: usize, machines: usize) -> Self {
        Self { jobs, machines, max_duration: Self::DEFAULT_MAX_DURATION }
    }

    /// The instance of this seed.
    ///
    /// # Errors
    /// When a number is below 1, or the instance would be past a limit.
    pub fn generate(self, seed: u64) -> Result<Instance, GenerateError> {
        let Self { jobs, machines, max_duration } = self;
        at_least_one("number of jobs", jobs >= 1)?;
        at_least_one("number of machines", machines >= 1)?;
        at_least_one("longest duration", max_duration >= 1)?;
        within("number of operations", jobs.saturating_mul(machines), MAX_OPERATIONS)?;
        let mut builder = InstanceBuilder::new(format!("{jobs}x{machines}-seed{seed}"), machines)?;
        let mut rng = Stream::JobShop.seeded(seed);
        let mut route: Vec<_> = (0..machines).collect();
        for _ in 0..jobs {
            builder.add_job();
            route.shuffle(&mut rng);
            for &machine in &route {
                builder.add_operation([(machine, rng.random_range(1..=max_duration))])?;
            }
        }
        Ok(builder.build()?)
    }
}

fn at_least_one(what: &'static str, holds: bool) -> Result<(), GenerateError> {
    if holds { Ok(()) } else { Err(GenerateError::Zero(what)) }
}

/// The builder would refuse too, but only after filling memory up to the limit.
fn within(what: &'static str, count: usize, limit: usize) -> Result<(), InstanceError> {
    if count <= limit { Ok(()) } else { Err(InstanceError::PastLimit(what, limit as u64)) }
}

#[cfg(test)]
mod tests;
