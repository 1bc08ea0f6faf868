//! A plan to runs, and the folder that keeps them. `docs/studies.md` describes both.

mod analysis;
mod averages;
mod cases;
#[cfg(target_os = "linux")]
mod cores;
mod execute;
mod features;
mod manifest;
mod plan;
mod results;
mod shown;
mod slurm;
mod store;

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use sha2::{Digest, Sha256};

pub(crate) use analysis::{Analysis, Measure};
pub(crate) use averages::{CLOCK_NOISE, TimeAverages};
pub(crate) use cases::{Case, Design, Group};
#[cfg(target_os = "linux")]
pub(crate) use cores::use_one_thread_per_core;
pub(crate) use execute::Shard;
pub(crate) use features::FeatureSet;
pub(crate) use plan::Plan;
pub(crate) use results::{Results, Run, Summary};
pub(crate) use slurm::{Array, shell_word};
pub(crate) use store::{RESULTS, Store};

use crate::run::refute_false_bounds;
use crate::solver::Status;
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
    /// Each distinct run's place in the order in which runs are dealt to shards.
    dealt: Vec<usize>,
}

impl Study {
    /// Whatever can be refused is refused here, before the first run.
    pub fn prepare(plan: Plan, warn: &dyn Fn(String)) -> Result<Self> {
        let cases = Cases::of(&plan, warn)?;
        let manifest = Manifest::of(&plan, cases.list());
        let mut files = HashSet::new();
        let distinct: Vec<_> =
            manifest.runs.iter().filter(|entry| files.insert(&entry.file)).cloned().collect();
        // Dealt in the plan's order, a backend or a cell could get one machine, and its speed, to itself.
        let mut shuffled: Vec<_> = (0..distinct.len()).collect();
        shuffled.sort_by_cached_key(|&run| Sha256::digest(&distinct[run].file).to_vec());
        let mut dealt = vec![0; distinct.len()];
        shuffled.into_iter().enumerate().for_each(|(place, run)| dealt[run] = place);
        Ok(Self { plan, cases, manifest, distinct, dealt })
    }

    pub fn instance_count(&self) -> usize {
        self.manifest.cases.iter().map(|case| &case.hash).collect::<HashSet<_>>().len()
    }

    pub fn threads(&self) -> usize {
        self.plan.settings.threads
    }

    /// The numbers of a shard's runs.
    pub fn runs_of(&self, shard: Shard) -> Vec<usize> {
        (0..self.distinct.len())
            .filter(|&run| self.shard_of(run, shard.count) + 1 == shard.index)
            .collect()
    }

    /// Counted from 0.
    fn shard_of(&self, run: usize, shards: usize) -> usize {
        self.dealt[run] % shards
    }

    /// Changes whenever the set of runs does.
    pub fn digest(&self) -> String {
        let mut files: Vec<_> = self.distinct.iter().map(|entry| entry.file.as_str()).collect();
        files.sort_unstable();
        manifest::short_digest(&files.concat())
    }

    /// Those of these runs that the folder lacks.
    pub fn lacking(
        &self,
        runs: &[usize],
        store: &Store,
        retry_failed: bool,
        warn: &dyn Fn(String),
    ) -> Result<Vec<usize>> {
        store.refresh();
        if retry_failed {
            let sound = self.sound(store, warn)?;
            return Ok(runs.iter().copied().filter(|run| !sound.contains(run)).collect());
        }
        let mut lacking = Vec::new();
        for &run in runs {
            let stored = store.load(&self.distinct[run].file, warn)?;
            if stored.is_none_or(|record| record.was_killed() || record.lacked_its_solver()) {
                lacking.push(run);
            }
        }
        Ok(lacking)
    }

    /// The stored runs that the report does not show as failed. Any run may refute another's bound.
    fn sound(&self, store: &Store, warn: &dyn Fn(String)) -> Result<HashSet<usize>> {
        let (mut runs, mut records) = (Vec::new(), Vec::new());
        for (run, entry) in self.distinct.iter().enumerate() {
            if let Some(mut record) = store.load(&entry.file, warn)? {
                record.schedule = None;
                runs.push(run);
                records.push(record);
            }
        }
        refute_false_bounds(&mut records);
        Ok(runs
            .into_iter()
            .zip(records)
            .filter(|run| run.1.status != Status::Failed)
            .map(|run| run.0)
            .collect())
    }

    /// Each shard asks after it has stored its runs, so the last to ask finds them all.
    pub fn is_complete(&self, store: &Store) -> bool {
        store.refresh();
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
    pub fn open(&self, store: &Store, warn: &dyn Fn(String)) -> Result<()> {
        store.create(warn)?;
        self.manifest.save(store)?;
        if let Some(case) = shown::choose(&self.manifest.cases)
            && let Err(cause) = shown::save(self.cases.instance(case)?, store)
        {
            warn(format!("the report's Gantt chart will show operations alone: {cause:#}"));
        }
        Ok(())
    }

    pub fn best_known(&self) -> Option<&Path> {
        self.plan.best_known.as_deref()
    }
}
