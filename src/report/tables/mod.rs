//! A study's CSV files. Scripts read them: a column may be added, but never changed.

mod findings;
mod results;
mod summaries;

use anyhow::Result;

pub(super) use findings::{advice, comparison, effects, features, interactions, map, verdicts};
pub(super) use results::results;
pub(crate) use summaries::read_summaries;

use crate::formats::spreadsheet_text;

fn render<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(header)?;
    for row in rows {
        // A negative number is no formula.
        let text = |cell: &String| match cell.parse::<f64>() {
            Ok(number) if number.is_finite() && cell.starts_with('-') => cell.clone(),
            _ => spreadsheet_text(cell).into_owned(),
        };
        table.write_record(row.iter().map(text))?;
    }
    Ok(table.into_inner()?)
}

fn known(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// To six significant digits.
fn rounded(value: f64) -> f64 {
    if value.abs() < 1e-12 { 0.0 } else { format!("{value:.5e}").parse().unwrap_or(value) }
}
