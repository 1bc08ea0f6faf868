//! Setups after the last job: for each machine a square matrix, from its rows to its columns, which
//! are the jobs (Oddi et al.) or the operations (Saidi-Mehrabad and Fattahi).

use std::rc::Rc;

use super::line::Line;
use crate::formats::context::Context;
use crate::formats::draft::Draft;
use crate::formats::fault::{Result, Unit};
use crate::formats::listings::{Listing, SETUPS, Setup};
use crate::shop::Time;

/// Whether the lines are such matrices, which are then read. Lines of text may stand between them.
pub fn read(lines: &[Line], draft: &mut Draft, context: &mut Context) -> Result<bool> {
    let rows: Vec<_> = lines.iter().filter(|line| line.begins_with_a_number()).collect();
    let (jobs, operations) = (draft.outline.jobs.len(), draft.outline.operations.len());
    let machines = draft.declared_machines.unwrap_or(0);
    let fits = |&size: &usize| {
        size > 1
            && machines > 0
            && rows.len() == machines * size
            && rows.iter().all(|row| row.words().count() == size)
    };
    let Some(size) = [operations, jobs].into_iter().find(fits) else { return Ok(false) };
    if context.ignores(SETUPS) || context.ignores("trailer") {
        return Ok(true);
    }
    let style = context.numbers();
    let times = |row: &&Line| -> Result<Vec<Time>> {
        row.words().map(|word| style.time(word).map_err(|fault| fault.at(row.number))).collect()
    };
    let cells = rows.iter().map(times).collect::<Result<Vec<_>>>()?;
    let is_by_job = size == jobs;
    let families: Vec<Rc<str>> = match is_by_job {
        true => (0..jobs).map(|job| draft.outline.job_label(job).into()).collect(),
        false => (0..operations).map(|operation| own_family(operation, draft)).collect(),
    };
    let is_shared = is_by_job && cells.chunks(size).all(|matrix| *matrix == cells[..size]);
    let (first, mut listing) = (draft.first_machine(1)?.0, Listing::new(Unit::Line));
    for machine in 0..if is_shared { 1 } else { machines } {
        let label = (!is_shared).then(|| Rc::from((first + machine).to_string()));
        // A pair that cannot meet has a filler, such as 1000000.
        let runs_here = |&place: &usize| {
            is_by_job || draft.options_of(place).iter().any(|option| option.0 == first + machine)
        };
        let present: Vec<_> = (0..size).filter(runs_here).collect();
        for &from in &present {
            let row = machine * size + from;
            for &to in present.iter().filter(|&&to| (is_by_job || to != from) && cells[row][to] > 0)
            {
                let (duration, to) = (cells[row][to], families[to].clone());
                let (machine, from) = (label.clone(), Some(families[from].clone()));
                listing.entries.push((rows[row].number, Setup { machine, from, to, duration }));
            }
        }
    }
    context.listings.setups.push(listing.into());
    let kind = if is_by_job { "job" } else { "operation" };
    context.conclude(format!(
        "a matrix for each machine gives its setups, from the {kind} of a row to that of a column"
    ));
    Ok(true)
}

fn own_family(operation: usize, draft: &mut Draft) -> Rc<str> {
    let outline = &draft.outline;
    let family =
        format!("J{}O{}", outline.job_of(operation) + 1, outline.place_in_job(operation) + 1);
    draft.features.families.insert(operation, (family.clone(), 0));
    family.into()
}
