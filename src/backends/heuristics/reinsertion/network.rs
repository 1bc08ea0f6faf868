//! A window's operations as a graph of precedences and machine orders, retimed after each change.

use std::ops::Range;

use crate::shop::{Family, Instance, MachineId, OperationId, Time};

pub type NodeId = u32;
pub const NONE: NodeId = NodeId::MAX;
pub const FAR: Time = Time::MAX / 2;

/// An operation, the beginning or the end of a machine's list, or the end of a job.
#[derive(Clone)]
pub struct Node {
    pub end: Time,
    /// A move that makes it end later than this is given up at once.
    pub deadline: Time,
    pub duration: Time,
    pub release: Time,
    pub delay: Time,
    /// After the node before it on its machine.
    pub setup: Time,
    pub machine: MachineId,
    pub family: Family,
    pub previous: NodeId,
    pub next: NodeId,
    /// Places in the network's arcs.
    pub predecessors: Range<u32>,
    pub successors: Range<u32>,
    /// Its place in the order in which nodes are retimed.
    pub turn: u32,
    /// Its place among the exits, if its end has a cost.
    pub exit: u32,
}

impl Node {
    pub fn start(&self) -> Time {
        self.end - self.duration
    }
}

/// A node whose end has a cost.
#[derive(Clone, Copy)]
pub enum Exit {
    /// It has the share exp((end − pivot) / softness) in a soft maximum.
    Soft {
        pivot: f64,
    },
    Late {
        due: Time,
        weight: f64,
    },
}

/// Where an operation is: the node before it, its machine, and its duration there.
pub type Place = (NodeId, MachineId, Time);

pub struct Network<'a> {
    pub instance: &'a Instance,
    /// The first nodes are these operations.
    pub operations: Vec<OperationId>,
    pub nodes: Vec<Node>,
    pub arcs: Vec<NodeId>,
    /// The node that each machine's list begins with.
    pub heads: Vec<NodeId>,
    pub exits: Vec<(NodeId, Exit)>,
    pub softness: f64,
    /// What a unit of the soft maximum costs.
    pub soft_weight: f64,
    pub timing: Timing,
}

#[derive(Default)]
pub struct Timing {
    /// The nodes by turn. The nearer that is to a topological order, the fewer are timed twice.
    by_turn: Vec<NodeId>,
    /// A bit for each turn whose node may have to move, and the first word that may have one.
    stale: Vec<u64>,
    first_stale: usize,
    /// What has changed since the last commit, with what it was before.
    old_ends: Vec<(NodeId, Time)>,
    old_places: Vec<(NodeId, Place)>,
    pub changed_exits: Vec<u32>,
    pub steps: u64,
}

