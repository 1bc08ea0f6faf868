//! Does the paper's advice pay? Each backend on a surrogate shop, against itself on the real one.

use std::collections::BTreeMap;

use super::evaluation::{Evaluation, GroupResults};
use super::measures::Sample;
use super::statistics::mean;
use super::verdicts::{Effect, Test, Verdict};
use crate::run::Surrogate;
use crate::shop::Objective;
use crate::study::Measure;

pub struct Trial<'e, 'a> {
    pub group: &'e GroupResults<'a>,
    /// The backend that follows the advice.
    pub name: &'a str,
    /// The logarithm of its makespan over its twin's.
    pub makespan: Effect,
    /// Its gap less its twin's.
    pub gap: Option<f64>,
}

impl Trial<'_, '_> {
    pub fn finding(&self) -> &'static str {
        match self.makespan.verdict {
            Verdict::Holds => "costs",
            Verdict::Contradicted => "pays",
            Verdict::Inconclusive => "no difference shown",
        }
    }
}

/// For each backend whose twin without a surrogate is in the study, and each group. The groups
/// that differ only in their surcharge are corrected as one family. The advice is about the
/// makespan, and a ratio of tardiness fails at 0.
pub fn trials<'e, 'a>(evaluation: &'e Evaluation<'a>) -> Vec<Trial<'e, 'a>> {
    let (names, level) = (&evaluation.results.backends, evaluation.results.analysis.level);
    let mut trials = Vec::new();
    for groups in evaluation.groups.chunk_by(|a, b| a.key.differs_only_in_surcharge(b.key)) {
        if groups[0].key.features.objective() != Objective::Makespan {
            continue;
        }
        for (advised, name) in names.iter().enumerate() {
            let twin = Surrogate::split(name)
                .and_then(|(plain, _)| names.iter().position(|name| name == plain));
            let Some(pair) = twin.map(|twin| [advised, twin]) else { continue };
            let ratio = |sample: &Sample| sample.value.max(1.0).ln();
            let family: Vec<_> =
                groups.iter().map(|group| differences(group, pair, ratio)).collect();
            let effects = Test { level, allowance: 0.0, least: 0.0 }.judge(&family);
            trials.extend(groups.iter().zip(effects).map(|(group, makespan)| {
                let gap = mean(differences(group, pair, |sample| sample[Measure::Gap]));
                Trial { group, name, makespan, gap }
            }));
        }
    }
    trials
}

/// One for each base: the mean over its instances.
fn differences(group: &GroupResults, pair: [usize; 2], value: impl Fn(&Sample) -> f64) -> Vec<f64> {
    let mut by_base: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for shop in &group.shops {
        if let [Some(first), Some(second)] = pair.map(|backend| shop.attempts[backend].sample()) {
            by_base.entry(shop.base).or_default().push(value(&first) - value(&second));
        }
    }
    by_base.into_values().filter_map(mean).collect()
}
