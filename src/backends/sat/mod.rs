//! Satisfiability on CaDiCaL (Biere et al., 2024).

mod cadical;
mod deadlines;
mod direct;
mod drat;
mod driver;
mod export;
mod formula;
mod integer;
mod jobs;
mod loads;
mod objective;
mod order;
mod paths;
mod probes;
mod samples;
mod sums;

use std::io::{self, Write};
use std::time::Duration;

pub(super) use cadical::version;
pub(super) use direct::Direct;
pub(super) use drat::DratCertifier;
pub(super) use order::Order;

use super::shared::encoding::{
    Automatic, Counted, FamilySizes, Formulation, Frame, Notation, Purpose, Symbol, WholeModel,
    admit,
};
use super::shared::lns::{Decomposition, Inner, Lns, Repair, is_worth_polishing};
use super::shared::subsolver::on_each_thread;
use crate::backends::tuning::{
    FEWEST_STEPS, FIRST_STEPS, FIRST_TARDINESS_STEPS, MOST_FIRST_CLAUSES, MOST_HOPEFUL_CLAUSES,
    SAT_CLUSTERS, SAT_PATIENCE,
};
use crate::shop::Feature;
use crate::solver::{Search, SolveError, Solver};
use formula::Formula;
use integer::Integer;
use objective::{Objective, Tardiness};

pub(super) trait Encoding: Sync {
    /// States that a schedule ends by `makespan`. The symbols say how to follow a schedule and how
    /// to decode one, and the same call serves for the estimate.
    /// Returns each late job's tardiness.
    fn build(&self, frame: &Frame, formula: &mut Formula, makespan: Integer) -> Vec<Tardiness>;

    fn supports(&self, _feature: Feature) -> bool {
        true
    }

    /// Whether it has a variable for each order, so that [`paths`] can make up for a coarse step.
    fn has_orders(&self) -> bool {
        false
    }
}

/// Returns the objective, for probes to assume.
fn state(encoding: &dyn Encoding, frame: &Frame, formula: &mut Formula) -> Objective {
    formula.step = frame.step;
    formula.family("makespan");
    let makespan =
        Integer::new(formula, Symbol::MakespanAtMost, frame.least_makespan(), frame.horizon);
    let mut late_jobs = Vec::new();
    if frame.is_possible() {
        late_jobs = encoding.build(frame, formula, makespan);
    } else {
        formula.family("an operation does not fit");
        formula.clause([]);
    }
    match frame.instance.has(Feature::Tardiness) {
        true => Objective::weighted_tardiness(formula, &late_jobs, frame.ceiling),
        false => Objective::Makespan(makespan),
    }
}

/// CaDiCaL on one encoding.
pub(super) struct Sat {
    encoding: &'static dyn Encoding,
    /// Whether it is solving a window or a relaxation for a decomposition.
    is_part: bool,
}

impl Sat {
    pub const fn whole(encoding: &'static dyn Encoding) -> Self {
        Self { encoding, is_part: false }
    }

    fn is_affordable(&self, search: &Search, frame: &Frame, most_clauses: f64) -> bool {
        let sizes = self.sizes(frame, Purpose::Estimate);
        sizes.total().constraints <= most_clauses
            && self.bytes(&sizes) <= search.settings().memory_limit
    }

    /// The clusters that shorten a whole formula's schedules, before and between its questions.
    fn polisher<'a>(
        &self,
        search: &'a Search<'a>,
        seed: u64,
    ) -> Option<Lns<'a, impl Repair + use<>>> {
        (!self.is_part && is_worth_polishing(search))
            .then(|| Lns::new(search, LNS.name, LNS.policy, LNS.repair, seed))
    }
}

const PART: Sat = Sat { encoding: &Order, is_part: true };

const ON_PARTS: Inner = Inner { solver: &PART, memory_limit: 150 << 20 };

