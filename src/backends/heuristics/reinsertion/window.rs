//! The network of a stretch of a schedule. What comes before is fixed, and what comes after priced.

use std::ops::Range;

use super::network::{Exit, FAR, NONE, Network, Node, NodeId, Timing};
use super::prices::{FREE, Prices};
use crate::shop::{Family, MachineId, Objective, OperationId, Schedule, Time};
use crate::solver::Search;

/// `schedule` must be the one that `sequence` gives.
pub fn network<'a>(
    search: &Search<'a>,
    schedule: &Schedule,
    sequence: &[(OperationId, MachineId)],
    window: Range<usize>,
    softness: f64,
) -> Network<'a> {
    let instance = search.instance();
    let mut builder = Builder {
        network: Network {
            instance,
            operations: sequence[window.clone()].iter().map(|step| step.0).collect(),
            nodes: Vec::new(),
            arcs: Vec::new(),
            heads: Vec::new(),
            exits: Vec::new(),
            softness,
            soft_weight: 1.0,
            timing: Timing::default(),
        },
        schedule,
        positions: vec![0; sequence.len()],
        window: window.clone(),
        arcs: Vec::new(),
    };
    sequence.iter().enumerate().for_each(|(at, step)| builder.positions[step.0.index()] = at);
    let prices = Prices::at(instance, schedule, sequence, window.end, softness);
    builder.operations(&prices);
    builder.machines(&sequence[..window.start], &prices);
    if instance.objective() == Objective::Tardiness {
        builder.late_jobs(search.settings().max_makespan);
    }
    builder.finish()
}

struct Builder<'a, 's> {
    network: Network<'a>,
    schedule: &'s Schedule,
    positions: Vec<usize>,
    window: Range<usize>,
    arcs: Vec<(NodeId, NodeId)>,
}

impl<'a> Builder<'a, '_> {
    fn add(&mut self, machine: MachineId, family: Family, release: Time) -> NodeId {
        self.network.nodes.push(Node {
            end: release,
            deadline: FAR,
            duration: 0,
            release,
            delay: 0,
            setup: 0,
            machine,
            family,
            previous: NONE,
            next: NONE,
            predecessors: 0..0,
            successors: 0..0,
            turn: 0,
            exit: NONE,
        });
        self.network.nodes.len() as NodeId - 1
    }

    fn node_of(&self, operation: OperationId) -> Option<NodeId> {
        let position = self.positions[operation.index()];
        self.window.contains(&position).then(|| (position - self.window.start) as NodeId)
    }

    fn add_exit(&mut self, id: NodeId, exit: Exit) {
        self.network.nodes[id as usize].exit = self.network.exits.len() as u32;
        self.network.exits.push((id, exit));
    }

    fn price(&mut self, id: NodeId, price: f64) {
        if price != FREE {
            self.add_exit(id, Exit::Soft { pivot: self.network.node(id).end as f64 - price });
        }
    }

    fn operations(&mut self, prices: &Prices) {
        let shop = self.network.instance;
        for operation in self.network.operations.clone() {
            let (placed, release) =
                (self.schedule[operation], shop.release(shop.job_of(operation)));
            let id = self.add(placed.machine, shop.family(operation), release);
            for earlier in shop.predecessors(operation) {
                if let Some(inside) = self.node_of(earlier) {
                    self.arcs.push((inside, id));
                } else {
                    let release = &mut self.network.nodes[id as usize].release;
                    *release = (self.schedule[earlier].end + shop.delay(earlier)).max(*release);
                }
            }
            let node = &mut self.network.nodes[id as usize];
            (node.end, node.duration) = (placed.end, placed.end - placed.start);
            node.delay = shop.delay(operation);
            self.price(id, prices.operations[operation.index()]);
        }
    }

    fn machines(&mut self, earlier: &[(OperationId, MachineId)], prices: &Prices) {
        let shop = self.network.instance;
        let mut entries = vec![(Family::INITIAL, 0); shop.machine_count()];
        for &(operation, machine) in earlier {
            entries[machine.index()] = (shop.family(operation), self.schedule[operation].end);
        }
        let heads =
            shop.machines().zip(entries).map(|(on, (family, end))| self.add(on, family, end));
        let mut lasts: Vec<_> = heads.collect();
        self.network.heads = lasts.clone();
        for id in 0..self.window.len() as NodeId {
            let last = &mut lasts[self.network.node(id).machine.index()];
            self.network.link(std::mem::replace(last, id), id);
        }
        for ((machine, last), &(price, next)) in shop.machines().zip(lasts).zip(&prices.machines) {
            let id = self.add(machine, next.map_or(Family::UNNAMED, |next| shop.family(next)), 0);
            self.network.link(last, id);
            self.network.nodes[id as usize].end = self.network.earliest_end(id);
            self.price(id, price);
        }
    }

    /// The jobs that end in the window. Ending past the largest makespan costs more than any lateness.
    fn late_jobs(&mut self, max_makespan: Option<Time>) {
        let shop = self.network.instance;
        let penalty = 1.0 + shop.due_jobs().map(|due| due.weight as f64).sum::<f64>();
        for job in shop.jobs() {
            let last =
                shop.operations_of(job).map(|operation| self.positions[operation.index()]).max();
            if !last.is_some_and(|last| self.window.contains(&last)) {
                continue;
            }
            let late = shop.due_job(job).map(|due| (due.due, due.weight as f64));
            let too_long =
                max_makespan.map(|limit| (limit.clamp(0, FAR) - shop.job_tail(job), penalty));
            for (due, weight) in late.into_iter().chain(too_long) {
                let id = self.add(MachineId::new(0), Family::UNNAMED, 0);
                for last in shop.operations_of(job).filter(|&operation| shop.may_end_job(operation))
                {
                    let release = match self.node_of(last) {
                        Some(inside) => {
                            self.arcs.push((inside, id));
                            continue;
                        }
                        None => self.schedule[last].end,
                    };
                    let node = &mut self.network.nodes[id as usize];
                    node.release = node.release.max(release);
                }
                self.network.nodes[id as usize].end = self.schedule.job_end(shop, job);
                self.add_exit(id, Exit::Late { due, weight });
            }
        }
        let share = |&(id, exit): &(NodeId, Exit)| match exit {
            Exit::Soft { pivot } => {
                ((self.network.node(id).end as f64 - pivot) / self.network.softness).exp()
            }
            Exit::Late { .. } => 0.0,
        };
        self.network.soft_weight = self.network.exits.iter().map(share).sum();
    }

    fn finish(mut self) -> Network<'a> {
        let Network { nodes, arcs, .. } = &mut self.network;
        for is_forwards in [true, false] {
            self.arcs.sort_unstable();
            for same in self.arcs.chunk_by(|a, b| a.0 == b.0) {
                let node = &mut nodes[same[0].0 as usize];
                let side = if is_forwards { &mut node.successors } else { &mut node.predecessors };
                *side = arcs.len() as u32..(arcs.len() + same.len()) as u32;
                arcs.extend(same.iter().map(|arc| arc.1));
            }
            self.arcs.iter_mut().for_each(|arc| *arc = (arc.1, arc.0));
        }
        self.network
    }
}
