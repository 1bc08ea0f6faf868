//! The files that `solve` saves.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::Args;
use super::certificate::Certificate;
use crate::cli::terminal;
use crate::formats::{Clock, OutputFile, write_rows};
use crate::report::{BestKnown, gantt, page};
use crate::run::{Method, Record};
use crate::shop::Instance;
use crate::study::Results;

pub(super) struct Outputs {
    schedule: Option<OutputFile>,
    clock: Option<Clock>,
    gantt: Option<OutputFile>,
    report: Option<OutputFile>,
    best_known: Option<BestKnown>,
    pub certificate: Option<Certificate>,
}

impl Outputs {
    /// Checks the paths, so that a mistake in one costs no run.
    pub fn prepare(args: &Args, methods: &[Method]) -> Result<Self> {
        let inputs: Vec<&Path> = args
            .files
            .iter()
            .chain([&args.start])
            .chain(&args.best_known)
            .map(AsRef::as_ref)
            .chain(args.input.files())
            .collect();
        let prepare = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| OutputFile::prepare(path, &inputs)).transpose()
        };
        let (schedule, gantt, report) =
            (prepare(&args.schedule)?, prepare(&args.gantt)?, prepare(&args.report)?);
        if let Some(output) = schedule
            .as_ref()
            .filter(|output| ["xlsx", "xls", "ods"].contains(&output.extension().as_str()))
        {
            bail!(
                "cannot write {}: a schedule is written as .csv, which a spreadsheet opens, or as .json",
                output.path().display()
            );
        }
        let certificate = Certificate::prepare(args, methods, &inputs)?;
        let mut all: Vec<_> = [&schedule, &gantt, &report].into_iter().flatten().collect();
        all.extend(certificate.iter().flat_map(Certificate::outputs));
        if let Some(place) = (0..all.len())
            .find(|&place| all[..place].iter().any(|other| other.is_same_as(all[place])))
        {
            bail!("two outputs both name {}", all[place].path().display());
        }
        if (schedule.is_some() || gantt.is_some()) && args.files.len() > 1 {
            bail!(
                "--schedule and --gantt take one instance; --json holds the schedules of several"
            );
        }
        Ok(Self {
            schedule,
            clock: args.input.clock(),
            gantt,
            report,
            certificate,
            best_known: args.best_known.as_deref().map(BestKnown::read).transpose()?,
        })
    }

    pub fn need_schedules(&self) -> bool {
        self.schedule.is_some() || self.gantt.is_some() || self.report.is_some()
    }

    /// Saves the best schedule; among equals, that of the run with the smallest gap. A failure
    /// to write one file does not cost the others.
    pub fn save(
        self,
        methods: &[Method],
        records: &[Record],
        instances: &[Instance],
    ) -> Result<()> {
        let rank = |record: &Record| {
            (record.value, record.gap.is_none(), std::cmp::Reverse(record.lower_bound))
        };
        let scheduled = records.iter().filter_map(|each| Some((each, each.schedule.as_ref()?)));
        let best = scheduled.min_by_key(|(record, _)| rank(record));
        if best.is_none() && (self.schedule.is_some() || self.gantt.is_some()) {
            terminal::warn("there is no schedule to save");
        }
        let saved_rows =
            self.schedule.zip(best).map(|(output, (_, rows))| write_rows(rows, self.clock, output));
        let saved_chart = self
            .gantt
            .zip(best)
            .and_then(|(output, (record, _))| Some(output.write(gantt(record, instances)?)));
        if let Some(output) = self.report {
            let mut names: Vec<_> =
                records.iter().map(|record| record.instance.name.as_str()).collect();
            names.dedup();
            let title = if let [name] = names[..] {
                name.to_owned()
            } else {
                format!("{} instances", names.len())
            };
            let results = Results {
                instances: instances.to_vec(),
                ..Results::named(title, named(methods, records))
            };
            output.write(page(&results, self.best_known.as_ref())?)?;
        }
        saved_rows.transpose()?;
        saved_chart.transpose()?;
        Ok(())
    }
}

/// Each record under the name of what ran, or the bare name where that chose several variants.
/// The methods took turns on each instance.
fn named(methods: &[Method], records: &[Record]) -> Vec<(String, Record)> {
    let name = |(place, method): (usize, &Method)| {
        let mut ran: Vec<_> =
            records.iter().skip(place).step_by(methods.len()).map(Record::method).collect();
        ran.dedup();
        <[String; 1]>::try_from(ran).map_or_else(|_| method.to_string(), |[name]| name)
    };
    let names: Vec<_> = methods.iter().enumerate().map(name).collect();
    names.into_iter().cycle().zip(records.iter().cloned()).collect()
}
