//! The objective in a formula, and the assumptions that bound it.
//!
//! A weighted tardiness has too many values for a variable each. So it is summed twice: roughly in
//! a totalizer, which propagates well, and exactly from binary digits, which stay few.

use super::formula::{FALSE, Formula, Literal, Span, TRUE};
use super::integer::Integer;
use super::sums::exact_sum_at_most;
use crate::backends::shared::encoding::{Counted, Frame, LateJob, Symbol};
use crate::backends::tuning::{MOST_COST_CLAUSES, MOST_COST_UNITS};
use crate::shop::{Feature, Time};

/// How late one job is.
pub struct Tardiness {
    time: Integer,
    weight: Time,
}

impl Tardiness {
    /// One for each job that may be late. `tie` keeps it from being less than the job's lateness.
    pub fn of_the_jobs(
        frame: &Frame,
        formula: &mut Formula,
        mut tie: impl FnMut(&mut Formula, &LateJob, Integer),
    ) -> Vec<Self> {
        if !frame.instance.has(Feature::Tardiness) {
            return Vec::new();
        }
        formula.family("tardiness");
        let of_job = |late: LateJob| {
            let symbol = |time| Symbol::TardinessAtMost(late.job, time);
            let time = Integer::new(formula, symbol, late.least, late.most);
            tie(formula, &late, time);
            Self { time, weight: late.weight }
        };
        frame.late_jobs().into_iter().map(of_job).collect()
    }

    /// The most that the job can cost beyond its least.
    fn most_excess(&self) -> Time {
        self.weight * (self.time.most - self.time.least)
    }

    /// A literal that holds only if the job costs at least this much beyond its least.
    fn exceeds_by(&self, cost: Time) -> Literal {
        match cost {
            0 => TRUE,
            _ => !self.time.at_most(self.time.least + (cost - 1) / self.weight),
        }
    }

    /// Binary digits with their costs, whose number is no less than the steps beyond the least.
    /// One clause for each number suffices, since those for the smaller numbers hold too.
    fn digits(&self, formula: &mut Formula) -> Vec<(Literal, Time)> {
        let (step, most) = (formula.step, (self.time.most - self.time.least) / formula.step);
        let digits = formula.span(Symbol::Helper, digits_of(most));
        formula.each_time(1..=most, 8, |formula, number| {
            let lowest = Time::from(number.trailing_zeros());
            let zeros = (lowest..digits.count).filter(|place| number >> place & 1 == 0);
            let reached = self.exceeds_by(self.weight * step * number);
            formula.clause(zeros.chain([lowest]).map(|place| digits.at(place)).chain([!reached]));
        });
        (0..digits.count).map(|place| (digits.at(place), (self.weight * step) << place)).collect()
    }
}

fn digits_of(number: Time) -> Time {
    Time::from(Time::BITS - number.leading_zeros())
}

pub enum Objective {
    Makespan(Integer),
    Tardiness {
        /// The least and the largest value that the formula allows.
        least: Time,
        ceiling: Time,
        /// The cost beyond the least, rounded down to units.
        rough: Integer,
        unit: Time,
        /// Binary digits that are added to the exact sum, to take up what a probe does not allow.
        margin: Span,
    },
}

impl Objective {
    pub fn weighted_tardiness(formula: &mut Formula, jobs: &[Tardiness], ceiling: Time) -> Self {
        formula.family("sum of tardiness");
        let least: Time = jobs.iter().map(|job| job.weight * job.time.least).sum();
        if least > ceiling {
            formula.clause([]);
        }
        let open: Vec<_> = jobs.iter().filter(|job| job.most_excess() > 0).collect();
        let room = (ceiling - least).max(0);
        let units = (2 * MOST_COST_CLAUSES / (open.len() as Time + 1)).isqrt();
        let unit = room / units.clamp(1, MOST_COST_UNITS) + 1;
        let rough = totalizer(formula, &open, unit, room / unit);
        let is_exact = unit == 1 || open.is_empty();
        let margin = formula.span(Symbol::Helper, if is_exact { 0 } else { digits_of(room) });
        if !is_exact {
            let mut terms: Vec<_> = open.iter().flat_map(|job| job.digits(formula)).collect();
            terms.extend((0..margin.count).map(|place| (margin.at(place), 1 << place)));
            exact_sum_at_most(formula, &terms, room);
        }
        Self::Tardiness { least, ceiling, rough, unit, margin }
    }

    /// A literal that holds whenever the value is at most this.
    pub fn roughly_at_most(&self, value: Time) -> Literal {
        match *self {
            Self::Makespan(makespan) => makespan.at_most(value),
            Self::Tardiness { least, .. } if value < least => FALSE,
            Self::Tardiness { least, rough, unit, .. } => rough.at_most((value - least) / unit),
        }
    }

    /// The assumptions that the value is at most this.
    pub fn at_most(&self, value: Time) -> Vec<Literal> {
        let mut assumptions = vec![self.roughly_at_most(value)];
        if let Self::Tardiness { ceiling, margin, .. } = *self {
            let is_set = |place| (ceiling - value).max(0) >> place & 1 == 1;
            let digit = |place| if is_set(place) { margin.at(place) } else { !margin.at(place) };
            assumptions.extend((0..margin.count).map(digit));
        }
        assumptions
    }

    /// The variables that assumptions are made of.
    pub fn spans(&self) -> Vec<Span> {
        match *self {
            Self::Makespan(makespan) => vec![makespan.thresholds],
            Self::Tardiness { rough, margin, .. } => vec![rough.thresholds, margin],
        }
    }
}

/// An integer of at most `most`, and no less than the jobs' excess costs in whole units. It is a
/// totalizer (Bailleux and Boufkhad, 2003) whose leaves are already sorted.
fn totalizer(formula: &mut Formula, jobs: &[&Tardiness], unit: Time, most: Time) -> Integer {
    let counter =
        |formula: &mut Formula, most| Integer::stepped(formula, |_| Symbol::Helper, 0, most, 1);
    match jobs {
        [] => counter(formula, 0),
        [job] => {
            let units = job.most_excess() / unit;
            let leaf = counter(formula, units.min(most));
            formula.each_time(1..=units.min(most + 1), 1, |formula, count| {
                formula.clause([!job.exceeds_by(count * unit), leaf.at_least(count)]);
            });
            leaf
        }
        _ => {
            let (left, right) = jobs.split_at(jobs.len() / 2);
            let [left, right] = [left, right].map(|half| totalizer(formula, half, unit, most));
            let sum = counter(formula, most.min(left.most + right.most));
            formula.each_time(0..=left.most, 4, |formula, a| {
                formula.each_time(0..=right.most.min(most + 1 - a), 4, |formula, b| {
                    formula.clause([!left.at_least(a), !right.at_least(b), sum.at_least(a + b)]);
                });
            });
            sum
        }
    }
}
