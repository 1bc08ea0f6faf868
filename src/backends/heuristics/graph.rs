//! A schedule as a graph of job and machine arcs, with heads and tails kept up to date.
//!
//! This is the local searches' own layout of what [`Pass`](crate::shop::Pass) computes, and is tested against it.

use crate::shop::{Instance, MachineId, OperationId, Schedule, Time};

/// An operation, or past the operations a job's or a machine's terminal. A terminal closes its
/// chain into a ring, and holds the release or ready time as its `end` and the tail as its `tail_from_start`,
/// so that no loop needs a case for a chain's ends.
pub(super) type Node = u32;

/// A node's neighbours on one side.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neighbours {
    pub job: Node,
    pub machine: Node,
}

pub(crate) struct Graph {
    pub before: Vec<Neighbours>,
    pub after: Vec<Neighbours>,
    pub duration: Vec<Time>,
    /// The earliest end.
    pub end: Vec<Time>,
    /// The longest path from the start to the makespan.
    pub tail_from_start: Vec<Time>,
    pub machine: Vec<MachineId>,
    pub sequences: Vec<Vec<Node>>,
    /// A topological order of the operations.
    pub order: Vec<Node>,
    pub makespan: Time,
    rank: Vec<u32>,
    first_machine_terminal: Node,
    marked: Vec<bool>,
    carried: Vec<Node>,
}

impl Graph {
    pub fn new(instance: &Instance, schedule: &Schedule) -> Self {
        let operations = instance.operation_count();
        let nodes = operations + instance.job_count() + instance.machine_count();
        let mut graph = Self {
            before: vec![Neighbours::default(); nodes],
            after: vec![Neighbours::default(); nodes],
            duration: schedule
                .placements()
                .iter()
                .map(|placed| placed.end - placed.start)
                .collect(),
            end: vec![0; operations],
            tail_from_start: vec![0; operations],
            machine: schedule.placements().iter().map(|placed| placed.machine).collect(),
            sequences: vec![Vec::new(); instance.machine_count()],
            order: schedule
                .chronological_order(instance)
                .iter()
                .map(|operation| operation.index() as Node)
                .collect(),
            makespan: 0,
            rank: vec![0; operations],
            first_machine_terminal: (operations + instance.job_count()) as Node,
            marked: vec![false; nodes],
            carried: Vec::new(),
        };
        for job in instance.jobs() {
            let terminal = graph.add_terminal(instance.release(job), instance.job_tail(job));
            let mut previous = terminal;
            for node in instance
                .operations_of(job)
                .map(|operation| operation.index() as Node)
                .chain([terminal])
            {
                graph.before[node as usize].job = previous;
                graph.after[previous as usize].job = node;
                previous = node;
            }
        }
        for machine in instance.machines() {
            let terminal =
                graph.add_terminal(instance.ready_time(machine), instance.machine_tail(machine));
            graph.join(terminal, terminal);
        }
        for rank in 0..operations {
            let node = graph.order[rank];
            let machine = graph.machine[node as usize];
            graph.rank[node as usize] = rank as u32;
            graph.link(node, graph.before[graph.terminal(machine) as usize].machine);
            graph.sequences[machine.index()].push(node);
        }
        graph.update_paths(0, operations - 1);
        graph
    }

    fn add_terminal(&mut self, earliest_start: Time, tail: Time) -> Node {
        self.end.push(earliest_start);
        self.tail_from_start.push(tail);
        self.end.len() as Node - 1
    }

    pub fn terminal(&self, machine: MachineId) -> Node {
        self.first_machine_terminal + machine.index() as Node
    }

    pub fn is_operation(&self, node: Node) -> bool {
        (node as usize) < self.order.len()
    }

    pub fn start(&self, node: Node) -> Time {
        self.end[node as usize] - self.duration[node as usize]
    }

    /// When the job lets this operation start.
    pub fn job_head(&self, node: Node) -> Time {
        self.end[self.before[node as usize].job as usize]
    }

    /// The longest path from this operation's end through its job.
    pub fn job_tail(&self, node: Node) -> Time {
        self.tail_from_start[self.after[node as usize].job as usize]
    }

    /// False only when there is surely no path from `from` to `to`.
    #[inline]
    pub fn may_reach(&self, from: Node, to: Node) -> bool {
        if !self.is_operation(from) || !self.is_operation(to) {
            return false;
        }
        let (source, target) = (from as usize, to as usize);
        from == to
            || (self.rank[source] < self.rank[target])
                & (self.end[source] <= self.start(to))
                & (self.tail_from_start[source] - self.duration[source]
                    >= self.tail_from_start[target])
    }

    /// The operations where a longest path may end, each with that path's length.
    pub fn finishes(&self) -> impl Iterator<Item = (Node, Time)> {
        let (first_job, first_machine) = (self.order.len(), self.first_machine_terminal as usize);
        let jobs = (first_job..first_machine).map(|terminal| (self.before[terminal].job, terminal));
        let machines = (first_machine..self.end.len())
            .map(|terminal| (self.before[terminal].machine, terminal));
        jobs.chain(machines.filter(|&(last, _)| self.is_operation(last))).map(|(last, terminal)| {
            (last, self.end[last as usize] + self.tail_from_start[terminal])
        })
    }

