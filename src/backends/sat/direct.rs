//! The direct, or time-indexed, encoding: at each time a machine runs at most one operation.
//! `models/sat-direct.md` has the clauses.

use super::Encoding;
use super::formula::{Formula, Span, TRUE};
use super::integer::Integer;
use super::jobs::Jobs;
use super::loads::machine_loads;
use super::objective::Tardiness;
use crate::backends::shared::encoding::{Counted, Frame, Symbol, TimedOption};
use crate::shop::{Feature, Time};

pub struct Direct;

impl Encoding for Direct {
    /// Its capacities know nothing of which operation follows which.
    fn supports(&self, feature: Feature) -> bool {
        feature != Feature::Setups
    }

    fn build(&self, frame: &Frame, formula: &mut Formula, makespan: Integer) -> Vec<Tardiness> {
        if frame.textbook {
            let starts = Starts::new(frame, formula);
            starts.each_operation_starts_once(formula);
            starts.job_precedences(formula);
            starts.machine_capacities(formula);
            starts.downtime(formula);
            starts.makespan(formula, makespan);
            Tardiness::of_the_jobs(frame, formula, |formula, late, tardiness| {
                for option in late.endings.iter().flat_map(|&operation| frame.options(operation)) {
                    starts.ends_by(formula, option, -late.due, tardiness);
                }
            })
        } else {
            let jobs = Jobs::new(frame, formula, makespan);
            machine_capacities(&jobs, formula);
            machine_loads(&jobs, formula, makespan);
            jobs.tardiness(formula)
        }
    }
}

/// The operations of length 0 that could lie at this time. They take no capacity, but may not lie
/// inside another operation.
fn instants_at(options: &[TimedOption], time: Time) -> Vec<&TimedOption> {
    options
        .iter()
        .filter(|option| option.duration == 0 && (option.head..=option.latest).contains(&time))
        .collect()
}

/// The strong form keeps the order encoding's starts, from which "runs at t" takes one clause.
fn machine_capacities(jobs: &Jobs, formula: &mut Formula) {
    formula.family("machine capacities");
    jobs.frame.each_machine_time(formula, |formula, options, time| {
        let covering: Vec<_> = options
            .iter()
            .filter(|option| {
                option.duration > 0 && (option.head..option.latest_end()).contains(&time)
            })
            .collect();
        let elsewhere = |option: &TimedOption, last_start: Time| {
            [
                !jobs.on(option),
                !jobs.start(option.operation).at_most(last_start),
                jobs.end_on(option).at_most(time),
            ]
        };
        if covering.len() > 1 {
            let runs = covering.iter().map(|option| {
                let runs = formula.span(Symbol::RunsAt(option.operation, option.machine, time), 1);
                formula.clause(elsewhere(option, time).into_iter().chain([runs.at(0)]));
                runs
            });
            let runs: Vec<_> = runs.collect();
            formula.at_most_one(&runs);
        }
        let instants = instants_at(options, time);
        if !instants.is_empty() {
            let inside = formula.variable(Symbol::Helper);
            covering.iter().for_each(|option| {
                formula.clause(elsewhere(option, time - 1).into_iter().chain([inside]))
            });
            for instant in instants {
                let start = jobs.start(instant.operation);
                formula.clause([
                    !jobs.on(instant),
                    !start.at_least(time),
                    !start.at_most(time),
                    !inside,
                ]);
            }
        }
    });
}

/// The textbook form: a variable for each operation, machine and start.
struct Starts<'a> {
    frame: &'a Frame<'a>,
    /// For each operation, a span for each option, from its head on.
    spans: Vec<Vec<Span>>,
}

impl<'a> Starts<'a> {
    fn new(frame: &'a Frame<'a>, formula: &mut Formula) -> Self {
        formula.family("starts");
        let mut span = |option: &TimedOption| {
            formula.span(
                Symbol::StartsAt(option.operation, option.machine, option.head),
                option.latest - option.head + 1,
            )
        };
        Self {
            frame,
            spans: frame
                .instance
                .operations()
                .map(|operation| frame.options(operation).iter().map(&mut span).collect())
                .collect(),
        }
    }

    fn within(&self, option: &TimedOption, from: Time, to: Time) -> Span {
        self.spans[option.operation.index()][self.frame.place(option)]
            .slice(from - option.head, to - option.head)
    }

    fn each_operation_starts_once(&self, formula: &mut Formula) {
        formula.family("each operation starts once");
        self.frame.each_operation(formula, |formula, operation, _| {
            formula.implies_any(TRUE, &self.spans[operation.index()]);
            formula.at_most_one(&self.spans[operation.index()]);
        });
    }

    fn job_precedences(&self, formula: &mut Formula) {
        formula.family("job precedences");
        self.frame.each_precedence(formula, |formula, operation, delay, next| {
            for option in self.frame.options(operation) {
                formula.each_time(option.head..=option.latest, 8, |formula, time| {
                    let later = self.frame.options(next).iter().map(|other| {
                        self.within(other, time + option.duration + delay, other.latest)
                    });
                    formula.implies_any(
                        self.within(option, time, time).at(0),
                        &later.collect::<Vec<_>>(),
                    );
                });
            }
        });
    }

    fn machine_capacities(&self, formula: &mut Formula) {
        formula.family("machine capacities");
        self.frame.each_machine_time(formula, |formula, options, time| {
            let begun_by = |last_start| {
                options
                    .iter()
                    .map(move |option| self.within(option, time - option.duration + 1, last_start))
            };
            formula.at_most_one(&begun_by(time).collect::<Vec<_>>());
            formula.each(&instants_at(options, time), 2, |formula, instant| {
                formula.at_most_one(
                    &begun_by(time - 1)
                        .chain([self.within(instant, time, time)])
                        .collect::<Vec<_>>(),
                );
            });
        });
    }

    fn downtime(&self, formula: &mut Formula) {
        formula.family("downtime");
        self.frame.each_operation(formula, |formula, _, options| {
            for option in options {
                for hole in self.frame.blocked_starts(option) {
                    formula.each_time(hole, 1, |formula, time| {
                        formula.clause([!self.within(option, time, time).at(0)]);
                    });
                }
            }
        });
    }

    /// If the option is taken, its end plus `amount` is at most `limit`.
    fn ends_by(&self, formula: &mut Formula, option: &TimedOption, amount: Time, limit: Integer) {
        let from_start = option.duration + amount;
        let times = option.head.max(limit.least - from_start + 1)..=option.latest;
        formula.each_time(times, 1, |formula, time| {
            formula.clause([
                !self.within(option, time, time).at(0),
                limit.at_least(time + from_start),
            ]);
        });
    }

    fn makespan(&self, formula: &mut Formula, makespan: Integer) {
        formula.family("makespan");
        self.frame.each_operation(formula, |formula, _, options| {
            for option in options.iter().filter(|option| option.closes) {
                self.ends_by(formula, option, option.tail, makespan);
            }
        });
    }
}
