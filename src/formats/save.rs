//! The library's calls for writing an instance, and for a schedule's file.

use std::io;
use std::path::Path;

use super::message::as_field;
use super::output::OutputFile;
use super::schedule::{read_rows, schedule_from_rows, schedule_rows, write_rows};
use super::write::InstanceWriter;
use crate::shop::{Instance, Schedule, check};

/// Writes an instance as `.fjs`, `.json`, `.csv`, `.dat`, `.dzn` or `.jsp`, whichever the path
/// ends in. It returns a warning if that format has no room for the instance's names.
///
/// ```
/// use fjssp_compare::formats::{ReadOptions, read_instance, write_instance};
/// use fjssp_compare::generate::JobShop;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("shop.dzn");
/// let shop = JobShop::new(4, 3).generate(1)?;
/// write_instance(&shop, &path)?;
/// assert_eq!(read_instance(&path, &ReadOptions::default())?.instance.hash(), shop.hash());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// When the format cannot hold the problem, or the file cannot be written.
pub fn write_instance(instance: &Instance, path: impl AsRef<Path>) -> io::Result<Option<String>> {
    // No format holds the objective.
    let shop = instance.clone().with_objective(Default::default()).map_err(io::Error::other)?;
    InstanceWriter::prepare(path.as_ref(), &[])?.write(&shop, as_field)
}

/// Writes a schedule in the instance's names: as JSON if the path ends in `.json`, or else as CSV.
///
/// ```
/// use fjssp_compare::backends::Backend;
/// use fjssp_compare::formats::{read_schedule, write_schedule};
/// use fjssp_compare::generate::JobShop;
/// use fjssp_compare::solver::{Settings, Solver};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("plan.csv");
/// let shop = JobShop::new(4, 3).generate(1)?;
/// let outcome = "greedy".parse::<Backend>()?.solve(&shop, &Settings::default());
/// let schedule = outcome.schedule.expect("there is always a greedy schedule");
/// write_schedule(&shop, &schedule, &path)?;
/// assert_eq!(read_schedule(&shop, &path)?, schedule);
///
/// let other = JobShop::new(5, 3).generate(1)?;
/// assert!(write_schedule(&other, &schedule, &path).is_err());
/// assert!(read_schedule(&other, &path).unwrap_err().to_string().contains("job 5"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// When the schedule is not a valid one of this instance, or the file cannot be written.
pub fn write_schedule(
    instance: &Instance,
    schedule: &Schedule,
    path: impl AsRef<Path>,
) -> io::Result<()> {
    let output = OutputFile::prepare(path.as_ref(), &[])?;
    if let Err(violations) = check(instance, schedule) {
        return Err(output.named(&io::Error::other(violations[0].describe(instance, schedule))));
    }
    write_rows(&schedule_rows(instance, schedule), None, output)
}

/// Reads a schedule from a table, a JSON list of rows or a run record, as [`write_schedule`] shows.
/// [`check`] says whether it is valid.
///
/// # Errors
/// When the file cannot be read, or its rows do not name just this instance's operations.
pub fn read_schedule(instance: &Instance, path: impl AsRef<Path>) -> io::Result<Schedule> {
    let path = path.as_ref();
    schedule_from_rows(instance, &read_rows(path).map_err(io::Error::other)?)
        .map_err(|faults| io::Error::other(format!("{}: {}", path.display(), faults[0])))
}
