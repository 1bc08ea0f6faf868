//! One supervised run to one checked record.
//!
//! The backend runs in a child process, the worker, and streams what it finds. This process
//! checks every schedule, keeps the best, and enforces the limits, so whatever becomes of the
//! worker there is a record.

mod adapter;
mod certify;
mod export;
mod flat;
mod memory;
mod method;
mod process;
mod protocol;
mod record;
mod size;
mod stored;
mod streams;
mod supervisor;
mod surrogate;
mod system;
#[cfg(test)]
mod tests;
mod trace;
mod worker;

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(crate) use adapter::Adapter;
pub(crate) use certify::{CertificateFiles, CertifyError, certify};
pub(crate) use export::{export_model, instance_of_task};
pub(crate) use method::{External, Method, Worker};
pub(crate) use record::{
    Initial, InstanceSummary, Record, RecordedSettings, SCHEMA, StartKind, refute_false_bounds,
};
pub(crate) use size::parse_size;
pub(crate) use stored::{Version, read_records};
pub(crate) use surrogate::Surrogate;
pub use trace::TracePoint;
pub(crate) use worker::serve;

use crate::formats::schedule_rows;
use crate::shop::Instance;
use crate::solver::{Event, Search, Settings};

use supervisor::Account;
use trace::Trace;

/// Ten years: more than any run, and far from where adding to a clock overflows.
pub(crate) const LONGEST_SECONDS: f64 = 315_360_000.0;

/// How the worker is treated, beyond the solver's own [`Settings`].
#[derive(Clone, Copy)]
pub(crate) struct Supervision<'a> {
    /// How long the worker may take to say that it is ready. This time is not charged to it.
    /// The default depends on the method.
    pub startup_limit: Option<Duration>,
    /// Lets the worker write to our standard error.
    pub verbose: bool,
    /// Told of the start and of every improvement.
    pub progress: &'a (dyn Fn(&TracePoint) + Sync),
}

impl Default for Supervision<'_> {
    fn default() -> Self {
        Self { startup_limit: None, verbose: false, progress: &|_| {} }
    }
}

/// Runs `method` in a child process and waits for it. Several threads may call this at once.
///
/// A cancelled run returns the best that it had, with [`Record::interrupted`] set.
pub(crate) fn run(
    instance: &Instance,
    method: &Method,
    settings: &Settings,
    supervision: Supervision,
) -> Record {
    let trace = Mutex::new(Trace::default());
    let locked_trace = || trace.lock().unwrap_or_else(PoisonError::into_inner);
    let observer = |event: &Event| {
        if let Some(point) = locked_trace().observe(event) {
            (supervision.progress)(point);
        }
    };
    // The referee only judges claims. The supervisor keeps the clock, which starts later.
    let mut untimed = settings.clone();
    (untimed.time_limit, untimed.work_limit) = (None, None);
    let referee = Search::begin(instance, &untimed, &observer);
    let (makespan, value) = referee.best().map(|best| (best.0.makespan(instance), best.1)).unzip();
    let initial = Initial { makespan, value, lower_bound: referee.lower_bound() };

    let start_clock = |began: Instant| locked_trace().start_clock(began);
    let mut account = Account::default();
    let mut supervise = |search: &Search| {
        let result;
        (result, account) =
            supervisor::supervise(search, method, settings, supervision, &start_clock);
        result
    };
    let result = match method.surrogate {
        Some(surrogate) => surrogate.solve(&referee, supervise),
        None => supervise(&referee),
    };
    let outcome = referee.finish(result);

    let mut versions = system::own_version();
    versions.extend(account.versions);
    Record {
        schema: SCHEMA,
        instance: InstanceSummary::of(instance),
        backend: method.worker.name().to_owned(),
        variant: method.worker.variant().map(str::to_owned).or(outcome.variant.clone()),
        surrogate: method.surrogate,
        status: outcome.status,
        objective: instance.objective(),
        value: outcome.value,
        makespan: outcome.makespan,
        lower_bound: outcome.lower_bound,
        gap: outcome.gap().filter(|&gap| gap >= 0.0),
        seconds: trace::seconds(account.elapsed),
        message: outcome.message,
        caveats: Vec::new(),
        interrupted: account.interrupted,
        initial,
        trace: std::mem::take(&mut *locked_trace()).into_points(),
        model: outcome.model,
        peak_memory_bytes: account.peak_memory,
        certificate: None,
        settings: RecordedSettings::of(settings, method),
        versions,
        processor: system::processor(),
        schedule: outcome.schedule.as_ref().map(|schedule| schedule_rows(instance, schedule)),
    }
}
