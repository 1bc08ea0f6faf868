//! `explain`: the encodings side by side, or one model in full.

mod facts;
mod text;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};

use super::input::InputArgs;
use super::model::ModelArgs;
use super::{Exit, terminal, values};
use crate::backends::Backend;
use crate::backends::cp::root_deductions;
use crate::backends::shared::encoding::{Frame, Notation, Purpose};
use crate::shop::Feature;
use facts::Facts;

/// More constraints than anyone reads.
const MOST_PRINTED: u64 = 20_000;

/// Show what each encoding of an instance costs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fjssp-compare explain shop.fjs
  fjssp-compare explain shop.fjs --textbook
  fjssp-compare explain tiny.fjs --print sat:order
  fjssp-compare explain tiny.fjs --print cp --max-makespan 8")]
pub(super) struct Args {
    /// The instance; - is standard input
    file: PathBuf,
    /// Print the whole model of a tiny instance; for cp, what it deduces before it searches
    #[arg(long, value_name = "NAME:VARIANT", conflicts_with = "json")]
    print: Option<Backend>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// For each LP relaxation
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = values::seconds)]
    time_limit: Duration,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let instance = args.model.objective.read(&args.input, &args.file)?.instance;
    let options = args.model.options();
    let frame = options.frame(&instance);
    match args.print {
        Some(backend) => print_model(backend, &frame)?,
        None if args.json => terminal::print_json(&Facts::of(&frame, &options, args.time_limit))?,
        None => terminal::print(text::describe(&Facts::of(&frame, &options, args.time_limit)))?,
    }
    Ok(Exit::Success)
}

fn print_model(backend: Backend, frame: &Frame) -> Result<()> {
    backend.require_support(frame.instance)?;
    if backend.name() == "cp" {
        if frame.instance.has(Feature::Tardiness) {
            bail!("`--print cp` lists deductions from a makespan, and has none for tardiness");
        }
        return terminal::print(root_deductions(frame.instance, frame.horizon).join("\n"));
    }
    let formulation = backend.encoding()?;
    let constraints = formulation.sizes(frame, Purpose::Estimate).model_size().constraints;
    if constraints > MOST_PRINTED {
        bail!(
            "the model has about {constraints} constraints, and at most {MOST_PRINTED} are printed; `encode` writes it to a file"
        );
    }
    terminal::write_out(|out| formulation.write(frame, Notation::Readable, out).map(drop))
}
