//! The order of operations of length 0 that share an instant.
//!
//! A schedule's times do not say which of them comes first, yet setups depend on it. A schedule
//! is valid if some order of all operations agrees with every precedence and every setup.

use std::collections::{BTreeSet, HashSet};

use super::{Instance, OperationId, Schedule};

/// The search is for a Hamiltonian path, so it gives up after looking at this many operations.
const BUDGET: usize = 20_000_000;

/// Reorders the ties of a chronological order so that every setup has room. If it finds no such
/// order, it returns the one that goes furthest.
pub(super) fn settle(
    instance: &Instance,
    schedule: &Schedule,
    mut order: Vec<OperationId>,
) -> Vec<OperationId> {
    let is_tie = |a: &OperationId, b: &OperationId| schedule[*a].start == schedule[*b].end;
    if !order.windows(2).any(|pair| is_tie(&pair[0], &pair[1])) {
        return order;
    }
    let mut walk = Walk {
        instance,
        schedule,
        sequence: Vec::new(),
        machines: vec![Vec::new(); instance.machine_count()],
        is_placed: vec![false; order.len()],
        state: 0,
        spent: 0,
    };
    for positions in linked_by_ties(instance, schedule, &order) {
        let operations: Vec<_> = positions.iter().map(|&position| order[position]).collect();
        if walk.has_room_for_all(&operations) {
            continue;
        }
        let groups = operations.chunk_by(is_tie);
        let groups: Vec<_> = groups.flat_map(|group| group.iter().map(move |_| group)).collect();
        let mut sequence = walk.longest_sequence(&groups);
        let placed: HashSet<_> = sequence.iter().copied().collect();
        sequence.extend(operations.iter().filter(|operation| !placed.contains(operation)));
        positions
            .into_iter()
            .zip(sequence)
            .for_each(|(position, settled)| order[position] = settled);
    }
    order
}

/// The positions in `order` for each set of machines that precedences within an instant link. One
/// set's ties have no bearing on another's.
fn linked_by_ties(
    instance: &Instance,
    schedule: &Schedule,
    order: &[OperationId],
) -> Vec<Vec<usize>> {
    let mut leaders: Vec<_> = (0..instance.machine_count()).collect();
    let leader = |leaders: &mut [usize], operation: OperationId| {
        let mut machine = schedule[operation].machine.index();
        while leaders[machine] != machine {
            leaders[machine] = leaders[leaders[machine]];
            machine = leaders[machine];
        }
        machine
    };
    for &earlier in order {
        for later in tied_successors(instance, schedule, earlier) {
            let [one, other] = [earlier, later].map(|operation| leader(&mut leaders, operation));
            leaders[one] = other;
        }
    }
    let mut sets = vec![Vec::new(); leaders.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(at, &operation)| sets[leader(&mut leaders, operation)].push(at));
    sets
}

fn tied_successors(
    instance: &Instance,
    schedule: &Schedule,
    operation: OperationId,
) -> impl Iterator<Item = OperationId> {
    instance
        .successors(operation)
        .filter(move |&later| schedule[later].end == schedule[operation].start)
}

struct Walk<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    sequence: Vec<OperationId>,
    machines: Vec<Vec<OperationId>>,
    is_placed: Vec<bool>,
    /// A hash of what is placed, and of the family that is last on each machine.
    state: u64,
    spent: usize,
}

impl Walk<'_> {
    fn has_room_for_all(&mut self, operations: &[OperationId]) -> bool {
        self.sequence.clear();
        for &operation in operations {
            if !self.has_room(operation) {
                (0..self.sequence.len()).for_each(|_| self.take_back());
                return false;
            }
            self.place(operation);
        }
        true
    }

    /// Depth first. `groups` has, for each position, the operations that may take it.
    fn longest_sequence(&mut self, groups: &[&[OperationId]]) -> Vec<OperationId> {
        let mut untried = vec![self.choices(groups[0])];
        let (mut longest, mut dead_ends) = (Vec::new(), HashSet::new());
        while let Some(choices) = untried.last_mut() {
            if let Some(operation) = choices.pop() {
                self.place(operation);
                let Some(group) = groups.get(self.sequence.len()) else {
                    return std::mem::take(&mut self.sequence);
                };
                let is_new = !dead_ends.contains(&self.state);
                untried.push(if is_new { self.choices(group) } else { Vec::new() });
                self.spent += if dead_ends.is_empty() { 0 } else { group.len() + 10 };
                continue;
            }
            if self.sequence.len() > longest.len() {
                longest.clone_from(&self.sequence);
            }
            if self.spent > BUDGET {
                break;
            }
            dead_ends.insert(self.state);
            untried.pop();
            self.take_back();
        }
        longest
    }

    /// What can come next, last first. One machine's operations suffice, with those of the machines
    /// that it waits for: the other machines' can as well come later. Of those that no other in
    /// the instant waits for, one of each family suffices.
    fn choices(&self, group: &[OperationId]) -> Vec<OperationId> {
        let is_open = |operation: &OperationId| !self.is_placed[operation.index()];
        let machine_of = |operation: OperationId| self.schedule[operation].machine;
        let open = group.iter().copied().filter(is_open);
        let mut machines: Vec<_> = open.clone().take(1).map(machine_of).collect();
        let (mut choices, mut visited, mut kinds) = (Vec::new(), 0, BTreeSet::new());
        while let Some(&machine) = machines.get(visited) {
            visited += 1;
            for operation in open.clone().filter(|&other| machine_of(other) == machine) {
                let is_tied = |&earlier: &OperationId| {
                    self.schedule[earlier].start == self.schedule[operation].end
                };
                let mut awaited = self
                    .instance
                    .predecessors(operation)
                    .filter(is_tied)
                    .filter(is_open)
                    .peekable();
                if awaited.peek().is_none() && self.has_room(operation) {
                    let is_awaited =
                        tied_successors(self.instance, self.schedule, operation).next().is_some();
                    let is_new =
                        is_awaited || kinds.insert((machine, self.instance.family(operation)));
                    choices.extend(is_new.then_some(operation));
                }
                for machine in awaited.map(machine_of) {
                    if !machines.contains(&machine) {
                        machines.push(machine);
                    }
                }
            }
        }
        choices.reverse();
        choices
    }

    fn has_room(&self, operation: OperationId) -> bool {
        let placed = self.schedule[operation];
        let before = self.machines[placed.machine.index()].last().copied();
        let free = before.map_or(0, |before| self.schedule[before].end);
        placed.start - free >= self.instance.setup(placed.machine, before, operation)
    }

    fn place(&mut self, operation: OperationId) {
        self.toggle(operation);
        self.sequence.push(operation);
        self.machines[self.schedule[operation].machine.index()].push(operation);
    }

    fn take_back(&mut self) {
        if let Some(operation) = self.sequence.pop() {
            self.machines[self.schedule[operation].machine.index()].pop();
            self.toggle(operation);
        }
    }

    /// While the operation is not on its machine's list.
    fn toggle(&mut self, operation: OperationId) {
        let machine = self.schedule[operation].machine.index();
        let as_last = |&last: &OperationId| {
            scramble(!((machine as u64) << 32 | self.instance.family(last).index() as u64))
        };
        let before = self.machines[machine].last();
        self.state ^= scramble(operation.index() as u64) ^ as_last(&operation);
        self.state ^= before.map_or(0, as_last);
        self.is_placed[operation.index()] ^= true;
    }
}

/// The output function of SplitMix64. Instance hashes depend on it.
pub(super) fn scramble(number: u64) -> u64 {
    let mut bits = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
