//! `render`: what `solve` can save, from its records. The Python package asks only when it is needed.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Exit;
use super::input::InputArgs;
use crate::formats::{OutputFile, write_rows};
use crate::report::{gantt, page};
use crate::run::read_records;
use crate::study::Results;

/// Write the first record's schedule or Gantt chart, or the report on them all
#[derive(clap::Args)]
pub(super) struct Args {
    view: View,
    /// Records of one instance, as --json prints them
    records: PathBuf,
    #[arg(long, value_name = "OUT")]
    output: PathBuf,
    /// The records' instance, for its setups, stops and due dates
    #[arg(long, value_name = "FILE")]
    shop: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum View {
    Schedule,
    Gantt,
    Report,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    const LACKING: &str = "the record has no schedule";
    let inputs: Vec<_> = args.shop.iter().chain([&args.records]).map(PathBuf::as_path).collect();
    let output = OutputFile::prepare(&args.output, &inputs)?;
    let records = read_records(&args.records)?;
    let first = records.first().context("there is no record")?;
    let mut instances = Vec::new();
    if let Some(path) = &args.shop {
        let shop = args.input.read_for(path, first.objective)?.instance;
        instances.push(shop.with_objective(first.objective)?.renamed(&first.instance.name));
    }
    match args.view {
        View::Schedule => {
            write_rows(first.schedule.as_deref().context(LACKING)?, args.input.clock(), output)?
        }
        View::Gantt => output.write(gantt(first, &instances).context(LACKING)?)?,
        View::Report => {
            let title = first.instance.name.clone();
            let named = records.into_iter().map(|record| (record.method(), record));
            output.write(page(&Results { instances, ..Results::named(title, named) }, None)?)?;
        }
    }
    Ok(Exit::Success)
}
