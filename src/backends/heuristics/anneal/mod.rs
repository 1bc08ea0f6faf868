//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), on a soft makespan of our own.
//!
//! The soft makespan is the logarithm of a sum over all paths, so shortening a nearly critical path
//! counts too. That smooths the landscape, and lets a move be judged in constant time, where tabu
//! search pays a pass over the schedule for each.

mod coolings;
mod moves;
mod network;
mod parameters;
mod reheater;
mod round;
mod sweeper;

pub(crate) use reheater::Reheater;
pub(crate) use round::bytes;

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::reinsertion::Reinsertion;
use crate::backends::shared::subsolver::{Subsolver, on_each_thread, work_until_stopped};
use crate::backends::tuning::OPERATIONS_PER_ANNEALER;
use crate::shop::Feature;
use crate::solver::{Search, SolveError, Solver, format_bytes};
use coolings::{Coolings, Task};
use sweeper::Sweeper;

const NAME: &str = "anneal";

pub(crate) struct Anneal;

impl Solver for Anneal {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        if !search.instance().is_plain() {
            on_each_thread(search, |_, seed| {
                work_until_stopped(search, &mut Reinsertion::new(search, seed))
            });
            return Ok(());
        }
        let bytes = bytes(search.instance());
        if bytes > search.settings().memory_limit {
            return Err(SolveError::TooLarge(format!(
                "annealing would take about {}",
                format_bytes(bytes)
            )));
        }
        if !search.should_stop() {
            let teams = Teams::new(search);
            on_each_thread(search, |thread, seed| {
                work_until_stopped(search, &mut teams.annealer(thread, seed))
            });
        }
        Ok(())
    }

    fn supports(&self, _: Feature) -> bool {
        true
    }
}

/// A run's threads, in teams that each anneal one schedule: as large as the shop has room for.
pub(crate) struct Teams<'a> {
    search: &'a Search<'a>,
    size: usize,
    coolings: Vec<OnceLock<Mutex<Coolings<'a>>>>,
}

impl<'a> Teams<'a> {
    pub fn new(search: &'a Search<'a>) -> Self {
        let threads = search.settings().threads.max(1);
        let size =
            (search.instance().operation_count() / OPERATIONS_PER_ANNEALER).clamp(1, threads);
        Self {
            search,
            size,
            coolings: (0..threads.div_ceil(size)).map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn annealer(&self, thread: usize, seed: u64) -> Annealer<'_, 'a> {
        let (search, team) = (self.search, thread / self.size);
        let threads = self.size.min(search.settings().threads.max(1) - team * self.size);
        let coolings =
            self.coolings[team].get_or_init(|| Mutex::new(Coolings::new(search, threads, seed)));
        let sweeper = Sweeper::new(seed);
        Annealer { search, coolings, is_alone: threads == 1, sweeper, task: None }
    }
}

/// One thread's part in its team's annealing.
pub(crate) struct Annealer<'t, 'a> {
    search: &'a Search<'a>,
    coolings: &'t Mutex<Coolings<'a>>,
    is_alone: bool,
    sweeper: Sweeper,
    task: Option<Task>,
}

impl<'t, 'a> Annealer<'t, 'a> {
    fn coolings(&self) -> MutexGuard<'t, Coolings<'a>> {
        self.coolings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The share of the search for schedules that annealing has earned.
    pub fn merit(&self) -> f64 {
        let coolings = self.coolings();
        if coolings.are_done() { 0.0 } else { coolings.merit }
    }

    /// Whether its team's round cannot end without it.
    pub fn is_awaited(&self) -> bool {
        !self.is_alone && self.task.is_some()
    }

    /// Takes a window, and returns the microsteps of that and of its part in the round's upkeep.
    fn take_task(&mut self) -> u64 {
        let mut coolings = self.coolings();
        let Some((task, steps)) = coolings.take() else {
            drop(coolings);
            std::thread::yield_now();
            return 5;
        };
        let steps = steps.to_vec();
        drop(coolings);
        self.sweeper.load(self.search.instance(), &task.round, task.window, &steps);
        self.task = Some(task);
        self.sweeper.loading_cost()
    }
}

impl Subsolver for Annealer<'_, '_> {
    fn work(&mut self, budget: u64) -> u64 {
        let mut spent = if self.task.is_none() { self.take_task() } else { 0 };
        let Some(task) = &self.task else { return spent };
        // Neighbours that work at once trade their cut's weights, as often as that stays cheap.
        let instance = self.search.instance();
        let chains = (instance.job_count() + instance.machine_count()) as u64;
        let period = 2 * (1 + chains / (3 * self.sweeper.cost())) as u32;
        loop {
            let done = self.sweeper.sweeps();
            let is_enough = done >= task.sweeps
                || !self.is_alone && 2 * done >= task.sweeps && self.coolings().has_idle_thread();
            // The last sweep goes forwards, and so leaves the next window its heads.
            let is_last = is_enough && done.is_multiple_of(2);
            let trades = is_last || !self.is_alone && done % period < 2;
            self.sweeper.sweep(trades.then_some(&task.round));
            spent += self.sweeper.cost();
            if is_last {
                self.coolings().give_back(task, done + 1, self.sweeper.steps(instance));
                self.task = None;
                return spent;
            }
            if spent >= budget {
                return spent;
            }
        }
    }
}

impl Drop for Annealer<'_, '_> {
    fn drop(&mut self) {
        self.coolings().report();
    }
}
