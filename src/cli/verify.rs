//! `verify`: checks anyone's schedule.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::input::InputArgs;
use super::{Exit, terminal};
use crate::formats;
use crate::shop::{Instance, Schedule, Time, check};

/// Check anyone's schedule: print its makespan, or each violation
#[derive(clap::Args)]
#[command(after_help = "Example:
  fjssp-compare verify shop.fjs plan.csv

Exit status: 0 when the schedule is valid, 1 when it is not, 2 when a file cannot be read.")]
pub(super) struct Args {
    /// The instance; - is standard input
    file: PathBuf,
    /// CSV with the columns job, operation, machine, start and end; or JSON, such as a run record
    schedule: PathBuf,
    #[command(flatten)]
    input: InputArgs,
}

/// A valid schedule with its makespan, or each fault as a sentence.
pub(super) type Verdict = Result<(Schedule, Time), Vec<String>>;

pub(super) fn run(args: &Args) -> Result<Exit> {
    if args.file == Path::new("-") && args.schedule == args.file {
        bail!("standard input can be read only once");
    }
    let instance = args.input.read(&args.file)?.instance;
    match read_checked_schedule(&args.schedule, &instance)? {
        Ok((_, makespan)) => {
            terminal::print(format_args!("valid: makespan {makespan}"))?;
            Ok(Exit::Success)
        }
        Err(faults) => {
            let count = terminal::counted(faults.len(), "violation");
            let lines: Vec<_> = faults.iter().map(|fault| terminal::printable(fault)).collect();
            terminal::print(format_args!("{}\ninvalid: {count}", lines.join("\n")))?;
            Ok(Exit::Fault)
        }
    }
}

/// Only a file that cannot be read is an error.
pub(super) fn read_checked_schedule(path: &Path, instance: &Instance) -> Result<Verdict> {
    let rows = formats::read_schedule(path)?;
    Ok(formats::schedule_from_rows(instance, &rows).and_then(|schedule| {
        match check(instance, &schedule) {
            Ok(makespan) => Ok((schedule, makespan)),
            Err(violations) => {
                Err(violations.iter().map(|each| each.describe(instance, &schedule)).collect())
            }
        }
    }))
}
