//! `report`: a study's reports, from its stored runs.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::input::with_flags;
use super::{Exit, terminal};
use crate::report::{BestKnown, read_summaries, write_all};
use crate::solver::Status;
use crate::study::{RESULTS, Results, Store};

/// Rebuild a study's reports from its stored runs, or without them from results.csv and study.json
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fjssp-compare report results
  fjssp-compare report results --best-known bks.json")]
pub(super) struct Args {
    /// The study's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Published bounds: CSV with instance, lower_bound and upper_bound, or FJSPLib's bks.json
    #[arg(long, value_name = "FILE")]
    best_known: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    write_reports(&Store::at(&args.folder), args.best_known.as_deref())
}

/// Ends in a fault if any run of the study failed.
pub(super) fn write_reports(store: &Store, best_known: Option<&Path>) -> Result<Exit> {
    // Of two shards that end together, the later to hold the lock sees the runs of both.
    let _lock = store.lock();
    let table = store.path(RESULTS);
    let results = if !store.has_records() && table.is_file() {
        Results::rebuild(store, read_summaries(&table)?)?
    } else {
        Results::load(store, &terminal::warn)?
    };
    let best_known = match (best_known, &results.best_known) {
        (Some(path), _) => Some(BestKnown::read(path)?),
        // The folder may have moved to a machine that lacks the plan's file.
        (None, Some(path)) => {
            BestKnown::read(path).inspect_err(|error| terminal::warn(with_flags(error))).ok()
        }
        (None, None) => None,
    };
    write_all(&results, best_known.as_ref(), store)?;
    let failed = results.runs.iter().filter(|run| run.record.status == Status::Failed).count();
    let unsupported = results.runs.iter().filter(|run| !run.is_supported()).count();
    let remarks: String =
        [(failed, "failed"), (unsupported, "unsupported"), (results.missing, "still to come")]
            .iter()
            .filter(|count| count.0 > 0)
            .map(|(count, what)| format!("; {count} {what}"))
            .collect();
    terminal::print(format_args!(
        "Reported {} in {}{remarks}.",
        terminal::counted(results.runs.len(), "run"),
        store.path("report.html").display()
    ))?;
    Ok(if failed > 0 { Exit::Fault } else { Exit::Success })
}
