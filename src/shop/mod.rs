//! The problem itself: instances, schedules, the checker and the simple bounds. No I/O, no solver.

mod bounds;
mod builder;
mod check;
mod derived;
mod downtime;
mod features;
mod hash;
mod heads_and_tails;
mod ids;
mod instance;
mod labels;
mod objective;
mod pass;
mod precedences;
mod schedule;
mod setups;
#[cfg(test)]
mod tests;
mod ties;

pub use bounds::SimpleBounds;
pub use builder::{InstanceBuilder, InstanceError};
pub(crate) use builder::{MAX_MACHINES, MAX_OPERATIONS, MAX_OPTIONS, MAX_TOTAL_DURATION};
pub use check::{Violation, check};
pub use features::Feature;
pub(crate) use heads_and_tails::HeadsAndTails;
pub use ids::{JobId, MachineId, OperationId};
pub use instance::{Instance, MachineOption};
pub use objective::Objective;
pub(crate) use objective::{DueJob, Limits};
pub(crate) use pass::Pass;
pub use schedule::{Placement, Schedule};
pub(crate) use setups::Family;

/// A point in time or a duration, in the instance's own whole units.
pub type Time = i64;
