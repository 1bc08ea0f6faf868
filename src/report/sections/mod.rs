//! What a report says, in order: the verdicts first.

mod conclusions;
mod design;
mod progress;
mod questions;
mod runs;

use super::document::{Block, Document, Figure, Section};
use super::grid::Grid;
use super::verdicts::{Contrast, contrasts};
use super::{BestKnown, counted};
use crate::study::Results;

/// One backend's results over the design.
struct Analysis<'a> {
    backend: &'a str,
    grid: Grid,
    contrasts: Vec<Contrast>,
}

pub fn document(results: &Results, best_known: Option<&BestKnown>) -> Document {
    let analyse = |(place, (backend, runs)): (usize, (_, Vec<_>))| {
        let awaited = results.awaited.iter().filter(|run| run.0 == place);
        let grid = Grid::of(&runs, awaited.map(|run| &run.1));
        Analysis { backend, contrasts: contrasts(&grid), grid }
    };
    let mut analyses: Vec<_> = results.by_backend().enumerate().map(analyse).collect();
    if analyses.iter().all(|analysis| analysis.grid.rows().is_empty()) {
        analyses.clear();
    }
    let sections = [
        ("Verdicts", conclusions::verdicts(&analyses)),
        ("Results", runs::overview(results)),
        ("Gaps by type and flexibility", design::gaps(results, &analyses)),
        ("The paper's open questions", questions::all(&analyses)),
        ("Progress over time", progress::charts(results)),
        ("Gain over the shared start", runs::gains(results)),
        ("Models and memory", runs::sizes(results)),
        (
            "Distance from the best known",
            best_known.map(|known| runs::distances(results, known)).unwrap_or_default(),
        ),
        ("A schedule", schedule(results)),
        ("Settings and versions", runs::settings(results)),
    ];
    let sections = sections
        .into_iter()
        .filter(|section| !section.1.is_empty())
        .map(|(title, blocks)| Section { title, blocks });
    Document {
        title: results.title.clone(),
        summary: summary(results),
        sections: sections.collect(),
    }
}

fn summary(results: &Results) -> String {
    let instances: std::collections::HashSet<_> =
        results.runs.iter().map(|run| &run.record.instance.hash).collect();
    let incomplete = match results.missing {
        0 => String::new(),
        missing => {
            format!(" The study is incomplete, with {} still to come.", counted(missing, "run"))
        }
    };
    format!(
        "{} of {} on {}.{incomplete} The gap is (makespan - bound) / makespan, where the makespan is a checked schedule's and the bound is proved.",
        counted(results.runs.len(), "run"),
        counted(results.backends.len(), "backend"),
        counted(instances.len(), "instance")
    )
}

/// The best schedule of the smallest instance that has one.
fn schedule(results: &Results) -> Vec<Block> {
    let scheduled =
        results.runs.iter().map(|run| &run.record).filter(|record| record.schedule.is_some());
    let best = scheduled.min_by_key(|record| {
        (
            record.instance.operations,
            &record.instance.hash,
            record.makespan,
            // A run that was too large, or failed, only kept the start that it was given.
            record.message.is_some(),
            std::cmp::Reverse(record.lower_bound),
        )
    });
    let figure = best.and_then(|record| {
        Some(Figure::new(
            "gantt",
            format!("Gantt chart of {}", record.instance.name),
            super::gantt(record)?,
        ))
    });
    figure.map(|figure| Block::Figures { figures: vec![figure], wide: true }).into_iter().collect()
}

/// A number to so many places, or a dash.
fn number(value: Option<f64>, places: usize) -> String {
    // Adding zero keeps a tiny negative value from reading "-0.000".
    let rounded = |value: f64| {
        (value * 10_f64.powi(places as i32)).round() / 10_f64.powi(places as i32) + 0.0
    };
    value.map_or("-".to_owned(), |value| format!("{:.places$}", rounded(value)))
}

fn percent(share: Option<f64>) -> String {
    share.map_or("-".to_owned(), |share| number(Some(100.0 * share), 1) + "%")
}
