//! Clause minimisation (Sörensson and Biere, 2009), extended to bounds.
//!
//! A literal leaves a nogood if the literals before it on the trail imply it. Taking them oldest
//! first means that no two can justify each other.

use super::Propagators;
use super::domains::{Domains, Reason};
use super::explain::Premise;
use crate::backends::tuning::MINIMISATION_DEPTH;
use crate::shop::Time;

#[derive(Default)]
pub struct Minimiser {
    /// For each variable, the best bound that the literals so far are known to imply.
    implied: Vec<Time>,
    touched: Vec<usize>,
    /// The round in which an event proved not to be implied, or a level was in the nogood.
    failed_in: Vec<u64>,
    level_seen_in: Vec<u64>,
    round: u64,
    stack: Vec<Premise>,
    pub explanations: u64,
    /// For a proof: the literals found to follow, each after its premises.
    pub derived: Option<Vec<Premise>>,
}

impl Minimiser {
    /// Shortens a nogood that is sorted latest first. Its first literal stays, and it ends up with
    /// each variable once.
    pub fn minimise(
        &mut self,
        domains: &Domains,
        propagators: &Propagators,
        nogood: &mut Vec<Premise>,
    ) {
        self.round += 1;
        self.implied.resize(domains.len(), Time::MIN);
        self.failed_in.resize(self.failed_in.len().max(domains.trail.len()), 0);
        self.level_seen_in.resize(self.level_seen_in.len().max(domains.level() as usize + 1), 0);
        let asserted = nogood[0].event;
        nogood.reverse();
        nogood.retain(|&premise| {
            let redundant =
                premise.event != asserted && self.follows(domains, propagators, premise, 0);
            self.level_seen_in[domains.event(premise.event).level as usize] = self.round;
            self.assume(domains, premise);
            !redundant
        });
        nogood.reverse();
        self.forget();
        // Of two bounds on one variable, the later implies the earlier.
        nogood.retain(|&premise| {
            let is_new =
                self.implied[domains.event(premise.event).literal.var().index()] == Time::MIN;
            self.assume(domains, premise);
            is_new
        });
        self.forget();
    }

    fn assume(&mut self, domains: &Domains, premise: Premise) {
        let var = domains.event(premise.event).literal.var().index();
        self.implied[var] = self.implied[var].max(premise.value);
        self.touched.push(var);
    }

    fn forget(&mut self) {
        for var in self.touched.drain(..) {
            self.implied[var] = Time::MIN;
        }
    }

    fn follows(
        &mut self,
        domains: &Domains,
        propagators: &Propagators,
        premise: Premise,
        depth: u32,
    ) -> bool {
        let event = domains.event(premise.event);
        // A level's events all go back to its decision, so a level without a literal is hopeless.
        let hopeless = self.level_seen_in[event.level as usize] != self.round
            || self.failed_in[premise.event as usize] == self.round;
        // A unary resource's explanation costs a pass over its machine.
        if hopeless
            || matches!(event.reason, Reason::Given | Reason::Unary(_))
            || depth >= MINIMISATION_DEPTH
        {
            return false;
        }
        let base = self.stack.len();
        self.explanations += 1;
        propagators.explain(domains, premise, &mut self.stack);
        let mut follows = true;
        for index in base..self.stack.len() {
            let needed = self.stack[index];
            let event = domains.event(needed.event);
            let known =
                event.level == 0 || self.implied[event.literal.var().index()] >= needed.value;
            if !known && !self.follows(domains, propagators, needed, depth + 1) {
                follows = false;
                break;
            }
        }
        self.stack.truncate(base);
        if follows {
            self.assume(domains, premise);
            if let Some(derived) = &mut self.derived {
                derived.push(premise);
            }
        } else if depth > 0 {
            self.failed_in[premise.event as usize] = self.round;
        }
        follows
    }
}
