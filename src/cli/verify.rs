//! `verify`: checks anyone's schedule, and a certificate of a bound.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::input::InputArgs;
use super::objective::ObjectiveArgs;
use super::{Exit, terminal};
use crate::shop::{Instance, Objective, Schedule, Time, check};
use crate::{certificate, formats};

/// Check anyone's schedule, or a certificate of a bound, or both
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fjssp-compare verify shop.fjs plan.csv                           The makespan, or each violation
  fjssp-compare verify shop.fjs plan.csv --certificate shop.cert   The bound too
  fjssp-compare verify orders.xlsx plan.csv --objective tardiness  The tardiness, and each late job

Exit status: 0 when all is valid, 1 when something is not, 2 when a file cannot be read.")]
pub(super) struct Args {
    /// The instance; - is standard input
    file: PathBuf,
    /// CSV with the columns job, operation, machine, start and end; or JSON, such as a run record
    #[arg(required_unless_present = "certificate")]
    schedule: Option<PathBuf>,
    /// A proof of a lower bound, as `--backend cp --certificate FILE` writes
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    objective: ObjectiveArgs,
    #[command(flatten)]
    input: InputArgs,
}

/// A valid schedule with its makespan, or each fault as a sentence.
pub(super) type Verdict = Result<(Schedule, Time), Vec<String>>;

pub(super) fn run(args: &Args) -> Result<Exit> {
    let paths = [&args.file].into_iter().chain(&args.schedule).chain(&args.certificate);
    if paths.filter(|&path| path == "-").count() > 1 {
        bail!("standard input can be read only once");
    }
    let instance = args.objective.read(&args.input, &args.file)?.instance;
    let certificate = args.certificate.as_deref().map(open).transpose()?;
    // Each is absent if it was not asked for, and empty if it is not valid.
    let makespan =
        args.schedule.as_ref().map(|path| verify_schedule(path, &instance)).transpose()?;
    let bound = certificate.map(|text| verify_certificate(text, &instance)).transpose()?;
    if let Some((makespan, bound)) = makespan.flatten().zip(bound.flatten()) {
        match makespan - bound.max(0) {
            0 => terminal::print("optimal")?,
            gap @ 1.. => terminal::print(format_args!("the schedule is {gap} above the bound"))?,
            _ => {
                terminal::print("the two contradict each other, which is a fault of this program")?;
                return Ok(Exit::Fault);
            }
        }
    }
    Ok(if [makespan, bound].contains(&Some(None)) { Exit::Fault } else { Exit::Success })
}

fn verify_schedule(path: &Path, instance: &Instance) -> Result<Option<Time>> {
    match read_checked_schedule(path, instance)? {
        Ok((schedule, makespan)) => {
            terminal::print(match instance.objective() {
                Objective::Makespan => format!("valid: makespan {makespan}"),
                Objective::Tardiness => lateness(instance, &schedule, makespan),
            })?;
            Ok(Some(makespan))
        }
        Err(faults) => {
            let count = terminal::counted(faults.len(), "violation");
            let lines: Vec<_> = faults.iter().map(|fault| terminal::printable(fault)).collect();
            terminal::print(format_args!("{}\ninvalid: {count}", lines.join("\n")))?;
            Ok(None)
        }
    }
}

/// A line for each late job, and the verdict.
fn lateness(instance: &Instance, schedule: &Schedule, makespan: Time) -> String {
    let line = |job| {
        let (end, due) = (schedule.job_end(instance, job), instance.due(job)?);
        let (name, weight) = (terminal::printable(&instance.job_label(job)), instance.weight(job));
        let late = Some(end - due).filter(|&late| late > 0)?;
        Some(format!("job {name} is {late} late: due at {due}, ends at {end}, weight {weight}\n"))
    };
    let lines: Vec<_> = instance.jobs().filter_map(line).collect();
    format!(
        "{}valid: makespan {makespan}, tardiness {}, {}",
        lines.concat(),
        schedule.value(instance),
        terminal::counted(lines.len(), "late job")
    )
}

fn open(path: &Path) -> Result<Box<dyn Read>> {
    if path == "-" {
        return Ok(Box::new(io::stdin()));
    }
    if path.is_dir() {
        bail!("cannot read {}: it is a folder", path.display());
    }
    Ok(Box::new(File::open(path).with_context(|| format!("cannot read {}", path.display()))?))
}

fn verify_certificate(text: impl Read, instance: &Instance) -> Result<Option<Time>> {
    let checked = certificate::check(instance, text);
    match &checked {
        Ok(bound) => terminal::print(format_args!("certified: lower bound {bound}"))?,
        Err(rejection) => terminal::print(format_args!("invalid certificate: {rejection}"))?,
    }
    Ok(checked.ok())
}

/// Only a file that cannot be read is an error.
pub(super) fn read_checked_schedule(path: &Path, instance: &Instance) -> Result<Verdict> {
    let rows = formats::read_rows(path)?;
    Ok(formats::schedule_from_rows(instance, &rows).and_then(|schedule| {
        match check(instance, &schedule) {
            Ok(makespan) => Ok((schedule, makespan)),
            Err(violations) => {
                Err(violations.iter().map(|each| each.describe(instance, &schedule)).collect())
            }
        }
    }))
}
