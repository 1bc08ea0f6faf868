//! Jobs from precedence arcs: the operations that arcs connect are one job.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::context::Context;
use super::draft::{Draft, Reference};
use super::options::Role;

pub struct Graph {
    /// Each with the line of its arc.
    predecessors: Vec<Vec<(usize, usize)>>,
    successors: Vec<Vec<usize>>,
}

impl Graph {
    pub fn new(operations: usize) -> Self {
        Self {
            predecessors: vec![Vec::new(); operations],
            successors: vec![Vec::new(); operations],
        }
    }

    pub fn link(&mut self, before: usize, after: usize, line: usize) {
        self.predecessors[after].push((before, line));
        self.successors[before].push(after);
    }

    /// Whether each of these jobs has just the arcs from each operation to the next.
    pub fn is_chains(&self, jobs: &[Vec<usize>]) -> bool {
        jobs.iter().all(|job| {
            let above = std::iter::once(None).chain(job.iter().map(Some));
            let mut pairs = job.iter().zip(above);
            pairs
                .all(|(&own, above)| self.predecessors[own].iter().all(|arc| Some(&arc.0) == above))
        })
    }

    /// Each job's operations in an order that its arcs allow, and the jobs in the order of their
    /// first operations.
    pub fn jobs(&self) -> Vec<Vec<usize>> {
        let mut job_of = vec![None; self.successors.len()];
        let mut jobs = Vec::new();
        for operation in self.topological_order() {
            let job = job_of[operation].unwrap_or_else(|| {
                let mut reached = vec![operation];
                while let Some(next) = reached.pop() {
                    if job_of[next].replace(jobs.len()).is_none() {
                        reached.extend(self.predecessors[next].iter().map(|arc| arc.0));
                        reached.extend(&self.successors[next]);
                    }
                }
                jobs.push(Vec::new());
                jobs.len() - 1
            });
            jobs[job].push(operation);
        }
        jobs
    }

    /// Those on or behind a cycle come last. Building the instance names the cycle.
    fn topological_order(&self) -> Vec<usize> {
        let all = 0..self.successors.len();
        let mut unmet: Vec<_> = self.predecessors.iter().map(Vec::len).collect();
        let mut ready: BinaryHeap<_> =
            all.clone().filter(|&operation| unmet[operation] == 0).map(Reverse).collect();
        let mut order = Vec::new();
        while let Some(Reverse(operation)) = ready.pop() {
            order.push(operation);
            for &later in &self.successors[operation] {
                unmet[later] -= 1;
                ready.extend((unmet[later] == 0).then_some(Reverse(later)));
            }
        }
        order.extend(all.filter(|&operation| unmet[operation] > 0));
        order
    }

    /// States the arcs in a draft of these jobs, unless the options leave them out.
    pub fn add_to(&self, draft: &mut Draft, jobs: &[Vec<usize>], context: &Context) {
        if self.is_chains(jobs) || context.ignores_role(Role::After, "arcs") {
            return;
        }
        let places: HashMap<_, _> = jobs.iter().flatten().zip(0..).collect();
        for (operation, &place) in &places {
            let arcs = &self.predecessors[**operation];
            let earlier = arcs.iter().map(|arc| Reference::Place(places[&arc.0])).collect();
            draft.features.after.insert(place, (earlier, arcs.last().map_or(0, |arc| arc.1)));
        }
    }
}
