//! A study's runs, as the reports need them.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::manifest::{Entry, Manifest};
use super::store::MANIFEST;
use super::{Analysis, Case, FeatureSet, Group, Store, TimeAverages, shown};
use crate::run::{Record, refute_false_bounds};
use crate::shop::Instance;
use crate::solver::Status;

pub(crate) struct Results {
    pub title: String,
    /// As the plan spells them; a bare name's runs may be of several variants.
    pub backends: Vec<String>,
    pub runs: Vec<Run>,
    /// How many of the plan's runs are not stored.
    pub missing: usize,
    /// The backend and the case of each of those.
    pub awaited: Vec<(usize, Case)>,
    pub best_known: Option<PathBuf>,
    pub analysis: Analysis,
    /// Those of the runs' instances that are at hand, for a Gantt chart.
    pub instances: Vec<Instance>,
}

pub(crate) struct Run {
    /// Every case that is this problem; there is at least one.
    pub cases: Vec<Case>,
    pub backend: usize,
    /// Only the runs of one small instance keep their schedules.
    pub record: Record,
    /// The seconds that it had: its time limit or, without one, those of the longest run.
    pub allowed: f64,
    pub averages: TimeAverages,
}

/// A run as `results.csv` keeps it, without schedule and trace.
pub(crate) struct Summary {
    /// The backend, as the plan spells it.
    pub requested: String,
    pub record: Record,
    pub averages: TimeAverages,
}

/// A run's cases and backend, and its averages if they cannot be had from its trace.
type Place = (Vec<Case>, usize, Option<TimeAverages>);

fn runs(mut records: Vec<Record>, places: Vec<Place>) -> Vec<Run> {
    refute_false_bounds(&mut records);
    let longest = records.iter().map(|record| record.seconds).fold(0.0, f64::max);
    let run = |(record, (cases, backend, averages)): (Record, Place)| {
        let allowed = record.settings.time_limit.unwrap_or(longest);
        let averages = averages.unwrap_or_else(|| TimeAverages::of(&record.trace, allowed));
        Run { cases, backend, record, allowed, averages }
    };
    records.into_iter().zip(places).map(run).collect()
}

impl Run {
    /// None where the run was too large, unsupported, failed or has no schedule: those are never averaged.
    pub fn gap(&self) -> Option<f64> {
        self.record.gap.filter(|_| matches!(self.record.status, Status::Optimal | Status::Feasible))
    }

    pub fn features(&self) -> FeatureSet {
        self.cases[0].group.features
    }

    /// An unsupported run says nothing of its backend's strength, and counts nowhere.
    pub fn is_supported(&self) -> bool {
        self.record.status != Status::Unsupported
    }
}

impl Results {
    /// The runs that the folder's last plan asked for; without a plan, every run in it.
    pub fn load(store: &Store, warn: &dyn Fn(String)) -> Result<Self> {
        let Some(manifest) = Manifest::load(store)? else {
            let mut named = Vec::new();
            for file in store.files()? {
                named.extend(store.load(&file, warn)?.map(|record| (record.method(), record)));
            }
            return Ok(Self::named("Stored runs".to_owned(), named));
        };
        let mut results = Self::planned(&manifest, |entry| {
            Ok(store.load(&entry.file, warn)?.map(|record| (record, None)))
        })?;
        let shown = shown::choose(&manifest.cases).map(|case| &manifest.cases[case]);
        results.instances.extend(shown.and_then(|case| shown::load(case, store)));
        Ok(results)
    }

    /// The same for a folder whose records are gone.
    pub fn rebuild(store: &Store, summaries: Vec<Summary>) -> Result<Self> {
        let manifest = Manifest::load(store)?.with_context(|| {
            format!("a report from results.csv needs {} too", store.path(MANIFEST).display())
        })?;
        let keyed = |Summary { requested, record, averages }| {
            (
                (record.instance.hash.clone(), requested, record.settings.seed),
                (record, Some(averages)),
            )
        };
        let mut kept: HashMap<_, _> = summaries.into_iter().map(keyed).collect();
        Self::planned(&manifest, |entry| {
            let (case, backend) = (&manifest.cases[entry.case], &manifest.backends[entry.backend]);
            Ok(kept.remove(&(case.hash.clone(), backend.clone(), entry.seed)))
        })
    }

    fn planned(
        manifest: &Manifest,
        mut fetch: impl FnMut(&Entry) -> Result<Option<(Record, Option<TimeAverages>)>>,
    ) -> Result<Self> {
        let shown = shown::choose(&manifest.cases).map(|case| &manifest.cases[case]);
        let (mut records, mut places) = (Vec::new(), Vec::<Place>::new());
        let (mut numbers, mut awaited) = (HashMap::new(), Vec::new());
        for entry in &manifest.runs {
            let case = &manifest.cases[entry.case];
            if !numbers.contains_key(&entry.file) {
                let fetched = fetch(entry)?;
                numbers.insert(&entry.file, fetched.as_ref().map(|_| records.len()));
                if let Some((mut record, averages)) = fetched {
                    record.schedule = record
                        .schedule
                        .filter(|_| shown.is_some_and(|shown| shown.hash == case.hash));
                    record.instance.name.clone_from(&case.name);
                    records.push(record);
                    places.push((Vec::new(), entry.backend, averages));
                }
            }
            match numbers[&entry.file] {
                Some(number) => places[number].0.push(case.clone()),
                None => awaited.push((entry.backend, case.clone())),
            }
        }
        Ok(Self {
            title: manifest.title.clone(),
            backends: manifest.backends.clone(),
            missing: numbers.len() - records.len(),
            runs: runs(records, places),
            awaited,
            best_known: manifest.best_known.clone(),
            analysis: manifest.analysis,
            instances: Vec::new(),
        })
    }

    /// Runs that belong to no design, each under a name of its backend.
    pub fn named(title: String, named: impl IntoIterator<Item = (String, Record)>) -> Self {
        let (mut backends, mut records, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for (name, record) in named {
            let backend = backends.iter().position(|known| *known == name).unwrap_or_else(|| {
                backends.push(name);
                backends.len() - 1
            });
            let instance = &record.instance;
            let features = FeatureSet::of(instance.features.iter().copied());
            let case = Case {
                name: instance.name.clone(),
                hash: instance.hash.clone(),
                base: instance.name.clone(),
                group: Group {
                    size: [instance.jobs, instance.machines],
                    features,
                    ..Group::default()
                },
                design: None,
                draw: None,
                caveats: record.caveats.clone(),
            };
            places.push((vec![case], backend, None));
            records.push(record);
        }
        Self {
            title,
            backends,
            runs: runs(records, places),
            missing: 0,
            awaited: Vec::new(),
            best_known: None,
            analysis: Analysis::default(),
            instances: Vec::new(),
        }
    }

    /// Each that some run's shop has.
    pub fn feature_sets(&self) -> BTreeSet<FeatureSet> {
        self.runs.iter().map(Run::features).collect()
    }

    /// A backend's runs on the shops with just these features.
    pub fn runs_of(&self, backend: usize, features: FeatureSet) -> Vec<&Run> {
        self.runs
            .iter()
            .filter(|run| run.backend == backend && run.features() == features)
            .collect()
    }
}
