//! `results.csv`: a row for each run. Scripts read it: a column may be added, but never changed.

use anyhow::Result;

use crate::formats::spreadsheet_text;
use crate::study::{Results, Run};

type Column = (&'static str, fn(&Run) -> String);

fn known(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

const COLUMNS: [Column; 25] = [
    ("instance", |run| run.cases[0].name.clone()),
    ("backend", |run| run.record.backend.clone()),
    ("variant", |run| known(run.record.variant.as_ref())),
    ("seed", |run| run.record.settings.seed.to_string()),
    ("status", |run| run.record.status.to_string()),
    ("makespan", |run| known(run.record.makespan)),
    ("lower_bound", |run| run.record.lower_bound.to_string()),
    ("gap", |run| known(run.gap())),
    ("seconds", |run| run.record.seconds.to_string()),
    ("base", |run| run.cases[0].base.clone()),
    // Where the factor is the number of machines, several types are one instance.
    ("type", |run| {
        run.cases
            .iter()
            .filter_map(|case| Some(case.design?.kind?.to_string()))
            .collect::<Vec<_>>()
            .join("+")
    }),
    ("flex", |run| known(run.cases[0].design.map(|design| design.factor))),
    ("machine_dependent", |run| known(run.cases[0].design.map(|design| design.machine_dependent))),
    ("hash", |run| run.record.instance.hash.clone()),
    ("jobs", |run| run.record.instance.jobs.to_string()),
    ("machines", |run| run.record.instance.machines.to_string()),
    ("operations", |run| run.record.instance.operations.to_string()),
    ("initial_makespan", |run| known(run.record.initial.makespan)),
    ("initial_lower_bound", |run| run.record.initial.lower_bound.to_string()),
    ("variables", |run| known(run.record.model.map(|model| model.variables))),
    ("constraints", |run| known(run.record.model.map(|model| model.constraints))),
    ("peak_memory_bytes", |run| known(run.record.peak_memory_bytes)),
    ("time_limit", |run| known(run.record.settings.time_limit)),
    ("threads", |run| run.record.settings.threads.to_string()),
    ("message", |run| known(run.record.message.as_ref())),
];

pub fn render(results: &Results) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(COLUMNS.iter().map(|column| column.0).chain(["requested"]))?;
    for run in &results.runs {
        let cells = COLUMNS
            .iter()
            .map(|column| column.1(run))
            .chain([results.backends[run.backend].clone()]);
        table.write_record(cells.map(|cell| spreadsheet_text(&cell).into_owned()))?;
    }
    Ok(table.into_inner()?)
}
