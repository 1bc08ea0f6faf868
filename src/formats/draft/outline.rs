//! A draft's jobs and operations, and where its file has them.

use std::borrow::Cow;
use std::ops::Range;

use crate::formats::fault::{Fault, quoted};
use crate::shop::Time;

pub struct Job {
    pub label: Option<Box<str>>,
    pub release: Time,
    pub first_operation: usize,
}

pub struct Operation {
    pub label: Option<Box<str>>,
    pub line: usize,
    pub first_option: usize,
}

#[derive(Default)]
pub struct Outline {
    pub jobs: Vec<Job>,
    pub operations: Vec<Operation>,
}

impl Outline {
    pub fn operations_of(&self, job: usize) -> Range<usize> {
        let end = self.jobs.get(job + 1).map_or(self.operations.len(), |next| next.first_operation);
        self.jobs[job].first_operation..end
    }

    pub fn job_of(&self, operation: usize) -> usize {
        self.jobs.partition_point(|job| job.first_operation <= operation) - 1
    }

    pub fn job_label(&self, job: usize) -> Cow<'_, str> {
        label_or_number(&self.jobs[job].label, job)
    }

    pub fn operation_label(&self, operation: usize) -> Cow<'_, str> {
        label_or_number(&self.operations[operation].label, self.place_in_job(operation))
    }

    pub fn place_in_job(&self, operation: usize) -> usize {
        operation - self.jobs[self.job_of(operation)].first_operation
    }

    pub fn in_job(&self, fault: impl Into<Fault>, job: usize) -> Fault {
        fault.into().within(format!("job {}", shown(&self.jobs[job].label, job)))
    }

    pub fn in_operation(&self, fault: impl Into<Fault>, operation: usize) -> Fault {
        let (job, Operation { label, line, .. }) =
            (self.job_of(operation), &self.operations[operation]);
        let (job, own) =
            (shown(&self.jobs[job].label, job), shown(label, self.place_in_job(operation)));
        fault.into().within(format!("job {job}, operation {own}")).at(*line)
    }
}

fn label_or_number(label: &Option<Box<str>>, place: usize) -> Cow<'_, str> {
    label.as_deref().map_or_else(|| (place + 1).to_string().into(), Cow::from)
}

fn shown(label: &Option<Box<str>>, place: usize) -> String {
    label.as_deref().map_or((place + 1).to_string(), quoted)
}
