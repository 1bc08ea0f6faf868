//! The course of a run, in a bounded number of points.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::shop::Time;
use crate::solver::Event;

const MAX_POINTS: usize = 1000;

/// The best schedule and bound just after one of them improved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TracePoint {
    /// Since the run began.
    pub seconds: f64,
    /// The best schedule's value under the objective.
    pub value: Option<Time>,
    /// That schedule's makespan.
    pub makespan: Option<Time>,
    /// The best bound on the value.
    pub lower_bound: Time,
    /// The method that made the improvement.
    pub by: String,
}

/// Keeps the first point, the latest, and every `2^halvings`-th between them. Thinning by count
/// and not by time lets a repeatable run repeat its trace.
#[derive(Default)]
pub(super) struct Trace {
    began: Option<Instant>,
    points: Vec<TracePoint>,
    improvements: u64,
    halvings: u32,
}

impl Trace {
    /// What comes before this is the start, and makes one point at time 0.
    pub fn start_clock(&mut self, began: Instant) {
        self.began = Some(began);
    }

    /// Adds the point that an event makes, if it makes one.
    pub fn observe(&mut self, event: &Event) -> Option<&TracePoint> {
        let latest = self.points.last();
        let (best, lower_bound, by) = match *event {
            Event::Schedule { value, makespan, by, .. } => {
                (Some((value, makespan)), latest.map_or(0, |point| point.lower_bound), by)
            }
            Event::Bound { lower_bound, by } => {
                (latest.and_then(|point| point.value.zip(point.makespan)), lower_bound, by)
            }
            Event::Variant(_) | Event::Model(_) => return None,
        };
        match self.began {
            Some(_) => self.make_room(),
            None => self.points.clear(),
        }
        let seconds = self.began.map_or(0.0, |began| seconds(began.elapsed()));
        let (value, makespan) = best.unzip();
        self.points.push(TracePoint { seconds, value, makespan, lower_bound, by: by.to_owned() });
        self.points.last()
    }

    fn make_room(&mut self) {
        if !self.improvements.is_multiple_of(1 << self.halvings) {
            self.points.pop();
        }
        self.improvements += 1;
        if self.points.len() >= MAX_POINTS {
            self.points = std::mem::take(&mut self.points).into_iter().step_by(2).collect();
            self.halvings += 1;
        }
    }

    pub fn into_points(self) -> Vec<TracePoint> {
        self.points
    }
}

/// To the microsecond, which keeps records short.
pub(super) fn seconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1e6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_trace_keeps_its_ends_and_an_even_sample() {
        let mut trace = Trace::default();
        trace.observe(&Event::Bound { lower_bound: 0, by: "start" });
        trace.start_clock(Instant::now());
        for lower_bound in 1..=10_001 {
            trace.observe(&Event::Bound { lower_bound, by: "test" });
        }
        let bounds: Vec<_> = trace.into_points().iter().map(|point| point.lower_bound).collect();
        let expected: Vec<_> = (0..=10_000).step_by(16).chain([10_001]).collect();
        assert_eq!(bounds, expected);
    }
}
