//! A run's value and bound, averaged over its time. The primal and dual integrals follow from
//! these numbers, whatever best values they are later taken against.

use crate::run::TracePoint;

/// Starting a solver and passing its messages can take this many seconds, so nothing is decided on
/// shorter times.
pub(crate) const CLOCK_NOISE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimeAverages {
    /// The harmonic mean, since a gap divides by the value. None if there never was a schedule.
    pub value: Option<f64>,
    /// The share of the time at a value of 0. Any at all makes the harmonic mean 0.
    pub share_at_zero: f64,
    pub lower_bound: f64,
}

impl TimeAverages {
    /// From [`CLOCK_NOISE`] to `end`. A run that ended earlier keeps its last values.
    pub(super) fn of(trace: &[TracePoint], end: f64) -> Self {
        let end = end.max(CLOCK_NOISE + 1e-9);
        let share =
            |seconds: f64| (seconds.clamp(CLOCK_NOISE, end) - CLOCK_NOISE) / (end - CLOCK_NOISE);
        let (mut inverse, mut at_zero, mut lower_bound) = (0.0, 0.0, 0.0);
        for (place, point) in trace.iter().enumerate() {
            let held =
                trace.get(place + 1).map_or(1.0, |next| share(next.seconds)) - share(point.seconds);
            if held > 0.0 {
                inverse += point.value.map_or(0.0, |value| held / value as f64);
                at_zero += if point.value == Some(0) { held } else { 0.0 };
                lower_bound += held * point.lower_bound as f64;
            }
        }
        // As `results.csv` keeps them, so that a report from there comes out the same.
        let rounded = |value: f64| (value * 1e4).round() / 1e4;
        Self {
            value: (inverse > 0.0).then(|| rounded(1.0 / inverse)),
            share_at_zero: rounded(at_zero),
            lower_bound: rounded(lower_bound),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn averaged(points: &[(f64, Option<i64>, i64)], end: f64) -> (Option<f64>, f64) {
        let point = |&(seconds, makespan, lower_bound)| TracePoint {
            seconds,
            value: makespan,
            makespan,
            lower_bound,
            by: String::new(),
        };
        let averages = TimeAverages::of(&points.iter().map(point).collect::<Vec<_>>(), end);
        (averages.value, averages.lower_bound)
    }

    #[test]
    fn each_value_counts_for_as_long_as_it_held() {
        let trace = [
            (0.0, Some(500), 1),
            (0.01, Some(200), 40),
            (1.05, Some(100), 80),
            (9.0, Some(90), 90),
        ];
        assert_eq!(averaged(&trace, 4.05), (Some(114.2857), 70.0));
        assert_eq!(averaged(&trace, 0.0), (Some(200.0), 40.0));
        assert_eq!(averaged(&[(0.0, None, 7), (1.05, Some(10), 7)], 2.05), (Some(20.0), 7.0));
        assert_eq!(averaged(&[(0.0, None, 7)], 1.0), (None, 7.0));
        assert_eq!(averaged(&[(0.0, Some(0), 0)], 1.0), (Some(0.0), 0.0));
    }
}
