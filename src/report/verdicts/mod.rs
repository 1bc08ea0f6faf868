//! Tests Teppan's four conclusions on one backend's results.
//!
//! A conclusion is one or more contrasts: pairs of cells, of which the paper expects one to be the
//! harder. Each base instance gives one mean difference, so the bases are the units of the test.

use std::fmt;

use super::grid::{Grid, Measure, Sample};
use super::statistics::{Paired, holm, mean};
use crate::generate::FlexibilityType::{self, Closed, Linked, Parallel, Random};
use crate::study::Design;
use Comparison::{Dependence, Factors, Types};

pub const LEVEL: f64 = 0.05;

pub const CONCLUSIONS: [&str; 4] = [
    "1. Machine-independent times are easier",
    "2. The type matters, and parallel is easiest",
    "3. More flexibility does not widen the gap",
    "4. Closed and linked are harder than random",
];

/// What a contrast compares.
#[derive(Clone, Copy)]
enum Comparison {
    Dependence,
    Factors,
    /// The harder, then the easier.
    Types(FlexibilityType, FlexibilityType),
}

/// The contrasts of each conclusion.
const COMPARISONS: [&[Comparison]; 4] = [
    &[Dependence],
    &[Types(Random, Parallel), Types(Linked, Parallel), Types(Closed, Parallel)],
    &[Factors],
    &[Types(Closed, Random), Types(Linked, Random)],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Contradicted,
    Inconclusive,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

pub struct Contrast {
    /// Its place in [`CONCLUSIONS`].
    pub conclusion: usize,
    /// "Harder minus easier", as the paper has it.
    pub name: String,
    pub measure: Measure,
    /// None if no base has all the cells.
    pub test: Option<Paired>,
    pub corrected_p: f64,
    /// The bases that lack a cell.
    pub left_out: usize,
    /// The part of the mean difference in gap that the makespans make; the bounds make the rest.
    pub from_makespan: Option<f64>,
}

impl Contrast {
    pub fn verdict(&self) -> Verdict {
        match self.test {
            Some(test) if self.corrected_p < LEVEL && test.ranks_positive && test.mean > 0.0 => {
                Verdict::Holds
            }
            Some(test) if self.corrected_p < LEVEL && !test.ranks_positive && test.mean < 0.0 => {
                Verdict::Contradicted
            }
            _ => Verdict::Inconclusive,
        }
    }
}

/// Whether the design has the cells for every contrast of a conclusion.
pub fn is_whole(contrasts: &[Contrast], conclusion: usize) -> bool {
    contrasts.iter().filter(|contrast| contrast.conclusion == conclusion).count()
        == COMPARISONS[conclusion].len()
}

/// A conclusion holds if all its contrasts do, and is contradicted if any is.
pub fn verdict(contrasts: &[Contrast], conclusion: usize) -> Verdict {
    let verdicts: Vec<_> = contrasts
        .iter()
        .filter(|contrast| contrast.conclusion == conclusion)
        .map(Contrast::verdict)
        .collect();
    if verdicts.contains(&Verdict::Contradicted) {
        Verdict::Contradicted
    } else if is_whole(contrasts, conclusion) && !verdicts.contains(&Verdict::Inconclusive) {
        Verdict::Holds
    } else {
        Verdict::Inconclusive
    }
}

/// The contrasts that the design allows, corrected as one family.
pub fn contrasts(grid: &Grid) -> Vec<Contrast> {
    let mut all = Vec::new();
    for (conclusion, comparisons) in COMPARISONS.iter().enumerate() {
        for (name, pairs) in comparisons.iter().map(|&comparison| planned(grid, comparison)) {
            if !pairs.is_empty() {
                all.push(test(grid, conclusion, &name, &pairs));
            }
        }
    }
    let p_values: Vec<_> =
        all.iter().map(|contrast| contrast.test.map_or(1.0, |test| test.p_value)).collect();
    all.iter_mut()
        .zip(holm(&p_values))
        .for_each(|(contrast, corrected)| contrast.corrected_p = corrected);
    all
}

/// A contrast's name, and the grid's pairs of [harder, easier] cells for it.
fn planned(grid: &Grid, comparison: Comparison) -> (String, Vec<[Design; 2]>) {
    let least = grid.factors().first().copied().unwrap_or(1);
    let pair_with = |&design: &Design| {
        let kind = design.kind?;
        match comparison {
            Dependence => design
                .machine_dependent
                .then_some([design, Design { machine_dependent: false, ..design }]),
            Factors => (design.factor > least)
                .then_some([Design::new(kind, least, design.machine_dependent), design]),
            Types(harder, easier) => {
                (kind == harder).then_some([design, Design { kind: Some(easier), ..design }])
            }
        }
    };
    let name = match comparison {
        Dependence => "dependent - independent".to_owned(),
        Factors => format!("flex {least} - higher"),
        Types(harder, easier) => format!("{harder} - {easier}"),
    };
    let is_present = |pair: &[Design; 2]| pair.iter().all(|design| grid.cells.contains_key(design));
    (name, grid.cells.keys().filter_map(pair_with).filter(is_present).collect())
}

fn test(grid: &Grid, conclusion: usize, name: &str, pairs: &[[Design; 2]]) -> Contrast {
    let bases = grid.bases();
    let of_base = |base: &&str| {
        pairs
            .iter()
            .map(|pair| Some([grid.sample(pair[0], base)?, grid.sample(pair[1], base)?]))
            .collect::<Option<Vec<_>>>()
    };
    let complete: Vec<_> = bases.iter().filter_map(of_base).collect();
    let measure = Measure::suiting(complete.iter().flatten().flatten().copied());
    let per_base = |value: &dyn Fn(&[Sample; 2]) -> f64| {
        complete.iter().filter_map(|samples| mean(samples.iter().map(value))).collect::<Vec<_>>()
    };
    Contrast {
        conclusion,
        name: name.to_owned(),
        measure,
        test: Paired::of(&per_base(&|[harder, easier]| {
            harder.measured(measure) - easier.measured(measure)
        })),
        corrected_p: 1.0,
        left_out: bases.len() - complete.len(),
        from_makespan: mean(per_base(&makespan_part))
            .filter(|part| measure == Measure::Gap && part.is_finite()),
    }
}

/// The gap is 1 - bound / makespan. This is what changing only the makespan does to it, averaged
/// over the two bounds, so that the two parts add up to the whole.
fn makespan_part([harder, easier]: &[Sample; 2]) -> f64 {
    harder.bound.midpoint(easier.bound) * (1.0 / easier.makespan - 1.0 / harder.makespan)
}

#[cfg(test)]
mod tests;
