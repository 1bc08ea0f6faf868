//! In tests, lets an outside checker see every explanation and every learned clause.

use std::cell::RefCell;

use super::domains::{Domains, Reason};
use super::explain::Premise;
use super::literal::Literal;

pub enum Claim {
    /// A propagator says that these literals cannot all hold.
    Explanation(Reason, Vec<Literal>),
    /// Every solution satisfies this clause.
    LearnedClause(Vec<Literal>),
}

pub type Sabotage = fn(Reason) -> bool;

#[derive(Default)]
pub struct Audit {
    /// Claims are kept only while this is `Some`.
    pub claims: Option<RefCell<Vec<Claim>>>,
    /// Breaks the explanations of the reasons that it accepts, by leaving out the later half of their premises.
    pub sabotage: Option<Sabotage>,
}

impl Audit {
    pub fn explanation(
        &self,
        domains: &Domains,
        conclusion: Premise,
        premises: &mut Vec<Premise>,
        first: usize,
    ) {
        let Some(claims) = &self.claims else { return };
        let reason = domains.event(conclusion.event).reason;
        if self.sabotage.is_some_and(|chosen| chosen(reason)) {
            premises.truncate(first.midpoint(premises.len()));
        }
        let literals = premises[first..].iter().map(|premise| premise.literal(domains));
        claims.borrow_mut().push(Claim::Explanation(
            reason,
            literals.chain([!conclusion.literal(domains)]).collect(),
        ));
    }

    pub fn learned_clause(&self, clause: &[Literal]) {
        if let Some(claims) = &self.claims {
            claims.borrow_mut().push(Claim::LearnedClause(clause.to_vec()));
        }
    }
}
