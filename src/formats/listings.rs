//! Setups and stops as a file lists them, by the names of their machines and families.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::fault::{Fault, Origin};
use crate::shop::Time;

/// The names of the two lists: in JSON, as sheets, and for `ReadOptions::ignore`.
pub const SETUPS: &str = "setups";
pub const DOWNTIME: &str = "downtime";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Setups,
    Downtime,
}

impl Kind {
    pub fn name(self) -> &'static str {
        if self == Self::Setups { SETUPS } else { DOWNTIME }
    }
}

pub struct Setup {
    pub machine: Option<Rc<str>>,
    pub from: Option<Rc<str>>,
    pub to: Rc<str>,
    pub duration: Time,
}

pub struct Stop {
    pub machine: Rc<str>,
    pub span: Range<Time>,
}

pub struct Listing<T> {
    pub origin: Arc<Origin>,
    /// Of a table with no column of machines. One may show that it is meant for a single machine.
    pub titles: Vec<String>,
    /// Each with its line.
    pub entries: Vec<(usize, T)>,
}

impl<T> Listing<T> {
    pub fn new(origin: impl Into<Origin>) -> Self {
        Self { origin: Arc::new(origin.into()), titles: Vec::new(), entries: Vec::new() }
    }

    pub fn locate(&self, fault: impl Into<Fault>, line: usize) -> Fault {
        fault.into().at(line).arising_in(&self.origin)
    }
}

/// All that were read for one instance. They are shared, since each layout that is tried gets a copy.
#[derive(Clone, Default)]
pub struct Listings {
    pub setups: Vec<Rc<Listing<Setup>>>,
    pub downtime: Vec<Rc<Listing<Stop>>>,
}
