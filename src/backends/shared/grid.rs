//! Coarser time grids, for solvers whose tolerances or models grow with the size of the times.
//!
//! Only machines and orders come back from a grid, and are timed afresh, so they are a true
//! schedule. Where every time is rounded down no path gets longer, so a bound is true as well.

use crate::shop::{Instance, JobId, Time};
use crate::solver::{Event, Search, Settings, SolveError, Solver};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Grid {
    /// What is cut from every head, and from every tail.
    origin: Time,
    shared_tail: Time,
    unit: Time,
    /// What is added to each time before it is rounded down. Bounds are true only if this is 0.
    rounding: Time,
}

impl Grid {
    /// The grid on which the mean operation lasts at least about `steps`, rounded to the nearest.
    pub fn nearest(instance: &Instance, steps: Time) -> Self {
        let least = |of: fn(&Instance, JobId) -> Time| {
            instance.jobs().map(|job| of(instance, job)).min().unwrap_or(0)
        };
        let unit = (instance.mean_duration() / steps).max(1);
        Self {
            origin: least(Instance::release),
            shared_tail: least(Instance::job_tail),
            unit,
            rounding: unit / 2,
        }
    }

    /// The finest grid that brings the run's horizon within `steps`, or a coarser one that rounds
    /// nothing. None if the horizon is within them as it is.
    pub fn within(steps: Time, search: &Search) -> Option<Self> {
        if search.cutoff() < steps {
            return None;
        }
        let instance = search.instance();
        let origin = instance.jobs().map(|job| instance.release(job)).min().unwrap_or(0);
        let durations = instance
            .operations()
            .flat_map(|operation| instance.options(operation))
            .map(|option| option.duration);
        let of_jobs = instance
            .jobs()
            .flat_map(|job| [instance.release(job) - origin, instance.job_tail(job)]);
        let of_machines = instance.machines().flat_map(|machine| {
            [(instance.ready_time(machine) - origin).max(0), instance.machine_tail(machine)]
        });
        let exact = durations.chain(of_jobs).chain(of_machines).fold(0, greatest_common_divisor);
        let unit = exact.max((search.cutoff() - origin).max(0) / steps + 1);
        Some(Self { origin, unit, ..Self::default() })
    }

    fn steps(self, time: Time) -> Time {
        (time.max(0) + self.rounding) / self.unit
    }

    fn point(self, time: Time) -> Time {
        self.steps(time - self.origin)
    }

    fn time(self, point: Time) -> Time {
        self.origin + point * self.unit
    }

    pub fn rounded(self, instance: &Instance) -> Instance {
        let mut copy = instance.with_options(|_, option| Some(self.steps(option.duration)));
        copy.map_heads_and_tails(
            |head| self.point(head),
            |tail| self.steps(tail - self.shared_tail),
        );
        copy
    }

    /// Runs `solver` on this grid, and passes on what it finds.
    pub fn search(self, search: &Search, solver: &dyn Solver) -> Result<(), SolveError> {
        let (coarse, best) = (self.rounded(search.instance()), search.best());
        let max_makespan = Some(self.point(best.map_or(search.cutoff(), |best| best.1)));
        let settings = Settings {
            max_makespan,
            ..search.settings_for_part(search.start_on_copy(&coarse), None)
        };
        let forward = |event: &Event| match *event {
            Event::Bound { lower_bound, by: "start" } => {
                search.prove(self.time(lower_bound), "grid")
            }
            Event::Variant(_) => {}
            _ => search.take_from_copy(event, |bound| self.time(bound)),
        };
        let (outcome, spent) =
            search.solve_part(&coarse, &settings, &forward, |inner| solver.search(inner));
        search.charge(spent);
        outcome.message.map_or(Ok(()), |message| Err(SolveError::TooLarge(message)))
    }
}

pub(crate) fn greatest_common_divisor(a: Time, b: Time) -> Time {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exhaustive_optimum, tiny_instance};

    #[test]
    fn the_optimum_on_a_grid_is_a_true_bound() {
        for seed in 0..300 {
            let instance = tiny_instance(seed);
            let origin = instance.jobs().map(|job| instance.release(job)).min().unwrap();
            let grid = Grid { origin, unit: 1 + seed as Time % 4, ..Grid::default() };
            assert!(
                grid.time(exhaustive_optimum(&grid.rounded(&instance)))
                    <= exhaustive_optimum(&instance),
                "seed {seed}"
            );
        }
    }
}
