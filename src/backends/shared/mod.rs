//! What more than one backend uses.

#![cfg_attr(
    not(all(feature = "mip", feature = "sat")),
    allow(unused, reason = "each solver uses a part")
)]

pub(crate) mod certifier;
pub(crate) mod encoding;
pub(super) mod grid;
pub(super) mod lns;
pub(super) mod orders;
mod sequence;
pub(super) mod subsolver;
pub(super) mod symmetry;
