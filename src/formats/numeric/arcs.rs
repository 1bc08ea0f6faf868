//! FJSPLib's arc lists: counts of operations, arcs and machines; an arc a line; then an operation a line.

use super::body::Body;
use crate::formats::context::Context;
use crate::formats::draft::Draft;
use crate::formats::fault::{Result, fail};
use crate::formats::graph::Graph;
use crate::formats::number::is_number;
use crate::shop::Instance;

pub fn read(body: &Body, context: &mut Context) -> Result<Instance> {
    let [operations, arcs, machines] = body
        .counts(["the number of operations", "the number of arcs", "the number of machines"], 3)?;
    if operations == 0 || operations.saturating_add(arcs) > body.lines.len() {
        fail!(at body.header_line, "{arcs} arcs and {operations} operations are declared, but {} lines follow", body.lines.len());
    }
    let mut draft =
        Draft::declaring(None, Some(machines)).map_err(|fault| fault.at(body.header_line))?;
    let mut graph = Graph::new(operations);
    let mut cursor = body.cursor();
    cursor.may_wrap = false;
    let mut job_of = vec![None; operations];
    for _ in 0..arcs {
        cursor.begin(|| "an arc".to_owned())?;
        let (before, after) = (cursor.whole("an operation")?, cursor.whole("an operation")?);
        let job = cursor.peek().filter(|word| is_number(word));
        if job.is_some() {
            cursor.word("the arc's job")?;
        }
        cursor.end(|| "an arc".to_owned())?;
        if before.max(after) >= operations {
            fail!(at cursor.line, "there is no operation {}", before.max(after));
        }
        graph.link(before, after, cursor.line);
        if [before, after].iter().any(|&end| *job_of[end].get_or_insert(job) != job) {
            context.warn("the arcs' third numbers are not their jobs, and are not used; if they are waits, give them as `delay` in JSON or a table");
        }
    }
    let mut lines = Vec::new();
    for _ in 0..operations {
        cursor.begin(|| "an operation".to_owned())?;
        lines.push(cursor.clone());
    }
    let jobs = graph.jobs();
    let is_chains = graph.is_chains(&jobs);
    for job in &jobs {
        draft.add_job(None, 0);
        for &operation in job {
            // Its place in a chain tells an operation, but its place in a graph does not.
            let label = (!is_chains).then(|| operation.to_string());
            lines[operation].flexible_operation(label.as_deref(), &mut draft, context.numbers())?;
            lines[operation].end(|| format!("the machines of operation {operation}"))?;
        }
    }
    cursor.finish(context)?;
    graph.add_to(&mut draft, &jobs, context);
    let shape = if is_chains { "form chains" } else { "join or branch" };
    context.conclude(format!("{arcs} arcs that {shape} are followed by {operations} operations"));
    draft.finish(0, context)
}
