//! MIP, SAT and CP solvers for the flexible job shop scheduling problem, behind one trait.

pub mod backends;
pub mod shop;
pub mod solver;

#[cfg(test)]
mod testing;
