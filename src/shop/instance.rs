//! The instance model that every backend reads.

use std::ops::Range;
use std::sync::Arc;

use super::labels::Labels;
use super::precedences::Precedences;
use super::setups::Setups;
use super::{JobId, MachineId, Objective, OperationId, Time};

/// One way to run an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MachineOption {
    /// Where it runs.
    pub machine: MachineId,
    /// How long it takes there; may be 0.
    pub duration: Time,
}

/// A flexible job shop: jobs are chains of operations, each of which runs on one of its machines.
///
/// A job has a release and a tail, and a machine a ready time and a tail, so that a time window of
/// a schedule, or a relaxation to some machines, is itself an instance. The makespan is the
/// largest end of an operation plus the tail that follows it: its machine's or its job's.
///
/// A shop may also have [features](super::Feature): setups, downtime, other precedences than
/// chains, waits, and weighted tardiness as its objective.
///
/// Every instance has a job, every job an operation and every operation an option. Make one with
/// [`InstanceBuilder`](super::InstanceBuilder).
#[derive(Clone, Debug)]
pub struct Instance {
    pub(super) name: String,
    /// Job `j` owns operations `first_operation[j]..first_operation[j + 1]`.
    pub(super) first_operation: Vec<u32>,
    /// Operation `o` owns `options[first_option[o]..first_option[o + 1]]`, sorted by machine.
    pub(super) first_option: Vec<u32>,
    pub(super) options: Vec<MachineOption>,
    pub(super) job_of: Vec<JobId>,
    pub(super) releases: Vec<Time>,
    pub(super) job_tails: Vec<Time>,
    pub(super) ready_times: Vec<Time>,
    pub(super) machine_tails: Vec<Time>,
    // What a shop does not have is empty, and costs nothing.
    pub(super) precedences: Option<Arc<Precedences>>,
    pub(super) delays: Vec<Time>,
    pub(super) setups: Option<Arc<Setups>>,
    pub(super) downtime: Vec<Vec<Range<Time>>>,
    pub(super) due_dates: Vec<Option<Time>>,
    pub(super) weights: Vec<Time>,
    pub(super) objective: Objective,
    pub(super) first_machine_number: usize,
    pub(super) job_labels: Labels,
    pub(super) operation_labels: Labels,
    pub(super) machine_labels: Labels,
    pub(super) family_labels: Labels,
}

