//! Coarser time grids, for solvers whose tolerances or models grow with the size of the times.
//!
//! Only machines and orders come back from a grid, and are timed afresh, so they are a true
//! schedule. Where every time is rounded down no path gets longer, so a bound is true as well.
//! Stops are rounded down at both ends, which moves them just as it moves the operations beside them.
//! Due dates are rounded up and weights down, so that no job costs more.

use crate::shop::{Feature, Instance, Objective, Time};
use crate::solver::{Event, Search, Settings, SolveError, Solver};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Grid {
    /// What is cut from every head, and from every tail.
    origin: Time,
    shared_tail: Time,
    unit: Time,
    /// The unit of the jobs' weights.
    weight_unit: Time,
    /// What is added to each time before it is rounded down. Bounds are true only if this is 0.
    rounding: Time,
}

impl Grid {
    /// The grid on which the mean operation lasts at least about `steps`, rounded to the nearest.
    pub fn nearest(instance: &Instance, steps: Time) -> Self {
        let unit = (instance.mean_duration() / steps).max(1);
        Self {
            origin: origin(instance),
            shared_tail: instance.jobs().map(|job| instance.job_tail(job)).min().unwrap_or(0),
            unit,
            weight_unit: 1,
            rounding: unit / 2,
        }
    }

    /// The finest grid that brings the run's horizon and values within `steps`, or a coarser one
    /// that rounds nothing. None if they are within them as they are.
    pub fn within(steps: Time, search: &Search) -> Option<Self> {
        let (instance, cutoff) = (search.instance(), search.cutoff());
        // A model also holds the best schedule, whose value is one more.
        let is_tardiness = instance.objective() == Objective::Tardiness;
        let horizon = search.limits(cutoff + Time::from(is_tardiness)).horizon;
        if cutoff.max(horizon) < steps {
            return None;
        }
        let origin = origin(instance);
        let unit = exact_unit(instance, origin).max((horizon - origin).max(0) / steps + 1);
        let mut grid = Self { origin, unit, weight_unit: 1, ..Self::default() };
        if is_tardiness {
            let weights = instance.due_jobs().map(|due| due.weight);
            grid.weight_unit = weights.clone().fold(0, greatest_common_divisor).max(1);
            let heaviest = weights.filter(|&weight| weight <= cutoff).max().unwrap_or(1);
            // Of times and weights, those that have more digits left lose one.
            while cutoff / grid.unit / grid.weight_unit >= steps {
                match instance.mean_duration() / grid.unit >= heaviest / grid.weight_unit {
                    true => grid.unit *= 2,
                    false => grid.weight_unit *= 2,
                }
            }
        }
        Some(grid)
    }

    fn steps(self, time: Time) -> Time {
        (time.max(0) + self.rounding) / self.unit
    }

    fn point(self, time: Time) -> Time {
        self.steps(time - self.origin)
    }

    /// The bound on the instance that a bound on its rounded copy gives.
    fn true_bound(self, instance: &Instance, bound: Time) -> Time {
        match instance.objective() {
            Objective::Makespan => self.origin + bound * self.unit,
            Objective::Tardiness => {
                bound.saturating_mul(self.unit).saturating_mul(self.weight_unit)
            }
        }
    }

    pub fn rounded(self, instance: &Instance) -> Instance {
        // Where no bound is wanted, setups are spared the ties of operations of length 0.
        let shortest = Time::from(self.rounding > 0 && instance.has(Feature::Setups));
        let mut copy =
            instance.with_options(|_, option| Some(self.steps(option.duration).max(shortest)));
        copy.map_heads_and_tails(
            |head| self.point(head),
            |tail| self.steps(tail - self.shared_tail),
        );
        copy.map_gaps_and_stops(|gap| self.steps(gap), |time| self.point(time));
        // Setups among a crowd of operations of length 0 would make schedules too hard to check.
        let mut options = instance.operations().flat_map(|operation| instance.options(operation));
        if shortest == 0 && options.any(|on| on.duration > 0 && self.steps(on.duration) == 0) {
            copy.drop_setups();
        }
        if instance.has(Feature::Tardiness) {
            copy.map_due_dates_and_weights(
                |due| self.point(due + self.unit - 1),
                |weight| weight / self.weight_unit,
            );
        }
        copy
    }

