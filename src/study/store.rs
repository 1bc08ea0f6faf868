//! A study's folder. Every file in it is written whole or not at all, so any number of processes
//! may share it, and be killed at any moment.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

use crate::formats::OutputFile;
use crate::run::{Record, SCHEMA, Version};

pub(crate) const RESULTS: &str = "results.csv";
pub(super) const MANIFEST: &str = "study.json";
const RUNS: &str = "runs";
const EARLIER: &str = "earlier";
/// Lists the charts and tables of the last report.
const PARTS: &str = ".parts";
/// Empty, and never removed: a process that waited for the old file would not exclude one with the new.
const LOCK: &str = ".lock";

pub(crate) struct Store {
    folder: PathBuf,
}

impl Store {
    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Where a folder has no records, its table of results is the only copy of its runs, so that is kept.
    pub(super) fn create(&self, warn: &dyn Fn(String)) -> Result<()> {
        if !self.has_records() && self.path(RESULTS).is_file() {
            for name in [RESULTS, MANIFEST] {
                self.read(name)?
                    .map_or(Ok(()), |bytes| self.write(&format!("{EARLIER}/{name}"), bytes))?;
            }
            warn(format!(
                "the runs start afresh; the earlier results are now in {}",
                self.path(EARLIER).display()
            ));
        }
        fs::create_dir_all(self.path(RUNS))
            .with_context(|| format!("cannot create {}", self.path(RUNS).display()))
    }

    /// `name` may lie in a subfolder.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path(name);
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot create {}", folder.display()))?;
        }
        Ok(OutputFile::prepare(&path, &[])?.write(contents)?)
    }

    /// Removes the files that the last call named and this one does not. Files of the user's stay.
    pub fn remove_outdated(&self, current: &[String]) -> Result<()> {
        let earlier: Vec<String> = self.read_json(PARTS).ok().flatten().unwrap_or_default();
        let is_part = |name: &str| match name.split_once('/') {
            Some((folder, file)) => ["charts", "tables"].contains(&folder) && !file.contains('/'),
            None => name.ends_with(".csv"),
        };
        for name in earlier.iter().filter(|name| is_part(name) && !current.contains(name)) {
            match fs::remove_file(self.path(name)) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                removed => removed
                    .with_context(|| format!("cannot remove {}", self.path(name).display()))?,
            }
        }
        self.write(PARTS, serde_json::to_vec(current)?)
    }

    /// Waits until no other process holds the lock, and then sees all that they stored.
    /// On a file system without locks it holds nothing.
    pub fn lock(&self) -> Option<File> {
        // NFS locks only a file that is open for writing. Elsewhere reading will do, as for
        // another user's file. A folder that is no study's is left as it is.
        let path = self.path(LOCK);
        let file = File::options().write(true).create(self.has_records()).open(&path);
        let lock = file.or_else(|_| File::open(&path)).ok().filter(|file| file.lock().is_ok());
        self.refresh();
        lock
    }

    /// Makes other nodes' files visible. An NFS client remembers that a file was missing until it
    /// sees its folder change, and may not look for a minute; opening the folder makes it look.
    pub(super) fn refresh(&self) {
        for folder in [&self.folder, &self.path(RUNS)] {
            // Whatever reads the folder next reports any fault.
            _ = File::open(folder);
        }
    }

    pub(super) fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        match fs::read(self.path(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => {
                read.map(Some).with_context(|| format!("cannot read {}", self.path(name).display()))
            }
        }
    }

    pub(super) fn read_json<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        Ok(self.read(name)?.map(|bytes| serde_json::from_slice(&bytes)).transpose()?)
    }

    pub fn has_records(&self) -> bool {
        self.path(RUNS).is_dir()
    }

    pub(super) fn has(&self, file: &str) -> bool {
        self.path(RUNS).join(file).exists()
    }

    pub(super) fn save(&self, file: &str, record: &Record) -> Result<()> {
        self.write(&format!("{RUNS}/{file}"), [serde_json::to_vec(record)?, vec![b'\n']].concat())
    }

    /// A damaged or unfinished record counts as missing.
    pub(super) fn load(&self, file: &str, warn: &dyn Fn(String)) -> Result<Option<Record>> {
        let name = format!("{RUNS}/{file}");
        let Some(bytes) = self.read(&name)? else { return Ok(None) };
        let parsed = serde_json::from_slice::<Record>(&bytes);
        let schema = parsed
            .as_ref()
            .map(|record| record.schema)
            .or_else(|_| serde_json::from_slice(&bytes).map(|version: Version| version.schema));
        ensure!(
            !schema.is_ok_and(|schema| schema > SCHEMA),
            "{} is from a later release",
            self.path(&name).display()
        );
        let parsed = parsed.inspect_err(|error| {
            warn(format!(
                "{} is damaged, and counts as missing: {error}",
                self.path(&name).display()
            ))
        });
        Ok(parsed.ok().filter(|record| !record.interrupted))
    }

    /// Every record's file, in order.
    pub(super) fn files(&self) -> Result<Vec<String>> {
        let entries = fs::read_dir(self.path(RUNS)).with_context(|| {
            format!("{} is no study folder: cannot read its `{RUNS}`", self.folder.display())
        })?;
        let mut files: Vec<_> = entries
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
            .filter(|name| name.ends_with(".json") && !name.starts_with('.'))
            .collect();
        files.sort();
        Ok(files)
    }
}
