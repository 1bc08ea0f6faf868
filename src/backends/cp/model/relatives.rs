//! Which operations the precedences put before and after a given one.

use std::cmp::Ordering;

use crate::shop::{Feature, Instance, OperationId};

/// An order that is not seen only costs a Boolean, so a walk stops after this many operations.
const LONGEST_WALK: usize = 2000;

pub struct Relatives<'a> {
    instance: &'a Instance,
    subject: Option<OperationId>,
    /// For each operation, the last subject whose walk reached it.
    reached_from: Vec<Option<OperationId>>,
}

impl<'a> Relatives<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let count = if instance.has(Feature::Precedences) { instance.operation_count() } else { 0 };
        Self { instance, subject: None, reached_from: vec![None; count] }
    }

    /// Whether `subject` is known to come before or after `other`. Ask about one subject at a time.
    pub fn order(&mut self, subject: OperationId, other: OperationId) -> Option<Ordering> {
        let shop = self.instance;
        let is_related = if self.reached_from.is_empty() {
            shop.job_of(subject) == shop.job_of(other)
        } else {
            if self.subject.replace(subject) != Some(subject) {
                self.walk(subject, |operation| shop.predecessors(operation));
                self.walk(subject, |operation| shop.successors(operation));
            }
            self.reached_from[other.index()] == Some(subject)
        };
        is_related.then(|| shop.rank(subject).cmp(&shop.rank(other)))
    }

    fn walk<Next>(&mut self, subject: OperationId, next: impl Fn(OperationId) -> Next)
    where
        Next: Iterator<Item = OperationId>,
    {
        let mut open = vec![subject];
        for _ in 0..LONGEST_WALK {
            let Some(operation) = open.pop() else { return };
            let is_new = |reached: &OperationId| {
                self.reached_from[reached.index()].replace(subject) != Some(subject)
            };
            open.extend(next(operation).filter(is_new));
        }
    }
}
