//! Mixed-integer programming on HiGHS (Huangfu and Hall, 2018).

mod assignment;
mod batches;
mod capacities;
mod convex;
mod disjunctive;
mod driver;
mod export;
mod highs;
mod loads;
mod neighbourhoods;
mod objective;
mod program;
#[cfg(test)]
mod tests;
mod time_indexed;

use std::io::{self, Write};
use std::time::Duration;

pub(super) use disjunctive::Disjunctive;
pub(super) use highs::version;
pub(super) use time_indexed::TimeIndexed;

use super::shared::encoding::{
    Automatic, Counted, FamilySizes, Formulation, Frame, Notation, Purpose, Symbol, WholeModel,
    admit,
};
use super::shared::grid::Grid;
use super::shared::lns::{Decomposition, Inner, is_worth_polishing};
use crate::backends::tuning::{
    MIP_CLUSTERS, MIP_FIRST_TRY, MOST_HOPEFUL_ROWS, MOST_TIME_INDEXED_ROWS, SMALL_STEPS,
};
use crate::shop::{Feature, Time};
use crate::solver::{Search, SolveError, Solver};
use program::{OBJECTIVE, Program};

/// HiGHS works to a tolerance of 1e-6, so with a longer horizon a big-M row could be off by a whole
/// time unit, and its bounds could not be trusted. The same goes for a larger weighted tardiness.
const LONGEST_HORIZON: Time = 1_000_000;

pub(super) trait Encoding: Sync {
    /// States the model. Its symbols say how to start it from a schedule and how to decode it, and
    /// the same call serves for the estimate.
    fn build(&self, frame: &Frame, program: &mut Program);

    fn supports(&self, _feature: Feature) -> bool {
        true
    }

    /// What HiGHS's tree and its pools of cuts and conflicts take, in bytes for each unit of the
    /// square root of the model's size.
    fn pool_bytes(&self) -> f64 {
        500_000.0
    }
}

fn program<'a>(
    encoding: &dyn Encoding,
    frame: &Frame,
    purpose: Purpose,
    stop: &'a dyn Fn() -> bool,
) -> Program<'a> {
    let mut program = Program::new(purpose, frame.instance.objective(), frame.ceiling, stop);
    if frame.is_possible() {
        encoding.build(frame, &mut program);
    } else {
        program.family("an operation does not fit");
        program.at_most(frame.ceiling.max(0) + 1, OBJECTIVE);
    }
    program
}

/// HiGHS on one encoding.
pub(super) struct Mip {
    encoding: &'static dyn Encoding,
    /// Whether it is solving a window or a relaxation for a decomposition.
    is_part: bool,
}

impl Mip {
    pub const fn whole(encoding: &'static dyn Encoding) -> Self {
        Self { encoding, is_part: false }
    }
}

const PART: Mip = Mip { encoding: &Disjunctive, is_part: true };

const ON_PARTS: Inner = Inner { solver: &PART, memory_limit: 200 << 20 };

pub(super) const LNS: Decomposition = Decomposition {
    name: "mip-lns",
    prepare: |search| {
        assignment::prove_by_loads(search);
        capacities::prove_by_capacities(search);
        batches::order_jobs(search);
    },
    policy: MIP_CLUSTERS,
    repair: convex::repair,
    relaxations: (ON_PARTS, 200_000),
};

impl Solver for Mip {
    fn search(&self, search: &Search) -> Result<(), SolveError> {
        if search.should_stop() {
            return Ok(());
        }
        // A shorter schedule may allow a finer grid, or none.
        let mut tried = None;
        while let Some(grid) = Grid::within(LONGEST_HORIZON, search) {
            if search.should_stop() || tried.replace(grid) == Some(grid) {
                return Ok(());
            }
            grid.search(search, self)?;
        }
        if !self.is_part {
            admit(search, self, &Frame::of(search), "mip:lns")?;
        }
        if self.is_part || !is_worth_polishing(search) {
            return driver::solve(self, search, 1.0);
        }
        capacities::prove_by_capacities(search);
        let start = neighbourhoods::balanced_start(search);
        neighbourhoods::descend(search, &start, SMALL_STEPS, search.settings().seed);
        let first_try = search.share_of(MIP_FIRST_TRY).min(0.2);
        driver::solve(self, search, search.share_used() + first_try)?;
        neighbourhoods::descend_again(search, &start);
        driver::solve(self, search, 1.0)
    }

    fn supports(&self, feature: Feature) -> bool {
        self.encoding.supports(feature)
    }
}

/// The bare name: the time-indexed model where short durations keep it small, else the
/// disjunctive one, or the decomposition where both are hopeless.
pub(super) const AUTOMATIC: Automatic = Automatic {
    encodings: [
        ("disjunctive", &Mip::whole(&Disjunctive)),
        ("time-indexed", &Mip::whole(&TimeIndexed)),
    ],
    choose: |[disjunctive, time_indexed]| {
        let is_short = time_indexed <= MOST_TIME_INDEXED_ROWS.min(3.0 * disjunctive);
        is_short.then_some(1).or((disjunctive <= MOST_HOPEFUL_ROWS).then_some(0))
    },
    decomposition: &LNS,
};

impl WholeModel for Mip {}

impl Formulation for Mip {
    fn sizes(&self, frame: &Frame, purpose: Purpose) -> FamilySizes {
        program(self.encoding, frame, purpose, &|| false).sizes
    }

    /// Fitted to HiGHS's peak in runs of 20 s.
    fn bytes(&self, sizes: &FamilySizes) -> u64 {
        let total = sizes.total();
        let size = total.variables + total.constraints;
        let pools = self.encoding.pool_bytes() * size.sqrt();
        (f64::from(12 << 20) + pools + 300.0 * size + 250.0 * total.entries) as u64
    }

    fn relaxation_bound(&self, frame: &Frame, time_limit: Duration) -> Option<f64> {
        let program = program(self.encoding, frame, Purpose::Build, &|| false);
        highs::minimise_relaxation(program, time_limit, u64::MAX).map(|found| found.0)
    }

    fn notations(&self) -> &'static [Notation] {
        &[Notation::Lp, Notation::Mps, Notation::Readable]
    }

    fn write(
        &self,
        frame: &Frame,
        notation: Notation,
        out: &mut dyn Write,
    ) -> io::Result<Vec<Symbol>> {
        let write = if notation == Notation::Mps { export::write_mps } else { export::write_lp };
        let program = program(self.encoding, frame, Purpose::Build, &|| false);
        write(&program, frame.instance, out).map(|()| program.symbols())
    }
}
