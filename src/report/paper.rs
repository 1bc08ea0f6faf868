//! The figures of E. C. Teppan, "Types of Flexible Job Shop Scheduling: A Constraint Programming
//! Experiment", ICAART 2022, Table 1: CP Optimizer 12.10, one worker, 1000 s, on ten 100 x 100 shops.

use crate::generate::FlexibilityType::{self, Closed, Linked, Parallel, Random};

pub const FACTORS: [usize; 3] = [1, 2, 4];

/// The type, whether times depend on the machine, and the mean gap at each factor.
pub const MEAN_GAPS: [(FlexibilityType, bool, [f64; 3]); 8] = [
    (Random, false, [0.303, 0.157, 0.067]),
    (Linked, false, [0.302, 0.194, 0.086]),
    (Closed, false, [0.302, 0.241, 0.137]),
    (Parallel, false, [0.302, 0.043, 0.000]),
    (Random, true, [0.296, 0.246, 0.251]),
    (Linked, true, [0.296, 0.278, 0.267]),
    (Closed, true, [0.295, 0.319, 0.309]),
    (Parallel, true, [0.296, 0.120, 0.004]),
];

pub fn mean_gap(kind: FlexibilityType, machine_dependent: bool, factor: usize) -> Option<f64> {
    let row = MEAN_GAPS.iter().find(|row| (row.0, row.1) == (kind, machine_dependent))?;
    Some(row.2[FACTORS.iter().position(|&known| known == factor)?])
}
