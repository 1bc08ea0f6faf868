//! What a file says of its operations and jobs beyond their options: precedences, waits, families,
//! due dates and weights.

use std::collections::BTreeMap;

use super::outline::Outline;
use super::references::{Directory, Reference};
use crate::formats::context::Context;
use crate::formats::dates::Event;
use crate::formats::fault::{Fault, Result, Unit, fail, quoted};
use crate::formats::message::{ReadOption, message};
use crate::formats::moments::moment;
use crate::formats::number::{NumberStyle, whole};
use crate::formats::options::Role;
use crate::shop::{Instance, InstanceBuilder, JobId, Objective, OperationId, Time};

/// A cell or a field that gives the latest operation's delay or family, or its job's due date or weight.
pub struct Statement<'a> {
    pub role: Role,
    /// Of its column or field.
    pub name: &'a str,
    pub text: Result<&'a str>,
    pub line: usize,
    pub style: NumberStyle,
}

/// By the place of an operation or a job: a value, and its line.
type Stated<T> = BTreeMap<usize, (T, usize)>;

#[derive(Default)]
pub struct Features {
    /// What the lines count.
    pub unit: Unit,
    /// Whether the layout defines every field, so that none can be meant as a mere remark.
    pub are_defined: bool,
    pub after: Stated<Vec<Reference>>,
    /// What else an `after` may call an operation.
    pub positions: Vec<(usize, Box<str>)>,
    pub families: Stated<String>,
    delays: Stated<Time>,
    due_dates: Stated<Time>,
    weights: Stated<Time>,
    /// For each role that a result may not need: its column's name, and its first fault.
    faults: BTreeMap<Role, (String, Fault)>,
}

impl Features {
    pub fn state(
        &mut self,
        outline: &Outline,
        statement: Statement,
        context: &mut Context,
    ) -> Result<()> {
        let Statement { role, name, line, .. } = statement;
        if self.faults.contains_key(&role) {
            return Ok(());
        }
        let is_of_job = matches!(role, Role::Due | Role::Weight);
        let owner = if is_of_job { outline.jobs.len() } else { outline.operations.len() } - 1;
        let Err(fault) = self.read(owner, statement, context) else { return Ok(()) };
        let fault = fault.within(format!("under {}", quoted(name))).at(line);
        let is_needed = match role {
            Role::Due | Role::Weight => context.options.needs_due_dates,
            Role::Family => !context.listings.setups.is_empty(),
            _ => true,
        };
        if is_needed || self.are_defined {
            return Err(fault);
        }
        let fault = if is_of_job { outline.in_job(fault, owner) } else { fault };
        self.faults.insert(role, (name.to_owned(), fault.counted_in(&self.unit)));
        Ok(())
    }

    fn read(&mut self, owner: usize, statement: Statement, context: &mut Context) -> Result<()> {
        let Statement { role, name, text, line, style } = statement;
        match (role, text?) {
            (Role::Family, family) => {
                agree(&mut self.families, owner, (family.to_owned(), line), "an operation")
            }
            (Role::Delay, text) => {
                let delay = context.time(name, text, style)?;
                agree(&mut self.delays, owner, (delay, line), "an operation")
            }
            (Role::Due, text) => {
                // The unit of a due date that is not needed binds no other time.
                let unit = (!context.options.needs_due_dates).then(|| context.unit.clone());
                let due = moment(Event::Due, (name, text), style, context)?;
                unit.into_iter().for_each(|unit| context.unit = unit);
                agree(&mut self.due_dates, owner, (due, line), "a job")
            }
            (_, text) => match Time::try_from(whole(text, "a weight")?) {
                Ok(weight) => agree(&mut self.weights, owner, (weight, line), "a job"),
                Err(_) => fail!(PastLimit: "a weight {} is past the limit", quoted(text)),
            },
        }
    }

