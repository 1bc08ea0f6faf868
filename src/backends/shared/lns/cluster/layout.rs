//! Chooses a cluster's operations by their slack, and pins the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

use crate::backends::tuning::{
    CLUSTER_ALLOWANCE, CLUSTER_LEAN, CLUSTER_LEEWAY, CLUSTER_SEED_SLACK, CLUSTER_SLACK_COST,
    CLUSTER_TRANSFER_COST,
};
use crate::shop::{Feature, Instance, JobId, OperationId, Placement, Schedule, Time};

/// A window's schedule, with what growing and cutting a cluster need of it.
pub struct Layout<'a> {
    pub instance: &'a Instance,
    pub schedule: &'a Schedule,
    /// What tails are counted to: the makespan, or under tardiness somewhat more.
    pub horizon: Time,
    /// The latest end of each job.
    pub deadlines: Vec<Time>,
    pub mean_duration: Time,
    pub order: Vec<OperationId>,
    /// How much later each operation could be.
    slacks: Vec<Time>,
    /// Along one critical path, how long each operation waits for a stop. That is no slack for those
    /// before it, or nothing would ever get in front of a stop.
    pub holdups: Vec<Time>,
    pub sequences: Vec<Vec<OperationId>>,
    /// Each operation's place in its machine's sequence.
    pub places: Vec<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(
        instance: &'a Instance,
        schedule: &'a Schedule,
        max_makespan: Option<Time>,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let (makespan, order) =
            (schedule.makespan(instance), schedule.chronological_order(instance));
        let mut sequences = vec![Vec::new(); instance.machine_count()];
        let mut places = vec![0; order.len()];
        for &operation in &order {
            let sequence = &mut sequences[schedule[operation].machine.index()];
            places[operation.index()] = sequence.len();
            sequence.push(operation);
        }
        let mut layout = Self {
            instance,
            schedule,
            horizon: makespan,
            deadlines: instance.jobs().map(|job| makespan - instance.job_tail(job)).collect(),
            mean_duration: instance.mean_duration(),
            slacks: vec![0; order.len()],
            holdups: vec![0; order.len()],
            order,
            sequences,
            places,
        };
        let room = max_makespan.map_or(Time::MAX, |limit| limit.saturating_sub(makespan));
        let is_for_tardiness = instance.has(Feature::Tardiness) && room >= 0;
        let target = is_for_tardiness.then(|| layout.aim_at_a_late_job(room, rng)).flatten();
        if instance.has(Feature::Downtime) {
            layout.find_holdups(target);
        }
        layout.find_slacks();
        layout
    }

    /// Gives each job its due date as its deadline, or its end if it is late, so that every late
    /// job has a critical path. Half the time, all but one may end later for the sake of that one.
    fn aim_at_a_late_job(&mut self, room: Time, rng: &mut Xoshiro256PlusPlus) -> Option<JobId> {
        let Self { instance: shop, schedule, mean_duration: mean, .. } = *self;
        let late: Vec<_> =
            shop.due_jobs().filter(|due| schedule.job_end(shop, due.job) > due.due).collect();
        let target = *late.choose_weighted(rng, |due| due.weight as f64).ok()?;
        let leeway = CLUSTER_LEEWAY * mean;
        self.horizon += room.min(leeway);
        self.deadlines.iter_mut().for_each(|deadline| *deadline += room.min(leeway));
        let allowance = CLUSTER_ALLOWANCE * mean as f64 * rng.random_range(-1.0..1.0_f64).max(0.0);
        for due in shop.due_jobs() {
            let ratio =
                if due.job == target.job { 0.0 } else { target.weight as f64 / due.weight as f64 };
            let latest = schedule.job_end(shop, due.job).max(due.due)
                + leeway.min((allowance * ratio) as Time);
            self.deadlines[due.job.index()] = latest.min(self.deadlines[due.job.index()]);
        }
        Some(target.job)
    }

    /// Walks back from the end of this job, or of all, along whatever each operation waited for.
    fn find_holdups(&mut self, job: Option<JobId>) {
        let Self { instance: shop, schedule, .. } = *self;
        let ends = shop.operations().filter(|&on| job.is_none_or(|job| shop.job_of(on) == job));
        let mut next = ends.min_by_key(|&on| self.deadline(on) - schedule[on].end);
        while let Some(operation) = next {
            let arcs = self.arcs(operation, false);
            let last = arcs.map(|(earlier, gap)| (schedule[earlier].end + gap, earlier)).max();
            let last = last.filter(|last| last.0 > shop.release(shop.job_of(operation)));
            self.holdups[operation.index()] =
                last.map_or(0, |last| schedule[operation].start - last.0);
            next = last.map(|last| last.1);
        }
    }

    fn find_slacks(&mut self) {
        for &operation in self.order.iter().rev() {
            let Placement { machine, start, end } = self.schedule[operation];
            let needed_by = |(later, gap): (OperationId, Time)| {
                self.schedule[later].start + self.slacks[later.index()]
                    - self.holdups[later.index()]
                    - gap
            };
            let latest_end =
                self.arcs(operation, true).map(needed_by).fold(self.deadline(operation), Time::min);
            let latest = self.instance.last_fit(machine, latest_end - (end - start), end - start);
            self.slacks[operation.index()] = latest - start;
        }
    }

    fn deadline(&self, operation: OperationId) -> Time {
        let of_machine =
            self.horizon - self.instance.machine_tail(self.schedule[operation].machine);
        of_machine.min(self.deadlines[self.instance.job_of(operation).index()])
    }

    /// The operations right before it, or after it, along precedences.
    fn on_job(&self, operation: OperationId, is_after: bool) -> impl Iterator<Item = OperationId> {
        let after = is_after.then(|| self.instance.successors(operation));
        let before = (!is_after).then(|| self.instance.predecessors(operation));
        after.into_iter().flatten().chain(before.into_iter().flatten())
    }

    fn on_machine(&self, operation: OperationId, is_after: bool) -> Option<OperationId> {
        let sequence = &self.sequences[self.schedule[operation].machine.index()];
        let place = self.places[operation.index()];
        if is_after { sequence.get(place + 1) } else { sequence[..place].last() }.copied()
    }

    /// Both kinds of neighbour, each with the wait or the setup between.
    fn arcs(
        &self,
        operation: OperationId,
        is_after: bool,
    ) -> impl Iterator<Item = (OperationId, Time)> {
        let (shop, machine) = (self.instance, self.schedule[operation].machine);
        let in_order = move |other| if is_after { (operation, other) } else { (other, operation) };
        let wait = move |other| (other, shop.delay(in_order(other).0));
        let setup =
            move |other| (other, shop.setup(machine, Some(in_order(other).0), in_order(other).1));
        self.on_job(operation, is_after)
            .map(wait)
            .chain(self.on_machine(operation, is_after).map(setup))
    }

    /// A random critical operation, usually one where its path turns from a machine to a job.
    pub fn seed(&self, has_stalled: bool, rng: &mut Xoshiro256PlusPlus) -> OperationId {
        let tolerance =
            if has_stalled { CLUSTER_SEED_SLACK * self.mean_duration as f64 } else { 0.0 };
        let tolerance = (-tolerance * (1.0 - rng.random::<f64>()).ln()) as Time;
        let is_critical = |operation: OperationId| self.slacks[operation.index()] <= tolerance;
        let mut seeds: Vec<_> =
            self.instance.operations().filter(|&operation| is_critical(operation)).collect();
        // Inside a run on one machine, no change of order shortens the path, but for setups.
        let turns = |&operation: &OperationId| {
            [false, true].iter().any(|&side| self.on_job(operation, side).any(is_critical))
        };
        if !self.instance.has(Feature::Setups) && seeds.iter().any(turns) && rng.random_ratio(9, 10)
        {
            seeds.retain(turns);
        }
        *seeds.choose(rng).expect("some operation is critical")
    }

    /// Grows from `seed`, first to the neighbours with the least slack and the least waiting between.
    pub fn grow(
        &self,
        seed: OperationId,
        size: usize,
        may_move: bool,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Vec<bool> {
        let (schedule, mean) = (self.schedule, self.mean_duration as f64);
        let mut queue = BinaryHeap::from([(Reverse(0), seed)]);
        let mut members = vec![false; self.order.len()];
        let lean = CLUSTER_LEAN.powf(rng.random_range(-1.0..=1.0));
        let mut count = 0;
        while let Some((Reverse(distance), operation)) = queue.pop().filter(|_| count < size) {
            if std::mem::replace(&mut members[operation.index()], true) {
                continue;
            }
            count += 1;
            let placed = schedule[operation];
            let mut reach = |other: Option<OperationId>, step: f64| {
                let Some(other) = other.filter(|other| !members[other.index()]) else { return };
                let wait = (schedule[other].start - placed.end)
                    .max(placed.start - schedule[other].end)
                    .max(0);
                let idle = CLUSTER_SLACK_COST * self.slacks[other.index()] as f64 + wait as f64;
                let cost = (step + idle / mean) * rng.random_range(500.0..1500.0);
                queue.push((Reverse(distance + cost as u64), other));
            };
            for side in [false, true] {
                self.on_job(operation, side).for_each(|other| reach(Some(other), lean));
                reach(self.on_machine(operation, side), 1.0 / lean);
            }
            for option in self.instance.options(operation).iter().filter(|_| may_move) {
                let sequence = &self.sequences[option.machine.index()];
                let place = sequence.partition_point(|&other| schedule[other].end <= placed.start);
                reach(sequence.get(place).copied(), CLUSTER_TRANSFER_COST);
            }
        }
        members
    }

    /// Pins what comes before the cluster as early as it can be, and what comes after as late.
    /// An operation on a path between two members leaves half its slack to each.
    pub fn pin(&self, members: &[bool]) -> Vec<Placement> {
        let reached = |is_after: bool| {
            let mut reached = members.to_vec();
            for rank in 0..self.order.len() {
                let operation =
                    self.order[if is_after { rank } else { self.order.len() - 1 - rank }];
                let mut sources =
                    self.on_job(operation, !is_after).chain(self.on_machine(operation, !is_after));
                reached[operation.index()] |= sources.any(|source| reached[source.index()]);
            }
            reached
        };
        let (after, before) = (reached(true), reached(false));
        let middle =
            |index: usize| 2 * self.schedule.placements()[index].start + self.slacks[index];
        let mut middles: Vec<_> =
            (0..members.len()).filter(|&index| members[index]).map(middle).collect();
        middles.sort_unstable();
        let pin = |(index, placed): (usize, &Placement)| {
            let halves = match (after[index], before[index]) {
                (true, true) => 1,
                (false, false) => 2 * Time::from(middle(index) > middles[middles.len() / 2]),
                (is_after, _) => 2 * Time::from(is_after),
            };
            let delay = self.slacks[index] * halves / 2;
            Placement::new(placed.machine, placed.start + delay, placed.end + delay)
        };
        self.schedule.placements().iter().enumerate().map(pin).collect()
    }
}
