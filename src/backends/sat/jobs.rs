//! Starts, machines, precedences and downtime in the order encoding: all but the machines' capacities.

use super::formula::{Formula, Literal, Span, TRUE};
use super::integer::Integer;
use super::objective::Tardiness;
use crate::backends::shared::encoding::{Counted, Frame, Symbol, TimedOption};
use crate::shop::{Feature, OperationId, Time};

pub struct Jobs<'a> {
    pub frame: &'a Frame<'a>,
    starts: Vec<Integer>,
    /// In the strong form, each operation's end on whichever machine.
    ends: Vec<Integer>,
    /// For each operation, a literal for each option.
    assignments: Vec<Vec<Literal>>,
    /// For each of the frame's ranked operations. A coarse formula has none: its cycles are
    /// forbidden as they turn up.
    ranks: Vec<Integer>,
}

impl<'a> Jobs<'a> {
    pub fn new(frame: &'a Frame<'a>, formula: &mut Formula, makespan: Integer) -> Self {
        let operations = frame.instance.operations();
        formula.family("starts");
        let start = |operation| {
            Integer::new(
                formula,
                |time| Symbol::StartsBy(operation, time),
                frame.least(operation, |option| option.head),
                frame.most(operation, |option| option.latest),
            )
        };
        let mut jobs = Self {
            frame,
            starts: operations.clone().map(start).collect(),
            ends: Vec::new(),
            assignments: Vec::new(),
            ranks: Vec::new(),
        };
        formula.family("each operation on one machine");
        jobs.assignments =
            operations.clone().map(|operation| jobs.one_machine(formula, operation)).collect();
        if !frame.textbook {
            formula.family("ends");
            jobs.ends =
                operations.map(|operation| jobs.end_on_any_machine(formula, operation)).collect();
        }
        if frame.step == 1 {
            formula.family("ranks");
            let last = frame.ranked().len() as Time - 1;
            let rank = |&on| Integer::new(formula, |rank| Symbol::RankAtMost(on, rank), 0, last);
            jobs.ranks = frame.ranked().iter().map(rank).collect();
        }
        jobs.job_precedences(formula);
        jobs.makespan(formula, makespan);
        if frame.instance.has(Feature::Downtime) {
            jobs.downtime(formula);
        }
        jobs
    }

    pub fn start(&self, operation: OperationId) -> Integer {
        self.starts[operation.index()]
    }

    /// Only the strong form has ends.
    pub fn end(&self, operation: OperationId) -> Integer {
        self.ends[operation.index()]
    }

    /// The end that an operation has if it takes this option.
    pub fn end_on(&self, option: &TimedOption) -> Integer {
        self.start(option.operation).plus(option.duration)
    }

    pub fn on(&self, option: &TimedOption) -> Literal {
        self.assignments[option.operation.index()][self.frame.place(option)]
    }

    fn one_machine(&self, formula: &mut Formula, operation: OperationId) -> Vec<Literal> {
        let options = self.frame.options(operation);
        let literals = match options {
            [_] => vec![TRUE],
            [first, _] if !self.frame.textbook => {
                let on_first = formula.variable(Symbol::On(operation, first.machine));
                vec![on_first, !on_first]
            }
            _ => {
                let spans: Vec<Span> = options
                    .iter()
                    .map(|option| formula.span(Symbol::On(operation, option.machine), 1))
                    .collect();
                formula.implies_any(TRUE, &spans);
                formula.at_most_one(&spans);
                spans.iter().map(|span| span.at(0)).collect()
            }
        };
        for (option, &on) in options.iter().zip(&literals) {
            formula.clause([!on, self.start(operation).at_least(option.head)]);
            formula.clause([!on, self.start(operation).at_most(option.latest)]);
        }
        literals
    }

