//! A list of jobs, each a list of operations, each a list of options.

use super::features;
use super::object::{Object, add_option, add_options, label};
use super::pairs::machine_place;
use crate::formats::context::Context;
use crate::formats::dates::Event;
use crate::formats::draft::{Draft, Names};
use crate::formats::fault::{Fault, Result, fail, quoted};
use crate::formats::message::{ReadOption, message};
use crate::formats::moments::moment;
use crate::formats::names::role_of;
use crate::formats::number::is_number;
use crate::formats::options::Role;
use crate::formats::tree::Node;
use crate::shop::Instance;

pub fn nested(jobs: &[Node], mut draft: Draft, context: &mut Context) -> Result<Instance> {
    context.conclude("it is JSON with a list of jobs, each a list of operations");
    let listed_machines = draft.machine_names.list.len();
    let (mut names, machine_place) = (Names::default(), machine_place(jobs, context)?);
    for (number, job) in (1..).zip(jobs) {
        nested_job(job, machine_place, &mut names, &mut draft, context)
            .map_err(|fault| fault.within(format!("job {number}")))?;
    }
    if let Some(stranger) =
        draft.machine_names.list.get(listed_machines).filter(|_| listed_machines > 0)
    {
        fail!("the machine {} is not among `machines`", quoted(stranger));
    }
    let machines = &draft.machine_names;
    let list = machines.list.iter().find_map(|name| {
        let is_in = |mark: &&str| {
            name.contains(mark) && name.split(mark).any(|part| machines.has(part.trim()))
        };
        Some((name, [",", ";", "|", "/"].into_iter().find(is_in)?))
    });
    if let Some((name, mark)) = list.filter(|_| context.options.machine_separator.is_none()) {
        context.warn(message!("{} is taken as one machine; ", quoted(name); ReadOption::MachineSeparator(mark.into()), " makes it a choice"));
    }
    // Before schema 2, an empty list said nothing.
    let after = &mut draft.features.after;
    if !draft.features.are_defined && after.values().all(|stated| stated.0.is_empty()) {
        let outline = &draft.outline;
        if std::mem::take(after).into_keys().any(|operation| outline.place_in_job(operation) > 0) {
            context.warn("every `after` is empty, and the jobs are taken as chains; with `\"schema\": 2`, an empty one means no predecessor");
        }
    }
    draft.finish(0, context)
}

/// The label of the next job or operation: its name, or its number from 1. No two may be alike.
fn distinct_label(name: Option<&Node>, names: &mut Names) -> Result<Box<str>> {
    let count = names.list.len();
    let place =
        names
            .place(&name.map_or(Ok((count + 1).to_string()), |name| {
                label(name, "it").map(str::to_owned)
            })?);
    if place < count {
        fail!("the name {} is given twice", quoted(&names.list[place]));
    }
    Ok(names.list[place].clone())
}

fn nested_job(
    job: &Node,
    machine_place: usize,
    names: &mut Names,
    draft: &mut Draft,
    context: &mut Context,
) -> Result<()> {
    let (mut operations, mut name, mut release) = (job, None, 0);
    let [mut due, mut weight, mut family] = [None; 3];
    if let Node::Fields(_) = job {
        let mut fields = Object::of(job, "a job")?;
        operations = fields
            .take(&["operations", "tasks", "ops"])
            .ok_or_else(|| Fault::new("the field `operations` is missing"))?;
        name = fields.take(&["name", "id", "job", "jobid"]);
        release = fields.take_role(Role::Release, context).map_or(Ok(0), |(name, release)| {
            moment(Event::Release, (name, release.word("a time")?), context.numbers(), context)
        })?;
        [due, weight, family] = [Role::Due, Role::Weight, Role::Family]
            .map(|role| features::take(&mut fields, role, context));
        fields.finish(context)?;
    }
    draft.add_job(Some(&distinct_label(name, names)?), release);
    for (role, field) in [(Role::Due, due), (Role::Weight, weight)] {
        field.map_or(Ok(()), |field| features::state(role, field, draft, context))?;
    }
    let mut names = Names::default();
    for (number, operation) in (1..).zip(operations.list("a job")?) {
        nested_operation(operation, machine_place, &mut names, draft, context)
            .map_err(|fault| fault.within(format!("operation {number}")))?;
        let has_own = draft.features.families.contains_key(&(draft.outline.operations.len() - 1));
        if let Some(family) = family.filter(|_| !has_own) {
            features::state(Role::Family, family, draft, context)?;
        }
    }
    Ok(())
}

fn nested_operation(
    operation: &Node,
    machine_place: usize,
    names: &mut Names,
    draft: &mut Draft,
    context: &mut Context,
) -> Result<()> {
    let mut options =
        if operation.is_flat() { std::slice::from_ref(operation) } else { operation.members() };
    if let Node::Fields(_) = operation {
        let mut fields = Object::of(operation, "an operation")?;
        let name = fields.take(&["name", "id", "operation"]);
        // Such a name need not differ within a job, so it gives no label. A number may be meant as an order.
        let is_name = |id: &Node| id.word("").is_ok_and(|id| !is_number(id));
        fields.0.retain(|(name, id)| role_of(name) != Some(Role::Operation) || !is_name(id));
        draft.add_operation(Some(&distinct_label(name, names)?), 0)?;
        for role in [Role::After, Role::Delay, Role::Family] {
            let field = features::take(&mut fields, role, context);
            field.map_or(Ok(()), |field| features::state(role, field, draft, context))?;
        }
        // A list of names is of the machines of one option.
        let listed = fields.clone().take(&["options", "alternatives", "modes", "machines"]);
        let Some(listed) =
            listed.filter(|listed| !matches!(listed, Node::Word(..)) && !listed.is_flat())
        else {
            return add_option(fields, draft, context);
        };
        fields.0.retain(|field| !std::ptr::eq(&field.1, listed));
        fields.finish(context)?;
        options = listed.list("an operation's options")?;
        if options.iter().any(Node::is_flat) {
            fail!("an option should be an object with named fields");
        }
    } else {
        draft.add_operation(Some(&distinct_label(None, names)?), 0)?;
    }
    options.iter().try_for_each(|option| match option {
        Node::List(_) => {
            let pair: &[Node; 2] = option.tuple("a machine with its duration")?;
            add_options(&pair[machine_place], "", &pair[1 - machine_place], draft, context)
        }
        _ => add_option(Object::of(option, "an option")?, draft, context),
    })
}
