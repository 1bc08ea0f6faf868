//! Conflict analysis: resolves back to the first unique implication point (Zhang, Madigan,
//! Moskewicz and Malik, 2001), and learns a clause.

use super::Propagators;
use super::branching::Branching;
use super::domains::{Domains, EventId, Reason};
use super::explain::{Premise, clashing};
use super::literal::Literal;
use super::minimise::Minimiser;
use crate::shop::Time;

#[derive(Default)]
pub struct Analysis {
    /// The latest learned clause: its first literal is the one to assert, its second the last to be falsified.
    pub clause: Vec<Literal>,
    pub asserted_level: u32,
    pub backjump_level: u32,
    pub lbd: u32,
    pub resolutions: u64,
    /// One bit for each event in the current nogood, and the bound that it must supply.
    marked: Vec<u64>,
    needed: Vec<Time>,
    premises: Vec<Premise>,
    nogood: Vec<Premise>,
    pub minimiser: Minimiser,
    /// For a proof: the latest conflict's resolved literals, latest first.
    resolved: Option<Vec<Premise>>,
}

impl Analysis {
    pub fn keep_inferences(&mut self) {
        (self.resolved, self.minimiser.derived) = (Some(Vec::new()), Some(Vec::new()));
    }

    /// What leads from the negation of the latest clause to the conflict, each after its premises.
    pub fn inferences(&self) -> impl Iterator<Item = Premise> {
        let derived = self.minimiser.derived.iter().flatten();
        derived.chain(self.resolved.iter().flatten().rev()).copied()
    }

    /// Learns from the conflict that the trail ends in; false if it holds at the root.
    pub fn learn(
        &mut self,
        domains: &Domains,
        propagators: &mut Propagators,
        branching: &mut Branching,
        now: u32,
    ) -> bool {
        self.resolved.iter_mut().chain(&mut self.minimiser.derived).for_each(Vec::clear);
        if domains.level() == 0 {
            return false;
        }
        let failed = domains.trail.len() as EventId - 1;
        self.marked.resize(self.marked.len().max(domains.trail.len().div_ceil(64)), 0);
        self.needed.resize(self.needed.len().max(domains.trail.len()), 0);
        let opposite = domains.latest[(!domains.event(failed).literal.var()).index()];
        self.premises.clear();
        self.premises.extend(clashing(domains, failed, opposite, 0));
        self.mark_premises(domains, branching);

        let Some(mut top) = self.pop_below(failed) else { return false };
        loop {
            let alone = self
                .highest_below(top.event)
                .is_none_or(|next| domains.event(next).level < domains.event(top.event).level);
            // Only a level of assumptions has several events without a reason.
            if (alone && top.event != failed) || domains.event(top.event).reason == Reason::Given {
                break;
            }
            if let Reason::Clause(clause) = domains.event(top.event).reason {
                propagators.clauses.note_use(clause, now);
            }
            self.resolutions += 1;
            if let Some(resolved) = &mut self.resolved {
                resolved.push(top);
            }
            propagators.explain(domains, top, &mut self.premises);
            self.mark_premises(domains, branching);
            let Some(next) = self.pop_below(top.event) else { return false };
            top = next;
        }

        self.nogood.clear();
        self.nogood.push(top);
        while let Some(next) = self.pop_below(self.nogood[self.nogood.len() - 1].event) {
            self.nogood.push(next);
        }
        self.minimiser.minimise(domains, propagators, &mut self.nogood);
        self.write_clause(domains);
        true
    }

    fn mark_premises(&mut self, domains: &Domains, branching: &mut Branching) {
        for Premise { event: id, value } in self.premises.drain(..) {
            let event = domains.event(id);
            if event.level == 0 {
                continue;
            }
            let (word, bit) = (&mut self.marked[id as usize / 64], 1 << (id % 64));
            let needed = &mut self.needed[id as usize];
            if *word & bit == 0 {
                *word |= bit;
                *needed = value;
                if domains.is_boolean(event.literal.var()) {
                    branching.reward(event.literal.var());
                }
            } else {
                *needed = value.max(*needed);
            }
        }
    }

    /// The latest marked event; none is later than `limit`.
    fn highest_below(&self, limit: EventId) -> Option<EventId> {
        let word = self.marked[..=limit as usize / 64].iter().rposition(|&word| word != 0)?;
        Some(64 * word as EventId + self.marked[word].ilog2())
    }

    fn pop_below(&mut self, limit: EventId) -> Option<Premise> {
        let event = self.highest_below(limit)?;
        self.marked[event as usize / 64] &= !(1 << (event % 64));
        Some(Premise { event, value: self.needed[event as usize] })
    }

    fn write_clause(&mut self, domains: &Domains) {
        let level = |premise: &Premise| domains.event(premise.event).level;
        self.clause.clear();
        self.clause.extend(self.nogood.iter().map(|premise| !premise.literal(domains)));
        self.asserted_level = level(&self.nogood[0]);
        self.backjump_level = self.nogood.get(1).map_or(0, level);
        self.lbd = self.nogood.chunk_by(|a, b| level(a) == level(b)).count() as u32;
    }
}
