//! The table that ends a comparison.

use crate::cli::terminal::{self, counted, printable};
use crate::run::Record;
use crate::shop::{Objective, Time};
use crate::solver::{Status, format_bytes};

const UNKNOWN: &str = "-";

/// A row per run, and under them the runs' messages. When all the runs are of one instance, a
/// heading describes it and its column is left out.
pub(super) fn comparison(records: &[Record]) -> String {
    let single = records.windows(2).all(|pair| pair[0].instance == pair[1].instance);
    let skipped = usize::from(single);
    let objective = records.first().map(|record| record.objective).unwrap_or_default();
    let rows = [header(objective)].into_iter().chain(records.iter().map(row));
    let table = terminal::table(rows.map(|row| row[skipped..].to_vec()), 3 - skipped);

    let message = |record: &Record| {
        let place = if single { String::new() } else { format!("{}, ", record.instance.name) };
        Some(printable(&format!("{place}{}: {}", record.method(), record.message.as_ref()?)))
    };
    let mut messages: Vec<_> = records.iter().filter_map(message).collect();
    if records.iter().any(|record| !record.caveats.is_empty()) {
        messages.push(
            "Part of the input was ignored or guessed, so this may not hold for the real shop."
                .into(),
        );
    }
    let heading = records.first().filter(|_| single).map(heading).unwrap_or_default();
    let parts = [heading, table, messages.join("\n")];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn heading(record: &Record) -> String {
    let (instance, initial) = (&record.instance, record.initial);
    let start = match initial.value {
        Some(value) => format!("{} {value}", record.objective),
        None => "no schedule".to_owned(),
    };
    format!(
        "{}: {}, {}, {}\nEvery backend starts from {start} and bound {}.",
        printable(&instance.name),
        counted(instance.jobs, "job"),
        counted(instance.machines, "machine"),
        counted(instance.operations, "operation"),
        initial.lower_bound
    )
}

/// The makespan has a column of its own where it is not the objective.
fn header(objective: Objective) -> Vec<String> {
    let value = objective.to_string();
    let makespan = (objective != Objective::Makespan).then_some("makespan");
    let names = ["instance", "backend", "status", &value, "bound", "gap"];
    names.into_iter().chain(makespan).chain(["seconds", "memory"]).map(str::to_owned).collect()
}

fn row(record: &Record) -> Vec<String> {
    let or_unknown = |cell: Option<String>| cell.unwrap_or_else(|| UNKNOWN.to_owned());
    let time = |time: Option<Time>| or_unknown(time.map(|time| time.to_string()));
    let is_makespan = record.objective == Objective::Makespan;
    // Where a constraint leaves no schedule, any number is a bound.
    let has_bound = is_makespan || record.status != Status::Infeasible;
    let mut cells = vec![
        record.instance.name.clone(),
        record.method(),
        format!("{}{}", record.status, if record.interrupted { " (interrupted)" } else { "" }),
        time(record.value),
        time(has_bound.then_some(record.lower_bound)),
        or_unknown(record.gap.map(percent)),
    ];
    cells.extend((!is_makespan).then(|| time(record.makespan)));
    cells.push(format!("{:.2}", record.seconds));
    cells.push(or_unknown(record.peak_memory_bytes.map(format_bytes)));
    cells
}

/// An open gap never reads as zero.
pub(super) fn percent(gap: f64) -> String {
    if gap > 0.0 && gap < 0.001 { "<0.1%".to_owned() } else { format!("{:.1}%", gap * 100.0) }
}
