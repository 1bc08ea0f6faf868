//! The only way to make an [`Instance`], and so the one place where its invariants are enforced.

mod features;

use super::labels::Labels;
use super::{Instance, JobId, MachineId, MachineOption, Objective, OperationId, Time};
use features::Pending;

pub(crate) const MAX_MACHINES: usize = 1_000_000;
pub(crate) const MAX_OPERATIONS: usize = 20_000_000;
pub(crate) const MAX_OPTIONS: usize = 100_000_000;
/// Caps the longest options, setups and waits, the latest release or stop and the longest tail,
/// added up. It leaves room to add times without overflow, and fits the 42 bits that a literal of
/// the CP engine has for one.
pub(crate) const MAX_TOTAL_DURATION: Time = 1_000_000_000_000;

/// Why some data is not an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// There is nothing to schedule.
    #[error("there are no jobs")]
    NoJobs,
    /// The job with this label has no operations.
    #[error("job {0} has no operations")]
    EmptyJob(String),
    /// An operation came before any job.
    #[error("an operation was given before any job")]
    OperationWithoutJob,
    /// An operation has no options.
    #[error("an operation has no machine that can run it")]
    NoOptions,
    /// The machine with this number is not in the shop.
    #[error("machine {0} is not one of the shop's machines")]
    UnknownMachine(String),
    /// An operation lists the machine with this label twice, with two durations.
    #[error("machine {0} is given twice for one operation, with different durations")]
    ConflictingOptions(String),
    /// A duration or a point in time is below zero.
    #[error("the time {0} is negative")]
    NegativeTime(Time),
    /// The named quantity is past its limit.
    #[error("the {0} is past the limit of {1}")]
    PastLimit(&'static str, u64),
    /// A job's weight is below zero.
    #[error("the weight {0} is negative")]
    NegativeWeight(Time),
    /// A stop with this start has this end, which is earlier.
    #[error("the stop from {0} to {1} ends before it starts")]
    BackwardStop(Time, Time),
    /// Some operations wait for each other.
    #[error("the precedences form a cycle: {names}")]
    #[non_exhaustive]
    Cycle {
        /// Each must end before the next starts, and the last before the first.
        operations: Vec<OperationId>,
        /// The same in the shop's labels.
        names: String,
    },
    /// A setup names this family, and no operation is in it.
    #[error("a setup names the family {0}, which no operation has")]
    UnknownFamily(String),
    /// The setup between these two families has two durations.
    #[error("the setup from {0} to {1} is given twice, with different durations")]
    ConflictingSetups(String, String),
}

/// Collects jobs and their operations, in order.
///
/// ```
/// use fjssp_compare::shop::InstanceBuilder;
///
/// let mut shop = InstanceBuilder::new("workshop", 2)?;
/// shop.add_job();
/// shop.add_operation([(0, 3), (1, 5)])?; // 3 on the first machine, or 5 on the second
/// shop.add_operation([(1, 2)])?;
/// assert_eq!(shop.build()?.option_count(), 3);
/// # Ok::<(), fjssp_compare::shop::InstanceError>(())
/// ```
///
/// A method panics on an id that this builder does not have.
#[derive(Clone, Debug)]
pub struct InstanceBuilder {
    instance: Instance,
    total_duration: Time,
    pending: Pending,
}

impl InstanceBuilder {
    /// Starts a shop with this many machines and no jobs.
    ///
    /// # Errors
    /// When the machine count is past the limit.
    pub fn new(name: impl Into<String>, machine_count: usize) -> Result<Self, InstanceError> {
        within("number of machines", machine_count, MAX_MACHINES)?;
        Ok(Self::empty(name.into(), machine_count))
    }

    fn empty(name: String, machine_count: usize) -> Self {
        let instance = Instance {
            name,
            first_operation: vec![0],
            first_option: vec![0],
            options: Vec::new(),
            job_of: Vec::new(),
            releases: Vec::new(),
            job_tails: Vec::new(),
            ready_times: vec![0; machine_count],
            machine_tails: vec![0; machine_count],
            precedences: None,
            delays: Vec::new(),
            setups: None,
            downtime: Vec::new(),
            due_dates: Vec::new(),
            weights: Vec::new(),
            objective: Objective::Makespan,
            first_machine_number: 1,
            job_labels: Labels::default(),
            operation_labels: Labels::default(),
            machine_labels: Labels::default(),
            family_labels: Labels::default(),
        };
        Self { instance, total_duration: 0, pending: Pending::default() }
    }

