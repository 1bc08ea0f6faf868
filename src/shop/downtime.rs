//! Stops: the times at which a machine cannot work.

use std::ops::Range;

use super::{Instance, MachineId, Time};

/// Sorts stops and joins those that overlap. Stops that only touch stay apart, since an operation
/// of length 0 may lie between them.
pub(super) fn join_overlapping(stops: &mut Vec<Range<Time>>) {
    stops.sort_unstable_by_key(|stop| stop.start);
    stops.dedup_by(|later, earlier| {
        let overlaps = later.start < earlier.end;
        if overlaps {
            earlier.end = earlier.end.max(later.end);
        }
        overlaps
    });
}

impl Instance {
    /// A machine's stops, in order and without overlaps. No operation on it may overlap one; an
    /// operation of length 0 may touch a stop, but not lie inside.
    pub fn downtime(&self, machine: MachineId) -> &[Range<Time>] {
        self.downtime.get(machine.index()).map_or(&[], Vec::as_slice)
    }

    /// The machine's stops that end after `time`.
    pub(crate) fn stops_after(&self, machine: MachineId, time: Time) -> &[Range<Time>] {
        let stops = self.downtime(machine);
        &stops[stops.partition_point(|stop| stop.end <= time)..]
    }

    /// The first start from `earliest` on at which an operation of this duration meets no stop.
    pub(crate) fn first_fit(&self, machine: MachineId, earliest: Time, duration: Time) -> Time {
        let mut start = earliest;
        for stop in self.stops_after(machine, earliest) {
            if start + duration <= stop.start {
                break;
            }
            start = stop.end;
        }
        start
    }
}
