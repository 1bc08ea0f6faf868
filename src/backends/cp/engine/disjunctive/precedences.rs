//! A task starts after all its known predecessors have had their turn on the machine.
//!
//! This is the rule of detectable precedences (Vilím, 2004), applied to every order that is known:
//! detected from bounds, decided, or learned.

use super::inference::{Inference, Inferences, Rule};
use super::{Slot, View};
use crate::backends::cp::engine::domains::{Conflict, Domains};
use crate::shop::Time;

const NEVER: Time = Time::MIN / 2;

pub(super) fn propagate(
    view: &View,
    domains: &mut Domains,
    inferences: &mut Inferences,
) -> Result<(), Conflict> {
    // A present task's predecessors sort ahead of it, and those before an idle gap cannot push it.
    let (mut busy_since, mut busy_until) = (0, NEVER);
    let mut any_optional = false;
    for (place, slot) in view.slots.iter().enumerate() {
        if !slot.present {
            any_optional = true;
            continue;
        }
        if busy_until <= slot.earliest_start {
            busy_since = place;
        } else if place > busy_since + 1 {
            let candidates = &view.slots[busy_since..place];
            let ready = predecessors_done(view, domains, slot, candidates);
            let start = view.tasks[slot.task as usize].start;
            if ready > domains.earliest(start) {
                let reason = inferences.record(
                    Inference::new(view, slot.task, Rule::Delayed),
                    pushing(view, domains, slot, candidates, ready),
                );
                domains.tighten(start.at_least(ready), reason, 0)?;
            }
        }
        busy_until = busy_until.max(slot.earliest_start) + slot.duration;
    }
    if !any_optional {
        return Ok(());
    }
    for slot in view
        .slots
        .iter()
        .filter(|slot| !slot.present && busy_until + slot.duration > slot.latest_end)
    {
        let ready = predecessors_done(view, domains, slot, &view.slots);
        if ready + slot.duration > slot.latest_end {
            let inference = Inference::new(view, slot.task, Rule::TooLate { ready });
            let reason =
                inferences.record(inference, pushing(view, domains, slot, &view.slots, ready));
            domains.ensure((!view.tasks[slot.task as usize].presence).holds(), reason)?;
        }
    }
    Ok(())
}

/// The earliest time at which the predecessors of `slot` among `candidates` can all be done.
#[inline]
fn predecessors_done(view: &View, domains: &Domains, slot: &Slot, candidates: &[Slot]) -> Time {
    let follows = view.follows(slot.task);
    candidates.iter().fold(NEVER, |done, other| {
        let is_predecessor = other.present & domains.is_true(follows[other.task as usize]);
        std::hint::select_unpredictable(
            is_predecessor,
            done.max(other.earliest_start) + other.duration,
            done,
        )
    })
}

/// The fewest predecessors, latest first, that cannot be done before `ready`.
fn pushing<'a>(
    view: &'a View,
    domains: &'a Domains,
    slot: &Slot,
    candidates: &'a [Slot],
    ready: Time,
) -> impl Iterator<Item = u32> + 'a {
    let follows = view.follows(slot.task);
    let (mut work, mut enough) = (0, false);
    let predecessors = candidates
        .iter()
        .rev()
        .filter(|other| other.present && domains.is_true(follows[other.task as usize]));
    predecessors.map_while(move |other| {
        work += other.duration;
        (!std::mem::replace(&mut enough, other.earliest_start + work >= ready))
            .then_some(other.task)
    })
}
