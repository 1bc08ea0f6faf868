//! The disjunctive model (Manne, 1960): a start for each operation, and a binary for each order of two.
//! `models/mip-disjunctive.md` has the mathematics.

use super::Encoding;
use super::loads::machine_loads;
use super::objective::{makespan, weighted_tardiness};
use super::program::{Program, Sum, Variable};
use crate::backends::shared::encoding::{Counted, Frame, Symbol, TimedOption};
use crate::shop::{Feature, OperationId, Time};

pub struct Disjunctive;

impl Encoding for Disjunctive {
    fn build(&self, frame: &Frame, program: &mut Program) {
        let model = Model::of_the_jobs(frame, program);
        if frame.textbook {
            model.textbook_machine_disjunctions(program);
            model.direct_successors(program);
        } else {
            model.machine_disjunctions(program);
            model.direct_successors(program);
            machine_loads(frame, program, |option| model.on(option));
        }
    }
}

/// A relaxation in which operations may overlap, but each machine's load must fit.
pub struct WithoutDisjunctions;

impl Encoding for WithoutDisjunctions {
    fn build(&self, frame: &Frame, program: &mut Program) {
        let model = Model::of_the_jobs(frame, program);
        machine_loads(frame, program, |option| model.on(option));
    }
}

/// A relaxation without times: each operation takes a machine, and each machine's load must fit.
pub struct LoadsAlone;

impl Encoding for LoadsAlone {
    fn build(&self, frame: &Frame, program: &mut Program) {
        let model = Model::new(frame, program);
        machine_loads(frame, program, |option| model.on(option));
    }
}

pub struct Model<'a> {
    frame: &'a Frame<'a>,
    starts: Vec<Variable>,
    /// For each operation, a binary for each option; none where there is one option.
    assignments: Vec<Vec<Variable>>,
    /// For each of the frame's ranked operations.
    ranks: Vec<Variable>,
}

impl<'a> Model<'a> {
    fn new(frame: &'a Frame<'a>, program: &mut Program) -> Self {
        let operations = frame.instance.operations();
        program.family("starts");
        let start = |operation| {
            program.continuous(
                Symbol::Start(operation),
                frame.least(operation, |option| option.head),
                frame.most(operation, |option| option.latest),
            )
        };
        let starts = operations.clone().map(start).collect();
        program.family("each operation on one machine");
        let assignment = |operation| {
            let open = frame.options(operation).iter().filter(|_| !frame.is_fixed(operation));
            open.map(|option| program.binary(Symbol::On(operation, option.machine))).collect()
        };
        let assignments = operations.map(assignment).collect();
        let model = Self { frame, starts, assignments, ranks: Vec::new() };
        model.each_operation_on_one_machine(program);
        model
    }

    pub fn of_the_jobs(frame: &'a Frame<'a>, program: &mut Program) -> Self {
        let mut model = Self::new(frame, program);
        program.family("ranks");
        let last = frame.ranked().len() as Time - 1;
        let rank = |&operation| program.continuous(Symbol::Rank(operation), 0, last);
        model.ranks = frame.ranked().iter().map(rank).collect();
        model.job_precedences(program);
        model.makespan(program);
        if frame.instance.has(Feature::Downtime) {
            model.downtime(program);
        }
        if frame.instance.has(Feature::Tardiness) {
            weighted_tardiness(frame, program, |operation, due| model.end(operation) - due);
        }
        model
    }

    fn start(&self, operation: OperationId) -> Sum {
        self.starts[operation.index()].into()
    }

    fn on(&self, option: &TimedOption) -> Sum {
        self.assignments[option.operation.index()]
            .get(self.frame.place(option))
            .map_or(1.into(), |&binary| binary.into())
    }

    /// A measure of whichever option is taken. Only the excess over the least needs a binary.
    fn chosen(&self, operation: OperationId, measure: impl Fn(&TimedOption) -> Time) -> Sum {
        let least = if self.frame.textbook { 0 } else { self.frame.least(operation, &measure) };
        self.frame
            .options(operation)
            .iter()
            .map(|option| self.on(option) * (measure(option) - least))
            .sum::<Sum>()
            + least
    }

    fn end(&self, operation: OperationId) -> Sum {
        self.start(operation) + self.chosen(operation, |option| option.duration)
    }

    fn each_operation_on_one_machine(&self, program: &mut Program) {
        program.family("each operation on one machine");
        self.frame.each_operation(program, |program, operation, options| {
            program.equal(options.iter().map(|option| self.on(option)).sum::<Sum>(), 1);
            if options.iter().any(|option| option.head != options[0].head) {
                program
                    .at_most(self.chosen(operation, |option| option.head), self.start(operation));
            }
        });
    }

    fn job_precedences(&self, program: &mut Program) {
        program.family("job precedences");
        self.frame.each_precedence(program, |program, operation, delay, next| {
            program.at_most(self.end(operation) + delay, self.start(next));
            self.rank_in_order(program, operation, next, Sum::constant(0));
        });
    }

    /// If both have ranks, the first has the lower one unless `otherwise` is 1 or more.
    fn rank_in_order(
        &self,
        program: &mut Program,
        first: OperationId,
        second: OperationId,
        otherwise: Sum,
    ) {
        if let Some(places) = self.frame.among_ranked(first, second) {
            let [first, second] = places.map(|place| Sum::from(self.ranks[place]));
            program.at_most(first + 1, second + otherwise * self.ranks.len() as Time);
        }
    }

