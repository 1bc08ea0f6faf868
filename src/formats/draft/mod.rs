//! An instance as a file gives it, before its machines are known to count from 0 or from 1.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::context::Context;
use super::fault::{Fault, Result, fail, quoted};
use super::number::approximately;
use crate::shop::{
    Instance, InstanceBuilder, InstanceError, MAX_MACHINES, MAX_OPERATIONS, MachineId, Time,
};

struct Job {
    label: Option<Box<str>>,
    release: Time,
    first_operation: usize,
}

struct Operation {
    label: Option<Box<str>>,
    line: usize,
    first_option: usize,
}

#[derive(Default)]
pub struct Draft {
    jobs: Vec<Job>,
    operations: Vec<Operation>,
    /// A machine is the file's number, or a place among the names.
    options: Vec<(usize, Time)>,
    pub machine_names: Names,
    /// The file's own claims, which are checked and never trusted.
    pub declared_jobs: Option<usize>,
    pub declared_machines: Option<usize>,
}

/// Labels, numbered in order of first appearance.
#[derive(Default)]
pub struct Names {
    pub list: Vec<Box<str>>,
    places: HashMap<Box<str>, usize>,
}

impl Names {
    pub fn place(&mut self, name: &str) -> usize {
        if let Some(&place) = self.places.get(name) {
            return place;
        }
        self.places.insert(name.into(), self.list.len());
        self.list.push(name.into());
        self.list.len() - 1
    }

    pub fn has(&self, name: &str) -> bool {
        self.places.contains_key(name)
    }

    /// The places, in numeric order if every label is a number.
    pub fn order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.list.len()).collect();
        if let Some(numbers) =
            self.list.iter().map(|name| approximately(name)).collect::<Option<Vec<_>>>()
        {
            order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
        }
        order
    }
}

/// Two labels that differ only in case, spacing, width, brackets or a last full stop are probably one, mistyped.
pub fn warn_of_lookalikes<'a>(
    labels: impl Iterator<Item = &'a str>,
    what: &str,
    context: &mut Context,
) {
    let mut seen = HashMap::new();
    for label in labels {
        let plain = label
            .trim_matches(['[', ']'])
            .trim_end_matches('.')
            .nfkc()
            .filter(|character| !character.is_whitespace())
            .flat_map(char::to_lowercase);
        if let Some(other) = seen.insert(plain.collect::<String>(), label) {
            context.warn(format!(
                "{} and {} are taken as different {what}",
                quoted(other),
                quoted(label)
            ));
        }
    }
}

impl Draft {
    /// Refuses at once a header that claims more than the limits allow.
    pub fn declaring(jobs: Option<usize>, machines: Option<usize>) -> Result<Self> {
        for (what, count, limit) in [
            ("number of jobs", jobs, MAX_OPERATIONS),
            ("number of machines", machines, MAX_MACHINES),
        ] {
            if count.is_some_and(|count| count > limit) {
                return Err(InstanceError::PastLimit(what, limit as u64).into());
            }
        }
        Ok(Self { declared_jobs: jobs, declared_machines: machines, ..Self::default() })
    }

    pub fn add_job(&mut self, label: Option<&str>, release: Time) {
        self.jobs.push(Job {
            label: label.map(Into::into),
            release,
            first_operation: self.operations.len(),
        });
    }

    /// `line` is 0 in formats that have none.
    pub fn add_operation(&mut self, label: Option<&str>, line: usize) -> Result<()> {
        if self.operations.len() == MAX_OPERATIONS {
            return Err(Fault::from(InstanceError::PastLimit(
                "number of operations",
                MAX_OPERATIONS as u64,
            ))
            .at(line));
        }
        self.operations.push(Operation {
            label: label.map(Into::into),
            line,
            first_option: self.options.len(),
        });
        Ok(())
    }

    /// `machine` is the file's number for it.
    pub fn add_option(&mut self, machine: usize, duration: Time) -> Result<()> {
        match self.declared_machines {
            Some(count) if machine > count => {
                fail!("there is no machine {machine} among the {count} declared")
            }
            _ if machine > MAX_MACHINES => {
                return Err(
                    InstanceError::PastLimit("number of machines", MAX_MACHINES as u64).into()
                );
            }
            _ => self.options.push((machine, duration)),
        }
        Ok(())
    }

    pub fn add_named_option(&mut self, machine: &str, duration: Time) {
        self.options.push((self.machine_names.place(machine), duration));
    }

