//! The fields of schema 2: precedences, waits, families, due dates, weights, setups and downtime.

use std::path::Path;
use std::rc::Rc;

use super::object::{Object, label, time};
use crate::formats::context::Context;
use crate::formats::draft::{Draft, Reference, Statement};
use crate::formats::fault::{Fault, Origin, Result, Unit, fail};
use crate::formats::listings::{Kind, Listing, SETUPS, Setup, Stop};
use crate::formats::message::ReadOption;
use crate::formats::moments;
use crate::formats::names::folded;
use crate::formats::number::approximately;
use crate::formats::options::Role;
use crate::formats::table::IN_JSON;
use crate::formats::tree::Node;

/// Takes a role's field, unless the options leave it out.
pub fn take<'a>(
    fields: &mut Object<'a>,
    role: Role,
    context: &Context,
) -> Option<(&'a str, &'a Node<'a>)> {
    let (name, value) = fields.take_role(role, context)?;
    (!context.ignores_role(role, name)).then_some((name, value))
}

/// States a field for the draft's latest operation or job.
pub fn state(
    role: Role,
    (name, value): (&str, &Node),
    draft: &mut Draft,
    context: &mut Context,
) -> Result<()> {
    if role == Role::After {
        let references = value.members().iter().map(|member| reference(member, context));
        let references =
            references.collect::<Result<_>>().map_err(|fault| fault.within("`after`"))?;
        draft.features.after.insert(draft.outline.operations.len() - 1, (references, 0));
        return Ok(());
    }
    let text = match value {
        _ if value.is_empty() || value.word("") == Ok("") => return Ok(()),
        _ if role == Role::Family => label(value, "a family"),
        _ => value.word("it"),
    };
    draft.state(Statement { role, name, text, line: 0, style: context.numbers() }, context)
}

fn reference(node: &Node, context: &mut Context) -> Result<Reference> {
    if let Node::Word(..) = node {
        return Ok(Reference::Text(label(node, "an operation")?.into()));
    }
    let mut fields = Object::of(node, "each entry")?;
    let job = fields.take(&["job"]).map(|job| label(job, "a job")).transpose()?;
    let operation = label(required(&mut fields, "operation")?, "an operation")?;
    fields.finish(context)?;
    Ok(Reference::Named { job: job.map(Into::into), operation: operation.into() })
}

/// A list of predecessors as a table's cell.
pub fn after_as_cell(list: &Node) -> Option<String> {
    let written = |member: &Node| {
        let Ok(mut fields) = Object::of(member, "") else {
            return Some(member.word("").ok()?.to_owned());
        };
        let names = [fields.take(&["job"]), Some(fields.take(&["operation"])?)];
        let names = names.into_iter().flatten().map(|name| label(name, "").ok());
        Some(names.collect::<Option<Vec<_>>>().filter(|_| fields.0.is_empty())?.join("/"))
    };
    let all: Vec<_> = list.list("").ok()?.iter().map(written).collect::<Option<_>>()?;
    Some(if all.is_empty() { "-".into() } else { all.join(IN_JSON) })
}

fn required<'a>(fields: &mut Object<'a>, name: &str) -> Result<&'a Node<'a>> {
    fields.take(&[name]).ok_or_else(|| Fault::new(format!("the field `{name}` is missing")))
}

/// Takes the lists of setups and of stops.
pub fn take_listings(top: &mut Object, context: &mut Context) -> Result<()> {
    top.0.retain(|(name, value)| {
        folded(name) != SETUPS || value.word("").ok().and_then(approximately) != Some(0.0)
    });
    for kind in [Kind::Setups, Kind::Downtime] {
        let list = top
            .take(&[kind.name()])
            .filter(|list| !list.is_empty() && !context.ignores(kind.name()));
        list.map_or(Ok(()), |list| add_listing(kind, list, None, context))?;
    }
    Ok(())
}

/// `file` is the list's, if that is not the instance's own.
pub fn add_listing(
    kind: Kind,
    list: &Node,
    file: Option<&Path>,
    context: &mut Context,
) -> Result<()> {
    let (name, file) = (kind.name(), file.map(Path::to_owned));
    let origin = Origin { unit: Unit::EntryOf(name), file };
    if kind == Kind::Setups {
        let listing = listing(list, name, origin, setup, context)?;
        context.listings.setups.push(listing);
    } else {
        let listing = listing(list, name, origin, stop, context)?;
        context.listings.downtime.push(listing);
    }
    Ok(())
}

fn listing<T>(
    list: &Node,
    name: &str,
    origin: Origin,
    read: fn(&Node, &mut Context) -> Result<T>,
    context: &mut Context,
) -> Result<Rc<Listing<T>>> {
    let mut listing = Listing::new(origin);
    let entries = list.list("").ok().filter(|list| matches!(list, [] | [Node::Fields(_), ..]));
    let Some(entries) = entries else {
        let fields = if name == SETUPS {
            "`from`, `to` and `duration`"
        } else {
            "`machine`, `start` and `end`"
        };
        fail!(Unsupported: "`{name}` is read only as a list of objects with {fields}; "; ReadOption::ignore(name), " solves it without");
    };
    for (number, entry) in (1..).zip(entries) {
        let entry = read(entry, context).map_err(|fault| listing.locate(fault, number))?;
        listing.entries.push((number, entry));
    }
    Ok(listing.into())
}

fn setup(entry: &Node, context: &mut Context) -> Result<Setup> {
    let mut fields = Object::of(entry, "it")?;
    let mut name = |field, what| fields.take(&[field]).map(|node| label(node, what)).transpose();
    let (machine, from) = (name("machine", "a machine")?, name("from", "a family")?);
    // Left out, it could as well mean any family.
    if from.is_none()
        && !matches!(entry, Node::Fields(all) if all.iter().any(|field| field.0 == "from"))
    {
        fail!("the field `from` is missing; it is null for a machine's first operation");
    }
    let to = label(required(&mut fields, "to")?, "a family")?.into();
    let duration = time("duration", required(&mut fields, "duration")?, context)?;
    fields.finish(context)?;
    Ok(Setup { machine: machine.map(Into::into), from: from.map(Into::into), to, duration })
}

fn stop(entry: &Node, context: &mut Context) -> Result<Stop> {
    let mut fields = Object::of(entry, "it")?;
    let machine = label(required(&mut fields, "machine")?, "a machine")?.into();
    let mut end = |name| Ok::<_, Fault>((name, required(&mut fields, name)?.word("a time")?));
    let span = moments::stop([end("start")?, end("end")?], context.numbers(), context)?;
    fields.finish(context)?;
    Ok(Stop { machine, span })
}
