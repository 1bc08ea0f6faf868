//! The log of a refutation: for each learned clause, the inferences behind it, in the order in which
//! a checker can repeat them. `cp::certifier` puts it into words.

use super::Propagators;
use super::analysis::Analysis;
use super::clauses::{Clauses, Tag};
use super::differences::cycle;
use super::domains::{Domains, EventId, Reason};
use super::explain::Premise;
use super::literal::{Literal, Var};

/// The most entries that may wait to be written. Only the root of a huge shop comes near it.
const MOST_WAITING: usize = 8 << 20;

/// A task is named by any of its times.
#[derive(Clone, Copy)]
pub enum Entry {
    /// The steps that follow act on the root.
    Root,
    /// The clause with this number has the literals that follow, up to [`Entry::By`] and its steps.
    Learn(u32),
    Literal(Literal),
    By,
    /// The literal holds, since the steps up to [`Entry::Conclude`] refute its negation.
    Claim(Literal),
    Conclude,
    Clause(u32),
    Pair(Var, Var),
    /// A member of the next overload or cycle.
    Task(Var),
    Overload,
    Cycle,
    Load(u32),
    /// The symmetry clause of this task on the machine with this index.
    Symmetry(Var, u32),
}

#[derive(Default)]
pub struct Proof {
    pub entries: Vec<Entry>,
    /// Whether entries were left out for lack of room, so that it proves nothing.
    pub has_gaps: bool,
    /// The step that stands for each clause, by its tag less one.
    steps: Vec<Entry>,
    /// The tags of learned clauses that are kept, and of those that are gone.
    live: Vec<Tag>,
    free: Vec<Tag>,
    /// The tag of the clause just learned.
    pub(super) latest: Tag,
    /// How far along the trail the root's events are logged.
    pub(super) logged: usize,
}

impl Proof {
    pub(super) fn tag(&mut self, step: Entry) -> Tag {
        self.steps.push(step);
        self.steps.len() as Tag
    }

    /// Logs the root's new events, on which everything later may rest without saying so.
    pub(super) fn log_root(&mut self, domains: &Domains, propagators: &Propagators) {
        for event in self.logged..domains.root_events() {
            self.has_gaps |= self.entries.len() > MOST_WAITING;
            let event = event as EventId;
            if !self.has_gaps && domains.event(event).reason != Reason::Given {
                self.entries.push(Entry::Root);
                let value = domains.event(event).literal.value();
                self.justify(domains, propagators, Premise { event, value });
            }
        }
        self.logged = domains.root_events();
    }

    /// Logs the conflict just analysed. An empty clause is the end of the proof.
    pub(super) fn log_conflict(
        &mut self,
        domains: &Domains,
        propagators: &Propagators,
        analysis: &Analysis,
        clause: &[Literal],
    ) {
        self.log_root(domains, propagators);
        match *clause {
            [] => self.entries.push(Entry::Root),
            [only] => self.entries.extend([Entry::Root, Entry::Claim(only)]),
            _ => {
                let number = self.number_next_clause();
                self.entries.push(Entry::Learn(number));
                self.entries.extend(clause.iter().copied().map(Entry::Literal));
                self.entries.push(Entry::By);
            }
        }
        for conclusion in analysis.inferences() {
            self.justify(domains, propagators, conclusion);
        }
        self.entries.extend((clause.len() == 1).then_some(Entry::Conclude));
    }

    /// The number of a dropped clause is used again, so a checker holds no more than the engine.
    fn number_next_clause(&mut self) -> u32 {
        let unused = Entry::Clause(self.live.len() as u32 + 1);
        self.latest = self.free.pop().unwrap_or_else(|| self.tag(unused));
        self.live.push(self.latest);
        let Entry::Clause(number) = self.steps[self.latest as usize - 1] else {
            unreachable!("only a learned clause's tag is freed")
        };
        number
    }

    pub(super) fn free_dropped_clauses(&mut self, clauses: &Clauses) {
        let kept: Vec<_> = clauses.learned_tags().collect();
        let is_kept: std::collections::HashSet<_> = kept.iter().collect();
        self.free.extend(self.live.iter().filter(|tag| !is_kept.contains(tag)));
        self.live = kept;
    }

    fn justify(&mut self, domains: &Domains, propagators: &Propagators, conclusion: Premise) {
        let var = |event| domains.event(event).literal.var();
        let literal = conclusion.literal(domains);
        match domains.event(conclusion.event).reason {
            Reason::Given => unreachable!("a decision has no justification"),
            Reason::Sum | Reason::Neighbours => unreachable!("only plain shops are certified"),
            Reason::Clause(clause) => {
                let place = (propagators.clauses.tag(clause) as usize).checked_sub(1);
                self.entries.extend(place.map(|place| self.steps[place]));
            }
            Reason::Pushed { source, .. } => self.pair(var(source), literal.var()),
            Reason::NoRoom { source, target } => self.pair(var(source), var(target)),
            Reason::Cycle(last) => {
                let mut times: Vec<_> =
                    cycle(domains, last).into_iter().flatten().map(|link| link.1).collect();
                // The chain was followed back, and one of mirror images runs against time.
                if !var(last).is_mirrored() {
                    times.reverse();
                }
                times.iter().zip(times.iter().cycle().skip(1)).for_each(|(&a, &b)| self.pair(a, b));
                self.entries.extend(times.into_iter().map(Entry::Task).chain([Entry::Cycle]));
            }
            Reason::Machine(number) => propagators.machines.justify(number, literal, self),
            Reason::Unary(number) => {
                propagators.unary.justify(domains, number, conclusion.event, literal, self)
            }
            Reason::Load(number) => {
                self.claim(literal, |proof| proof.entries.push(Entry::Load(number)))
            }
        }
    }

    /// Logs that `literal` holds, by steps that refute its negation.
    pub(super) fn claim(&mut self, literal: Literal, refute: impl FnOnce(&mut Self)) {
        if literal.var() == Var::FALSE {
            return refute(self);
        }
        self.entries.push(Entry::Claim(literal));
        refute(self);
        self.entries.push(Entry::Conclude);
    }

    pub(super) fn pair(&mut self, one: Var, other: Var) {
        self.entries.push(Entry::Pair(one, other));
    }

    pub(super) fn overload(&mut self, tasks: impl Iterator<Item = Var>) {
        self.entries.extend(tasks.map(Entry::Task).chain([Entry::Overload]));
    }
}
