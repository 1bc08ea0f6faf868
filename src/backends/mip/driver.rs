//! Solves any encoding with HiGHS: builds it, starts it from the best schedule, and builds it again
//! when a much better schedule has shrunk the horizon.

use std::time::Duration;

use super::highs::{self, Listener, Options, SolveMode};
use super::program::Program;
use super::{Encoding, Mip, program};
use crate::backends::shared::encoding::{Frame, Purpose, Symbol, admit};
use crate::backends::tuning::{LAST_REBUILD, REBUILD_GAIN};
use crate::shop::{Schedule, Time};
use crate::solver::{Outcome, Search, Settings, SolveError, Start};

const NAME: &str = "mip";
/// What a dual bound may be too high by, beside a part that grows with it.
const TOLERANCE: f64 = 1e-3;
const RELATIVE_TOLERANCE: f64 = 1e-7;
const MICROSTEPS_PER_ITERATION: u64 = 100;
/// In one iteration of the interior point method.
const ENTRIES_PER_MICROSTEP: u64 = 4;
const LP_BYTES_PER_ENTRY: u64 = 250;

/// Gives up when the run is past `last_share` of its limit.
pub fn solve(mip: &Mip, search: &Search, last_share: f64) -> Result<(), SolveError> {
    while !search.should_stop() {
        let frame = Frame::of(search);
        if !frame.is_possible() {
            search.prove(frame.ceiling + 1, NAME);
            break;
        }
        admit(search, mip, &frame, "mip:lns")?;
        let mode = match (mip.is_part, frame.textbook) {
            (true, _) => SolveMode::Part,
            (_, true) => SolveMode::Textbook,
            _ => SolveMode::Whole,
        };
        let mut watcher = Watcher { last_share, ..Watcher::new(search, &frame, mode) };
        watcher.solve(mip.encoding)?;
        if !watcher.rebuilding {
            break;
        }
    }
    Ok(())
}

/// Solves a small model without a start, in about `effort` microsteps. Returns HiGHS's last
/// schedule, the outcome, and the microsteps spent.
pub fn solve_briefly(
    encoding: &dyn Encoding,
    search: &Search,
    frame: &Frame,
    mode: SolveMode,
    effort: u64,
    seed: u64,
) -> (Option<Schedule>, Outcome, u64) {
    let settings =
        Settings { seed, threads: 1, ..search.settings_for_part(Start::None, Some(effort)) };
    let mut last = None;
    let (outcome, spent) = search.solve_part(frame.instance, &settings, &|_| {}, |inner| {
        let mut watcher = Watcher::new(inner, frame, mode);
        let result = watcher.solve(encoding);
        last = watcher.last;
        // A heuristic call that breaks down has only found nothing.
        if mode == SolveMode::Heuristic { Ok(()) } else { result }
    });
    (last, outcome, spent)
}

/// Solves an LP within a fifth of what is left of the run, if it fits the memory. `state` is run for
/// an estimate first. Returns the optimum and the columns' values.
pub fn solve_lp<'a>(
    search: &Search,
    mut state: impl FnMut(Purpose) -> Program<'a>,
) -> Option<(f64, Vec<f64>)> {
    let entries = state(Purpose::Estimate).sizes.total().entries as u64;
    if search.stops_after(5 * entries) || entries > most_lp_entries(search) {
        return None;
    }
    search.charge(entries);
    let time_limit = search.remaining_time().map_or(Duration::MAX, |left| left / 5);
    let iterations =
        search.remaining_work().map_or(u64::MAX, |left| left / 5 / MICROSTEPS_PER_ITERATION);
    highs::minimise_relaxation(state(Purpose::Build), time_limit, iterations)
}

/// What fits in half the memory.
pub fn most_lp_entries(search: &Search) -> u64 {
    search.settings().memory_limit / 2 / LP_BYTES_PER_ENTRY
}

/// A whole bound on an LP whose costs are not negative, from the prices that HiGHS has reached when the
/// run is past `last_share` of its limit.
pub fn bound_of_lp(search: &Search, program: &Program, last_share: f64) -> Time {
    let entries = program.sizes.total().entries as u64;
    search.charge(entries);
    let mut meter = Meter { search, last_share, entries, iterations: 0 };
    let prices = highs::row_prices(program, &mut meter);
    // Prices that are not finite may give NaN, which `max` drops.
    prices.map_or(0, |prices| whole_bound(program.lagrangian_bound(&prices).max(0.0)))
}

