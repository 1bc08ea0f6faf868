//! `study.json`: which stored runs belong to the study, and where each stands in its design.
//!
//! Users keep these files: a field may be added, with a default, but never changed.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::store::MANIFEST;
use super::{Analysis, Case, Plan, Store};
use crate::run::{Method, RecordedSettings, Version};
use crate::solver::Settings;

/// A study of plain shops is still written as 1. A release that knows no features would misread any
/// other, and this makes it refuse.
const SCHEMA: u32 = 2;

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    schema: u32,
    pub title: String,
    /// As the plan spells them.
    pub backends: Vec<String>,
    pub best_known: Option<PathBuf>,
    #[serde(default)]
    pub analysis: Analysis,
    pub cases: Vec<Case>,
    pub runs: Vec<Entry>,
}

/// Cases that are the same problem share a file.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    pub case: usize,
    pub backend: usize,
    pub seed: u64,
    pub file: String,
}

impl Manifest {
    /// Backends take turns on each instance, so that a change in the machine's load meets them all alike.
    pub fn of(plan: &Plan, cases: Vec<Case>) -> Self {
        let mut runs = Vec::new();
        for (case, Case { hash, .. }) in cases.iter().enumerate() {
            for &seed in &plan.seeds {
                let settings = Settings { seed, ..plan.settings.clone() };
                let entry = |(backend, method)| Entry {
                    case,
                    backend,
                    seed,
                    file: file_name(hash, method, &settings),
                };
                runs.extend(plan.methods.iter().enumerate().map(entry));
            }
        }
        let best_known = plan.best_known.as_ref().and_then(|path| std::path::absolute(path).ok());
        Self {
            schema: if cases.iter().all(|case| case.group.features.is_empty()) {
                1
            } else {
                SCHEMA
            },
            title: plan.title.clone(),
            backends: plan.methods.iter().map(Method::to_string).collect(),
            best_known,
            analysis: plan.analysis,
            cases,
            runs,
        }
    }

    pub fn save(&self, store: &Store) -> Result<()> {
        // Every shard saves it, and on NFS a file that is replaced goes stale for its readers.
        let contents = serde_json::to_vec(self)?;
        if store.read(MANIFEST).is_ok_and(|stored| stored.as_ref() == Some(&contents)) {
            return Ok(());
        }
        let _lock = store.lock();
        // A later release's folder is not ours to overwrite.
        if let Ok(Some(Version { schema })) = store.read_json(MANIFEST) {
            require_known(schema)?;
        }
        store.write(MANIFEST, contents)
    }

    pub fn load(store: &Store) -> Result<Option<Self>> {
        let load = || {
            let Some(Version { schema }) = store.read_json(MANIFEST)? else { return Ok(None) };
            require_known(schema)?;
            let manifest: Self = store.read_json(MANIFEST)?.context("it has gone")?;
            let is_sound = |entry: &Entry| {
                entry.case < manifest.cases.len()
                    && entry.backend < manifest.backends.len()
                    && !entry.file.contains('/')
            };
            ensure!(manifest.runs.iter().all(is_sound), "it names a run that it does not describe");
            manifest.analysis.check()?;
            Ok(Some(manifest))
        };
        load().with_context(|| {
            format!("{} (`study` writes it afresh)", store.path(MANIFEST).display())
        })
    }
}

fn require_known(schema: u32) -> Result<()> {
    ensure!(schema <= SCHEMA, "{MANIFEST} has schema {schema}, from a later release");
    Ok(())
}

pub(super) fn short_digest(text: &str) -> String {
    Sha256::digest(text)[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A name that depends on the problem, the backend and the settings, and on nothing else. Stored
/// runs are found by it, so a new setting may join the key only where it is not at its default.
fn file_name(hash: &str, method: &Method, settings: &Settings) -> String {
    let RecordedSettings {
        time_limit,
        work_limit,
        threads,
        seed,
        memory_limit_bytes,
        start,
        max_makespan,
        textbook,
        makespan_search,
        command,
    } = RecordedSettings::of(settings, method);
    let key = serde_json::json!([
        method.to_string(),
        time_limit,
        work_limit,
        threads,
        seed,
        memory_limit_bytes,
        start,
        max_makespan,
        textbook,
        makespan_search,
        command
    ]);
    let digest = short_digest(&key.to_string());
    let plain = |character: char| if character.is_ascii_alphanumeric() { character } else { '-' };
    format!(
        "{hash}-{}-{digest}.json",
        method.to_string().chars().take(30).map(plain).collect::<String>()
    )
}
