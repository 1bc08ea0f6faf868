//! Stops: the times at which a machine cannot work.

use std::ops::Range;

use super::Time;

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