    /// Where durations differ the end has an integer of its own, tied to the start once for each
    /// duration. Every precedence is then stated once, not once for each machine.
    fn end_on_any_machine(&self, formula: &mut Formula, operation: OperationId) -> Integer {
        let (frame, start) = (self.frame, self.start(operation));
        let options = frame.options(operation);
        let mut durations: Vec<Time> = options.iter().map(|option| option.duration).collect();
        durations.sort_unstable();
        durations.dedup();
        if durations.len() == 1 {
            return start.plus(durations[0]);
        }
        let end = Integer::new(
            formula,
            |time| Symbol::EndsBy(operation, time),
            frame.least(operation, TimedOption::earliest_end),
            frame.most(operation, TimedOption::latest_end),
        );
        start.plus(durations[0]).bound_by(formula, TRUE, end);
        for &duration in &durations[1..] {
            let (shorter, as_long): (Vec<&TimedOption>, Vec<&TimedOption>) =
                options.iter().partition(|option| option.duration < duration);
            let lasts = match (&shorter[..], &as_long[..]) {
                (_, [only]) => self.on(only),
                ([only], _) => !self.on(only),
                _ => {
                    let lasts = formula.variable(Symbol::LastsAtLeast(operation, duration));
                    as_long.iter().for_each(|option| formula.clause([!self.on(option), lasts]));
                    formula.clause(shorter.iter().map(|option| self.on(option)).chain([lasts]));
                    lasts
                }
            };
            start.plus(duration).bound_by(formula, lasts, end);
        }
        end
    }

    /// The operation's end, plus `amount`, is at most `limit`.
    fn ends_by(&self, formula: &mut Formula, operation: OperationId, amount: Time, limit: Integer) {
        if self.frame.textbook {
            for option in self.frame.options(operation) {
                self.end_on(option).plus(amount).bound_by(formula, self.on(option), limit);
            }
        } else {
            self.end(operation).plus(amount).bound_by(formula, TRUE, limit);
        }
    }

    /// If `condition` holds and both have ranks, the first has the lower one.
    pub fn rank_in_order(
        &self,
        formula: &mut Formula,
        condition: Literal,
        first: OperationId,
        second: OperationId,
    ) {
        let places = self.frame.among_ranked(first, second).filter(|_| !self.ranks.is_empty());
        if let Some([first, second]) = places {
            self.ranks[first].plus(1).bound_by(formula, condition, self.ranks[second]);
        }
    }

    fn job_precedences(&self, formula: &mut Formula) {
        formula.family("job precedences");
        self.frame.each_precedence(formula, |formula, operation, delay, next| {
            self.ends_by(formula, operation, delay, self.start(next));
            self.rank_in_order(formula, TRUE, operation, next);
        });
    }

    fn downtime(&self, formula: &mut Formula) {
        formula.family("downtime");
        self.frame.each_operation(formula, |formula, operation, options| {
            let start = self.start(operation);
            for option in options {
                for hole in self.frame.blocked_starts(option) {
                    let (before, after) =
                        (start.at_most(hole.start() - 1), start.at_least(hole.end() + 1));
                    formula.clause([!self.on(option), before, after]);
                }
            }
        });
    }

    pub fn tardiness(&self, formula: &mut Formula) -> Vec<Tardiness> {
        Tardiness::of_the_jobs(self.frame, formula, |formula, late, tardiness| {
            for &operation in &late.endings {
                self.ends_by(formula, operation, -late.due, tardiness);
            }
        })
    }

    fn makespan(&self, formula: &mut Formula, makespan: Integer) {
        formula.family("makespan");
        let frame = self.frame;
        frame.each_operation(formula, |formula, operation, options| {
            let mut shared_tail = -1;
            if !frame.textbook && options.iter().all(|option| option.closes) {
                shared_tail = frame.least(operation, |option| option.tail);
                self.end(operation).plus(shared_tail).bound_by(formula, TRUE, makespan);
            }
            for option in options.iter().filter(|option| option.closes && option.tail > shared_tail)
            {
                self.end_on(option).plus(option.tail).bound_by(formula, self.on(option), makespan);
            }
        });
    }
}
