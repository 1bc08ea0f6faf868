//! Setups in a model: between every two operations of a machine that keeps the triangle
//! inequality, and between direct successors on any other.
//!
//! Operations of length 0 may share an instant, where times cannot tell their order. So each has a
//! rank, which rises along every precedence and order among them, and rules out cycles.

use super::{Counted, Frame, Symbol, TimedOption};
use crate::shop::{Feature, Instance, MachineId, OperationId, Time};

/// How many options of a machine an estimate looks at, at each end of a succession.
const SAMPLED_OPTIONS: Time = 24;

/// Empty in a shop without setups.
#[derive(Default)]
pub(super) struct MachineSetups {
    machines: Vec<Table>,
    /// The operations that have an option of length 0, in order.
    ranked: Vec<OperationId>,
}

struct Table {
    keeps_triangle_inequality: bool,
    shortest_duration: Time,
    /// Each candidate's least setup after any other, in the order of the operations.
    least_into: Vec<(OperationId, Time)>,
}

impl MachineSetups {
    pub fn of(instance: &Instance) -> Self {
        if !instance.has(Feature::Setups) {
            return Self::default();
        }
        let table = |(machine, candidates): (MachineId, Vec<(OperationId, Time)>)| Table {
            keeps_triangle_inequality: instance.keeps_triangle_inequality(machine, &candidates),
            shortest_duration: candidates.iter().map(|on| on.1).min().unwrap_or(0),
            least_into: (candidates.iter().map(|on| on.0))
                .zip(instance.least_setups_into(machine, &candidates))
                .collect(),
        };
        let may_be_instant = |&operation: &OperationId| instance.shortest_duration(operation) == 0;
        Self {
            machines: instance
                .machines()
                .zip(instance.candidates_by_machine())
                .map(table)
                .collect(),
            ranked: instance.operations().filter(may_be_instant).collect(),
        }
    }

    fn needs_successors(&self, machine: MachineId) -> bool {
        self.machines.get(machine.index()).is_some_and(|table| !table.keeps_triangle_inequality)
    }

    /// What the initial setup asks of an operation, whether it is the machine's first or not.
    pub fn earliest_start(
        &self,
        shop: &Instance,
        operation: OperationId,
        machine: MachineId,
    ) -> Time {
        if self.needs_successors(machine) { 0 } else { shop.setup(machine, None, operation) }
    }
}

/// One option as the very next after another, or as its machine's first.
pub struct Succession<'a> {
    pub before: Option<&'a TimedOption>,
    pub after: &'a TimedOption,
    pub setup: Time,
}

impl Succession<'_> {
    pub fn symbol(&self) -> Symbol {
        let before = self.before.map(|before| before.operation);
        Symbol::Follows(before, self.after.operation, self.after.machine)
    }
}

impl Frame<'_> {
    /// The least setup before an option that is not its machine's first.
    pub fn least_setup(&self, option: &TimedOption) -> Time {
        self.setups.machines.get(option.machine.index()).map_or(0, |table| {
            let place = table.least_into.partition_point(|on| on.0 < option.operation);
            table.least_into[place].1.min(self.horizon + 1)
        })
    }

    /// The least time from one option's end to the start of any later one on its machine.
    pub fn gap(&self, first: &TimedOption, second: &TimedOption) -> Time {
        let Some(table) = self.setups.machines.get(first.machine.index()) else { return 0 };
        let setup = self.instance.setup(first.machine, Some(first.operation), second.operation);
        // A longer one forbids no more, and would make a big-M too large to trust.
        let setup = setup.min(self.horizon + 1);
        match table.keeps_triangle_inequality {
            true => setup,
            false => setup.min(table.shortest_duration + self.least_setup(second)),
        }
    }

    /// The gap from an option to another operation, if that can run on the same machine.
    pub fn gap_to(&self, first: &TimedOption, second: OperationId) -> Option<Time> {
        self.option_on(second, first.machine).map(|second| self.gap(first, second))
    }

    /// The least gap between two operations, on any machine that they share.
    pub fn least_gap(&self, first: OperationId, second: OperationId) -> Time {
        if self.setups.machines.is_empty() {
            return 0;
        }
        self.options(first).iter().filter_map(|first| self.gap_to(first, second)).min().unwrap_or(0)
    }

    /// The operations that need a rank.
    pub fn ranked(&self) -> &[OperationId] {
        &self.setups.ranked
    }

    /// Where two operations stand among the [`ranked`](Self::ranked), if both do.
    pub fn among_ranked(&self, first: OperationId, second: OperationId) -> Option<[usize; 2]> {
        let place = |operation| self.setups.ranked.binary_search(&operation).ok();
        Some([place(first)?, place(second)?])
    }

    /// On each machine that needs direct successors, `arc` makes a variable for each succession
    /// that the domains allow. Then `node` gets each option with the variables into it and out of
    /// it, and no option with those for the machine's first.
    pub fn each_succession<M: Counted, V: Copy>(
        &self,
        model: &mut M,
        mut arc: impl FnMut(&mut M, &Succession) -> V,
        mut node: impl FnMut(&mut M, Option<&TimedOption>, &[V], &[V]),
    ) {
        if self.setups.machines.is_empty() {
            return;
        }
        self.each_machine(model, |model, options| {
            let machine = options[0].machine;
            if !self.setups.needs_successors(machine) {
                return;
            }
            // The place past the last option stands for the machine's start.
            let last = options.len() as Time;
            let mut into = vec![Vec::new(); options.len() + 1];
            let mut out_of = into.clone();
            model.each_time(0..=last, SAMPLED_OPTIONS, |model, from| {
                let before = options.get(from as usize);
                model.each_time(0..=last - 1, SAMPLED_OPTIONS, |model, to| {
                    let after = &options[to as usize];
                    let earlier = before.map(|before| before.operation);
                    let setup = self.instance.setup(machine, earlier, after.operation);
                    let is_barred = from == to
                        || before.map_or(0, TimedOption::earliest_end) + setup > after.latest
                        || earlier.is_some_and(|on| self.ancestry.precedes(after.operation, on));
                    if !is_barred {
                        let variable = arc(model, &Succession { before, after, setup });
                        into[to as usize].push(variable);
                        out_of[from as usize].push(variable);
                    }
                });
            });
            for place in 0..=options.len() {
                node(model, options.get(place), &into[place], &out_of[place]);
            }
        });
    }
}
