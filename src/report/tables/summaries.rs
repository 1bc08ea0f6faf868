//! `results.csv` read back, for a report on a folder whose records are gone.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;

use crate::formats::{label, read_text};
use crate::run::{
    Initial, InstanceSummary, Record, RecordedSettings, SCHEMA, StartKind, Surrogate,
};
use crate::shop::{Objective, Time};
use crate::solver::{MakespanSearch, ModelSize, Status, gap};
use crate::study::{Summary, TimeAverages};

/// The columns that `study.json` does not hold, and that follow from no others.
#[derive(Deserialize)]
struct Row {
    hash: String,
    jobs: usize,
    machines: usize,
    operations: usize,
    options: usize,
    requested: String,
    backend: String,
    variant: Option<String>,
    surrogate: Option<Surrogate>,
    status: Status,
    makespan: Option<Time>,
    lower_bound: Time,
    mean_makespan: Option<f64>,
    mean_lower_bound: f64,
    seconds: f64,
    message: Option<String>,
    initial_makespan: Option<Time>,
    initial_lower_bound: Time,
    variables: Option<u64>,
    constraints: Option<u64>,
    peak_memory_bytes: Option<u64>,
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    threads: usize,
    seed: u64,
    memory_limit_bytes: u64,
    start: StartKind,
    max_makespan: Option<Time>,
    textbook: bool,
    makespan_search: MakespanSearch,
    command: Option<String>,
    versions: String,
    processor: String,
    // A table from before there were objectives ends here.
    #[serde(default)]
    objective: Objective,
    value: Option<Time>,
    initial_value: Option<Time>,
    mean_value: Option<f64>,
    share_at_zero: Option<f64>,
}

pub(crate) fn read_summaries(path: &Path) -> Result<Vec<Summary>> {
    let text = read_text(path)?;
    let read = || {
        let mut table = csv::Reader::from_reader(text.as_bytes());
        let header = table.headers()?.clone();
        ensure!(
            header.iter().any(|name| name == "mean_makespan"),
            "line 1 has no `mean_makespan` between commas. The file was changed after it was written, \
             or is from a release whose reports need the folder `runs`"
        );
        let summary = |cells: csv::Result<csv::StringRecord>| {
            let cells = cells?;
            let line = cells.position().map_or(0, csv::Position::line);
            let row = cells.deserialize::<Row>(Some(&header)).map_err(|error| match error.kind() {
                csv::ErrorKind::Deserialize { err, .. } => match err.field() {
                    Some(column) => anyhow!("`{}`: {}", &header[column as usize], err.kind()),
                    None => anyhow!("{}", err.kind()),
                },
                _ => error.into(),
            });
            row.and_then(Row::summary).with_context(|| format!("line {line}"))
        };
        table.records().map(summary).collect::<Result<Vec<_>>>()
    };
    read().with_context(|| path.display().to_string())
}

impl Row {
    fn summary(self) -> Result<Summary> {
        let (value, initial_value, mean_value) = match self.objective {
            Objective::Makespan => (self.makespan, self.initial_makespan, self.mean_makespan),
            Objective::Tardiness => (self.value, self.initial_value, self.mean_value),
        };
        let share_at_zero = self.share_at_zero.unwrap_or(f64::from(mean_value == Some(0.0)));
        ensure!((0.0..=1.0).contains(&share_at_zero), "`share_at_zero` is not from 0 to 1");
        let reals = [Some(self.seconds), self.time_limit, mean_value, Some(self.mean_lower_bound)];
        let times = [
            value,
            initial_value,
            self.makespan,
            self.initial_makespan,
            Some(self.lower_bound),
            Some(self.initial_lower_bound),
        ];
        ensure!(
            reals.into_iter().flatten().all(|value| value.is_finite() && value >= 0.0)
                && times.into_iter().flatten().all(|time| time >= 0),
            "a time is negative, or not a number"
        );
        let text = |cell: String| label(&cell).to_owned();
        let version = |entry: &str| {
            entry.split_once('=').map(|(name, version)| (name.into(), version.into()))
        };
        let record = Record {
            schema: SCHEMA,
            instance: InstanceSummary {
                name: String::new(),
                hash: self.hash,
                jobs: self.jobs,
                machines: self.machines,
                operations: self.operations,
                options: self.options,
                features: Vec::new(),
            },
            backend: self.backend,
            variant: self.variant.map(text),
            surrogate: self.surrogate,
            status: self.status,
            objective: self.objective,
            value,
            makespan: self.makespan,
            lower_bound: self.lower_bound,
            gap: value.map(|value| gap(value, self.lower_bound)).filter(|&gap| gap >= 0.0),
            seconds: self.seconds,
            message: self.message.map(text),
            caveats: Vec::new(),
            interrupted: false,
            initial: Initial {
                value: initial_value,
                makespan: self.initial_makespan,
                lower_bound: self.initial_lower_bound,
            },
            trace: Vec::new(),
            model: self.variables.zip(self.constraints).map(|size| ModelSize::new(size.0, size.1)),
            peak_memory_bytes: self.peak_memory_bytes,
            certificate: None,
            settings: RecordedSettings {
                time_limit: self.time_limit,
                work_limit: self.work_limit,
                threads: self.threads,
                seed: self.seed,
                memory_limit_bytes: self.memory_limit_bytes,
                start: self.start,
                max_makespan: self.max_makespan,
                textbook: self.textbook,
                makespan_search: self.makespan_search,
                command: self.command.map(text),
            },
            versions: text(self.versions).split(';').filter_map(version).collect(),
            processor: text(self.processor),
            schedule: None,
        };
        let averages =
            TimeAverages { value: mean_value, share_at_zero, lower_bound: self.mean_lower_bound };
        Ok(Summary { requested: self.requested, record, averages })
    }
}
