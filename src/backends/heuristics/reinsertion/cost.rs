//! A network's cost: the soft maximum of its soft exits, plus the lateness of the others.

use super::network::{Exit, FAR, Network, NodeId};
use crate::shop::Time;

const SOFT: usize = 0;
const LATE: usize = 1;

#[derive(Default)]
pub struct Cost {
    /// Each exit's term, and the sums of either kind.
    terms: Vec<f64>,
    sums: [f64; 2],
    /// The same before the latest update, where it differs.
    old_terms: Vec<(u32, f64)>,
    old_sums: [f64; 2],
    /// Soft terms are measured from here, so that they stay within a float's range.
    level: f64,
}

impl Cost {
    /// Computes the sums afresh, which must happen before their rounding errors matter.
    pub fn add_up(&mut self, network: &Network) {
        (self.level, self.sums) = (hard_maximum(network).unwrap_or(0.0), [0.0; 2]);
        self.terms.clear();
        for exit in 0..network.exits.len() {
            let (kind, term) = self.term(network, exit);
            self.terms.push(term);
            self.sums[kind] += term;
        }
    }

    pub fn has_drifted(&self) -> bool {
        self.sums[SOFT] != self.old_sums[SOFT] && !(1e-3..1e3).contains(&self.sums[SOFT])
    }

    /// Takes in the network's changes since its last commit, and returns the rise.
    pub fn update(&mut self, network: &Network) -> f64 {
        self.old_sums = self.sums;
        self.old_terms.clear();
        for &exit in &network.timing.changed_exits {
            let (kind, term) = self.term(network, exit as usize);
            let old = std::mem::replace(&mut self.terms[exit as usize], term);
            self.sums[kind] += term - old;
            self.old_terms.push((exit, old));
        }
        let lateness = self.sums[LATE] - self.old_sums[LATE];
        if self.sums[SOFT] == self.old_sums[SOFT] {
            return lateness;
        }
        let ratio = (self.sums[SOFT] / self.old_sums[SOFT]).max(1e-300);
        lateness + network.soft_weight * network.softness * ratio.ln()
    }

    pub fn undo(&mut self) {
        self.old_terms.iter().rev().for_each(|&(exit, old)| self.terms[exit as usize] = old);
        self.sums = self.old_sums;
    }

    #[inline]
    fn term(&self, network: &Network, exit: usize) -> (usize, f64) {
        let (id, exit) = network.exits[exit];
        let end = network.node(id).end;
        match exit {
            Exit::Soft { pivot } => {
                let exponent = (end as f64 - pivot - self.level) / network.softness;
                (SOFT, if exponent < -20.0 { 0.0 } else { exponent.min(200.0).exp() })
            }
            Exit::Late { due, weight } => (LATE, weight * (end - due).max(0) as f64),
        }
    }

    pub fn total(&self, network: &Network) -> f64 {
        let soft = self.level + network.softness * self.sums[SOFT].max(1e-300).ln();
        network.soft_weight * soft + self.sums[LATE]
    }

    /// For a whole shop, the schedule's value less a constant.
    pub fn value(&self, network: &Network) -> f64 {
        hard_maximum(network).unwrap_or(self.sums[LATE])
    }

    /// Each exit's node, and what a unit of delay would cost there.
    pub fn slopes(&self, network: &Network) -> impl Iterator<Item = (NodeId, f64)> + Clone {
        network.exits.iter().zip(&self.terms).map(|(&(id, exit), &term)| match exit {
            Exit::Soft { .. } => (id, network.soft_weight * term / self.sums[SOFT]),
            Exit::Late { weight, .. } => (id, if term > 0.0 { weight } else { 0.0 }),
        })
    }

    /// The latest that an exit which ends at `end` is worth trying. Jobs trade lateness more freely.
    pub fn limit(&self, end: Time, exit: Exit, leeway: Time) -> Time {
        match exit {
            Exit::Soft { pivot } => (pivot + self.level).min(FAR as f64) as Time + leeway,
            Exit::Late { due, .. } => end.max(due) + 4 * leeway,
        }
    }
}

fn hard_maximum(network: &Network) -> Option<f64> {
    let past = |&(id, exit): &(NodeId, Exit)| match exit {
        Exit::Soft { pivot } => Some(network.node(id).end as f64 - pivot),
        Exit::Late { .. } => None,
    };
    network.exits.iter().filter_map(past).reduce(f64::max)
}
