//! No-overlap without pair Booleans: an order gets its Boolean only when the search branches on it.
//!
//! The search goes by time. It mends the earliest flaw of the schedule that the earliest starts form.

use std::collections::HashMap;

use super::Model;
use crate::backends::cp::engine::{Engine, Entry, Flaw, Task, Var};
use crate::backends::shared::orders::Orders;
use crate::shop::{OperationId, Time};

#[derive(Default)]
pub struct OnDemand {
    /// For each machine, the operation behind each task.
    operations: Vec<Vec<OperationId>>,
    /// For a machine and two tasks in rising order, the Booleans that put each first.
    orders: HashMap<(usize, [u32; 2]), [Var; 2]>,
}

impl Model<'_> {
    pub(super) fn unary_resources(&mut self, engine: &mut Engine) {
        for machine in self.tasks_by_machine() {
            let (operations, tasks) = machine.into_iter().unzip();
            self.on_demand.operations.push(operations);
            engine.propagators.unary.add(tasks);
        }
    }

    /// The decision that mends the earliest flaw; none when the earliest starts are a schedule.
    pub fn mend_first_flaw(&mut self, engine: &mut Engine) -> Option<Var> {
        loop {
            let (machine, flaw) = engine.propagators.unary.first_flaw(&engine.domains)?;
            match flaw {
                Flaw::Overlap(one, other) => {
                    return Some(self.order(engine, machine, [one.min(other), one.max(other)]));
                }
                Flaw::Undecided(task) => {
                    let presence = engine.propagators.unary.task(machine, task).presence;
                    if !engine.domains.is_open(presence) {
                        engine.propagators.unary.forget_flaw(machine);
                        continue;
                    }
                    let options =
                        &self.activity(self.on_demand.operations[machine][task as usize]).options;
                    let open = options
                        .iter()
                        .map(|option| option.presence)
                        .filter(|&side| engine.domains.is_open(side));
                    return open.min_by_key(|&side| engine.branching.preferred(side) != side);
                }
            }
        }
    }

    /// The order of two present tasks that leaves more slack (Smith and Cheng, 1993).
    fn order(&mut self, engine: &mut Engine, machine: usize, pair: [u32; 2]) -> Var {
        let tasks = pair.map(|task| engine.propagators.unary.task(machine, task));
        let leads = match self.on_demand.orders.get(&(machine, pair)) {
            Some(&leads) => leads,
            None => {
                let operations = pair.map(|task| self.on_demand.operations[machine][task as usize]);
                let leads = self.new_orders(engine, operations, tasks);
                self.on_demand.orders.insert((machine, pair), leads);
                leads
            }
        };
        let slack = |first: usize| -> Time {
            let (leader, follower) = (tasks[first], tasks[1 - first]);
            !engine.domains.earliest(!follower.start)
                - engine.domains.earliest(leader.start)
                - leader.duration
        };
        leads[usize::from(slack(1) > slack(0))]
    }

    fn new_orders(
        &mut self,
        engine: &mut Engine,
        pair: [OperationId; 2],
        tasks: [Task; 2],
    ) -> [Var; 2] {
        let must_meet = tasks.iter().all(|task| task.presence == Var::TRUE);
        let leads = self.order_literals(Orders { possible: [true; 2], must_meet }, pair, engine);
        engine.seal();
        if !must_meet {
            let absences =
                tasks.iter().map(|task| !task.presence).filter(|&side| side != Var::FALSE);
            let clause: Vec<_> = leads.into_iter().chain(absences).map(Var::holds).collect();
            engine.add_open(&clause, Entry::Pair(tasks[0].start.var, tasks[1].start.var));
        }
        leads
    }
}
