//! Solving on a coarser time grid.
//!
//! With every time rounded down to a multiple of a unit, no path gets longer. So a bound on the
//! grid is a true bound, and its orders, timed afresh, are a true schedule.

use crate::shop::{Instance, InstanceBuilder, Time};
use crate::solver::{Event, Search, Settings, SolveError, Solver, Start, Status};

/// The least unit that brings the run's horizon within `steps`, or a larger one that rounds nothing.
pub(super) fn unit_for(search: &Search, steps: Time) -> Time {
    if search.cutoff() < steps {
        return 1;
    }
    let instance = search.instance();
    let durations = instance
        .operations()
        .flat_map(|operation| instance.options(operation))
        .map(|option| option.duration);
    let of_jobs = instance.jobs().flat_map(|job| [instance.release(job), instance.job_tail(job)]);
    let of_machines = instance
        .machines()
        .flat_map(|machine| [instance.ready_time(machine), instance.machine_tail(machine)]);
    durations
        .chain(of_jobs)
        .chain(of_machines)
        .fold(0, greatest_common_divisor)
        .max(search.cutoff() / steps + 1)
}

fn greatest_common_divisor(a: Time, b: Time) -> Time {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// Runs `solver` with times in this unit, and passes on what it finds.
pub(super) fn search_on_grid(
    search: &Search,
    solver: &dyn Solver,
    unit: Time,
) -> Result<(), SolveError> {
    let (instance, outer) = (search.instance(), search.settings());
    let coarse = rounded_down(instance, unit);
    let settings = Settings {
        time_limit: search.remaining_time(),
        work_limit: search.remaining_work().map(|left| left.div_ceil(1000)),
        start: search.best().map_or(Start::None, |best| Start::Given(best.0.left_shifted(&coarse))),
        max_makespan: Some((search.cutoff() + 1) / unit),
        ..outer.clone()
    };
    let forward = |event: &Event| match *event {
        Event::Schedule { schedule, by, .. } if by != "start" => {
            _ = search.offer(schedule.left_shifted(instance), by)
        }
        Event::Bound { lower_bound, by } if by != "start" => search.prove(lower_bound * unit, by),
        Event::Model(size) => search.report_model(size),
        _ => {}
    };
    let inner = Search::begin(&coarse, &settings, &forward);
    let result = solver.search(&inner);
    search.charge(inner.work_done());
    let outcome = inner.finish(result);
    match (outcome.status, outcome.message) {
        (Status::TooLarge, Some(message)) => Err(SolveError::TooLarge(message)),
        (_, Some(message)) => Err(SolveError::Failed(message)),
        (_, None) => {
            search.prove(outcome.lower_bound * unit, "grid");
            Ok(())
        }
    }
}

fn rounded_down(instance: &Instance, unit: Time) -> Instance {
    InstanceBuilder::mapped(instance, |time| time / unit, |_, option| Some(option.duration / unit))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exhaustive_optimum, tiny_instance};

    #[test]
    fn the_optimum_on_a_grid_is_a_true_bound() {
        for seed in 0..300 {
            let (instance, unit) = (tiny_instance(seed), 2 + seed as Time % 4);
            assert!(
                unit * exhaustive_optimum(&rounded_down(&instance, unit))
                    <= exhaustive_optimum(&instance),
                "seed {seed}"
            );
        }
    }
}
