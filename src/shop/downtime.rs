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

    /// The last start up to `latest` at which an operation of this duration meets no stop.
    pub(crate) fn last_fit(&self, machine: MachineId, latest: Time, duration: Time) -> Time {
        let (stops, mut start) = (self.downtime(machine), latest);
        let begun = stops.partition_point(|stop| stop.start < latest + duration);
        for stop in stops[..begun].iter().rev() {
            if stop.end <= start {
                break;
            }
            start = stop.start - duration;
        }
        start
    }

    /// When this much work would be done, if it began at `start` and could pause for stops.
    pub(crate) fn end_of_work(&self, machine: MachineId, start: Time, work: Time) -> Time {
        let mut end = start + work;
        for stop in self.stops_after(machine, start).iter().filter(|_| work > 0) {
            if end <= stop.start {
                break;
            }
            end += stop.end - stop.start.max(start);
        }
        end
    }

    /// The latest end of a path that begins by `head`, takes `length` besides its waits for stops,
    /// and waits for nothing else. A stop costs it at most its length and one operation's.
    pub(super) fn end_despite_stops(&self, head: Time, length: Time) -> Time {
        let mut stops: Vec<_> = self.downtime.iter().flatten().collect();
        if stops.is_empty() {
            return head + length;
        }
        stops.sort_unstable_by_key(|stop| stop.start);
        let longest = self.options.iter().map(|option| option.duration).max().unwrap_or(0);
        let (mut end, mut last_restart) = (head + length, head);
        for stop in stops {
            if end <= stop.start {
                break;
            }
            last_restart = last_restart.max(stop.end);
            end = (end + longest + stop.end - stop.start).min(last_restart + length);
        }
        end
    }
}
