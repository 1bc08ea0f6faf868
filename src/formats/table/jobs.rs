//! Reads a table's rows by its schema, whatever their order.

use super::header::{Header, means_cannot_run};
use super::order::{Chain, Entry, chain};
use super::schema::Schema;
use super::sheet::Row;
use super::{features, left_out, lists};
use crate::formats::context::Context;
use crate::formats::dates::Event;
use crate::formats::draft::{Draft, Names, warn_of_lookalikes};
use crate::formats::fault::{Result, fail, quoted};
use crate::formats::message::{ReadOption, message};
use crate::formats::moments::moment;
use crate::formats::names::{folded, label, words};
use crate::formats::number::{NumberStyle, approximately, is_number};
use crate::formats::options::{DecimalMark, ZeroMeans};

const TOTALS: [&str; 8] =
    ["total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt", "合计"];

pub fn read(
    header: &Header,
    schema: &Schema,
    draft: &mut Draft,
    context: &mut Context,
) -> Result<()> {
    let style = NumberStyle { point_may_group: header.sheet.point_may_group, ..context.numbers() };
    for (place, &(_, column)) in schema.options.iter().enumerate().filter(|_| schema.is_wide()) {
        if draft.machine_names.place(label(header.names[column])) != place {
            fail!(at header.number, "two columns are named {}", quoted(header.names[column]));
        }
    }
    let (jobs, mut entries) = entries(header, schema, context)?;
    refuse_totals(&entries, schema)?;
    entries.sort_by_key(|entry| entry.job);
    let (by_job, rivals) =
        (entries.chunk_by(|a, b| a.job == b.job).collect::<Vec<_>>(), left_out::rivals(header));
    let mut first_doubt = None;
    let mut features = features::Reader::new(header, &schema.features, style);
    for job in jobs.order() {
        let (name, mut release) = (&jobs.list[job], None);
        for &Entry { row, .. } in by_job[job] {
            let cell = schema.release.map_or("", |column| row.cell(column));
            if ["", "-"].contains(&cell) {
                continue;
            }
            let time = moment(Event::Release, ("release", cell), style, context)
                .map_err(|fault| fault.within("the release").at(row.number))?;
            if let Some(other) = release.replace(time).filter(|&other| other != time) {
                fail!(Unsupported: at row.number, "job {} has the releases {other} and {time}; a job has one, for all its operations", quoted(name));
            }
        }
        draft.add_job(Some(name), release.unwrap_or(0));
        let Chain { operations, doubt } =
            chain(by_job[job], schema.sequence.map_or("", |column| header.names[column]))?;
        for &rival in &rivals {
            left_out::require_agreement(rival, schema, &operations)?;
        }
        first_doubt = first_doubt.or(doubt.map(|doubt| message!("job {}: ", quoted(name); doubt)));
        warn_of_lookalikes(operations.iter().map(|of| of.0.as_str()), "operations", context);
        for (label, rows) in operations {
            draft.add_operation(Some(&label), rows[rows.len() - 1].number)?;
            features.read(&rows, draft, context)?;
            for row in rows {
                add_options(header, schema, row, draft, style, context)
                    .map_err(|fault| fault.at(row.number))?;
            }
        }
    }
    first_doubt.into_iter().for_each(|doubt| context.warn(doubt));
    features.finish(context);
    Ok(())
}

