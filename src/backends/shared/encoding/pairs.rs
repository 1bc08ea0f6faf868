//! The pairs of operations that may meet on a machine.

use super::{Counted, Frame, Symbol, TimedOption};
use crate::backends::shared::orders::Orders;
use crate::shop::{OperationId, Time};

/// How many partners of one operation an estimate looks at.
const SAMPLED_PARTNERS: Time = 256;

/// Two operations' options of the same machine, with domains that overlap.
#[derive(Clone, Copy)]
pub struct Clash(pub [TimedOption; 2]);

impl Clash {
    /// The sides that have room to go first.
    pub fn leaders(&self) -> impl Iterator<Item = usize> {
        (0..2).filter(|&side| self.0[side].domain(0).can_precede(self.0[1 - side].domain(0)))
    }
}

/// Two operations that could overlap. Their orders are shared by all their machines.
pub struct Pair<'a> {
    pub operations: [OperationId; 2],
    pub orders: Orders,
    /// The machines on which some order must be required; none if one variable has both orders.
    pub clashes: &'a [Clash],
}

impl Pair<'_> {
    /// The operation at this side, and then the other.
    pub fn led_by(&self, side: usize) -> (OperationId, OperationId) {
        (self.operations[side], self.operations[1 - side])
    }

    pub fn symbol(&self, side: usize) -> Symbol {
        Symbol::Before(self.operations[side], self.operations[1 - side])
    }
}

impl Frame<'_> {
    /// In a neighbourhood, the kept operations that follow one another on a machine.
    pub fn kept_orders(&self) -> Vec<[TimedOption; 2]> {
        let mut orders = Vec::new();
        for machine in self.instance.machines() {
            let mut kept = self.options_on(machine).to_vec();
            kept.retain(|option| self.is_kept(option.operation));
            kept.sort_by_key(|option| (option.head, option.earliest_end()));
            orders.extend(
                kept.array_windows().filter(|[first, second]| first.latest_end() > second.head),
            );
        }
        orders
    }

    /// Runs `body` for each machine and each two options of it by different jobs.
    pub fn each_pair_on_a_machine<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, &TimedOption, &TimedOption),
    ) {
        self.each_operation(model, |model, operation, options| {
            let job = self.instance.job_of(operation);
            let samples = (SAMPLED_PARTNERS / options.len() as Time).max(8);
            for first in options {
                let all = self.options_on(first.machine);
                let later_jobs = &all
                    [all.partition_point(|other| self.instance.job_of(other.operation) <= job)..];
                model.each(later_jobs, samples, |model, second| {
                    if !(self.is_kept(first.operation) && self.is_kept(second.operation)) {
                        body(model, first, second);
                    }
                });
            }
        });
    }

    /// Runs `body` once for each two operations that could overlap.
    pub fn each_clashing_pair<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, &Pair),
    ) {
        let mut clashes = Vec::new();
        self.each_pair_on_a_machine(model, |model, first, second| {
            let others = self.options(second.operation);
            let mut all = self.options(first.operation).iter().filter_map(|&a| {
                let b =
                    others[others.binary_search_by_key(&a.machine, |other| other.machine).ok()?];
                let is_ordered =
                    |a: TimedOption, b: TimedOption| a.domain(0).surely_precedes(b.domain(0));
                (!is_ordered(a, b) && !is_ordered(b, a)).then_some(Clash([a, b]))
            });
            if let Some(clash) = all.next().filter(|clash| clash.0[0].machine == first.machine) {
                clashes.clear();
                clashes.push(clash);
                clashes.extend(all);
                let operations = [first.operation, second.operation];
                let must_meet = operations.iter().all(|&operation| self.is_fixed(operation));
                let mut orders = Orders { possible: [false; 2], must_meet };
                clashes
                    .iter()
                    .flat_map(Clash::leaders)
                    .for_each(|side| orders.possible[side] = true);
                let clashes = if orders.is_either_or() { &[] } else { &clashes[..] };
                body(model, &Pair { operations, orders, clashes });
            }
        });
    }
}
