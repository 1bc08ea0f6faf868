//! The load rule: a weighted sum of the machines' work cannot pass that of their time.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::shop::MachineOption;
use super::state::{Range, State};
use super::{Checked, add, multiply, subtract};
use crate::shop::Time;

pub struct Load {
    /// For each operation, its options as weighted duration and place, cheapest first.
    costs: Vec<Vec<(Time, usize)>>,
    capacity: Time,
}

impl Load {
    /// `weights` are by machine and above 0, and no operation comes twice. The capacity rests on
    /// what is known now, so nothing may be assumed.
    pub fn new(
        state: &State,
        weights: &BTreeMap<usize, Time>,
        operations: &[usize],
    ) -> Checked<Self> {
        let mut costs = Vec::new();
        for &operation in operations {
            let mut own = Vec::new();
            for option in state.shop.options_of(operation) {
                let MachineOption { machine, duration, .. } = state.shop.options[option];
                own.push((
                    multiply(weights.get(&machine).copied().unwrap_or(0), duration)?,
                    option,
                ));
            }
            own.sort_unstable();
            costs.push(own);
        }
        let capacity = capacity_by_machine(state, weights, operations)?
            .min(capacity_by_rank(state, weights, operations)?);
        Ok(Self { costs, capacity })
    }

    pub fn apply(&self, state: &mut State) -> Checked {
        let mut work = 0;
        for own in &self.costs {
            let cheapest = own.iter().find(|&&(_, option)| !state.is_excluded[option]);
            work = add(work, cheapest.map_or(0, |&(cost, _)| cost))?;
        }
        if work > self.capacity {
            state.contradict();
        }
        Ok(())
    }
}

/// Each machine works between the earliest start and the latest end of the operations that it may get.
fn capacity_by_machine(
    state: &State,
    weights: &BTreeMap<usize, Time>,
    operations: &[usize],
) -> Checked<Time> {
    let mut intervals = BTreeMap::new();
    for &operation in operations {
        let domain = state.domains[operation];
        for option in state.shop.options_of(operation).filter(|&option| !state.is_excluded[option])
        {
            let number = state.shop.options[option].machine;
            let machine = &state.shop.machines[number];
            intervals.entry(number).or_insert(Range::EMPTY).include(
                domain.start.least.max(machine.ready),
                domain.end.most.min(subtract(state.horizon, machine.tail)?),
            );
        }
    }
    weighted_time(
        weights.iter().filter_map(|(machine, &weight)| Some((weight, *intervals.get(machine)?))),
    )
}

/// Machines begin with different operations, and end with different ones. At best the heaviest gets
/// the earliest start and the latest end, the next heaviest the next ones, and so on.
fn capacity_by_rank(
    state: &State,
    weights: &BTreeMap<usize, Time>,
    operations: &[usize],
) -> Checked<Time> {
    let domains = || operations.iter().map(|&operation| &state.domains[operation]);
    let mut starts: Vec<_> = domains().map(|domain| domain.start.least).collect();
    let mut ends: Vec<_> = domains().map(|domain| domain.end.most).collect();
    let mut weights: Vec<_> = weights.values().copied().collect();
    starts.sort_unstable();
    ends.sort_unstable_by_key(|&end| Reverse(end));
    weights.sort_unstable_by_key(|&weight| Reverse(weight));
    let intervals = starts.into_iter().zip(ends).map(|(least, most)| Range { least, most });
    weighted_time(weights.into_iter().zip(intervals))
}

fn weighted_time(mut intervals: impl Iterator<Item = (Time, Range)>) -> Checked<Time> {
    intervals.try_fold(0, |sum, (weight, interval)| {
        add(sum, multiply(weight, subtract(interval.most, interval.least)?.max(0))?)
    })
}
