//! Builds a cluster's instance.

use std::collections::{BTreeMap, BTreeSet};

use super::Cluster;
use super::layout::Layout;
use crate::backends::shared::lns::sweep::Window;
use crate::backends::tuning::CLUSTER_LEEWAY;
use crate::shop::{
    Feature, InstanceBuilder, InstanceError, MachineId, MachineOption, OperationId, Placement,
    Schedule, Time,
};

pub fn cut(layout: &Layout, members: &[bool], may_move: bool) -> Option<Cluster> {
    let (whole, is_member) = (layout.instance, |operation: OperationId| members[operation.index()]);
    let operations: Vec<_> = whole.operations().filter(|&operation| is_member(operation)).collect();
    let mut walls = layout.sequences.clone();
    walls.iter_mut().for_each(|sequence| sequence.retain(|&operation| !is_member(operation)));
    let (pinned, leeway) = (layout.pin(members), CLUSTER_LEEWAY * layout.mean_duration);
    // Initial setups count from 0, so a grid cannot move the part's beginning there.
    let first_start = operations.iter().map(|operation| pinned[operation.index()].start).min()?;
    let origin = if whole.is_plain() { 0 } else { (first_start - leeway).max(0) };
    let mut cutter = Cutter {
        layout,
        members,
        pinned,
        walls,
        origin,
        leeway,
        part: InstanceBuilder::part_with(0),
        gaps: BTreeMap::new(),
        machines: Vec::new(),
        candidates: Vec::new(),
    };
    let chains = operations.chunk_by(|&a, &b| whole.is_plain() && whole.successor(a) == Some(b));
    let own_machines: Vec<_> = chains.flat_map(|chain| cutter.add_job(chain, may_move)).collect();
    if !whole.is_plain() {
        cutter.add_features(&operations).ok()?;
    }
    let Cutter { part, pinned, machines, .. } = cutter;
    let instance = if whole.is_plain() { part.build_part() } else { part.build().ok()? };
    let sequence =
        layout.order.iter().filter(|&&operation| is_member(operation)).map(|operation| {
            let local = operations.partition_point(|other| other < operation);
            (OperationId::new(local), own_machines[local])
        });
    let schedule = Schedule::from_sequence(&instance, sequence);
    let part = Window { instance, schedule, operations };
    Some(Cluster { part, pinned, machines, origin, order: layout.order.clone() })
}

struct Cutter<'a> {
    layout: &'a Layout<'a>,
    members: &'a [bool],
    pinned: Vec<Placement>,
    /// Each machine's pinned operations. Its nth gap lies before the nth of them.
    walls: Vec<Vec<OperationId>>,
    origin: Time,
    /// How far an operation may move.
    leeway: Time,
    part: InstanceBuilder,
    /// The part's machine for each gap in use.
    gaps: BTreeMap<(MachineId, usize), MachineId>,
    machines: Vec<MachineId>,
    /// For each of the part's machines, the window's operations that it can run.
    candidates: Vec<Vec<OperationId>>,
}

