//! The worker's side of the protocol, for the built-in backends.

use std::fs::File;
use std::io::{self, BufRead, Write};
use std::os::fd::AsFd;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::flat::FlatSchedule;
use super::protocol::{self, Message, Order, Task};
use crate::backends::Backend;
use crate::shop::{Feature, Instance};
use crate::solver::{Cancellation, Event, Settings, Solver, Start, Status};

/// Up to this many operations, every improving schedule is sent.
const SMALL_INSTANCE: usize = 500;
/// Beyond it, schedules are spaced by this much per operation: about fifty times what it costs to
/// send and check one, so that the supervisor takes no core from anyone.
const PAUSE_PER_OPERATION: Duration = Duration::from_micros(10);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

/// Solves the one task that comes on standard input. The process exits when that closes.
pub(crate) fn serve(backend: Backend) -> io::Result<()> {
    let outbox = Arc::new(Outbox::new(take_standard_output()?));
    let versions = backend.library().into_iter().map(|(name, version)| (name.to_owned(), version));
    let features = Feature::ALL.into_iter().filter(|&feature| backend.supports(feature));
    let features = features.map(|feature| feature.to_string()).collect();
    outbox.send(&Message::Ready { versions: versions.collect(), features });
    let began = Instant::now();

    let Order::Solve(task) = next_order()? else { return Ok(()) };
    let (instance, mut settings) = unpack(*task)?;
    let cancellation = settings.cancellation.clone();
    let listener = thread::spawn(move || listen(&cancellation));

    // Under a work limit the trace must repeat, so nothing may depend on the clock.
    let paced = instance.operation_count() > SMALL_INSTANCE && settings.work_limit.is_none();
    if paced {
        let pause = (PAUSE_PER_OPERATION * instance.operation_count() as u32).min(LONGEST_PAUSE);
        let outbox = Arc::clone(&outbox);
        thread::spawn(move || {
            loop {
                thread::sleep(pause);
                outbox.release_held();
            }
        });
    }

    settings.time_limit = settings.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
    let outcome =
        backend.solve_observed(&instance, &settings, &|event| outbox.forward(event, paced));
    outbox.release_held();
    outbox.send(&match (outcome.status, outcome.message) {
        (Status::TooLarge, Some(message)) => Message::TooLarge { message },
        (Status::Unsupported, Some(message)) => Message::Unsupported { message },
        (_, Some(message)) => Message::Failed { message },
        (_, None) => Message::Done {},
    });
    // Staying alive lets the supervisor read our peak memory.
    _ = listener.join();
    Ok(())
}

/// Keeps standard output for the protocol, and sends what solvers print to standard error.
fn take_standard_output() -> io::Result<File> {
    let protocol = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: both descriptors are open for the life of the process, and stay so.
    if unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) } < 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(protocol.into())
}

pub(super) fn next_order() -> io::Result<Order> {
    let mut line = Vec::new();
    io::stdin().lock().read_until(b'\n', &mut line)?;
    Ok(serde_json::from_slice(&line)?)
}

fn listen(cancellation: &Cancellation) {
    while next_order().is_ok() {
        cancellation.cancel();
    }
    // SAFETY: `_exit` is always sound. Unlike `exit`, it runs no C++ destructors under the feet
    // of a solver that is still at work.
    unsafe { libc::_exit(0) }
}

fn unpack(task: Task) -> io::Result<(Instance, Settings)> {
    let instance = task.instance.into_instance().map_err(io::Error::other)?;
    let start = match task.start {
        Some(flat) => Start::Given(flat.to_schedule(&instance).map_err(io::Error::other)?),
        None => Start::None,
    };
    let given = task.settings;
    let settings = Settings {
        time_limit: given.time_limit.and_then(|limit| Duration::try_from_secs_f64(limit).ok()),
        work_limit: given.work_limit,
        threads: given.threads,
        seed: given.seed,
        memory_limit: given.memory_limit_bytes,
        start,
        max_makespan: given.max_makespan,
        textbook: given.textbook,
        makespan_search: given.makespan_search,
        cancellation: Cancellation::default(),
    };
    Ok((instance, settings))
}

/// The pipe to the supervisor, and the latest schedule that is waiting for its turn.
struct Outbox {
    pipe: Mutex<File>,
    held: Mutex<Option<FlatSchedule>>,
}

impl Outbox {
    fn new(pipe: File) -> Self {
        Self { pipe: Mutex::new(pipe), held: Mutex::default() }
    }

    fn forward(&self, event: &Event, paced: bool) {
        match *event {
            // The supervisor has these already.
            Event::Schedule { by: "start", .. } | Event::Bound { by: "start", .. } => {}
            Event::Schedule { schedule, by, .. } => {
                *locked(&self.held) = Some(FlatSchedule::of(schedule, Some(by)));
                if !paced {
                    self.release_held();
                }
            }
            Event::Bound { lower_bound, by } => {
                self.send(&Message::Bound { value: lower_bound, by: Some(by.to_owned()) });
            }
            Event::Variant(name) => self.send(&Message::Variant { name: name.to_owned() }),
            Event::Model(size) => self.send(&Message::Model(size)),
        }
    }

    fn release_held(&self) {
        // Taking the pipe first keeps `done` from overtaking a schedule that is on its way.
        let mut pipe = locked(&self.pipe);
        let held = locked(&self.held).take();
        if let Some(schedule) = held {
            _ = pipe.write_all(&protocol::line(&Message::Schedule(schedule)));
        }
    }

    /// A write fails only when the supervisor is gone, and then `listen` ends the process.
    fn send(&self, message: &Message) {
        _ = locked(&self.pipe).write_all(&protocol::line(message));
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
