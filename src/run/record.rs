//! The run record. Users store these: a field may be added, with a default, but never changed.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Method, Surrogate, TracePoint, Worker};
use crate::formats::ScheduleRow;
use crate::shop::{Feature, Instance, Objective, Time};
use crate::solver::{MakespanSearch, ModelSize, Settings, Start, Status};

pub(crate) const SCHEMA: u32 = 1;
/// How the message begins when the worker died; its exit status follows.
pub(super) const ENDED_EARLY: &str = "the worker ended before it was done";
/// How the message begins when an adapter lacks Python or a package. `models/launch.py` says it too.
pub(super) const NOT_INSTALLED: &str = "the solver is not installed";
/// The signals that come from outside a process, and not from a fault of its own.
const OUTSIDE_SIGNALS: [(&str, i32); 4] = [
    ("SIGKILL", libc::SIGKILL),
    ("SIGTERM", libc::SIGTERM),
    ("SIGINT", libc::SIGINT),
    ("SIGHUP", libc::SIGHUP),
];

/// Everything that is kept of a run. `docs/records.md` describes the fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub(crate) struct Record {
    pub schema: u32,
    pub instance: InstanceSummary,
    pub backend: String,
    pub variant: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub surrogate: Option<Surrogate>,
    pub status: Status,
    /// What `value`, `lower_bound`, `gap` and `status` refer to.
    #[serde(default)]
    pub objective: Objective,
    pub value: Option<Time>,
    pub makespan: Option<Time>,
    pub lower_bound: Time,
    pub gap: Option<f64>,
    pub seconds: f64,
    pub message: Option<String>,
    /// What was ignored or guessed in reading the instance.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<String>,
    /// Whether the run was cancelled before it reached a limit or an answer.
    pub interrupted: bool,
    pub initial: Initial,
    pub trace: Vec<TracePoint>,
    pub model: Option<ModelSize>,
    pub peak_memory_bytes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certified>,
    pub settings: RecordedSettings,
    pub versions: BTreeMap<String, String>,
    pub processor: String,
    pub schedule: Option<Vec<ScheduleRow>>,
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

/// A record from before there were objectives has no values. They are its makespans.
impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut record = Self::deserialize(deserializer)?;
        if record.objective == Objective::Makespan {
            record.value = record.makespan;
            record.initial.value = record.initial.makespan;
            record.trace.iter_mut().for_each(|point| point.value = point.makespan);
        }
        Ok(record)
    }
}

impl Record {
    /// Whether its worker was ended from outside, as by a cluster's scheduler, so that the failure
    /// says nothing of the backend.
    pub fn was_killed(&self) -> bool {
        let cause = self
            .message
            .as_deref()
            .and_then(|message| message.strip_prefix(ENDED_EARLY)?.split(';').next());
        cause.is_some_and(|cause| {
            OUTSIDE_SIGNALS.iter().any(|(name, number)| {
                // A shell whose command dies of a signal exits with 128 plus the signal's number.
                cause.contains(&format!("({name})"))
                    || cause.contains(&format!("(exit status: {})", 128 + number))
            })
        })
    }

    /// Whether the run never began, because an adapter's solver was missing.
    pub fn lacked_its_solver(&self) -> bool {
        self.message.as_deref().is_some_and(|message| message.starts_with(NOT_INSTALLED))
    }

    /// Fails the run, since `finder` found a schedule below its bound.
    pub fn refute(&mut self, finder: &str, value: Time) {
        self.gap = None;
        if std::mem::replace(&mut self.status, Status::Failed) != Status::Failed {
            self.message = Some(format!(
                "the bound {} is false: {finder} found a schedule of {} {value}",
                self.lower_bound, self.objective
            ));
        }
    }

    /// What ran, as a backend list would spell it.
    pub fn method(&self) -> String {
        let variant = self.variant.as_ref().map_or(String::new(), |variant| format!(":{variant}"));
        let surrogate = self.surrogate.map_or(String::new(), |surrogate| surrogate.to_string());
        format!("{}{variant}{surrogate}", self.backend)
    }
}

