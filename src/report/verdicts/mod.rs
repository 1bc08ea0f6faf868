//! Tests the claims of Teppan (2022) on one backend's results in one group of shops.
//!
//! Each base instance gives one mean difference for each contrast, so the bases are the units.

mod claims;
mod effects;
mod interactions;

use std::collections::BTreeMap;
use std::fmt;

pub use claims::{CLAIMS, Claim, Influence};
pub use effects::{Effect, Test, Verdict};
pub use interactions::{Difference, interactions};

use super::grid::Grid;
use super::measures::Sample;
use super::statistics::mean;
use crate::study::{Analysis, Design, Measure};

/// The measures that get verdicts.
pub const MEASURES: [Measure; 4] = [Measure::Gap, Measure::Time, Measure::Primal, Measure::Dual];

/// One claim, by one measure.
pub struct Finding<'a> {
    pub claim: &'static Claim,
    pub measure: Measure,
    /// Those that the design has the cells for.
    pub contrasts: Vec<Contrast<'a>>,
    /// Whether those are all that the claim is about.
    pub is_whole: bool,
}

pub struct Contrast<'a> {
    /// "Harder minus easier", as the paper has it.
    pub name: String,
    pub influence: Influence,
    /// For each base that has all the cells.
    pub differences: BTreeMap<&'a str, BaseDifference>,
    pub plain: Effect,
    /// As much of that as the start does not explain.
    pub own: Effect,
}

#[derive(Clone, Copy)]
pub struct BaseDifference {
    plain: f64,
    /// None without a control.
    own: Option<f64>,
    /// The share of its results that lie at an end of the measure's scale.
    off_scale: f64,
    /// Whether a run that should be the easier has no proof.
    is_easier_censored: bool,
    /// The part of the difference in gap that the makespans make; the bounds make the rest.
    pub from_makespan: f64,
}

/// How a backend's own effects bear on a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnEffect {
    None,
    For,
    Against,
    Mixed,
}

impl fmt::Display for OwnEffect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(["none shown", "for", "against", "mixed"][*self as usize])
    }
}

impl Finding<'_> {
    /// A claim holds if all its contrasts do, and is contradicted if any is.
    pub fn verdict(&self) -> Verdict {
        let any = |verdict| self.contrasts.iter().any(|contrast| contrast.plain.verdict == verdict);
        if any(Verdict::Contradicted) {
            Verdict::Contradicted
        } else if self.is_whole && !any(Verdict::Inconclusive) {
            Verdict::Holds
        } else {
            Verdict::Inconclusive
        }
    }

    pub fn own_effect(&self) -> OwnEffect {
        let any = |verdict| self.contrasts.iter().any(|contrast| contrast.own.verdict == verdict);
        match (any(Verdict::Holds), any(Verdict::Contradicted)) {
            (false, false) => OwnEffect::None,
            (true, false) => OwnEffect::For,
            (false, true) => OwnEffect::Against,
            (true, true) => OwnEffect::Mixed,
        }
    }
}

/// Each of the [`CLAIMS`] by each of the [`MEASURES`].
pub fn findings<'a>(grid: &Grid<'a>, control: &Grid<'a>, analysis: &Analysis) -> Vec<Finding<'a>> {
    let mut all = Vec::new();
    for measure in MEASURES {
        let residuals = grid.residuals(control, measure);
        for claim in &CLAIMS {
            let mut finding = Finding { claim, measure, contrasts: Vec::new(), is_whole: true };
            for comparison in claim.comparisons {
                let planned = comparison.planned(grid);
                finding.is_whole &= !planned.is_empty();
                finding.contrasts.extend(planned.into_iter().map(|(name, pairs)| Contrast {
                    name,
                    influence: comparison.influence(),
                    differences: differences(grid, &residuals, &pairs, measure),
                    plain: Effect::default(),
                    own: Effect::default(),
                }));
            }
            test(&mut finding, analysis);
            all.push(finding);
        }
    }
    all
}

/// The test for a difference that matters: one of at least the margin.
fn substantial(analysis: &Analysis, measure: Measure) -> Test {
    let least = if measure == Measure::Time { analysis.time_margin.ln() } else { analysis.margin };
    Test { level: analysis.level, allowance: 0.0, least }
}

fn test(finding: &mut Finding, analysis: &Analysis) {
    let (own, denies_harm) =
        (substantial(analysis, finding.measure), finding.claim.is_non_inferiority);
    let plain = Test { allowance: if denies_harm { own.least } else { 0.0 }, least: 0.0, ..own };
    if denies_harm && finding.measure == Measure::Time {
        for contrast in &mut finding.contrasts {
            // Two runs without a proof, or two within the clock's noise, are not shown to be alike.
            contrast.differences.retain(|_, each| each.off_scale < 1.0 || each.plain != 0.0);
        }
    }
    // However near the limit the other time is, a run without a proof may need far more.
    let is_open_ended = |each: &BaseDifference| {
        denies_harm && finding.measure == Measure::Time && each.is_easier_censored
    };
    let tested = |each: &BaseDifference| {
        Some(if is_open_ended(each) { each.plain.min(-own.least) } else { each.plain })
    };
    let family = |value: &dyn Fn(&BaseDifference) -> Option<f64>| -> Vec<Vec<f64>> {
        let values =
            |contrast: &Contrast| contrast.differences.values().filter_map(value).collect();
        finding.contrasts.iter().map(values).collect()
    };
    let plain = plain.judge(&family(&tested));
    let own = own.judge_own(
        &family(&|difference| Some(difference.plain)),
        &family(&|difference| difference.own),
    );
    for (contrast, effects) in finding.contrasts.iter_mut().zip(plain.into_iter().zip(own)) {
        (contrast.plain, contrast.own) = effects;
    }
}

fn differences<'a>(
    grid: &Grid<'a>,
    residuals: &BTreeMap<(Design, &'a str), f64>,
    pairs: &[[Design; 2]],
    measure: Measure,
) -> BTreeMap<&'a str, BaseDifference> {
    let of_base = |base: &'a str| {
        let both =
            |pair: &[Design; 2]| Some([grid.sample(pair[0], base)?, grid.sample(pair[1], base)?]);
        let samples = pairs.iter().map(both).collect::<Option<Vec<_>>>()?;
        let own = |pair: &[Design; 2]| {
            Some(residuals.get(&(pair[0], base))? - residuals.get(&(pair[1], base))?)
        };
        let difference = BaseDifference {
            plain: mean(samples.iter().map(|[harder, easier]| harder[measure] - easier[measure]))?,
            own: pairs.iter().map(own).collect::<Option<Vec<_>>>().and_then(mean),
            off_scale: mean(
                samples.iter().flatten().map(|sample| f64::from(sample.is_off_scale(measure))),
            )?,
            is_easier_censored: samples.iter().any(|[_, easier]| !easier.is_proof()),
            from_makespan: mean(samples.iter().map(makespan_part))?,
        };
        Some((base, difference))
    };
    grid.bases().into_iter().filter_map(of_base).collect()
}

/// The gap is 1 - bound / makespan. This is what changing only the makespan does to it, averaged
/// over the two bounds, so that the two parts add up to the whole.
fn makespan_part([harder, easier]: &[Sample; 2]) -> f64 {
    harder.bound.midpoint(easier.bound) * (1.0 / easier.value - 1.0 / harder.value)
}
