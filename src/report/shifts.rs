//! What features change: each contest on shops that have them, against the same contest on the
//! same shops without. A value is never set against a value on another problem; only wins are.

use std::collections::BTreeSet;
use std::fmt;

use super::contests::{Contest, family, pairs_of};
use super::evaluation::{Attempt, Evaluation, GroupResults, Shop};
use super::verdicts::{Test, Verdict};
use crate::study::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// One of the two does not support the shops.
    LeftOut,
    NoneShown,
    /// One wins more often than it did without the features.
    Shift,
    /// Each wins one of the two contests.
    Reversal,
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(["unsupported", "no change shown", "shift", "reversal"][*self as usize])
    }
}

pub struct Shift {
    pub without: Contest,
    pub with: Contest,
    /// Of the test on each base's change in wins less losses.
    pub corrected_p: f64,
    pub finding: Change,
    /// Who gains by the features.
    pub towards: Option<usize>,
}

/// A group, against the one with the same bases and the fewest of its features.
pub struct Shifts<'e, 'a> {
    pub group: &'e GroupResults<'a>,
    pub baseline: &'e GroupResults<'a>,
    pub between_backends: Vec<Shift>,
    /// Each backend's, corrected as a family of their own.
    pub against_control: Vec<Shift>,
}

impl Shifts<'_, '_> {
    pub fn all(&self) -> impl Iterator<Item = &Shift> {
        self.between_backends.iter().chain(&self.against_control)
    }
}

pub fn all<'e, 'a>(evaluation: &'e Evaluation<'a>) -> Vec<Shifts<'e, 'a>> {
    let (control, analysis) = (evaluation.results.backends.len(), &evaluation.results.analysis);
    let backends = Vec::from_iter(0..control);
    let pairs: Vec<_> = pairs_of(&backends).map(|pair| pair.map(|&backend| backend)).collect();
    let with_control: Vec<_> = backends.iter().map(|&backend| [backend, control]).collect();
    let of_group = |group: &'e GroupResults<'a>| {
        let baselines =
            evaluation.groups.iter().filter(|other| group.key.only_adds_features_to(other.key));
        let (baseline, shops) = baselines
            .map(|baseline| (baseline, twins(baseline, group)))
            .filter(|found| !found.1[0].is_empty())
            .min_by_key(|found| found.0.key.features.iter().count())?;
        let has_start = |shop: &&Shop| shop.control.sample().is_some();
        let with_control =
            if shops.iter().flatten().all(has_start) { &with_control[..] } else { &[] };
        Some(Shifts {
            group,
            baseline,
            between_backends: shifts(&shops, &pairs, analysis),
            against_control: shifts(&shops, with_control, analysis),
        })
    };
    evaluation.groups.iter().filter_map(of_group).collect()
}

/// Of each group, the finished shops whose base and cell the other has finished too.
fn twins<'e, 'a>(
    first: &'e GroupResults<'a>,
    second: &'e GroupResults<'a>,
) -> [Vec<&'e Shop<'a>>; 2] {
    let is_finished =
        |shop: &&Shop| !shop.attempts.iter().any(|attempt| matches!(attempt, Attempt::Awaited));
    let finished = |group: &'e GroupResults<'a>| group.shops.iter().filter(is_finished);
    [[first, second], [second, first]].map(|[own, other]| {
        let places: BTreeSet<_> = finished(other).map(|shop| (shop.base, &shop.cells)).collect();
        finished(own).filter(|shop| places.contains(&(shop.base, &shop.cells))).collect()
    })
}

fn shifts(shops: &[Vec<&Shop>; 2], pairs: &[[usize; 2]], analysis: &Analysis) -> Vec<Shift> {
    let Analysis { winner_by, level, .. } = *analysis;
    let [without, with] = shops
        .each_ref()
        .map(|shops| family(shops.iter().copied(), pairs.iter().copied(), winner_by, level));
    let untested = |(without, with)| Shift {
        without,
        with,
        corrected_p: 1.0,
        finding: Change::LeftOut,
        towards: None,
    };
    let mut shifts: Vec<_> = without.into_iter().zip(with).map(untested).collect();
    let held: Vec<_> =
        shifts.iter_mut().filter(|shift| shift.without.is_held() && shift.with.is_held()).collect();
    let changes = |shift: &&mut Shift| {
        let change = |(base, lead)| Some(lead - shift.without.leads.get(base)?);
        shift.with.leads.iter().filter_map(change).collect()
    };
    let family: Vec<_> = held.iter().map(changes).collect();
    let effects = Test { level, allowance: 0.0, least: 0.0 }.judge(&family);
    for (shift, effect) in held.into_iter().zip(effects) {
        shift.corrected_p = effect.corrected_p;
        (shift.finding, shift.towards) =
            match (shift.without.winner, shift.with.winner, effect.verdict) {
                (Some(before), Some(now), _) if before != now => (Change::Reversal, Some(now)),
                (.., Verdict::Holds) => (Change::Shift, Some(shift.with.pair[0])),
                (.., Verdict::Contradicted) => (Change::Shift, Some(shift.with.pair[1])),
                (.., Verdict::Inconclusive) => (Change::NoneShown, None),
            };
    }
    shifts
}
