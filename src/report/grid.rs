//! One backend's results by base instance and cell of the design.

use std::collections::{BTreeMap, BTreeSet};

use super::statistics::mean;
use crate::generate::FlexibilityType;
use crate::study::{Case, Design, Run};

/// Times are compared as ratios, after this is added: below it they are mostly noise.
pub const TIME_SHIFT: f64 = 0.01;

/// Means over the seeds.
#[derive(Clone, Copy)]
pub struct Sample {
    pub gap: f64,
    pub log_seconds: f64,
    pub makespan: f64,
    pub bound: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Gap,
    /// The logarithm of the time to a proof, for where every gap is zero.
    Time,
}

impl Measure {
    pub fn suiting(mut samples: impl Iterator<Item = Sample>) -> Self {
        if samples.all(|sample| sample.gap == 0.0) { Self::Time } else { Self::Gap }
    }
}

impl Sample {
    pub fn measured(&self, measure: Measure) -> f64 {
        if measure == Measure::Gap { self.gap } else { self.log_seconds }
    }
}

#[derive(Default)]
pub struct Grid {
    /// A base has no sample in a cell where any of its runs was too large, failed or has no schedule.
    pub cells: BTreeMap<Design, BTreeMap<String, Option<Sample>>>,
    /// The bases with runs still to come. They are in no cell that lacks one.
    awaited: BTreeSet<String>,
}

impl Grid {
    pub fn of<'a>(runs: &[&Run], awaited: impl Iterator<Item = &'a Case>) -> Self {
        let mut grouped: BTreeMap<(Design, &str), Vec<&Run>> = BTreeMap::new();
        for &run in runs {
            for (case, design) in run.cases.iter().filter_map(|case| Some((case, case.design?))) {
                grouped.entry((design, &case.base)).or_default().push(run);
            }
        }
        let mut grid = Self::default();
        for ((design, base), runs) in grouped {
            let average = |value: fn(&Run) -> Option<f64>| {
                mean(runs.iter().map(|run| value(run)).collect::<Option<Vec<_>>>()?)
            };
            let sample = || {
                Some(Sample {
                    gap: average(Run::gap)?,
                    log_seconds: average(|run| Some((run.record.seconds + TIME_SHIFT).ln()))?,
                    makespan: average(|run| Some(run.record.makespan? as f64))?,
                    bound: average(|run| Some(run.record.lower_bound as f64))?,
                })
            };
            grid.cells.entry(design).or_default().insert(base.to_owned(), sample());
        }
        for (case, design) in awaited.filter_map(|case| Some((case, case.design?))) {
            grid.cells.entry(design).or_default().remove(&case.base);
            grid.awaited.insert(case.base.clone());
        }
        grid
    }

    pub fn bases(&self) -> BTreeSet<&str> {
        self.cells
            .values()
            .flat_map(BTreeMap::keys)
            .chain(&self.awaited)
            .map(String::as_str)
            .collect()
    }

    pub fn factors(&self) -> Vec<usize> {
        self.cells.keys().map(|design| design.factor).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Each type with and without machine-dependent times, as far as the design has them.
    pub fn rows(&self) -> Vec<(FlexibilityType, bool)> {
        let has = |&(kind, dependent): &(FlexibilityType, bool)| {
            self.cells
                .keys()
                .any(|design| design.kind == Some(kind) && design.machine_dependent == dependent)
        };
        [false, true]
            .into_iter()
            .flat_map(|dependent| FlexibilityType::ALL.map(|kind| (kind, dependent)))
            .filter(has)
            .collect()
    }

    pub fn sample(&self, design: Design, base: &str) -> Option<Sample> {
        *self.cells.get(&design)?.get(base)?
    }

    pub fn samples(&self, design: Design) -> impl Iterator<Item = Sample> {
        self.cells.get(&design).into_iter().flat_map(BTreeMap::values).filter_map(|sample| *sample)
    }

    pub fn mean(&self, design: Design, measure: Measure) -> Option<f64> {
        mean(self.samples(design).map(|sample| sample.measured(measure)))
    }

    /// How many bases were run in a cell, and have no sample.
    pub fn unusable(&self, design: Design) -> usize {
        self.cells.get(&design).map_or(0, BTreeMap::len) - self.samples(design).count()
    }

    /// The gap, unless it is zero in all these cells.
    pub fn measure_for(&self, cells: impl IntoIterator<Item = Design>) -> Measure {
        Measure::suiting(cells.into_iter().flat_map(|design| self.samples(design)))
    }
}
