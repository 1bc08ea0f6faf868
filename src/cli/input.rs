//! The flags of every command that reads an instance.

use std::path::Path;

use anyhow::Result;

use super::terminal;
use crate::formats::{Reading, read_instance};

#[derive(clap::Args)]
pub(super) struct InputArgs {
    /// The instance's format
    #[arg(long, value_name = "NAME", value_parser = ["fjs", "jsp"])]
    input_format: Option<String>,
}

impl InputArgs {
    /// Reads an instance, and shows the warnings about it.
    pub fn read(&self, path: &Path) -> Result<Reading> {
        let reading = read_instance(path, self.input_format.as_deref())?;
        reading.warnings.iter().for_each(terminal::warn);
        Ok(reading)
    }
}
