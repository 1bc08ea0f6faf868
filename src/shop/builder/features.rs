//! The builder's part for precedences, waits, setups, downtime and due dates.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use super::{InstanceBuilder, InstanceError, largest, total_within_limit};
use crate::shop::downtime::join_overlapping;
use crate::shop::precedences::Precedences;
use crate::shop::setups::{Family, SetupKey, Setups};
use crate::shop::{Instance, JobId, MachineId, OperationId, Time};

/// An error names this many operations of a cycle.
const NAMED_IN_A_CYCLE: usize = 12;

/// What can be resolved only once the whole shop is known.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    predecessors: BTreeMap<OperationId, Vec<OperationId>>,
    families: HashMap<Box<str>, Family>,
    setups: HashMap<SetupKey, Time>,
}

impl InstanceBuilder {
    /// Sets the operations, of any job, that must end before this one starts. They replace the
    /// operation above it in its job.
    pub fn set_predecessors(
        &mut self,
        operation: OperationId,
        predecessors: impl IntoIterator<Item = OperationId>,
    ) {
        let mut predecessors: Vec<_> = predecessors.into_iter().collect();
        predecessors.iter().chain([&operation]).for_each(|&known| self.assert_has(known));
        predecessors.sort_unstable();
        predecessors.dedup();
        self.pending.predecessors.insert(operation, predecessors);
    }

    /// Sets the least wait between an operation's end and the start of any of its successors.
    pub fn set_delay(&mut self, operation: OperationId, delay: Time) {
        self.instance.delays.resize(self.instance.operation_count(), 0);
        self.instance.delays[operation.index()] = delay;
    }

    /// Puts an operation in a family, for setups. Otherwise its family is its job's name.
    pub fn set_family(&mut self, operation: OperationId, family: &str) {
        self.assert_has(operation);
        self.instance.family_labels.set(operation.index(), family);
    }

    /// Sets the least gap between an operation of the family `from` and the very next on its
    /// machine, if that is of the family `to`. With no `from`, it is the earliest start of a
    /// machine's first operation. With no `machine`, it holds on every machine that has no entry of
    /// its own for the pair.
    ///
    /// # Errors
    /// When the duration is negative or past the limit, or the pair already has another.
    pub fn add_setup(
        &mut self,
        machine: Option<MachineId>,
        from: Option<&str>,
        to: &str,
        duration: Time,
    ) -> Result<(), InstanceError> {
        let machine_count = self.instance.machine_count();
        assert!(machine.is_none_or(|known| known.index() < machine_count), "unknown machine");
        total_within_limit(largest(&[duration])?)?;
        let source = from.map_or(Family::INITIAL, |from| self.pending.family(from));
        let key = (machine, source, self.pending.family(to));
        if *self.pending.setups.entry(key).or_insert(duration) != duration {
            let from = from.map_or("the start".into(), str::to_owned);
            return Err(InstanceError::ConflictingSetups(from, to.into()));
        }
        Ok(())
    }

    /// Adds a stop, which no operation on the machine may overlap. Stops may overlap each other.
    ///
    /// # Errors
    /// When it begins before 0, ends before it begins, or ends past the limit.
    pub fn add_downtime(
        &mut self,
        machine: MachineId,
        stop: Range<Time>,
    ) -> Result<(), InstanceError> {
        assert!(machine.index() < self.instance.machine_count(), "unknown machine");
        total_within_limit(largest(&[stop.start, stop.end])?)?;
        if stop.end < stop.start {
            return Err(InstanceError::BackwardStop(stop.start, stop.end));
        }
        if !stop.is_empty() {
            self.instance.downtime.resize(self.instance.machine_count(), Vec::new());
            self.instance.downtime[machine.index()].push(stop);
        }
        Ok(())
    }

    /// Sets the time after which a job is late. Without one it never is.
    pub fn set_due(&mut self, job: JobId, due: Time) {
        self.instance.due_dates.resize(self.instance.job_count(), None);
        self.instance.due_dates[job.index()] = Some(due);
    }

