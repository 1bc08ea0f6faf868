//! FJSPLib's arc lists: counts of operations, arcs and machines; an arc a line; then an operation a line.

use super::body::Body;
use crate::formats::chains::Chains;
use crate::formats::context::Context;
use crate::formats::draft::Draft;
use crate::formats::fault::{Result, fail};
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
    let mut chains = Chains::new(operations);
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
        chains
            .link(before, after, |operation| operation.to_string())
            .map_err(|fault| fault.at(cursor.line))?;
        if [before, after].iter().any(|&end| *job_of[end].get_or_insert(job) != job) {
            context.warn("the arcs' third numbers are not their jobs, and are not used; time lags cannot be solved");
        }
    }
    let mut lines = Vec::new();
    for _ in 0..operations {
        cursor.begin(|| "an operation".to_owned())?;
        lines.push(cursor.clone());
    }
    for job in chains.jobs()? {
        draft.add_job(None, 0);
        for operation in job {
            lines[operation].flexible_operation(&mut draft, context.numbers())?;
            lines[operation].end(|| format!("the machines of operation {operation}"))?;
        }
    }
    cursor.finish(context)?;
    context
        .conclude(format!("{arcs} arcs that form chains are followed by {operations} operations"));
    draft.finish(0, context)
}
