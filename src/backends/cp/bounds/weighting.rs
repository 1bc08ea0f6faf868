//! A bound from weighing machines (van de Velde, 1993): the dual of assigning work fractionally.
//!
//! Each machine's work fits between its first head and its last tail. Any non-negative weights
//! turn those limits into one, in which an operation counts with its cheapest option. The weights
//! may come from floating point; the bound is computed in integers, so it is exact.

use super::changeovers::Changeovers;
use crate::shop::{Feature, HeadsAndTails, Instance, MachineId, OperationId, Time};

/// Weights add up to about this, which leaves room to multiply by any time.
const WEIGHT_TOTAL: f64 = (1 << 20) as f64;

/// The steps in which a bound is carried past stops.
const MOST_STRIDES: usize = 100;

#[derive(Clone)]
pub struct Weighting {
    /// The machines that have weight, in order.
    weights: Vec<(MachineId, i64)>,
    operations: Vec<OperationId>,
    total_weight: i64,
    /// The least weighted work, heads and tails.
    demand: i64,
    /// The same with each machine's own head and tail and no setups, to which stops can be added.
    demand_beside_stops: i64,
    stops: Vec<WeightedStop>,
}

/// The part of a stop after its machine's head. It counts up to the tail before the horizon.
#[derive(Clone)]
struct WeightedStop {
    start: Time,
    end: Time,
    tail: Time,
    weight: i64,
}

impl Weighting {
    /// Weighs the `shares`' machines, counting these operations. `known_bound` must be a true bound.
    pub fn new(
        instance: &Instance,
        heads_and_tails: &HeadsAndTails,
        shares: &[(MachineId, f64)],
        operations: &[OperationId],
        known_bound: Time,
    ) -> Self {
        let sum: f64 = shares.iter().map(|share| share.1).sum();
        let weights: Vec<_> = shares
            .iter()
            .map(|&(machine, share)| (machine, (share / sum * WEIGHT_TOTAL) as i64))
            .collect();
        let total_weight = weights.iter().map(|weight| weight.1).sum();
        let mut weighting = Self {
            weights,
            operations: operations.to_vec(),
            total_weight,
            demand: 0,
            demand_beside_stops: 0,
            stops: Vec::new(),
        };
        let work: i64 =
            operations.iter().map(|&operation| weighting.least_cost(instance, operation)).sum();
        let own_idle_time = weighting.own_idle_time(instance, heads_and_tails, known_bound);
        weighting.demand_beside_stops = work + own_idle_time;
        weighting.demand =
            work + own_idle_time.max(weighting.distinct_idle_time(heads_and_tails, known_bound));
        weighting
    }

    /// Counts the least setups and the stops too. A setup may pass during a stop, so it is one or the other.
    pub fn with_gaps(
        mut self,
        instance: &Instance,
        heads_and_tails: &HeadsAndTails,
        changeovers: &Changeovers,
        known_bound: Time,
    ) -> Self {
        let cost = |machine, time| self.cost(machine, time);
        self.demand += changeovers.least_cost(instance, &self.operations, self.weights.len(), cost);
        if instance.has(Feature::Downtime) {
            let machines: Vec<_> = self.weights.iter().map(|weight| weight.0).collect();
            let ends = least_heads_and_tails(
                instance,
                heads_and_tails,
                &machines,
                &self.operations,
                known_bound,
            );
            for (&(machine, weight), (head, tail)) in self.weights.iter().zip(ends) {
                self.stops.extend(instance.stops_after(machine, head).iter().map(|stop| {
                    WeightedStop { start: stop.start.max(head), end: stop.end, tail, weight }
                }));
            }
        }
        self
    }

    /// The same with equal weights.
    pub fn even(
        instance: &Instance,
        heads_and_tails: &HeadsAndTails,
        machines: &[MachineId],
        operations: &[OperationId],
        known_bound: Time,
    ) -> Self {
        let shares: Vec<_> = machines.iter().map(|&machine| (machine, 1.0)).collect();
        Self::new(instance, heads_and_tails, &shares, operations, known_bound)
    }

    pub fn weights(&self) -> &[(MachineId, i64)] {
        &self.weights
    }

    pub fn operations(&self) -> &[OperationId] {
        &self.operations
    }

    pub fn cost(&self, machine: MachineId, duration: Time) -> i64 {
        self.weights
            .binary_search_by_key(&machine, |weight| weight.0)
            .map_or(0, |place| self.weights[place].1 * duration)
    }

