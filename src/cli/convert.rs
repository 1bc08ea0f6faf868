//! `convert`: an instance in another format.

use std::path::PathBuf;

use anyhow::Result;

use super::input::{InputArgs, as_flag};
use super::{Exit, terminal};
use crate::formats::InstanceWriter;

/// Write an instance as .fjs, .json, .csv, .dat, .dzn or .jsp
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fjssp-compare convert orders.xlsx --output orders.json
  fjssp-compare convert shop.fjs --output shop.dzn")]
pub(super) struct Args {
    /// The instance; - is standard input
    file: PathBuf,
    /// The file to write, in the format that its extension names
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let inputs: Vec<_> = args.input.files().chain([&*args.file]).collect();
    let writer = InstanceWriter::prepare(&args.output, &inputs)?;
    let instance = args.input.read_to_write(&args.file, &writer)?.instance;
    writer.write(&instance, as_flag)?.into_iter().for_each(terminal::warn);
    Ok(Exit::Success)
}
