//! Downtime in a model: the starts that a machine's stops leave an option.

use std::ops::RangeInclusive;

use super::{Frame, TimedOption};
use crate::shop::{MachineId, Time};

impl Frame<'_> {
    /// An option's domain, less the starts at which it would meet a stop.
    pub fn open_starts(&self, option: &TimedOption) -> impl Iterator<Item = RangeInclusive<Time>> {
        let (shop, TimedOption { machine, duration, head, latest, .. }) = (self.instance, *option);
        let next_stop = move |start| shop.stops_after(machine, start).first();
        let firsts = std::iter::successors(Some(head), move |&start| {
            next_stop(start).map(|stop| shop.first_fit(machine, stop.end, duration))
        });
        firsts.take_while(move |&first| first <= latest).map(move |first| {
            first..=next_stop(first).map_or(latest, |stop| latest.min(stop.start - duration))
        })
    }

    /// The holes between an option's open starts.
    pub fn blocked_starts(&self, option: &TimedOption) -> Vec<RangeInclusive<Time>> {
        let open = self.open_starts(option).zip(self.open_starts(option).skip(1));
        let holes = open.map(|(earlier, later)| earlier.end() + 1..=later.start() - 1);
        holes.filter(|hole| !hole.is_empty()).collect()
    }

    /// How long a machine surely stands still between a head and a tail.
    pub fn downtime_between(&self, machine: MachineId, head: Time, tail: Time) -> Time {
        let end = self.least_makespan() - tail;
        let stops = self.instance.stops_after(machine, head).iter();
        let met = stops.take_while(|stop| stop.start < end);
        met.map(|stop| (stop.end.min(end) - stop.start.max(head)).max(0)).sum()
    }
}
