//! Sweeps a window forwards and backwards, offering each operation its moves.

use super::moves::{Clock, Front, Heat};
use super::network::{Network, NodeId, Table, table};
use super::parameters::Parameters;
use super::round::{Round, Step};
use crate::backends::tuning::{LUCK_POWER, WORK_PRICE};
use crate::shop::Instance;

/// About this many operations share a key.
const OPERATIONS_PER_KEY: f64 = 8.0;
/// The heat follows the total weight after this many operations.
const HEAT_PERIOD: usize = 32;

pub struct Sweeper {
    network: Network,
    parameters: Parameters,
    /// A topological order for the next sweep, and the order in which the last passed the operations.
    order: Vec<NodeId>,
    passed: Vec<(NodeId, u16)>,
    keys: Box<Table<u16>>,
    key_starts: Box<Table<u16>>,
    latest: Box<Table<NodeId>>,
    clock: Clock,
    luck: [f64; 256],
    lot: u64,
    sweeps: u32,
}

impl Sweeper {
    pub fn new(seed: u64) -> Self {
        let exponential = |index: usize| -((index as f64 + 0.5) / 256.0).ln();
        Self {
            network: Network::new(),
            parameters: Parameters::default(),
            order: Vec::new(),
            passed: Vec::new(),
            keys: table(),
            key_starts: table(),
            latest: table(),
            clock: Clock::default(),
            luck: std::array::from_fn(|index| exponential(index).powf(LUCK_POWER)),
            lot: seed,
            sweeps: 0,
        }
    }

    /// Takes up a window of the round, with these steps.
    pub fn load(&mut self, instance: &Instance, round: &Round, window: usize, steps: &[Step]) {
        self.network.load(instance, round, window, steps);
        (self.parameters, self.sweeps) = (round.parameters, 0);
        self.order.clear();
        self.order.extend(0..steps.len() as NodeId);
        self.passed.resize(steps.len(), (0, 0));
        self.network.terminal_ids().for_each(|terminal| self.keys[usize::from(terminal)] = 1);
        // The binary logarithm of head over tail is within this of 0, but for operations that stray.
        let reach = (round.windows[window].span + 20.0) / std::f64::consts::LN_2;
        let keys = steps.len() as f64 / OPERATIONS_PER_KEY + 1.0;
        let step = (2.0 * reach / keys).log2().floor();
        let shift = (f64::from(f64::MANTISSA_DIGITS - 1) + step).min(63.0) as u32;
        self.clock = Clock { shift, middle: (reach / step.exp2()) as i64 + 1 };
    }

    /// The microsteps of one sweep.
    pub fn cost(&self) -> u64 {
        let nanosteps = if self.network.options.is_empty() { 19 } else { 38 };
        1 + nanosteps * self.order.len() as u64 / 1000
    }

    /// The microsteps of loading the window, and of its part in making the round.
    pub fn loading_cost(&self) -> u64 {
        5 + 6 * self.cost() + self.network.chain_count() as u64 / 16
    }

    /// How many sweeps the window has had. They go forwards and backwards in turn.
    pub fn sweeps(&self) -> u32 {
        self.sweeps
    }

    /// Given the round, it starts from the cut behind it, and brings the one ahead up to date.
    pub fn sweep(&mut self, round: Option<&Round>) {
        let behind = self.sweeps as usize % 2;
        round.inspect(|round| self.network.read_cut(round, behind));
        match (behind, self.network.options.is_empty()) {
            (0, true) => self.pass_all::<0, 1, false>(),
            (0, false) => self.pass_all::<0, 1, true>(),
            (_, true) => self.pass_all::<1, 0, false>(),
            (_, false) => self.pass_all::<1, 0, true>(),
        }
        round.inspect(|round| self.network.write_cut(round, behind));
        self.turn();
        self.sweeps += 1;
    }