impl Cutter<'_> {
    /// When all that a pinned operation waits for must be done.
    fn needed_by(&self, operation: OperationId) -> Time {
        self.pinned[operation.index()].start - self.layout.holdups[operation.index()]
    }

    /// The part's time for one of the window's.
    fn local(&self, time: Time) -> Time {
        (time - self.origin).max(0)
    }

    fn wall_before(&self, machine: MachineId, gap: usize) -> Option<OperationId> {
        self.walls[machine.index()][..gap].last().copied()
    }

    /// When a gap begins and ends.
    fn extent(&self, machine: MachineId, gap: usize) -> [Time; 2] {
        let (whole, after) = (self.layout.instance, self.walls[machine.index()].get(gap));
        [
            self.wall_before(machine, gap)
                .map_or(whole.ready_time(machine), |wall| self.pinned[wall.index()].end),
            after.map_or(self.layout.horizon - whole.machine_tail(machine), |&wall| {
                self.needed_by(wall)
            }),
        ]
    }

    /// The setup from an operation to the wall that ends a gap.
    fn setup_out_of(&self, operation: OperationId, machine: MachineId, gap: usize) -> Time {
        let wall = self.walls[machine.index()].get(gap);
        wall.map_or(0, |&wall| self.layout.instance.setup(machine, Some(operation), wall))
    }

    fn own_gap(&self, operation: OperationId) -> usize {
        let places = &self.layout.places;
        self.walls[self.pinned[operation.index()].machine.index()]
            .partition_point(|wall| places[wall.index()] < places[operation.index()])
    }

    fn machine_for(&mut self, machine: MachineId, gap: usize) -> MachineId {
        let [begins, ends] = self.extent(machine, gap);
        let ready = self.local(begins);
        *self.gaps.entry((machine, gap)).or_insert_with(|| {
            let copy = self.part.add_machine();
            self.part.set_ready_time(copy, ready);
            self.part.set_machine_tail(copy, self.layout.horizon - ends);
            self.machines.push(machine);
            self.candidates.push(Vec::new());
            copy
        })
    }

    /// The release and the deadline that pinned operations leave consecutive members of a job.
    fn time_for(&self, first: OperationId, last: OperationId) -> [Time; 2] {
        let (whole, pinned) = (self.layout.instance, |on: OperationId| self.pinned[on.index()]);
        let (job, is_pinned) = (whole.job_of(first), |on: &OperationId| !self.members[on.index()]);
        let before = whole.predecessors(first).filter(is_pinned);
        let release =
            before.map(|on| pinned(on).end + whole.delay(on)).fold(whole.release(job), Time::max);
        let after = whole
            .successors(last)
            .filter(is_pinned)
            .map(|on| self.needed_by(on) - whole.delay(last));
        let mut deadline = after.fold(self.layout.deadlines[job.index()], Time::min);
        let (machine, gap) = (pinned(last).machine, self.own_gap(last));
        if let setup @ 1.. = self.setup_out_of(last, machine, gap) {
            deadline = deadline
                .min((self.extent(machine, gap)[1] - setup).max(self.layout.schedule[last].end));
        }
        [
            release.max(pinned(first).start - self.leeway),
            deadline.min(pinned(last).end + self.leeway),
        ]
    }

    /// Adds consecutive members of a job, and returns the machines that they are now on.
    fn add_job(&mut self, chain: &[OperationId], may_move: bool) -> Vec<MachineId> {
        let (whole, leeway) = (self.layout.instance, self.leeway);
        let [release, deadline] = self.time_for(chain[0], chain[chain.len() - 1]);
        let copy = self.part.add_job();
        self.part.set_release(copy, self.local(release));
        self.part.set_job_tail(copy, self.layout.horizon - deadline);
        let add_operation = |&operation: &OperationId| {
            let (placed, own_gap) = (self.pinned[operation.index()], self.own_gap(operation));
            let (opens, closes) =
                (release.max(placed.start - leeway), deadline.min(placed.end + leeway));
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
                    let [begins, ends] = self.extent(machine, gap);
                    let into = whole.setup(machine, self.wall_before(machine, gap), operation);
                    let end =
                        whole.first_fit(machine, opens.max(begins + into), duration) + duration;
                    end <= closes.min(ends - self.setup_out_of(operation, machine, gap))
                };
                let own = (machine == placed.machine).then_some(own_gap);
                for gap in (gap_at(opens)..=gap_at(closes))
                    .filter(fits)
                    .chain(own)
                    .collect::<BTreeSet<_>>()
                {
                    // The deadline has room for the setup out of its own gap. In another, it lasts longer.
                    let extra = if own == Some(gap) {
                        0
                    } else {
                        self.setup_out_of(operation, machine, gap)
                    };
                    let machine = self.machine_for(machine, gap);
                    self.candidates[machine.index()].push(operation);
                    options.push(MachineOption { machine, duration: duration + extra });
                }
            }
            options.sort_unstable_by_key(|option| option.machine);
            self.part.copy_operation(&options);
            self.machine_for(placed.machine, own_gap)
        };
        chain.iter().map(add_operation).collect()
    }

    /// Each operation is a family of its own.
    fn add_features(&mut self, operations: &[OperationId]) -> Result<(), InstanceError> {
        let whole = self.layout.instance;
        let family = |operation: OperationId| operation.index().to_string();
        for (copy, &operation) in (0..).map(OperationId::new).zip(operations) {
            let before =
                whole.predecessors(operation).filter_map(|on| operations.binary_search(&on).ok());
            self.part.set_predecessors(copy, before.map(OperationId::new));
            self.part.set_delay(copy, whole.delay(operation));
            self.part.set_family(copy, &family(operation));
        }
        for (&(machine, gap), &copy) in &self.gaps {
            let [begins, ends] = self.extent(machine, gap);
            let stops = whole.stops_after(machine, begins.max(self.origin)).iter();
            for stop in stops.take_while(|stop| stop.start < ends) {
                self.part.add_downtime(copy, self.local(stop.start)..self.local(stop.end))?;
            }
            let (wall, candidates) =
                (self.wall_before(machine, gap), &self.candidates[copy.index()]);
            for &to in candidates.iter().filter(|_| whole.has(Feature::Setups)) {
                let set_up = wall.map_or(0, |_| begins) + whole.setup(machine, wall, to);
                self.part.add_setup(Some(copy), None, &family(to), self.local(set_up))?;
                for &from in candidates {
                    let setup = whole.setup(machine, Some(from), to);
                    self.part.add_setup(Some(copy), Some(&family(from)), &family(to), setup)?;
                }
            }
        }
        Ok(())
    }
}
