//! Times are never converted, so a table that mixes units is refused.

use super::header::Header;
use crate::formats::context::{Result, fail, quoted};
use crate::formats::names::{folded, role_of};
use crate::formats::number::approximately;

const UNITS: [&str; 5] = [
    "s sec secs sek second seconds",
    "min mins minute minutes minuten",
    "h hr hrs std hour hours stunden",
    "d day days tage",
    "week weeks wochen",
];

/// `times` are the columns of durations and releases.
pub fn require_one_unit(header: &Header, times: impl Iterator<Item = usize>) -> Result<()> {
    let has_times = |&column: &usize| {
        header.rows().any(|row| approximately(row.cell(column)).is_some_and(|time| time != 0.0))
    };
    let names = times
        .filter(|&column| unit_in_name(header.names[column]).is_some())
        .filter(has_times)
        .map(|column| header.names[column]);
    if let Some([first, second]) = two_units(names.map(|name| (name, unit_in_name(name)))) {
        fail!(at header.number, "the columns {} and {} are in different units, which are never converted; give every time in one", quoted(first), quoted(second));
    }
    let names_units = |&column: &usize| {
        let name = folded(header.names[column]);
        ["unit", "uom", "einheit"].iter().any(|part| name.contains(part))
    };
    for column in header.unclaimed().filter(names_units) {
        let rows = header.rows().map(|row| (row, unit(&row.cell(column).to_lowercase())));
        if let Some([first, second]) = two_units(rows) {
            let name = header.names[column];
            fail!(at second.number, "the column {} has both {} and {}, and units are never converted; give every time in one, or --ignore {name:?} if it is not about times", quoted(name), quoted(first.cell(column)), quoted(second.cell(column)));
        }
    }
    Ok(())
}

/// The first that has a unit, and the first that has another.
fn two_units<T>(all: impl Iterator<Item = (T, Option<usize>)>) -> Option<[T; 2]> {
    let mut known = all.filter(|entry| entry.1.is_some());
    let first = known.next()?;
    let second = known.find(|other| other.1 != first.1)?;
    Some([first.0, second.0])
}

fn unit(word: &str) -> Option<usize> {
    UNITS.iter().position(|spellings| spellings.split(' ').any(|spelling| spelling == word))
}

/// The last word of `time (h)` or `release_min`. The letter in `Line D` or `Saw (S)` is a name.
fn unit_in_name(name: &str) -> Option<usize> {
    let last = name.rsplit(|mark: char| !mark.is_alphanumeric()).find(|word| !word.is_empty())?;
    match last.len() {
        1 if role_of(name).is_none() => unit(last).filter(|_| name.ends_with([')', ']'])),
        _ => unit(&last.to_lowercase()),
    }
}
