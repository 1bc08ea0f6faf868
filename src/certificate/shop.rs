//! The instance as a certificate numbers it.

use std::ops::Range;

use super::{Checked, add};
use crate::shop::{Instance, Time};

pub struct Shop {
    pub operations: Vec<Operation>,
    /// Operation by operation, each in the order of its machines.
    pub options: Vec<MachineOption>,
    /// Those that can run something, sorted, since the instance's hash ignores their numbers.
    pub machines: Vec<Machine>,
}

pub struct Operation {
    pub job: usize,
    pub options: Range<usize>,
    pub release: Time,
    pub tail: Time,
    /// The least work of its job before it starts, and until it ends.
    pub work_before: Time,
    pub work_through: Time,
}

#[derive(Clone, Copy)]
pub struct MachineOption {
    pub operation: usize,
    pub machine: usize,
    pub duration: Time,
}

/// Two that are equal can trade places in any schedule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Machine {
    /// Each operation that it can run, with its duration here.
    pub operations: Vec<(usize, Time)>,
    pub ready: Time,
    pub tail: Time,
}

impl Shop {
    pub fn new(instance: &Instance) -> Checked<Self> {
        let unused = |machine| Machine {
            operations: Vec::new(),
            ready: instance.ready_time(machine),
            tail: instance.machine_tail(machine),
        };
        let mut machines: Vec<_> = instance.machines().map(unused).collect();
        for operation in instance.operations() {
            for option in instance.options(operation) {
                machines[option.machine.index()]
                    .operations
                    .push((operation.index(), option.duration));
            }
        }
        machines.retain(|machine| !machine.operations.is_empty());
        machines.sort();

        let mut options = Vec::new();
        for (machine, Machine { operations, .. }) in machines.iter().enumerate() {
            let option = |&(operation, duration)| MachineOption { operation, machine, duration };
            options.extend(operations.iter().map(option));
        }
        options.sort_by_key(|option| option.operation);

        let mut operations = Vec::new();
        for job in instance.jobs() {
            let mut work_before = 0;
            for operation in instance.operations_of(job) {
                let own = options.partition_point(|option| option.operation < operation.index())
                    ..options.partition_point(|option| option.operation <= operation.index());
                let shortest = options[own.clone()].iter().map(|option| option.duration).min();
                let work_through = add(work_before, shortest.unwrap_or(0))?;
                operations.push(Operation {
                    job: job.index(),
                    options: own,
                    release: instance.release(job),
                    tail: instance.job_tail(job),
                    work_before,
                    work_through,
                });
                work_before = work_through;
            }
        }
        Ok(Self { operations, options, machines })
    }

    /// The places in `options` of an operation's.
    pub fn options_of(&self, operation: usize) -> Range<usize> {
        self.operations[operation].options.clone()
    }

    /// The place in `options` of an operation on a machine, if it can run there.
    pub fn option(&self, operation: usize, machine: usize) -> Option<usize> {
        self.options_of(operation).find(|&option| self.options[option].machine == machine)
    }
}
