//! Records to statistics, tables, charts and pages.

mod best_known;
mod chart;
mod document;
mod gantt;
mod grid;
mod html;
mod latex;
mod markdown;
mod names;
mod paper;
mod results_csv;
mod sections;
mod statistics;
mod svg;
mod verdicts;

use anyhow::Result;

pub(crate) use best_known::BestKnown;
pub(crate) use gantt::gantt;

use crate::study::{Results, Store};
use document::{Block, Document};

/// The comparison as one page that needs no other file.
pub(crate) fn page(results: &Results, best_known: Option<&BestKnown>) -> Result<String> {
    html::render(&sections::document(results, best_known))
}

/// Writes every report into a study's folder.
pub(crate) fn write_all(
    results: &Results,
    best_known: Option<&BestKnown>,
    store: &Store,
) -> Result<()> {
    store.write("results.csv", results_csv::render(results)?)?;
    let document = sections::document(results, best_known);
    store.write("report.html", html::render(&document)?)?;
    store.write("report.md", markdown::render(&document))?;
    write_parts(&document, store)
}

/// The charts as SVG files, and the tables for LaTeX.
fn write_parts(document: &Document, store: &Store) -> Result<()> {
    let mut written = Vec::new();
    let mut write =
        |name: String, contents: &str| store.write(&name, contents).map(|()| written.push(name));
    for block in document.sections.iter().flat_map(|section| &section.blocks) {
        match block {
            Block::Text { .. } => {}
            Block::Table(table) => {
                write(format!("tables/{}.tex", table.name), &latex::render(table))?
            }
            Block::Figures { figures, .. } => {
                figures.iter().try_for_each(|figure| write(figure.path(), &figure.svg))?
            }
        }
    }
    store.remove_outdated(&written)
}

/// A count with its noun, such as "1 job" or "3 jobs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
