//! One backend's results by base instance and cell of the design.

use std::collections::{BTreeMap, BTreeSet};

use super::evaluation::{Attempt, Shop};
use super::measures::Sample;
use super::statistics::{mean, rising_fit};
use crate::generate::FlexibilityType;
use crate::study::{Design, Measure};

#[derive(Clone, Default)]
pub struct Grid<'a> {
    pub cells: BTreeMap<Design, BTreeMap<&'a str, Attempt>>,
}

impl<'a> Grid<'a> {
    pub fn of(shops: &[Shop<'a>], attempt: impl Fn(&Shop) -> Attempt) -> Self {
        let mut grid = Self::default();
        for shop in shops {
            for &design in &shop.cells {
                grid.cells.entry(design).or_default().insert(shop.base, attempt(shop));
            }
        }
        grid
    }

    pub fn bases(&self) -> BTreeSet<&'a str> {
        self.cells.values().flat_map(BTreeMap::keys).copied().collect()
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
        self.cells.get(&design)?.get(base)?.sample()
    }

    fn attempts(&self, design: Design) -> impl Iterator<Item = Attempt> {
        self.cells.get(&design).into_iter().flat_map(BTreeMap::values).copied()
    }

    pub fn mean(&self, design: Design, measure: Measure) -> Option<f64> {
        mean(self.attempts(design).filter_map(Attempt::sample).map(|sample| sample[measure]))
    }

    /// How many bases were run in a cell, and have no sample.
    pub fn unusable(&self, design: Design) -> usize {
        self.attempts(design).filter(|attempt| matches!(attempt, Attempt::Unusable)).count()
    }

    /// The gap, or the time where the gap is zero in all these cells.
    pub fn measure_for(&self, cells: impl IntoIterator<Item = Design>) -> Measure {
        let attempts = cells.into_iter().flat_map(|design| self.attempts(design));
        let are_proofs = attempts.filter_map(Attempt::sample).all(|sample| sample.is_proof());
        if are_proofs { Measure::Time } else { Measure::Gap }
    }

    /// What is left of each result once the start has explained all that it can.
    ///
    /// A shop whose start is far from its bound stays harder for almost any method. So the results
    /// are fitted as a rising function of the control's. Subtracting the control's, or dividing by
    /// them, would credit a backend that only takes a fixed share off each makespan, or off each gap.
    pub fn residuals(&self, control: &Self, measure: Measure) -> BTreeMap<(Design, &'a str), f64> {
        // The control's time is nearly always censored.
        let explaining = if measure == Measure::Time { Measure::Gap } else { measure };
        let keys = self
            .cells
            .iter()
            .flat_map(|(&design, bases)| bases.keys().map(move |&base| (design, base)));
        let point = |key @ (design, base)| {
            Some((
                key,
                (control.sample(design, base)?[explaining], self.sample(design, base)?[measure]),
            ))
        };
        let (keys, points): (Vec<_>, Vec<_>) = keys.filter_map(point).unzip();
        // One start is a noisy sign of its cell's difficulty, so the first fit leaves some of that over.
        let cell_means: BTreeMap<_, _> = control
            .cells
            .keys()
            .map(|&design| (design, control.mean(design, explaining).unwrap_or(0.0)))
            .collect();
        let points: Vec<_> =
            keys.iter().map(|key| cell_means[&key.0]).zip(unexplained(&points)).collect();
        keys.into_iter().zip(unexplained(&points)).collect()
    }
}

fn unexplained(points: &[(f64, f64)]) -> impl Iterator<Item = f64> {
    points.iter().zip(rising_fit(points)).map(|(point, fitted)| point.1 - fitted)
}