impl Instance {
    /// The name shown in tables and records.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same problem under another name.
    #[must_use]
    pub fn renamed(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// The number of jobs.
    pub fn job_count(&self) -> usize {
        self.releases.len()
    }

    /// The number of machines, unused ones included.
    pub fn machine_count(&self) -> usize {
        self.ready_times.len()
    }

    /// The number of operations.
    pub fn operation_count(&self) -> usize {
        self.job_of.len()
    }

    /// The number of (operation, machine) options.
    pub fn option_count(&self) -> usize {
        self.options.len()
    }

    /// Whether some operation has a choice of machine.
    pub(crate) fn is_flexible(&self) -> bool {
        self.option_count() > self.operation_count()
    }

    /// Every job.
    pub fn jobs(
        &self,
    ) -> impl DoubleEndedIterator<Item = JobId> + ExactSizeIterator + Clone + use<> {
        (0..self.job_count()).map(JobId::new)
    }

    /// Every machine.
    pub fn machines(
        &self,
    ) -> impl DoubleEndedIterator<Item = MachineId> + ExactSizeIterator + Clone + use<> {
        (0..self.machine_count()).map(MachineId::new)
    }

    /// Every operation, job by job.
    pub fn operations(
        &self,
    ) -> impl DoubleEndedIterator<Item = OperationId> + ExactSizeIterator + Clone + use<> {
        (0..self.operation_count()).map(OperationId::new)
    }

    /// A job's operations, first to last.
    pub fn operations_of(
        &self,
        job: JobId,
    ) -> impl DoubleEndedIterator<Item = OperationId> + ExactSizeIterator + Clone + use<> {
        let first = &self.first_operation;
        (first[job.index()] as usize..first[job.index() + 1] as usize).map(OperationId::new)
    }

    /// The job that an operation belongs to.
    pub fn job_of(&self, operation: OperationId) -> JobId {
        self.job_of[operation.index()]
    }

    /// The operation listed above this one in its job. In a shop with
    /// [`Feature::Precedences`](super::Feature), [`predecessors`](Self::predecessors) says what must
    /// come first.
    pub fn predecessor(&self, operation: OperationId) -> Option<OperationId> {
        let previous = operation.index().checked_sub(1)?;
        (self.job_of[previous] == self.job_of(operation)).then(|| OperationId::new(previous))
    }

    /// The operation listed below this one in its job. See also [`successors`](Self::successors).
    pub fn successor(&self, operation: OperationId) -> Option<OperationId> {
        let next = operation.index() + 1;
        (self.job_of.get(next) == Some(&self.job_of(operation))).then(|| OperationId::new(next))
    }

    /// The ways to run an operation, in the order of their machines.
    pub fn options(&self, operation: OperationId) -> &[MachineOption] {
        &self.options[self.option_range(operation)]
    }

    /// The positions of an operation's options among all the instance's options.
    pub(crate) fn option_range(&self, operation: OperationId) -> Range<usize> {
        let first = &self.first_option;
        first[operation.index()] as usize..first[operation.index() + 1] as usize
    }

    /// How long an operation takes on a machine, if it can run there.
    pub fn duration_on(&self, operation: OperationId, machine: MachineId) -> Option<Time> {
        let options = self.options(operation);
        let position = options.binary_search_by_key(&machine, |option| option.machine).ok()?;
        Some(options[position].duration)
    }

    /// The duration of an operation's fastest option.
    pub fn shortest_duration(&self, operation: OperationId) -> Time {
        self.options(operation).iter().map(|option| option.duration).min().unwrap_or(0)
    }

    /// The earliest start of a job.
    pub fn release(&self, job: JobId) -> Time {
        self.releases[job.index()]
    }

    /// The time that must follow a job's last operation within the makespan.
    pub fn job_tail(&self, job: JobId) -> Time {
        self.job_tails[job.index()]
    }

    /// The earliest start of any operation on a machine.
    pub fn ready_time(&self, machine: MachineId) -> Time {
        self.ready_times[machine.index()]
    }

    /// The time that must follow every operation on a machine within the makespan.
    pub fn machine_tail(&self, machine: MachineId) -> Time {
        self.machine_tails[machine.index()]
    }

    /// The input's name for a job, or its number from 1.
    pub fn job_label(&self, job: JobId) -> String {
        self.job_labels.get_or(job.index(), job.index() + 1)
    }

    /// The input's name for an operation, or its number from 1 within its job.
    pub fn operation_label(&self, operation: OperationId) -> String {
        let first = self.first_operation[self.job_of(operation).index()] as usize;
        self.operation_labels.get_or(operation.index(), operation.index() - first + 1)
    }

    /// The input's name or number for a machine.
    pub fn machine_label(&self, machine: MachineId) -> String {
        self.machine_labels.get_or(machine.index(), machine.index() + self.first_machine_number)
    }

    /// Of the operations' fastest options, rounded up past the true mean so that it is never 0.
    pub(crate) fn mean_duration(&self) -> Time {
        let work: Time = self.operations().map(|operation| self.shortest_duration(operation)).sum();
        work / self.operation_count() as Time + 1
    }

    /// The makespan of the worst schedule without needless waiting is no more than this.
    pub(crate) fn longest_possible_path(&self) -> Time {
        self.path_through_all(|operation| {
            self.options(operation).iter().map(|option| option.duration).max().unwrap_or(0)
        })
    }

    /// A makespan that running one operation at a time, each on its fastest machine, cannot pass.
    pub(crate) fn serial_makespan(&self) -> Time {
        self.path_through_all(|operation| self.shortest_duration(operation))
    }

    fn path_through_all(&self, duration: impl Fn(OperationId) -> Time) -> Time {
        let span = |operation| self.longest_gaps(operation) + duration(operation);
        let head = self.releases.iter().chain(&self.ready_times).copied().max().unwrap_or(0);
        self.end_despite_stops(head, self.operations().map(span).sum()) + self.longest_tail()
    }

    /// The longest setup before an operation, and its wait.
    pub(super) fn longest_gaps(&self, operation: OperationId) -> Time {
        self.longest_setup_into(operation).saturating_add(self.delay(operation))
    }

    pub(super) fn longest_tail(&self) -> Time {
        self.job_tails.iter().chain(&self.machine_tails).copied().max().unwrap_or(0)
    }

    /// For each machine, the operations that can run on it and their durations there.
    pub(crate) fn candidates_by_machine(&self) -> Vec<Vec<(OperationId, Time)>> {
        let mut candidates = vec![Vec::new(); self.machine_count()];
        for operation in self.operations() {
            for option in self.options(operation) {
                candidates[option.machine.index()].push((operation, option.duration));
            }
        }
        candidates
    }

    /// The used machines, sorted by what they can run, their ready time, tail, stops and setups.
    pub(crate) fn machines_by_profile(&self) -> Vec<MachineId> {
        self.profile_classes().concat()
    }

    /// Classes of two or more used machines that can trade places in any schedule.
    pub(crate) fn identical_machines(&self) -> Vec<Vec<MachineId>> {
        let mut classes = self.profile_classes();
        classes.retain(|class| class.len() > 1);
        classes
    }

    fn profile_classes(&self) -> Vec<Vec<MachineId>> {
        let candidates = self.candidates_by_machine();
        let features_of = |machine| {
            let stops = self.downtime(machine).iter().map(|stop| (stop.start, stop.end));
            (stops.collect::<Vec<_>>(), self.own_setups(machine))
        };
        let features: Vec<_> = self.machines().map(features_of).collect();
        let profile = |&machine: &MachineId| {
            let (ready, tail) = (self.ready_time(machine), self.machine_tail(machine));
            (&candidates[machine.index()], ready, tail, &features[machine.index()])
        };
        let mut used: Vec<_> =
            self.machines().filter(|machine| !candidates[machine.index()].is_empty()).collect();
        used.sort_by_key(profile);
        used.chunk_by(|a, b| profile(a) == profile(b)).map(<[MachineId]>::to_vec).collect()
    }
}
