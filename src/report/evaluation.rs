//! A study's runs, sorted into groups and tested. Every table and page is drawn from this.

use std::collections::{BTreeMap, BTreeSet};

use super::BestKnown;
use super::contests::{Standings, pairs_of};
use super::grid::Grid;
use super::measures::{Best, Sample};
use super::statistics::fewest_pairs;
use super::verdicts::{Finding, findings};
use crate::study::{Analysis, Case, Design, FeatureSet, Group, Measure, Results, Run};

pub const CONTROL: &str = "control";
/// Up to this many groups are always shown one by one.
pub const FEW_GROUPS: usize = 6;

/// The control has the place after the last backend.
pub fn entrant_name(results: &Results, entrant: usize) -> &str {
    results.backends.get(entrant).map_or(CONTROL, String::as_str)
}

pub struct Evaluation<'a> {
    pub results: &'a Results,
    pub best: Best<'a>,
    pub groups: Vec<GroupResults<'a>>,
    /// All shops with the same features as one group, where most are in groups too small for a
    /// test, as in a public suite.
    pub pooled: Vec<GroupResults<'a>>,
}

/// What a backend made of an instance, over all seeds.
#[derive(Clone, Copy)]
pub enum Attempt {
    /// A run is still to come, or was interrupted.
    Awaited,
    /// A run was too large, failed or has no schedule.
    Unusable,
    /// The backend does not handle the shop's features.
    Unsupported,
    Measured(Sample),
}

impl Attempt {
    pub fn sample(self) -> Option<Sample> {
        if let Self::Measured(sample) = self { Some(sample) } else { None }
    }
}

/// One instance of a group.
#[derive(Clone)]
pub struct Shop<'a> {
    pub base: &'a str,
    /// Several cells may be the same problem.
    pub cells: BTreeSet<Design>,
    /// For each backend.
    pub runs: Vec<Vec<&'a Run>>,
    pub attempts: Vec<Attempt>,
    pub control: Attempt,
}

impl Shop<'_> {
    /// Of a backend, or else of the control.
    pub fn attempt(&self, entrant: usize) -> Attempt {
        self.attempts.get(entrant).copied().unwrap_or(self.control)
    }

    pub fn is_unsupported_by(&self, entrant: usize) -> bool {
        matches!(self.attempt(entrant), Attempt::Unsupported)
    }
}

/// A backend or the control, on the paper's design.
pub struct Subject<'a> {
    pub name: &'a str,
    pub grid: Grid<'a>,
    pub findings: Vec<Finding<'a>>,
}

pub struct GroupResults<'a> {
    pub key: Group,
    pub name: String,
    pub shops: Vec<Shop<'a>>,
    /// In the order of [`Measure::ALL`].
    pub by_measure: [Standings; Measure::ALL.len()],
    /// The control, and then each backend. None without flexible cells, or with features, of which
    /// the paper says nothing.
    pub subjects: Vec<Subject<'a>>,
    analysis: &'a Analysis,
}

pub type Located<'e, 'a> = (&'e GroupResults<'a>, &'e Subject<'a>, &'e Finding<'a>);

impl<'a> Evaluation<'a> {
    pub fn of(results: &'a Results, best_known: Option<&BestKnown>) -> Self {
        let best = Best::of(&results.runs, best_known);
        let evaluate = |(group, shops): (Group, Vec<Shop<'a>>)| {
            let subjects =
                if group.features.is_empty() { subjects(results, &shops) } else { Vec::new() };
            GroupResults {
                subjects,
                ..GroupResults::compared(group, group.to_string(), shops, results)
            }
        };
        let groups: Vec<_> = shops_by_group(results, &best).into_iter().map(evaluate).collect();
        let sets = results.feature_sets().into_iter();
        let pooled = sets.filter_map(|features| pooled(&groups, features, results)).collect();
        Self { results, best, groups, pooled }
    }

    /// The groups whose contests a page shows.
    pub fn shown(&self) -> Vec<&GroupResults<'a>> {
        let is_pooled = |group: &GroupResults| {
            self.pooled.iter().any(|pool| pool.key.features == group.key.features)
        };
        let apart = self.groups.iter().filter(|group| !is_pooled(group) || group.is_testable());
        self.pooled.iter().chain(apart).collect()
    }

    /// The groups that get verdicts.
    pub fn judged(&self) -> Vec<&GroupResults<'a>> {
        self.groups.iter().filter(|group| !group.subjects.is_empty()).collect()
    }

    pub fn factors(&self) -> BTreeSet<usize> {
        let shops = self.groups.iter().flat_map(|group| &group.shops);
        shops.flat_map(|shop| &shop.cells).map(|cell| cell.factor).collect()
    }

    pub fn subjects(&self) -> impl Iterator<Item = (&GroupResults<'a>, &Subject<'a>)> {
        self.groups
            .iter()
            .flat_map(|group| group.subjects.iter().map(move |subject| (group, subject)))
    }

    /// Whether the design has the cells for any of the paper's contrasts.
    pub fn has_contrasts(&self) -> bool {
        self.findings().any(|found| !found.2.contrasts.is_empty())
    }

    pub fn findings(&self) -> impl Iterator<Item = Located<'_, 'a>> {
        self.subjects().flat_map(|(group, subject)| {
            subject.findings.iter().map(move |finding| (group, subject, finding))
        })
    }
}

