//! JSON: nested jobs (ours, and SchedulingLab's), a table's rows (JSPLib's), or operations with
//! precedences (FJSPLib's).

use std::borrow::Cow;

use super::chains::Chains;
use super::context::{Context, Fault, Result, fail, quoted};
use super::draft::{Draft, Names};
use super::names::{Role, folded, role_of};
use super::number::without_zero_fraction;
use super::table::{self, Sheet};
use super::tree::Node;
use crate::shop::Instance;

/// The version of the layout that `convert` writes.
pub const SCHEMA: usize = 1;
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

pub fn is_json(text: &str) -> bool {
    let mut significant = text.chars().filter(|character| !character.is_whitespace());
    matches!(
        (significant.next(), significant.next()),
        (Some('{'), _) | (Some('['), Some('{' | '[' | ']') | None)
    )
}

pub fn parse(text: &str) -> Result<Node<'_>> {
    serde_json::from_str(text).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split(" at line ").next().unwrap_or_default();
        Fault::new(format!("not valid JSON at column {}: {cause}", error.column())).at(error.line())
    })
}

pub fn read(text: &str, context: &mut Context) -> Result<Instance> {
    let root = parse(text)?;
    if let Node::List(items) = &root {
        return match items.first() {
            Some(Node::List(_)) => nested(items, Draft::default(), context),
            _ => rows(items, Draft::default(), context),
        };
    }
    let mut top = Object::of(&root, "the file")?;
    if let Some(schema) = top
        .take(&["schema"])
        .map(|schema| schema.whole("`schema`"))
        .transpose()?
        .filter(|&schema| schema > SCHEMA)
    {
        fail!("it has schema {schema}, from a later release");
    }
    let (jobs, machines) = (top.take(&["jobs"]), top.take(&["machines"]));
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
    if let Some(Node::List(names)) = machines {
        for name in names {
            draft.machine_names.place(label(name, "a machine")?);
        }
    }
    let (table, precedences) =
        (top.take(&["data", "operations", "rows"]), top.take(&["precedences"]));
    top.finish(context)?;
    match (jobs, table, precedences) {
        (Some(Node::List(jobs)), None, None) => nested(jobs, draft, context),
        (None | Some(Node::Word(..)), Some(options), Some(arcs)) => {
            chained(options.list("`operations`")?, arcs.list("`precedences`")?, draft, context)
        }
        (None | Some(Node::Word(..)), Some(table), None) => {
            rows(table.list("the table")?, draft, context)
        }
        (Some(Node::List(_)), _, Some(_)) => {
            fail!("it has precedences beside its jobs' chains, which this problem does not have")
        }
        _ => fail!(
            "it should have one of these: a list of `jobs`; rows under `data`; `operations` and `precedences`"
        ),
    }
}

fn label<'a>(node: &'a Node, what: &str) -> Result<&'a str> {
    match without_zero_fraction(node.word(what)?) {
        "" => fail!("{what} has an empty name"),
        label => Ok(label),
    }
}

/// An object whose fields are taken one by one, so that none goes unnoticed.
struct Object<'a>(Vec<&'a (Cow<'a, str>, Node<'a>)>);

impl<'a> Object<'a> {
    fn of(node: &'a Node<'a>, what: &str) -> Result<Self> {
        match node {
            Node::Fields(fields) => {
                Ok(Self(fields.iter().filter(|field| !matches!(field.1, Node::Null)).collect()))
            }
            _ => fail!("{what} should be an object with named fields"),
        }
    }

    fn take(&mut self, names: &[&str]) -> Option<&'a Node<'a>> {
        let exact = names.iter().find_map(|name| self.0.iter().position(|field| field.0 == *name));
        let place = exact.or_else(|| {
            self.0.iter().position(|field| names.contains(&folded(&field.0).as_str()))
        })?;
        Some(&self.0.remove(place).1)
    }

    /// Takes the field of this name, or else one with a synonym of it.
    fn take_role(&mut self, name: &str, role: Role) -> Option<&'a Node<'a>> {
        let exact = self.0.iter().position(|field| field.0 == name);
        let place = exact.or_else(|| {
            self.0.iter().position(|field| role_of(&field.0).is_some_and(|found| found.0 == role))
        })?;
        Some(&self.0.remove(place).1)
    }

    fn require(&mut self, name: &str, role: Role) -> Result<&'a Node<'a>> {
        self.take_role(name, role)
            .ok_or_else(|| Fault::new(format!("the field `{name}` is missing")))
    }

    fn finish(self, context: &mut Context) -> Result<()> {
        for (name, _) in self.0.into_iter().filter(|field| {
            !field.1.is_empty() && !DESCRIPTIONS.contains(&folded(&field.0).as_str())
        }) {
            if role_of(name).is_some_and(|role| role.0 == Role::Release) && !context.ignores(name) {
                fail!(
                    "the field {} gives release times, which are read only from each job; --ignore {name:?} solves it without",
                    quoted(name)
                );
            }
            context.leave_out("field", name)?;
        }
        Ok(())
    }
}

