//! Tables that sum up each backend's runs.

use std::collections::{BTreeMap, BTreeSet};

use super::{capitalised, number, percent, value_name};
use crate::report::document::{Block, Table};
use crate::report::statistics::{mean, median};
use crate::report::{BestKnown, counted};
use crate::run::Record;
use crate::shop::{Objective, Time};
use crate::solver::{Status, format_bytes};
use crate::study::{Results, Run};

/// Longer lists are left to `results.csv`.
const MOST_LISTED: usize = 60;

/// A row for each backend and set of features that it supports, after their names.
fn per_backend<const N: usize>(
    results: &Results,
    name: &str,
    caption: &str,
    header: [&str; N],
    cells: impl Fn(&[&Run]) -> [String; N],
) -> Block {
    let sets = results.feature_sets();
    let are_several = sets.len() > 1;
    let mut rows = Vec::new();
    for features in sets {
        for (backend, name) in results.backends.iter().enumerate() {
            let all = results.runs_of(backend, features);
            let runs: Vec<_> = all.iter().copied().filter(|run| run.is_supported()).collect();
            if all.is_empty() || !runs.is_empty() {
                let shops = are_several.then(|| features.to_string());
                rows.push(shops.into_iter().chain([name.clone()]).chain(cells(&runs)).collect());
            }
        }
    }
    let names = are_several.then_some("Shops with").into_iter().chain(["Backend"]);
    Table::block(name, caption, 1 + usize::from(are_several), names.chain(header), rows)
}

fn usable<'a>(runs: &[&'a Run]) -> impl Iterator<Item = &'a Record> {
    runs.iter().filter(|run| run.gap().is_some()).map(|run| &run.record)
}

/// The mean of `value / reference - 1`.
fn mean_excess(pairs: impl Iterator<Item = (Time, Time)>) -> Option<f64> {
    mean(
        pairs
            .filter(|pair| pair.1 > 0)
            .map(|(value, reference)| value as f64 / reference as f64 - 1.0),
    )
}

pub(super) fn overview(results: &Results) -> Vec<Block> {
    let mut blocks = Vec::new();
    if results.runs.len() != results.backends.len() {
        let caption =
            "Runs that are too large or failed have no part in the mean gap or the median time.";
        blocks.push(per_backend(
            results,
            "overview",
            caption,
            [
                "Runs",
                "Optimal",
                "Feasible",
                "No schedule",
                "Too large",
                "Failed",
                "Mean gap",
                "Median seconds",
            ],
            |runs| {
                let count = |statuses: &[Status]| {
                    runs.iter()
                        .filter(|run| statuses.contains(&run.record.status))
                        .count()
                        .to_string()
                };
                [
                    runs.len().to_string(),
                    count(&[Status::Optimal]),
                    count(&[Status::Feasible]),
                    count(&[Status::Infeasible, Status::Unknown]),
                    count(&[Status::TooLarge]),
                    count(&[Status::Failed]),
                    number(mean(runs.iter().filter_map(|run| run.gap())), 3),
                    number(median(usable(runs).map(|record| record.seconds)), 2),
                ]
            },
        ));
    }
    if results.runs.len() <= MOST_LISTED.max(results.backends.len()) {
        let value = capitalised(value_name(results));
        let header = ["Instance", "Backend", "Status", "Seed", &value, "Bound", "Gap", "Seconds"];
        blocks.push(Table::block(
            "runs",
            "Every run.",
            3,
            header,
            results.runs.iter().map(run_row),
        ));
    }
    let mut troubled: Vec<_> = results
        .runs
        .iter()
        .filter(|run| run.is_supported())
        .map(|run| &run.record)
        .filter(|record| record.message.is_some())
        .collect();
    troubled.sort_by_key(|record| record.status != Status::Failed);
    if !troubled.is_empty() {
        let mut caption =
            format!("Too large or failed: {} of the {} runs.", troubled.len(), results.runs.len());
        if troubled.len() > MOST_LISTED {
            caption += &format!(" These are the first {MOST_LISTED}.");
        }
        let row = |record: &&Record| {
            vec![
                record.instance.name.clone(),
                record.method(),
                record.status.to_string(),
                record.message.clone().unwrap_or_default(),
            ]
        };
        blocks.push(Table::block(
            "troubles",
            caption,
            4,
            ["Instance", "Backend", "Status", "Cause"],
            troubled.iter().take(MOST_LISTED).map(row),
        ));
    }
    blocks.extend(unsupported(results));
    blocks
}

