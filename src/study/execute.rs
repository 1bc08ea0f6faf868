//! Makes a study's runs, several at once if asked, and stores each as it ends.

use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;

use super::{Store, Study};
use crate::run::{self, Record, Supervision};
use crate::solver::{Cancellation, Settings};

/// One of `count` parts of a study; `index` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => {
                Ok(Self { index, count })
            }
            _ => Err("write I/N, with I from 1 to N, such as 2/4"),
        }
    }
}

/// Told of each run once it is stored.
pub(crate) type Notice<'a> = &'a (dyn Fn(&Record) + Sync);

impl Study {
    /// Stops early when cancelled, or when a run cannot be stored; runs under way are then finished
    /// and stored if they can be.
    pub fn execute(
        &self,
        runs: &[usize],
        store: &Store,
        at_once: usize,
        cancellation: &Cancellation,
        notice: Notice,
    ) -> Result<()> {
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(&run) = runs
                .get(next.fetch_add(1, Ordering::Relaxed))
                .filter(|_| !cancellation.is_cancelled())
            {
                self.run_and_store(run, store, cancellation, notice)
                    .inspect_err(|_| next.store(runs.len(), Ordering::Relaxed))?;
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..at_once.min(runs.len())).map(|_| scope.spawn(work)).collect();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }

    fn run_and_store(
        &self,
        run: usize,
        store: &Store,
        cancellation: &Cancellation,
        notice: Notice,
    ) -> Result<()> {
        let entry = &self.distinct[run];
        let settings = Settings {
            seed: entry.seed,
            cancellation: cancellation.clone(),
            ..self.plan.settings.clone()
        };
        let supervision =
            Supervision { startup_limit: self.plan.startup_limit, ..Supervision::default() };
        let mut record = run::run(
            &self.cases.instance(entry.case)?,
            &self.plan.methods[entry.backend],
            &settings,
            supervision,
        );
        record.caveats.clone_from(&self.manifest.cases[entry.case].caveats);
        if !record.interrupted {
            store.save(&entry.file, &record)?;
            notice(&record);
        }
        Ok(())
    }
}
