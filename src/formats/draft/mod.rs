//! An instance as a file gives it, before its machines are known to count from 0 or from 1.

mod features;
mod machines;
mod outline;
mod references;

use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::context::Context;
use super::fault::{Fault, Result, fail, quoted};
use super::number::approximately;
use crate::shop::{
    Instance, InstanceBuilder, InstanceError, MAX_MACHINES, MAX_OPERATIONS, MachineId, Time,
};
use features::Features;
pub use features::Statement;
use machines::Known;
use outline::{Job, Operation, Outline};
pub use references::Reference;

#[derive(Default)]
pub struct Draft {
    pub outline: Outline,
    /// A machine is the file's number, or a place among the names.
    options: Vec<(usize, Time)>,
    pub features: Features,
    pub machine_names: Names,
    /// The file's own claims, which are checked and never trusted.
    pub declared_jobs: Option<usize>,
    pub declared_machines: Option<usize>,
}

/// The machines' labels in order, made only if they are needed.
type Labels = Box<dyn Iterator<Item = String>>;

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
        self.outline.jobs.push(Job {
            label: label.map(Into::into),
            release,
            first_operation: self.outline.operations.len(),
        });
    }

    /// `line` is 0 in formats that have none.
    pub fn add_operation(&mut self, label: Option<&str>, line: usize) -> Result<()> {
        if self.outline.operations.len() == MAX_OPERATIONS {
            return Err(Fault::from(InstanceError::PastLimit(
                "number of operations",
                MAX_OPERATIONS as u64,
            ))
            .at(line));
        }
        self.outline.operations.push(Operation {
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

    pub fn state(&mut self, statement: Statement, context: &mut Context) -> Result<()> {
        self.features.state(&self.outline, statement, context)
    }

    pub fn options_of(&self, operation: usize) -> &[(usize, Time)] {
        let operations = &self.outline.operations;
        let end =
            operations.get(operation + 1).map_or(self.options.len(), |next| next.first_option);
        &self.options[operations[operation].first_option..end]
    }

    /// `usual_base` is the first machine's number where the file does not show it. Machines keep
    /// the file's numbers either way.
    pub fn finish(mut self, usual_base: usize, context: &mut Context) -> Result<Instance> {
        let jobs = self.outline.jobs.len();
        if let Some(declared) = self.declared_jobs.filter(|&declared| declared != jobs) {
            fail!("{declared} jobs are declared, but {jobs} are given");
        }
        self.take_names_as_numbers();
        let (mut builder, labels) = if self.machine_names.list.is_empty() {
            self.numbered_machines(usual_base, context)?
        } else {
            self.named_machines(context)?
        };
        self.add_jobs(&mut builder)?;
        self.features.drop_needless(context);
        self.features.add_to(&mut builder, &self.outline)?;
        self.add_listings(&mut builder, labels, context)?;
        let instance = builder.build().map_err(|error| self.placed(error, context))?;
        if context.options.needs_due_dates {
            self.features.require_tardiness_in_range(&instance, &self.outline)?;
        }
        Ok(instance)
    }

    fn add_jobs(&self, builder: &mut InstanceBuilder) -> Result<()> {
        for (place, job) in self.outline.jobs.iter().enumerate() {
            let id = builder.add_job();
            builder.set_release(id, job.release);
            if let Some(label) = &job.label {
                builder.label_job(id, label);
            }
            for operation in self.outline.operations_of(place) {
                let id = builder.add_operation(self.options_of(operation).iter().copied());
                let id = id.map_err(|error| self.outline.in_operation(error, operation))?;
                if let Some(label) = &self.outline.operations[operation].label {
                    builder.label_operation(id, label);
                }
            }
        }
        Ok(())
    }

    fn add_listings(
        &self,
        builder: &mut InstanceBuilder,
        labels: Labels,
        context: &mut Context,
    ) -> Result<()> {
        let listings = &context.listings.clone();
        if listings.setups.is_empty() && listings.downtime.is_empty() {
            return Ok(());
        }
        let family = |operation| match self.features.families.get(&operation) {
            Some((family, _)) => family.into(),
            None => self.outline.job_label(self.outline.job_of(operation)),
        };
        let families: BTreeSet<_> = (0..self.outline.operations.len()).map(family).collect();
        if !self.features.families.is_empty() && !listings.setups.is_empty() {
            warn_of_lookalikes(families.iter().map(AsRef::as_ref), "families", context);
        }
        Known::new(&labels.collect::<Vec<_>>(), families).add_to(builder, listings)
    }

    /// A sum that is too large is placed at its largest wait, setup or stop.
    fn placed(&self, error: InstanceError, context: &Context) -> Fault {
        let fault = Fault::from(error.clone());
        match error {
            InstanceError::Cycle { operations, .. } => self
                .features
                .in_cycle(fault, &operations, &self.outline)
                .counted_in(&self.features.unit),
            InstanceError::PastLimit(..) => {
                let mut parts = machines::at_longest(&fault, &context.listings);
                parts.extend(self.features.at_longest_delay(&fault, &self.outline));
                parts.into_iter().max_by_key(|part| part.0).map_or(fault, |part| part.1)
            }
            _ => fault,
        }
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

    /// The first machine's number, and why.
    pub fn first_machine(&self, usual_base: usize) -> Result<(usize, String)> {
        let first_use = |machine| self.options.iter().position(|option| option.0 == machine);
        let highest = self.highest_machine();
        Ok(match (first_use(0), self.declared_machines.and_then(first_use)) {
            (Some(zero), Some(last)) => {
                let operation = &self.outline.operations[self
                    .outline
                    .operations
                    .partition_point(|operation| operation.first_option <= zero.max(last))
                    - 1];
                fail!(at operation.line, "machines 0 and {highest} are both used, but only {highest} are declared");
            }
            (Some(_), None) => (0, "machine 0 is used".to_owned()),
            (None, Some(_)) => (1, format!("machine {highest} of {highest} is used")),
            (None, None) => (usual_base, "that is usual in this format".to_owned()),
        })
    }

    fn highest_machine(&self) -> usize {
        self.options.iter().map(|option| option.0).max().unwrap_or(0)
    }

    fn numbered_machines(
        &mut self,
        usual_base: usize,
        context: &mut Context,
    ) -> Result<(InstanceBuilder, Labels)> {
        let (base, why) = self.first_machine(usual_base)?;
        context.conclude(format!("machines count from {base}, since {why}"));
        let count = self
            .declared_machines
            .unwrap_or_else(|| (self.highest_machine() + 1).saturating_sub(base));
        self.options.iter_mut().for_each(|option| option.0 -= base);
        let mut builder = InstanceBuilder::new("", count)?;
        builder.number_machines_from(base as u32);
        Ok((builder, Box::new((base..base + count).map(|number| number.to_string()))))
    }

    fn named_machines(&mut self, context: &mut Context) -> Result<(InstanceBuilder, Labels)> {
        let names = &self.machine_names;
        if let Some(count) = self.declared_machines.filter(|&count| count < names.list.len()) {
            fail!("{count} machines are declared, but {} are used", names.list.len());
        }
        warn_of_lookalikes(names.list.iter().map(AsRef::as_ref), "machines", context);
        let mut builder = InstanceBuilder::new("", names.list.len())?;
        let mut ids = vec![0; names.list.len()];
        let mut labels = Vec::new();
        for (id, place) in names.order().into_iter().enumerate() {
            labels.push(names.list[place].to_string());
            builder.label_machine(MachineId::new(id), &names.list[place]);
            ids[place] = id;
        }
        self.options.iter_mut().for_each(|option| option.0 = ids[option.0]);
        Ok((builder, Box::new(labels.into_iter())))
    }
}
