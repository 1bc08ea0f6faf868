//! A limit on a weighted sum of times, which is how a limit on tardiness is stated.

use super::domains::{Conflict, Domains, EventId, Reason};
use super::literal::{Literal, Var};
use crate::shop::Time;

/// `weight × (time − origin)`, where the time is never below its origin.
#[derive(Clone, Copy)]
pub struct Term {
    pub time: Var,
    pub origin: Time,
    pub weight: i64,
}

#[derive(Default)]
pub struct WeightedSum {
    /// In the order of their variables, between which there are no others.
    terms: Vec<Term>,
    capacity: i64,
    pub awake: bool,
    pub steps: u64,
}

impl WeightedSum {
    pub fn add(&mut self, term: Term) {
        debug_assert!(
            self.terms.last().is_none_or(|last| last.time.pair() + 1 == term.time.pair())
        );
        self.terms.push(term);
    }

    /// Sets the capacity, or lowers it; at the root level only.
    pub fn limit(&mut self, capacity: i64) {
        (self.capacity, self.awake) = (capacity, true);
    }

    #[inline]
    pub fn wake(&mut self, var: Var) {
        if let [first, .., last] | [first @ last] = &self.terms[..] {
            self.awake |= (first.time..=last.time).contains(&var) && !var.is_mirrored();
        }
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        self.awake = false;
        self.steps += self.terms.len() as u64;
        let least = |term: &Term| term.weight * (domains.bound(term.time) - term.origin);
        let slack = self.capacity - self.terms.iter().map(least).sum::<i64>();
        if slack < 0 {
            return domains.tighten(Var::FALSE.holds(), Reason::Sum, 0);
        }
        for term in &self.terms {
            let latest = domains.bound(term.time) + slack / term.weight;
            if latest < !domains.bound(!term.time) {
                domains.tighten(!term.time.at_least(latest + 1), Reason::Sum, 0)?;
            }
        }
        Ok(())
    }

    /// Gives `premise` lower bounds from before `event` that pass the capacity unless `conclusion`
    /// holds. What they have to spare goes to undo the oldest events first, which saves levels.
    pub fn explain(
        &self,
        domains: &Domains,
        event: EventId,
        conclusion: Literal,
        mut premise: impl FnMut(Literal),
    ) {
        let value = |event| domains.event(event).literal.value();
        let (mut excess, mut raised) = (-self.capacity - 1, Vec::new());
        for term in &self.terms {
            if term.time == !conclusion.var() {
                excess += term.weight * ((!conclusion).value() - term.origin);
            } else {
                let bound = domains.latest_before(term.time, event);
                excess += term.weight * (value(bound) - term.origin);
                raised.extend((domains.event(bound).level > 0).then_some((bound, term)));
            }
        }
        debug_assert!(excess >= 0);
        raised.sort_unstable_by_key(|entry| entry.0);
        for (bound, term) in &mut raised {
            let weakest = domains.first_reaching(*bound, value(*bound) - excess / term.weight);
            excess -= term.weight * (value(*bound) - value(weakest));
            *bound = weakest;
        }
        raised.retain(|entry| domains.event(entry.0).level > 0);
        for (place, &(bound, term)) in raised.iter().enumerate() {
            let given = excess / (raised.len() - place) as i64 / term.weight;
            excess -= given * term.weight;
            premise(term.time.at_least((value(bound) - given).max(term.origin)));
        }
    }
}
