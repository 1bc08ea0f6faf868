//! Setups: gaps on the orders of pairs, and on direct successors where those are not enough.

use super::orders::Machine;
use super::{Meaning, Model};
use crate::backends::cp::engine::{Conflict, Domains, Engine, Point, Sequence, Task, Var};
use crate::shop::{Feature, Instance, MachineId, OperationId, Time};

/// The least time between two operations of one machine, whatever comes between them.
pub struct Gaps {
    /// Sorted.
    operations: Vec<OperationId>,
    /// A row for each operation and one for the machine's beginning. Empty under the triangle
    /// inequality, where the gaps are the setups.
    shortest: Vec<Time>,
}

impl Gaps {
    /// Shortest paths, by Floyd and Warshall's method.
    fn of(instance: &Instance, machine: MachineId, tasks: &[(OperationId, Task)]) -> Self {
        let candidates: Vec<_> = tasks.iter().map(|task| (task.0, task.1.duration)).collect();
        let operations: Vec<_> = tasks.iter().map(|task| task.0).collect();
        let mut shortest = Vec::new();
        if !instance.keeps_triangle_inequality(machine, &candidates) {
            for from in operations.iter().copied().map(Some).chain([None]) {
                shortest.extend(operations.iter().map(|&to| instance.setup(machine, from, to)));
            }
            for (via, &(_, duration)) in candidates.iter().enumerate() {
                let onwards = shortest[via * tasks.len()..][..tasks.len()].to_vec();
                for row in shortest.chunks_mut(tasks.len()) {
                    let detour = row[via] + duration;
                    row.iter_mut()
                        .zip(&onwards)
                        .for_each(|(gap, on)| *gap = (detour + on).min(*gap));
                }
            }
        }
        Self { operations, shortest }
    }
}

impl Model<'_> {
    /// Operations of length 0 could otherwise form a cycle of orders within one instant.
    pub(super) fn rank_variables(&mut self, domains: &mut Domains) {
        if !self.instance.has(Feature::Setups) {
            return;
        }
        for operation in self.instance.operations() {
            if self.activity(operation).options[0].duration == 0 {
                self.meanings.push(Meaning::Rank);
                let rank = domains.add_time(0, self.activities.len() as Time);
                self.activities[operation.index()].rank = Some(rank);
            }
        }
    }

    /// The ranks of two operations, if both have one.
    pub(super) fn ranks(&self, pair: [OperationId; 2]) -> Option<[Point; 2]> {
        let rank = |operation| Some(Point { var: self.activity(operation).rank?, offset: 0 });
        Some([rank(pair[0])?, rank(pair[1])?])
    }

    pub(super) fn measure_gaps(&mut self, machines: &[Machine]) {
        if self.instance.has(Feature::Setups) {
            let of = |machine: &Machine| Gaps::of(self.instance, machine.id, &machine.tasks);
            self.gaps = machines.iter().map(of).collect();
        }
    }

    /// With no `first`, the earliest start of `second` on this machine.
    fn gap(&self, machine: MachineId, first: Option<OperationId>, second: OperationId) -> Time {
        let Gaps { operations, shortest } = &self.gaps[machine.index()];
        if shortest.is_empty() {
            return self.instance.setup(machine, first, second);
        }
        let place = |operation| operations.partition_point(|&other| other < operation);
        shortest[first.map_or(operations.len(), place) * operations.len() + place(second)]
    }

    /// The gap that an order has on whichever machine the two meet.
    pub(super) fn least_gap(&self, first: OperationId, second: OperationId) -> Time {
        if self.gaps.is_empty() {
            return 0;
        }
        let machines = |operation| self.activity(operation).options.iter().map(|on| on.machine);
        let shared = machines(first).filter(|&one| machines(second).any(|other| other == one));
        shared.map(|machine| self.gap(machine, Some(first), second)).min().unwrap_or(0)
    }

    /// The least gap after each task, before any other.
    pub(super) fn least_gaps_after(&self, machine: &Machine) -> Vec<Time> {
        let least = |&(first, _): &(OperationId, Task)| {
            let others = machine.tasks.iter().filter(|other| other.0 != first);
            others.map(|other| self.gap(machine.id, Some(first), other.0)).min().unwrap_or(0)
        };
        machine.tasks.iter().filter(|_| !self.gaps.is_empty()).map(least).collect()
    }

    /// What this machine's setups ask beyond the gap that each order has already.
    pub(super) fn setups(
        &mut self,
        machine: &Machine,
        engine: &mut Engine,
    ) -> Result<(), Conflict> {
        let Machine { id, tasks, precedes } = machine;
        if self.gaps.is_empty() {
            return Ok(());
        }
        for (i, &(first, leader)) in tasks.iter().enumerate() {
            let earliest = leader.start.at_least(self.gap(*id, None, first));
            engine.add_clause([(!leader.presence).holds(), earliest], 0)?;
            for (&(second, follower), &order) in tasks.iter().zip(&precedes[i * tasks.len()..]) {
                if order == Var::FALSE {
                    continue;
                }
                let meet = [order, leader.presence, follower.presence];
                let gap = self.gap(*id, Some(first), second);
                if gap > if order == Var::TRUE { 0 } else { self.least_gap(first, second) } {
                    self.difference_if(meet, leader.end, gap, follower.start, engine)?;
                }
                if let Some([earlier, later]) = self.ranks([first, second]) {
                    self.difference_if(meet, earlier, 1, later, engine)?;
                }
            }
        }
        if self.gaps[id.index()].shortest.is_empty() {
            return Ok(());
        }
        self.direct_successors(machine, engine)
    }

    fn difference_if(
        &mut self,
        conditions: [Var; 3],
        from: Point,
        gap: Time,
        to: Point,
        engine: &mut Engine,
    ) -> Result<(), Conflict> {
        if !engine.domains.earliest(!from) + gap <= engine.domains.earliest(to) {
            return Ok(());
        }
        let guard = self.boolean(&mut engine.domains, Meaning::Implied);
        engine.propagators.differences.add(guard, from, gap, to);
        engine
            .add_clause(conditions.map(|side| !side).into_iter().chain([guard]).map(Var::holds), 0)
    }

    fn direct_successors(
        &mut self,
        machine: &Machine,
        engine: &mut Engine,
    ) -> Result<(), Conflict> {
        let Machine { id, tasks, precedes } = machine;
        let mut set_up = Vec::new();
        for leader in tasks.iter().map(Some).chain([None]) {
            let first = leader.map(|leader| leader.0);
            for &(second, follower) in tasks {
                let setup = self.instance.setup(*id, first, second);
                if first == Some(second) || setup == self.gap(*id, first, second) {
                    set_up.push(Var::TRUE);
                    continue;
                }
                let guard = self.boolean(&mut engine.domains, Meaning::Implied);
                match leader {
                    Some((_, leader)) => {
                        engine.propagators.differences.add(guard, leader.end, setup, follower.start)
                    }
                    None => {
                        engine.add_clause([(!guard).holds(), follower.start.at_least(setup)], 0)?
                    }
                }
                set_up.push(guard);
            }
        }
        engine.propagators.neighbours.add(Sequence {
            tasks: tasks.iter().map(|task| task.1).collect(),
            ranks: tasks.iter().map(|task| self.activity(task.0).rank).collect(),
            precedes: precedes.clone(),
            set_up,
        });
        Ok(())
    }
}
