//! `results.csv`: a row for each run. Scripts read it: a column may be added, but never changed.

use anyhow::Result;

use super::{known, render, rounded};
use crate::report::evaluation::Evaluation;
use crate::shop::Objective;
use crate::study::{Case, Measure, Run};

type Column = (&'static str, fn(&Run) -> String);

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
    ("type", |run| distinct(run, |case| Some(case.design?.kind?.to_string()))),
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

/// With these, a row is enough to rebuild the report.
const FURTHER_COLUMNS: [Column; 21] = [
    ("group", |run| distinct(run, |case| Some(case.group.to_string()))),
    ("draw", |run| known(run.cases[0].draw)),
    ("surrogate", |run| word(run.record.surrogate)),
    ("mean_makespan", |run| {
        known(run.averages.value.filter(|_| run.record.objective == Objective::Makespan))
    }),
    ("mean_lower_bound", |run| run.averages.lower_bound.to_string()),
    ("options", |run| run.record.instance.options.to_string()),
    ("work_limit", |run| known(run.record.settings.work_limit)),
    ("memory_limit_bytes", |run| run.record.settings.memory_limit_bytes.to_string()),
    ("max_makespan", |run| known(run.record.settings.max_makespan)),
    ("start", |run| word(run.record.settings.start)),
    ("textbook", |run| run.record.settings.textbook.to_string()),
    ("makespan_search", |run| word(run.record.settings.makespan_search)),
    ("command", |run| known(run.record.settings.command.as_ref())),
    ("versions", |run| {
        let versions =
            run.record.versions.iter().map(|(name, version)| format!("{name}={version}"));
        versions.collect::<Vec<_>>().join(";")
    }),
    ("processor", |run| run.record.processor.clone()),
    ("features", |run| Vec::from_iter(run.features().iter().map(word)).join("+")),
    ("objective", |run| word(run.record.objective)),
    ("value", |run| known(run.record.value)),
    ("initial_value", |run| known(run.record.initial.value)),
    ("mean_value", |run| known(run.averages.value)),
    ("share_at_zero", |run| run.averages.share_at_zero.to_string()),
];

fn distinct(run: &Run, value: fn(&Case) -> Option<String>) -> String {
    let mut values = Vec::new();
    for value in run.cases.iter().filter_map(value) {
        if !values.contains(&value) {
            values.push(value);
        }
    }
    values.join("+")
}

/// A choice, as the record spells it.
fn word(choice: impl serde::Serialize) -> String {
    known(serde_json::to_value(choice).ok().as_ref().and_then(serde_json::Value::as_str))
}

pub fn results(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let names = |columns: &'static [Column]| columns.iter().map(|column| column.0);
    let header = names(&COLUMNS)
        .chain(["requested", "primal_integral", "dual_integral"])
        .chain(names(&FURTHER_COLUMNS));
    let row = |run: &Run| {
        let sample = evaluation.best.sample(run);
        let integral = |measure| known(sample.map(|sample| rounded(sample[measure])));
        let requested = evaluation.results.backends[run.backend].clone();
        let mut cells: Vec<_> = COLUMNS.iter().map(|column| column.1(run)).collect();
        cells.extend([requested, integral(Measure::Primal), integral(Measure::Dual)]);
        cells.extend(FURTHER_COLUMNS.iter().map(|column| column.1(run)));
        cells
    };
    render(header, evaluation.results.runs.iter().map(row))
}
