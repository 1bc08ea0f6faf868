//! Downtime: a stop is a task that cannot move, with an order for each operation that may meet it.

use super::orders::Machine;
use super::{Meaning, Model};
use crate::backends::cp::engine::{Conflict, Domains, Engine, Point, Task, Var};
use crate::backends::shared::orders::Orders;
use crate::shop::Feature;

/// A stop, and for each of its machine's tasks the Booleans that put that task before it and after it.
pub struct Stop {
    pub task: Task,
    pub orders: Vec<[Var; 2]>,
}

impl Model<'_> {
    /// A time that is always 0, from which stops are measured.
    pub(super) fn origin_variable(&mut self, domains: &mut Domains) {
        if self.instance.has(Feature::Downtime) {
            self.meanings.push(Meaning::Origin);
            self.origin = Some(domains.add_time(0, 0));
        }
    }

    pub(super) fn stops(
        &mut self,
        machine: &Machine,
        engine: &mut Engine,
    ) -> Result<Vec<Stop>, Conflict> {
        let (Some(var), mut stops) = (self.origin, Vec::new()) else { return Ok(Vec::new()) };
        let horizon = self.limits.horizon;
        let downtime = self.instance.downtime(machine.id).iter();
        for (number, stop) in downtime.take_while(|stop| stop.start < horizon).enumerate() {
            let [start, end] = [stop.start, stop.end].map(|offset| Point { var, offset });
            let mut orders = Vec::new();
            for &(operation, task) in &machine.tasks {
                if engine.domains.entails(task.end.at_most(stop.start)) {
                    orders.push([Var::TRUE, Var::FALSE]);
                    continue;
                } else if engine.domains.entails(task.start.at_least(stop.end)) {
                    orders.push([Var::FALSE, Var::TRUE]);
                    continue;
                }
                let open = Orders { possible: [true; 2], must_meet: task.presence == Var::TRUE };
                let [before, after] = open.literals(Var::FALSE, |side| {
                    let meaning = [Meaning::BeforeStop, Meaning::AfterStop][side];
                    self.boolean(&mut engine.domains, meaning(operation, machine.id, number as u32))
                });
                engine.propagators.differences.add(before, task.end, 0, start);
                engine.propagators.differences.add(after, end, 0, task.start);
                if !open.is_either_or() {
                    engine.add_clause([before, after, !task.presence].map(Var::holds), 0)?;
                    // The end does not know of this option's duration until it is chosen.
                    let in_time = task.start.at_most(stop.start - task.duration);
                    engine.add_clause([(!before).holds(), in_time], 0)?;
                }
                orders.push([before, after]);
            }
            let task = Task { start, end, duration: stop.end - stop.start, presence: Var::TRUE };
            stops.push(Stop { task, orders });
        }
        Ok(stops)
    }
}
