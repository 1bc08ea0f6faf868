//! Watches one worker: hands it the task, passes its claims to the referee, and ends it.

use std::collections::BTreeMap;
use std::process::ExitStatus;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use super::process::WorkerProcess;
use super::protocol::{self, Message, Order, Task};
use super::record::{ENDED_EARLY, RecordedSettings};
use super::streams::{Incoming, Streams};
use super::{Method, Supervision};
use crate::shop::Feature;
use crate::solver::{Search, Settings, SolveError, format_bytes};

/// How often limits are looked at. A message is handled as soon as it comes.
const TICK: Duration = Duration::from_millis(20);
/// How long a worker that was told to stop has for its last schedule and bound.
const GRACE: Duration = Duration::from_millis(500);
/// How long we go on reading what a killed worker left in its pipe.
const DRAIN: Duration = Duration::from_millis(150);
/// What Rust, C++ and Python print when the system refuses them memory.
const OUT_OF_MEMORY: [&str; 3] = ["memory allocation of", "bad_alloc", "MemoryError"];

/// What the referee cannot know about a run.
#[derive(Default)]
pub(super) struct Account {
    pub elapsed: Duration,
    pub interrupted: bool,
    pub peak_memory: Option<u64>,
    pub versions: BTreeMap<String, String>,
}

enum Ending {
    /// The worker said its last word, or broke the protocol.
    Said(Result<(), SolveError>),
    Exited(ExitStatus),
    OverMemory,
    NeverReady,
    Stopped,
}

pub(super) fn supervise(
    referee: &Search,
    method: &Method,
    settings: &Settings,
    supervision: Supervision,
    start_clock: &dyn Fn(Instant),
) -> (Result<(), SolveError>, Account) {
    let task = Task::of(referee, RecordedSettings::of(settings, method));
    let task = protocol::line(&Order::Solve(Box::new(task)));
    let (process, pipes) = match WorkerProcess::spawn(&method.worker, supervision.verbose) {
        Ok(spawned) => spawned,
        Err(error) => return (failure(error.to_string()), Account::default()),
    };
    let longest_line = (1 << 20) + 64 * referee.instance().operation_count();
    let supervisor = Supervisor {
        referee,
        settings,
        startup_limit: supervision.startup_limit.unwrap_or(method.worker.default_startup_limit()),
        start_clock,
        finder: method.worker.variant().unwrap_or(method.worker.name()),
        process,
        streams: Streams::open(pipes, longest_line, supervision.verbose),
        task,
        spawned: Instant::now(),
        began: None,
        settled: None,
        told_to_stop: None,
        account: Account::default(),
    };
    supervisor.see_through()
}

struct Supervisor<'a> {
    referee: &'a Search<'a>,
    settings: &'a Settings,
    startup_limit: Duration,
    start_clock: &'a dyn Fn(Instant),
    /// Who is credited with a claim that names nobody.
    finder: &'a str,
    process: WorkerProcess,
    streams: Streams,
    task: Vec<u8>,
    spawned: Instant,
    began: Option<Instant>,
    settled: Option<Instant>,
    told_to_stop: Option<Instant>,
    account: Account,
}