/// The identity and size of an instance.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct InstanceSummary {
    pub name: String,
    pub hash: String,
    pub jobs: usize,
    pub machines: usize,
    pub operations: usize,
    pub options: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub features: Vec<Feature>,
}

impl InstanceSummary {
    pub fn of(instance: &Instance) -> Self {
        Self {
            name: instance.name().to_owned(),
            hash: instance.hash(),
            jobs: instance.job_count(),
            machines: instance.machine_count(),
            operations: instance.operation_count(),
            options: instance.option_count(),
            features: instance.features().collect(),
        }
    }
}

/// What the certificate that was written proves, and what it cost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Certified {
    pub lower_bound: Time,
    pub seconds: f64,
    pub bytes: u64,
}

/// What the backend was handed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Initial {
    pub value: Option<Time>,
    pub makespan: Option<Time>,
    pub lower_bound: Time,
}

/// [`Settings`] as records and workers see them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RecordedSettings {
    /// In seconds.
    pub time_limit: Option<f64>,
    pub work_limit: Option<u64>,
    pub threads: usize,
    pub seed: u64,
    pub memory_limit_bytes: u64,
    pub start: StartKind,
    pub max_makespan: Option<Time>,
    pub textbook: bool,
    pub makespan_search: MakespanSearch,
    /// An external backend's command line.
    pub command: Option<String>,
}

/// Where the start came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum StartKind {
    Greedy,
    None,
    File,
}

impl RecordedSettings {
    pub fn of(settings: &Settings, method: &Method) -> Self {
        Self {
            time_limit: settings.time_limit.map(|limit| limit.as_secs_f64()),
            work_limit: settings.work_limit,
            threads: settings.threads,
            seed: settings.seed,
            memory_limit_bytes: settings.memory_limit,
            start: match settings.start {
                Start::Greedy => StartKind::Greedy,
                Start::None => StartKind::None,
                Start::Given(_) => StartKind::File,
            },
            max_makespan: settings.max_makespan,
            textbook: settings.textbook,
            makespan_search: settings.makespan_search,
            command: match &method.worker {
                Worker::BuiltIn(_) | Worker::Adapter(_) => None,
                Worker::External(external) => Some(external.command.clone()),
            },
        }
    }
}

/// Fails every run whose bound is above another run's schedule of the same instance. The bound
/// stays in the record as it was claimed.
pub(crate) fn refute_false_bounds(records: &mut [Record]) {
    // Under tardiness a largest makespan is a constraint, and so part of the problem.
    let problem = |record: &Record| {
        let is_constraint = record.objective != Objective::Makespan;
        (record.instance.hash.clone(), record.settings.max_makespan.filter(|_| is_constraint))
    };
    let mut least: HashMap<_, (Time, String)> = HashMap::new();
    for record in records.iter() {
        let Some(value) = record.value else { continue };
        if least.get(&problem(record)).is_none_or(|best| value < best.0) {
            least.insert(problem(record), (value, record.method()));
        }
    }
    for record in records {
        let Some((value, finder)) = least.get(&problem(record)) else { continue };
        if record.lower_bound > *value {
            record.refute(finder, *value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(stored: &str) -> (Objective, Option<Time>, Option<Time>) {
        let record: Record = serde_json::from_str(stored).unwrap();
        (record.objective, record.value, record.trace.last().unwrap().value)
    }

    #[test]
    fn a_record_without_an_objective_has_its_makespans_as_values() {
        let stored = include_str!("../../tests/fixtures/record-1.json");
        assert_eq!(values(stored), (Objective::Makespan, Some(4), Some(4)));
        let stored = include_str!("../../tests/fixtures/record-1-tardiness.json");
        assert_eq!(values(stored), (Objective::Tardiness, Some(20), Some(20)));
    }
}
