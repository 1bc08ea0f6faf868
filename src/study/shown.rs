//! The one instance whose schedule a report shows. A record has no setups, stops or due dates, so
//! the folder keeps a copy of it.

use std::cmp::Reverse;
use std::fs;

use anyhow::Result;

use super::{Case, Store};
use crate::formats::{InstanceWriter, ReadOptions, read_instance};
use crate::shop::{Instance, Objective};

const FILE: &str = "shown.json";

/// The place of the smallest case, with as many features as any, and flexible if one is.
pub(super) fn choose(cases: &[Case]) -> Option<usize> {
    (0..cases.len()).min_by_key(|&place| {
        let Case { group, design, .. } = &cases[place];
        (
            group.size[0] * group.size[1],
            Reverse(group.features.iter().count()),
            design.is_some_and(|design| design.factor == 1),
        )
    })
}

pub(super) fn save(instance: Instance, store: &Store) -> Result<()> {
    let (_lock, path) = (store.lock(), store.path(FILE));
    if !instance.is_plain() || instance.due_jobs().next().is_some() {
        let shop = instance.with_objective(Objective::Makespan)?;
        InstanceWriter::prepare(&path, &[])?.write(&shop, ToString::to_string)?;
    } else if path.exists() {
        fs::remove_file(path)?;
    }
    Ok(())
}

/// None unless the folder has the copy of just this case.
pub(super) fn load(case: &Case, store: &Store) -> Option<Instance> {
    let shop = read_instance(store.path(FILE), &ReadOptions::default()).ok()?.instance;
    let shop = shop.with_objective(case.group.features.objective()).ok()?;
    (shop.hash() == case.hash).then(|| shop.renamed(&case.name))
}
