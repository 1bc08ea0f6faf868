//! Units of time in names and cells. Times are never converted, so a file may have only one.

use super::context::{Result, fail, quoted};
use super::names::role_of;

const UNITS: [&str; 5] = [
    "s sec secs sek second seconds",
    "min mins minute minutes minuten",
    "h hr hrs std hour hours stunden",
    "d day days tage",
    "week weeks wochen",
];

/// The first name that had a unit, and that unit.
#[derive(Clone, Default)]
pub struct OneUnit(Option<(String, usize)>);

impl OneUnit {
    /// Takes the name of a column or field that holds times.
    pub fn admit(&mut self, name: &str) -> Result<()> {
        let Some(unit) = unit_in_name(name) else { return Ok(()) };
        let (first, first_unit) = self.0.get_or_insert_with(|| (name.to_owned(), unit));
        if *first_unit != unit {
            fail!(
                "{} and {} are in different units, which are never converted; give every time in one",
                quoted(first),
                quoted(name)
            );
        }
        Ok(())
    }
}

pub fn unit(word: &str) -> Option<usize> {
    UNITS.iter().position(|spellings| {
        spellings.split(' ').any(|spelling| spelling.eq_ignore_ascii_case(word))
    })
}

/// The last word of `time (h)`, `release_min` or `timeHours`. The letter in `Line D` or `Saw (S)` is a name.
pub fn unit_in_name(name: &str) -> Option<usize> {
    let word = name.rsplit(|mark: char| !mark.is_alphanumeric()).find(|word| !word.is_empty())?;
    let has_role = || role_of(name).is_some();
    let last_capital = word.rfind(|letter: char| letter.is_ascii_uppercase()).filter(|&place| {
        word[..place].ends_with(|before: char| before.is_ascii_lowercase()) && has_role()
    });
    let last = &word[last_capital.unwrap_or(0)..];
    let is_bracketed = name.ends_with([')', ']']) && last == last.to_lowercase();
    unit(last).filter(|_| last.len() > 1 || is_bracketed || has_role())
}
