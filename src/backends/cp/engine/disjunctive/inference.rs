//! What the machine rules note about each inference, and the explanations made from those notes.

use super::{Machines, Task, View};
use crate::backends::cp::engine::domains::Reason;
use crate::backends::cp::engine::literal::Literal;
use crate::backends::cp::engine::proof::Proof;
use crate::shop::Time;

/// How a set of present tasks, the members, bears on one more task, the subject.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// The members precede the subject, which so starts later.
    Delayed,
    /// The members would precede the subject until `ready`, too late for it: it is absent.
    TooLate { ready: Time },
    /// The members and the subject do not fit between these times: it is absent.
    Overload { opens: Time, closes: Time },
    /// They do not fit between these times, so the subject is not before any member.
    Last { opens: Time, closes: Time },
}

#[derive(Clone, Copy)]
pub(super) struct Inference {
    view: u32,
    subject: u32,
    rule: Rule,
}

impl Inference {
    pub fn new(view: &View, subject: u32, rule: Rule) -> Self {
        Self { view: view.id, subject, rule }
    }
}

#[derive(Default)]
pub struct Inferences {
    /// Each inference, with where its members start.
    notes: Vec<(Inference, usize)>,
    members: Vec<u32>,
    level_starts: Vec<usize>,
}

impl Inferences {
    pub(super) fn record(
        &mut self,
        inference: Inference,
        members: impl Iterator<Item = u32>,
    ) -> Reason {
        self.notes.push((inference, self.members.len()));
        self.members.extend(members);
        Reason::Machine(self.notes.len() as u32 - 1)
    }

    fn get(&self, number: u32) -> (Inference, &[u32]) {
        let (inference, start) = self.notes[number as usize];
        let end = self.notes.get(number as usize + 1).map_or(self.members.len(), |next| next.1);
        (inference, &self.members[start..end])
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(self.notes.len());
    }

    pub fn backtrack(&mut self, level: u32) {
        let Some(&kept) = self.level_starts.get(level as usize) else { return };
        if let Some(&(_, members)) = self.notes.get(kept) {
            self.members.truncate(members);
        }
        self.notes.truncate(kept);
        self.level_starts.truncate(level as usize);
    }
}

impl Machines {
    /// The name of the rule behind an inference.
    pub fn rule_name(&self, number: u32) -> &'static str {
        match self.inferences.get(number).0.rule {
            Rule::Delayed | Rule::TooLate { .. } => "detectable precedences",
            Rule::Overload { .. } => "overload checking",
            Rule::Last { .. } => "edge-finding",
        }
    }

    /// Logs an inference as an overload that its negation would cause.
    pub fn justify(&self, number: u32, conclusion: Literal, proof: &mut Proof) {
        let (Inference { view, subject, rule }, members) = self.inferences.get(number);
        let view = &self.views[view as usize];
        let time = |task: u32| view.tasks[task as usize].start.var;
        let (is_ordered, counts_subject): (&dyn Fn(u32) -> bool, _) = match rule {
            Rule::Delayed | Rule::TooLate { .. } => (&|_| true, false),
            Rule::Overload { .. } => (&|_| false, true),
            Rule::Last { .. } => {
                (&|member| view.follows(subject)[member as usize] == conclusion.var(), true)
            }
        };
        proof.claim(conclusion, |proof| {
            let members = members.iter().copied();
            for member in members.clone().filter(|&member| is_ordered(member)) {
                proof.pair(time(subject), time(member));
            }
            proof.overload(members.chain(counts_subject.then_some(subject)).map(time));
        });
    }

    /// Gives `premise` literals that imply `conclusion`, which may be weaker than what was inferred.
    pub fn explain(&self, number: u32, conclusion: Literal, mut premise: impl FnMut(Literal)) {
        let (Inference { view, subject, rule }, members) = self.inferences.get(number);
        let view = &self.views[view as usize];
        let task = view.tasks[subject as usize];
        match rule {
            Rule::Delayed => {
                premise(task.presence.holds());
                explain_predecessors(
                    view,
                    subject,
                    members,
                    conclusion.value() + task.start.offset,
                    premise,
                );
            }
            Rule::TooLate { ready } => {
                premise(task.end.at_most(ready + task.duration - 1));
                explain_predecessors(view, subject, members, ready, premise);
            }
            Rule::Overload { opens, closes } | Rule::Last { opens, closes } => {
                let tasks = || members.iter().map(|&member| &view.tasks[member as usize]);
                let work = task.duration + tasks().map(|member| member.duration).sum::<Time>();
                // The widest interval that is still too short makes the weakest premises.
                let slack = opens + work - 1 - closes;
                let opens = opens - slack / 2;
                let closes = opens + work - 1;
                for &Task { start, end, presence, .. } in tasks() {
                    premise(presence.holds());
                    premise(start.at_least(opens));
                    premise(end.at_most(closes));
                }
                premise(task.start.at_least(opens));
                if matches!(rule, Rule::Overload { .. }) {
                    premise(task.end.at_most(closes));
                }
            }
        }
    }
}

/// The members precede the subject and cannot all be done before `ready`.
fn explain_predecessors(
    view: &View,
    subject: u32,
    members: &[u32],
    ready: Time,
    mut premise: impl FnMut(Literal),
) {
    let work: Time = members.iter().map(|&member| view.tasks[member as usize].duration).sum();
    for &member in members {
        let Task { start, presence, .. } = view.tasks[member as usize];
        premise(presence.holds());
        premise(view.follows(subject)[member as usize].holds());
        premise(start.at_least(ready - work));
    }
}
