//! The setups that a set of operations needs in any order: each family must be changed over to.

use std::collections::BTreeMap;

use crate::shop::{Family, Feature, Instance, MachineId, OperationId, Time};

/// With more families than this on a machine, its setups are not counted.
const MOST_FAMILIES: usize = 500;

/// For each machine and family, the least setup from another family, and from any.
pub struct Changeovers(BTreeMap<(MachineId, Family), [Time; 2]>);

impl Changeovers {
    pub fn of(instance: &Instance) -> Self {
        let mut least = BTreeMap::new();
        if !instance.has(Feature::Setups) {
            return Self(least);
        }
        for (machine, candidates) in instance.machines().zip(instance.candidates_by_machine()) {
            let mut families: Vec<_> = candidates.iter().map(|on| instance.family(on.0)).collect();
            families.sort_unstable();
            families.dedup();
            if families.len() > MOST_FAMILIES {
                continue;
            }
            let from_any = instance.least_setups_into(machine, &candidates);
            for (candidate, from_any) in candidates.iter().zip(from_any) {
                let to = instance.family(candidate.0);
                least.entry((machine, to)).or_insert_with(|| {
                    let others = families.iter().filter(|&&from| from != to);
                    let setups = others.map(|&from| instance.setup_between(machine, from, to));
                    [setups.min().unwrap_or(0).max(from_any), from_any]
                });
            }
        }
        Self(least)
    }

    /// The least cost of the setups between the first and the last of these operations on each of
    /// so many machines. `cost` weighs a time on a machine.
    pub fn least_cost(
        &self,
        instance: &Instance,
        operations: &[OperationId],
        machines: usize,
        cost: impl Fn(MachineId, Time) -> i64,
    ) -> i64 {
        let mut families = BTreeMap::new();
        for &operation in operations.iter().filter(|_| !self.0.is_empty()) {
            let family = instance.family(operation);
            let (count, least) = families.entry(family).or_insert((0, [i64::MAX; 2]));
            *count += 1;
            for option in instance.options(operation) {
                let times = self.0.get(&(option.machine, family)).unwrap_or(&[0; 2]);
                *least = [0, 1].map(|kind| cost(option.machine, times[kind]).min(least[kind]));
            }
        }
        let all = families.values().map(|&(count, [first, later])| first + (count - 1) * later);
        // A machine's first operation needs none.
        let dearest = families.values().map(|entry| entry.1[0]).max().unwrap_or(0);
        all.sum::<i64>().saturating_sub(dearest.saturating_mul(machines as i64)).max(0)
    }
}
