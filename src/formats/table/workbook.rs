//! The sheets of an XLSX workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::sheet::Sheet;
use crate::formats::context::{Fault, Result, fail, quoted};

const MAX_COLUMNS: u32 = 16_384;

/// The sheets that have any cell, with their names.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, Sheet)>> {
    // The library panics on some damaged workbooks.
    std::panic::catch_unwind(|| read(bytes))
        .unwrap_or_else(|_| Err(damaged("its structure is broken")))
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the workbook cannot be read: {cause}"))
}

fn read(bytes: &[u8]) -> Result<Vec<(String, Sheet)>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<_> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut sheets = Vec::new();
    for name in names {
        let mut sheet = Sheet::new(&format!("sheet {}, row", quoted(&name)));
        // Cell by cell, since the range that a sheet claims may be vast.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let (mut number, mut row) = (0, Vec::<String>::new());
        while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
            let Some(text) = text_of(&cell.value, cell.formula.is_some()) else { continue };
            if cell.pos.0 as usize + 1 != number {
                sheet.add_row(number, row.iter().map(String::as_str))?;
                (number, row) = (cell.pos.0 as usize + 1, Vec::new());
            }
            if cell.pos.1 >= MAX_COLUMNS {
                fail!("the sheet {} has a cell past the last column", quoted(&name));
            }
            row.resize(row.len().max(cell.pos.1 as usize + 1), String::new());
            row[cell.pos.1 as usize] = text;
        }
        sheet.add_row(number, row.iter().map(String::as_str))?;
        if sheet.rows_from(0).next().is_some() {
            sheets.push((name, sheet));
        }
    }
    Ok(sheets)
}

/// What is not a number must not read as one, or as a blank.
fn text_of(value: &DataRef, is_formula: bool) -> Option<String> {
    Some(match value {
        DataRef::Empty if is_formula => "a formula that was never calculated".to_owned(),
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // Spreadsheets show 15 digits; the rest is the noise of binary arithmetic.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(moment) => format!("date or time {}", moment.as_f64()),
        DataRef::Error(error) => error.to_string(),
    })
}