    pub fn least_cost(&self, instance: &Instance, operation: OperationId) -> i64 {
        instance
            .options(operation)
            .iter()
            .map(|option| self.cost(option.machine, option.duration))
            .min()
            .unwrap_or(0)
    }

    /// The bound before rounding up, to rank weightings by.
    pub fn strength(&self) -> f64 {
        self.demand as f64 / self.total_weight.max(1) as f64
    }

    pub fn bound(&self) -> Time {
        let total_weight = self.total_weight.max(1) as u64;
        let mut bound = (self.demand.max(0) as u64).div_ceil(total_weight) as Time;
        // The slack grows no faster than the total weight, so this never passes the least horizon.
        for _ in 0..MOST_STRIDES {
            let missing = (-self.slack(bound)).max(0) as u64;
            if missing == 0 {
                break;
            }
            bound += missing.div_ceil(total_weight) as Time;
        }
        bound
    }

    /// How much a schedule within `horizon` can cost above the cheapest options.
    pub fn slack(&self, horizon: Time) -> i64 {
        let lost = |stop: &WeightedStop| {
            stop.weight * (stop.end.min(horizon - stop.tail) - stop.start).max(0)
        };
        let with_stops = self.demand_beside_stops + self.stops.iter().map(lost).sum::<i64>();
        self.total_weight * horizon - self.demand.max(with_stops)
    }

    fn own_idle_time(
        &self,
        instance: &Instance,
        heads_and_tails: &HeadsAndTails,
        known_bound: Time,
    ) -> i64 {
        let machines: Vec<_> = self.weights.iter().map(|weight| weight.0).collect();
        let idle_times =
            least_idle_times(instance, heads_and_tails, &machines, &self.operations, known_bound);
        self.weights.iter().zip(idle_times).map(|(weight, idle)| weight.1 * idle).sum()
    }

    /// Different machines begin and end with different operations, so only one of them can have
    /// the least head. Capping keeps that true of a machine that stays idle.
    fn distinct_idle_time(&self, heads_and_tails: &HeadsAndTails, known_bound: Time) -> i64 {
        let mut weights: Vec<_> = self.weights.iter().map(|weight| weight.1).collect();
        weights.sort_unstable_by(|a, b| b.cmp(a));
        let least = |head_or_tail: fn(&HeadsAndTails, OperationId) -> Time, cap: Time| {
            let mut idle_times: Vec<_> = self
                .operations
                .iter()
                .map(|&operation| head_or_tail(heads_and_tails, operation).min(cap))
                .collect();
            if idle_times.len() > weights.len() {
                idle_times.select_nth_unstable(weights.len());
                idle_times.truncate(weights.len());
            }
            idle_times.sort_unstable();
            let largest = idle_times.last().copied().unwrap_or(0);
            idle_times.resize(weights.len(), largest);
            (
                weights.iter().zip(idle_times).map(|(weight, idle)| weight * idle).sum::<i64>(),
                largest,
            )
        };
        let (heads, largest_head) = least(HeadsAndTails::head, known_bound);
        heads + least(HeadsAndTails::tail, known_bound - largest_head).0
    }
}

/// For each of the sorted `machines`, the time that these operations cannot fill on it: their least
/// head plus their least tail there. No more than `known_bound` is claimed, as it may stay idle.
pub fn least_idle_times(
    instance: &Instance,
    heads_and_tails: &HeadsAndTails,
    machines: &[MachineId],
    operations: &[OperationId],
    known_bound: Time,
) -> Vec<Time> {
    let ends = least_heads_and_tails(instance, heads_and_tails, machines, operations, known_bound);
    ends.into_iter().map(|(head, tail)| (head + tail).min(known_bound)).collect()
}

fn least_heads_and_tails(
    instance: &Instance,
    heads_and_tails: &HeadsAndTails,
    machines: &[MachineId],
    operations: &[OperationId],
    known_bound: Time,
) -> Vec<(Time, Time)> {
    let mut idle_times = vec![(known_bound, known_bound); machines.len()];
    for &operation in operations {
        for option in instance.options(operation) {
            if let Ok(place) = machines.binary_search(&option.machine) {
                let (head, tail) = &mut idle_times[place];
                *head = heads_and_tails.head_on(instance, operation, option.machine).min(*head);
                *tail = heads_and_tails.tail_on(instance, operation, option.machine).min(*tail);
            }
        }
    }
    idle_times
}
