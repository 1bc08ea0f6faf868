//! The no-overlap constraints: ordering Booleans for pairs, and a propagator for each machine.
//!
//! Two operations have the same Booleans on every machine that they share (Birgin et al., 2014), so
//! the model stays quadratic in operations, and what is learned about an order holds wherever they meet.

use std::cmp::Ordering;

use super::relatives::Relatives;
use super::stops::Stop;
use super::{Activity, Meaning, Model, OptionVar};
use crate::backends::cp::engine::{Conflict, Engine, Entry, Point, Task, Var};
use crate::backends::shared::orders::{Domain, Orders};
use crate::shop::{MachineId, OperationId, Time};

pub struct Machine {
    pub id: MachineId,
    pub tasks: Vec<(OperationId, Task)>,
    /// `precedes[i * n + k]` puts task `i` before task `k`.
    pub precedes: Vec<Var>,
}

impl Machine {
    /// The rules on the tasks that take time, each longer by its entry in `gaps`, and on the stops.
    fn add_rules(&self, gaps: &[Time], stops: &[Stop], fewest: usize, engine: &mut Engine) {
        let count = self.tasks.len();
        let lasting: Vec<_> = (0..count).filter(|&task| self.tasks[task].1.duration > 0).collect();
        if lasting.is_empty() || lasting.len() + stops.len() < fewest {
            return;
        }
        let lengthened = |&index: &usize| {
            let (task, gap) = (self.tasks[index].1, gaps.get(index).unwrap_or(&0));
            let end = Point { offset: task.end.offset + gap, ..task.end };
            Task { end, duration: task.duration + gap, ..task }
        };
        let tasks = lasting.iter().map(lengthened).chain(stops.iter().map(|stop| stop.task));
        let precedes = |i: usize, k: usize| match (lasting.get(i), lasting.get(k)) {
            (Some(first), Some(second)) => self.precedes[first * count + second],
            (Some(&task), None) => stops[k - lasting.len()].orders[task][0],
            (None, Some(&task)) => stops[i - lasting.len()].orders[task][1],
            (None, None) if i < k => Var::TRUE,
            (None, None) => Var::FALSE,
        };
        engine.propagators.machines.add(tasks.collect(), precedes);
    }
}

impl Model<'_> {
    pub(super) fn tasks_by_machine(&self) -> Vec<Vec<(OperationId, Task)>> {
        let mut machines = vec![Vec::new(); self.instance.machine_count()];
        for (operation, &Activity { start, end, ref options, .. }) in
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
        let with_orders = |(id, tasks): (_, Vec<_>)| Machine {
            id,
            precedes: vec![Var::FALSE; tasks.len().pow(2)],
            tasks,
        };
        let mut machines: Vec<_> =
            self.instance.machines().zip(self.tasks_by_machine()).map(with_orders).collect();
        self.measure_gaps(&machines);
        let mut relatives = Relatives::new(self.instance);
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
            let Machine { tasks, precedes, .. } = &mut machines[machine];
            for (k, &(second, task)) in tasks.iter().enumerate().skip(i + 1) {
                let [forwards, backwards] = match met[second.index()] {
                    Some((operation, orders)) if operation == first => orders,
                    _ => {
                        let orders = match relatives.order(first, second) {
                            Some(Ordering::Less) => [Var::TRUE, Var::FALSE],
                            Some(_) => [Var::FALSE, Var::TRUE],
                            None => self.orders(first, second, engine),
                        };
                        met[second.index()].insert((first, orders)).1
                    }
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
        for machine in &machines {
            self.setups(machine, engine)?;
            let (stops, gaps) = (self.stops(machine, engine)?, self.least_gaps_after(machine));
            // A setup may pass during a stop, so the rules cannot count both at once.
            let has_gaps = gaps.iter().any(|&gap| gap > 0);
            if has_gaps {
                machine.add_rules(&gaps, &[], fewest_for_rules, engine);
            }
            if !has_gaps || !stops.is_empty() {
                machine.add_rules(&[], &stops, fewest_for_rules, engine);
            }
        }
        Ok(())
    }

    /// The Booleans for `first` before `second` and for the reverse; constants where the
    /// domains decide.
    fn orders(&mut self, first: OperationId, second: OperationId, engine: &mut Engine) -> [Var; 2] {
        let range =
            |point: Point| [engine.domains.earliest(point), !engine.domains.earliest(!point)];
        let [one, other] = [first, second].map(|operation| self.activity(operation));
        let must_meet = one.options.len() == 1 && other.options.len() == 1;
        let [a, b] = [one, other].map(|of| Domain { start: range(of.start), end: range(of.end) });
        // Two of length 0 that only touch may need the other order for their setups.
        let may_tie = self.ranks([first, second]).is_some();
        if a.surely_precedes(b) && !(may_tie && b.can_precede(a)) {
            return [Var::TRUE, Var::FALSE];
        }
        if b.surely_precedes(a) && !(may_tie && a.can_precede(b)) {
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
            let (leader, follower) = sides[side];
            let (end, start) = (self.activity(leader).end, self.activity(follower).start);
            let gap = self.least_gap(leader, follower);
            engine.propagators.differences.add(leads[side], end, gap, start);
        }
        leads
    }
}
