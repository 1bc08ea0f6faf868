//! A job as a chain of steps on a grid of periods, and its cheapest way through priced machines.
//!
//! Every time is rounded down to the grid, so every schedule has an image on it that costs no more.
//! The last period stands for all later ones, and is free.

use std::ops::Range;

use crate::shop::{DueJob, HeadsAndTails, Instance, OperationId, Time};

const NEVER: i64 = i64::MAX / 4;

#[derive(Clone, Copy)]
pub struct Periods {
    pub unit: Time,
    pub last: usize,
}

impl Periods {
    pub fn of(self, time: Time) -> usize {
        self.last.min((time / self.unit) as usize)
    }
}

struct Step {
    /// Each machine, and the periods that the step takes there.
    options: Vec<(usize, usize)>,
    head: usize,
    delay: usize,
}

pub struct Chain {
    steps: Vec<Step>,
    due: DueJob,
    earliest_end: Time,
}

impl Chain {
    /// For each job that can be late, the longest path to its end that no earlier chain has taken.
    /// The operations on no chain use the machines for free.
    pub fn all(shop: &Instance, periods: Periods) -> Vec<Self> {
        let (heads, ends) = (HeadsAndTails::new(shop), shop.earliest_job_ends());
        let end =
            |&operation: &OperationId| heads.head(operation) + shop.shortest_duration(operation);
        let mut is_taken = vec![false; shop.operation_count()];
        let chain = |due: DueJob| {
            let is_free = |taken: &[bool], operation: &OperationId| !taken[operation.index()];
            let mut next =
                shop.operations_of(due.job).filter(|on| is_free(&is_taken, on)).max_by_key(end);
            let mut steps: Vec<Step> = Vec::new();
            while let Some(operation) = next {
                is_taken[operation.index()] = true;
                let options = shop.options(operation).iter();
                steps.push(Step {
                    options: options
                        .map(|on| (on.machine.index(), periods.of(on.duration)))
                        .collect(),
                    head: periods.of(heads.head(operation)),
                    delay: if steps.is_empty() { 0 } else { periods.of(shop.delay(operation)) },
                });
                next = shop
                    .predecessors(operation)
                    .filter(|on| is_free(&is_taken, on))
                    .max_by_key(end);
            }
            steps.reverse();
            Self { steps, due, earliest_end: ends[due.job.index()] }
        };
        shop.due_jobs().map(chain).collect()
    }

    /// About the passes over all periods that routing takes.
    pub fn passes(&self) -> usize {
        1 + self.steps.iter().map(|step| 1 + step.options.len()).sum::<usize>()
    }
}

/// Finds cheapest ways by dynamic programming.
pub struct Router {
    pub periods: Periods,
    /// Costs are in this many parts of a unit of the objective.
    pub scale: i64,
    /// For each machine and period, the price of all the periods before.
    pub sums: Vec<Vec<i64>>,
    /// `costs[k][t]` is the least price of a chain's first `k` steps that lets the next start at `t`.
    pub costs: Vec<Vec<i64>>,
}

impl Router {
    /// The least sum of a chain's prices and lateness. `occupy` is told the periods that it takes.
    pub fn route(&mut self, chain: &Chain, mut occupy: impl FnMut(usize, Range<usize>)) -> i64 {
        let Periods { unit, last } = self.periods;
        self.costs.resize(self.costs.len().max(chain.steps.len() + 1), vec![0; last + 1]);
        chain.steps.iter().enumerate().for_each(|(index, step)| self.extend(index, step));
        let lateness = |period| chain.due.cost(chain.earliest_end.max(period as Time * unit));
        let totals = self.costs[chain.steps.len()].iter().enumerate();
        let totals = totals.map(|(period, cost)| (cost + self.scale * lateness(period), period));
        let (total, mut period) = totals.min().expect("there is a period");
        for (index, step) in chain.steps.iter().enumerate().rev() {
            let (before, after) = (&self.costs[index], &self.costs[index + 1]);
            period = after[..period].partition_point(|&cost| cost > after[period]);
            let fitting = step.options.iter().find_map(|&(machine, length)| {
                let sums = &self.sums[machine];
                let first = period.saturating_sub(length + step.delay).max(step.head);
                let mut starts = first..=if period == last { last } else { first };
                let price = |start: usize| sums[last.min(start + length)] - sums[start];
                let fits = |start| period == last || start + length + step.delay == period;
                let start =
                    starts.find(|&at| fits(at) && before[at] + price(at) == after[period])?;
                Some((machine, start..last.min(start + length)))
            });
            let (machine, taken) = fitting.expect("some option gave the least cost");
            period = taken.start;
            occupy(machine, taken);
        }
        total
    }

    fn extend(&mut self, index: usize, step: &Step) {
        let last = self.periods.last;
        let [before, after] = &mut self.costs[index..index + 2] else { unreachable!() };
        after.fill(NEVER);
        for &(machine, length) in &step.options {
            let (sums, lag) = (&self.sums[machine], length + step.delay);
            let inside = last.saturating_sub(lag).max(step.head);
            if step.head < inside {
                let starts = before[step.head..inside].iter().zip(&sums[step.head..]);
                let ends = after[step.head + lag..].iter_mut().zip(&sums[step.head + length..]);
                for ((cost, from), (least, to)) in starts.zip(ends) {
                    *least = (cost + to - from).min(*least);
                }
            }
            let beyond =
                (inside..=last).map(|at| before[at] + sums[last.min(at + length)] - sums[at]);
            after[last] = beyond.fold(after[last], i64::min);
        }
        let mut least = NEVER;
        for cost in after {
            least = least.min(*cost);
            *cost = least;
        }
    }
}
