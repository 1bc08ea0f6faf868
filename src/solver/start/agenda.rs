//! What a dispatcher has yet to handle, in the order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::shop::{MachineId, OperationId, Time};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Happening {
    Ready(OperationId),
    Free(MachineId),
}

/// At one time, operations become ready before machines choose, and the most urgent one first.
///
/// The heaps take most of a pass's time, so their keys are packed to be compared in one step.
#[derive(Default)]
pub(super) struct Agenda {
    ready: BinaryHeap<Reverse<(u128, OperationId)>>,
    free: BinaryHeap<Reverse<u128>>,
}

impl Agenda {
    pub fn ready_at(&mut self, time: Time, operation: OperationId, priority: Time) {
        self.ready.push(Reverse((key(time, Time::MAX.abs_diff(priority)), operation)));
    }

    pub fn free_at(&mut self, time: Time, machine: MachineId) {
        self.free.push(Reverse(key(time, machine.index() as u64)));
    }

    pub fn pop(&mut self) -> Option<(Time, Happening)> {
        let next_free = self.free.peek().map_or(Time::MAX, |free| time_of(free.0));
        if self.ready.peek().is_some_and(|ready| time_of(ready.0.0) <= next_free) {
            let Reverse((key, operation)) = self.ready.pop()?;
            return Some((time_of(key), Happening::Ready(operation)));
        }
        let Reverse(key) = self.free.pop()?;
        Some((time_of(key), Happening::Free(MachineId::new(key as u32 as usize))))
    }
}

fn key(time: Time, tie_break: u64) -> u128 {
    debug_assert!(time >= 0);
    (time as u128) << 64 | u128::from(tie_break)
}

fn time_of(key: u128) -> Time {
    (key >> 64) as Time
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_comes_first_then_operations_by_priority_then_machines() {
        let [a, b, c, d] = [0, 1, 2, 3].map(OperationId::new);
        let [m, n] = [0, 1].map(MachineId::new);
        let mut agenda = Agenda::default();
        agenda.free_at(5, n);
        agenda.free_at(5, m);
        agenda.ready_at(6, d, Time::MAX);
        agenda.ready_at(5, a, -7);
        agenda.ready_at(5, c, 3);
        agenda.ready_at(5, b, 3);
        let (ready, free) = (Happening::Ready, Happening::Free);
        assert_eq!(
            std::iter::from_fn(|| agenda.pop()).collect::<Vec<_>>(),
            [
                (5, ready(b)),
                (5, ready(c)),
                (5, ready(a)),
                (5, free(m)),
                (5, free(n)),
                (6, ready(d))
            ]
        );
    }
}
