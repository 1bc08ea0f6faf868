//! Restarts a crowded flow shop from an order of its jobs that a solver has worked out.
//!
//! Where many jobs pass through the same stages, a gain needs jobs moved far along the schedule,
//! which no small part can do.

use crate::backends::tuning::{FEWEST_ORDERED_JOBS, JOB_ORDER_WEIGHTS};
use crate::shop::{Feature, Instance, JobId, Time};
use crate::solver::{Search, Urgency, dispatched_schedule};

/// Whether there are many jobs, and each has the same machines at each step, and the makespan counts.
pub fn is_crowded_flow_shop(instance: &Instance) -> bool {
    let route = |job| {
        let machines = |operation| {
            instance.options(operation).iter().map(|option| option.machine).collect::<Vec<_>>()
        };
        instance.operations_of(job).map(machines)
    };
    instance.job_count() >= FEWEST_ORDERED_JOBS
        && !instance.has(Feature::Precedences)
        && !instance.has(Feature::Tardiness)
        && instance.jobs().all(|job| route(job).eq(route(JobId::new(0))))
}

/// Dispatches the jobs by their places, from 0 for the first to 1 for the last, and offers the result.
pub fn dispatch(search: &Search, places: &[f64], by: &str) {
    let instance = search.instance();
    let job_length = instance.mean_duration() as f64
        * (instance.operation_count() / instance.job_count()) as f64;
    for weight in JOB_ORDER_WEIGHTS.into_iter().take_while(|_| !search.should_stop()) {
        // Dispatching favours a long tail, so an early job is given one.
        let mut guide = instance.clone();
        for (job, place) in instance.jobs().zip(places) {
            guide.lengthen_tail(job, (weight * job_length * (1.0 - place)) as Time);
        }
        search.offer(dispatched_schedule(instance, &[Urgency::default().priorities(&guide)]), by);
        search.charge(2 * instance.option_count() as u64);
    }
}
