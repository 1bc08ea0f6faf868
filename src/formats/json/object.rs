//! What the layouts share: objects, labels and options.

use std::borrow::Cow;

use crate::formats::context::Context;
use crate::formats::draft::Draft;
use crate::formats::extras::neutral_value;
use crate::formats::fault::{Result, fail, quoted};
use crate::formats::message::{ANY_NAME, ReadOption};
use crate::formats::names::{feature_role, folded, is_same_name, role_of};
use crate::formats::number::{approximately, without_zero_fraction};
use crate::formats::options::Role;
use crate::formats::tree::Node;
use crate::shop::Time;

/// Fields that describe a file, and need no warning.
const DESCRIPTIONS: [&str; 12] = [
    "name",
    "instance",
    "family",
    "familylong",
    "year",
    "format",
    "description",
    "comment",
    "source",
    "optimum",
    "bounds",
    "metadata",
];

pub fn label<'a>(node: &'a Node, what: &str) -> Result<&'a str> {
    match without_zero_fraction(node.word(what)?) {
        "" => fail!("{what} has an empty name"),
        label => Ok(label),
    }
}

type Field<'a> = (Cow<'a, str>, Node<'a>);

pub fn time(name: &str, value: &Node, context: &mut Context) -> Result<Time> {
    context.time(name, value.word("a time")?, context.numbers())
}

/// An object whose fields are taken one by one, so that none goes unnoticed.
#[derive(Clone)]
pub struct Object<'a>(pub Vec<&'a Field<'a>>);

impl<'a> Object<'a> {
    pub fn of(node: &'a Node<'a>, what: &str) -> Result<Self> {
        match node {
            Node::Fields(fields) => {
                Ok(Self(fields.iter().filter(|field| !matches!(field.1, Node::Null)).collect()))
            }
            _ => fail!("{what} should be an object with named fields"),
        }
    }

    pub fn take(&mut self, names: &[&str]) -> Option<&'a Node<'a>> {
        let exact = names.iter().find_map(|name| self.0.iter().position(|field| field.0 == *name));
        let place = exact.or_else(|| {
            self.0.iter().position(|field| names.contains(&folded(&field.0).as_str()))
        })?;
        Some(&self.0.remove(place).1)
    }

    /// Takes the field that the options give this role, or else the one of its name, or of a synonym.
    pub fn take_role(&mut self, role: Role, context: &Context) -> Option<&'a Field<'a>> {
        let find =
            |matches: &dyn Fn(&str) -> bool| self.0.iter().position(|field| matches(&field.0));
        // Under another name, predecessors are as often counted from 0 or through the whole file.
        let feature = |name: &str| Some(feature_role(name)?.0).filter(|&role| role != Role::After);
        let place = match context.options.columns.get(&role) {
            Some(given) => find(&|name| is_same_name(given, name)),
            None => find(&|name| name == role.name())
                .or_else(|| find(&|name| role_of(name).or_else(|| feature(name)) == Some(role))),
        };
        Some(self.0.remove(place?))
    }

    pub fn require(&mut self, role: Role, context: &Context) -> Result<&'a Field<'a>> {
        match self.take_role(role, context) {
            Some(field) => Ok(field),
            None => {
                let only = if let [(name, _)] = self.0[..] { name } else { ANY_NAME };
                fail!("the field `{role}` is missing; if it has another name, give that, as in "; ReadOption::column(role, only))
            }
        }
    }

    pub fn finish(self, context: &mut Context) -> Result<()> {
        let says_something = |(name, value): &&Field| {
            let is_neutral =
                |neutral| value.word("").is_ok_and(|word| approximately(word) == Some(neutral));
            !(value.is_empty()
                || DESCRIPTIONS.contains(&folded(name).as_str())
                || neutral_value(name).is_some_and(is_neutral))
        };
        for (name, _) in self.0.into_iter().filter(says_something) {
            if role_of(name) == Some(Role::Release) && !context.ignores(name) {
                fail!(Unsupported:
                    "the field {} gives release times, which are read only from each job; ",
                    quoted(name);
                    ReadOption::ignore(name), " solves it without"
                );
            }
            context.leave_out("field", name)?;
        }
        Ok(())
    }
}

pub fn add_option(mut option: Object, draft: &mut Draft, context: &mut Context) -> Result<()> {
    let (name, machines) = option.require(Role::Machine, context)?;
    require_choice(name, machines, context)?;
    let (name, durations) = option.require(Role::Duration, context)?;
    add_options(machines, name, durations, draft, context)?;
    option.finish(context)
}

/// A list of `resources` is as often of things that are all needed.
pub fn require_choice(name: &str, list: &Node, context: &Context) -> Result<()> {
    let is_given = context.options.columns.contains_key(&Role::Machine);
    let names_machines = folded(name).contains("machine") || folded(name) == "eligible";
    if list.members().len() > 1
        && role_of(name) == Some(Role::Machine)
        && !names_machines
        && !is_given
    {
        fail!(Ambiguous: "the list under {} may be needed all at once, which cannot be solved; if it is a choice, give ", quoted(name); ReadOption::column(Role::Machine, name));
    }
    Ok(())
}

/// A machine or a list of them, with one duration for all or one for each, in a field of this name.
pub fn add_options(
    machines: &Node,
    name: &str,
    durations: &Node,
    draft: &mut Draft,
    context: &mut Context,
) -> Result<()> {
    let (machines, durations) = (machines.members(), durations.members());
    if durations.len() != 1 && durations.len() != machines.len() {
        fail!("there are {} durations for {} machines", durations.len(), machines.len());
    }
    for (machine, duration) in machines.iter().zip(durations.iter().cycle()) {
        let (machine, duration) = (label(machine, "a machine")?, time(name, duration, context)?);
        match context.options.machine_separator.as_deref() {
            Some("" | "none") | None => draft.add_named_option(machine, duration),
            Some(mark) => {
                machine.split(mark).for_each(|part| draft.add_named_option(part.trim(), duration))
            }
        }
    }
    Ok(())
}
