//! MIP, SAT and CP solvers for the flexible job shop scheduling problem, behind one trait.
//!
//! A job is a chain of operations, each of which runs, unbroken, on one of its machines. A machine
//! runs one operation at a time, and the objective is the makespan. A shop may also have
//! [features](shop::Feature), such as setups or tardiness as its objective. Every solver returns a
//! checked schedule and a proven lower bound.
//!
//! ```
//! use fjssp_compare::backends::Backend;
//! use fjssp_compare::shop::InstanceBuilder;
//! use fjssp_compare::solver::{Settings, Solver, Status};
//!
//! let mut shop = InstanceBuilder::new("workshop", 2)?;
//! shop.add_job();
//! shop.add_operation([(0, 3), (1, 5)])?; // 3 on the first machine, or 5 on the second
//! shop.add_operation([(1, 2)])?;
//! shop.add_job();
//! shop.add_operation([(0, 2)])?;
//! shop.add_operation([(0, 4), (1, 3)])?;
//! let instance = shop.build()?;
//!
//! let backend: Backend = "cp".parse()?; // or "mip", "sat:order" and so on
//! let outcome = backend.solve(&instance, &Settings::default());
//! assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, Some(7)));
//!
//! let schedule = outcome.schedule.expect("an optimal run has a schedule");
//! for operation in instance.operations() {
//!     let placed = schedule[operation];
//!     println!("machine {} at {}", instance.machine_label(placed.machine), placed.start);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`shop`] has instances, schedules and the checker.
//! - [`formats`] reads and writes instances and schedules, and [`generate`] makes instances.
//! - [`backends`] has the built-in solvers. They run in the calling process, so a limit holds only
//!   as well as the solver keeps it; the command line enforces limits from outside.
//! - [`backends::Backend::write_model`] exports a MIP or SAT model.
//! - [`records`] reads the results of the command line and of studies.
//! - [`certificate`] checks proofs of bounds.
//! - [`solver::Solver`] shows how to add your own.
//!
//! The Cargo features `mip` (HiGHS) and `sat` (CaDiCaL) are on by default, and need a C++ compiler,
//! cmake and libclang. Without them the crate is pure Rust.

pub mod backends;
pub mod certificate;
#[doc(hidden)]
pub mod cli;
pub mod formats;
pub mod generate;
pub mod records;
mod report;
mod run;
pub mod shop;
pub mod solver;
mod study;

#[cfg(test)]
mod testing;
