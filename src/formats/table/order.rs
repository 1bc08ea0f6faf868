//! Groups one job's rows into operations, and puts those in order.

use std::collections::{HashMap, HashSet};

use super::sheet::Row;
use crate::formats::fault::{Result, fail, listed, quoted};
use crate::formats::message::{Message, ReadOption, message};
use crate::formats::names::split_last_digits;
use crate::formats::number::approximately;

/// A row, and the operation that it is about.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub job: usize,
    pub label: &'a str,
    pub position: &'a str,
    pub row: Row<'a>,
}

pub struct Chain<'a> {
    /// Each with its label and its rows.
    pub operations: Vec<(String, Vec<Row<'a>>)>,
    /// Why the file's writer may have meant another chain.
    pub doubt: Option<Message>,
}

/// `sequence` is the name of the positions' column.
pub fn chain<'a>(entries: &[Entry<'a>], sequence: &str) -> Result<Chain<'a>> {
    require_every_position(entries, sequence)?;
    let (mut places, mut doubt) = (HashMap::new(), None);
    let mut operations: Vec<(Entry, Vec<Row>)> = Vec::new();
    for &entry in entries {
        let place = *places.entry((entry.position, entry.label)).or_insert(operations.len());
        if place == operations.len() {
            operations.push((entry, Vec::new()));
        } else if place + 1 < operations.len() && doubt.is_none() {
            doubt = Some(message!(
                "{} comes again after another operation, and is taken as more machines for its first visit; a second visit needs a label of its own",
                quoted(entry.label)
            ));
        }
        operations[place].1.push(entry.row);
    }
    let numbers = |of: fn(&Entry) -> Option<f64>| {
        operations.iter().map(|operation| of(&operation.0)).collect::<Option<Vec<_>>>()
    };
    let positions = numbers(|entry| Some(position_number(entry.position)?.1));
    let has_positions = positions.is_some();
    if let Some(numbers) = positions.or_else(|| numbers(|entry| approximately(entry.label))) {
        let mut numbered: Vec<_> = numbers.into_iter().zip(operations).collect();
        numbered.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some([(_, (first, _)), (number, (second, _))]) =
            numbered.windows(2).find(|pair| pair[0].0 == pair[1].0)
        {
            fail!(at second.row.number, "the operations {} and {} are both at place {number} of their job, so it is not a chain", quoted(first.label), quoted(second.label));
        }
        operations = numbered.into_iter().map(|(_, operation)| operation).collect();
        doubt = None;
    }
    let labels: Vec<_> = operations.iter().map(|operation| operation.0.label).collect();
    let numbers = || labels.iter().map(|label| approximately(label)).collect::<Option<Vec<_>>>();
    if has_positions && numbers().is_some_and(|numbers| !numbers.is_sorted()) {
        doubt = Some(message!(
            "its sequence runs its operations in the order {}; to go by their numbers, leave that column out with ",
            listed(&labels);
            ReadOption::ignore(sequence)
        ));
    } else if !has_positions && suggest_another_order(&labels) {
        doubt = Some(message!(
            "its operations run in the order {}; a `sequence` column can give another",
            listed(&labels)
        ));
    }
    Ok(Chain { operations: distinctly_labelled(operations)?, doubt })
}

/// What stands before a position's number, and the number: `OP` and 20 for `OP20`.
pub fn position_number(cell: &str) -> Option<(&str, f64)> {
    let (stem, digits) = split_last_digits(cell);
    approximately(cell).map(|number| ("", number)).or_else(|| Some((stem, approximately(digits)?)))
}

/// Without this, one gap or slip among a job's positions would silently set them all aside.
fn require_every_position(entries: &[Entry], sequence: &str) -> Result<()> {
    if entries.iter().all(|entry| entry.position.is_empty()) {
        return Ok(());
    }
    let stem = |position| position_number(position).map(|found| found.0);
    let first = stem(entries[0].position);
    let Some(odd) = entries.iter().find(|entry| first.is_none() || stem(entry.position) != first)
    else {
        return Ok(());
    };
    let (row, operation) = (odd.row.number, quoted(odd.label));
    let cause = match odd.position {
        "" => format!(
            "operation {operation} has no place in the sequence, though others of its job have"
        ),
        place => format!(
            "the place {} of operation {operation} is not a number like the others",
            quoted(place)
        ),
    };
    fail!(at row, "{cause}; if that column gives no order, leave it out with "; ReadOption::ignore(sequence))
}

/// As `Op1, Op10, Op2` do after a spreadsheet has sorted them, `1.10, 1.9` when read as numbers, or
/// `20 drill, 10 turn`.
fn suggest_another_order(labels: &[&str]) -> bool {
    let are_out_of_order = |count: &dyn Fn(&str) -> Option<u64>| {
        let counts: Option<Vec<_>> = labels.iter().map(|label| count(label)).collect();
        counts.is_some_and(|counts| !counts.is_sorted())
    };
    let stem = split_last_digits(labels[0]).0;
    are_out_of_order(&|label| label.strip_prefix(stem)?.parse().ok())
        || are_out_of_order(&|label| {
            label.split(|other: char| !other.is_ascii_digit()).next()?.parse().ok()
        })
}

/// Where a label comes at two positions, each label gets its position in front.
fn distinctly_labelled<'a>(
    operations: Vec<(Entry, Vec<Row<'a>>)>,
) -> Result<Vec<(String, Vec<Row<'a>>)>> {
    let labels: HashSet<_> = operations.iter().map(|operation| operation.0.label).collect();
    let are_distinct = labels.len() == operations.len();
    let mut taken = HashSet::new();
    let name = |(entry, rows): (Entry, _)| {
        if are_distinct {
            return Ok((entry.label.to_owned(), rows));
        }
        let label = format!("{} {}", entry.position, entry.label);
        if !taken.insert(label.clone()) {
            fail!(at entry.row.number, "two operations of one job would both be named {}", quoted(&label));
        }
        Ok((label, rows))
    };
    operations.into_iter().map(name).collect()
}
