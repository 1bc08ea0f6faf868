//! Taillard's layout: a matrix of times, then a matrix of machines, each with a row for each job.

use std::collections::HashMap;

use super::body::Body;
use crate::formats::context::Context;
use crate::formats::fault::{Result, fail};
use crate::shop::Instance;

pub fn has_captions(body: &Body) -> bool {
    body.lines.first().is_some_and(|line| {
        line.text.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("times"))
    })
}

pub fn read(body: &Body, context: &mut Context) -> Result<Instance> {
    // Seeds and bounds may follow the counts.
    let (mut draft, jobs, machines) = body.draft(6)?;
    draft.declared_machines = Some(machines);
    let captioned = has_captions(body);
    if !captioned && context.options.format.is_none() && body.lines.len() != 2 * jobs {
        fail!(at body.header_line, "{jobs} rows of times and as many of machines should follow");
    }
    let mut cursor = body.cursor();
    cursor.may_wrap = captioned && body.lines.len() > 2 * jobs + 2;
    cursor.skip_caption();
    let mut times = Vec::new();
    for job in 1..=jobs {
        cursor.begin(|| format!("the times of job {job}"))?;
        for _ in 0..machines {
            times.push(
                context
                    .numbers()
                    .time(cursor.word("a duration")?)
                    .map_err(|fault| fault.at(cursor.line))?,
            );
        }
        cursor.end(|| format!("the {machines} times of job {job}"))?;
    }
    cursor.skip_caption();
    let mut visited_by = HashMap::new();
    for (job, times) in (1..).zip(times.chunks(machines)) {
        cursor.begin(|| format!("the machines of job {job}"))?;
        draft.add_job(None, 0);
        for &duration in times {
            let machine = cursor.whole("a machine")?;
            draft.add_operation(None, cursor.line)?;
            draft.add_option(machine, duration).map_err(|fault| fault.at(cursor.line))?;
            // Without captions, only this shows which matrix is which.
            if visited_by.insert(machine, job) == Some(job) && !captioned {
                fail!(at cursor.line, "job {job} visits machine {machine} twice");
            }
        }
        cursor.end(|| format!("the {machines} machines of job {job}"))?;
    }
    cursor.finish(context)?;
    context.conclude(format!("{jobs} rows of times are followed by as many rows of machines"));
    draft.finish(1, context)
}
