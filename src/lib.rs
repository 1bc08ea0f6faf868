//! MIP, SAT and CP solvers for the flexible job shop scheduling problem, behind one trait.

pub mod backends;
#[doc(hidden)]
pub mod cli;
mod formats;
mod generate;
mod report;
mod run;
pub mod shop;
pub mod solver;

#[cfg(test)]
mod testing;
