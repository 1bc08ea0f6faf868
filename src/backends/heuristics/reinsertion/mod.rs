//! Annealing for shops with features. A move reinserts an operation, on its machine or another, and
//! is timed exactly. That is slower than the annealing of plain shops, but it sees setups, stops
//! and late jobs as they are.
//!
//! A small shop is cooled whole, again and again. A large one is swept by windows of time.

mod cost;
mod moves;
mod network;
mod prices;
mod walk;
mod window;

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::backends::shared::subsolver::{Subsolver, starting_schedule};
use crate::backends::tuning::{
    FEWEST_IN_WINDOW, MOST_WINDOWS, WHOLE_COOLING, WINDOW_COOLING, WINDOW_PER_MACHINE,
};
use crate::shop::{MachineId, OperationId, Schedule, Time};
use crate::solver::Search;
use walk::Walk;

const NAME: &str = "reinsertion";

/// How a shop, or a window of one, is cooled.
pub(crate) struct Cooling {
    /// Of the soft maximum, in mean durations.
    pub softness: f64,
    /// The temperature at the start and at the end, as shares of the mean rise of a move that is worse.
    pub heat: [f64; 2],
    /// The moves for each operation in the first sweep. They double with each, up to the second.
    pub moves: [u64; 2],
    /// In mean durations: how much later than the worst a path may end before a move is given up.
    pub leeway: Option<f64>,
    /// The next sweep goes on from a schedule that is at most this much worse than the best.
    pub tolerance: f64,
}

pub(crate) struct Reinsertion<'a> {
    search: &'a Search<'a>,
    rng: Xoshiro256PlusPlus,
    /// The schedule in hand, and the same as an order of operations with their machines.
    schedule: Schedule,
    sequence: Vec<(OperationId, MachineId)>,
    /// The run's cutoff when it was last looked at; a lower one means another method's schedule.
    known_cutoff: Time,
    window: Range<usize>,
    walk: Option<Walk<'a>>,
    sweeps: u32,
}

impl<'a> Reinsertion<'a> {
    pub fn new(search: &'a Search<'a>, seed: u64) -> Self {
        Self {
            search,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            known_cutoff: search.cutoff(),
            schedule: starting_schedule(search),
            sequence: Vec::new(),
            window: 0..0,
            walk: None,
            sweeps: 0,
        }
    }

    fn begin_window(&mut self) -> Walk<'a> {
        let (search, shop) = (self.search, self.search.instance());
        let count = shop.operation_count();
        let width = (WINDOW_PER_MACHINE * shop.machine_count())
            .max(FEWEST_IN_WINDOW)
            .max(count / MOST_WINDOWS);
        let (width, cooling) =
            if count <= 2 * width { (count, &WHOLE_COOLING) } else { (width, &WINDOW_COOLING) };
        let mut first = self.window.start + self.rng.random_range(width / 3..=width * 2 / 3);
        let mut is_beaten = search.cutoff() < self.known_cutoff;
        if self.window.end == self.sequence.len() {
            (first, self.sweeps) = (0, self.sweeps + 1);
            let best = (search.cutoff() + 1) as f64;
            is_beaten |= self.schedule.value(shop) as f64 > best * (1.0 + cooling.tolerance);
        }
        if is_beaten {
            self.known_cutoff = search.cutoff();
            self.schedule = search.best().map_or(self.schedule.clone(), |best| (*best.0).clone());
        }
        let order = self.schedule.chronological_order(shop).into_iter();
        self.sequence =
            order.map(|operation| (operation, self.schedule[operation].machine)).collect();
        self.schedule = Schedule::from_sequence(shop, self.sequence.iter().copied());
        self.window = first..count.min(first + width);

        let softness = cooling.softness * shop.mean_duration() as f64;
        let network =
            window::network(search, &self.schedule, &self.sequence, self.window.clone(), softness);
        let moves = (cooling.moves[0] << (self.sweeps - 1).min(20)).min(cooling.moves[1]);
        Walk::new(network, cooling, moves * self.window.len() as u64, self.rng.random())
    }

    /// Takes the walk's order for the window, and offers the schedule if it is better than the run's.
    fn adopt(&mut self, order: &[(OperationId, MachineId)]) {
        let shop = self.search.instance();
        self.sequence[self.window.clone()].copy_from_slice(order);
        self.schedule = Schedule::from_sequence(shop, self.sequence.iter().copied());
        let value = self.schedule.value(shop);
        if value <= self.search.cutoff() && self.search.offer(self.schedule.clone(), NAME) {
            self.known_cutoff = value - 1;
        }
    }
}

impl Subsolver for Reinsertion<'_> {
    fn work(&mut self, budget: u64) -> u64 {
        let upkeep = 5 + self.search.instance().operation_count() as u64 / 3;
        let Some(mut walk) = self.walk.take() else {
            self.walk = Some(self.begin_window());
            return upkeep;
        };
        let is_whole = self.window.len() == self.sequence.len();
        let spent = walk.advance(budget, is_whole);
        let found = if is_whole { walk.take_best() } else { walk.result() };
        found.iter().for_each(|order| self.adopt(order));
        self.walk = (!walk.is_finished()).then_some(walk);
        spent + if found.is_some() { upkeep } else { 0 }
    }
}
