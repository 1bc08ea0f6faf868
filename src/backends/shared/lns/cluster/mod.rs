//! Cuts out the operations around a stretch of a critical path, as an instance of their own.
//!
//! Most operations of a window have slack, and moving them gains nothing. A cluster leaves them out,
//! pinned to a time. Each stretch of a job between pinned operations becomes a job, and each gap
//! between a machine's pinned operations a machine. This is our own construction.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rand::RngExt;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

use super::sweep::Window;
use crate::backends::tuning::{
    CLUSTER_LEAN, CLUSTER_LEEWAY, CLUSTER_SEED_SLACK, CLUSTER_SLACK_COST, CLUSTER_TRANSFER_COST,
};
use crate::shop::{
    HeadsAndTails, Instance, InstanceBuilder, MachineId, MachineOption, OperationId, Placement,
    Schedule, Time,
};

pub(super) struct Cluster {
    pub part: Window,
    /// The window's schedule, with every operation outside the cluster at its pinned time.
    pinned: Vec<Placement>,
    /// The window's machine for each of the part's.
    machines: Vec<MachineId>,
}

/// A window's schedule, with what growing and cutting a cluster need of it.
struct Layout<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    makespan: Time,
    mean_duration: Time,
    order: Vec<OperationId>,
    /// How much later each operation could be.
    slacks: Vec<Time>,
    sequences: Vec<Vec<OperationId>>,
    /// Each operation's place in its machine's sequence.
    places: Vec<usize>,
}

impl Cluster {
    /// About `size` operations of a window whose schedule has no needless waiting. With `may_move`
    /// they may change machines. Once the search `has_stalled`, nearly critical paths count too.
    pub fn cut(
        window: &Window,
        size: usize,
        may_move: bool,
        has_stalled: bool,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let layout = Layout::new(&window.instance, &window.schedule);
        let members = layout.grow(layout.seed(has_stalled, rng), size, may_move, rng);
        layout.cut(&members, layout.pin(&members), may_move)
    }

    /// The window's schedule with this one of the part in it, which must be no longer than the part's own.
    pub fn paste(mut self, window: &Instance, found: &Schedule) -> Schedule {
        for (operation, placed) in self.part.operations.iter().zip(found.placements()) {
            let machine = self.machines[placed.machine.index()];
            self.pinned[operation.index()] = Placement::new(machine, placed.start, placed.end);
        }
        Schedule::new(self.pinned).left_shifted(window)
    }
}

impl<'a> Layout<'a> {
    fn new(instance: &'a Instance, schedule: &'a Schedule) -> Self {
        let (makespan, order) =
            (schedule.makespan(instance), schedule.chronological_order(instance));
        let paths = HeadsAndTails::around(instance, schedule, |_| true);
        let slack = |operation| makespan - schedule[operation].end - paths.tail(operation);
        let mut sequences = vec![Vec::new(); instance.machine_count()];
        let mut places = vec![0; order.len()];
        for &operation in &order {
            let sequence = &mut sequences[schedule[operation].machine.index()];
            places[operation.index()] = sequence.len();
            sequence.push(operation);
        }
        let (slacks, mean_duration) =
            (instance.operations().map(slack).collect(), instance.mean_duration());
        Self { instance, schedule, makespan, mean_duration, order, slacks, sequences, places }
    }

    /// The operations before it, or after it, on its job and on its machine.
    fn neighbours(&self, operation: OperationId, is_after: bool) -> [Option<OperationId>; 2] {
        let sequence = &self.sequences[self.schedule[operation].machine.index()];
        let place = self.places[operation.index()];
        match is_after {
            true => [self.instance.successor(operation), sequence.get(place + 1).copied()],
            false => [self.instance.predecessor(operation), sequence[..place].last().copied()],
        }
    }

