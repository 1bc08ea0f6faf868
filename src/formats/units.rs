//! Units of time in names and cells. Times are never converted, so a file may have only one.

use super::fault::{Result, fail, quoted};
use super::names::{feature_role, plain_words, role_of, without_remark, words};
use super::options::TimeUnit;

const UNITS: [&str; 6] = [
    "ms millisecond milliseconds",
    "s sec secs sek second seconds secondes segundos 秒",
    "m min mins minute minutes minuten minutos 分 分钟",
    "h hr hrs std hour hours stunden heures horas 小时",
    "d day days tage jours días 天",
    "week weeks wochen",
];

/// The first name that had a unit, and that unit.
#[derive(Clone, Default)]
pub struct OneUnit(Option<(String, usize)>);

impl OneUnit {
    pub fn given(by_options: Option<TimeUnit>) -> Self {
        let name = by_options.map(|given| format!("{given:?}").to_lowercase());
        Self(name.and_then(|name| Some((format!("time unit: {name}"), unit(&name)?))))
    }

    /// Takes the name of a column or field that holds times.
    pub fn admit(&mut self, name: &str) -> Result<()> {
        let Some(unit) = unit_in_name(name) else { return Ok(()) };
        let (first, first_unit) = self.0.get_or_insert_with(|| (name.to_owned(), unit));
        if *first_unit != unit {
            fail!(Unsupported:
                "{} and {} are in different units, which are never converted; give every time in one",
                quoted(first),
                quoted(name)
            );
        }
        Ok(())
    }
}

/// Whether a column of this name may give each row's unit.
pub fn names_units(name: &str) -> bool {
    let words = ["unit", "units", "timeunit", "uom", "einheit", "zeiteinheit"];
    plain_words(name).iter().any(|word| words.contains(&word.as_str()))
}

pub fn unit(word: &str) -> Option<usize> {
    UNITS.iter().position(|spellings| {
        spellings.split(' ').any(|spelling| spelling.eq_ignore_ascii_case(word))
    })
}

/// A word in the brackets of `time (min per part)`, or the last of `release_min` or `timeHours`.
/// The letter in `Line D` or `Saw (S)` is a name.
pub fn unit_in_name(name: &str) -> Option<usize> {
    let (stem, remark) = name.split_at(without_remark(name).len());
    let has_role = || role_of(name).is_some() || feature_role(name).is_some();
    let before_per = words(remark).take_while(|word| !["per", "pro", "je"].contains(word));
    let in_remark = if has_role() {
        before_per.filter_map(unit).last()
    } else {
        before_per
            .last()
            .filter(|word| word.len() > 1 || *word == word.to_lowercase())
            .and_then(unit)
    };
    in_remark.or_else(|| {
        let word = words(stem).next_back()?;
        let capital = word.rfind(|letter: char| letter.is_ascii_uppercase()).filter(|&place| {
            word[..place].ends_with(|before: char| before.is_ascii_lowercase()) && has_role()
        });
        let last = &word[capital.unwrap_or(0)..];
        unit(last).filter(|_| last.len() > 1 || has_role())
    })
}
