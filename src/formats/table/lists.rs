//! Lists of machines in one cell, as `M1, M2` or `[1, 2]`.

use std::collections::BTreeSet;

use super::header::Header;
use crate::formats::context::Context;
use crate::formats::fault::{Result, fail, quoted};
use crate::formats::message::{ReadOption, message};
use crate::formats::names::{folded, label, split_last_digits};

/// Joins the members of a list in JSON, about which there is no doubt.
pub const IN_JSON: &str = "\u{1f}";
const NO_SEPARATOR: &str = "none";
/// Marks that seldom stand in a name, and marks that often do.
const CLEAR: [&str; 8] = [",", ";", "|", " or ", " OR ", "、", "，", "\n"];
const FAINT: [&str; 6] = ["/", " and ", "&", "+", "-", " "];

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
) -> Result<Option<String>> {
    let (mut cells, mut is_plural) = (BTreeSet::new(), false);
    for column in columns {
        header.filled(column).for_each(|cell| _ = cells.insert(cell));
        is_plural |= folded(header.names[column]).ends_with("machines");
    }
    if cells.iter().any(|cell| cell.contains(IN_JSON)) {
        return Ok(Some(IN_JSON.to_owned()));
    } else if let Some(given) = &context.options.machine_separator {
        return Ok(Some(given.replace("\\n", "\n"))
            .filter(|given| !["", NO_SEPARATOR].contains(&&**given)));
    }
    // Whether a cell is a list, and otherwise whether it looks like one.
    let signs = |cell: &str, mark: &str| {
        let parts = parts(cell, mark);
        let stem = |part| Some(split_last_digits(part)).filter(|split| !split.1.is_empty());
        let stems: Option<BTreeSet<_>> = parts.iter().map(|part| Some(stem(part)?.0)).collect();
        // `4100/01` may be one machine's code, and `1,0` its number.
        let is_code =
            |stem: &&str| stem.is_empty() && (FAINT.contains(&mark) || label(cell) != cell);
        let are_numbered =
            stems.is_some_and(|stems| stems.len() == 1 && !stems.iter().any(is_code));
        let known = parts.iter().filter(|part| cells.contains(*part)).count();
        let is_sure = are_numbered || known == parts.len() || cell.starts_with(['[', '{']);
        // Unlike `Mill, large`.
        let are_alike = parts
            .array_windows()
            .all(|[a, b]| a.starts_with(char::is_uppercase) == b.starts_with(char::is_uppercase));
        match mark {
            _ if parts.len() < 2 => (false, false),
            " " => (is_sure, false),
            "/" => (is_sure || is_plural && are_alike, known > 0),
            _ if FAINT.contains(&mark) => (false, is_sure || known > 0 && mark != "-"),
            _ => (is_sure || (is_plural || known > 0) && are_alike, label(cell) == cell),
        }
    };
    let first = |has_sign: fn((bool, bool)) -> bool| {
        let shows = |mark| cells.iter().find(|cell| has_sign(signs(cell, mark)));
        CLEAR.into_iter().chain(FAINT).find_map(|mark| Some((mark, *shows(mark)?)))
    };
    let found = first(|signs| signs.0);
    let Some((mark, cell)) = found.or_else(|| first(|signs| signs.1)) else { return Ok(None) };
    let as_option = |mark: &str| ReadOption::MachineSeparator(mark.replace('\n', "\\n"));
    let [as_list, as_one] = [mark, NO_SEPARATOR].map(as_option);
    let is_mixed = |cell: &&&str| CLEAR.iter().any(|&other| other != mark && signs(cell, other).1);
    if let Some(mixed) = cells.iter().find(is_mixed).filter(|_| found.is_some()) {
        fail!(Ambiguous: "lists of machines are divided by {}, but {} has another mark; use one throughout", quoted(mark), quoted(mixed));
    }
    let (taken, confirming, other) = match found {
        Some(_) => ("a choice of machines", as_list, as_one),
        None => ("one machine", as_one, as_list),
    };
    context.warn(message!("{} is taken as {taken}; ", quoted(cell); confirming, " confirms that, and ", other, " says otherwise"));
    Ok(found.map(|_| mark.to_owned()))
}