    /// Starts the next job; operations added from now on are its own.
    pub fn add_job(&mut self) -> JobId {
        let shop = &mut self.instance;
        shop.first_operation.push(shop.job_of.len() as u32);
        shop.releases.push(0);
        shop.job_tails.push(0);
        JobId::new(shop.releases.len() - 1)
    }

    /// Appends an operation to the latest job, from (zero-based machine, duration) pairs.
    /// A pair that is repeated exactly counts once.
    ///
    /// # Errors
    /// When there is no job or no option, a machine is unknown or has two durations, a duration
    /// is negative, or a limit is passed. The builder is then as it was.
    pub fn add_operation(
        &mut self,
        options: impl IntoIterator<Item = (usize, Time)>,
    ) -> Result<OperationId, InstanceError> {
        if self.instance.job_count() == 0 {
            return Err(InstanceError::OperationWithoutJob);
        }
        let mut options: Vec<_> = options.into_iter().collect();
        options.sort_unstable();
        options.dedup();
        self.total_duration += self.longest_valid_option(&options)?;

        let option =
            |(machine, duration)| MachineOption { machine: MachineId::new(machine), duration };
        Ok(self.copy_operation(&options.into_iter().map(option).collect::<Vec<_>>()))
    }

    fn longest_valid_option(&self, sorted: &[(usize, Time)]) -> Result<Time, InstanceError> {
        let shop = &self.instance;
        within("number of operations", shop.operation_count() + 1, MAX_OPERATIONS)?;
        within("number of options", shop.option_count() + sorted.len(), MAX_OPTIONS)?;
        for &(machine, duration) in sorted {
            if machine >= shop.machine_count() {
                let number = machine.saturating_add(shop.first_machine_number);
                return Err(InstanceError::UnknownMachine(number.to_string()));
            }
            if duration < 0 {
                return Err(InstanceError::NegativeTime(duration));
            }
        }
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(InstanceError::ConflictingOptions(
                shop.machine_label(MachineId::new(pair[0].0)),
            ));
        }
        let longest = sorted.iter().map(|option| option.1).max().ok_or(InstanceError::NoOptions)?;
        total_within_limit(self.total_duration.saturating_add(longest))?;
        Ok(longest)
    }

    /// Starts a shop on the machines of `whole`, for [`copy_operation`](Self::copy_operation).
    pub(crate) fn part_of(whole: &Instance) -> Self {
        Self::part_with(whole.machine_count())
    }

    /// Starts a part on machines of its own.
    pub(crate) fn part_with(machine_count: usize) -> Self {
        Self::empty(String::new(), machine_count)
    }

    /// Appends an operation with options that an instance has already accepted.
    pub(crate) fn copy_operation(&mut self, options: &[MachineOption]) -> OperationId {
        let shop = &mut self.instance;
        let job = shop.job_count() - 1;
        shop.options.extend_from_slice(options);
        shop.first_option.push(shop.options.len() as u32);
        shop.job_of.push(JobId::new(job));
        shop.first_operation[job + 1] += 1;
        OperationId::new(shop.job_of.len() - 1)
    }

    /// Adds a machine to a part.
    pub(crate) fn add_machine(&mut self) -> MachineId {
        self.instance.ready_times.push(0);
        self.instance.machine_tails.push(0);
        MachineId::new(self.instance.ready_times.len() - 1)
    }

    /// Finishes a part without the limit on total duration: its heads and tails count work twice,
    /// but no path through it is longer than one through the whole.
    pub(crate) fn build_part(self) -> Instance {
        self.instance
    }

    /// Sets the earliest start of a job.
    pub fn set_release(&mut self, job: JobId, release: Time) {
        self.instance.releases[job.index()] = release;
    }

    /// Sets the time that must follow a job's last operation.
    pub fn set_job_tail(&mut self, job: JobId, tail: Time) {
        self.instance.job_tails[job.index()] = tail;
    }

    /// Sets the earliest start of any operation on a machine.
    pub fn set_ready_time(&mut self, machine: MachineId, ready: Time) {
        self.instance.ready_times[machine.index()] = ready;
    }

    /// Sets the time that must follow every operation on a machine.
    pub fn set_machine_tail(&mut self, machine: MachineId, tail: Time) {
        self.instance.machine_tails[machine.index()] = tail;
    }

    /// Sets the number shown for the first machine where machines have no names. The default is 1.
    pub fn number_machines_from(&mut self, first: u32) {
        self.instance.first_machine_number = first as usize;
    }

    /// Names a job. Schedule files refer to jobs by name, so keep names distinct.
    pub fn label_job(&mut self, job: JobId, label: &str) {
        assert!(job.index() < self.instance.job_count(), "unknown job");
        self.instance.job_labels.set(job.index(), label);
    }

    /// Names an operation. Keep names distinct within a job.
    pub fn label_operation(&mut self, operation: OperationId, label: &str) {
        self.assert_has(operation);
        self.instance.operation_labels.set(operation.index(), label);
    }

    fn assert_has(&self, operation: OperationId) {
        assert!(operation.index() < self.instance.operation_count(), "unknown operation");
    }

    /// Names a machine. Keep names distinct.
    pub fn label_machine(&mut self, machine: MachineId, label: &str) {
        assert!(machine.index() < self.instance.machine_count(), "unknown machine");
        self.instance.machine_labels.set(machine.index(), label);
    }

    /// Finishes the instance.
    ///
    /// # Errors
    /// When there is no job, a job has no operation, a time or weight is negative, the
    /// precedences form a cycle, a setup names an unknown family, or the times add up past the limit.
    pub fn build(self) -> Result<Instance, InstanceError> {
        let mut shop = self.instance;
        if shop.job_count() == 0 {
            return Err(InstanceError::NoJobs);
        }
        if let Some(job) = shop.jobs().find(|&job| shop.operations_of(job).len() == 0) {
            return Err(InstanceError::EmptyJob(shop.job_label(job)));
        }
        self.pending.resolve(&mut shop)?;
        let restarts = shop.downtime.iter().flatten().map(|stop| stop.end);
        let latest_start = largest(&shop.releases)?.max(largest(&shop.ready_times)?);
        let longest_tail = largest(&shop.job_tails)?.max(largest(&shop.machine_tails)?);
        let gaps = shop.operations().map(|operation| shop.longest_gaps(operation));
        let parts = gaps.chain([restarts.fold(latest_start, Time::max), longest_tail]);
        total_within_limit(parts.fold(self.total_duration, Time::saturating_add))?;
        Ok(shop)
    }
}

