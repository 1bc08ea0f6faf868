//! The files that `solve` saves.

use std::path::{Path, PathBuf, absolute};

use anyhow::{Result, bail};

use super::Args;
use crate::cli::terminal;
use crate::formats::{OutputFile, write_schedule};
use crate::report::gantt;
use crate::run::Record;

pub(super) struct Outputs {
    schedule: Option<OutputFile>,
    gantt: Option<OutputFile>,
}

impl Outputs {
    /// Checks the paths, so that a mistake in one costs no run.
    pub fn prepare(args: &Args) -> Result<Self> {
        if let (Some(schedule), Some(gantt)) = (&args.schedule, &args.gantt)
            && absolute(schedule)? == absolute(gantt)?
        {
            bail!("--schedule and --gantt both name {}", gantt.display());
        }
        let inputs: Vec<&Path> =
            args.files.iter().chain([&args.start]).map(AsRef::as_ref).collect();
        let prepare = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| OutputFile::prepare(path, &inputs)).transpose()
        };
        let outputs = Self { schedule: prepare(&args.schedule)?, gantt: prepare(&args.gantt)? };
        if outputs.need_schedules() && args.files.len() > 1 {
            bail!(
                "--schedule and --gantt take one instance; --json holds the schedules of several"
            );
        }
        Ok(outputs)
    }

    pub fn need_schedules(&self) -> bool {
        self.schedule.is_some() || self.gantt.is_some()
    }

    /// Saves the shortest schedule; among equals, that of the run with the smallest gap.
    pub fn save(self, records: &[Record]) -> Result<()> {
        let rank = |record: &Record| {
            (record.makespan, record.gap.is_none(), std::cmp::Reverse(record.lower_bound))
        };
        let scheduled = records.iter().filter_map(|each| Some((each, each.schedule.as_ref()?)));
        let Some((best, rows)) = scheduled.min_by_key(|(record, _)| rank(record)) else {
            if self.need_schedules() {
                terminal::warn("there is no schedule, so no file was written");
            }
            return Ok(());
        };
        // A failure to write one file should not cost the other.
        let saved_rows = self.schedule.map(|output| write_schedule(rows, output));
        let saved_chart = self.gantt.and_then(|output| Some(output.write(gantt(best)?.as_bytes())));
        saved_rows.transpose()?;
        saved_chart.transpose()?;
        Ok(())
    }
}
