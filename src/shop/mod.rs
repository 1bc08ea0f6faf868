//! The problem itself: instances, schedules, the checker and the simple bounds. No I/O, no solver.

mod bounds;
mod builder;
mod check;
mod hash;
mod ids;
mod instance;
mod labels;
mod schedule;
mod windows;

pub use bounds::SimpleBounds;
pub use builder::{InstanceBuilder, InstanceError};
pub(crate) use builder::{MAX_MACHINES, MAX_OPERATIONS, MAX_OPTIONS, MAX_TOTAL_DURATION};
pub use check::{Violation, check};
pub use ids::{JobId, MachineId, OperationId};
pub use instance::{Instance, MachineOption};
pub use schedule::{Placement, Schedule};
pub(crate) use windows::Windows;

/// A point in time or a duration, in the instance's own whole units.
pub type Time = i64;
