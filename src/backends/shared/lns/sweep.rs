//! Cuts a schedule into overlapping windows (Singer, 2001), each an instance of its own.
//!
//! A window is a stretch of a topological order. What comes before it becomes releases and ready
//! times, and what comes after it becomes tails, so a schedule that is no longer for the window is
//! no longer for the whole. Moving forwards, a window costs time in its own size only.
//!
//! With setups, stops or due dates no tail is exact, so a shop with features is one window.

use crate::shop::{
    Instance, InstanceBuilder, MachineId, OperationId, Pass, Placement, Schedule, Time,
};

pub(crate) struct Sweep<'a> {
    instance: &'a Instance,
    order: Vec<OperationId>,
    machine: Vec<MachineId>,
    /// Each operation's tail along its job and along its machine, as the sweep began. They hold
    /// for operations that no window has reached yet.
    tails: Vec<[Time; 2]>,
    /// Operations before this rank are settled; those from `reached` on are untouched.
    settled: usize,
    reached: usize,
    /// The pass over the settled operations.
    heads: Pass<'a>,
    machine_tail: Vec<Time>,
}

/// A part of a schedule, as an instance and its present schedule.
pub(crate) struct Window {
    pub instance: Instance,
    pub schedule: Schedule,
    /// The whole instance's id for each of the window's operations.
    pub operations: Vec<OperationId>,
}

impl<'a> Sweep<'a> {
    pub fn new(instance: &'a Instance, schedule: &Schedule) -> Self {
        let mut order = schedule.chronological_order(instance);
        let mut tails = vec![[0; 2]; order.len()];
        let mut pass = Pass::backwards(instance);
        if instance.is_plain() {
            let mut latest = vec![0; order.len()];
            for &operation in order.iter().rev() {
                let Placement { machine, start, end } = schedule[operation];
                tails[operation.index()] = [pass.along_job(operation), pass.along_machine(machine)];
                latest[operation.index()] = -pass.place(operation, machine, end - start);
            }
            // Midway between its earliest and latest place, an operation is among those it may trade with.
            order.sort_by_key(|&operation| schedule[operation].start + latest[operation.index()]);
        }
        Self {
            instance,
            order,
            machine: schedule.placements().iter().map(|placed| placed.machine).collect(),
            tails,
            settled: 0,
            reached: 0,
            heads: Pass::forwards(instance),
            machine_tail: instance.machines().map(|machine| pass.along_machine(machine)).collect(),
        }
    }

    /// Whether the latest window reached the schedule's end.
    pub fn is_finished(&self) -> bool {
        self.reached == self.order.len()
    }

    /// The next window: it takes in `stride` more operations, and keeps the latest `size` in all.
    pub fn next_window(&mut self, stride: usize, size: usize) -> Window {
        if !self.instance.is_plain() {
            self.reached = self.order.len();
            // A copy without the labels, which are most of its bulk.
            let instance = self.instance.with_options(|_, option| Some(option.duration));
            let operations = instance.operations().collect();
            return Window { instance, schedule: self.schedule(), operations };
        }
        let reached = (self.reached + stride.max(1)).min(self.order.len());
        for operation in &self.order[self.reached..reached] {
            self.machine_tail[self.machine[operation.index()].index()] =
                self.tails[operation.index()][1];
        }
        self.reached = reached;
        while self.settled + size.max(1) < reached {
            self.settle_next();
        }
        let mut operations = self.order[self.settled..reached].to_vec();
        operations.sort_unstable();
        let instance = self.cut_out(&operations);
        let sequence = self.order[self.settled..reached].iter().map(|operation| {
            (
                OperationId::new(operations.partition_point(|other| other < operation)),
                self.machine[operation.index()],
            )
        });
        let schedule = Schedule::from_sequence(&instance, sequence);
        Window { instance, schedule, operations }
    }

    fn settle_next(&mut self) {
        let operation = self.order[self.settled];
        let machine = self.machine[operation.index()];
        let duration =
            self.instance.duration_on(operation, machine).expect("schedules are checked");
        self.heads.place(operation, machine, duration);
        self.settled += 1;
    }

    fn cut_out(&self, operations: &[OperationId]) -> Instance {
        let whole = self.instance;
        let mut part = InstanceBuilder::part_of(whole);
        for chain in operations.chunk_by(|&a, &b| whole.job_of(a) == whole.job_of(b)) {
            let job = part.add_job();
            part.set_release(job, self.heads.along_job(chain[0]));
            part.set_job_tail(job, self.tails[chain[chain.len() - 1].index()][0]);
            chain.iter().for_each(|&operation| _ = part.copy_operation(whole.options(operation)));
        }
        for machine in whole.machines() {
            part.set_ready_time(machine, self.heads.along_machine(machine));
            part.set_machine_tail(machine, self.machine_tail[machine.index()]);
        }
        part.build_part()
    }

    /// Puts a valid schedule of the latest window in its place.
    pub fn replace(&mut self, window: &Window, schedule: &Schedule) {
        for (slot, local) in self.order[self.settled..self.reached]
            .iter_mut()
            .zip(schedule.chronological_order(&window.instance))
        {
            let Placement { machine, .. } = schedule[local];
            *slot = window.operations[local.index()];
            self.machine[slot.index()] = machine;
        }
    }

    /// The whole schedule as it stands.
    pub fn schedule(&self) -> Schedule {
        Schedule::from_sequence(
            self.instance,
            self.order.iter().map(|&operation| (operation, self.machine[operation.index()])),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::check;
    use crate::solver::greedy_schedule;
    use crate::testing::random_instance;

    #[test]
    fn a_window_accounts_for_every_path_through_it() {
        for seed in 0..200 {
            let instance = random_instance(seed, 6, 6, 4);
            let mut sweep = Sweep::new(&instance, &greedy_schedule(&instance));
            while !sweep.is_finished() {
                let before = check(&instance, &sweep.schedule()).unwrap();
                let window = sweep.next_window(1 + seed as usize % 5, 8);
                assert!(
                    check(&window.instance, &window.schedule).unwrap() <= before,
                    "seed {seed}"
                );
                let other = greedy_schedule(&window.instance);
                let claimed = check(&window.instance, &other).unwrap();
                sweep.replace(&window, &other);
                let after = check(&instance, &sweep.schedule()).unwrap();
                assert!(claimed <= after && after <= claimed.max(before), "seed {seed}");
            }
        }
    }
}
