//! A plan to runs, and the folder that keeps them. `docs/studies.md` describes both.

mod cases;
mod execute;
mod manifest;
mod plan;
mod results;
mod slurm;
mod store;

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;

pub(crate) use cases::{Case, Design};
pub(crate) use execute::Shard;
pub(crate) use plan::Plan;
pub(crate) use results::{Results, Run};
pub(crate) use slurm::Array;
pub(crate) use store::Store;

use cases::Cases;
use manifest::{Entry, Manifest};

/// What a run may take beyond its time limit: starting a worker, the grace at the end, and storing.
const OVERHEAD: Duration = Duration::from_secs(1);

/// A plan, with its instances read and its runs listed.
pub(crate) struct Study {
    plan: Plan,
    cases: Cases,
    manifest: Manifest,
    /// The manifest's entries, without those whose run an earlier entry has.
    distinct: Vec<Entry>,
}

impl Study {
    /// Whatever can be refused is refused here, before the first run.
    pub fn prepare(plan: Plan, warn: &dyn Fn(String)) -> Result<Self> {
        let cases = Cases::of(&plan, warn)?;
        let manifest = Manifest::of(&plan, cases.list());
        let mut files = HashSet::new();
        let distinct =
            manifest.runs.iter().filter(|entry| files.insert(&entry.file)).cloned().collect();
        Ok(Self { plan, cases, manifest, distinct })
    }

    pub fn instance_count(&self) -> usize {
        self.manifest.cases.iter().map(|case| &case.hash).collect::<HashSet<_>>().len()
    }

    pub fn threads(&self) -> usize {
        self.plan.settings.threads
    }

    /// The numbers of a shard's runs.
    pub fn runs_of(&self, shard: Shard) -> Vec<usize> {
        (shard.index - 1..self.distinct.len()).step_by(shard.count).collect()
    }

    /// Those of these runs that the folder lacks.
    pub fn lacking(
        &self,
        runs: &[usize],
        store: &Store,
        retry_failed: bool,
        warn: &dyn Fn(String),
    ) -> Result<Vec<usize>> {
        let mut lacking = Vec::new();
        for &run in runs {
            let stored = store.load(&self.distinct[run].file, warn)?;
            if stored.is_none_or(|record| {
                record.was_killed()
                    || retry_failed && record.status == crate::solver::Status::Failed
            }) {
                lacking.push(run);
            }
        }
        Ok(lacking)
    }

    pub fn is_complete(&self, store: &Store) -> bool {
        self.distinct.iter().all(|entry| store.has(&entry.file))
    }

    /// The longest that so many runs can take, `at_once` at a time; unknown without a time limit.
    pub fn longest_time(&self, runs: usize, at_once: usize) -> Option<Duration> {
        Some(
            (self.plan.settings.time_limit? + OVERHEAD)
                .saturating_mul(u32::try_from(runs.div_ceil(at_once)).unwrap_or(u32::MAX)),
        )
    }

    /// Makes the folder, and notes in it which runs belong to the study.
    pub fn open(&self, store: &Store) -> Result<()> {
        store.create()?;
        self.manifest.save(store)
    }

    pub fn best_known(&self) -> Option<&Path> {
        self.plan.best_known.as_deref()
    }
}