impl Network<'_> {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn is_operation(&self, id: NodeId) -> bool {
        (id as usize) < self.operations.len()
    }

    pub fn arcs(&self, places: &Range<u32>) -> &[NodeId] {
        &self.arcs[places.start as usize..places.end as usize]
    }

    pub fn sort_by_time(&mut self) {
        let Timing { by_turn, stale, steps, .. } = &mut self.timing;
        by_turn.extend(by_turn.len() as NodeId..self.nodes.len() as NodeId);
        by_turn.sort_by_key(|&id| self.nodes[id as usize].start());
        by_turn.iter().zip(0..).for_each(|(&id, turn)| self.nodes[id as usize].turn = turn);
        stale.resize(self.nodes.len().div_ceil(64), 0);
        *steps += 2 * self.nodes.len() as u64;
    }

    /// Gives each node the latest end that keeps every exit within its limit, were there no stops.
    pub fn set_deadlines(&mut self, limit: impl Fn(Time, Exit) -> Time) {
        for turn in (0..self.nodes.len()).rev() {
            let id = self.timing.by_turn[turn];
            let node = self.node(id);
            let latest_start =
                |later: NodeId| self.node(later).deadline - self.node(later).duration;
            let own =
                self.exits.get(node.exit as usize).map_or(FAR, |exit| limit(node.end, exit.1));
            let successors =
                self.arcs(&node.successors).iter().map(|&later| latest_start(later) - node.delay);
            let next =
                (node.next != NONE).then(|| latest_start(node.next) - self.node(node.next).setup);
            self.nodes[id as usize].deadline = successors.chain(next).fold(own, Time::min);
        }
        self.timing.steps += self.nodes.len() as u64 / 2;
    }

    /// Makes two nodes neighbours on a machine.
    pub fn link(&mut self, first: NodeId, second: NodeId) {
        let (from, to) = (self.node(first).family, self.node(second));
        let mut setup = self.instance.setup_between(to.machine, from, to.family);
        if from == Family::INITIAL {
            setup = setup.max(self.instance.ready_time(to.machine));
        }
        self.nodes[first as usize].next = second;
        let second = &mut self.nodes[second as usize];
        (second.previous, second.setup) = (first, setup);
    }

    /// When a node's release and predecessors let it start.
    #[inline]
    pub fn arrival(&self, node: &Node) -> Time {
        let past = |&earlier: &NodeId| self.node(earlier).end + self.node(earlier).delay;
        self.arcs(&node.predecessors).iter().map(past).fold(node.release, Time::max)
    }

    #[inline]
    pub fn earliest_end(&self, id: NodeId) -> Time {
        let node = self.node(id);
        let mut start = self.arrival(node);
        if node.previous != NONE {
            start = start.max(self.node(node.previous).end + node.setup);
        }
        if self.is_operation(id) {
            start = self.instance.first_fit(node.machine, start, node.duration);
        }
        start + node.duration
    }

    /// Moves an operation, which must make no cycle, and retimes what that affects. False if it gave
    /// up at a deadline; then the move must be undone.
    pub fn reinsert(&mut self, id: NodeId, place: Place) -> bool {
        let Node { previous, next, machine, duration, .. } = *self.node(id);
        self.timing.old_places.push((id, (previous, machine, duration)));
        self.relink(id, place);
        // Ahead of their turns, which no longer fit their places.
        if self.node(id).turn < self.node(place.0).turn {
            self.retime(next);
            self.retime(id);
        } else {
            self.retime(id);
            self.timing.mark(self.node(next).turn);
        }
        self.timing.mark(self.node(self.node(id).next).turn);
        while let Some(stale) = self.timing.next_stale() {
            self.retime(stale);
            // The move has made the deadlines on its own machines void.
            let node = self.node(stale);
            if node.end > node.deadline && node.machine != machine && node.machine != place.1 {
                self.timing.stale.fill(0);
                return false;
            }
        }
        true
    }

    fn relink(&mut self, id: NodeId, (after, machine, duration): Place) {
        self.link(self.node(id).previous, self.node(id).next);
        let node = &mut self.nodes[id as usize];
        (node.machine, node.duration) = (machine, duration);
        self.link(id, self.node(after).next);
        self.link(after, id);
    }

    #[inline]
    fn retime(&mut self, id: NodeId) {
        let end = self.earliest_end(id);
        let Self { nodes, arcs, timing, .. } = self;
        let old_end = std::mem::replace(&mut nodes[id as usize].end, end);
        timing.steps += 1;
        if end == old_end {
            return;
        }
        timing.old_ends.push((id, old_end));
        let node = &nodes[id as usize];
        for &later in &arcs[node.successors.start as usize..node.successors.end as usize] {
            timing.mark(nodes[later as usize].turn);
        }
        if node.next != NONE {
            timing.mark(nodes[node.next as usize].turn);
        }
        if node.exit != NONE {
            timing.changed_exits.push(node.exit);
        }
    }

    pub fn commit(&mut self) {
        self.timing.old_ends.clear();
        self.timing.old_places.clear();
        self.timing.changed_exits.clear();
    }

    /// Goes back to the last commit.
    pub fn undo(&mut self) {
        while let Some((id, place)) = self.timing.old_places.pop() {
            self.relink(id, place);
        }
        for &(id, end) in self.timing.old_ends.iter().rev() {
            self.nodes[id as usize].end = end;
        }
        self.commit();
    }

    /// The operations with their machines, in a topological order.
    pub fn order(&self) -> Vec<(OperationId, MachineId)> {
        let operations = &self.nodes[..self.operations.len()];
        let awaited =
            |node: &Node| node.predecessors.len() + usize::from(self.is_operation(node.previous));
        let mut unmet: Vec<_> = operations.iter().map(awaited).collect();
        let mut ready: Vec<_> = (0..unmet.len()).filter(|&id| unmet[id] == 0).collect();
        let mut order = Vec::with_capacity(operations.len());
        while let Some(id) = ready.pop() {
            let node = &operations[id];
            order.push((self.operations[id], node.machine));
            for &later in self.arcs(&node.successors).iter().chain([&node.next]) {
                if let Some(count) = unmet.get_mut(later as usize) {
                    *count -= 1;
                    ready.extend((*count == 0).then_some(later as usize));
                }
            }
        }
        order
    }
}

impl Timing {
    #[inline]
    fn mark(&mut self, turn: u32) {
        let word = turn as usize / 64;
        self.stale[word] |= 1 << (turn % 64);
        self.first_stale = self.first_stale.min(word);
    }

    #[inline]
    fn next_stale(&mut self) -> Option<NodeId> {
        loop {
            let word = self.stale.get_mut(self.first_stale)?;
            if *word != 0 {
                let turn = 64 * self.first_stale + word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(self.by_turn[turn]);
            }
            self.first_stale += 1;
        }
    }
}