    /// Leaves out, with a warning, what is not needed and cannot be read or written.
    pub fn drop_needless(&mut self, context: &mut Context) {
        if context.options.drops_due_dates && !self.are_defined && !self.due_dates.is_empty() {
            self.due_dates.clear();
            context.warn(message!("its due dates are left out, since only .json and .csv hold them; "; ReadOption::ignore(Role::Due.name()), " accepts that"));
        }
        for (role, (name, fault)) in std::mem::take(&mut self.faults) {
            match role {
                Role::Due => self.due_dates.clear(),
                Role::Weight => self.weights.clear(),
                _ => self.families.clear(),
            }
            let need = if role == Role::Family { "a setup" } else { "tardiness" };
            context.warn(message!(
                "{}, which only {need} needs, is left out since it cannot be read (", quoted(&name);
                fault, "); ", ReadOption::ignore(&name), " accepts that"
            ));
        }
    }

    pub fn add_to(&self, builder: &mut InstanceBuilder, outline: &Outline) -> Result<()> {
        let operation = |place: &usize| OperationId::new(*place);
        self.delays.iter().for_each(|(of, delay)| builder.set_delay(operation(of), delay.0));
        self.families.iter().for_each(|(of, family)| builder.set_family(operation(of), &family.0));
        self.due_dates.iter().for_each(|(&of, due)| builder.set_due(JobId::new(of), due.0));
        self.weights.iter().for_each(|(&of, weight)| builder.set_weight(JobId::new(of), weight.0));
        if self.after.is_empty() {
            return Ok(());
        }
        let directory = Directory::new(outline, &self.positions);
        for (&later, (references, line)) in &self.after {
            let mut earlier = Vec::new();
            for reference in references {
                let found = directory.resolve(reference, outline.job_of(later));
                earlier.extend(found.map_err(|fault| {
                    outline.in_operation(fault.within("what it comes after").at(*line), later)
                })?);
            }
            builder.set_predecessors(operation(&later), earlier.iter().map(operation));
        }
        Ok(())
    }

    /// A cycle is placed at the first of its operations that has an `after`.
    pub fn in_cycle(&self, fault: Fault, cycle: &[OperationId], outline: &Outline) -> Fault {
        let stated = cycle.iter().filter_map(|member| self.after.get_key_value(&member.index()));
        match stated.min_by_key(|entry| entry.0) {
            Some((&operation, (_, line))) => outline.in_operation(fault.at(*line), operation),
            None => fault,
        }
    }

    /// The longest delay, and this fault at its place.
    pub fn at_longest_delay(&self, fault: &Fault, outline: &Outline) -> Option<(Time, Fault)> {
        let (&operation, &(delay, line)) = self.delays.iter().max_by_key(|entry| entry.1.0)?;
        Some((delay, outline.in_operation(fault.clone().at(line), operation)))
    }

    /// Refuses, at the heaviest job, a shop whose tardiness could overflow.
    pub fn require_tardiness_in_range(&self, shop: &Instance, outline: &Outline) -> Result<()> {
        let Err(error) = shop.clone().with_objective(Objective::Tardiness) else { return Ok(()) };
        let Some(heaviest) = shop.due_jobs().max_by_key(|due| due.weight) else {
            return Err(error.into());
        };
        let job = heaviest.job.index();
        let line = self.weights.get(&job).or(self.due_dates.get(&job)).map_or(0, |stated| stated.1);
        Err(outline.in_job(error, job).at(line))
    }
}

/// Several rows may state one value.
fn agree<T: PartialEq + ToString>(
    stated: &mut Stated<T>,
    place: usize,
    (value, line): (T, usize),
    owner: &str,
) -> Result<()> {
    match stated.get(&place) {
        Some((other, _)) if *other != value => {
            let [other, value] = [other, &value].map(|value| quoted(&value.to_string()));
            fail!("both {other} and {value} are given, and {owner} has only one")
        }
        Some(_) => {}
        None => _ = stated.insert(place, (value, line)),
    }
    Ok(())
}
