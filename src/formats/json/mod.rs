//! JSON: nested jobs (ours, SchedulingLab's and those of the OR-Tools examples), a table's rows
//! (JSPLib's), operations with precedences (FJSPLib's), or matrices (job_shop_lib's).

mod chained;
mod features;
mod matrices;
mod nested;
mod object;
mod pairs;

use std::borrow::Cow;
use std::path::Path;

use serde::de::DeserializeSeed;

use super::context::Context;
use super::draft::{Draft, Names};
use super::fault::{Fault, Result, Unit, fail, listed, quoted};
use super::listings::Kind;
use super::message::ReadOption;
use super::names::{feature_role, role_of};
use super::options::Role;
use super::table::{self, IN_JSON, Sheet};
use super::tree::{Node, NodeVisitor};
use crate::shop::Instance;
use chained::chained;
use matrices::{DURATIONS, matrices};
use nested::nested;
use object::{Object, label, require_choice};
pub use pairs::from_python;

/// The latest version of the layout that `convert` writes.
pub const SCHEMA: usize = 2;

pub fn is_json(text: &str) -> bool {
    // JSON has no comments, but the error should say so.
    let is_comment = |line: &&str| line.trim().is_empty() || line.trim_start().starts_with("//");
    let mut significant = text
        .lines()
        .skip_while(is_comment)
        .flat_map(str::chars)
        .filter(|character| !character.is_whitespace());
    matches!(
        (significant.next(), significant.next()),
        (Some('{'), _) | (Some('['), Some('{' | '[' | ']') | None)
    )
}

pub fn parse<'a>(text: &'a str, context: &Context) -> Result<Node<'a>> {
    let mut parser = serde_json::Deserializer::from_str(text);
    let root = NodeVisitor(context.options.decimal_mark).deserialize(&mut parser);
    root.and_then(|root| parser.end().map(|()| root)).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split(" at line ").next().unwrap_or_default();
        Fault::new(format!("not valid JSON at column {}: {cause}", error.column())).at(error.line())
    })
}

pub fn read(text: &str, context: &mut Context) -> Result<Instance> {
    let root = parse(text, context)?;
    if let Node::List(items) = &root {
        return match items.first() {
            Some(Node::List(_)) => nested(items, Draft::default(), context),
            _ => rows(items, Draft::default(), context),
        };
    }
    let mut top = Object::of(&root, "the file")?;
    let has_matrices =
        |node| Object::of(node, "").is_ok_and(|mut fields| fields.take(&[DURATIONS]).is_some());
    if !top.0.is_empty() && top.0.iter().all(|field| has_matrices(&field.1)) {
        let names: Vec<_> = top.0.iter().map(|field| &*field.0).collect();
        let (name, chosen) = top.0[context.choose("instances", &names)?];
        (context.name, top) = (name.to_string(), Object::of(chosen, "the instance")?);
    }
    features::take_listings(&mut top, context)?;
    if let Some(durations) = top.take(&[DURATIONS]) {
        return matrices(durations, top, context);
    }
    let fields = listed(top.0.iter().map(|field| &field.0));
    let schema = top.take(&["schema"]).map_or(Ok(1), |schema| schema.whole("`schema`"))?;
    if schema > SCHEMA {
        fail!("it has schema {schema}, from a later release");
    }
    let (jobs, machines) =
        (top.take(&["jobs"]).or_else(|| top.take(&["jobsdata"])), top.take(&["machines"]));
    let mut count = |value: Option<&Node>, names: &[&str]| {
        value
            .filter(|value| matches!(value, Node::Word(..)))
            .or(top.take(names))
            .map(|count| count.whole("a count"))
            .transpose()
    };
    let mut draft = Draft::declaring(
        count(jobs, &["njobs", "numjobs", "nbjobs"])?,
        count(machines, &["nmachines", "nummachines", "nbmachines"])?,
    )?;
    draft.features.are_defined = schema > 1;
    if let Some(Node::List(names)) = machines {
        for (number, machine) in (1..).zip(names) {
            let name = machine_name(machine, context)
                .map_err(|fault| fault.within(format!("entry {number} of `machines`")))?;
            name.into_iter().for_each(|name| _ = draft.machine_names.place(name));
        }
    }
    let (table, precedences) =
        (top.take(&["data", "operations", "rows"]), top.take(&["precedences"]));
    if matches!((jobs, table), (None | Some(Node::Word(..)), None)) {
        return Err(Fault::unknown_layout(format!(
            "this JSON has {fields}, but no list of `jobs`, rows under `data`, `operations` or `{DURATIONS}`"
        )));
    }
    top.finish(context)?;
    // An empty list beside jobs adds nothing to them. Without jobs, it makes each operation one.
    let has_jobs = matches!(jobs, Some(Node::List(_)))
        || table.is_some_and(|table| names_jobs(table, context));
    let is_ignored = || matches!(jobs, Some(Node::List(_))) && context.ignores("precedences");
    let precedences = precedences.filter(|arcs| !(arcs.is_empty() && has_jobs || is_ignored()));
    match (jobs, table, precedences) {
        (Some(Node::List(jobs)), None, None) => nested(jobs, draft, context),
        (None | Some(Node::Word(..)), Some(options), Some(arcs)) => {
            chained(options.list("`operations`")?, arcs.list("`precedences`")?, draft, context)
        }
        (None | Some(Node::Word(..)), Some(table), None) => {
            rows(table.list("the table")?, draft, context)
        }
        (Some(Node::List(_)), _, Some(_)) => {
            fail!(Unsupported: "it has `precedences` beside its jobs; give them as each operation's `after`, or "; ReadOption::ignore("precedences"), " solves it without")
        }
        _ => fail!(
            "it should have one of these: a list of `jobs`; rows under `data`; `operations` and `precedences`"
        ),
    }
}

