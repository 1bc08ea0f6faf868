//! Overload checking, edge-finding and detectable precedences in O(n log n) (Vilím, 2004).

use super::inference::{Inference, Members, Rule};
use super::tree::{Summary, Tree};
use crate::backends::cp::engine::disjunctive::Task;
use crate::backends::cp::engine::domains::{Conflict, Domains, Reason};
use crate::backends::cp::engine::literal::Var;
use crate::shop::Time;

/// A present task's bounds as a run of the rules began.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub earliest_start: Time,
    pub latest_end: Time,
    pub duration: Time,
    pub task: u32,
}

/// One run of the rules, in one direction of time.
pub(super) struct Run<'a> {
    pub keeps_reasons: bool,
    pub view: u32,
    pub tasks: &'a [Task],
    /// By earliest start, as the tree's leaves are.
    pub slots: &'a [Slot],
    pub tree: &'a mut Tree,
    pub domains: &'a mut Domains,
    pub inferences: &'a mut Vec<Inference>,
}

impl Run<'_> {
    /// If a task does not fit among the members before their deadline, it starts after them all.
    pub fn find_edges(
        &mut self,
        by_falling_deadline: impl Iterator<Item = usize>,
    ) -> Result<(), Conflict> {
        let slots = self.slots;
        self.tree
            .fill(slots.iter().map(|slot| Summary::member(slot.earliest_start, slot.duration)));
        for place in by_falling_deadline {
            let Slot { earliest_start, latest_end: closes, duration, task } = slots[place];
            if self.tree.root().completion > closes {
                let members = Members { opens: self.opens(), closes };
                let reason = self.record(task, Rule::Overload, members);
                return self.domains.tighten(Var::FALSE.holds(), reason, 0);
            }
            while self.tree.root().latest_completion > closes {
                let (culprit, opening) = self.tree.culprit_and_opening();
                let rule = Rule::Last { opens: slots[opening].earliest_start };
                self.delay(slots[culprit], rule, closes)?;
                self.tree.set(culprit, Summary::EMPTY);
            }
            // One that ends after the next deadline in any case is a matter for precedences.
            let is_pinned = earliest_start + duration == closes;
            let candidate = Summary::candidate(earliest_start, duration);
            self.tree.set(place, if is_pinned { Summary::EMPTY } else { candidate });
        }
        Ok(())
    }

    /// A task starts after all those that must start before it can end.
    pub fn follow_precedences(
        &mut self,
        by_earliest_end: &[u32],
        by_latest_start: &[u32],
    ) -> Result<(), Conflict> {
        let slots = self.slots;
        let latest_start =
            |place: u32| slots[place as usize].latest_end - slots[place as usize].duration;
        let member = |slot: Slot| Summary::member(slot.earliest_start, slot.duration);
        self.tree.fill(slots.iter().map(|_| Summary::EMPTY));
        let (mut waiting, mut closes) = (by_latest_start.iter().peekable(), Time::MIN);
        for &place in by_earliest_end {
            let slot = slots[place as usize];
            let end = slot.earliest_start + slot.duration;
            while let Some(&other) = waiting.next_if(|&&other| latest_start(other) < end) {
                self.tree.set(other as usize, member(slots[other as usize]));
                closes = latest_start(other);
            }
            if self.tree.root().completion <= slot.earliest_start || end == slot.latest_end {
                continue;
            }
            let is_member = latest_start(place) < end;
            if is_member {
                self.tree.set(place as usize, Summary::EMPTY);
            }
            self.delay(slot, Rule::Detected, closes)?;
            if is_member {
                self.tree.set(place as usize, member(slot));
            }
        }
        Ok(())
    }

    fn opens(&self) -> Time {
        self.slots[self.tree.opening()].earliest_start
    }

    /// Makes a task start after the tree's members.
    fn delay(&mut self, slot: Slot, rule: Rule, closes: Time) -> Result<(), Conflict> {
        let (start, ready) = (self.tasks[slot.task as usize].start, self.tree.root().completion);
        if ready <= self.domains.earliest(start) {
            return Ok(());
        }
        let reason = self.record(slot.task, rule, Members { opens: self.opens(), closes });
        self.domains.tighten(start.at_least(ready), reason, 0)
    }

    fn record(&mut self, subject: u32, rule: Rule, members: Members) -> Reason {
        if !self.keeps_reasons {
            return Reason::Given;
        }
        self.inferences.push(Inference { view: self.view, subject, rule, members });
        Reason::Unary(self.inferences.len() as u32 - 1)
    }
}
