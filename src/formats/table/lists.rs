//! Lists of machines in one cell, as `M1, M2` or `[1, 2]`.

use std::collections::BTreeSet;

use super::header::Header;
use crate::formats::context::Context;
use crate::formats::fault::quoted;
use crate::formats::message::{ReadOption, message};
use crate::formats::names::{folded, label, split_last_digits};

/// Joins the members of a list in JSON, about which there is no doubt.
pub const IN_JSON: &str = "\u{1f}";
const NO_SEPARATOR: &str = "none";

pub fn parts<'a>(cell: &'a str, separator: &str) -> Vec<&'a str> {
    let bare =
        cell.strip_prefix(['[', '{', '(']).and_then(|rest| rest.strip_suffix([']', '}', ')']));
    let parts = bare.unwrap_or(cell).split(separator);
    parts
        .map(|part| part.trim().trim_matches(['\'', '"']))
        .filter(|part| !part.is_empty())
        .collect()
}

/// The first separator that some cell shows to divide a list. Any may also be part of a name.
pub fn separator(
    header: &Header,
    columns: impl Iterator<Item = usize>,
    context: &mut Context,
) -> Option<String> {
    let (mut cells, mut is_plural) = (BTreeSet::new(), false);
    for column in columns {
        header.filled(column).for_each(|cell| _ = cells.insert(cell));
        is_plural |= folded(header.names[column]).ends_with("machines");
    }
    if cells.iter().any(|cell| cell.contains(IN_JSON)) {
        return Some(IN_JSON.to_owned());
    } else if let Some(given) = &context.options.machine_separator {
        return Some(given.clone()).filter(|given| !["", NO_SEPARATOR].contains(&given.as_str()));
    }
    // Whether a cell is a list, and otherwise whether it looks like one.
    let signs = |cell: &str, separator: &str| {
        let parts = parts(cell, separator);
        let stem = |part| {
            Some(split_last_digits(part)).filter(|split| !split.1.is_empty()).map(|split| split.0)
        };
        let are_numbered =
            parts.iter().all(|part| stem(part).is_some() && stem(part) == stem(parts[0]));
        let known = parts.iter().filter(|part| cells.contains(*part)).count();
        match separator {
            _ if parts.len() < 2 || label(cell) != cell => (false, false),
            " " => (are_numbered, false),
            "/" => (are_numbered || known == parts.len(), known > 0),
            "&" | "+" => (false, are_numbered || known > 0),
            _ => (are_numbered || known > 0 || is_plural || cell.starts_with(['[', '{']), true),
        }
    };
    let first = |has_sign: fn((bool, bool)) -> bool| {
        let with_cell = |separator| {
            Some((separator, *cells.iter().find(|cell| has_sign(signs(cell, separator)))?))
        };
        [",", ";", "|", " or ", "/", " ", "&", "+"].into_iter().find_map(with_cell)
    };
    let found = first(|signs| signs.0);
    let (separator, cell) = found.or_else(|| first(|signs| signs.1))?;
    let [as_list, as_one] =
        [separator, NO_SEPARATOR].map(|mark| ReadOption::MachineSeparator(mark.into()));
    let (taken, confirming, other) = match found {
        Some(_) => ("a choice of machines", as_list, as_one),
        None => ("one machine", as_one, as_list),
    };
    context.warn(message!("{} is taken as {taken}; ", quoted(cell); confirming, " confirms that, and ", other, " says otherwise"));
    found.map(|found| found.0.to_owned())
}