/// Charges the run for the interior point method, and stops it in time.
struct Meter<'a> {
    search: &'a Search<'a>,
    last_share: f64,
    entries: u64,
    iterations: u64,
}

impl Listener for Meter<'_> {
    fn solution(&mut self, _: &[f64]) {}

    fn progress(&mut self, _: f64, iterations: u64) -> bool {
        let further = iterations.saturating_sub(self.iterations);
        self.iterations += further;
        self.search.charge(further * self.entries / ENTRIES_PER_MICROSTEP);
        self.search.should_stop() || self.search.share_used() > self.last_share
    }
}

/// One call of HiGHS, whose findings it passes on to the run.
struct Watcher<'a> {
    search: &'a Search<'a>,
    frame: &'a Frame<'a>,
    mode: SolveMode,
    symbols: Vec<Symbol>,
    iterations: u64,
    last_share: f64,
    last: Option<Schedule>,
    /// Whether it stopped HiGHS for the sake of a smaller model.
    rebuilding: bool,
}

impl<'a> Watcher<'a> {
    fn new(search: &'a Search<'a>, frame: &'a Frame<'a>, mode: SolveMode) -> Self {
        Self {
            search,
            frame,
            mode,
            symbols: Vec::new(),
            iterations: 0,
            last_share: 1.0,
            last: None,
            rebuilding: false,
        }
    }

    fn solve(&mut self, encoding: &dyn Encoding) -> Result<(), SolveError> {
        let Self { search, frame, mode, .. } = *self;
        let stop = || search.should_stop();
        let mut program = program(encoding, frame, Purpose::Build, &stop);
        if !program.is_complete() {
            return Ok(());
        }
        search.report_model(program.sizes.model_size());
        search.charge(1000 + program.sizes.total().entries as u64);
        if stop() {
            return Ok(());
        }
        self.symbols = program.symbols();
        let start = search.best().map(|best| frame.values(&self.symbols, &best.0));
        if mode == SolveMode::Heuristic {
            program.price_work(frame.instance, 1.0 / frame.instance.machine_count() as f64);
        }
        let &Settings { threads, seed, .. } = search.settings();
        // HiGHS can go for seconds without a callback, so it must know of the earlier end too.
        let spared = search
            .settings()
            .time_limit
            .unwrap_or_default()
            .mul_f64((1.0 - self.last_share).max(0.0));
        let time_limit = search.remaining_time().map(|left| left.saturating_sub(spared));
        let options = Options { time_limit, threads, seed, mode, start };
        let dual_bound = highs::minimise(program, options, self)?;
        self.prove(dual_bound);
        Ok(())
    }

    fn prove(&self, dual_bound: f64) {
        if self.mode != SolveMode::Heuristic {
            self.search.prove(proven_bound(self.frame, dual_bound), NAME);
        }
    }
}

/// The whole value that a dual bound proves. The model knows nothing of schedules past its ceiling.
pub fn proven_bound(frame: &Frame, dual_bound: f64) -> Time {
    whole_bound(dual_bound).min(frame.ceiling + 1)
}

fn whole_bound(dual_bound: f64) -> Time {
    (dual_bound * (1.0 - RELATIVE_TOLERANCE) - TOLERANCE).ceil() as Time
}

impl Listener for Watcher<'_> {
    fn solution(&mut self, values: &[f64]) {
        let schedule = self.frame.decode(self.symbols.iter().copied().zip(values.iter().copied()));
        // A heuristic model has more to gain than a makespan that meets the bound.
        if self.mode != SolveMode::Heuristic {
            self.search.offer(schedule.clone(), NAME);
        }
        self.last = Some(schedule);
    }

    fn progress(&mut self, dual_bound: f64, iterations: u64) -> bool {
        let Self { search, frame, .. } = *self;
        if dual_bound.is_finite() {
            self.prove(dual_bound);
        }
        search.charge(1 + MICROSTEPS_PER_ITERATION * iterations.saturating_sub(self.iterations));
        self.iterations = self.iterations.max(iterations);
        let gained = frame.ceiling - (search.cutoff() + 1);
        self.rebuilding |= self.mode == SolveMode::Whole
            && gained as f64 > REBUILD_GAIN * frame.ceiling as f64
            && search.share_used() < LAST_REBUILD;
        self.rebuilding || search.should_stop() || search.share_used() > self.last_share
    }
}
