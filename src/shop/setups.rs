//! Sequence-dependent setups: the least gap between an operation and the very next on its machine.

use super::{Instance, MachineId, OperationId, Time};

/// A class of operations that have the same setups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Family(pub(super) u32);

impl Family {
    /// All the families that no entry names. They need no setup, and cause none.
    pub const UNNAMED: Self = Self(0);
    /// What a machine is set up for before its first operation.
    pub const INITIAL: Self = Self(1);
    pub(super) const FIRST_NAMED: usize = 2;

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The machine, if the entry is for one alone, and the families from and to which it is set up.
pub(crate) type SetupKey = (Option<MachineId>, Family, Family);

/// Past this many cells in all matrices, a setup is looked up among the entries.
const MAX_CELLS: usize = 4_000_000;

#[derive(Clone, Debug)]
pub(super) struct Setups {
    families: Vec<Family>,
    /// Of the families from [`Family::FIRST_NAMED`] on.
    names: Vec<Box<str>>,
    /// Sorted.
    entries: Vec<(SetupKey, Time)>,
    longest_into: Vec<Time>,
    /// Where each machine's matrix begins in `cells`. Those with no entry of their own share one.
    matrices: Vec<usize>,
    cells: Vec<Time>,
}

impl Setups {
    pub fn new(
        families: Vec<Family>,
        names: Vec<Box<str>>,
        mut entries: Vec<(SetupKey, Time)>,
        machine_count: usize,
    ) -> Self {
        entries.sort_unstable();
        let width = names.len() + Family::FIRST_NAMED;
        let mut longest_into = vec![0; width];
        for &((_, _, to), duration) in &entries {
            longest_into[to.index()] = duration.max(longest_into[to.index()]);
        }
        let (mut matrices, mut cells) = (vec![0; machine_count], Vec::new());
        let by_machine = entries.chunk_by(|a, b| a.0.0 == b.0.0);
        if (by_machine.clone().count() + 1).saturating_mul(width * width) <= MAX_CELLS {
            cells.resize(width * width, 0);
            // The shared entries sort first, so a machine's matrix starts as a copy of theirs.
            for own in by_machine {
                let first = own[0].0.0.map_or(0, |machine| {
                    matrices[machine.index()] = cells.len();
                    cells.extend_from_within(..width * width);
                    matrices[machine.index()]
                });
                for &((_, from, to), duration) in own {
                    cells[first + from.index() * width + to.index()] = duration;
                }
            }
        }
        Self { families, names, entries, longest_into, matrices, cells }
    }

    fn between(&self, machine: MachineId, from: Family, to: Family) -> Time {
        if self.cells.is_empty() {
            let find = |machine| {
                self.entries.binary_search_by_key(&(machine, from, to), |entry| entry.0).ok()
            };
            return find(Some(machine)).or_else(|| find(None)).map_or(0, |at| self.entries[at].1);
        }
        let row = from.index() * self.longest_into.len();
        self.cells[self.matrices[machine.index()] + row + to.index()]
    }

    /// A copy with every duration passed through `length`, and every initial one through `point`.
    pub fn map(&self, length: impl Fn(Time) -> Time, point: impl Fn(Time) -> Time) -> Self {
        let time = |from, duration| {
            if from == Family::INITIAL { point(duration) } else { length(duration) }
        };
        let entries =
            self.entries.iter().map(|&(key, duration)| (key, time(key.1, duration))).collect();
        Self::new(self.families.clone(), self.names.clone(), entries, self.matrices.len())
    }
}

impl Instance {
    /// The least gap between the end of `before` and the start of `operation`, when that is the
    /// very next on this machine. With no `before`, it is the earliest start of `operation` as the
    /// machine's first.
    pub fn setup(
        &self,
        machine: MachineId,
        before: Option<OperationId>,
        operation: OperationId,
    ) -> Time {
        let Some(setups) = &self.setups else { return 0 };
        let from = before.map_or(Family::INITIAL, |before| setups.families[before.index()]);
        setups.between(machine, from, setups.families[operation.index()])
    }

    /// The name of an operation's family: its job's, unless it was given another.
    pub fn family_label(&self, operation: OperationId) -> String {
        let given = self.family_labels.get(operation.index());
        given.map_or_else(|| self.job_label(self.job_of(operation)), str::to_owned)
    }

    pub(crate) fn family(&self, operation: OperationId) -> Family {
        self.setups.as_ref().map_or(Family::UNNAMED, |setups| setups.families[operation.index()])
    }

    pub(crate) fn setup_between(&self, machine: MachineId, from: Family, to: Family) -> Time {
        self.setups.as_ref().map_or(0, |setups| setups.between(machine, from, to))
    }

    /// No setup before this operation is longer, on any machine.
    pub(crate) fn longest_setup_into(&self, operation: OperationId) -> Time {
        let family = self.family(operation);
        self.setups.as_ref().map_or(0, |setups| setups.longest_into[family.index()])
    }
}