fn unsupported(results: &Results) -> Option<Block> {
    let mut counts = BTreeMap::new();
    for run in results.runs.iter().filter(|run| !run.is_supported()) {
        *counts.entry((run.backend, &run.record.message)).or_insert(0) += 1;
    }
    let caption = format!(
        "Unsupported, and so left out of every comparison and mean: {}.",
        counted(counts.values().sum(), "run")
    );
    let row = |(&(backend, cause), count): (&(usize, &Option<String>), &usize)| {
        vec![
            results.backends[backend].clone(),
            cause.clone().unwrap_or_default(),
            count.to_string(),
        ]
    };
    let header = ["Backend", "Cause", "Runs"];
    (!counts.is_empty())
        .then(|| Table::block("unsupported", caption, 2, header, counts.iter().map(row)))
}

fn run_row(run: &Run) -> Vec<String> {
    let record = &run.record;
    vec![
        record.instance.name.clone(),
        record.method(),
        format!("{}{}", record.status, if record.interrupted { " (interrupted)" } else { "" }),
        record.settings.seed.to_string(),
        record.value.map_or("-".to_owned(), |value| value.to_string()),
        record.lower_bound.to_string(),
        number(run.gap(), 3),
        number(Some(record.seconds), 2),
    ]
}

/// A bound on tardiness often starts at 0, so its rise is a share of the start's value.
fn rise_of_the_bound(record: &Record) -> Option<f64> {
    let whole = match record.objective {
        Objective::Makespan => record.initial.lower_bound,
        Objective::Tardiness => record.initial.value?,
    };
    (whole > 0).then(|| (record.lower_bound - record.initial.lower_bound) as f64 / whole as f64)
}

pub(super) fn gains(results: &Results) -> Vec<Block> {
    let mut caption = "Every backend is handed the same schedule and the same bound. These are its mean changes to them, and how often it made any.".to_owned();
    let (value, is_makespan) =
        (capitalised(value_name(results)), value_name(results) == "makespan");
    if !is_makespan {
        caption += " A bound on tardiness may start at 0, so its change is a share of the start's tardiness.";
    }
    let improved = if is_makespan { "Runs that shortened it" } else { "Runs that lowered it" };
    let header = [&value, improved, "Bound", "Runs that raised it"];
    vec![per_backend(results, "gains", &caption, header, |runs| {
        let values = || usable(runs).filter_map(|record| record.value.zip(record.initial.value));
        let raised = usable(runs).filter(|record| record.lower_bound != record.initial.lower_bound);
        let of_all = |count: usize| format!("{count} of {}", runs.len());
        [
            percent(mean_excess(values())),
            of_all(values().filter(|pair| pair.0 != pair.1).count()),
            percent(mean(usable(runs).filter_map(rise_of_the_bound))),
            of_all(raised.count()),
        ]
    })]
}