    /// Moves an operation to just after `anchor` on `machine`. Returns false, with the schedule
    /// as it was, if that would close a cycle.
    pub fn reinsert(
        &mut self,
        node: Node,
        machine: MachineId,
        duration: Time,
        anchor: Node,
    ) -> bool {
        let index = node as usize;
        let (old_anchor, old_rank) = (self.before[index].machine, self.rank[index] as usize);
        self.unlink(node);
        self.link(node, anchor);
        let Some(new_rank) = self.restore_order(node) else {
            self.unlink(node);
            self.link(node, old_anchor);
            return false;
        };
        self.sequences[self.machine[index].index()].retain(|&other| other != node);
        let sequence = &mut self.sequences[machine.index()];
        let slot = sequence.iter().position(|&other| other == anchor).map_or(0, |slot| slot + 1);
        sequence.insert(slot, node);
        self.machine[index] = machine;
        self.duration[index] = duration;
        self.update_paths(old_rank.min(new_rank), old_rank.max(new_rank));
        true
    }

    fn join(&mut self, first: Node, second: Node) {
        self.after[first as usize].machine = second;
        self.before[second as usize].machine = first;
    }

    fn unlink(&mut self, node: Node) {
        self.join(self.before[node as usize].machine, self.after[node as usize].machine);
    }

    fn link(&mut self, node: Node, anchor: Node) {
        self.join(node, self.after[anchor as usize].machine);
        self.join(anchor, node);
    }

    /// Mends the order after `node` got new machine neighbours, and returns the far end of the
    /// stretch that changed; `None` means a cycle.
    fn restore_order(&mut self, node: Node) -> Option<usize> {
        let rank = self.rank[node as usize] as usize;
        let rank_of = |other: Node| self.rank.get(other as usize).map(|&rank| rank as usize);
        let previous = rank_of(self.before[node as usize].machine);
        let next = rank_of(self.after[node as usize].machine);
        match (previous, next) {
            (Some(far), _) if far > rank => self.carry::<true>(rank, far).then_some(far),
            (_, Some(far)) if far < rank => self.carry::<false>(rank, far).then_some(far),
            _ => Some(rank),
        }
    }

    /// Carries the node at rank `near`, and all that depend on it on the way, just past rank `far`.
    fn carry<const LATER: bool>(&mut self, near: usize, far: usize) -> bool {
        let sources = if LATER { &self.before } else { &self.after };
        let rank_at = |step: usize| if LATER { near + step } else { near - step };
        let steps = near.abs_diff(far);
        self.marked[self.order[near] as usize] = true;
        for step in 1..=steps {
            let node = self.order[rank_at(step)] as usize;
            self.marked[node] = self.marked[sources[node].job as usize]
                | self.marked[sources[node].machine as usize];
        }
        if self.marked[self.order[far] as usize] {
            self.marked.fill(false);
            return false;
        }
        self.carried.clear();
        let mut placed = 0;
        for step in 0..=steps {
            let node = self.order[rank_at(step)];
            if std::mem::take(&mut self.marked[node as usize]) {
                self.carried.push(node);
            } else {
                self.order[rank_at(placed)] = node;
                self.rank[node as usize] = rank_at(placed) as u32;
                placed += 1;
            }
        }
        for (&node, step) in self.carried.iter().zip(placed..) {
            self.order[rank_at(step)] = node;
            self.rank[node as usize] = rank_at(step) as u32;
        }
        true
    }

    /// Heads can have changed only from rank `first` on, and tails only up to rank `last`.
    fn update_paths(&mut self, first: usize, last: usize) {
        longest_paths(self.order[first..].iter(), &self.before, &self.duration, &mut self.end);
        longest_paths(
            self.order[..=last].iter().rev(),
            &self.after,
            &self.duration,
            &mut self.tail_from_start,
        );
        self.makespan = self.finishes().fold(0, |longest, (_, length)| longest.max(length));
    }
}

fn longest_paths<'a>(
    nodes: impl Iterator<Item = &'a Node>,
    sources: &[Neighbours],
    duration: &[Time],
    lengths: &mut [Time],
) {
    // Equal lengths let one bounds check serve three arrays.
    let sources = &sources[..duration.len()];
    assert!(duration.len() <= lengths.len());
    for &node in nodes {
        let node = node as usize;
        let Neighbours { job, machine } = sources[node];
        lengths[node] = lengths[job as usize].max(lengths[machine as usize]) + duration[node];
    }
}

/// The least that restores a graph's schedule; cheap enough to take at every improvement.
#[derive(Default)]
pub(super) struct Snapshot {
    order: Vec<Node>,
    machine: Vec<MachineId>,
    pub makespan: Time,
}

impl Snapshot {
    pub fn take(&mut self, graph: &Graph) {
        self.order.clone_from(&graph.order);
        self.machine.clone_from(&graph.machine);
        self.makespan = graph.makespan;
    }

    pub fn schedule(&self, instance: &Instance) -> Schedule {
        let place = |&node: &Node| (OperationId::new(node as usize), self.machine[node as usize]);
        Schedule::from_sequence(instance, self.order.iter().map(place))
    }
}