/// A file that is a list of setups or of stops, or an object with such a list.
pub fn read_listing(kind: Kind, text: &str, path: &Path, context: &mut Context) -> Result<()> {
    let root = parse(text, context)?;
    let inner = Object::of(&root, "").ok().and_then(|mut top| top.take(&[kind.name()]));
    features::add_listing(kind, inner.unwrap_or(&root), Some(path), context)
}

/// A machine is its name, or an object that has one. If it has two, the jobs may use either, and it is not listed.
fn machine_name<'a>(machine: &'a Node, context: &mut Context) -> Result<Option<&'a str>> {
    let Ok(mut fields) = Object::of(machine, "") else {
        return label(machine, "a machine").map(Some);
    };
    let names = (fields.take(&["name", "machine"]), fields.take(&["id", "machineid"]));
    fields.finish(context)?;
    match names {
        (None, None) => fail!("the field `name` is missing"),
        (Some(_), Some(_)) => Ok(None),
        (Some(name), None) | (None, Some(name)) => label(name, "a machine").map(Some),
    }
}

fn names_jobs(table: &Node, context: &Context) -> bool {
    let first = table.list("").ok().and_then(|rows| Object::of(rows.first()?, "").ok());
    first.is_some_and(|mut row| row.take_role(Role::Job, context).is_some())
}

fn rows(entries: &[Node], draft: Draft, context: &mut Context) -> Result<Instance> {
    context.conclude("it is JSON with a row for each option");
    table::read_sheet(&sheet_of(entries, context)?, draft, context)
}

/// Objects as the rows of a table, under a header of all their fields' names.
pub fn sheet_of(entries: &[Node], context: &Context) -> Result<Sheet> {
    let mut sheet = Sheet::new(Unit::Entry);
    sheet.fills_down = false;
    let mut columns = Names::default();
    for entry in entries {
        Object::of(entry, "each entry")?.0.iter().for_each(|field| _ = columns.place(&field.0));
    }
    sheet.add_row(0, columns.list.iter().map(|name| &**name))?;
    for (number, entry) in (1..).zip(entries) {
        let mut cells = vec![Cow::from(""); columns.list.len()];
        for (name, value) in Object::of(entry, "each entry")?.0 {
            let given = context.options.columns.iter().find(|column| column.1 == name);
            let feature = given.map(|column| *column.0).or(feature_role(name).map(|it| it.0));
            if let (Some(Role::After), Some(cell)) = (feature, features::after_as_cell(value)) {
                cells[columns.place(name)] = cell.into();
                continue;
            } else if value.is_empty() {
                continue;
            }
            cells[columns.place(name)] =
                match (value.word(""), given.map(|column| *column.0).or(role_of(name))) {
                    (Ok(word), _) => word.into(),
                    (_, Some(Role::Machine | Role::Duration)) if value.is_flat() => {
                        require_choice(name, value, context)?;
                        let words: Vec<_> =
                            value.members().iter().flat_map(|item| item.word("")).collect();
                        words.join(IN_JSON).into()
                    }
                    (_, role) if role.is_none() || context.ignores(name) => "(a list)".into(),
                    _ => fail!(
                        "entry {number}: the field {} should be one number or text; ",
                        quoted(name);
                        ReadOption::ignore(name), " leaves it out"
                    ),
                };
        }
        sheet.add_row(number, cells.iter().map(AsRef::as_ref))?;
    }
    Ok(sheet)
}