pub(super) fn sizes(results: &Results) -> Vec<Block> {
    let caption = "Models as built, or as estimated where they were refused; decompositions and heuristics have none. Memory is the worker's peak.";
    vec![per_backend(
        results,
        "sizes",
        caption,
        [
            "Median variables",
            "Median constraints",
            "Most constraints",
            "Median memory",
            "Most memory",
        ],
        |runs| {
            let models = || runs.iter().filter_map(|run| run.record.model);
            let memory = || {
                runs.iter().filter_map(|run| run.record.peak_memory_bytes).map(|bytes| bytes as f64)
            };
            let bytes = |bytes: Option<f64>| {
                bytes.map_or("-".to_owned(), |bytes| format_bytes(bytes as u64))
            };
            [
                number(median(models().map(|model| model.variables as f64)), 0),
                number(median(models().map(|model| model.constraints as f64)), 0),
                number(models().map(|model| model.constraints as f64).reduce(f64::max), 0),
                bytes(median(memory())),
                bytes(memory().reduce(f64::max)),
            ]
        },
    )]
}

pub(super) fn distances(results: &Results, best_known: &BestKnown) -> Vec<Block> {
    let value = value_name(results);
    let mut caption = format!(
        "Means over the runs whose instance is listed by name. A run that contradicts the list has a bound above its {value}, or a {value} below its bound: one of the two is wrong, or the names are of different instances."
    );
    if value != "makespan" {
        caption += " A listed 0 has no part in a percentage.";
    }
    let header = [
        "Runs",
        &format!("{} against the best", capitalised(value)),
        "Bound against the best",
        &format!("At the best {value}"),
        "Below it",
        "Contradictions",
    ];
    vec![per_backend(results, "best-known", &caption, header, |runs| {
        let listed = || {
            usable(runs).filter_map(|record| Some((record, best_known.of(&record.instance.name)?)))
        };
        let values = || listed().filter_map(|(record, known)| record.value.zip(known.upper_bound));
        let contradictions = listed().filter(|(record, known)| {
            known.upper_bound.is_some_and(|upper| record.lower_bound > upper)
                || record.value < known.lower_bound
        });
        [
            listed().count().to_string(),
            percent(mean_excess(values())),
            percent(mean_excess(
                listed()
                    .filter_map(|(record, known)| Some((record.lower_bound, known.lower_bound?))),
            )),
            values().filter(|pair| pair.0 == pair.1).count().to_string(),
            values().filter(|pair| pair.0 < pair.1).count().to_string(),
            contradictions.count().to_string(),
        ]
    })]
}

pub(super) fn settings(results: &Results) -> Vec<Block> {
    type Fact = (&'static str, fn(&Record) -> Vec<String>);
    let facts: [Fact; 12] = [
        ("Variants run", |record| vec![record.method()]),
        ("Time limit", |record| {
            vec![record.settings.time_limit.map_or("none".to_owned(), |limit| format!("{limit} s"))]
        }),
        ("Work limit", |record| record.settings.work_limit.iter().map(u64::to_string).collect()),
        ("Largest makespan accepted", |record| {
            record.settings.max_makespan.iter().map(Time::to_string).collect()
        }),
        ("Threads", |record| vec![record.settings.threads.to_string()]),
        ("Seeds", |record| vec![record.settings.seed.to_string()]),
        ("Memory limit", |record| vec![format_bytes(record.settings.memory_limit_bytes)]),
        ("Start", |record| vec![format!("{:?}", record.settings.start).to_lowercase()]),
        ("MIP and SAT models", |record| {
            vec![
                format!(
                    "{}, {:?}",
                    if record.settings.textbook { "textbook" } else { "strong" },
                    record.settings.makespan_search
                )
                .to_lowercase(),
            ]
        }),
        ("External commands", |record| record.settings.command.iter().cloned().collect()),
        ("Versions", |record| {
            record.versions.iter().map(|(name, version)| format!("{name} {version}")).collect()
        }),
        ("Processor", |record| vec![record.processor.clone()]),
    ];
    let row = |(name, values): Fact| {
        let values: Vec<_> = results
            .runs
            .iter()
            .flat_map(|run| values(&run.record))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        (!values.is_empty()).then(|| vec![name.to_owned(), values.join("; ")])
    };
    vec![Table::block(
        "settings",
        "Every value that the runs' records hold.",
        2,
        ["Setting", "Values"],
        facts.into_iter().filter_map(row),
    )]
}
