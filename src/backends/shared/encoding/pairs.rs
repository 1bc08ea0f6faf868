//! The pairs of operations that may meet on a machine.

use super::{Counted, Frame, Symbol, TimedOption};
use crate::backends::shared::orders::Orders;
use crate::shop::{Feature, OperationId, Time};

/// How many partners of one operation an estimate looks at.
const SAMPLED_PARTNERS: Time = 256;

/// Two operations' options of the same machine, which the domains do not keep apart.
#[derive(Clone, Copy)]
pub struct Clash {
    pub options: [TimedOption; 2],
    may_lead: [bool; 2],
}

impl Clash {
    /// The sides that have room to go first.
    pub fn leaders(&self) -> impl Iterator<Item = usize> {
        (0..2).filter(|&side| self.may_lead[side])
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

    /// Runs `body` for each machine and each two options of it, unless precedences settle all
    /// between them.
    pub fn each_pair_on_a_machine<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, &TimedOption, &TimedOption),
    ) {
        let shop = self.instance;
        let jobs_are_settled = !shop.has(Feature::Setups) && !shop.has(Feature::Precedences);
        let is_settled = |a: &TimedOption, b: &TimedOption| {
            self.ancestry.precedes(a.operation, b.operation) && self.gap(a, b) == 0
        };
        self.each_operation(model, |model, operation, options| {
            let last_of_job = shop.operations_of(shop.job_of(operation)).next_back();
            let passed = last_of_job.filter(|_| jobs_are_settled).unwrap_or(operation);
            let samples = (SAMPLED_PARTNERS / options.len() as Time).max(8);
            for first in options {
                let all = self.options_on(first.machine);
                let later = &all[all.partition_point(|other| other.operation <= passed)..];
                model.each(later, samples, |model, second| {
                    let is_kept = self.is_kept(first.operation) && self.is_kept(second.operation);
                    if !(is_kept || is_settled(first, second) || is_settled(second, first)) {
                        body(model, first, second);
                    }
                });
            }
        });
    }

    /// None if the two are in order, with their gap, wherever they start.
    fn clash(&self, options: [TimedOption; 2]) -> Option<Clash> {
        let mut may_lead = [false; 2];
        // Ranked operations that could share an instant still need an order.
        let tie =
            Time::from(self.among_ranked(options[0].operation, options[1].operation).is_some());
        for side in 0..2 {
            let (first, second) = (&options[side], &options[1 - side]);
            let gap = self.gap(first, second);
            let is_given = gap == 0 && self.ancestry.precedes(first.operation, second.operation);
            if is_given || first.domain(gap + tie).surely_precedes(second.domain(0)) {
                return None;
            }
            may_lead[side] = first.domain(gap).can_precede(second.domain(0))
                && !self.ancestry.precedes(second.operation, first.operation);
        }
        Some(Clash { options, may_lead })
    }

    /// Runs `body` once for each two operations that could overlap.
    pub fn each_clashing_pair<M: Counted>(
        &self,
        model: &mut M,
        mut body: impl FnMut(&mut M, &Pair),
    ) {
        let mut clashes = Vec::new();
        self.each_pair_on_a_machine(model, |model, first, second| {
            let mut all = self.options(first.operation).iter().filter_map(|&own| {
                self.clash([own, *self.option_on(second.operation, own.machine)?])
            });
            let is_here = |clash: &Clash| clash.options[0].machine == first.machine;
            if let Some(clash) = all.next().filter(is_here) {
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
