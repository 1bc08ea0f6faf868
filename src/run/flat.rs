//! Instances and schedules as the protocol carries them: arrays of numbers, without labels.

use serde::{Deserialize, Serialize};

use crate::shop::{
    Family, Feature, Instance, InstanceBuilder, InstanceError, JobId, MachineId, Objective,
    OperationId, Placement, Schedule, Time,
};

/// Operations are listed job by job, and options operation by operation. The fields of a feature
/// are left out if the shop lacks it.
#[derive(Serialize, Deserialize)]
pub(super) struct FlatInstance {
    operation_counts: Vec<usize>,
    releases: Vec<Time>,
    job_tails: Vec<Time>,
    ready_times: Vec<Time>,
    machine_tails: Vec<Time>,
    option_counts: Vec<usize>,
    option_machines: Vec<usize>,
    option_durations: Vec<Time>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    predecessors: Vec<Vec<usize>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    delays: Vec<Time>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    families: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    setups: Vec<FlatSetup>,
    /// The machine, start and end of each stop.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    downtime: Vec<(usize, Time, Time)>,
    /// The job, due date and weight of each term of the tardiness.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    due_dates: Vec<(usize, Time, Time)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<Objective>,
}

/// The machine, the families from and to which it is set up, and the duration.
type FlatSetup = (Option<usize>, Option<usize>, usize, Time);

impl FlatInstance {
    pub fn of(shop: &Instance) -> Self {
        let options = || shop.operations().flat_map(|operation| shop.options(operation));
        let operations_if = |feature| shop.operations().take_while(move |_| shop.has(feature));
        let setups = shop.setups_by_family().iter().map(|&((machine, from, to), duration)| {
            let from = (from != Family::INITIAL).then_some(from.index());
            (machine.map(MachineId::index), from, to.index(), duration)
        });
        let stops = |machine: MachineId| {
            shop.downtime(machine).iter().map(move |stop| (machine.index(), stop.start, stop.end))
        };
        let due_jobs = shop.due_jobs().filter(|_| shop.has(Feature::Tardiness));
        Self {
            operation_counts: shop.jobs().map(|job| shop.operations_of(job).len()).collect(),
            releases: shop.jobs().map(|job| shop.release(job)).collect(),
            job_tails: shop.jobs().map(|job| shop.job_tail(job)).collect(),
            ready_times: shop.machines().map(|machine| shop.ready_time(machine)).collect(),
            machine_tails: shop.machines().map(|machine| shop.machine_tail(machine)).collect(),
            option_counts: shop.operations().map(|each| shop.options(each).len()).collect(),
            option_machines: options().map(|option| option.machine.index()).collect(),
            option_durations: options().map(|option| option.duration).collect(),
            predecessors: operations_if(Feature::Precedences)
                .map(|later| shop.predecessors(later).map(OperationId::index).collect())
                .collect(),
            delays: operations_if(Feature::Waits).map(|each| shop.delay(each)).collect(),
            families: operations_if(Feature::Setups)
                .map(|each| shop.family(each).index())
                .collect(),
            setups: setups.collect(),
            downtime: shop.machines().flat_map(stops).collect(),
            due_dates: due_jobs.map(|term| (term.job.index(), term.due, term.weight)).collect(),
            objective: (!shop.is_plain()).then(|| shop.objective()),
        }
    }

    pub fn into_instance(self) -> Result<Instance, InstanceError> {
        let mut builder = InstanceBuilder::new("", self.ready_times.len())?;
        let mut option_counts = self.option_counts.into_iter();
        let mut options = self.option_machines.into_iter().zip(self.option_durations);
        let job_margins = self.releases.into_iter().zip(self.job_tails);
        for (operation_count, (release, tail)) in self.operation_counts.into_iter().zip(job_margins)
        {
            let job = builder.add_job();
            builder.set_release(job, release);
            builder.set_job_tail(job, tail);
            for option_count in option_counts.by_ref().take(operation_count) {
                builder.add_operation(options.by_ref().take(option_count))?;
            }
        }
        let machine_margins = self.ready_times.into_iter().zip(self.machine_tails);
        for (machine, (ready, tail)) in machine_margins.enumerate() {
            builder.set_ready_time(MachineId::new(machine), ready);
            builder.set_machine_tail(MachineId::new(machine), tail);
        }
        let operations = || (0..).map(OperationId::new);
        for (operation, earlier) in operations().zip(self.predecessors) {
            builder.set_predecessors(operation, earlier.into_iter().map(OperationId::new));
        }
        for (operation, delay) in operations().zip(self.delays) {
            builder.set_delay(operation, delay);
        }
        for (operation, family) in operations().zip(self.families) {
            builder.set_family(operation, &family.to_string());
        }
        for (machine, from, to, duration) in self.setups {
            let (from, to) = (from.map(|from| from.to_string()), to.to_string());
            builder.add_setup(machine.map(MachineId::new), from.as_deref(), &to, duration)?;
        }
        for (machine, start, end) in self.downtime {
            builder.add_downtime(MachineId::new(machine), start..end)?;
        }
        for (job, due, weight) in self.due_dates {
            builder.set_due(JobId::new(job), due);
            builder.set_weight(JobId::new(job), weight);
        }
        builder.build()?.with_objective(self.objective.unwrap_or_default())
    }
}

/// A machine and a start for each operation.
#[derive(Serialize, Deserialize)]
pub(super) struct FlatSchedule {
    machines: Vec<usize>,
    starts: Vec<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by: Option<String>,
}

impl FlatSchedule {
    pub fn of(schedule: &Schedule, by: Option<&str>) -> Self {
        Self {
            machines: schedule.placements().iter().map(|placed| placed.machine.index()).collect(),
            starts: schedule.placements().iter().map(|placed| placed.start).collect(),
            by: by.map(str::to_owned),
        }
    }

    /// The schedule that is claimed; whether it is valid is for the checker to say.
    pub fn to_schedule(&self, instance: &Instance) -> Result<Schedule, String> {
        let (machines, starts) = (self.machines.len(), self.starts.len());
        let operations = instance.operation_count();
        if machines != operations || starts != operations {
            return Err(format!(
                "a schedule has {machines} machines and {starts} starts for {operations} operations"
            ));
        }
        let placements = instance.operations().map(|operation| {
            let machine = MachineId::new(self.machines[operation.index()]);
            let start = self.starts[operation.index()];
            let duration = instance.duration_on(operation, machine).unwrap_or(0);
            Placement::new(machine, start, start.saturating_add(duration))
        });
        Ok(Schedule::new(placements.collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::protocol::line;
    use crate::solver::greedy_schedule;
    use crate::testing::{tiny_instance, tiny_real_shop};

    fn sent<T: Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
        serde_json::from_slice(&line(value)).unwrap()
    }

    #[test]
    fn instances_and_schedules_arrive_unchanged() {
        for seed in 0..400 {
            let instance = if seed < 200 { tiny_instance(seed) } else { tiny_real_shop(seed) };
            // As a surrogate is, this copy has no labels.
            let copy = instance.with_options(|_, option| Some(option.duration));
            let arrived = sent(&FlatInstance::of(&copy)).into_instance().unwrap();
            assert_eq!(arrived.hash(), instance.hash(), "seed {seed}");
            let schedule = greedy_schedule(&instance);
            assert_eq!(
                sent(&FlatSchedule::of(&schedule, None)).to_schedule(&arrived),
                Ok(schedule)
            );
        }
    }
}