/// The jobs' names, and which operation each row is about.
fn entries<'a>(
    header: &Header<'a>,
    schema: &Schema,
    context: &mut Context,
) -> Result<(Names, Vec<Entry<'a>>)> {
    let (mut jobs, mut entries) = (Names::default(), Vec::<Entry>::new());
    for row in header.rows() {
        let above = entries.last().copied().filter(|_| header.sheet.fills_down);
        let job = match (row.label(schema.job)?, above) {
            ("", Some(above)) => above.job,
            ("", None) => fail!(at row.number, "the job is missing"),
            (name, _) => jobs.place(name),
        };
        let position = schema.sequence.map_or("", |column| label(row.cell(column)));
        entries.push(match (row.label(schema.operation)?, above) {
            ("", Some(above)) if row.cell(schema.job).is_empty() && position.is_empty() && !schema.is_wide() => {
                context.warn("rows without a job and an operation are taken as more machines for the operation above");
                Entry { row, ..above }
            }
            ("", _) => fail!(at row.number, "the operation is missing"),
            // A position may stand on its operation's first row alone.
            (label, Some(above)) if position.is_empty() && (job, label) == (above.job, above.label) => Entry { row, ..above },
            (label, _) => Entry { job, label, position, row },
        });
    }
    if entries.is_empty() {
        fail!(at header.number, "no rows follow the header");
    } else if let Some(name) = jobs.list.iter().find(|name| name.starts_with("# ")) {
        context.warn(format!("{} is taken as a job, not a comment", quoted(name)));
    }
    warn_of_lookalikes(jobs.list.iter().map(AsRef::as_ref), "jobs", context);
    Ok((jobs, entries))
}

/// In a long table, only a last row that is a job of its own could be one.
fn refuse_totals(entries: &[Entry], schema: &Schema) -> Result<()> {
    let (others, last) = entries.split_at(entries.len() - 1);
    let is_alone = others.iter().all(|other| other.job != last[0].job);
    for entry in if schema.is_wide() { entries } else { &last[..usize::from(is_alone)] } {
        let [job, operation] = [schema.job, schema.operation].map(|column| entry.row.cell(column));
        // A spreadsheet names the subtotal of job A `A Total`.
        let last_word = words(job).next_back().filter(|_| schema.is_wide()).unwrap_or_default();
        if [job, operation, last_word].iter().any(|name| TOTALS.contains(&folded(name).as_str())) {
            fail!(at entry.row.number, "this looks like a row of totals; delete it, or rename it if it is work");
        }
    }
    Ok(())
}

fn add_options(
    header: &Header,
    schema: &Schema,
    row: Row,
    draft: &mut Draft,
    style: NumberStyle,
    context: &Context,
) -> Result<()> {
    // Among several options in a row, a 0 may only fill a gap.
    let has_gaps = schema.is_wide() || schema.options.len() > 1;
    for &(machine, duration) in &schema.options {
        let (name, cell) = (header.names[duration], row.cell(duration));
        let is_gap =
            means_cannot_run(cell) || machine.is_some() && approximately(cell) == Some(0.0);
        if has_gaps && is_gap && machine.is_none_or(|column| means_cannot_run(row.cell(column))) {
            continue;
        }
        let one = machine.map_or(Ok(label(name)), |column| row.label(column))?;
        let (mut machines, mut times) = (vec![one], vec![cell]);
        if let Some((column, separator)) = machine.zip(schema.separator.as_deref()) {
            machines = lists::parts(row.cell(column), separator).into_iter().map(label).collect();
            let listed = lists::parts(cell, separator);
            match style.mark {
                _ if listed.len() == 1 => times = listed,
                _ if listed.len() != machines.len() => {}
                Some(DecimalMark::Comma) if is_number(cell) => {}
                None if is_number(cell) => {
                    fail!(Ambiguous: "{} may be a time for each machine, or one number; say which with ", quoted(cell); ReadOption::DecimalMark)
                }
                _ => times = listed,
            }
        }
        if matches!(machines[..], [] | ["" | "-"]) {
            fail!("the machine is missing");
        }
        for (machine, cell) in machines.into_iter().zip(times.iter().cycle()) {
            let time = style
                .time(cell)
                .map_err(|fault| fault.within(format!("under {}", quoted(name))))?;
            match context.options.zero_means {
                None if has_gaps && time == 0 => fail!(
                    Ambiguous: "the 0 for {} may mean that the machine cannot run the operation, or that it takes no time; say which with ",
                    quoted(machine);
                    ReadOption::ZeroMeans
                ),
                Some(ZeroMeans::CannotRun) if has_gaps && time == 0 => {}
                _ => draft.add_named_option(machine, time),
            }
        }
    }
    Ok(())
}