    /// The window after a forward sweep.
    pub fn steps(&self, instance: &Instance) -> impl Iterator<Item = Step> {
        debug_assert_eq!(self.sweeps % 2, 1);
        self.order.iter().rev().map(|&id| self.network.step(instance, id))
    }

    #[inline(never)]
    fn pass_all<const BEHIND: usize, const AHEAD: usize, const FLEXIBLE: bool>(&mut self) {
        let Parameters { temperature, floor, width, .. } = self.parameters;
        self.keys[..self.order.len()].fill(0);
        self.network.terminal_ids().for_each(|id| self.latest[usize::from(id)] = id);
        let total = self.network.total(AHEAD);
        let Network { nodes, options, option_starts, .. } = &mut self.network;
        let mut front = Front::<BEHIND, AHEAD> {
            nodes,
            keys: &mut self.keys,
            latest: &mut self.latest,
            options,
            option_starts,
            passed: self.passed.iter_mut(),
            clock: self.clock,
            luck: &self.luck,
            lot: self.lot,
            total,
        };
        for operations in self.order.chunks(HEAT_PERIOD) {
            // The paths through a typical operation weigh this much.
            let typical = front.total / width;
            let heat = Heat {
                scale: temperature / (2.0 * typical).sqrt(),
                floor: floor * typical,
                work_price: [WORK_PRICE * typical, WORK_PRICE],
            };
            for &id in operations {
                if front.key(id) != 0 {
                    continue;
                }
                let mut mover = front.mover(id);
                while front.try_giving_way::<FLEXIBLE>(&mut mover, heat) {}
                if FLEXIBLE {
                    front.try_other_machine(&mut mover, heat);
                }
                front.pass::<FLEXIBLE>(&mover);
            }
        }
        self.lot = front.lot;
    }

    /// Orders the operations for the way back, by a stable counting sort of their keys.
    fn turn(&mut self) {
        let (starts, used) = (&mut *self.key_starts, 2 * self.clock.middle as usize + 1);
        starts[..used].fill(0);
        self.keys[..self.order.len()].iter().for_each(|&key| starts[usize::from(key)] += 1);
        let mut later = 0;
        for start in starts[..used].iter_mut().rev() {
            later += *start;
            *start = later;
        }
        for &(id, key) in &self.passed {
            starts[usize::from(key)] -= 1;
            self.order[usize::from(starts[usize::from(key)])] = id;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::check;
    use crate::solver::greedy_schedule;
    use crate::testing::random_instance;

    #[test]
    fn windows_in_turn_keep_the_schedule_valid_and_its_soft_makespan_exact() {
        let parameters =
            Parameters { softness: 2.0, temperature: 2.0, floor: 0.1, discount: 0.3, width: 3.0 };
        let mut changed = 0;
        for seed in 0..200 {
            let instance = random_instance(seed, 6, 6, 4);
            let start = greedy_schedule(&instance);
            let (mut steps, mut sweeper) = (Step::all_of(&instance, &start), Sweeper::new(seed));
            let mut kept = None;
            for windows in [1, 2, 5, 1, 3] {
                let round = Round::new(&instance, &mut steps, parameters, windows, 0.5);
                assert!(kept.is_none_or(|kept: f64| (kept - round.total).abs() < 1e-3), "{seed}");
                for (number, window) in round.windows.iter().enumerate() {
                    let steps = &mut steps[window.ranks.clone()];
                    sweeper.load(&instance, &round, number, steps);
                    (0..5).for_each(|_| sweeper.sweep(Some(&round)));
                    steps
                        .iter_mut()
                        .zip(sweeper.steps(&instance))
                        .for_each(|(old, new)| *old = new);
                }
                kept = Some(round.total_at(round.windows.len()));
                check(&instance, &Step::schedule(&instance, &steps)).unwrap();
            }
            changed += usize::from(Step::schedule(&instance, &steps) != start);
        }
        assert!(changed > 180);
    }
}
