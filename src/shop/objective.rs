//! What is minimised, and how late a schedule of a given value can run.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Instance, InstanceError, JobId, Pass, SimpleBounds, Time};

/// Caps the weighted tardiness of any schedule without needless waiting. Up to it, sums cannot
/// overflow, and are exact in the floating point of JSON readers.
const MAX_TARDINESS: Time = 1_000_000_000_000_000;

/// What a solver minimises. Its result for a schedule is the schedule's value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The time at which all work is done.
    #[default]
    Makespan,
    /// The sum, over the jobs with a due date, of weight × max(0, end − due).
    Tardiness,
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Makespan => "makespan",
            Self::Tardiness => "tardiness",
        })
    }
}

/// The schedules that a model must hold. For the makespan the two limits are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    /// The largest value.
    pub value: Time,
    /// The largest makespan.
    pub horizon: Time,
}

impl Limits {
    /// The limits where the makespan is the objective.
    pub fn makespan(horizon: Time) -> Self {
        Self { value: horizon, horizon }
    }
}

/// A job that costs something when it is late.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DueJob {
    pub job: JobId,
    pub due: Time,
    pub weight: Time,
}

impl DueJob {
    pub fn cost(&self, end: Time) -> Time {
        end.saturating_sub(self.due).max(0).saturating_mul(self.weight)
    }
}

impl Instance {
    /// What a solver minimises on this shop: the makespan, unless another was chosen.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The same shop with this objective.
    ///
    /// # Errors
    /// When the weighted tardiness of a schedule could pass its limit.
    pub fn with_objective(mut self, objective: Objective) -> Result<Self, InstanceError> {
        self.objective = objective;
        if self.value_at(self.longest_possible_path()) > MAX_TARDINESS {
            let what = "sum of each job's weight times its latest possible lateness";
            return Err(InstanceError::PastLimit(what, MAX_TARDINESS as u64));
        }
        Ok(self)
    }

    /// The time after which a job is late, if there is one.
    pub fn due(&self, job: JobId) -> Option<Time> {
        self.due_dates.get(job.index()).copied().flatten()
    }

    /// What each unit of a job's lateness costs.
    pub fn weight(&self, job: JobId) -> Time {
        self.weights.get(job.index()).copied().unwrap_or(1)
    }

    pub(crate) fn due_job(&self, job: JobId) -> Option<DueJob> {
        let (due, weight) = (self.due(job)?, self.weight(job));
        (weight > 0).then_some(DueJob { job, due, weight })
    }

    pub(crate) fn due_jobs(&self) -> impl Iterator<Item = DueJob> + Clone {
        self.jobs().filter_map(|job| self.due_job(job))
    }

    /// The weighted tardiness if each job ends as `end` says.
    pub(crate) fn tardiness(&self, end: impl Fn(JobId) -> Time) -> Time {
        self.due_jobs().map(|due| due.cost(end(due.job))).fold(0, Time::saturating_add)
    }

    /// The largest value of a schedule within this makespan.
    pub(crate) fn value_at(&self, makespan: Time) -> Time {
        match self.objective {
            Objective::Makespan => makespan,
            Objective::Tardiness => self.tardiness(|_| makespan),
        }
    }

    /// The bound on the value that every solver starts from.
    pub(crate) fn simple_bound(&self) -> Time {
        match self.objective {
            Objective::Makespan => SimpleBounds::of(self).best(),
            Objective::Tardiness => {
                let ends = self.earliest_job_ends();
                self.tardiness(|job| ends[job.index()])
            }
        }
    }

    /// When each job would end if no machine were ever busy.
    pub(crate) fn earliest_job_ends(&self) -> Vec<Time> {
        let (mut ends, mut pass) = (vec![0; self.job_count()], Pass::forwards(self));
        for operation in self.topological_order() {
            pass.skip(operation);
            let end = &mut ends[self.job_of(operation).index()];
            *end = pass.leaving(operation).max(*end);
        }
        ends
    }

    /// Limits that hold every schedule without needless waiting whose value is at most `value`, and
    /// whose makespan is at most `max_makespan`.
    pub(crate) fn limits(&self, value: Time, max_makespan: Option<Time>) -> Limits {
        let horizon = match self.objective {
            Objective::Makespan => value,
            Objective::Tardiness => {
                let horizon = self.longest_possible_path();
                let latest = self.deadlines(Limits { value, horizon }).into_iter().max();
                horizon.min(latest.unwrap_or(0) + self.longest_tail())
            }
        };
        Limits { value, horizon: max_makespan.map_or(horizon, |limit| limit.max(-1).min(horizon)) }
    }

    /// The latest end of each job within the limits.
    pub(crate) fn deadlines(&self, limits: Limits) -> Vec<Time> {
        let mut deadlines: Vec<_> =
            self.jobs().map(|job| limits.horizon - self.job_tail(job)).collect();
        if self.objective == Objective::Tardiness {
            let ends = self.earliest_job_ends();
            let slack = limits.value - self.tardiness(|job| ends[job.index()]);
            for DueJob { job, due, weight } in self.due_jobs() {
                let latest = due.max(ends[job.index()]).saturating_add(slack.div_euclid(weight));
                deadlines[job.index()] = deadlines[job.index()].min(latest.max(-1));
            }
        }
        deadlines
    }
}