    /// A random critical operation, usually one where its path turns from a machine to a job.
    fn seed(&self, has_stalled: bool, rng: &mut Xoshiro256PlusPlus) -> OperationId {
        let tolerance =
            if has_stalled { CLUSTER_SEED_SLACK * self.mean_duration as f64 } else { 0.0 };
        let tolerance = (-tolerance * (1.0 - rng.random::<f64>()).ln()) as Time;
        let is_critical = |operation: OperationId| self.slacks[operation.index()] <= tolerance;
        let mut seeds: Vec<_> =
            self.instance.operations().filter(|&operation| is_critical(operation)).collect();
        // Inside a run on one machine, no change of order shortens the path.
        let turns = |&operation: &OperationId| {
            [false, true]
                .iter()
                .any(|&side| self.neighbours(operation, side)[0].is_some_and(is_critical))
        };
        if seeds.iter().any(turns) && rng.random_ratio(9, 10) {
            seeds.retain(turns);
        }
        *seeds.choose(rng).expect("some operation is critical")
    }

    /// Grows from `seed`, first to the neighbours with the least slack and the least waiting between.
    fn grow(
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
            for [on_job, on_machine] in [false, true].map(|side| self.neighbours(operation, side)) {
                reach(on_job, lean);
                reach(on_machine, 1.0 / lean);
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
    fn pin(&self, members: &[bool]) -> Vec<Placement> {
        let reached = |is_after: bool| {
            let mut reached = members.to_vec();
            for rank in 0..self.order.len() {
                let operation =
                    self.order[if is_after { rank } else { self.order.len() - 1 - rank }];
                let mut sources = self.neighbours(operation, !is_after).into_iter().flatten();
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

    fn cut(&self, members: &[bool], pinned: Vec<Placement>, may_move: bool) -> Cluster {
        let (whole, is_member) =
            (self.instance, |operation: OperationId| members[operation.index()]);
        let mut walls = self.sequences.clone();
        walls.iter_mut().for_each(|sequence| sequence.retain(|&operation| !is_member(operation)));
        let mut cutter = Cutter {
            layout: self,
            pinned,
            walls,
            part: InstanceBuilder::part_with(0),
            gaps: BTreeMap::new(),
            machines: Vec::new(),
        };
        let operations: Vec<_> =
            whole.operations().filter(|&operation| is_member(operation)).collect();
        let chains = operations.chunk_by(|&a, &b| whole.successor(a) == Some(b));
        let own_machines: Vec<_> =
            chains.flat_map(|chain| cutter.add_job(chain, may_move)).collect();
        let Cutter { part, pinned, machines, .. } = cutter;
        let instance = part.build_part();
        let sequence =
            self.order.iter().filter(|&&operation| is_member(operation)).map(|operation| {
                let local = operations.partition_point(|other| other < operation);
                (OperationId::new(local), own_machines[local])
            });
        let schedule = Schedule::from_sequence(&instance, sequence);
        Cluster { part: Window { instance, schedule, operations }, pinned, machines }
    }
}

/// Builds a cluster's instance.
struct Cutter<'a> {
    layout: &'a Layout<'a>,
    pinned: Vec<Placement>,
    /// Each machine's pinned operations. Its nth gap lies before the nth of them.
    walls: Vec<Vec<OperationId>>,
    part: InstanceBuilder,
    /// The part's machine for each gap in use.
    gaps: BTreeMap<(MachineId, usize), MachineId>,
    machines: Vec<MachineId>,
}

impl Cutter<'_> {
    /// What pinned operations before and after leave as a head and a tail, or else these defaults.
    fn between(
        &self,
        [before, after]: [Option<OperationId>; 2],
        [head, tail]: [Time; 2],
    ) -> [Time; 2] {
        [
            before.map_or(head, |before| self.pinned[before.index()].end),
            after.map_or(tail, |after| self.layout.makespan - self.pinned[after.index()].start),
        ]
    }

    fn ready_time_and_tail(&self, machine: MachineId, gap: usize) -> [Time; 2] {
        let (walls, whole) = (&self.walls[machine.index()], self.layout.instance);
        let ends = [whole.ready_time(machine), whole.machine_tail(machine)];
        self.between([walls[..gap].last().copied(), walls.get(gap).copied()], ends)
    }

    fn machine_for(&mut self, machine: MachineId, gap: usize) -> MachineId {
        let [ready, tail] = self.ready_time_and_tail(machine, gap);
        *self.gaps.entry((machine, gap)).or_insert_with(|| {
            let copy = self.part.add_machine();
            self.part.set_ready_time(copy, ready);
            self.part.set_machine_tail(copy, tail);
            self.machines.push(machine);
            copy
        })
    }

    /// Adds consecutive members of a job, and returns the machines that they are now on.
    fn add_job(&mut self, chain: &[OperationId], may_move: bool) -> Vec<MachineId> {
        let &Layout { instance: whole, makespan, ref places, .. } = self.layout;
        let (first, last, job) = (chain[0], chain[chain.len() - 1], whole.job_of(chain[0]));
        let leeway = CLUSTER_LEEWAY * self.layout.mean_duration;
        let [head, tail] = self.between(
            [whole.predecessor(first), whole.successor(last)],
            [whole.release(job), whole.job_tail(job)],
        );
        let release = head.max(self.pinned[first.index()].start - leeway);
        let deadline = (makespan - tail).min(self.pinned[last.index()].end + leeway);
        let copy = self.part.add_job();
        self.part.set_release(copy, release);
        self.part.set_job_tail(copy, makespan - deadline);
        let add_operation = |&operation: &OperationId| {
            let placed = self.pinned[operation.index()];
            let (opens, closes) =
                (release.max(placed.start - leeway), deadline.min(placed.end + leeway));
            let own_gap = self.walls[placed.machine.index()]
                .partition_point(|wall| places[wall.index()] < places[operation.index()]);
            let mut options = Vec::new();
            for &MachineOption { machine, duration } in whole.options(operation) {
                if !may_move && machine != placed.machine {
                    continue;
                }
                let gap_at = |time| {
                    self.walls[machine.index()]
                        .partition_point(|wall| self.pinned[wall.index()].start < time)
                };
                let fits = |&gap: &usize| {
                    let [ready, tail] = self.ready_time_and_tail(machine, gap);
                    ready.max(opens) + duration <= closes.min(makespan - tail)
                };
                let own = (machine == placed.machine).then_some(own_gap);
                for gap in (gap_at(opens)..=gap_at(closes))
                    .filter(fits)
                    .chain(own)
                    .collect::<BTreeSet<_>>()
                {
                    options
                        .push(MachineOption { machine: self.machine_for(machine, gap), duration });
                }
            }
            options.sort_unstable_by_key(|option| option.machine);
            self.part.copy_operation(&options);
            self.machine_for(placed.machine, own_gap)
        };
        chain.iter().map(add_operation).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::backends::Backend;
    use crate::shop::check;
    use crate::solver::{Settings, Solver, Start, greedy_schedule};
    use crate::testing::random_instance;

    #[test]
    fn a_cluster_s_schedule_fits_back_into_its_window() {
        let mut shortened = 0;
        for seed in 0..600 {
            let instance = random_instance(seed, 7, 6, 4);
            let (schedule, operations) = (
                greedy_schedule(&instance).left_shifted(&instance),
                instance.operations().collect(),
            );
            let before = schedule.makespan(&instance);
            let window = Window { instance, schedule, operations };
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
            let cluster =
                Cluster::cut(&window, 3 + seed as usize % 20, seed % 3 > 0, false, &mut rng);
            assert_eq!(
                check(&cluster.part.instance, &cluster.part.schedule),
                Ok(before),
                "seed {seed}"
            );
            let start = Start::Given(cluster.part.schedule.clone());
            let settings = Settings { start, work_limit: Some(2), ..Settings::default() };
            let found = "cp".parse::<Backend>().unwrap().solve(&cluster.part.instance, &settings);
            let pasted = cluster.paste(&window.instance, &found.schedule.unwrap());
            let after = check(&window.instance, &pasted).unwrap();
            assert!(after <= before, "seed {seed}");
            shortened += usize::from(after < before);
        }
        assert!(shortened > 50, "{shortened}");
    }
}