impl Supervisor<'_> {
    fn see_through(mut self) -> (Result<(), SolveError>, Account) {
        let mut ending = self.watch();
        let ended = Instant::now();
        self.measure_memory();
        self.process.kill();
        if !matches!(ending, Ending::Said(_)) {
            ending = self.drain().unwrap_or(ending);
        }

        // A proof is timed to its last step, not to the end of the worker's tidying up.
        let ended = self.settled.unwrap_or(ended);
        self.account.elapsed = self.began.map_or(Duration::ZERO, |began| ended - began);
        (self.judge(ending), self.account)
    }

    fn watch(&mut self) -> Ending {
        let mut next_tick = Instant::now() + TICK;
        loop {
            let wait = next_tick.saturating_duration_since(Instant::now());
            let mut ending = match self.streams.messages.recv_timeout(wait) {
                Ok(incoming) => self.handle(incoming),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => {
                    std::thread::sleep(wait);
                    None
                }
            };
            if ending.is_none() && Instant::now() >= next_tick {
                ending = self.enforce_limits();
                next_tick = Instant::now() + TICK;
            }
            if let Some(ending) = ending {
                return ending;
            }
        }
    }

    fn drain(&mut self) -> Option<Ending> {
        let until = Instant::now() + DRAIN;
        loop {
            let wait = until.checked_duration_since(Instant::now())?;
            let incoming = self.streams.messages.recv_timeout(wait).ok()?;
            if let Some(ending) = self.handle(incoming) {
                return Some(ending);
            }
        }
    }

    fn handle(&mut self, incoming: Incoming) -> Option<Ending> {
        let said = |result| Some(Ending::Said(result));
        match incoming {
            Err(cause) | Ok(Message::Failed { message: cause }) => return said(failure(cause)),
            Ok(Message::TooLarge { message }) => return said(Err(SolveError::TooLarge(message))),
            Ok(Message::Unsupported { message }) => {
                return said(Err(SolveError::Unsupported(message)));
            }
            Ok(Message::Ready { versions, features }) if self.began.is_none() => {
                self.account.versions = versions;
                let is_declared = |feature: Feature| features.contains(&feature.to_string());
                match SolveError::unless_supported(self.referee.instance(), is_declared) {
                    Ok(()) => self.begin(),
                    refusal => return said(refusal),
                }
            }
            Ok(Message::Ready { .. }) => return said(failure("`ready` was sent twice".into())),
            Ok(_) if self.began.is_none() => {
                return said(failure("the worker's first message must be `ready`".into()));
            }
            Ok(Message::Done {}) => return said(Ok(())),
            Ok(Message::Variant { name }) => self.referee.report_variant(&name),
            Ok(Message::Model(size)) => self.referee.report_model(size),
            Ok(Message::Schedule(flat)) => {
                match flat.to_schedule(self.referee.instance()) {
                    Ok(schedule) => {
                        self.referee.offer(schedule, flat.by.as_deref().unwrap_or(self.finder))
                    }
                    Err(cause) => return said(failure(cause)),
                };
                self.after_claim();
            }
            Ok(Message::Bound { value, by }) => {
                self.referee.prove(value, by.as_deref().unwrap_or(self.finder));
                self.after_claim();
            }
        }
        None
    }

    fn begin(&mut self) {
        self.measure_memory();
        let began = *self.began.insert(Instant::now());
        (self.start_clock)(began);
        _ = self.streams.orders.send(std::mem::take(&mut self.task));
    }

    fn after_claim(&mut self) {
        if self.referee.is_answered() {
            self.settled.get_or_insert_with(Instant::now);
        }
        if self.referee.should_stop() {
            self.tell_to_stop();
        }
    }

    fn tell_to_stop(&mut self) {
        if self.told_to_stop.is_none() {
            self.told_to_stop = Some(Instant::now());
            self.account.interrupted =
                self.settings.cancellation.is_cancelled() && !self.referee.is_answered();
            _ = self.streams.orders.send(protocol::line(&Order::Stop {}));
        }
    }

    fn enforce_limits(&mut self) -> Option<Ending> {
        if let Some(status) = self.process.exit_status() {
            return Some(Ending::Exited(status));
        }
        self.measure_memory();
        if self.account.peak_memory.is_some_and(|peak| peak > self.settings.memory_limit) {
            return Some(Ending::OverMemory);
        }
        let cancelled = self.settings.cancellation.is_cancelled();
        let Some(began) = self.began else {
            self.account.interrupted = cancelled;
            let late = self.spawned.elapsed() > self.startup_limit;
            return cancelled.then_some(Ending::Stopped).or(late.then_some(Ending::NeverReady));
        };
        if cancelled || self.settings.time_limit.is_some_and(|limit| began.elapsed() >= limit) {
            self.tell_to_stop();
        }
        self.told_to_stop.filter(|told| told.elapsed() >= GRACE).map(|_| Ending::Stopped)
    }

    fn measure_memory(&mut self) {
        self.account.peak_memory = self.account.peak_memory.max(self.process.peak_memory());
    }

    fn judge(&self, ending: Ending) -> Result<(), SolveError> {
        let remarks = self.streams.remarks.text();
        let with_remarks = |cause: String| match remarks.as_str() {
            "" => cause,
            _ => format!("{cause}; its last words: {remarks}"),
        };
        match ending {
            Ending::Said(result) => result,
            Ending::Stopped => Ok(()),
            Ending::Exited(status) if status.success() && self.told_to_stop.is_some() => Ok(()),
            Ending::Exited(_) if OUT_OF_MEMORY.iter().any(|sign| remarks.contains(sign)) => {
                Err(SolveError::TooLarge(with_remarks("the worker ran out of memory".into())))
            }
            Ending::Exited(status) => failure(with_remarks(format!("{ENDED_EARLY} ({status})"))),
            Ending::OverMemory => Err(SolveError::TooLarge(format!(
                "the worker was stopped at the memory limit of {}; raise --memory-limit or try \
                 another backend",
                format_bytes(self.settings.memory_limit)
            ))),
            Ending::NeverReady => failure(with_remarks(format!(
                "the worker did not send `ready` within the --startup-limit of {} s",
                self.startup_limit.as_secs_f64()
            ))),
        }
    }
}

fn failure(cause: String) -> Result<(), SolveError> {
    Err(SolveError::Failed(cause))
}
