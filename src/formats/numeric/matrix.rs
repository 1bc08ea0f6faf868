//! The flexible shops of PyJobShop's experiments: each job's number of operations, and then a row for
//! each operation, with its duration on each machine, or 0 where it cannot run.

use super::body::Body;
use crate::formats::context::Context;
use crate::formats::fault::{Result, fail};
use crate::shop::Instance;

pub fn read(body: &Body, context: &mut Context) -> Result<Instance> {
    let (mut draft, jobs, machines) = body.draft(2)?;
    let mut cursor = body.cursor();
    cursor.may_wrap = false;
    cursor.begin(|| "the jobs' numbers of operations".to_owned())?;
    let lengths: Vec<_> =
        (0..jobs).map(|_| cursor.whole("a job's number of operations")).collect::<Result<_>>()?;
    cursor.end(|| format!("the numbers of operations of {jobs} jobs"))?;
    for (job, length) in (1..).zip(lengths) {
        if length == 0 {
            fail!(at cursor.line, "job {job} has no operations");
        }
        draft.add_job(None, 0);
        for operation in 1..=length {
            cursor.begin(|| format!("operation {operation} of job {job}"))?;
            draft.add_operation(None, cursor.line)?;
            for machine in 1..=machines {
                let word = cursor.word("a duration")?;
                match if word == "-" { Ok(0) } else { context.numbers().time(word) } {
                    Ok(0) => {}
                    time => time
                        .and_then(|time| draft.add_option(machine, time))
                        .map_err(|fault| fault.at(cursor.line))?,
                }
            }
            cursor.end(|| format!("the durations on {machines} machines"))?;
        }
    }
    cursor.finish(context)?;
    context
        .conclude("each operation is a row of durations, with 0 for a machine that cannot run it");
    draft.finish(1, context)
}
