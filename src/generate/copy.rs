//! A shop put back into a builder with all that it has, so that a recipe can change one part.

use super::GenerateError;
use crate::shop::{Instance, InstanceBuilder, InstanceError, MachineId, OperationId, Time};

#[derive(Clone, Copy)]
pub(super) struct ShopCopy<'a> {
    pub base: &'a Instance,
    /// Each machine becomes this many, which stand next to each other and have its stops and setups.
    pub machine_copies: usize,
    /// Multiplies every time but the durations, which the caller gives.
    pub time_scale: Time,
}

impl<'a> ShopCopy<'a> {
    pub fn of(base: &'a Instance) -> Self {
        Self { base, machine_copies: 1, time_scale: 1 }
    }

    pub fn builder(
        self,
        name: String,
        mut options: impl FnMut(OperationId) -> Vec<(usize, Time)>,
    ) -> Result<InstanceBuilder, InstanceError> {
        let base = self.base;
        let machine_count = base.machine_count().saturating_mul(self.machine_copies);
        let mut builder = InstanceBuilder::new(name, machine_count)?;
        self.machines(&mut builder)?;
        for job in base.jobs() {
            builder.add_job();
            for operation in base.operations_of(job) {
                builder.add_operation(options(operation))?;
            }
        }
        self.jobs(&mut builder);
        self.setups(&mut builder)?;
        Ok(builder)
    }

    pub fn finish(self, builder: InstanceBuilder) -> Result<Instance, GenerateError> {
        Ok(builder.build()?.with_objective(self.base.objective())?)
    }

    fn copies(self, original: MachineId) -> impl Iterator<Item = MachineId> {
        let first = original.index() * self.machine_copies;
        (first..first + self.machine_copies).map(MachineId::new)
    }

    fn machines(self, builder: &mut InstanceBuilder) -> Result<(), InstanceError> {
        let Self { base, machine_copies, time_scale } = self;
        let first_number = (0..2).find(|&first| {
            let number = |machine: MachineId| (machine.index() + first as usize).to_string();
            base.machines().all(|machine| base.machine_label(machine) == number(machine))
        });
        builder.number_machines_from(first_number.unwrap_or(1));
        for original in base.machines() {
            for (copy, machine) in self.copies(original).enumerate() {
                builder.set_ready_time(machine, base.ready_time(original) * time_scale);
                builder.set_machine_tail(machine, base.machine_tail(original) * time_scale);
                for stop in base.downtime(original) {
                    builder
                        .add_downtime(machine, stop.start * time_scale..stop.end * time_scale)?;
                }
                if first_number.is_none() {
                    let suffix =
                        if machine_copies > 1 { format!(" #{}", copy + 1) } else { String::new() };
                    builder.label_machine(machine, &(base.machine_label(original) + &suffix));
                }
            }
        }
        Ok(())
    }

    /// Labels and features are set only where they are not the default, which costs no memory.
    fn jobs(self, builder: &mut InstanceBuilder) {
        let Self { base, time_scale, .. } = self;
        for job in base.jobs() {
            builder.set_release(job, base.release(job) * time_scale);
            builder.set_job_tail(job, base.job_tail(job) * time_scale);
            if let Some(due) = base.due(job) {
                builder.set_due(job, due * time_scale);
            }
            if base.weight(job) != 1 {
                builder.set_weight(job, base.weight(job));
            }
            let job_label = base.job_label(job);
            if job_label != (job.index() + 1).to_string() {
                builder.label_job(job, &job_label);
            }
            for (position, operation) in base.operations_of(job).enumerate() {
                let label = base.operation_label(operation);
                if label != (position + 1).to_string() {
                    builder.label_operation(operation, &label);
                }
                let family = base.family_label(operation);
                if family != job_label {
                    builder.set_family(operation, &family);
                }
                if !base.predecessors(operation).eq(base.predecessor(operation)) {
                    builder.set_predecessors(operation, base.predecessors(operation));
                }
                if base.delay(operation) > 0 {
                    builder.set_delay(operation, base.delay(operation) * time_scale);
                }
            }
        }
    }

    fn setups(self, builder: &mut InstanceBuilder) -> Result<(), InstanceError> {
        for entry in self.base.setup_entries() {
            let mut add = |machine| {
                builder.add_setup(machine, entry.from, entry.to, entry.duration * self.time_scale)
            };
            match entry.machine {
                None => add(None)?,
                Some(original) => self.copies(original).map(Some).try_for_each(add)?,
            }
        }
        Ok(())
    }
}