    /// Sets what each unit of a job's lateness costs. The default is 1.
    pub fn set_weight(&mut self, job: JobId, weight: Time) {
        self.instance.weights.resize(self.instance.job_count(), 1);
        self.instance.weights[job.index()] = weight;
    }
}

impl Pending {
    fn family(&mut self, name: &str) -> Family {
        self.families.get(name).copied().unwrap_or_else(|| {
            let next = Family((self.families.len() + Family::FIRST_NAMED) as u32);
            *self.families.entry(name.into()).or_insert(next)
        })
    }

    /// Gives the shop its features, and drops the data that would change no schedule.
    pub fn resolve(mut self, shop: &mut Instance) -> Result<(), InstanceError> {
        shop.precedences = self.precedences(shop)?.map(Arc::new);
        shop.setups = self.setups(shop)?.map(Arc::new);
        shop.downtime.iter_mut().for_each(join_overlapping);
        if largest(&shop.delays)? > 0 {
            let kept = |operation| shop.successors(operation).next().map(|_| shop.delay(operation));
            shop.delays = shop.operations().map(|operation| kept(operation).unwrap_or(0)).collect();
        }
        if largest(&shop.delays)? == 0 {
            shop.delays = Vec::new();
        }
        let due_dates: Vec<_> = shop.due_dates.iter().flatten().copied().collect();
        total_within_limit(largest(&due_dates)?)?;
        match shop.weights.iter().find(|&&weight| weight < 0) {
            Some(&negative) => Err(InstanceError::NegativeWeight(negative)),
            None => Ok(()),
        }
    }

    fn precedences(&mut self, shop: &Instance) -> Result<Option<Precedences>, InstanceError> {
        self.predecessors.retain(|&later, given| given != shop.predecessor(later).as_slice());
        if self.predecessors.is_empty() {
            return Ok(None);
        }
        let predecessors = shop.operations().map(|operation| {
            let given = self.predecessors.remove(&operation);
            given.unwrap_or_else(|| shop.predecessor(operation).into_iter().collect())
        });
        Precedences::new(predecessors.collect()).map(Some).map_err(|operations| {
            let name = |&operation: &OperationId| {
                let job = shop.job_label(shop.job_of(operation));
                format!("job {job} operation {}", shop.operation_label(operation))
            };
            let mut names: Vec<_> = operations.iter().take(NAMED_IN_A_CYCLE).map(name).collect();
            if operations.len() > NAMED_IN_A_CYCLE {
                names.push(format!("{} more", operations.len() - NAMED_IN_A_CYCLE));
            }
            names.push(name(&operations[0]));
            InstanceError::Cycle { operations, names: names.join(", then ") }
        })
    }

    fn setups(self, shop: &Instance) -> Result<Option<Setups>, InstanceError> {
        if self.setups.is_empty() {
            return Ok(None);
        }
        let family = |operation| self.families.get(&*shop.family_label(operation)).copied();
        let families: Vec<_> = shop
            .operations()
            .map(|operation| family(operation).unwrap_or(Family::UNNAMED))
            .collect();
        let mut is_used = vec![false; self.families.len() + Family::FIRST_NAMED];
        families.iter().for_each(|family| is_used[family.index()] = true);
        let mut named: Vec<_> = self.families.into_iter().collect();
        named.sort_unstable_by_key(|entry| entry.1);
        if let Some((name, _)) = named.iter().find(|entry| !is_used[entry.1.index()]) {
            return Err(InstanceError::UnknownFamily(name.to_string()));
        }
        let names = named.into_iter().map(|entry| entry.0).collect();
        let takes_time = self.setups.values().any(|&duration| duration > 0);
        let entries = self.setups.into_iter().collect();
        Ok(takes_time.then(|| Setups::new(families, names, entries, shop.machine_count())))
    }
}