    /// An operation chooses one stretch between stops, which needs no big-M.
    fn downtime(&self, program: &mut Program) {
        program.family("downtime");
        self.frame.each_operation(program, |program, operation, options| {
            let origin = self.frame.least(operation, |option| option.head);
            let [mut earliest, mut latest] = [origin; 2].map(Sum::constant);
            for option in options {
                let stretches: Vec<_> = self.frame.open_starts(option).collect();
                let mut taken = Sum::constant(0);
                for stretch in &stretches {
                    let symbol = Symbol::RunsFrom(operation, option.machine, *stretch.start());
                    let here = match stretches.len() {
                        1 => self.on(option),
                        _ => program.binary(symbol).into(),
                    };
                    earliest = earliest + here.clone() * (stretch.start() - origin);
                    latest = latest + here.clone() * (stretch.end() - origin);
                    taken = taken + here;
                }
                if stretches.len() > 1 {
                    program.equal(taken, self.on(option));
                }
            }
            // Otherwise the start's own bounds say it all.
            if !latest.is_constant() {
                program.at_most(earliest, self.start(operation));
                program.at_most(self.start(operation), latest);
            }
        });
    }

    fn makespan(&self, program: &mut Program) {
        program.family("makespan");
        self.frame.each_operation(program, |program, operation, options| {
            if options.iter().any(|option| option.closes) {
                program.at_most(self.path(operation), makespan(self.frame));
            }
        });
    }

    /// The operation's end plus its tail.
    pub fn path(&self, operation: OperationId) -> Sum {
        self.start(operation) + self.chosen(operation, |option| option.duration + option.tail)
    }

    /// A binary for each pair on each machine, and the horizon as big-M. The horizon alone would be
    /// too small: the duration of an option that is not taken comes on top of it.
    fn textbook_machine_disjunctions(&self, program: &mut Program) {
        program.family("machine disjunctions");
        self.frame.each_pair_on_a_machine(program, |program, a, b| {
            let a_first =
                Sum::from(program.binary(Symbol::BeforeOn(a.operation, b.operation, a.machine)));
            let apart = Sum::constant(2) - self.on(a) - self.on(b);
            for (first, second, otherwise) in [(a, b, !a_first.clone()), (b, a, a_first)] {
                let length = first.duration + self.frame.gap(first, second);
                let big_m = (self.frame.horizon + length) * Time::from(self.frame.big_m_factor);
                let otherwise = otherwise + apart.clone();
                program.at_most(
                    self.start(first.operation) + length,
                    self.start(second.operation) + otherwise.clone() * big_m,
                );
                self.rank_in_order(program, first.operation, second.operation, otherwise);
            }
        });
    }

    /// One binary for each order that the domains allow, shared by all the pair's machines, with
    /// the least big-M that the domains allow.
    pub fn machine_disjunctions(&self, program: &mut Program) {
        program.family("machine disjunctions");
        let frame = self.frame;
        for [first, second] in frame.kept_orders() {
            program.at_most(self.end(first.operation), self.start(second.operation));
        }
        frame.each_clashing_pair(program, |program, pair| {
            let leads = pair
                .orders
                .literals(Sum::constant(0), |side| program.binary(pair.symbol(side)).into());
            for side in pair.orders.leaders() {
                let (first, second) = pair.led_by(side);
                // The order holds only on a shared machine, so the first one's tells the gap.
                let least_gap = frame.least_gap(first, second);
                let gap = |option: &TimedOption| frame.gap_to(option, second).unwrap_or(least_gap);
                let big_m = (frame.most(first, |option| option.latest_end() + gap(option))
                    - frame.least(second, |option| option.head))
                .max(0)
                    * Time::from(frame.big_m_factor);
                let free =
                    self.start(first) + self.chosen(first, |option| option.duration + gap(option));
                program.at_most(free, self.start(second) + !leads[side].clone() * big_m);
                self.rank_in_order(program, first, second, !leads[side].clone());
            }
            for clash in pair.clashes {
                let ordered: Sum = clash.leaders().map(|side| leads[side].clone()).sum();
                let [a, b] = &clash.options;
                program.at_most(self.on(a) + self.on(b) - 1, ordered);
            }
        });
    }

    /// Where setups break the triangle inequality, a machine's operations form one path.
    pub fn direct_successors(&self, program: &mut Program) {
        program.family("direct successors");
        let frame = self.frame;
        let sum = |arcs: &[Variable]| arcs.iter().map(|&arc| Sum::from(arc)).sum::<Sum>();
        frame.each_succession(
            program,
            |program, arc| {
                let (follows, second) = (program.binary(arc.symbol()), arc.after.operation);
                let (mut free, mut latest) = (Sum::constant(arc.setup), arc.setup);
                if let Some(&TimedOption { operation: first, duration, .. }) = arc.before {
                    free = free + self.start(first) + duration;
                    latest += frame.most(first, |option| option.latest) + duration;
                    self.rank_in_order(program, first, second, !Sum::from(follows));
                }
                let big_m = (latest - frame.least(second, |option| option.head))
                    * Time::from(frame.big_m_factor);
                if big_m > 0 {
                    program.at_most(free, self.start(second) + !Sum::from(follows) * big_m);
                }
                follows
            },
            |program, option, into, out_of| {
                if let Some(option) = option {
                    program.equal(sum(into), self.on(option));
                }
                program.at_most(sum(out_of), option.map_or(1.into(), |option| self.on(option)));
            },
        );
    }
}
