//! Counts a model's variables and constraints by family.
//!
//! The code that builds a model also estimates it: for an estimate nothing is stored, and each long
//! loop runs for an even sample of its turns, which then count for more. This is our own idea.

use std::ops::RangeInclusive;

use serde::Serialize;

use crate::shop::Time;
use crate::solver::ModelSize;

/// One kind of variable or constraint, under the name that it has in `models/`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Family {
    pub name: &'static str,
    pub variables: f64,
    pub constraints: f64,
    /// Non-zeros, or literals.
    pub entries: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Estimate,
    Count,
    Build,
}

pub(crate) struct FamilySizes {
    families: Vec<Family>,
    current: usize,
    purpose: Purpose,
    /// How many turns the present turn of the sampled loops stands for.
    weight: f64,
    /// Shifts each sample within its stratum, so that samples never keep step with the jobs.
    phase: f64,
}

impl FamilySizes {
    pub fn new(purpose: Purpose) -> Self {
        Self { families: Vec::new(), current: 0, purpose, weight: 1.0, phase: 0.5 }
    }

    pub fn is_building(&self) -> bool {
        self.purpose == Purpose::Build
    }

    pub fn is_estimating(&self) -> bool {
        self.purpose == Purpose::Estimate
    }

    pub fn current_family(&self) -> &'static str {
        self.families[self.current].name
    }

    pub fn add_variables(&mut self, count: u64) {
        self.families[self.current].variables += self.weight * count as f64;
    }

    pub fn add_constraint(&mut self, entries: u64) {
        let family = &mut self.families[self.current];
        family.constraints += self.weight;
        family.entries += self.weight * entries as f64;
    }

    /// The families that have members, in whole numbers.
    pub fn families(&self) -> impl Iterator<Item = Family> {
        let rounded = self.families.iter().map(|family| Family {
            name: family.name,
            variables: family.variables.round(),
            constraints: family.constraints.round(),
            entries: family.entries.round(),
        });
        rounded.filter(|family| family.variables + family.constraints > 0.0)
    }

    pub fn total(&self) -> Family {
        self.families().fold(Family { name: "total", ..Family::default() }, |sum, family| Family {
            variables: sum.variables + family.variables,
            constraints: sum.constraints + family.constraints,
            entries: sum.entries + family.entries,
            ..sum
        })
    }

    pub fn model_size(&self) -> ModelSize {
        let total = self.total();
        ModelSize::new(total.variables as u64, total.constraints as u64)
    }
}

/// A model under construction.
pub trait Counted: Sized {
    fn sizes(&mut self) -> &mut FamilySizes;

    /// Whether the rest of the model is no longer wanted.
    fn is_abandoned(&mut self) -> bool;

    /// What is added from now on belongs to this family.
    fn family(&mut self, name: &'static str) {
        let sizes = self.sizes();
        sizes.current =
            sizes.families.iter().position(|family| family.name == name).unwrap_or_else(|| {
                sizes.families.push(Family { name, ..Family::default() });
                sizes.families.len() - 1
            });
    }

    /// Runs `body` for each time, or in an estimate for `samples` of them. Nothing outside may rely
    /// on the variables that `body` adds.
    fn each_time(
        &mut self,
        times: RangeInclusive<Time>,
        samples: Time,
        mut body: impl FnMut(&mut Self, Time),
    ) {
        let count = times.end() - times.start() + 1;
        if self.sizes().purpose != Purpose::Estimate || count <= samples {
            for time in times {
                if self.is_abandoned() {
                    return;
                }
                body(self, time);
            }
            return;
        }
        const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
        let (weight, stride) = (self.sizes().weight, count as f64 / samples as f64);
        self.sizes().weight = weight * stride;
        for stratum in 0..samples {
            let sizes = self.sizes();
            sizes.phase = (sizes.phase + GOLDEN_RATIO).fract();
            let offset = ((stratum as f64 + sizes.phase) * stride) as Time;
            body(self, times.start() + offset.min(count - 1));
        }
        self.sizes().weight = weight;
    }

    /// As [`each_time`](Self::each_time), over a list.
    fn each<T>(&mut self, items: &[T], samples: Time, mut body: impl FnMut(&mut Self, &T)) {
        self.each_time(0..=items.len() as Time - 1, samples, |model, index| {
            body(model, &items[index as usize])
        });
    }
}