fn nested(jobs: &[Node], mut draft: Draft, context: &mut Context) -> Result<Instance> {
    context.conclude("it is JSON with a list of jobs, each a list of operations");
    let listed_machines = draft.machine_names.list.len();
    let mut names = Names::default();
    for (number, job) in (1..).zip(jobs) {
        nested_job(job, &mut names, &mut draft, context)
            .map_err(|fault| fault.within(format!("job {number}")))?;
    }
    if let Some(stranger) =
        draft.machine_names.list.get(listed_machines).filter(|_| listed_machines > 0)
    {
        fail!("the machine {} is not among `machines`", quoted(stranger));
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
    names: &mut Names,
    draft: &mut Draft,
    context: &mut Context,
) -> Result<()> {
    let (mut operations, mut name, mut release) = (job, None, 0);
    if let Node::Fields(_) = job {
        let mut fields = Object::of(job, "a job")?;
        operations = fields
            .take(&["operations", "tasks", "ops"])
            .ok_or_else(|| Fault::new("the field `operations` is missing"))?;
        name = fields.take(&["name", "id", "job", "jobid"]);
        release = fields
            .take_role("release", Role::Release)
            .map_or(Ok(0), |release| release.time(context.numbers()))?;
        fields.finish(context)?;
    }
    draft.add_job(Some(&distinct_label(name, names)?), release);
    let mut names = Names::default();
    for (number, operation) in (1..).zip(operations.list("a job")?) {
        nested_operation(operation, &mut names, draft, context)
            .map_err(|fault| fault.within(format!("operation {number}")))?;
    }
    Ok(())
}

fn nested_operation(
    operation: &Node,
    names: &mut Names,
    draft: &mut Draft,
    context: &mut Context,
) -> Result<()> {
    let mut options = operation;
    if let Node::Fields(_) = operation {
        let mut fields = Object::of(operation, "an operation")?;
        draft.add_operation(
            Some(&distinct_label(fields.take(&["name", "id", "operation"]), names)?),
            0,
        )?;
        let Some(listed) = fields.take(&["options", "alternatives", "modes", "machines"]) else {
            return add_option(fields, draft, context);
        };
        options = listed;
        fields.finish(context)?;
    } else {
        draft.add_operation(Some(&distinct_label(None, names)?), 0)?;
    }
    options
        .list("an operation")?
        .iter()
        .try_for_each(|option| add_option(Object::of(option, "an option")?, draft, context))
}

fn add_option(mut option: Object, draft: &mut Draft, context: &mut Context) -> Result<()> {
    let machine = label(option.require("machine", Role::Machine)?, "a machine")?;
    draft.add_named_option(
        machine,
        option.require("duration", Role::Duration)?.time(context.numbers())?,
    );
    option.finish(context)
}

fn chained(
    options: &[Node],
    arcs: &[Node],
    mut draft: Draft,
    context: &mut Context,
) -> Result<Instance> {
    context.conclude("it is JSON with a row for each option, and precedences that form chains");
    let (mut names, mut by_operation) = (Names::default(), Vec::new());
    for (number, option) in (1..).zip(options) {
        let mut read = || {
            let mut fields = Object::of(option, "it")?;
            let place =
                names.place(label(fields.require("operation", Role::Operation)?, "an operation")?);
            fields.0.retain(|field| field.0 != "option" && field.0 != "job");
            by_operation.resize_with(names.list.len(), Vec::new);
            by_operation[place].push((number, fields));
            Ok(())
        };
        read().map_err(|fault: Fault| fault.within(format!("entry {number} of `operations`")))?;
    }
    let order = names.order();
    let mut rank = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &place)| rank[place] = index);
    let mut chains = Chains::new(order.len());
    for (number, arc) in (1..).zip(arcs) {
        let mut link = || {
            let mut fields = Object::of(arc, "it")?;
            let mut end = |name| {
                let operation = label(
                    fields
                        .take(&[name])
                        .ok_or_else(|| Fault::new(format!("the field `{name}` is missing")))?,
                    "an operation",
                )?;
                rank.get(names.place(operation)).copied().ok_or_else(|| {
                    Fault::new(format!("there is no operation {}", quoted(operation)))
                })
            };
            let (before, after) = (end("before")?, end("after")?);
            fields.take(&["job"]);
            fields.finish(context)?;
            chains.link(before, after, |operation| names.list[order[operation]].to_string())
        };
        link().map_err(|fault| fault.within(format!("entry {number} of `precedences`")))?;
    }
    for job in chains.jobs()? {
        draft.add_job(None, 0);
        for operation in job {
            draft.add_operation(None, 0)?;
            for (number, option) in std::mem::take(&mut by_operation[order[operation]]) {
                add_option(option, &mut draft, context)
                    .map_err(|fault| fault.within(format!("entry {number} of `operations`")))?;
            }
        }
    }
    draft.finish(0, context)
}

fn rows(entries: &[Node], draft: Draft, context: &mut Context) -> Result<Instance> {
    context.conclude("it is JSON with a row for each option");
    table::read_sheet(&sheet_of(entries)?, draft, context)
}

/// Objects as the rows of a table, under a header of all their fields' names.
pub fn sheet_of(entries: &[Node]) -> Result<Sheet> {
    let mut sheet = Sheet::new("entry");
    sheet.fills_down = false;
    let mut columns = Names::default();
    for entry in entries {
        Object::of(entry, "each entry")?.0.iter().for_each(|field| _ = columns.place(&field.0));
    }
    sheet.add_row(0, columns.list.iter().map(|name| &**name))?;
    for (number, entry) in (1..).zip(entries) {
        let mut cells = vec![""; columns.list.len()];
        for (name, value) in
            Object::of(entry, "each entry")?.0.into_iter().filter(|field| !field.1.is_empty())
        {
            cells[columns.place(name)] = value.word("").unwrap_or("(a list)");
        }
        sheet.add_row(number, cells)?;
    }
    Ok(sheet)
}
