//! A grid of trimmed cells, from whichever kind of file.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use crate::formats::container::MAX_BYTES;
use crate::formats::fault::{Result, Unit, fail, quoted};
use crate::formats::names::label;

pub const MAX_CELLS: usize = 100_000_000;
pub const UNCALCULATED: &str = "a formula that was never calculated";
const ERRORS: [&str; 8] =
    ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"];

/// Whether a spreadsheet failed to work the cell out.
pub fn is_fault(cell: &str) -> bool {
    cell == UNCALCULATED || cell.starts_with('#') && ERRORS.contains(&cell)
}

pub struct Sheet {
    pub unit: Unit,
    pub point_may_group: bool,
    /// Whether a blank job or operation is the one above.
    pub fills_down: bool,
    pub formulas_are_all_zero: bool,
    /// The row and the columns of each number that is merged across columns.
    pub spread_numbers: Vec<(usize, RangeInclusive<usize>)>,
    text: String,
    /// Where in the text each cell begins, and the last ends.
    bounds: Vec<u32>,
    /// Each row's number in the file, and its first cell. Empty rows are left out.
    rows: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub number: usize,
    text: &'a str,
    bounds: &'a [u32],
}

impl Sheet {
    pub fn new(unit: Unit) -> Self {
        Self {
            unit,
            point_may_group: false,
            fills_down: true,
            formulas_are_all_zero: false,
            spread_numbers: Vec::new(),
            text: String::new(),
            bounds: vec![0],
            rows: Vec::new(),
        }
    }

    pub fn add_row<'a>(
        &mut self,
        number: usize,
        cells: impl IntoIterator<Item = &'a str>,
    ) -> Result<()> {
        let (first, length) = (self.bounds.len() - 1, self.text.len());
        for cell in cells {
            if self.bounds.len() > MAX_CELLS || (self.text.len() + cell.len()) as u64 > MAX_BYTES {
                fail!(PastLimit: "the table is past the limit of {MAX_CELLS} cells or {MAX_BYTES} bytes");
            }
            // Labels that look the same must be the same.
            match cell.trim() {
                plain if plain.is_ascii() => self.text.push_str(plain),
                other => self.text.extend(
                    other
                        .nfc()
                        .map(|character| if character == '\u{a0}' { ' ' } else { character }),
                ),
            }
            self.bounds.push(self.text.len() as u32);
        }
        if self.text.len() == length {
            self.bounds.truncate(first + 1);
        } else {
            self.rows.push((number as u32, first as u32));
        }
        Ok(())
    }

    /// With the blank ones before each row's last.
    pub fn cell_count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (first..self.rows.len()).map(|place| {
            let (number, first) = self.rows[place];
            let end =
                self.rows.get(place + 1).map_or(self.bounds.len(), |next| next.1 as usize + 1);
            Row {
                number: number as usize,
                text: &self.text,
                bounds: &self.bounds[first as usize..end],
            }
        })
    }
}

impl<'a> Row<'a> {
    /// The label in a cell. A spreadsheet's error is none.
    pub fn label(self, column: usize) -> Result<&'a str> {
        match self.cell(column) {
            cell if is_fault(cell) => {
                fail!(at self.number, "column {} has {}, and not a name", column + 1, quoted(cell))
            }
            cell => Ok(label(cell)),
        }
    }

    /// Blank past the row's end.
    pub fn cell(self, column: usize) -> &'a str {
        self.bounds
            .get(column + 1)
            .map_or("", |&end| &self.text[self.bounds[column] as usize..end as usize])
    }

    pub fn cells(self) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        (0..self.bounds.len() - 1).map(move |column| self.cell(column))
    }
}
