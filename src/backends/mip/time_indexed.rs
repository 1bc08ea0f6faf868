//! The time-indexed model (Pritsker, Watters and Wolfe, 1969): a binary for each option and time.
//! `models/mip-time-indexed.md` has the mathematics.
//!
//! In textbook form a binary says "starts at t". In the strong form it says "has started by t",
//! which keeps the rows short enough to state each precedence for every time.

use super::Encoding;
use super::loads::machine_loads;
use super::objective::weighted_tardiness;
use super::program::{OBJECTIVE, Program, Sum, Timeline};
use crate::backends::shared::encoding::{Counted, Frame, Symbol, TimedOption};
use crate::shop::{Feature, OperationId, Time};

const SAMPLED_TIMES: Time = 32;

pub struct TimeIndexed;

impl Encoding for TimeIndexed {
    /// Its LPs are slow, so its tree stays small.
    fn pool_bytes(&self) -> f64 {
        300_000.0
    }

    /// Its capacities know nothing of which operation follows which.
    fn supports(&self, feature: Feature) -> bool {
        feature != Feature::Setups
    }

    fn build(&self, frame: &Frame, program: &mut Program) {
        let (model, is_tardiness) =
            (Model::new(frame, program), frame.instance.has(Feature::Tardiness));
        model.each_operation_starts_once(program);
        model.machine_capacities(program);
        model.downtime(program);
        if frame.textbook {
            model.aggregated_precedences(program);
        } else {
            model.disaggregated_precedences(program);
            if !is_tardiness {
                model.makespan_steps(program);
            }
            machine_loads(frame, program, |option| model.taken(option));
        }
        if is_tardiness {
            weighted_tardiness(frame, program, |operation, due| model.tardiness(operation, due));
        } else {
            model.makespan(program);
        }
    }
}

struct Model<'a> {
    frame: &'a Frame<'a>,
    /// For each operation, one for each option.
    timelines: Vec<Vec<Timeline>>,
}

impl<'a> Model<'a> {
    fn new(frame: &'a Frame<'a>, program: &mut Program) -> Self {
        program.family("starts");
        let symbol = if frame.textbook { Symbol::StartsAt } else { Symbol::StartedBy };
        let mut timeline = |option: &TimedOption| {
            program.timeline(
                symbol(option.operation, option.machine, option.head),
                option.head,
                option.latest,
            )
        };
        let timelines = frame
            .instance
            .operations()
            .map(|operation| frame.options(operation).iter().map(&mut timeline).collect());
        Self { frame, timelines: timelines.collect() }
    }

    fn timeline(&self, option: &TimedOption) -> Timeline {
        self.timelines[option.operation.index()][self.frame.place(option)]
    }

    /// 1 if the option is taken with a start in `from..=to`.
    fn starts_within(&self, option: &TimedOption, from: Time, to: Time) -> Sum {
        let timeline = self.timeline(option);
        let (from, to) = (from.max(timeline.first), to.min(timeline.last));
        match self.frame.textbook {
            _ if from > to => 0.into(),
            true => Sum::over(timeline, from, to, 1, 0),
            false => Sum::from(timeline.at(to)) - Sum::over(timeline, from - 1, from - 1, 1, 0),
        }
    }

    fn taken(&self, option: &TimedOption) -> Sum {
        self.starts_within(option, 0, option.latest)
    }

    /// The operation's start, plus a measure of its option.
    fn start_plus(&self, operation: OperationId, measure: impl Fn(&TimedOption) -> Time) -> Sum {
        let term = |option: &TimedOption| match self.frame.textbook {
            true => Sum::over(self.timeline(option), 0, option.latest, measure(option), 1),
            false => {
                self.taken(option) * (option.latest + measure(option))
                    - Sum::over(self.timeline(option), 0, option.latest - 1, 1, 0)
            }
        };
        self.frame.options(operation).iter().map(term).sum()
    }

    /// How late the operation ends. Each start has its own cost, so early fractions make up for
    /// no late ones.
    fn tardiness(&self, operation: OperationId, due: Time) -> Sum {
        let term = |option: &TimedOption| {
            let (timeline, last_on_time) = (self.timeline(option), due - option.duration);
            match self.frame.textbook {
                true => Sum::over(timeline, last_on_time + 1, option.latest, -last_on_time, 1),
                false => {
                    self.taken(option) * (option.latest - last_on_time).max(0)
                        - Sum::over(timeline, last_on_time, option.latest - 1, 1, 0)
                }
            }
        };
        self.frame.options(operation).iter().map(term).sum()
    }

