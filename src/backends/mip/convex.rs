//! Shortens a cluster's longest paths by giving each a convex cost.
//!
//! The makespan is the same for most schedules of a part, which leaves the LP nothing to follow. Here
//! each path that leaves the cluster costs about the exponential of its length, in linear pieces.

use super::Encoding;
use super::disjunctive::Model;
use super::driver::solve_briefly;
use super::highs::SolveMode;
use super::program::{Program, Sum};
use crate::backends::shared::encoding::Frame;
use crate::backends::shared::grid::Grid;
use crate::backends::shared::lns::{Neighbourhood, Repaired};
use crate::backends::tuning::{CONVEX_GROWTH, CONVEX_PIECE, CONVEX_PIECES};
use crate::shop::Time;
use crate::solver::Search;

struct ConvexCosts {
    /// The length of a piece.
    piece: Time,
}

impl Encoding for ConvexCosts {
    fn build(&self, frame: &Frame, program: &mut Program) {
        let model = Model::of_the_jobs(frame, program);
        model.machine_disjunctions(program);
        model.direct_successors(program);
        frame.each_operation(program, |program, operation, options| {
            if options.iter().any(|option| option.closes) {
                let piece = |rank| Sum::from(program.priced(self.piece, CONVEX_GROWTH.powi(rank)));
                let excess: Sum = (0..CONVEX_PIECES).map(piece).sum();
                program.at_most(
                    model.path(operation),
                    excess + (frame.horizon - Time::from(CONVEX_PIECES) * self.piece),
                );
            }
        });
    }
}

pub fn repair(search: &Search, part: &Neighbourhood, effort: u64, seed: u64) -> Repaired {
    // So fine a grid only keeps huge times within HiGHS's tolerances.
    let instance = Grid::nearest(part.instance, 1000).rounded(part.instance);
    let present = part.schedule.retimed(part.instance, &instance);
    let frame = Frame::new(&instance, 0, present.makespan(&instance), false);
    let piece = ((CONVEX_PIECE * instance.mean_duration() as f64) as Time).max(1);
    let (schedule, _, spent) =
        solve_briefly(&ConvexCosts { piece }, search, &frame, SolveMode::Heuristic, effort, seed);
    Repaired {
        schedule: schedule.map(|found| found.retimed(&instance, part.instance)),
        spent,
        is_solved: spent < effort,
    }
}
