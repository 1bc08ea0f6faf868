//! The records of runs that the command line made. `docs/records.md` describes their fields.
//!
//! ```
//! use fjssp_compare::records::read_records;
//! use fjssp_compare::solver::Status;
//!
//! let runs = read_records("tests/fixtures/record-1.json")?;
//! assert_eq!((runs[0].status(), runs[0].makespan()), (Status::Feasible, Some(4)));
//! for point in runs[0].trace() {
//!     println!("{} s: {:?}, bound {}", point.seconds, point.value, point.lower_bound);
//! }
//! # Ok::<(), std::io::Error>(())
//! ```

use std::io;
use std::path::Path;

pub use crate::run::TracePoint;

use crate::formats::schedule_from_rows;
use crate::run;
use crate::shop::{Instance, Objective, Schedule, Time};
use crate::solver::Status;

/// Reads what `--json` printed, or one of the files in a study's folder `runs`.
///
/// # Errors
/// When the file cannot be read, holds something else, or is from a later release.
pub fn read_records(path: impl AsRef<Path>) -> io::Result<Vec<Record>> {
    Ok(run::read_records(path)?.into_iter().map(Record).collect())
}

/// One backend's run on one instance. Serialising it gives every field.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(transparent)]
pub struct Record(run::Record);

impl Record {
    /// The instance's name.
    pub fn instance_name(&self) -> &str {
        &self.0.instance.name
    }

    /// The instance's [hash](Instance::hash).
    pub fn instance_hash(&self) -> &str {
        &self.0.instance.hash
    }

    /// What ran, such as `sat:order`.
    pub fn backend(&self) -> String {
        self.0.method()
    }

    /// The seed of the backend's random choices.
    pub fn seed(&self) -> u64 {
        self.0.settings.seed
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// Why it failed, or was too large or unsupported.
    pub fn message(&self) -> Option<&str> {
        self.0.message.as_deref()
    }

    /// What the value, the bound and the gap refer to.
    pub fn objective(&self) -> Objective {
        self.0.objective
    }

    /// The best schedule's value.
    pub fn value(&self) -> Option<Time> {
        self.0.value
    }

    /// The best schedule's makespan.
    pub fn makespan(&self) -> Option<Time> {
        self.0.makespan
    }

    /// No schedule has a smaller value, unless the run failed.
    pub fn lower_bound(&self) -> Time {
        self.0.lower_bound
    }

    /// (value − lower bound) / value.
    pub fn gap(&self) -> Option<f64> {
        self.0.gap
    }

    /// The run's wall-clock time.
    pub fn seconds(&self) -> f64 {
        self.0.seconds
    }

    /// The start, and each improvement.
    pub fn trace(&self) -> &[TracePoint] {
        &self.0.trace
    }

    /// The best schedule, if there is one and its rows name just this instance's operations.
    /// [`check`](crate::shop::check) says whether it is valid there.
    pub fn schedule(&self, instance: &Instance) -> Option<Schedule> {
        schedule_from_rows(instance, self.0.schedule.as_deref()?).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::{InstanceBuilder, check};

    const STORED: &str = include_str!("../tests/fixtures/record-1.json");

    fn read(text: &str) -> io::Result<Vec<Record>> {
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, text)?;
        read_records(&file)
    }

    #[test]
    fn records_follow_one_another_and_keep_their_schedules() {
        let records = read(&STORED.repeat(2)).unwrap();
        assert_eq!(records.len(), 2);
        assert_eq!(read(&serde_json::to_string(&records[1]).unwrap()).unwrap(), records[..1]);
        let mut shop = InstanceBuilder::new("three jobs", 2).unwrap();
        for _ in 0..3 {
            shop.add_job();
            shop.add_operation([(0, 2), (1, 2)]).unwrap();
        }
        let shop = shop.build().unwrap();
        assert_eq!(check(&shop, &records[0].schedule(&shop).unwrap()), Ok(4));
    }

    #[test]
    fn other_files_are_refused_with_place_and_cause() {
        let refusal = |text| read(text).unwrap_err().to_string();
        assert!(refusal("{\"schema\": 99}").ends_with("schema 99, from a later release"));
        assert!(refusal("\n{\"schema\": 1}").contains("missing field `instance` at line 2"));
    }
}
