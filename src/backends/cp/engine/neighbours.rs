//! Direct successors: once no task can come between two on a machine, their whole setup is due.
//!
//! This is for machines whose setups break the triangle inequality. There an order alone vouches
//! only for the shortest detour.

use super::disjunctive::Task;
use super::domains::{Conflict, Domains, EventId, Reason};
use super::literal::{Literal, Var};
use super::wakeup::Wakeup;
use crate::shop::Time;

pub struct Sequence {
    pub tasks: Vec<Task>,
    /// What orders tasks of length 0 that start together.
    pub ranks: Vec<Option<Var>>,
    /// `precedes[i * n + k]` puts task `i` before task `k`.
    pub precedes: Vec<Var>,
    /// `set_up[i * n + k]` must hold if `k` is the very next after `i`; row `n` is for the first.
    pub set_up: Vec<Var>,
}

impl Sequence {
    fn precedes(&self, first: usize, second: usize) -> Var {
        self.precedes[first * self.tasks.len() + second]
    }

    /// For each other task, the Booleans of which any one keeps it from between these two.
    fn exclusions(&self, before: usize, next: usize) -> impl Iterator<Item = [Var; 3]> {
        let count = self.tasks.len();
        (0..count).filter(move |&other| other != before && other != next).map(move |other| {
            let is_earlier =
                if before < count { !self.precedes(before, other) } else { Var::FALSE };
            [!self.tasks[other].presence, is_earlier, !self.precedes(other, next)]
        })
    }
}

#[derive(Default)]
pub struct Neighbours {
    sequences: Vec<Sequence>,
    /// For each Boolean that can be concluded, its sequence and its place in `set_up`.
    places: Vec<(u32, u32)>,
    pub wakeup: Wakeup,
    sorted: Vec<(Time, Time, Time, usize)>,
    pub steps: u64,
}

impl Neighbours {
    pub fn add(&mut self, sequence: Sequence) {
        let presences = sequence.tasks.iter().map(|task| task.presence);
        let booleans = presences.chain(sequence.precedes.iter().copied());
        let times = sequence.tasks.iter().map(|task| task.start.var);
        let times = times.chain(sequence.ranks.iter().flatten().copied());
        self.wakeup.add_listening(booleans.chain(times).map(|var| (var, Var::TRUE)));
        for (place, conclusion) in sequence.set_up.iter().enumerate() {
            self.places.resize(self.places.len().max(conclusion.pair() + 1), (0, 0));
            self.places[conclusion.pair()] = (self.sequences.len() as u32, place as u32);
        }
        self.sequences.push(sequence);
    }

    /// Looks at the next machine in the queue; false if there is none.
    pub fn propagate_next(&mut self, domains: &mut Domains) -> Result<bool, Conflict> {
        let Some(machine) = self.wakeup.next() else { return Ok(false) };
        let sequence = &self.sequences[machine];
        let count = sequence.tasks.len();
        self.sorted.clear();
        for (index, (task, rank)) in sequence.tasks.iter().zip(&sequence.ranks).enumerate() {
            if domains.is_true(task.presence) {
                let rank = rank.map_or(0, |rank| domains.bound(rank));
                self.sorted.push((domains.earliest(task.start), task.duration, rank, index));
            }
        }
        self.sorted.sort_unstable();
        self.steps += 2 * count as u64;
        let mut last = count;
        for &(.., next) in &self.sorted {
            let before = std::mem::replace(&mut last, next);
            let set_up = sequence.set_up[before * count + next];
            let is_ordered = before == count || domains.is_true(sequence.precedes(before, next));
            if is_ordered && !domains.is_true(set_up) {
                self.steps += count as u64 / 4;
                let is_excluded = |ways: [Var; 3]| ways.iter().any(|&way| domains.is_true(way));
                if sequence.exclusions(before, next).all(is_excluded) {
                    domains.tighten(set_up.holds(), Reason::Neighbours, 0)?;
                }
            }
        }
        Ok(true)
    }

    pub fn explain(&self, domains: &Domains, event: EventId, mut premise: impl FnMut(Literal)) {
        let (machine, place) = self.places[domains.event(event).literal.var().pair()];
        let sequence = &self.sequences[machine as usize];
        let count = sequence.tasks.len();
        let (before, next) = (place as usize / count, place as usize % count);
        premise(sequence.tasks[next].presence.holds());
        if before < count {
            premise(sequence.tasks[before].presence.holds());
            premise(sequence.precedes(before, next).holds());
        }
        for ways in sequence.exclusions(before, next) {
            let held = ways.into_iter().filter(|way| domains.held_before(way.holds(), event));
            let oldest = held.min_by_key(|way| domains.cause_of(way.holds()));
            premise(oldest.expect("every other task was excluded").holds());
        }
    }
}