fn largest(times: &[Time]) -> Result<Time, InstanceError> {
    match times.iter().find(|&&time| time < 0) {
        Some(&negative) => Err(InstanceError::NegativeTime(negative)),
        None => Ok(times.iter().copied().max().unwrap_or(0)),
    }
}

fn within(what: &'static str, count: usize, limit: usize) -> Result<(), InstanceError> {
    if count > limit {
        return Err(InstanceError::PastLimit(what, limit as u64));
    }
    Ok(())
}

fn total_within_limit(total: Time) -> Result<(), InstanceError> {
    if total > MAX_TOTAL_DURATION {
        return Err(InstanceError::PastLimit("total duration", MAX_TOTAL_DURATION as u64));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_operations_are_refused_and_leave_no_trace() {
        let mut shop = InstanceBuilder::new("", 2).unwrap();
        assert_eq!(shop.add_operation([(0, 1)]), Err(InstanceError::OperationWithoutJob));
        shop.add_job();
        assert_eq!(shop.add_operation([]), Err(InstanceError::NoOptions));
        assert_eq!(shop.add_operation([(2, 1)]), Err(InstanceError::UnknownMachine("3".into())));
        assert_eq!(shop.add_operation([(0, -1)]), Err(InstanceError::NegativeTime(-1)));
        assert_eq!(
            shop.add_operation([(0, 1), (0, 2)]),
            Err(InstanceError::ConflictingOptions("1".into()))
        );
        assert!(matches!(shop.add_operation([(0, Time::MAX)]), Err(InstanceError::PastLimit(..))));
        assert_eq!(shop.clone().build().unwrap_err(), InstanceError::EmptyJob("1".into()));
        shop.add_operation([(1, 4), (1, 4)]).unwrap();
        assert_eq!(shop.build().unwrap().option_count(), 1);
    }
}
