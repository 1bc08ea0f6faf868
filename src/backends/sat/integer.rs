//! An integer in the order encoding: a variable for "at most t", for each threshold t.
//!
//! With a threshold at every time but the last, the encoding is exact. With sparser ones each
//! statement is weakened to the next threshold, so every true schedule still satisfies the formula.

use super::formula::{FALSE, Formula, Literal, Span, TRUE};
use crate::backends::shared::encoding::{Counted, Symbol};
use crate::shop::Time;

#[derive(Clone, Copy)]
pub struct Integer {
    pub thresholds: Span,
    /// From one threshold to the next; the first is `least`.
    step: Time,
    pub least: Time,
    pub most: Time,
}

impl Integer {
    /// `symbol` names the variable for a time.
    pub fn new(
        formula: &mut Formula,
        symbol: impl Fn(Time) -> Symbol,
        least: Time,
        most: Time,
    ) -> Self {
        let step = formula.step;
        Self::stepped(formula, symbol, least, most, step)
    }

    /// With a step of its own. Only helpers may have one that is not the formula's.
    pub fn stepped(
        formula: &mut Formula,
        symbol: impl Fn(Time) -> Symbol,
        least: Time,
        most: Time,
        step: Time,
    ) -> Self {
        let thresholds = formula.span(symbol(least), (most - least + step - 1) / step);
        formula.each_time(0..=thresholds.count - 2, 1, |formula, rank| {
            formula.clause([!thresholds.at(rank), thresholds.at(rank + 1)])
        });
        Self { thresholds, step, least, most }
    }

    /// A literal that holds whenever the integer is at most `time`.
    pub fn at_most(self, time: Time) -> Literal {
        self.at_rank(if time < self.least { -1 } else { self.rank_from(time) })
    }

    /// A literal that holds whenever the integer is at least `time`.
    pub fn at_least(self, time: Time) -> Literal {
        !self.at_rank(if time > self.most {
            Time::MAX
        } else {
            (time - 1 - self.least).div_euclid(self.step)
        })
    }

    /// The first threshold from this time on.
    fn rank_from(self, time: Time) -> Time {
        (time - self.least + self.step - 1).div_euclid(self.step)
    }

    fn at_rank(self, rank: Time) -> Literal {
        match rank {
            ..0 => FALSE,
            _ if rank >= self.thresholds.count => TRUE,
            _ => self.thresholds.at(rank),
        }
    }

    /// The integer that is always `amount` more, on the same variables.
    pub fn plus(self, amount: Time) -> Self {
        Self { least: self.least + amount, most: self.most + amount, ..self }
    }

    /// If `condition` holds, this integer is at most `other`: a clause for each of its thresholds at
    /// which that says something new.
    pub fn bound_by(self, formula: &mut Formula, condition: Literal, other: Self) {
        self.bound_if_all(formula, [condition, TRUE], other);
    }

    /// The same under two conditions.
    pub fn bound_if_all(self, formula: &mut Formula, [first, second]: [Literal; 2], other: Self) {
        let rank = |time: Time| match time >= other.most {
            true => other.thresholds.count,
            false => (time - other.least).div_euclid(other.step),
        };
        formula.each_time(rank(self.least - 1).max(0)..=rank(self.most - 1), 2, |formula, rank| {
            let time = other.most.min(other.least + rank * other.step);
            formula.clause([!first, !second, !other.at_rank(rank), self.at_most(time)])
        });
    }
}
