//! Turns an event's reason into literals, as weak as the conclusion allows.

use super::Propagators;
use super::differences::cycle;
use super::domains::{Domains, EventId, Reason};
use super::literal::Literal;
use crate::shop::Time;

/// A true literal, as the event that made it true and the part of that event's bound that is needed.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    pub event: EventId,
    pub value: Time,
}

impl Premise {
    #[inline]
    fn of(domains: &Domains, literal: Literal) -> Self {
        Self { event: domains.cause_of(literal), value: literal.value() }
    }

    #[inline]
    fn weakened(domains: &Domains, event: EventId, value: Time) -> Self {
        Self { event: domains.first_reaching(event, value), value }
    }

    pub fn literal(self, domains: &Domains) -> Literal {
        domains.event(self.event).literal.var().at_least(self.value)
    }
}

/// Weakens two bounds as far as they still add up to `total`. The older gives way first, to the
/// earliest event that will do, since that may take it out of a clause or lower its level.
pub fn clashing(domains: &Domains, first: EventId, second: EventId, total: Time) -> [Premise; 2] {
    let (older, newer) = (first.min(second), first.max(second));
    let value = |event| domains.event(event).literal.value();
    let older = domains.first_reaching(older, total - value(newer));
    [
        Premise { event: older, value: value(older) },
        Premise::weakened(domains, newer, total - value(older)),
    ]
}

impl Propagators {
    /// Appends premises, all older than the conclusion's event, that imply the conclusion.
    #[inline]
    pub fn explain(&self, domains: &Domains, conclusion: Premise, premises: &mut Vec<Premise>) {
        let event = domains.event(conclusion.event);
        let known = premises.len();
        let mut premise = |literal| premises.push(Premise::of(domains, literal));
        match event.reason {
            Reason::Given => unreachable!("a decision has no explanation"),
            Reason::Clause(clause) => {
                let others = self
                    .clauses
                    .literals(clause)
                    .iter()
                    .filter(|literal| literal.var() != event.literal.var());
                others.for_each(|&literal| premise(!literal));
            }
            Reason::Pushed { guard, source } => {
                premise(guard.holds());
                let spare = event.literal.value() - conclusion.value;
                premises.push(Premise::weakened(
                    domains,
                    source,
                    domains.event(source).literal.value() - spare,
                ));
            }
            Reason::NoRoom { source, target } => {
                let weight = self.differences.guarded_by(!event.literal.var()).weight;
                premises.extend(clashing(domains, source, target, -weight));
            }
            Reason::Cycle(last) => {
                cycle(domains, last)
                    .into_iter()
                    .flatten()
                    .for_each(|(guard, _)| premise(guard.holds()));
            }
            Reason::Machine(number) => {
                self.machines.explain(number, conclusion.literal(domains), premise)
            }
            Reason::Unary(number) => self.unary.explain(
                domains,
                number,
                conclusion.event,
                conclusion.literal(domains),
                premise,
            ),
            Reason::Load(number) => self.loads.explain(domains, number, conclusion.event, premise),
            Reason::Sum => {
                self.sum.explain(domains, conclusion.event, conclusion.literal(domains), premise)
            }
            Reason::Neighbours => self.neighbours.explain(domains, conclusion.event, premise),
        }
        debug_assert!(premises[known..].iter().all(|premise| premise.event < conclusion.event));
        #[cfg(test)]
        self.audit.explanation(domains, conclusion, premises, known);
    }
}
