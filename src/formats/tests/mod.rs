//! One small shop in every format and every ordinary spelling, and the faults that must be named.

mod archives;
mod dates;
mod example;
mod features;
mod properties;
mod refusals;
mod schemas;
mod spellings;

use super::samples::*;
use super::{ReadOptions, Reading, parse_instance};
use crate::testing::shop;

fn flexible_hash() -> String {
    shop(3, &[&[&[(0, 4), (1, 6)], &[(2, 5)]], &[&[(1, 7)], &[(0, 2), (2, 12)]]]).hash()
}

fn job_shop_hash() -> String {
    shop(3, &[&[&[(0, 4)], &[(2, 5)], &[(1, 9)]], &[&[(1, 7)], &[(0, 2)], &[(2, 12)]]]).hash()
}

/// The name has no extension, so only the content can decide.
fn read_with(
    bytes: impl AsRef<[u8]>,
    adjust: impl FnOnce(&mut ReadOptions),
) -> Result<Reading, String> {
    let mut options = ReadOptions::default();
    adjust(&mut options);
    parse_instance(bytes.as_ref(), "shop", &options).map_err(|error| error.to_string())
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Reading {
    read_with(&bytes, |_| {})
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())))
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, causes: &[&str]) {
    let text = String::from_utf8_lossy(bytes.as_ref()).chars().take(400).collect::<String>();
    let Err(error) = read_with(bytes, |_| {}) else { panic!("this was read:\n{text}") };
    assert!(
        causes.iter().all(|cause| error.contains(cause)),
        "{causes:?} are not all in: {error}\n{text}"
    );
}
