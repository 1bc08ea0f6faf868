//! Records to statistics, tables, charts and pages.

mod advice;
mod best_known;
mod chart;
mod contests;
mod document;
mod evaluation;
mod gantt;
mod grid;
mod html;
mod latex;
mod markdown;
mod measures;
mod names;
mod paper;
mod sections;
mod shifts;
mod statistics;
mod svg;
mod tables;
#[cfg(test)]
mod tests;
mod verdicts;

use anyhow::Result;

pub(crate) use best_known::BestKnown;
pub(crate) use gantt::gantt;

pub(crate) use tables::read_summaries;

use crate::study::{RESULTS, Results, Store};
use document::{Block, Document};
use evaluation::Evaluation;

/// The comparison as one page that needs no other file.
pub(crate) fn page(results: &Results, best_known: Option<&BestKnown>) -> Result<String> {
    html::render(&sections::document(&Evaluation::of(results, best_known), best_known))
}

/// Writes every report into a study's folder.
pub(crate) fn write_all(
    results: &Results,
    best_known: Option<&BestKnown>,
    store: &Store,
) -> Result<()> {
    let evaluation = Evaluation::of(results, best_known);
    // Without the records, that table is the only copy of the runs.
    if store.has_records() {
        store.write(RESULTS, tables::results(&evaluation)?)?;
    }
    let document = sections::document(&evaluation, best_known);
    store.write("report.html", html::render(&document)?)?;
    store.write("report.md", markdown::render(&document))?;
    write_parts(&evaluation, &document, store)
}

/// The files that a later report may lack: the tests' results, the charts, and the tables for LaTeX.
fn write_parts(evaluation: &Evaluation, document: &Document, store: &Store) -> Result<()> {
    let mut written = Vec::new();
    let mut write =
        |name: String, contents: &[u8]| store.write(&name, contents).map(|()| written.push(name));
    write("verdicts.csv".into(), &tables::verdicts(evaluation)?)?;
    write("effects.csv".into(), &tables::effects(evaluation)?)?;
    if evaluation.results.backends.len() > 1 {
        write("comparison.csv".into(), &tables::comparison(evaluation)?)?;
        write("advice.csv".into(), &tables::advice(evaluation)?)?;
        write("map.csv".into(), &tables::map(evaluation)?)?;
        write("interactions.csv".into(), &tables::interactions(evaluation)?)?;
    }
    let shifts = shifts::all(evaluation);
    if !shifts.is_empty() {
        write("features.csv".into(), &tables::features(evaluation.results, &shifts)?)?;
    }
    for block in
        document.sections.iter().flat_map(|section| &section.blocks).flat_map(Block::flattened)
    {
        match block {
            Block::Text { .. } | Block::Part { .. } => {}
            Block::Table(table) => {
                write(format!("tables/{}.tex", table.name), latex::render(table).as_bytes())?
            }
            Block::Figures { figures, .. } => {
                figures.iter().try_for_each(|figure| write(figure.path(), figure.svg.as_bytes()))?
            }
        }
    }
    store.remove_outdated(&written)
}

/// A count with its noun, such as "1 job" or "3 jobs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