impl<'a> GroupResults<'a> {
    /// With the contests between backends, and no verdicts.
    fn compared(key: Group, name: String, shops: Vec<Shop<'a>>, results: &'a Results) -> Self {
        let (everyone, analysis) = (Vec::from_iter(0..results.backends.len()), &results.analysis);
        let by_measure = Measure::ALL
            .map(|measure| Standings::of(shops.iter(), &everyone, measure, analysis.level));
        Self { key, name, shops, by_measure, subjects: Vec::new(), analysis }
    }

    /// By the plan's measure.
    pub fn standings(&self) -> &Standings {
        &self.by_measure[self.analysis.winner_by as usize]
    }

    /// The same among some backends, on the shops of one flexibility factor or of all.
    pub fn at_factor(&self, factor: Option<usize>, backends: &[usize]) -> Standings {
        let is_wanted = |shop: &&Shop| {
            factor.is_none_or(|factor| shop.cells.iter().any(|cell| cell.factor == factor))
        };
        let Analysis { winner_by, level, .. } = *self.analysis;
        Standings::of(self.shops.iter().filter(is_wanted), backends, winner_by, level)
    }

    pub fn base_count(&self) -> usize {
        self.shops.iter().map(|shop| shop.base).collect::<BTreeSet<_>>().len()
    }

    /// The fewest bases with which a contest can have a winner.
    pub fn bases_needed(&self) -> usize {
        fewest_pairs(self.standings().held().count(), self.analysis.level)
    }

    pub fn is_testable(&self) -> bool {
        self.base_count() >= self.bases_needed()
    }

    pub fn runs_of(&self, backend: usize) -> Vec<&'a Run> {
        self.shops.iter().flat_map(|shop| shop.runs[backend].iter().copied()).collect()
    }

    /// Each two backends among the subjects.
    pub fn pairs(&self) -> impl Iterator<Item = [&Subject<'a>; 2]> {
        pairs_of(self.subjects.get(1..).unwrap_or_default())
    }
}

fn pooled<'a>(
    groups: &[GroupResults<'a>],
    features: FeatureSet,
    results: &'a Results,
) -> Option<GroupResults<'a>> {
    let groups = || groups.iter().filter(|group| group.key.features == features);
    let shops = |is_testable: bool| {
        let wanted = groups().filter(|group| group.is_testable() == is_testable);
        wanted.map(|group| group.shops.len()).sum::<usize>()
    };
    (groups().count() > FEW_GROUPS && shops(false) > shops(true)).then(|| {
        let shops = groups().flat_map(|group| group.shops.clone()).collect();
        let name = format!("all shapes together{}", features.suffix());
        GroupResults::compared(Group { features, ..Group::default() }, name, shops, results)
    })
}

fn shops_by_group<'a>(results: &'a Results, best: &Best) -> Vec<(Group, Vec<Shop<'a>>)> {
    let mut all: BTreeMap<Group, BTreeMap<(&str, &str), Shop>> = BTreeMap::new();
    let stored = results
        .runs
        .iter()
        .flat_map(|run| run.cases.iter().map(move |case| (run.backend, case, Some(run))));
    let awaited = results.awaited.iter().map(|(backend, case)| (*backend, case, None));
    for (backend, Case { group, base, hash, design, .. }, run) in stored.chain(awaited) {
        let shop = all.entry(*group).or_default().entry((base, hash)).or_insert_with(|| Shop {
            base,
            cells: BTreeSet::new(),
            runs: vec![Vec::new(); results.backends.len()],
            attempts: vec![Attempt::Awaited; results.backends.len()],
            control: Attempt::Awaited,
        });
        shop.cells.extend(design);
        let Some(run) = run.filter(|run| !run.record.interrupted) else {
            shop.attempts[backend] = Attempt::Awaited;
            continue;
        };
        let runs = &mut shop.runs[backend];
        if runs.last().is_none_or(|&last| !std::ptr::eq(last, run)) {
            runs.push(run);
        }
        let samples: Option<Vec<_>> = runs.iter().map(|run| best.sample(run)).collect();
        let attempt = |sample: Option<Sample>| sample.map_or(Attempt::Unusable, Attempt::Measured);
        shop.attempts[backend] = if runs.iter().all(|run| run.is_supported()) {
            attempt(samples.and_then(|samples| Sample::mean(&samples)))
        } else {
            Attempt::Unsupported
        };
        shop.control = attempt(best.control(run));
    }
    all.into_iter().map(|(group, shops)| (group, shops.into_values().collect())).collect()
}

fn subjects<'a>(results: &'a Results, shops: &[Shop<'a>]) -> Vec<Subject<'a>> {
    let control = Grid::of(shops, |shop| shop.control);
    if control.rows().is_empty() {
        return Vec::new();
    }
    let backends = results
        .backends
        .iter()
        .enumerate()
        .map(|(backend, name)| (name.as_str(), Grid::of(shops, |shop| shop.attempts[backend])));
    let subject = |(name, grid)| Subject {
        name,
        findings: findings(&grid, &control, &results.analysis),
        grid,
    };
    [(CONTROL, control.clone())].into_iter().chain(backends).map(subject).collect()
}