pub(super) const LNS: Decomposition = Decomposition {
    name: "sat-lns",
    prepare: samples::order_jobs,
    policy: SAT_CLUSTERS,
    repair: deadlines::repair,
    relaxations: (ON_PARTS, 100_000),
};

impl Solver for Sat {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        if !self.is_part && !search.should_stop() {
            admit(search, self, &self.first_frame(search), "sat:lns")?;
            // Every integer's domain shrinks with the horizon.
            if let Some(mut polisher) = self.polisher(search, search.settings().seed) {
                polisher.polish(0.25, SAT_PATIENCE);
            }
        }
        let frame_with = |step| {
            let mut frame = Frame::of(search);
            frame.step = step;
            frame
        };
        let mut next_step = None;
        while !search.should_stop() {
            let frame = next_step.map_or_else(|| self.first_frame(search), frame_with);
            let copies = admit(search, self, &frame, "sat:lns")?;
            let finer = (frame.step / 3).max(1);
            let may_refine = frame.step > 1
                && self.is_affordable(search, &frame_with(finer), MOST_HOPEFUL_CLAUSES);
            // CaDiCaL is sequential, so each thread has its own solver, as far as memory allows.
            on_each_thread(search, |thread, seed| {
                if (thread as u64) < copies
                    && let Err(error) = driver::solve(self, search, &frame, may_refine, seed)
                {
                    search.abandon(format!("CaDiCaL failed: {error}"));
                }
            });
            next_step = Some(finer);
        }
        Ok(())
    }

    fn supports(&self, feature: Feature) -> bool {
        self.encoding.supports(feature)
    }
}

/// The bare name: the order encoding, the direct one where only that is small enough, or the
/// decomposition where both are hopeless.
pub(super) const AUTOMATIC: Automatic = Automatic {
    encodings: [("order", &Sat::whole(&Order)), ("direct", &Sat::whole(&Direct))],
    choose: |clauses| clauses.iter().position(|&count| count <= MOST_HOPEFUL_CLAUSES),
    decomposition: &LNS,
};

impl WholeModel for Sat {
    /// Doubles the step until the formula is small, but not so far that operations lose their lengths.
    fn first_frame<'a>(&self, search: &Search<'a>) -> Frame<'a> {
        let (mut frame, instance) = (Frame::of(search), search.instance());
        if self.encoding.has_orders() && !frame.textbook {
            let mean = instance.mean_duration();
            let is_tardiness = instance.has(Feature::Tardiness);
            frame.step =
                (mean / if is_tardiness { FIRST_TARDINESS_STEPS } else { FIRST_STEPS }).max(1);
            while 2 * frame.step <= mean / FEWEST_STEPS
                && !self.is_affordable(search, &frame, MOST_FIRST_CLAUSES)
            {
                frame.step *= 2;
            }
        }
        frame
    }
}

impl Formulation for Sat {
    fn sizes(&self, frame: &Frame, purpose: Purpose) -> FamilySizes {
        let mut sink = |_: &[_], _| {};
        let mut formula = Formula::new(purpose, &mut sink, &|| false);
        state(self.encoding, frame, &mut formula);
        formula.sizes
    }

    /// Fitted to CaDiCaL's peak in runs of 20 s.
    fn bytes(&self, sizes: &FamilySizes) -> u64 {
        let total = sizes.total();
        (f64::from(10 << 20)
            + 400.0 * total.variables
            + 130.0 * total.constraints
            + 10.0 * total.entries) as u64
    }

    fn relaxation_bound(&self, _: &Frame, _: Duration) -> Option<f64> {
        None
    }

    fn notations(&self) -> &'static [Notation] {
        &[Notation::Dimacs, Notation::Readable]
    }

    fn write(
        &self,
        frame: &Frame,
        notation: Notation,
        out: &mut dyn Write,
    ) -> io::Result<Vec<Symbol>> {
        let write = if notation == Notation::Dimacs {
            export::write_dimacs
        } else {
            export::write_implications
        };
        Ok(write(self.encoding, frame, out)?.variables().map(|variable| variable.1).collect())
    }
}
