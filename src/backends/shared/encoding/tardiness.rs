//! Tardiness in a model: the jobs that the domains allow to be late.

use super::{Frame, TimedOption};
use crate::shop::{JobId, OperationId, Time};

pub struct LateJob {
    pub job: JobId,
    pub due: Time,
    pub weight: Time,
    /// The range of its tardiness, before the weight.
    pub least: Time,
    pub most: Time,
    /// The operations that it may end with, and that may end after it is due.
    pub endings: Vec<OperationId>,
}

impl Frame<'_> {
    pub fn late_jobs(&self) -> Vec<LateJob> {
        let shop = self.instance;
        let latest_end = |operation| self.most(operation, TimedOption::latest_end);
        let jobs = shop.due_jobs().filter_map(|due_job| {
            let (job, due, weight) = (due_job.job, due_job.due, due_job.weight);
            let may_be_late = |&on: &OperationId| shop.may_end_job(on) && latest_end(on) > due;
            let endings: Vec<_> = shop.operations_of(job).filter(may_be_late).collect();
            let latest = endings.iter().map(|&on| latest_end(on)).max()?;
            let earliest = endings.iter().map(|&on| self.least(on, TimedOption::earliest_end));
            let least = earliest.fold(due, Time::max) - due;
            let most = (latest - due).min(self.ceiling / weight).max(least);
            Some(LateJob { job, due, weight, least, most, endings })
        });
        jobs.collect()
    }
}
