//! The sheets of an XLSX workbook.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::Cursor;
use std::ops::RangeInclusive;

use calamine::{DataRef, Dimensions, ExcelDateTime, ExcelDateTimeType, Reader, SheetType, Xlsx};

use super::sheet::{MAX_CELLS, Sheet, UNCALCULATED};
use crate::formats::dates::IN_WORKBOOK;
use crate::formats::fault::{Fault, Result, Unit, fail, quoted};
use crate::formats::names::role_of;
use crate::formats::number::{is_number, spelled};
use crate::formats::options::DecimalMark;
use crate::formats::text::visible;

const MAX_COLUMNS: usize = 16_384;

/// The sheets that have any cell, with their names.
pub fn sheets(bytes: &[u8], mark: Option<DecimalMark>) -> Result<Vec<(String, Sheet)>> {
    // The library panics on some damaged workbooks.
    std::panic::catch_unwind(|| read(bytes, mark))
        .unwrap_or_else(|_| Err(damaged("its structure is broken")))
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the workbook cannot be read: {cause}"))
}

fn read(bytes: &[u8], mark: Option<DecimalMark>) -> Result<Vec<(String, Sheet)>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<_> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let (mut sheets, mut cells_left) = (Vec::new(), MAX_CELLS);
    for name in names {
        let sheet = read_sheet(&mut workbook, &name, mark, cells_left)?;
        cells_left = cells_left.saturating_sub(sheet.cell_count());
        if sheet.rows_from(0).next().is_some() {
            sheets.push((name, sheet));
        }
    }
    Ok(sheets)
}

fn read_sheet(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    mark: Option<DecimalMark>,
    most_cells: usize,
) -> Result<Sheet> {
    let mut sheet = Sheet::new(Unit::Row(name.into()));
    let mut merged = Merged::new(workbook.merge_cells_by_sheet_name(name).map_err(damaged)?);
    let mut add_row = |number: usize, mut row: Vec<String>| {
        merged.fill(number, &mut row);
        if sheet.cell_count() + row.len() > most_cells {
            fail!(PastLimit: "the workbook is past the limit of {MAX_CELLS} cells");
        }
        sheet.add_row(number, row.iter().map(String::as_str))
    };
    // Cell by cell, since the range that a sheet claims may be vast.
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut number, mut row, mut all_zero) = (0, Vec::new(), None);
    let mut point_may_group = false;
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        let Some(text) = text_of(&cell.value, cell.formula.is_some(), mark) else { continue };
        if cell.formula.is_some() {
            all_zero = Some(all_zero != Some(false) && text == "0");
        }
        let is_text = matches!(cell.value, DataRef::String(_) | DataRef::SharedString(_));
        point_may_group |= is_text && text.contains('.') && is_number(text.trim());
        let (cell_row, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        if cell_row != number {
            add_row(std::mem::replace(&mut number, cell_row), std::mem::take(&mut row))?;
        }
        if column >= MAX_COLUMNS {
            fail!("the sheet {} has a cell past the last column", quoted(name));
        }
        row.resize(row.len().max(column + 1), String::new());
        row[column] = text;
    }
    add_row(number, row)?;
    sheet.point_may_group = point_may_group;
    sheet.spread_numbers = merged.spread_numbers;
    sheet.formulas_are_all_zero = all_zero == Some(true);
    Ok(sheet)
}

/// A cell that is merged over several rows holds for each of them.
struct Merged {
    /// By their first row, the lowest last.
    ahead: Vec<Dimensions>,
    /// For each column, the last row of the cell that covers it, and its text.
    open: HashMap<usize, (usize, String)>,
    spread_numbers: Vec<(usize, RangeInclusive<usize>)>,
}

impl Merged {
    fn new(mut ahead: Vec<Dimensions>) -> Self {
        ahead.sort_by_key(|region| Reverse(region.start.0));
        Self { ahead, open: HashMap::new(), spread_numbers: Vec::new() }
    }

    /// Rows count from 1, and come in order.
    fn fill(&mut self, number: usize, row: &mut Vec<String>) {
        self.open.retain(|_, (last, _)| *last >= number);
        for (&column, (_, text)) in &self.open {
            row.resize(row.len().max(column + 1), String::new());
            if row[column].is_empty() {
                row[column].clone_from(text);
            }
        }
        while let Some(region) = self.ahead.pop_if(|region| (region.start.0 as usize) < number) {
            let column = region.start.1 as usize;
            // A header's cell may span its two rows, and belongs to the first.
            if let Some(text) = row
                .get(column)
                .filter(|text| region.start.0 as usize + 1 == number && role_of(text).is_none())
            {
                self.open.insert(column, (region.end.0 as usize + 1, text.clone()));
                if region.end.1 > region.start.1 && is_number(text.trim()) {
                    self.spread_numbers.push((number, column..=region.end.1 as usize));
                }
            }
        }
    }
}

/// What is not a number must not read as one, or as a blank.
fn text_of(value: &DataRef, is_formula: bool, mark: Option<DecimalMark>) -> Option<String> {
    Some(match value {
        DataRef::Empty if is_formula => UNCALCULATED.to_owned(),
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // Spreadsheets show 15 digits; the rest is the noise of binary arithmetic.
        DataRef::Float(number) => {
            spelled(format!("{number:.14e}").parse().unwrap_or(*number), mark)
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            visible(text)
        }
        DataRef::SharedString(text) => visible(text),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(moment) => format!("{IN_WORKBOOK}{}", days_since_1900(moment)),
        DataRef::Error(error) => error.to_string(),
    })
}

/// Some workbooks count their days from 1904. Less than a day is a time of day in either.
fn days_since_1900(moment: &ExcelDateTime) -> f64 {
    const UNTIL_1904: f64 = 1462.0;
    let days = moment.as_f64();
    let counts_from_1904 = *moment == ExcelDateTime::new(days, ExcelDateTimeType::DateTime, true);
    if counts_from_1904 && days >= 1.0 { days + UNTIL_1904 } else { days }
}
