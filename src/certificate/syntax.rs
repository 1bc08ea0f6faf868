//! A certificate's words: numbers, lists and literals.

use super::rules::takes;
use super::state::{Atom, Literal, Quantity, State};
use super::{Checked, add, quoted};
use crate::shop::Time;

pub fn integer(text: &str) -> Checked<Time> {
    text.parse().map_err(|_| format!("expected a whole number, but found {}", quoted(text)))
}

/// The place, from 0, of one of `count` things that are numbered from 1.
pub fn place(text: &str, count: usize, thing: &str) -> Checked<usize> {
    let place = usize::try_from(integer(text)?).ok().and_then(|number| number.checked_sub(1));
    place.filter(|&place| place < count).ok_or_else(|| format!("there is no {thing} {text}"))
}

pub fn operation(state: &State, text: &str) -> Checked<usize> {
    place(text, state.shop.operations.len(), "operation")
}

pub fn machine(state: &State, text: &str) -> Checked<usize> {
    place(text, state.shop.machines.len(), "machine")
}

/// Operations with commas between.
pub fn operations(state: &State, text: &str) -> Checked<Vec<usize>> {
    text.split(',').map(|number| operation(state, number)).collect()
}

/// The same in rising order, so that none counts twice.
pub fn different_operations(state: &State, text: &str) -> Checked<Vec<usize>> {
    let operations = operations(state, text)?;
    match operations.is_sorted_by(|a, b| a < b) {
        true => Ok(operations),
        false => Err("the operations must be different, and in rising order".into()),
    }
}

/// Two different operations on either side of `sign`, if the text has that.
pub fn pair(state: &State, text: &str, sign: char) -> Checked<Option<(usize, usize)>> {
    let Some((first, second)) = text.split_once(sign) else { return Ok(None) };
    match (operation(state, first)?, operation(state, second)?) {
        (first, second) if first == second => Err("the two operations must be different".into()),
        pair => Ok(Some(pair)),
    }
}

/// `OPERATION@MACHINE`.
pub fn option(state: &State, text: &str) -> Checked<usize> {
    let (left, right) = text.split_once('@').ok_or("expected OPERATION@MACHINE")?;
    let option = state.shop.option(operation(state, left)?, machine(state, right)?);
    option.ok_or_else(|| format!("operation {left} cannot run on machine {right}"))
}

pub fn literal(state: &mut State, text: &str) -> Checked<Literal> {
    for (letter, quantity) in
        [('s', Quantity::Start), ('e', Quantity::End), ('d', Quantity::Duration)]
    {
        let Some(rest) = text.strip_prefix(letter) else { continue };
        let (number, limit) = rest.split_once('=').ok_or("expected `>=` or `<=`")?;
        let (number, limit, sign) = match (number.strip_suffix('>'), number.strip_suffix('<')) {
            (Some(number), _) => (number, integer(limit)?, true),
            (_, Some(number)) => (number, add(integer(limit)?, 1)?, false),
            _ => return Err("expected `>=` or `<=`".into()),
        };
        return Ok(Literal(Atom::AtLeast(quantity, operation(state, number)?, limit), sign));
    }
    let atom = text.strip_prefix('!').unwrap_or(text);
    let literal = match pair(state, atom, '<')? {
        Some((first, second)) => state.before(first, second),
        None if atom.contains('@') => takes(option(state, atom)?),
        None => return Err("this is not a literal".into()),
    };
    Ok(if text.starts_with('!') { !literal } else { literal })
}
