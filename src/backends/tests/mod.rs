//! Tests that hold for every backend.

mod conformance;
mod features;
mod large_shops;
