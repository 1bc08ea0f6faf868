//! The objective's rows that every encoding shares.

use super::program::{OBJECTIVE, Program, Sum};
use crate::backends::shared::encoding::{Counted, Frame, Symbol};
use crate::shop::{Feature, OperationId, Time};

/// What every path must fit in: the objective, or under tardiness the horizon.
pub fn makespan(frame: &Frame) -> Sum {
    if frame.instance.has(Feature::Tardiness) { frame.horizon.into() } else { OBJECTIVE.into() }
}

/// `lateness` is how far an operation ends past a due date; where it is early, anything up to 0.
pub fn weighted_tardiness(
    frame: &Frame,
    program: &mut Program,
    lateness: impl Fn(OperationId, Time) -> Sum,
) {
    program.family("tardiness");
    let mut total = Sum::constant(0);
    for late in frame.late_jobs() {
        // A weight past the ceiling leaves no choice, and stays out of the matrix.
        let tardiness = match late.least == late.most {
            true => Sum::constant(late.least),
            false => program.continuous(Symbol::Tardiness(late.job), late.least, late.most).into(),
        };
        for &operation in &late.endings {
            program.at_most(lateness(operation, late.due), tardiness.clone());
        }
        total = total + tardiness * late.weight;
    }
    program.at_most(total, OBJECTIVE);
}
