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

/// One line of a table of setups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SetupEntry<'a> {
    pub machine: Option<MachineId>,
    pub from: Option<&'a str>,
    pub to: &'a str,
    pub duration: Time,
}

/// Past this many cells in all matrices, a setup is looked up among the entries.
const MAX_CELLS: usize = 4_000_000;
/// Past this many families on a machine, the triangle inequality takes too long to test, and the
/// least setups to find.
const MAX_TESTED_FAMILIES: usize = 300;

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

    /// The entries as they were given: those for every machine, then each machine's own.
    pub(crate) fn setup_entries(&self) -> impl Iterator<Item = SetupEntry<'_>> {
        self.setups.iter().flat_map(|setups| {
            let name = |family: Family| {
                Some(&*setups.names[family.index().checked_sub(Family::FIRST_NAMED)?])
            };
            setups.entries.iter().map(move |&((machine, from, to), duration)| SetupEntry {
                machine,
                from: name(from),
                to: name(to).expect("an entry names the family that it sets up for"),
                duration,
            })
        })
    }

    /// The same entries by family, which a copy without labels also has.
    pub(crate) fn setups_by_family(&self) -> &[(SetupKey, Time)] {
        self.setups.as_ref().map_or(&[], |setups| &setups.entries)
    }

    /// The entries that are for this machine alone.
    pub(super) fn own_setups(&self, machine: MachineId) -> Vec<(Family, Family, Time)> {
        let entries = self.setups_by_family();
        let from_here = &entries[entries.partition_point(|entry| entry.0.0 < Some(machine))..];
        let own = from_here.iter().take_while(|entry| entry.0.0 == Some(machine));
        own.map(|&((_, from, to), duration)| (from, to, duration)).collect()
    }

    /// No setup before this operation is longer, on any machine.
    pub(crate) fn longest_setup_into(&self, operation: OperationId) -> Time {
        let family = self.family(operation);
        self.setups.as_ref().map_or(0, |setups| setups.longest_into[family.index()])
    }

    /// For each of a machine's candidates, a setup that it needs after any of the others.
    pub(crate) fn least_setups_into(
        &self,
        machine: MachineId,
        candidates: &[(OperationId, Time)],
    ) -> Vec<Time> {
        let present = self.families_among(candidates);
        if present.len() > MAX_TESTED_FAMILIES {
            return vec![0; candidates.len()];
        }
        let least_into = |to: &Presence| {
            let others = present.iter().filter(|from| from.family != to.family || to.count > 1);
            others.map(|from| self.setup_between(machine, from.family, to.family)).min()
        };
        let least: Vec<_> = present.iter().map(|to| least_into(to).unwrap_or(0)).collect();
        let position = |family| present.partition_point(|other| other.family < family);
        candidates.iter().map(|candidate| least[position(self.family(candidate.0))]).collect()
    }

    /// Whether it is known that putting a candidate between two others, or first, never shortens
    /// the gap before the later one. Only then may a setup be demanded between any two operations
    /// of the machine, and an initial setup of all.
    pub(crate) fn keeps_triangle_inequality(
        &self,
        machine: MachineId,
        candidates: &[(OperationId, Time)],
    ) -> bool {
        let present = self.families_among(candidates);
        let setup = |from, to: &Presence| self.setup_between(machine, from, to.family);
        let sources = present.iter().map(|from| from.family).chain([Family::INITIAL]);
        let longest = candidates.iter().map(|candidate| self.longest_setup_into(candidate.0)).max();
        // An operation that lasts as long as any setup is no short cut.
        let mut short = present.iter().filter(|via| Some(via.shortest) < longest).peekable();
        if short.peek().is_some() && present.len() > MAX_TESTED_FAMILIES {
            return false;
        }
        short.all(|via| {
            sources.clone().all(|from| {
                let detour = setup(from, via) + via.shortest;
                present.iter().all(|to| setup(from, to) <= detour + setup(via.family, to))
            })
        })
    }

    /// Sorted by family.
    fn families_among(&self, candidates: &[(OperationId, Time)]) -> Vec<Presence> {
        let mut sorted: Vec<_> =
            candidates.iter().map(|&(operation, time)| (self.family(operation), time)).collect();
        sorted.sort_unstable();
        let presence = |same: &[(Family, Time)]| Presence {
            family: same[0].0,
            count: same.len(),
            shortest: same[0].1,
        };
        sorted.chunk_by(|a, b| a.0 == b.0).map(presence).collect()
    }
}

/// A family's candidates on one machine.
struct Presence {
    family: Family,
    count: usize,
    shortest: Time,
}