    fn each_operation_starts_once(&self, program: &mut Program) {
        program.family("each operation starts once");
        self.frame.each_operation(program, |program, _, options| {
            program.equal(options.iter().map(|option| self.taken(option)).sum::<Sum>(), 1);
            for timeline in
                options.iter().filter(|_| !self.frame.textbook).map(|option| self.timeline(option))
            {
                program.each_time(timeline.first..=timeline.last - 1, 1, |program, time| {
                    program.at_most(timeline.at(time), timeline.at(time + 1))
                });
            }
        });
    }

    fn machine_capacities(&self, program: &mut Program) {
        program.family("machine capacities");
        self.frame.each_machine_time(program, |program, options, time| {
            let begun_by = |last_start: Time| {
                let covering = options.iter().map(|option| {
                    self.starts_within(option, time - option.duration + 1, last_start)
                });
                covering.filter(|term| !term.is_constant()).collect::<Vec<_>>()
            };
            let running = begun_by(time);
            if running.len() > 1 {
                program.at_most(running.into_iter().sum::<Sum>(), 1);
            }
            // An operation of length 0 takes no capacity, but may not lie inside another.
            let instants: Vec<_> = options
                .iter()
                .filter(|option| {
                    option.duration == 0 && (option.head..=option.latest).contains(&time)
                })
                .collect();
            program.each(&instants, 2, |program, instant| {
                program.at_most(
                    begun_by(time - 1).into_iter().sum::<Sum>()
                        + self.starts_within(instant, time, time),
                    1,
                );
            });
        });
    }

    fn downtime(&self, program: &mut Program) {
        if !self.frame.instance.has(Feature::Downtime) {
            return;
        }
        program.family("downtime");
        self.frame.each_operation(program, |program, _, options| {
            for option in options {
                for hole in self.frame.blocked_starts(option) {
                    program.equal(self.starts_within(option, *hole.start(), *hole.end()), 0);
                }
            }
        });
    }

    fn aggregated_precedences(&self, program: &mut Program) {
        program.family("job precedences");
        self.frame.each_precedence(program, |program, operation, delay, next| {
            program.at_most(
                self.start_plus(operation, |option| option.duration + delay),
                self.start_plus(next, |_| 0),
            );
        });
    }

    /// At each time, no more of an operation has started than of its predecessor has ended
    /// (Christofides, Alvarez-Valdés and Tamarit, 1987).
    fn disaggregated_precedences(&self, program: &mut Program) {
        program.family("job precedences");
        let frame = self.frame;
        frame.each_precedence(program, |program, operation, delay, next| {
            let times =
                frame.least(next, |option| option.head)..=frame.most(next, |option| option.latest);
            program.each_time(times, SAMPLED_TIMES, |program, time| {
                let started: Sum = frame
                    .options(next)
                    .iter()
                    .map(|option| self.starts_within(option, 0, time))
                    .sum();
                let ended: Sum = frame
                    .options(operation)
                    .iter()
                    .map(|option| self.starts_within(option, 0, time - delay - option.duration))
                    .sum();
                program.at_most(started, ended);
            });
        });
    }

    /// A binary for each makespan, which must have every job done by then. With it, a cutoff closes
    /// the last columns outright, where a mean completion time would let fractions stay late.
    fn makespan_steps(&self, program: &mut Program) {
        program.family("makespan");
        let (frame, times) = (self.frame, self.frame.lower_bound..=self.frame.horizon - 1);
        let within = program.timeline(
            Symbol::MakespanAtMost(frame.lower_bound),
            frame.lower_bound,
            frame.horizon - 1,
        );
        program.at_most(
            Sum::constant(frame.horizon) - Sum::over(within, 0, frame.horizon, 1, 0),
            OBJECTIVE,
        );
        program.each_time(frame.lower_bound..=frame.horizon - 2, 1, |program, time| {
            program.at_most(within.at(time), within.at(time + 1))
        });
        frame.each_operation(program, |program, _, options| {
            if options.iter().any(|option| option.closes) {
                program.each_time(times.clone(), 2, |program, time| {
                    let done: Sum = options
                        .iter()
                        .map(|option| {
                            self.starts_within(option, 0, time - option.tail - option.duration)
                        })
                        .sum();
                    program.at_most(within.at(time), done);
                });
            }
        });
    }

    fn makespan(&self, program: &mut Program) {
        program.family("makespan");
        self.frame.each_operation(program, |program, operation, options| {
            if options.iter().any(|option| option.closes) {
                program.at_most(
                    self.start_plus(operation, |option| option.duration + option.tail),
                    OBJECTIVE,
                );
            }
        });
    }
}
