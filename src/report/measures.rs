//! What a run scores on each measure, against the best that is known of its instance.

use std::collections::HashMap;
use std::ops::Index;

use super::BestKnown;
use super::statistics::mean;
use crate::shop::Time;
use crate::solver::{Status, gap};
use crate::study::{CLOCK_NOISE, Measure, Run, TimeAverages};

/// A result on every [`Measure`]. The time is a logarithm, and that of a run without a proof is
/// censored: it counts as all the time allowed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    pub scores: [f64; Measure::ALL.len()],
    /// The share of the runs that ended in a proof.
    pub proved: f64,
    pub value: f64,
    pub bound: f64,
}

impl Index<Measure> for Sample {
    type Output = f64;

    fn index(&self, measure: Measure) -> &f64 {
        &self.scores[measure as usize]
    }
}

/// The [`Measure::Time`] of these seconds.
pub fn log_time(seconds: f64) -> f64 {
    seconds.max(CLOCK_NOISE).ln()
}

impl Sample {
    /// Whether every run ended in a proof.
    pub fn is_proof(&self) -> bool {
        self.proved == 1.0
    }

    /// Whether the measure could not show a change in one direction: it is zero, or a time is censored
    /// or within the clock's noise.
    pub fn is_off_scale(&self, measure: Measure) -> bool {
        match measure {
            Measure::Time => !self.is_proof() || self[measure] < CLOCK_NOISE.ln() + 1e-9,
            _ => self[measure] == 0.0,
        }
    }

    pub fn mean(samples: &[Self]) -> Option<Self> {
        let of = |value: &dyn Fn(&Self) -> f64| mean(samples.iter().map(value));
        Some(Self {
            proved: of(&|sample| sample.proved)?,
            value: of(&|sample| sample.value)?,
            bound: of(&|sample| sample.bound)?,
            scores: Measure::ALL.map(|measure| of(&|sample| sample[measure]).unwrap_or(0.0)),
        })
    }
}

/// Each instance's least value and highest bound, by its hash.
pub struct Best<'a>(HashMap<&'a str, (Time, Time)>);

impl<'a> Best<'a> {
    pub fn of(runs: &'a [Run], listed: Option<&BestKnown>) -> Self {
        let mut all = HashMap::new();
        for record in runs.iter().map(|run| &run.record) {
            let best = all.entry(record.instance.hash.as_str()).or_insert((Time::MAX, 0));
            let bound = match record.status {
                Status::Failed => record.initial.lower_bound,
                _ => record.lower_bound,
            };
            *best = (best.0.min(record.value.unwrap_or(Time::MAX)), best.1.max(bound));
        }
        for instance in runs.iter().map(|run| &run.record.instance) {
            let known = listed.and_then(|listed| listed.of(&instance.name));
            let Some((known, best)) = known.zip(all.get_mut(instance.hash.as_str())) else {
                continue;
            };
            let value = best.0.min(known.upper_bound.unwrap_or(Time::MAX));
            let bound = best.1.max(known.lower_bound.unwrap_or(0));
            // A list that contradicts the runs is wrong, or means another instance by that name.
            if bound <= value {
                *best = (value, bound);
            }
        }
        Self(all)
    }

    /// None where the run was too large, unsupported, failed or has no schedule.
    pub fn sample(&self, run: &Run) -> Option<Sample> {
        let record = &run.record;
        run.gap()?;
        Some(self.measure(run, record.value?, record.lower_bound, record.seconds, run.averages))
    }

    /// What the run would have scored by doing nothing with the start that it was handed.
    pub fn control(&self, run: &Run) -> Option<Sample> {
        let (value, bound) = (run.record.initial.value?, run.record.initial.lower_bound);
        let averages = TimeAverages {
            value: Some(value as f64),
            share_at_zero: f64::from(value == 0),
            lower_bound: bound as f64,
        };
        Some(self.measure(run, value, bound, 0.0, averages))
    }

    fn measure(
        &self,
        run: &Run,
        value: Time,
        bound: Time,
        seconds: f64,
        averages: TimeAverages,
    ) -> Sample {
        let best = self.0[run.record.instance.hash.as_str()];
        let shortfall =
            |part: f64, whole: f64| if whole > 0.0 { (1.0 - part / whole).max(0.0) } else { 0.0 };
        let is_proved = value == bound;
        let score = |measure| match measure {
            Measure::Gap => gap(value, bound),
            Measure::Time if is_proved => log_time(seconds.min(run.allowed)),
            Measure::Time => log_time(run.allowed),
            // Against a best of 0, any other value is wholly too large.
            Measure::Primal if best.0 == 0 => 1.0 - averages.share_at_zero,
            Measure::Primal => averages.value.map_or(1.0, |mean| shortfall(best.0 as f64, mean)),
            Measure::Dual => shortfall(averages.lower_bound, best.1 as f64),
            Measure::Value => shortfall(best.0 as f64, value as f64),
            Measure::Bound => shortfall(bound as f64, best.1 as f64),
        };
        Sample {
            scores: Measure::ALL.map(score),
            proved: f64::from(is_proved),
            value: value as f64,
            bound: bound as f64,
        }
    }
}
