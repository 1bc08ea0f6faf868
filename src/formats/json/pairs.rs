//! Bare pairs of numbers, as in the OR-Tools examples. There a job shop has (machine,
//! duration), and a flexible shop's options have (duration, machine).

use std::collections::BTreeSet;

use crate::formats::context::Context;
use crate::formats::fault::{Result, fail};
use crate::formats::message::{ReadOption, message};
use crate::formats::number::is_number;
use crate::formats::options::Role;
use crate::formats::tree::Node;

/// The examples' own notation as JSON, if the text is that: lists and tuples of whole numbers, perhaps
/// with comments and `jobs =` before them.
pub fn from_python(text: &str) -> Option<String> {
    if !text.contains('(') {
        return None;
    }
    let code = text.lines().map(|line| line.split('#').next().unwrap_or(line));
    let code = code.collect::<Vec<_>>().join("\n");
    let (name, value) = code.split_once('=').unwrap_or(("", &code));
    let is_plain =
        |mark: char| mark.is_ascii_digit() || mark.is_whitespace() || "[](),".contains(mark);
    if name.split_whitespace().nth(1).is_some()
        || !value.trim_start().starts_with('[')
        || !value.contains('(')
        || !value.chars().all(is_plain)
    {
        return None;
    }
    let mut json = "\n".repeat(name.matches('\n').count());
    for mark in value.replace('(', "[").replace(')', "]").chars() {
        if mark == ']' && json.trim_end().ends_with(',') {
            json.remove(json.trim_end().len() - 1);
        }
        json.push(mark);
    }
    Some(json)
}

/// The machine's place in each pair, from 0.
pub fn machine_place(jobs: &[Node], context: &mut Context) -> Result<usize> {
    let (mut values, mut usual) = ([BTreeSet::new(), BTreeSet::new()], None);
    for operation in jobs.iter().flat_map(Node::members) {
        let options =
            if operation.is_flat() { std::slice::from_ref(operation) } else { operation.members() };
        for option in
            options.iter().filter(|option| option.is_flat() && option.members().len() == 2)
        {
            usual.get_or_insert(usize::from(!operation.is_flat()));
            values
                .iter_mut()
                .zip(option.members())
                .for_each(|(seen, value)| seen.extend(value.word("")));
        }
    }
    let Some(usual) = usual else { return Ok(0) };
    let as_option = |place: usize| ReadOption::column(Role::Machine, ["1", "2"][place]);
    match context.options.columns.get(&Role::Machine).map(String::as_str) {
        Some("1") => return Ok(0),
        Some("2") => return Ok(1),
        Some(_) => fail!("a pair has no names; give the machine's place, as in "; as_option(usual)),
        None => {}
    }
    let are_names = |place: usize| !values[place].iter().any(|value| is_number(value));
    let count_up = |place: usize| {
        let counts_from = |base: usize| {
            (base..base + values[place].len())
                .all(|number| values[place].contains(number.to_string().as_str()))
        };
        counts_from(0) || counts_from(1)
    };
    let place = [usual, 1 - usual].into_iter().find(|&place| are_names(place));
    let order = |place: usize| ["(machine, duration)", "(duration, machine)"][place];
    match (place, count_up(usual), count_up(1 - usual)) {
        (None, false, true) => fail!(
            Ambiguous: "the pairs look like {}, though the OR-Tools examples have {}; say which is the machine with ",
            order(1 - usual), order(usual);
            as_option(1 - usual), " or ", as_option(usual)
        ),
        (None, true, true) | (None, false, false) => context.warn(message!(
            "each pair is taken as {}, as in the OR-Tools examples; ", order(usual);
            as_option(usual), " confirms that"
        )),
        _ => context
            .conclude(format!("its values show each pair to be {}", order(place.unwrap_or(usual)))),
    }
    Ok(place.unwrap_or(usual))
}
