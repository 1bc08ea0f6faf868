//! The no-overlap constraints: ordering Booleans for pairs, and a propagator for each machine.
//!
//! Two operations have the same Booleans on every machine that they share (Birgin et al., 2014), so
//! the model stays quadratic in operations, and what is learned about an order holds wherever they meet.

use super::{Activity, Meaning, Model, OptionVar};
use crate::backends::cp::engine::{Conflict, Engine, Entry, Point, Task, Var};
use crate::backends::shared::orders::{Domain, Orders};
use crate::shop::OperationId;

struct Machine {
    tasks: Vec<(OperationId, Task)>,
    /// `precedes[i * n + k]` puts task `i` before task `k`.
    precedes: Vec<Var>,
}

impl Model<'_> {
    pub(super) fn tasks_by_machine(&self) -> Vec<Vec<(OperationId, Task)>> {
        let mut machines = vec![Vec::new(); self.instance.machine_count()];
        for (operation, &Activity { start, end, ref options }) in
            self.instance.operations().zip(&self.activities)
        {
            for &OptionVar { machine, duration, presence } in options {
                machines[machine.index()]
                    .push((operation, Task { start, end, duration, presence }));
            }
        }
        machines
    }

    /// Machines with at least `fewest_for_rules` tasks get the rules too.
    pub(super) fn machine_disjunctions(
        &mut self,
        fewest_for_rules: usize,
        engine: &mut Engine,
    ) -> Result<(), Conflict> {
        let with_orders =
            |tasks: Vec<_>| Machine { precedes: vec![Var::FALSE; tasks.len().pow(2)], tasks };
        let mut machines: Vec<_> = self.tasks_by_machine().into_iter().map(with_orders).collect();
        let (mut places, mut counts) = (Vec::new(), vec![0; machines.len()]);
        for (operation, activity) in self.instance.operations().zip(&self.activities) {
            for machine in activity.options.iter().map(|option| option.machine.index()) {
                places.push((operation, machine, counts[machine]));
                counts[machine] += 1;
            }
        }
        // For each later operation, its Booleans with the operation that last met it.
        let mut met = vec![None; self.activities.len()];
        for (first, machine, i) in places {
            let Machine { tasks, precedes } = &mut machines[machine];
            for (k, &(second, task)) in tasks.iter().enumerate().skip(i + 1) {
                let [forwards, backwards] = match met[second.index()] {
                    Some((operation, orders)) if operation == first => orders,
                    _ => met[second.index()].insert((first, self.orders(first, second, engine))).1,
                };
                (precedes[i * tasks.len() + k], precedes[k * tasks.len() + i]) =
                    (forwards, backwards);
                if forwards != !backwards {
                    engine.add_justified(
                        [forwards, backwards, !tasks[i].1.presence, !task.presence].map(Var::holds),
                        Entry::Pair(tasks[i].1.start.var, task.start.var),
                    )?;
                }
            }
        }
        for Machine { tasks, precedes } in machines {
            let lasting: Vec<_> =
                (0..tasks.len()).filter(|&index| tasks[index].1.duration > 0).collect();
            if lasting.len() >= fewest_for_rules {
                let chosen = lasting.iter().map(|&index| tasks[index].1).collect();
                engine
                    .propagators
                    .machines
                    .add(chosen, |i, k| precedes[lasting[i] * tasks.len() + lasting[k]]);
            }
        }
        Ok(())
    }

    /// The Booleans for `first` before `second` and for the reverse; constants where the job or
    /// the domains decide.
    fn orders(&mut self, first: OperationId, second: OperationId, engine: &mut Engine) -> [Var; 2] {
        let range =
            |point: Point| [engine.domains.earliest(point), !engine.domains.earliest(!point)];
        let [one, other] = [first, second].map(|operation| self.activity(operation));
        let must_meet = one.options.len() == 1 && other.options.len() == 1;
        let [a, b] = [one, other].map(|of| Domain { start: range(of.start), end: range(of.end) });
        if self.instance.job_of(first) == self.instance.job_of(second) || a.surely_precedes(b) {
            return [Var::TRUE, Var::FALSE];
        }
        if b.surely_precedes(a) {
            return [Var::FALSE, Var::TRUE];
        }
        // Between two that must meet, propagation rules out an order, and can say why.
        let possible = [a.can_precede(b), b.can_precede(a)].map(|fits| fits || must_meet);
        self.order_literals(Orders { possible, must_meet }, [first, second], engine)
    }

    /// New Booleans that put each of two operations first.
    pub(super) fn order_literals(
        &mut self,
        orders: Orders,
        [first, second]: [OperationId; 2],
        engine: &mut Engine,
    ) -> [Var; 2] {
        let sides = [(first, second), (second, first)];
        let leads = orders.literals(Var::FALSE, |side| {
            self.boolean(&mut engine.domains, Meaning::Before(sides[side].0, sides[side].1))
        });
        for side in orders.leaders() {
            let (end, start) =
                (self.activity(sides[side].0).end, self.activity(sides[side].1).start);
            engine.propagators.differences.add(leads[side], end, 0, start);
        }
        leads
    }
}
