//! A process tree and its memory, from Linux's `/proc`. Elsewhere the tree is its root alone and
//! its memory is unknown.
//!
//! `getrusage` would not do: its peak survives `exec`, so it would report this process's memory
//! as the worker's.

use std::fs;

/// A process and all its descendants.
pub(super) fn family(root: u32) -> Vec<u32> {
    let mut family = vec![root];
    let mut next = 0;
    while let Some(&process) = family.get(next) {
        next += 1;
        for thread in fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten()
        {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            family.extend(children.split_whitespace().filter_map(|id| id.parse::<u32>().ok()));
        }
    }
    family
}

/// The peak resident bytes of each living member of a process's family, added up.
pub(super) fn peak_bytes(root: u32) -> Option<u64> {
    family(root).into_iter().filter_map(own_peak_bytes).reduce(|total, more| total + more)
}

fn own_peak_bytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: u64 = peak.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}
