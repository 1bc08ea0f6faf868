//! CSV and its relatives.

use super::sheet::Sheet;
use crate::formats::fault::{Fault, Result, Unit, fail};

/// At most `limit` rows.
pub fn sheet(text: &str, delimiter: u8, limit: usize) -> Result<Sheet> {
    let mut sheet = Sheet::new(Unit::Line);
    sheet.point_may_group = delimiter != b',';
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut is_drawn) = (csv::StringRecord::new(), false);
    for _ in 0..limit {
        if !reader.read_record(&mut record).map_err(|error| Fault::new(error.to_string()))? {
            break;
        }
        let (begins, line) = record
            .position()
            .map_or((0, 0), |position| (position.byte() as usize, position.line() as usize));
        let raw = text.get(begins..reader.position().byte() as usize).unwrap_or_default();
        // The reader's position is before the blank lines that it passed over.
        let line = line + raw.bytes().take_while(|&byte| byte == b'\n').count();
        if record.iter().any(|cell| cell.contains('\n')) && raw.matches('"').count() % 2 == 1 {
            fail!(at line, "a quotation mark is never closed");
        }
        // Markdown and SQL clients draw a rule under the header, and text may follow their table.
        let is_rule = delimiter == b'|'
            && raw.contains("--")
            && raw.trim_matches(['|', '+', '-', ':', ' ', '\n']).is_empty();
        is_drawn |= is_rule;
        if !(is_rule || is_drawn && record.len() == 1) {
            sheet.add_row(line, record.iter().map(unquoted))?;
        }
    }
    Ok(sheet)
}

/// The reader leaves the quotes on a cell that begins with a space, as in `a, "b"`.
fn unquoted(cell: &str) -> &str {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(cell)
}
