//! What it costs if a window ends later.
//!
//! A price is a slope, kept as its logarithm times the softness. That is a time, and cannot
//! underflow. For the makespan it is minus the slack.

use crate::shop::{Instance, MachineId, Objective, OperationId, Schedule, Time};

/// The price of nothing.
pub const FREE: f64 = f64::NEG_INFINITY;

pub struct Prices<'a> {
    /// Of each operation's end, through its job's end and its successors after the window.
    pub operations: Vec<f64>,
    /// Of the time at which each machine is ready for its next operation, and that operation.
    pub machines: Vec<(f64, Option<OperationId>)>,
    instance: &'a Instance,
    schedule: &'a Schedule,
    softness: f64,
}

impl<'a> Prices<'a> {
    /// For a window that ends where `sequence[cut..]` begins.
    pub fn at(
        instance: &'a Instance,
        schedule: &'a Schedule,
        sequence: &[(OperationId, MachineId)],
        cut: usize,
        softness: f64,
    ) -> Self {
        let operations = vec![FREE; instance.operation_count()];
        let machines = vec![(FREE, None); instance.machine_count()];
        let mut prices = Self { operations, machines, instance, schedule, softness };
        let mut last_on = vec![None; instance.machine_count()];
        let befores: Vec<_> =
            sequence.iter().map(|on| last_on[on.1.index()].replace(on.0)).collect();
        match instance.objective() {
            Objective::Makespan => prices.of_makespan(&last_on),
            Objective::Tardiness => prices.of_late_jobs(&sequence[cut..]),
        }
        for (step, &before) in sequence.iter().zip(&befores).skip(cut).rev() {
            prices.pass_back(step.0, before);
        }
        prices
    }

    fn of_makespan(&mut self, last_on: &[Option<OperationId>]) {
        let (shop, schedule) = (self.instance, self.schedule);
        let makespan = schedule.makespan(shop);
        let past =
            |operation: OperationId, tail| (schedule[operation].end + tail - makespan) as f64;
        for last in shop.operations().filter(|&operation| shop.may_end_job(operation)) {
            self.operations[last.index()] = past(last, shop.job_tail(shop.job_of(last)));
        }
        for (machine, last) in shop.machines().zip(last_on) {
            if let Some(last) = last.filter(|_| shop.machine_tail(machine) > 0) {
                self.machines[machine.index()].0 = past(last, shop.machine_tail(machine));
            }
        }
    }

    /// The jobs that end after the window. One that is nearly late counts too.
    fn of_late_jobs(&mut self, rest: &[(OperationId, MachineId)]) {
        let mut is_priced = vec![false; self.instance.job_count()];
        for &(last, _) in rest.iter().rev() {
            let job = self.instance.job_of(last);
            let Some(due) = self.instance.due_job(job) else { continue };
            if !std::mem::replace(&mut is_priced[job.index()], true) {
                let earliness = (due.due - self.schedule[last].end) as f64;
                let weight = self.softness * (due.weight as f64).ln();
                self.operations[last.index()] = weight - self.add(0.0, earliness);
            }
        }
    }

    /// Hands an operation's price to what it waits for: its predecessors, and its machine.
    fn pass_back(&mut self, operation: OperationId, before: Option<OperationId>) {
        let (shop, schedule) = (self.instance, self.schedule);
        let placed = schedule[operation];
        let free = before.map_or(0, |before| schedule[before].end);
        let set_up = (free + shop.setup(placed.machine, before, operation)) as f64;
        let arrival = |earlier| (schedule[earlier].end + shop.delay(earlier)) as f64;
        let price =
            self.add(self.operations[operation.index()], self.machines[placed.machine.index()].0);
        let offset = match shop.objective() {
            _ if price == FREE => FREE,
            // Slack runs up to the latest start, which a stop may bring forward.
            Objective::Makespan => {
                let latest = placed.start - price as Time;
                -shop.last_fit(placed.machine, latest, placed.end - placed.start) as f64
            }
            // The slope of a sum is shared, and most goes to what arrives last.
            Objective::Tardiness => {
                let ready = set_up.max(shop.release(shop.job_of(operation)) as f64);
                price - shop.predecessors(operation).map(arrival).fold(ready, |a, b| self.add(a, b))
            }
        };
        self.machines[placed.machine.index()] = (offset + set_up, Some(operation));
        for earlier in shop.predecessors(operation) {
            self.operations[earlier.index()] =
                self.add(self.operations[earlier.index()], offset + arrival(earlier));
        }
    }

    /// The price through either of two ways.
    fn add(&self, one: f64, other: f64) -> f64 {
        let (low, high) = (one.min(other), one.max(other));
        if low == FREE || self.instance.objective() == Objective::Makespan {
            return high;
        }
        high + self.softness * ((low - high) / self.softness).exp().ln_1p()
    }
}
