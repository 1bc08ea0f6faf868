//! `encode`: a model as a file for other solvers.

use std::path::PathBuf;

use anyhow::Result;

use super::input::InputArgs;
use super::model::{ModelArgs, allowed};
use super::{Exit, terminal};
use crate::backends::{Backend, ModelWriter};
use crate::shop::Feature;

/// Write a MIP model as .lp or .mps, or a SAT model as .cnf
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fjssp-compare encode shop.fjs --backend mip:disjunctive --output shop.lp
  fjssp-compare encode shop.fjs --backend sat:order --max-makespan 40 --output shop.cnf")]
pub(super) struct Args {
    /// The instance; - is standard input
    file: PathBuf,
    /// mip:disjunctive, mip:time-indexed, sat:order or sat:direct
    #[arg(long, value_name = "NAME:VARIANT")]
    backend: Backend,
    /// The file to write, in the format that its extension names
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let inputs: Vec<_> = args.input.files().chain([&*args.file]).collect();
    let writer = ModelWriter::prepare(args.backend, &args.output, &inputs)?;
    let instance = args.model.objective.read(&args.input, &args.file)?.instance;
    let options = args.model.options();
    let frame = options.frame(&instance);
    writer.write(&frame, options.memory_limit)?;
    terminal::note(format_args!(
        "Wrote {}, which allows {}.",
        args.output.display(),
        allowed(frame.horizon, instance.has(Feature::Tardiness).then_some(frame.ceiling))
    ));
    Ok(Exit::Success)
}
