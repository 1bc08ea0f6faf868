//! The flag that says what is minimised.

use std::path::Path;

use anyhow::{Context, Result, bail};

use super::input::InputArgs;
use super::{terminal, values};
use crate::formats::Reading;
use crate::shop::Objective;

#[derive(clap::Args)]
pub(super) struct ObjectiveArgs {
    /// What to minimise. Tardiness is the sum over the jobs of weight × time past the due date
    #[arg(long, value_name = "NAME", default_value = "makespan")]
    #[arg(value_parser = values::one_of::<Objective>(&["makespan", "tardiness"]))]
    objective: Objective,
}

impl ObjectiveArgs {
    /// Reads an instance, and gives it the objective.
    pub fn read(&self, input: &InputArgs, path: &Path) -> Result<Reading> {
        let mut reading = input.read_for(path, self.objective)?;
        reading.instance = (reading.instance.with_objective(self.objective))
            .with_context(|| path.display().to_string())?;
        if self.objective == Objective::Tardiness && reading.instance.due_jobs().next().is_none() {
            let warning = "no job has a due date and a weight above 0, so every schedule has \
                           tardiness 0; give the jobs a `due`, or leave out --objective";
            if input.strict {
                bail!("{}: {warning}", path.display());
            }
            terminal::warn(format_args!("{}: {warning}", path.display()));
            reading.warnings.push(warning.into());
        }
        Ok(reading)
    }
}
