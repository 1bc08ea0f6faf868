//! Methods that look for short schedules and prove nothing.

pub(super) mod anneal;
mod graph;
pub(super) mod greedy;
pub(super) mod reinsertion;
pub(super) mod rules;
pub(super) mod tabu;
