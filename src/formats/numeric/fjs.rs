//! Brandimarte's layout: each job is its number of operations, and each operation its number of
//! machines, then (machine, duration) pairs. Matrices of setups may follow.

use super::body::Body;
use super::setups;
use crate::formats::context::Context;
use crate::formats::fault::{Result, fail};
use crate::shop::Instance;

pub fn read(body: &Body, context: &mut Context) -> Result<Instance> {
    // The third field is the mean flexibility, the number of operations or anything else.
    let (mut draft, jobs, _) = body.draft(3)?;
    let mut cursor = body.cursor();
    // With a line for each job, a short line is a fault in that line.
    cursor.may_wrap = body.lines.len() > jobs;
    for job in 1..=jobs {
        cursor.begin(|| format!("job {job} of the {jobs} declared"))?;
        draft.add_job(None, 0);
        let operations = cursor.whole("a job's number of operations")?;
        if operations == 0 {
            fail!(at cursor.line, "job {job} has no operations");
        }
        (0..operations)
            .try_for_each(|_| cursor.flexible_operation(None, &mut draft, context.numbers()))?;
        cursor.end(|| format!("the {operations} operations of job {job}"))?;
    }
    context
        .conclude(format!("the counts of operations and machines add up to exactly {jobs} jobs"));
    if !setups::read(cursor.lines_left(), &mut draft, context)? {
        cursor.finish(context)?;
    }
    draft.finish(1, context)
}
