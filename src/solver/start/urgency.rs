//! How urgent each operation is: the time that must follow it, with due dates turned into tails.

use crate::shop::{HeadsAndTails, Instance, JobId, Objective, OperationId, Time};

#[derive(Clone, Default)]
pub(crate) struct Urgency {
    /// For tardiness, a job is as urgent as its due date, put off by this many times its work over
    /// its share of the weights: from the least slack first to the weighted shortest job first.
    pub stretch: f64,
    /// The same for the work that is left, which favours jobs that are nearly done.
    pub haste: f64,
    /// How much less urgent each job is besides; may be empty.
    pub shifts: Vec<Time>,
}

impl Urgency {
    /// For each operation; the highest goes first.
    pub fn priorities(&self, shop: &Instance) -> Vec<Time> {
        let weights = shop.due_jobs().map(|due| due.weight as f64);
        let mean_weight = weights.clone().sum::<f64>() / weights.count() as f64;
        let is_late = shop.objective() == Objective::Tardiness;
        let last = if is_late { 4 * shop.longest_possible_path() } else { 0 };
        let weighed = |job, factor: f64, work: Time| {
            let due = shop.due_job(job).filter(|_| is_late && factor > 0.0);
            due.map_or(0, |due| {
                last.min((factor * work as f64 * mean_weight / due.weight as f64) as Time)
            })
        };
        let job_tail = |job: JobId| {
            let tail = match shop.due_job(job) {
                _ if !is_late => shop.job_tail(job),
                None => -2 * last,
                Some(due) => {
                    let work = shop.operations_of(job).map(|on| shop.shortest_duration(on)).sum();
                    -due.due - weighed(job, self.stretch, work)
                }
            };
            tail - self.shifts.get(job.index()).unwrap_or(&0)
        };
        let mut job_tails: Vec<_> = shop.jobs().map(job_tail).collect();
        let least = job_tails.iter().copied().fold(0, Time::min);
        job_tails.iter_mut().for_each(|tail| *tail -= least);
        let tails = HeadsAndTails::with_job_tails(shop, &job_tails);
        let work_left = (self.haste > 0.0).then(|| HeadsAndTails::new(shop));
        let priority = |operation: OperationId| {
            let left = work_left.as_ref().map_or(0, |plain| plain.tail(operation));
            tails.tail(operation) - weighed(shop.job_of(operation), self.haste, left)
        };
        shop.operations().map(priority).collect()
    }
}
