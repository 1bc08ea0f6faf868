//! The lines that pass between the supervisor and a worker, as in `docs/worker-protocol.md`.
//!
//! Each is a JSON object whose one key names the message. That form, with flat arrays of numbers,
//! is read in one pass even at a million operations.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::flat::{FlatInstance, FlatSchedule};
use super::record::RecordedSettings;
use crate::shop::{Feature, Instance, Schedule, Time};
use crate::solver::{ModelSize, Search};

/// From the supervisor to the worker.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Order {
    Solve(Box<Task>),
    Stop {},
}

#[derive(Serialize, Deserialize)]
pub(super) struct Task {
    pub protocol: u32,
    pub instance: FlatInstance,
    pub settings: RecordedSettings,
    pub start: Option<FlatSchedule>,
    pub lower_bound: Time,
    /// The largest value that would be progress.
    pub cutoff: Time,
    /// A makespan that holds the start and a best schedule. In protocol 1 the cutoff says it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<Time>,
    /// With setups, each operation's place in the start, whose times may leave ties open.
    #[serde(skip_serializing_if = "Option::is_none")]
    start_ranks: Option<Vec<usize>>,
}

impl Task {
    /// A shop without features is sent in protocol 1, which every worker speaks.
    pub fn of(referee: &Search, settings: RecordedSettings) -> Self {
        let (shop, start) = (referee.instance(), referee.best());
        let horizon = || match &start {
            Some((start, value)) => referee.limits(*value).horizon.max(start.makespan(shop)),
            None => referee.limits(referee.cutoff()).horizon,
        };
        Self {
            protocol: if shop.is_plain() { 1 } else { 2 },
            instance: FlatInstance::of(shop),
            settings: RecordedSettings {
                max_makespan: referee.settings().max_makespan,
                ..settings
            },
            start: start.as_ref().map(|start| FlatSchedule::of(&start.0, None)),
            lower_bound: referee.lower_bound(),
            cutoff: referee.cutoff(),
            horizon: (!shop.is_plain()).then(horizon),
            start_ranks: start.filter(|_| shop.has(Feature::Setups)).map(|on| ranks(shop, &on.0)),
        }
    }
}

fn ranks(shop: &Instance, schedule: &Schedule) -> Vec<usize> {
    let mut ranks = vec![0; shop.operation_count()];
    for (rank, operation) in schedule.chronological_order(shop).into_iter().enumerate() {
        ranks[operation.index()] = rank;
    }
    ranks
}

/// From the worker to the supervisor.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Message {
    Ready {
        #[serde(default)]
        versions: BTreeMap<String, String>,
        /// Those that it handles. Names, since a worker may know of more than we do.
        #[serde(default)]
        features: Vec<String>,
    },
    Variant {
        name: String,
    },
    Model(ModelSize),
    Schedule(FlatSchedule),
    Bound {
        value: Time,
        by: Option<String>,
    },
    Done {},
    TooLarge {
        message: String,
    },
    Unsupported {
        message: String,
    },
    Failed {
        message: String,
    },
}

/// A message with its line end.
pub(super) fn line(message: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).expect("messages hold only plain data");
    line.push(b'\n');
    line
}
