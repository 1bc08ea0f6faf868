//! Which decision to take next: what the shop adds to the Booleans' activities.

use super::{Meaning, Model, NoOverlap, OptionVar};
use crate::backends::cp::engine::{Advice, Branching, Domains, Engine, Var};
use crate::shop::OperationId;

/// What a search hopes for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Decisions follow the guiding schedule.
    Schedule,
    /// Decisions head for a conflict, as in failure-directed search (Vilím, Laborie and Shaw, 2015).
    Refutation,
}

impl Model<'_> {
    /// The next decision; none when the earliest starts are a schedule.
    pub fn branch(&mut self, engine: &mut Engine, aim: Aim) -> Option<Var> {
        if self.no_overlap == NoOverlap::OnDemand {
            return self.mend_first_flaw(engine);
        }
        let Engine { domains, branching, .. } = engine;
        let guided =
            branching.next(domains, |branching, side| self.advise(domains, branching, side))?;
        if aim == Aim::Schedule {
            return Some(guided);
        }
        let scored = branching.candidates(domains).map(|side| {
            let (side, tightness) = self.tighter_side(domains, side);
            (branching.activity(side) * tightness, side)
        });
        let (_, side) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(match self.advise(domains, branching, side) {
            Advice::Decide(decision) => decision,
            Advice::Skip => guided,
        })
    }

    /// The side of an open Boolean that is nearer to failing, and how near: 1 without any slack.
    /// A choice of machine has no such measure, and counts as middling.
    fn tighter_side(&self, domains: &Domains, side: Var) -> (Var, f64) {
        let Meaning::Before(first, second) = self.meanings[side.pair()] else {
            return (side, 0.5);
        };
        let (one, other) = (self.activity(first), self.activity(second));
        let forwards = !domains.earliest(!other.start) - domains.earliest(one.end);
        let backwards = !domains.earliest(!one.start) - domains.earliest(other.end);
        let must_meet = one.options.len() == 1 && other.options.len() == 1;
        let ordered = Var::from_pair(side.pair());
        let (side, slack) = if must_meet && backwards < forwards {
            (!ordered, backwards)
        } else {
            (ordered, forwards)
        };
        let work = (one.options[0].duration + other.options[0].duration + 1) as f64;
        let share = work / (work + slack.max(0) as f64);
        (side, share * share.sqrt())
    }

    /// An order matters only between operations on one machine, so their machines come first.
    fn advise(&self, domains: &Domains, branching: &Branching, side: Var) -> Advice {
        let presences = match self.meanings[side.pair()] {
            Meaning::Before(first, second) => self.meeting(domains, first, second),
            Meaning::BeforeStop(operation, on, _) | Meaning::AfterStop(operation, on, _) => {
                let option =
                    self.possible_options(domains, operation).find(|one| one.machine == on);
                option.map(|option| [option.presence; 2])
            }
            Meaning::Implied => None,
            _ => return Advice::Decide(side),
        };
        let Some(presences) = presences else { return Advice::Skip };
        let open = presences.into_iter().filter(|&presence| domains.is_open(presence));
        let busiest = open.max_by(|&a, &b| branching.activity(a).total_cmp(&branching.activity(b)));
        Advice::Decide(busiest.map_or(side, |presence| branching.preferred(presence)))
    }

    /// The presences of two operations on a machine where they may still meet.
    fn meeting(
        &self,
        domains: &Domains,
        first: OperationId,
        second: OperationId,
    ) -> Option<[Var; 2]> {
        let possible = |operation| self.possible_options(domains, operation);
        possible(first).find_map(|one| {
            let other = possible(second).find(|other| other.machine == one.machine)?;
            Some([one.presence, other.presence])
        })
    }

    fn possible_options(
        &self,
        domains: &Domains,
        operation: OperationId,
    ) -> impl Iterator<Item = &OptionVar> {
        let options = self.activity(operation).options.iter();
        options.filter(|option| !domains.is_true(!option.presence))
    }
}
