//! MiniZinc data, in the layouts of the MiniZinc benchmarks: `flexible-jobshop`, `jobshop` and `jobshop2`.

use super::assignments::Assignments;
use super::context::Context;
use super::draft::Draft;
use super::fault::{Fault, Result, fail};
use super::names::words;
use super::tree::Node;
use crate::shop::Instance;

pub fn is_dzn(text: &str) -> bool {
    let is_opl = || words(text).any(|word| word.eq_ignore_ascii_case("ops"));
    ["optt_", "no_mach", "job_task_"].iter().any(|name| text.contains(name)) || !is_opl()
}

pub fn read(text: &str, context: &mut Context) -> Result<Instance> {
    let mut data = Assignments::parse(text)?;
    let (jobs, machines): (&[_], &[_]) = match data.has("job") && data.has("n") {
        true => (&["n"], &["m"]),
        false => (&["no_jobs", "n_jobs"], &["no_mach", "n_machines"]),
    };
    let mut draft = Draft::declaring(data.count(jobs)?, data.count(machines)?)?;
    let usual_base = if let Some(machines) = data.take(&["job_task_machine"]) {
        context.conclude("it assigns the matrices `job_task_machine` and `job_task_duration`");
        let machines = matrix(&machines, "`job_task_machine`", 1, &draft)?;
        let durations = data.require("job_task_duration")?;
        let pairs = machines.into_iter().zip(matrix(&durations, "`job_task_duration`", 1, &draft)?);
        job_shop(pairs, &mut draft, context)?;
        0
    } else if data.has("tasks") || data.has("optts") {
        context.conclude(
            "it assigns `tasks` and `optts` as sets of places in `optt_mach` and `optt_dur`",
        );
        flexible(&mut data, &mut draft, context)?;
        1
    } else if let Some(rows) = data.take(&["job"]) {
        context.conclude("it assigns `job` as a row of (machine, duration) pairs for each job");
        let values = matrix(&rows, "`job`", 2, &draft)?;
        job_shop(values.chunks(2).map(|pair| (pair[0], pair[1])), &mut draft, context)?;
        0
    } else {
        return Err(Fault::unknown_layout(
            "it assigns none of `Ops`, `tasks`, `job_task_machine` and `job`",
        ));
    };
    data.finish(context)?;
    draft.finish(usual_base, context)
}

fn add_option(draft: &mut Draft, machine: &Node, duration: &Node, context: &Context) -> Result<()> {
    draft
        .add_option(machine.whole("a machine")?, duration.time(context.literals())?)
        .map_err(|fault| fault.at(machine.line()))
}

/// Each job has an operation for each machine.
fn job_shop<'a>(
    pairs: impl Iterator<Item = (&'a Node<'a>, &'a Node<'a>)>,
    draft: &mut Draft,
    context: &Context,
) -> Result<()> {
    let width = draft.declared_machines.unwrap_or(1);
    for (place, (machine, duration)) in pairs.enumerate() {
        if place % width == 0 {
            draft.add_job(None, 0);
        }
        draft.add_operation(None, machine.line())?;
        add_option(draft, machine, duration, context)?;
    }
    Ok(())
}

/// The values, row after row, with so many for each machine. They may be given in rows or in one list.
fn matrix<'a>(
    given: &'a Node<'a>,
    name: &str,
    each: usize,
    draft: &Draft,
) -> Result<Vec<&'a Node<'a>>> {
    let (Some(jobs @ 1..), Some(machines @ 1..)) = (draft.declared_jobs, draft.declared_machines)
    else {
        fail!("the numbers of jobs and machines must be assigned, and be at least 1")
    };
    let width = each * machines;
    let mut values = Vec::new();
    for item in given.list(name)? {
        match item {
            Node::List(row) if row.len() == width => values.extend(row),
            Node::List(row) => {
                fail!(at item.line(), "a row of {name} has {} values, but there are {machines} machines", row.len())
            }
            value => values.push(value),
        }
    }
    if values.len() != jobs * width {
        fail!(at given.line(), "{name} should have {jobs} rows of {width}, but it has {} values", values.len());
    }
    Ok(values)
}

fn flexible(data: &mut Assignments, draft: &mut Draft, context: &Context) -> Result<()> {
    let (jobs, operations) = (data.require("tasks")?, data.require("optts")?);
    let (machines, durations) = (data.require("optt_mach")?, data.require("optt_dur")?);
    let (machines, durations) = (machines.list("`optt_mach`")?, durations.list("`optt_dur`")?);
    let operations = operations.list("`optts`")?;
    for (count, name, given) in
        [("no_task", "optts", operations.len()), ("no_optt", "optt_mach", machines.len())]
    {
        if let Some(declared) = data.count(&[count])?.filter(|&declared| declared != given) {
            fail!("`{count}` is {declared}, but `{name}` has {given} values");
        }
    }
    if machines.len() != durations.len() {
        fail!("`optt_mach` has {} values, but `optt_dur` has {}", machines.len(), durations.len());
    }
    let options = partition(operations, machines.len(), "optts")?;
    for job in partition(jobs.list("`tasks`")?, operations.len(), "tasks")? {
        draft.add_job(None, 0);
        for operation in job {
            draft.add_operation(None, 0)?;
            options[operation].iter().try_for_each(|&option| {
                add_option(draft, &machines[option], &durations[option], context)
            })?;
        }
    }
    Ok(())
}

/// Sets that hold each number from 1 to `count` exactly once, as sorted places from 0.
fn partition(sets: &[Node], count: usize, name: &str) -> Result<Vec<Vec<usize>>> {
    let mut unclaimed = vec![true; count];
    let mut claim =
        |member: usize| match member.checked_sub(1).and_then(|place| unclaimed.get_mut(place)) {
            Some(free @ true) => {
                *free = false;
                Ok(member - 1)
            }
            Some(_) => fail!("`{name}` has {member} in two sets"),
            None => fail!("`{name}` has {member}, which is not from 1 to {count}"),
        };
    let mut parts = Vec::new();
    for set in sets {
        let mut part = match *set {
            Node::Range(first, last) => {
                (first..=last).map(&mut claim).collect::<Result<Vec<_>>>()?
            }
            _ => set
                .list(&format!("each of `{name}`"))?
                .iter()
                .map(|member| claim(member.whole("a set's member")?))
                .collect::<Result<_>>()?,
        };
        part.sort_unstable();
        parts.push(part);
    }
    if let Some(place) = unclaimed.iter().position(|&free| free) {
        fail!("`{name}` has {} in no set", place + 1);
    }
    Ok(parts)
}
