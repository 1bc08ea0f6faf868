//! A row for each option, and precedences between operations.

use std::collections::{HashMap, HashSet};

use super::object::{Object, add_option, label};
use crate::formats::context::Context;
use crate::formats::draft::{Draft, Names};
use crate::formats::fault::{Fault, Result, fail, quoted};
use crate::formats::graph::Graph;
use crate::formats::options::Role;
use crate::formats::tree::Node;
use crate::shop::Instance;

pub fn chained(
    options: &[Node],
    arcs: &[Node],
    mut draft: Draft,
    context: &mut Context,
) -> Result<Instance> {
    context.conclude("it is JSON with a row for each option, and precedences");
    let (mut names, mut by_operation) = (Names::default(), Vec::new());
    let mut job_of = HashMap::new();
    for (number, option) in (1..).zip(options) {
        let mut read = || {
            let mut fields = Object::of(option, "it")?;
            let place =
                names.place(label(&fields.require(Role::Operation, context)?.1, "an operation")?);
            fields.0.retain(|field| field.0 != "option");
            let job = fields.take(&["job"]).map(|job| label(job, "a job")).transpose()?;
            if *job_of.entry(place).or_insert(job) != job {
                fail!(
                    "operation {} is in two jobs; beside `precedences`, each operation needs a name of its own",
                    quoted(&names.list[place])
                );
            }
            by_operation.resize_with(names.list.len(), Vec::new);
            by_operation[place].push((number, fields));
            Ok(())
        };
        read().map_err(|fault: Fault| fault.within(format!("entry {number} of `operations`")))?;
    }
    let order = names.order();
    let mut rank = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &place)| rank[place] = index);
    let mut graph = Graph::new(order.len());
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
            graph.link(before, after, 0);
            Ok(())
        };
        link().map_err(|fault: Fault| fault.within(format!("entry {number} of `precedences`")))?;
    }
    let mut seen = HashSet::new();
    let jobs = graph.jobs();
    let is_chains = graph.is_chains(&jobs);
    for job in &jobs {
        let name = job_of[&order[job[0]]];
        if job.iter().any(|&operation| job_of[&order[operation]] != name)
            || name.is_some_and(|name| !seen.insert(name))
        {
            context.warn(
                "the field `job` disagrees with `precedences`, and the operations that those connect are taken as one job",
            );
        }
        draft.add_job(None, 0);
        for &operation in job {
            draft.add_operation((!is_chains).then(|| &*names.list[order[operation]]), 0)?;
            for (number, option) in std::mem::take(&mut by_operation[order[operation]]) {
                add_option(option, &mut draft, context)
                    .map_err(|fault| fault.within(format!("entry {number} of `operations`")))?;
            }
        }
    }
    graph.add_to(&mut draft, &jobs, context);
    draft.finish(0, context)
}
