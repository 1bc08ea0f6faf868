//! The lines that pass between the supervisor and a worker, as in `docs/worker-protocol.md`.
//!
//! Each is a JSON object whose one key names the message. That form, with flat arrays of numbers,
//! is read in one pass even at a million operations.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::record::RecordedSettings;
use crate::shop::{Instance, InstanceBuilder, InstanceError, MachineId, Placement, Schedule, Time};
use crate::solver::ModelSize;

pub(super) const VERSION: u32 = 1;

/// From the supervisor to the worker.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Order {
    Solve(Box<Task>),
    Stop {},
}

#[derive(Serialize, Deserialize)]
pub(super) struct Task {
    pub protocol: u32,
    pub instance: FlatInstance,
    pub settings: RecordedSettings,
    pub start: Option<FlatSchedule>,
    pub lower_bound: Time,
    /// The largest makespan that would be progress.
    pub cutoff: Time,
}

/// From the worker to the supervisor.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Message {
    Ready {
        #[serde(default)]
        versions: BTreeMap<String, String>,
    },
    Variant {
        name: String,
    },
    Model(ModelSize),
    Schedule(FlatSchedule),
    Bound {
        value: Time,
        by: Option<String>,
    },
    Done {},
    TooLarge {
        message: String,
    },
    Failed {
        message: String,
    },
}

/// A message with its line end.
pub(super) fn line(message: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).expect("messages hold only plain data");
    line.push(b'\n');
    line
}

/// An instance without its labels. Operations are listed job by job, and options operation by
/// operation.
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
}

impl FlatInstance {
    pub fn of(shop: &Instance) -> Self {
        let options = || shop.operations().flat_map(|operation| shop.options(operation));
        Self {
            operation_counts: shop.jobs().map(|job| shop.operations_of(job).len()).collect(),
            releases: shop.jobs().map(|job| shop.release(job)).collect(),
            job_tails: shop.jobs().map(|job| shop.job_tail(job)).collect(),
            ready_times: shop.machines().map(|machine| shop.ready_time(machine)).collect(),
            machine_tails: shop.machines().map(|machine| shop.machine_tail(machine)).collect(),
            option_counts: shop.operations().map(|each| shop.options(each).len()).collect(),
            option_machines: options().map(|option| option.machine.index()).collect(),
            option_durations: options().map(|option| option.duration).collect(),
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
        builder.build()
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
    use crate::solver::greedy_schedule;
    use crate::testing::tiny_instance;

    fn sent<T: Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
        serde_json::from_slice(&line(value)).unwrap()
    }

    #[test]
    fn instances_and_schedules_arrive_unchanged() {
        for seed in 0..200 {
            let instance = tiny_instance(seed);
            let arrived = sent(&FlatInstance::of(&instance)).into_instance().unwrap();
            assert_eq!(arrived.hash(), instance.hash(), "seed {seed}");
            let schedule = greedy_schedule(&instance);
            assert_eq!(
                sent(&FlatSchedule::of(&schedule, None)).to_schedule(&arrived),
                Ok(schedule)
            );
        }
    }
}