    /// Runs `solver` on this grid, and passes on what it finds.
    pub fn search(self, search: &Search, solver: &dyn Solver) -> Result<(), SolveError> {
        let (instance, coarse) = (search.instance(), self.rounded(search.instance()));
        let max_makespan = match instance.objective() {
            Objective::Makespan => Some(search.best().map_or(search.cutoff(), |best| best.1)),
            Objective::Tardiness => search.settings().max_makespan,
        };
        let max_makespan = max_makespan.map(|limit| self.point(limit));
        let true_bound = |bound| self.true_bound(instance, bound);
        let settings = Settings {
            max_makespan,
            ..search.settings_for_part(search.start_on_copy(&coarse), None)
        };
        let forward = |event: &Event| match *event {
            Event::Bound { lower_bound, by: "start" } => {
                search.prove(true_bound(lower_bound), "grid")
            }
            Event::Variant(_) => {}
            _ => search.take_from_copy(&coarse, event, true_bound),
        };
        let (outcome, spent) =
            search.solve_part(&coarse, &settings, &forward, |inner| solver.search(inner));
        search.charge(spent);
        outcome.message.map_or(Ok(()), |message| Err(SolveError::TooLarge(message)))
    }
}

/// The time from which a copy counts. Initial setups count from 0, and no due date may come before it.
fn origin(instance: &Instance) -> Time {
    let due_dates = instance.due_jobs().filter(|_| instance.has(Feature::Tardiness));
    let releases = instance.jobs().map(|job| instance.release(job));
    releases.chain(due_dates.map(|due| due.due)).min().unwrap_or(0)
}

/// The largest unit that divides every time, or 0 if all are 0.
fn exact_unit(instance: &Instance, origin: Time) -> Time {
    let since = |time: Time| (time - origin).max(0);
    let of_operations = instance.operations().flat_map(|operation| {
        let durations = instance.options(operation).iter().map(|option| option.duration);
        durations.chain([instance.delay(operation)])
    });
    let of_jobs =
        instance.jobs().flat_map(|job| [since(instance.release(job)), instance.job_tail(job)]);
    let of_machines = instance.machines().flat_map(|machine| {
        let stops = instance.downtime(machine).iter().flat_map(|stop| [stop.start, stop.end]);
        let points = stops.chain([instance.ready_time(machine)]).map(since);
        points.chain([instance.machine_tail(machine)])
    });
    let due_dates = instance.due_jobs().filter(|_| instance.has(Feature::Tardiness));
    (of_operations.chain(of_jobs).chain(of_machines))
        .chain(
            instance
                .setup_entries()
                .map(|entry| entry.from.map_or(since(entry.duration), |_| entry.duration)),
        )
        .chain(due_dates.map(|due| since(due.due)))
        .fold(0, greatest_common_divisor)
}

pub(crate) fn greatest_common_divisor(a: Time, b: Time) -> Time {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exhaustive_optimum, tiny_instance, tiny_real_shop};

    #[test]
    fn the_optimum_on_a_grid_is_a_true_bound() {
        for seed in 0..900 {
            let instance = if seed < 300 { tiny_instance(seed) } else { tiny_real_shop(seed) };
            let (unit, weight_unit) = (1 + seed as Time % 4, 1 + seed as Time % 3);
            let grid = Grid { origin: origin(&instance), unit, weight_unit, ..Grid::default() };
            assert!(
                grid.true_bound(&instance, exhaustive_optimum(&grid.rounded(&instance)))
                    <= exhaustive_optimum(&instance),
                "seed {seed}"
            );
        }
    }
}
