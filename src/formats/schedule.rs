//! Schedules as CSV and JSON, in the instance's own labels.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::context::Context;
use super::dates::Clock;
use super::fault::{ReadError, Result, fail, quoted};
use super::json;
use super::names::{label, spreadsheet_text};
use super::number::NumberStyle;
use super::options::{ReadOptions, Role};
use super::output::OutputFile;
use super::table::{Header, Sheet, delimited_sheet};
use super::text::read_text;
use super::tree::Node;
use crate::shop::{Instance, Placement, Schedule, Time};

/// Far past any schedule, and far from overflow.
const LATEST_TIME: Time = 1 << 60;

/// One operation of a schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ScheduleRow {
    pub job: String,
    pub operation: String,
    pub machine: String,
    pub start: Time,
    pub end: Time,
}

pub(crate) fn schedule_rows(instance: &Instance, schedule: &Schedule) -> Vec<ScheduleRow> {
    let row = |operation| ScheduleRow {
        job: instance.job_label(instance.job_of(operation)),
        operation: instance.operation_label(operation),
        machine: instance.machine_label(schedule[operation].machine),
        start: schedule[operation].start,
        end: schedule[operation].end,
    };
    instance.operations().map(row).collect()
}

/// The schedule that rows describe, or each way in which they do not match the instance.
pub(crate) fn schedule_from_rows(
    shop: &Instance,
    rows: &[ScheduleRow],
) -> std::result::Result<Schedule, Vec<String>> {
    let machines: HashMap<_, _> = shop.machines().map(|id| (shop.machine_label(id), id)).collect();
    let name = |(job, operation): &(String, String)| format!("job {job} operation {operation}");
    let (mut faults, mut given) = (Vec::new(), BTreeMap::new());
    for row in rows {
        let key = (row.job.clone(), row.operation.clone());
        if given.insert(key.clone(), row).is_some() {
            faults.push(format!("{} is given twice", name(&key)));
        }
    }
    let mut placements = Vec::new();
    for operation in shop.operations() {
        let key = (shop.job_label(shop.job_of(operation)), shop.operation_label(operation));
        match given.remove(&key).map(|row| (row, machines.get(&row.machine))) {
            Some((row, Some(&machine))) => {
                placements.push(Placement::new(machine, row.start, row.end))
            }
            Some((row, None)) => {
                faults.push(format!("there is no machine {} for {}", row.machine, name(&key)))
            }
            None => faults.push(format!("{} is missing", name(&key))),
        }
    }
    faults.extend(given.keys().map(|key| format!("there is no {}", name(key))));
    if faults.is_empty() { Ok(Schedule::new(placements)) } else { Err(faults) }
}

/// A table, a JSON list of rows, or a run record.
pub(crate) fn read_rows(path: &Path) -> std::result::Result<Vec<ScheduleRow>, ReadError> {
    parse_schedule(&read_text(path)?, &Context::new(path, &ReadOptions::default()))
        .map_err(|fault| ReadError::in_file(path, fault))
}

pub(super) fn parse_schedule(text: &str, context: &Context) -> Result<Vec<ScheduleRow>> {
    let sheet = if json::is_json(text) {
        json_sheet(&json::parse(text, context)?, context)?
    } else {
        delimited_sheet(text, context.options)?.0
    };
    rows_of(&sheet, context).map_err(|fault| fault.counted_in(&sheet.unit))
}

fn json_sheet(root: &Node, context: &Context) -> Result<Sheet> {
    let rows = match root {
        Node::Fields(fields) => {
            fields.iter().find(|field| field.0 == "schedule").map_or(&Node::Null, |field| &field.1)
        }
        rows => rows,
    };
    if rows.is_empty() {
        fail!("it holds no schedule");
    }
    json::sheet_of(rows.list("the schedule")?, context)
}

fn rows_of(sheet: &Sheet, context: &Context) -> Result<Vec<ScheduleRow>> {
    let wanted = "the job, operation, machine, start and end";
    let Some(mut header) = Header::of(sheet, context)? else { fail!("no header names {wanted}") };
    let mut column = |role| match header.take(role)? {
        Some(column) => Ok(column),
        None => fail!(at header.number, "no column is the {role}; a schedule has {wanted}"),
    };
    let (job, operation, machine) =
        (column(Role::Job)?, column(Role::Operation)?, column(Role::Machine)?);
    let (start, end) = (column(Role::Start)?, column(Role::End)?);
    let style = NumberStyle { point_may_group: sheet.point_may_group, ..NumberStyle::PLAIN };
    let mut rows = Vec::new();
    for row in header.rows() {
        let time = |column| match style.signed_time(row.cell(column)) {
            Ok(time) if (-LATEST_TIME..=LATEST_TIME).contains(&time) => Ok(time),
            _ if row.cell(column).is_empty() => {
                fail!(at row.number, "the {} is missing", header.names[column])
            }
            _ => {
                fail!(at row.number, "the {} {} is not plainly a whole number within range", header.names[column], quoted(row.cell(column)))
            }
        };
        let text = |column| label(row.cell(column)).to_owned();
        rows.push(ScheduleRow {
            job: text(job),
            operation: text(operation),
            machine: text(machine),
            start: time(start)?,
            end: time(end)?,
        });
    }
    Ok(rows)
}

/// A row with its times as dates too.
#[derive(Serialize)]
struct DatedRow<'a> {
    #[serde(flatten)]
    row: &'a ScheduleRow,
    #[serde(flatten)]
    dates: Option<Dates>,
}

#[derive(Serialize)]
struct Dates {
    start_date: Option<String>,
    end_date: Option<String>,
}

/// JSON if the extension says so, and otherwise CSV. With a clock, the times are also given as dates.
pub(crate) fn write_rows(
    rows: &[ScheduleRow],
    clock: Option<Clock>,
    output: OutputFile,
) -> io::Result<()> {
    let is_json = output.extension() == "json";
    let rows = rows.iter().map(|row| {
        let dates = clock.map(|clock| Dates {
            start_date: clock.date_of(row.start),
            end_date: clock.date_of(row.end),
        });
        DatedRow { row, dates }
    });
    output.write_with(|out| {
        if is_json {
            serde_json::to_writer_pretty(&mut *out, &rows.collect::<Vec<_>>())?;
            return writeln!(out);
        }
        let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        let names = ["job", "operation", "machine", "start", "end", "start_date", "end_date"];
        table.write_record(&names[..if clock.is_some() { 7 } else { 5 }])?;
        for DatedRow { row, dates } in rows {
            let labels =
                [&row.job, &row.operation, &row.machine].map(|label| spreadsheet_text(label));
            table.serialize((labels, row.start, row.end, dates.as_slice()))?;
        }
        table.flush()
    })
}
