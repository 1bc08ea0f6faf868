//! What a solver is allowed, and what it is handed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::shop::{Instance, Schedule, Time};

/// Limits and choices for one run. Start from [`Settings::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Wall clock, encoding included; `None` is no limit. Default 10 s.
    pub time_limit: Option<Duration>,
    /// A limit in counted steps, each very roughly a millisecond of one core. With one thread and
    /// no time limit, a run repeats exactly. Default none.
    pub work_limit: Option<u64>,
    /// Default 1.
    pub threads: usize,
    /// Default 1.
    pub seed: u64,
    /// In bytes; a model estimated past it is not built. Default 4 GiB.
    pub memory_limit: u64,
    /// The schedule that the solver is handed.
    pub start: Start,
    /// Accept only schedules within this makespan. Under another objective it is a constraint, and
    /// a bound holds only for the schedules that meet it.
    pub max_makespan: Option<Time>,
    /// Build the MIP and SAT models as textbooks give them, without our improvements.
    pub textbook: bool,
    /// The order in which `sat` tries makespans.
    pub makespan_search: MakespanSearch,
    /// Stops the run from another thread.
    pub cancellation: Cancellation,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            time_limit: Some(Duration::from_secs(10)),
            work_limit: None,
            threads: 1,
            seed: 1,
            memory_limit: 4 << 30,
            start: Start::Greedy,
            max_makespan: None,
            textbook: false,
            makespan_search: MakespanSearch::Bisection,
            cancellation: Cancellation::default(),
        }
    }
}

impl Settings {
    /// No schedule within the largest makespan has a value above this.
    pub(crate) fn ceiling(&self, instance: &Instance) -> Option<Time> {
        self.max_makespan.map(|limit| instance.value_at(limit))
    }
}

/// The schedule that a solver is handed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Start {
    /// The best of a few dispatching rules.
    Greedy,
    /// No schedule.
    None,
    /// This one. The run fails if it is not valid.
    Given(Schedule),
}

/// The order in which a decision solver tries makespans.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MakespanSearch {
    /// Split the range between the bound and the best makespan.
    Bisection,
    /// Always ask for one less than the best makespan.
    Descending,
    /// Always ask for the bound.
    Ascending,
}

/// A flag that its clones share. A cancelled run returns the best that it has.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Asks every run that holds this flag to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
