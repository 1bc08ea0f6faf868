//! Tests of the program as its users call it: one binary, a file per topic.
//!
//! A test that needs something from outside says so, as in `#[ignore = "needs FJSSP_DATA"]` or
//! `#[ignore = "needs minisat"]`. `cargo test` then reports it as skipped, and `scripts/test` runs
//! it when the need is met. Name a program as it is called, and list it in that script.

mod adapters;
mod certificate;
mod convert;
mod encode;
mod features;
mod generate;
mod inspect;
mod records;
mod report;
mod slurm;
mod solve;
mod study;
mod supervision;
mod support;
mod verify;
