//! A certificate's statements, and the steps within them.

use std::collections::BTreeMap;
use std::str::SplitAsciiWhitespace as Words;

use super::load::Load;
use super::shop::Shop;
use super::state::{Literal, State};
use super::{Checked, quoted, syntax};
use crate::shop::{Instance, Time};

const DEEPEST_CLAIM: usize = 1000;

pub struct Checker {
    /// Between statements it rests on no assumption but the horizon.
    state: State,
    clauses: Vec<Vec<Literal>>,
    loads: Vec<Load>,
}

impl Checker {
    /// Supposes that some schedule has a makespan of at most `horizon`.
    pub fn new(instance: &Instance, horizon: Time) -> Checked<Self> {
        let mut state = State::new(Shop::new(instance)?, horizon)?;
        state.follow_jobs()?;
        Ok(Self { state, clauses: Vec::new(), loads: Vec::new() })
    }

    pub fn has_contradiction(&self) -> bool {
        self.state.has_contradiction
    }

    pub fn check(&mut self, statement: &str) -> Checked {
        let mut words = statement.split_ascii_whitespace();
        match words.next().unwrap_or_default() {
            "apply" => self.take_steps(words)?,
            "clause" => self.derive_clause(words)?,
            "load" => self.define_load(words)?,
            other => return Err(format!("{} is not `apply`, `clause` or `load`", quoted(other))),
        }
        self.state.keep();
        Ok(())
    }

    /// `NUMBER LITERALS by STEPS`: were all the literals false, the steps would reach a contradiction.
    fn derive_clause(&mut self, mut words: Words) -> Checked {
        let (number, mark) = (words.next().unwrap_or_default(), self.state.mark());
        let mut clause = Vec::new();
        loop {
            let word = words.next().ok_or("the clause has no `by`")?;
            if word == "by" {
                break;
            }
            let literal = syntax::literal(&mut self.state, word).map_err(at(word))?;
            self.state.set(!literal)?;
            clause.push(literal);
        }
        self.take_steps(words)?;
        self.discharge(mark, "the clause")?;
        store(&mut self.clauses, number, clause)
    }

    /// `NUMBER MACHINE*WEIGHT,… of OPERATIONS`.
    fn define_load(&mut self, words: Words) -> Checked {
        let [number, terms, "of", operations] = words.take(5).collect::<Vec<_>>()[..] else {
            return Err("expected `load NUMBER MACHINE*WEIGHT,… of OPERATION,…`".into());
        };
        let mut weights = BTreeMap::new();
        for term in terms.split(',') {
            let (machine, weight) = term.split_once('*').ok_or("expected MACHINE*WEIGHT")?;
            let (machine, weight) =
                (syntax::machine(&self.state, machine)?, syntax::integer(weight)?);
            if weight <= 0 || weights.insert(machine, weight).is_some() {
                return Err(format!("{}: a machine has one weight, above 0", quoted(term)));
            }
        }
        let operations = syntax::different_operations(&self.state, operations)?;
        store(&mut self.loads, number, Load::new(&self.state, &weights, &operations)?)
    }

    fn take_steps(&mut self, mut words: Words) -> Checked {
        // Each open `( LITERAL`, with the state before its negation was assumed.
        let mut open = Vec::new();
        while let Some(word) = words.next() {
            match word {
                "(" if open.len() == DEEPEST_CLAIM => {
                    return Err("claims are nested too deeply".into());
                }
                "(" => {
                    let word = words.next().unwrap_or_default();
                    let literal = syntax::literal(&mut self.state, word).map_err(at(word))?;
                    open.push((word, literal, self.state.mark()));
                    self.state.set(!literal)?;
                }
                ")" => {
                    let (word, literal, mark) = open.pop().ok_or("a `)` has no `(`")?;
                    self.discharge(mark, word)?;
                    self.state.set(literal)?;
                }
                rule => self.apply(rule).map_err(at(rule))?,
            }
        }
        if open.is_empty() { Ok(()) } else { Err("a `(` has no `)`".into()) }
    }

    /// Takes back the assumption that `claim` is false, which must have led to a contradiction.
    fn discharge(&mut self, mark: usize, claim: &str) -> Checked {
        if !self.state.has_contradiction {
            return Err(format!("{claim} does not follow: its steps reach no contradiction"));
        }
        self.state.undo_to(mark);
        Ok(())
    }

    fn apply(&mut self, rule: &str) -> Checked {
        let state = &mut self.state;
        if let Some((one, other)) = syntax::pair(state, rule, '/')? {
            state.pair(one, other)
        } else if let Some(list) = rule.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            state.overload(&syntax::different_operations(state, list)?)
        } else if let Some(list) = rule.strip_prefix("cycle:") {
            state.cycle(&syntax::operations(state, list)?)
        } else if let Some(option) = rule.strip_prefix("symmetry:") {
            state.symmetry(syntax::option(state, option)?)
        } else if let Some(number) = rule.strip_prefix("load:") {
            self.loads[syntax::place(number, self.loads.len(), "load")?].apply(state)
        } else if let Some(number) = rule.strip_prefix('c') {
            state.unit_propagation(
                &self.clauses[syntax::place(number, self.clauses.len(), "clause")?],
            )
        } else {
            Err("this is not a step".into())
        }
    }
}

/// Puts an item in place of an earlier one, or under the next free number.
fn store<T>(items: &mut Vec<T>, number: &str, item: T) -> Checked {
    let next = items.len().saturating_add(1);
    let place = syntax::place(number, next, "")
        .map_err(|_| format!("its number must be from 1 to {next}, not {}", quoted(number)))?;
    match items.get_mut(place) {
        Some(earlier) => *earlier = item,
        None => items.push(item),
    }
    Ok(())
}

/// Says which word a cause is about.
fn at(word: &str) -> impl FnOnce(String) -> String {
    move |cause| format!("{}: {cause}", quoted(word))
}
