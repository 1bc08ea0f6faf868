//! Files to an [`Instance`](crate::shop::Instance), and back. `docs/formats.md` describes each format.
//!
//! ```
//! use fjssp_compare::formats::{ReadOptions, parse_instance};
//!
//! let table = "job;operation;machine;duration\nAxle;turn;Lathe;12,0\nAxle;drill;Press;5\n";
//! let reading = parse_instance(table.as_bytes(), "orders.csv", &ReadOptions::default())?;
//! assert_eq!((reading.instance.name(), reading.instance.operation_count()), ("orders", 2));
//! # Ok::<(), fjssp_compare::formats::ReadError>(())
//! ```

mod assignments;
mod companions;
mod container;
mod context;
mod dates;
mod draft;
mod dzn;
mod extras;
mod fault;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod graph;
mod json;
mod listings;
mod message;
mod moments;
mod names;
mod number;
mod numeric;
mod opl;
mod options;
mod output;
mod read;
mod reading;
#[cfg(any(test, fuzzing))]
mod samples;
mod save;
mod schedule;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod units;
mod write;

pub(crate) use dates::Clock;
pub use fault::{ReadError, ReadErrorKind};
pub(crate) use message::ReadOption;
pub(crate) use names::{label, spreadsheet_text};
pub use options::{DecimalMark, Format, ReadOptions, Role, TimeUnit, ZeroMeans};
pub(crate) use output::OutputFile;
pub use read::{parse_instance, read_instance};
pub use reading::Reading;
pub use save::{read_schedule, write_instance, write_schedule};
pub(crate) use schedule::{ScheduleRow, read_rows, schedule_from_rows, schedule_rows, write_rows};
pub(crate) use table::read_columns;
pub(crate) use text::read_text;
pub(crate) use write::InstanceWriter;
