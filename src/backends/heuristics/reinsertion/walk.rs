//! One cooling of a network: which moves are tried, and which are kept.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::Cooling;
use super::cost::Cost;
use super::network::{Network, NodeId};
use crate::backends::tuning::{EXCHANGE_SHARE, UNCRITICAL_SHARE};
use crate::shop::{MachineId, OperationId, Time};

type Order = Vec<(OperationId, MachineId)>;

pub struct Walk<'a> {
    network: Network<'a>,
    cooling: &'a Cooling,
    rng: Xoshiro256PlusPlus,
    cost: Cost,
    first_cost: f64,
    /// A moving average over the moves that were worse. It makes the heat fit any objective and unit.
    mean_rise: f64,
    rises: u64,
    moves: u64,
    moves_made: u64,
    /// Operations on the paths that cost most, and how far the network has moved on since.
    critical: Vec<NodeId>,
    age: usize,
    /// The moves that may yet be kept before the network's turns and deadlines are renewed.
    until_renewal: usize,
    leeway: Option<Time>,
    best: Option<Order>,
    best_value: f64,
}

impl<'a> Walk<'a> {
    pub fn new(network: Network<'a>, cooling: &'a Cooling, moves: u64, seed: u64) -> Self {
        let mean_duration = network.instance.mean_duration() as f64;
        let mut walk = Self {
            network,
            cooling,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            cost: Cost::default(),
            first_cost: 0.0,
            mean_rise: 0.0,
            rises: 0,
            moves,
            moves_made: 0,
            critical: Vec::new(),
            age: usize::MAX / 2,
            until_renewal: 0,
            leeway: cooling.leeway.map(|leeway| (leeway * mean_duration) as Time),
            best: None,
            best_value: f64::INFINITY,
        };
        walk.renew();
        walk.first_cost = walk.cost.total(&walk.network);
        walk
    }

    pub fn is_finished(&self) -> bool {
        self.moves_made >= self.moves
    }

    /// The order with the least true value so far, if it has not been taken yet.
    pub fn take_best(&mut self) -> Option<Order> {
        self.best.take()
    }

    /// The order at the end, if that costs less than at the start.
    pub fn result(&self) -> Option<Order> {
        let has_gained = self.is_finished() && self.cost.total(&self.network) < self.first_cost;
        has_gained.then(|| self.network.order())
    }

    /// Makes moves for about this many microsteps, and returns those spent.
    pub fn advance(&mut self, budget: u64, keeps_best: bool) -> u64 {
        let microsteps = |walk: &Self| (walk.network.timing.steps + 8 * walk.moves_made) / 45;
        let (before, [hot, cold]) = (microsteps(self), self.cooling.heat);
        while !self.is_finished() && microsteps(self) < before + budget {
            let progress = self.moves_made as f64 / self.moves as f64;
            let heat = hot * (cold / hot).powf(progress);
            for _ in 0..64 {
                if self.try_move(heat) && keeps_best && progress > 0.3 {
                    self.keep_if_best();
                }
            }
            self.moves_made += 64;
        }
        microsteps(self) - before
    }

    /// An operation that changes machines may push a neighbour there to another.
    fn try_move(&mut self, heat: f64) -> bool {
        let id = self.pick_operation();
        let (network, rng) = (&mut self.network, &mut self.rng);
        let left = network.node(id).machine;
        let Some(place) = network.pick_place(id, None, rng) else { return false };
        let mut is_in_time = network.reinsert(id, place);
        if is_in_time && place.1 != left && rng.random_bool(EXCHANGE_SHARE) {
            let neighbour = if rng.random() { place.0 } else { network.node(id).next };
            if network.is_operation(neighbour)
                && let Some(place) = network.pick_place(neighbour, Some(left), rng)
            {
                is_in_time = network.reinsert(neighbour, place);
            }
        }
        if !(is_in_time && self.accepts(heat)) {
            self.network.undo();
            return false;
        }
        self.network.commit();
        self.age += 4;
        self.until_renewal -= 1;
        if self.until_renewal == 0 || self.cost.has_drifted() {
            self.renew();
        }
        true
    }

    /// The Metropolis rule.
    fn accepts(&mut self, heat: f64) -> bool {
        let rise = self.cost.update(&self.network);
        if rise <= 0.0 {
            return true;
        }
        self.rises += 1;
        self.mean_rise += (rise - self.mean_rise) / self.rises.min(2000) as f64;
        let odds = rise / (heat * self.mean_rise);
        let is_lucky = odds < 20.0 && self.rng.random::<f64>() < (-odds).exp();
        if !is_lucky {
            self.cost.undo();
        }
        is_lucky
    }

    fn renew(&mut self) {
        self.network.sort_by_time();
        self.cost.add_up(&self.network);
        self.until_renewal = 8 + self.network.nodes.len() / 8;
        if let Some(leeway) = self.leeway {
            self.network.set_deadlines(|end, exit| self.cost.limit(end, exit, leeway));
            self.until_renewal = 16;
        }
    }

    fn keep_if_best(&mut self) {
        let value = self.cost.value(&self.network);
        if value < self.best_value {
            (self.best_value, self.best) = (value, Some(self.network.order()));
            self.network.timing.steps += self.network.nodes.len() as u64;
        }
    }

    fn pick_operation(&mut self) -> NodeId {
        self.age += 1;
        if self.age > self.critical.len() + self.network.exits.len() / 2 {
            self.trace_critical_paths();
        }
        if self.critical.is_empty() || self.rng.random_bool(UNCRITICAL_SHARE) {
            return self.rng.random_range(0..self.network.operations.len() as NodeId);
        }
        self.critical[self.rng.random_range(0..self.critical.len())]
    }

    /// Back from a sample of the exits, drawn by their slopes.
    fn trace_critical_paths(&mut self) {
        let (slopes, exits) = (self.cost.slopes(&self.network), self.network.exits.len());
        let stride = slopes.clone().map(|exit| exit.1).sum::<f64>() / (1 + exits / 16) as f64;
        let mut ahead = stride * self.rng.random::<f64>();
        self.age = 0;
        self.critical.clear();
        for (id, slope) in slopes {
            ahead -= slope;
            if ahead < 0.0 {
                ahead = ahead.rem_euclid(stride);
                self.critical.extend(self.network.critical_path(id));
            }
        }
        self.network.timing.steps += (self.critical.len() + exits / 2) as u64;
    }
}
