//! `inspect`: how a file was read, and what it holds.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::input::{InputArgs, flags};
use super::objective::ObjectiveArgs;
use super::{Exit, terminal};
use crate::formats::{ReadOptions, Reading, Role};
use crate::generate::{FlexibilityType, flexibility_type, is_machine_dependent};
use crate::run::InstanceSummary;
use crate::shop::{Feature, Instance, Objective, SimpleBounds, Time};

/// Show how a file was read: a table's schema, and the shop's size, features and simple bounds
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fjssp-compare inspect orders.xlsx
  fjssp-compare inspect --json shop.fjs")]
pub(super) struct Args {
    /// The instance; - is standard input
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    objective: ObjectiveArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Serialize)]
struct Facts {
    #[serde(flatten)]
    summary: InstanceSummary,
    /// Options per operation.
    flexibility: f64,
    flexibility_type: Option<FlexibilityType>,
    machine_dependent: bool,
    features: Vec<Feature>,
    /// What the shop has of each feature, and its due dates, in words.
    #[serde(skip)]
    extents: Vec<(&'static str, String)>,
    jobs_with_due_date: usize,
    objective: Objective,
    lower_bound: Time,
    /// On the makespan, whatever the objective.
    bounds: Bounds,
    format: String,
    reasons: Vec<String>,
    warnings: Vec<String>,
    schema: Option<Schema>,
}

/// What each column of a table is for.
#[derive(Serialize)]
struct Schema {
    header_row: Option<usize>,
    shape: &'static str,
    columns: BTreeMap<Role, String>,
    machine_columns: Vec<String>,
    unused: Vec<String>,
    /// Those that read the table this way with nothing inferred.
    flags: String,
}

impl Schema {
    fn of(options: ReadOptions) -> Self {
        Self {
            flags: flags(&options, &ReadOptions::default()).join(" "),
            header_row: options.header_row,
            shape: if options.machine_columns.is_empty() { "long" } else { "wide" },
            columns: options.columns,
            machine_columns: options.machine_columns,
            unused: options.ignore,
        }
    }

    fn rows(&self) -> Vec<(String, String)> {
        let header = self.header_row.map(|row| format!(", with its header in row {row}"));
        let mut rows = vec![(
            "schema".to_owned(),
            format!("a {} table{}", self.shape, header.unwrap_or_default()),
        )];
        rows.extend(self.columns.iter().map(|(role, name)| (format!("  {role}"), name.clone())));
        let lists = [("  machines", &self.machine_columns), ("  not used", &self.unused)];
        rows.extend(
            lists
                .iter()
                .filter(|list| !list.1.is_empty())
                .map(|(what, names)| ((*what).to_owned(), names.join(", "))),
        );
        rows.push(("  as flags".to_owned(), self.flags.clone()));
        rows
    }
}

#[derive(Serialize)]
struct Bounds {
    longest_job: Time,
    machine_load: Time,
    average_load: Time,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let facts = Facts::of(args.objective.read(&args.input, &args.file)?);
    if args.json { terminal::print_json(&facts) } else { terminal::print(facts.table()) }?;
    Ok(Exit::Success)
}

impl Facts {
    fn of(reading: Reading) -> Self {
        let instance = &reading.instance;
        let SimpleBounds { longest_job, machine_load, average_load } = SimpleBounds::of(instance);
        Self {
            summary: InstanceSummary::of(instance),
            flexibility: instance.option_count() as f64 / instance.operation_count() as f64,
            flexibility_type: flexibility_type(instance),
            machine_dependent: is_machine_dependent(instance),
            features: instance.features().collect(),
            extents: extents(instance),
            jobs_with_due_date: jobs_with_due_date(instance),
            objective: instance.objective(),
            lower_bound: instance.simple_bound(),
            bounds: Bounds { longest_job, machine_load, average_load },
            format: reading.format.to_string(),
            reasons: reading.reasons,
            warnings: reading.warnings,
            schema: reading.schema.map(Schema::of),
        }
    }

    fn table(&self) -> String {
        let summary = &self.summary;
        let flexibility = match self.flexibility_type {
            Some(kind) => format!("{:.2} machines per operation, {kind}", self.flexibility),
            None => "none: a job shop".to_owned(),
        };
        let durations = if self.machine_dependent { "dependent" } else { "independent" };
        let mut rows = vec![("name", summary.name.clone()), ("format", self.format.clone())];
        rows.extend(self.reasons.iter().map(|reason| ("", reason.clone())));
        let schema = self.schema.as_ref().map(Schema::rows).unwrap_or_default();
        rows.extend(schema.iter().map(|(name, value)| (name.as_str(), value.clone())));
        rows.extend([
            ("hash", summary.hash.clone()),
            ("jobs", summary.jobs.to_string()),
            ("machines", summary.machines.to_string()),
            ("operations", summary.operations.to_string()),
            ("options", summary.options.to_string()),
            ("flexibility", flexibility),
            ("durations", format!("machine-{durations}")),
        ]);
        rows.extend(self.extents.iter().cloned());
        if self.objective == Objective::Makespan {
            rows.extend([
                ("lower bound", self.lower_bound.to_string()),
                ("  longest job", self.bounds.longest_job.to_string()),
                ("  machine load", self.bounds.machine_load.to_string()),
                ("  average load", self.bounds.average_load.to_string()),
            ]);
        } else {
            rows.push(("objective", self.objective.to_string()));
            rows.push(("lower bound", self.lower_bound.to_string()));
        }
        terminal::table(rows.into_iter().map(|(name, value)| vec![name.to_owned(), value]), 2)
    }
}

fn jobs_with_due_date(shop: &Instance) -> usize {
    shop.jobs().filter_map(|job| shop.due(job)).count()
}

/// Counts that a user can compare with the file.
fn extents(shop: &Instance) -> Vec<(&'static str, String)> {
    let setups = shop.setup_entries().filter(|entry| entry.duration > 0).count();
    let stops = shop.machines().map(|machine| shop.downtime(machine).len()).sum();
    let is_unchained = |&later: &_| !shop.predecessors(later).eq(shop.predecessor(later));
    let unchained = shop.operations().filter(is_unchained).count();
    let waits = shop.operations().filter(|&operation| shop.delay(operation) > 0).count();
    let counts = [
        ("setups", setups, "setup time", " above 0"),
        ("downtime", stops, "stop", ""),
        ("precedences", unchained, "operation", " with other predecessors than the one above"),
        ("waits", waits, "operation", " with a delay"),
        ("due dates", jobs_with_due_date(shop), "job", ""),
    ];
    let present = counts.into_iter().filter(|row| row.1 > 0);
    present.map(|(name, count, noun, rest)| (name, terminal::counted(count, noun) + rest)).collect()
}