    /// `usual_base` is the first machine's number where the file does not show it. Machines keep
    /// the file's numbers either way.
    pub fn finish(mut self, usual_base: usize, context: &mut Context) -> Result<Instance> {
        if let Some(declared) = self.declared_jobs.filter(|&declared| declared != self.jobs.len()) {
            fail!("{declared} jobs are declared, but {} are given", self.jobs.len());
        }
        self.take_names_as_numbers();
        let mut builder = if self.machine_names.list.is_empty() {
            self.numbered_machines(usual_base, context)?
        } else {
            self.named_machines(context)?
        };
        for (place, job) in self.jobs.iter().enumerate() {
            let id = builder.add_job();
            builder.set_release(id, job.release);
            if let Some(label) = &job.label {
                builder.label_job(id, label);
            }
            let end =
                self.jobs.get(place + 1).map_or(self.operations.len(), |next| next.first_operation);
            for index in job.first_operation..end {
                let operation = &self.operations[index];
                let options = &self.options[operation.first_option
                    ..self
                        .operations
                        .get(index + 1)
                        .map_or(self.options.len(), |next| next.first_option)];
                let name = |label: &Option<Box<str>>, place: usize| {
                    label.as_deref().map_or((place + 1).to_string(), quoted)
                };
                let locate = |error| {
                    let place = format!(
                        "job {}, operation {}",
                        name(&job.label, place),
                        name(&operation.label, index - job.first_operation)
                    );
                    Fault::from(error).within(place).at(operation.line)
                };
                let id = builder.add_operation(options.iter().copied()).map_err(locate)?;
                if let Some(label) = &operation.label {
                    builder.label_operation(id, label);
                }
            }
        }
        Ok(builder.build()?)
    }

    /// Where a count is declared, labels that are numbers are machine numbers, and unused ones count.
    fn take_names_as_numbers(&mut self) {
        let Some(count) = self.declared_machines else { return };
        let number = |name: &str| {
            name.parse::<usize>()
                .ok()
                .filter(|&number| number <= count && number.to_string() == name)
        };
        if let Some(numbers) = self
            .machine_names
            .list
            .iter()
            .map(|name| number(name))
            .collect::<Option<Vec<_>>>()
            .filter(|numbers| !numbers.is_empty())
        {
            self.options.iter_mut().for_each(|option| option.0 = numbers[option.0]);
            self.machine_names = Names::default();
        }
    }

    fn numbered_machines(
        &mut self,
        usual_base: usize,
        context: &mut Context,
    ) -> Result<InstanceBuilder> {
        let first_use = |machine| self.options.iter().position(|option| option.0 == machine);
        let highest = self.options.iter().map(|option| option.0).max().unwrap_or(0);
        let (base, why) = match (first_use(0), self.declared_machines.and_then(first_use)) {
            (Some(zero), Some(last)) => {
                let operation = &self.operations[self
                    .operations
                    .partition_point(|operation| operation.first_option <= zero.max(last))
                    - 1];
                fail!(at operation.line, "machines 0 and {highest} are both used, but only {highest} are declared");
            }
            (Some(_), None) => (0, "machine 0 is used".to_owned()),
            (None, Some(_)) => (1, format!("machine {highest} of {highest} is used")),
            (None, None) => (usual_base, "that is usual in this format".to_owned()),
        };
        context.conclude(format!("machines count from {base}, since {why}"));
        self.options.iter_mut().for_each(|option| option.0 -= base);
        let mut builder = InstanceBuilder::new(
            "",
            self.declared_machines.unwrap_or((highest + 1).saturating_sub(base)),
        )?;
        builder.number_machines_from(base as u32);
        Ok(builder)
    }

    fn named_machines(&mut self, context: &mut Context) -> Result<InstanceBuilder> {
        let names = &self.machine_names;
        if let Some(count) = self.declared_machines.filter(|&count| count < names.list.len()) {
            fail!("{count} machines are declared, but {} are used", names.list.len());
        }
        warn_of_lookalikes(names.list.iter().map(AsRef::as_ref), "machines", context);
        let mut builder = InstanceBuilder::new("", names.list.len())?;
        let mut ids = vec![0; names.list.len()];
        for (id, place) in names.order().into_iter().enumerate() {
            builder.label_machine(MachineId::new(id), &names.list[place]);
            ids[place] = id;
        }
        self.options.iter_mut().for_each(|option| option.0 = ids[option.0]);
        Ok(builder)
    }
}
