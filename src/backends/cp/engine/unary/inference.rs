//! What the rules note about each inference, and the explanations made from those notes.
//!
//! A note holds times only, so its size does not grow with the machine. The tasks that it speaks of
//! are found again from the trail.

use crate::backends::cp::engine::disjunctive::Task;
use crate::backends::cp::engine::domains::{Domains, EventId};
use crate::backends::cp::engine::literal::Literal;
use crate::backends::cp::engine::proof::Proof;
use crate::shop::Time;

/// The present tasks that start at `opens` or later, and that end by `closes`. For a detected
/// precedence it is their start that is by `closes`.
#[derive(Clone, Copy)]
pub(super) struct Members {
    pub opens: Time,
    pub closes: Time,
}

/// How the members bear on one more task, the subject.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// The members do not fit between their own times. There is no subject.
    Overload,
    /// The subject does not fit with the tasks between `opens` and the members' `closes`. So it
    /// ends later than that, and follows the members.
    Last { opens: Time },
    /// The subject cannot end by the members' `closes`, so it follows them.
    Detected,
}

#[derive(Clone, Copy)]
pub(super) struct Inference {
    pub view: u32,
    pub subject: u32,
    pub rule: Rule,
    pub members: Members,
}

impl Inference {
    /// What makes a task a member, if members start at `opens` or later.
    fn membership(self, task: &Task, opens: Time) -> [Literal; 3] {
        let spare = if matches!(self.rule, Rule::Detected) { task.duration } else { 0 };
        [
            task.presence.holds(),
            task.start.at_least(opens),
            task.end.at_most(self.members.closes + spare),
        ]
    }

    /// The tasks of which that held before `event`.
    fn members_from<'a>(
        self,
        opens: Time,
        tasks: &'a [Task],
        domains: &Domains,
        event: EventId,
    ) -> Vec<&'a Task> {
        let is_other = |&(index, _): &(u32, &Task)| {
            index != self.subject || matches!(self.rule, Rule::Overload)
        };
        let is_inside = |task: &&Task| {
            let literals = self.membership(task, opens);
            literals.iter().all(|&literal| domains.entails(literal))
                && literals.iter().all(|&literal| domains.held_before(literal, event))
        };
        (0..).zip(tasks).filter(is_other).map(|entry| entry.1).filter(is_inside).collect()
    }

    /// Logs it as the overloads that its negation would cause.
    pub fn justify(
        self,
        tasks: &[Task],
        domains: &Domains,
        event: EventId,
        conclusion: Literal,
        proof: &mut Proof,
    ) {
        let members = |opens| {
            self.members_from(opens, tasks, domains, event).into_iter().map(|task| task.start.var)
        };
        let subject = tasks[self.subject as usize];
        if let Rule::Last { opens } = self.rule {
            proof.claim(subject.end.at_least(self.members.closes + 1), |proof| {
                proof.overload(members(opens).chain([subject.start.var]))
            });
        }
        proof.claim(conclusion, |proof| {
            let members = members(self.members.opens);
            if !matches!(self.rule, Rule::Overload) {
                members.clone().for_each(|member| proof.pair(subject.start.var, member));
            }
            proof.overload(members);
        });
    }

    /// Gives `premise` literals from before `event` that imply `conclusion`.
    pub fn explain(
        self,
        tasks: &[Task],
        domains: &Domains,
        event: EventId,
        conclusion: Literal,
        mut premise: impl FnMut(Literal),
    ) {
        let Self { subject, rule, members: Members { opens, closes }, .. } = self;
        let members = |opens| self.members_from(opens, tasks, domains, event);
        // These tasks and this much more work cannot be done before `done`. Returns their start.
        let mut take_until = |members: Vec<&Task>, more: Time, done: Time| {
            let opens = done - more - members.iter().map(|task| task.duration).sum::<Time>();
            for task in members {
                self.membership(task, opens).into_iter().for_each(&mut premise);
            }
            opens
        };
        let Task { start, duration, presence, .. } = tasks[subject as usize];
        let earliest = match rule {
            Rule::Overload => {
                take_until(members(opens), 0, closes + 1);
                return;
            }
            Rule::Last { opens } => take_until(members(opens), duration, closes + 1),
            Rule::Detected => closes + 1 - duration,
        };
        take_until(members(opens), 0, conclusion.value() + start.offset);
        premise(presence.holds());
        premise(start.at_least(earliest));
    }
}
