//! The job shop layout: a job a line, as (machine, duration) pairs. Rows may be uneven, and may end
//! in `-1 -1`.

use std::collections::HashSet;

use super::body::Body;
use super::line::Line;
use crate::formats::context::Context;
use crate::formats::fault::{Result, fail};
use crate::formats::number::whole;
use crate::shop::Instance;

pub fn read(body: &Body, context: &mut Context) -> Result<Instance> {
    // A damaged .fjs file could pass for a job shop, so a third field in the header needs a reason.
    let is_expected = context.options.format.is_some() || context.extension == "jsp";
    let (mut draft, jobs, machines) = body.draft(if is_expected { 3 } else { 2 })?;
    let mut cursor = body.cursor();
    cursor.may_wrap = is_wrapped(body, jobs, machines);
    let mut full_rows = 0;
    for job in 1..=jobs {
        cursor.begin(|| format!("job {job} of the {jobs} declared"))?;
        draft.add_job(None, 0);
        let mut operations = 0;
        while if cursor.may_wrap {
            operations < machines
        } else {
            cursor.peek().is_some_and(|word| word != "-1")
        } {
            draft.add_operation(None, cursor.line)?;
            cursor.option(&mut draft, context.numbers())?;
            operations += 1;
        }
        if operations == 0 {
            fail!(at cursor.line, "job {job} has no operations");
        }
        if job == jobs
            && job > 1
            && full_rows == job - 1
            && operations < machines
            && cursor.peek().is_none()
        {
            context.warn(format!(
                "only the last job has fewer than {machines} operations; the file may be cut short"
            ));
        }
        full_rows += usize::from(operations == machines);
        while cursor.peek() == Some("-1") {
            cursor.word("padding")?;
        }
        cursor.end(|| format!("the end of job {job}"))?;
    }
    cursor.finish(context)?;
    context.conclude(format!("each of the {jobs} jobs is a row of (machine, duration) pairs"));
    if let Some(third) = body.header.get(2) {
        context.warn(format!("the header's third field, {third}, is not used"));
    }
    draft.finish(0, context)
}

/// Wrapped jobs can be told apart only if each has an operation for every machine.
fn is_wrapped(body: &Body, jobs: usize, machines: usize) -> bool {
    let numeric = || body.lines.iter().take_while(|line| line.begins_with_a_number());
    if numeric().count() <= jobs {
        return false;
    }
    let mut words = numeric().flat_map(Line::words);
    // Numbers may follow the jobs, and then the count alone does not tell.
    words.clone().count() == 2 * jobs * machines
        || (0..jobs).all(|_| {
            let job: Vec<_> = words.by_ref().take(2 * machines).collect();
            let visited = job.iter().step_by(2).filter_map(|word| whole(word, "").ok());
            visited.filter(|&machine| machine <= machines).collect::<HashSet<_>>().len() == machines
        })
}
