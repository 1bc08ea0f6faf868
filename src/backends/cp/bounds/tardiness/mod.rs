//! A bound on weighted tardiness by Lagrangian relaxation (Fisher, 1973; Luh and Hoitomt, 1993).
//!
//! Machines may be shared, but each period on each has a price. Every job then finds its cheapest
//! way alone. Those costs, less the price of all the machines' time, are a bound for any prices.
//! Subgradient ascent raises the prices where jobs collide. Each round rounds them to integers, so
//! its bound is exact.

mod chain;

use crate::backends::shared::subsolver::{Subsolver, starting_schedule};
use crate::backends::tuning::{PRICE_MOMENTUM, PRICE_PATIENCE, PRICE_STEPS};
use crate::shop::Time;
use crate::solver::Search;
use chain::{Chain, Periods, Router};

const NAME: &str = "cp-prices";

/// The most periods, the most of them times options, and the most of them times machines or steps.
const MOST_PERIODS: usize = 4000;
const MOST_CELLS: usize = 30_000_000;
const MOST_STORED: usize = 1_000_000;

#[derive(Clone, Copy, Default)]
struct Period {
    price: f32,
    /// How far it has lately been overbooked.
    slope: f32,
    is_stopped: bool,
}

pub struct PriceBound<'a> {
    search: &'a Search<'a>,
    chains: Vec<Chain>,
    router: Router,
    machines: Vec<Vec<Period>>,
    next_chain: usize,
    /// This round's bound so far, and the best round's.
    total: i64,
    best: i64,
    step: f64,
    rounds_without_gain: u32,
}

impl<'a> PriceBound<'a> {
    pub fn new(search: &'a Search<'a>) -> Self {
        let shop = search.instance();
        let span = starting_schedule(search).makespan(shop).min(shop.longest_possible_path());
        let mut depths = vec![0; shop.operation_count()];
        for operation in shop.topological_order() {
            let before = shop.predecessors(operation).map(|earlier| depths[earlier.index()]);
            depths[operation.index()] = 1 + before.max().unwrap_or(0);
        }
        let most = (MOST_CELLS / shop.option_count())
            .min(MOST_STORED / depths.into_iter().fold(shop.machine_count(), usize::max))
            .clamp(1, MOST_PERIODS);
        let unit = span / most as Time + 1;
        let periods = Periods { unit, last: (span / unit) as usize };
        let mut machines = vec![vec![Period::default(); periods.last]; shop.machine_count()];
        for (machine, row) in shop.machines().zip(&mut machines) {
            for stop in shop.downtime(machine).iter().chain([&(0..shop.ready_time(machine))]) {
                let stopped = &mut row[periods.of(stop.start)..periods.of(stop.end)];
                stopped.iter_mut().for_each(|period| period.is_stopped = true);
            }
        }
        let scale = (1 << 52) / shop.value_at(shop.longest_possible_path()).max(1);
        let sums = vec![vec![0; periods.last + 1]; shop.machine_count()];
        Self {
            search,
            chains: Chain::all(shop, periods),
            router: Router { periods, scale: scale.clamp(1, 1 << 16), sums, costs: Vec::new() },
            machines,
            next_chain: 0,
            total: 0,
            best: 0,
            step: PRICE_STEPS[0],
            rounds_without_gain: 0,
        }
    }

    /// Whether its steps have become too small to gain anything.
    pub fn has_converged(&self) -> bool {
        self.step < PRICE_STEPS[1]
    }

    fn begin_round(&mut self) {
        // No sum of prices may overflow. A stopped period, which no schedule uses, costs this much.
        let highest = (1 << 59) / (self.machines.len() * (self.router.periods.last + 1)) as i64;
        self.total = 0;
        for (row, sums) in self.machines.iter_mut().zip(&mut self.router.sums) {
            for (index, period) in row.iter_mut().enumerate() {
                let price = highest.min((period.price * self.router.scale as f32) as i64);
                sums[index + 1] = sums[index] + if period.is_stopped { highest } else { price };
                self.total -= price;
                period.slope = PRICE_MOMENTUM * period.slope - 1.0;
            }
        }
    }

    /// Polyak's step, sized by the gap that is left.
    fn end_round(&mut self) {
        let scale = self.router.scale;
        self.search.prove((self.total + scale - 1).div_euclid(scale), NAME);
        self.rounds_without_gain += 1;
        if self.total > self.best {
            (self.best, self.rounds_without_gain) = (self.total, 0);
        } else if self.rounds_without_gain >= PRICE_PATIENCE {
            (self.step, self.rounds_without_gain) = (self.step * 0.6, 0);
        }
        let can_move =
            |period: &&mut Period| !period.is_stopped && (period.price > 0.0 || period.slope > 0.0);
        let slopes = self.machines.iter_mut().flatten().filter(can_move);
        let norm: f64 = slopes.map(|period| f64::from(period.slope).powi(2)).sum();
        let gap = (self.search.cutoff() + 1) as f64 - self.best as f64 / scale as f64;
        let length = (self.step * gap / norm.max(1.0)) as f32;
        for period in self.machines.iter_mut().flatten().filter(can_move) {
            period.price = (period.price + length * period.slope).max(0.0);
        }
    }
}

impl Subsolver for PriceBound<'_> {
    fn work(&mut self, budget: u64) -> u64 {
        let (mut passes, periods) = (0, self.router.periods.last + 10);
        while passes * periods < 1000 * budget as usize && !self.has_converged() {
            if self.next_chain == 0 {
                self.begin_round();
                passes += 6 * self.machines.len();
            }
            if let Some(chain) = self.chains.get(self.next_chain) {
                let cost = self.router.route(chain, |machine, taken| {
                    self.machines[machine][taken].iter_mut().for_each(|period| period.slope += 1.0);
                });
                (self.total, passes) = (self.total + cost, passes + chain.passes());
                self.next_chain += 1;
            } else {
                self.end_round();
                self.next_chain = 0;
            }
        }
        (passes * periods / 1000) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::Feature;
    use crate::solver::Settings;
    use crate::testing::{exhaustive_optimum, tiny_real_shop};

    #[test]
    fn never_above_the_optimum_and_often_above_the_simple_bound() {
        let mut stronger = 0;
        for shop in (0..1500).map(tiny_real_shop).filter(|shop| shop.has(Feature::Tardiness)) {
            let settings = Settings::default();
            let search = Search::begin(&shop, &settings, &|_| {});
            PriceBound::new(&search).work(1000);
            assert!(search.lower_bound() <= exhaustive_optimum(&shop), "{}", shop.name());
            stronger += usize::from(search.lower_bound() > shop.simple_bound());
        }
        assert!(stronger > 200, "{stronger}");
    }
}
