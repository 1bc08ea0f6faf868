//! The state of one run, which a solver's threads share.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Event, ModelSize, Outcome, Settings, SolveError, Start, Status, greedy_schedule};
use crate::shop::{Instance, Limits, Objective, Schedule, SimpleBounds, Time, check};

const STEPS_WITHOUT_LIMIT: f64 = 60_000.0;

/// A run in progress: the instance, the limits, and the best schedule and bound so far.
///
/// Schedules are compared by their value under the instance's objective, which is the makespan
/// unless the solver [supports](super::Solver::supports) another.
///
/// Every schedule offered is checked. An invalid one, or a bound above a valid one, stops the run
/// and makes it [`Status::Failed`].
pub struct Search<'a> {
    instance: &'a Instance,
    settings: &'a Settings,
    observer: &'a (dyn Fn(&Event) + Sync),
    /// The run that this one is a part of.
    outer: Option<&'a Search<'a>>,
    began: Instant,
    // The atomics are written under the lock, and let hot loops read without it.
    cutoff: AtomicI64,
    lower_bound: AtomicI64,
    faulty: AtomicBool,
    microsteps: AtomicU64,
    findings: Mutex<Findings>,
}

#[derive(Default)]
struct Findings {
    best: Option<(Arc<Schedule>, Time)>,
    /// The least value known to be reachable: no bound may pass it.
    witness: Time,
    variant: Option<String>,
    model: Option<ModelSize>,
    fault: Option<String>,
}

impl<'a> Search<'a> {
    pub(crate) fn begin(
        instance: &'a Instance,
        settings: &'a Settings,
        observer: &'a (dyn Fn(&Event) + Sync),
    ) -> Self {
        let began = Instant::now();
        let serial = instance.serial_makespan();
        let reachable = settings.max_makespan.map_or(serial, |limit| limit.clamp(-1, serial));
        let is_witness = reachable == serial || instance.objective() == Objective::Makespan;
        let witness = if is_witness { instance.value_at(serial) } else { Time::MAX };
        let search = Self {
            instance,
            settings,
            observer,
            outer: None,
            began,
            cutoff: AtomicI64::new(instance.value_at(reachable)),
            lower_bound: AtomicI64::new(-1),
            faulty: AtomicBool::new(false),
            microsteps: AtomicU64::new(0),
            findings: Mutex::new(Findings { witness, ..Findings::default() }),
        };
        search.prove(instance.simple_bound(), "start");
        if !is_witness && SimpleBounds::of(instance).best() > reachable {
            search.prove(search.cutoff() + 1, "start");
        }
        match &settings.start {
            Start::Greedy => _ = search.offer(greedy_schedule(instance), "start"),
            Start::Given(schedule) => _ = search.offer(schedule.clone(), "start"),
            Start::None => {}
        }
        search
    }

    /// Makes this run stop when `outer` is settled or faulty.
    pub(crate) fn within(self, outer: &'a Search<'a>) -> Self {
        Self { outer: Some(outer), ..self }
    }

    /// The instance to solve.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The run's settings.
    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// The best schedule so far, with its value.
    pub fn best(&self) -> Option<(Arc<Schedule>, Time)> {
        self.findings().best.clone()
    }

    /// The largest value that would be progress: one less than the best schedule's. Before
    /// there is one, it is the largest value accepted, or one that some schedule surely meets.
    /// Proving that no schedule is within it ends the run.
    pub fn cutoff(&self) -> Time {
        self.cutoff.load(Relaxed)
    }

    /// What a model must hold to have the accepted schedules of this value or less.
    pub(crate) fn limits(&self, value: Time) -> Limits {
        self.instance.limits(value, self.settings.max_makespan)
    }

    /// The best bound so far.
    pub fn lower_bound(&self) -> Time {
        self.lower_bound.load(Relaxed)
    }

    /// Whether the instance is settled, a limit is reached, or the run is cancelled or faulty.
    pub fn should_stop(&self) -> bool {
        self.is_over()
            || self.settings.cancellation.is_cancelled()
            || self.remaining_work() == Some(0)
            || self.remaining_time() == Some(Duration::ZERO)
    }

    /// Whether this run is settled, or the one that it is a part of.
    pub(crate) fn is_answered(&self) -> bool {
        self.is_settled() || self.outer.is_some_and(Search::is_answered)
    }

    fn is_over(&self) -> bool {
        self.is_settled() || self.faulty.load(Relaxed) || self.outer.is_some_and(Search::is_over)
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.lower_bound() > self.cutoff()
    }

    /// The time left, if there is a time limit.
    pub fn remaining_time(&self) -> Option<Duration> {
        self.settings.time_limit.map(|limit| limit.saturating_sub(self.began.elapsed()))
    }

    /// Counts work towards [`Settings::work_limit`], in thousandths of its steps: each should take
    /// about a microsecond. A solver that never calls this never reaches a work limit.
    pub fn charge(&self, microsteps: u64) {
        self.microsteps.fetch_add(microsteps, Relaxed);
    }

    /// The microsteps left, if there is a work limit.
    pub(crate) fn remaining_work(&self) -> Option<u64> {
        let spent = self.microsteps.load(Relaxed);
        self.settings.work_limit.map(|limit| limit.saturating_mul(1000).saturating_sub(spent))
    }

    /// The microsteps counted so far.
    pub(crate) fn work_done(&self) -> u64 {
        self.microsteps.load(Relaxed)
    }

    /// Whether the run will stop once these microsteps are charged.
    pub(crate) fn stops_after(&self, microsteps: u64) -> bool {
        self.should_stop() || self.remaining_work().is_some_and(|left| left <= microsteps)
    }

    /// Stops the run as failed.
    pub(crate) fn abandon(&self, message: String) {
        self.fail(&mut self.findings(), message);
    }

    /// How near the run is to its first limit, from 0 to 1. Without a limit it starts again
    /// after each minute's worth of work.
    pub(crate) fn share_used(&self) -> f64 {
        let steps = self.microsteps.load(Relaxed) as f64 / 1000.0;
        let of_time =
            self.settings.time_limit.map(|limit| self.began.elapsed().div_duration_f64(limit));
        let of_work = self.settings.work_limit.map(|limit| steps / limit as f64);
        of_time
            .into_iter()
            .chain(of_work)
            .reduce(f64::max)
            .unwrap_or((steps / STEPS_WITHOUT_LIMIT).fract())
            .min(1.0)
    }

    /// About how much these microsteps would add to [`share_used`](Self::share_used).
    #[cfg(feature = "mip")]
    pub(crate) fn share_of(&self, microsteps: u64) -> f64 {
        let of_time = self.settings.time_limit.map(|limit| limit.as_secs_f64() * 1000.0);
        let steps = of_time.into_iter().chain(self.settings.work_limit.map(|limit| limit as f64));
        microsteps as f64 / 1000.0 / steps.reduce(f64::min).unwrap_or(STEPS_WITHOUT_LIMIT)
    }

    /// Checks a schedule found by the method `by`, and returns whether it is the new best.
    pub fn offer(&self, schedule: Schedule, by: &str) -> bool {
        let verdict = check(self.instance, &schedule);
        let mut findings = self.findings();
        let makespan = match verdict {
            Ok(makespan) => makespan,
            Err(violations) => {
                let cause = violations[0].describe(self.instance, &schedule);
                self.fail(&mut findings, format!("{by} gave an invalid schedule: {cause}"));
                return false;
            }
        };
        let is_within = self.settings.max_makespan.is_none_or(|limit| makespan <= limit);
        let value = match self.instance.objective() {
            Objective::Makespan => makespan,
            // A bound says nothing of the schedules that a constraint rules out.
            _ if !is_within => return false,
            _ => schedule.value(self.instance),
        };
        findings.witness = findings.witness.min(value);
        let accepted = is_within && findings.best.as_ref().is_none_or(|best| value < best.1);
        if accepted {
            self.cutoff.fetch_min(value - 1, Relaxed);
            (self.observer)(&Event::Schedule { schedule: &schedule, makespan, value, by });
            findings.best = Some((Arc::new(schedule), value));
        }
        self.compare_bound_with_witness(&mut findings);
        accepted
    }

    /// Records that the method `by` has proved that no schedule has a value below `lower_bound`.
    pub fn prove(&self, lower_bound: Time, by: &str) {
        if lower_bound <= self.lower_bound() {
            return;
        }
        let mut findings = self.findings();
        if self.lower_bound.fetch_max(lower_bound, Relaxed) < lower_bound {
            (self.observer)(&Event::Bound { lower_bound, by });
            self.compare_bound_with_witness(&mut findings);
        }
    }

    /// Names the variant that is running.
    pub fn report_variant(&self, variant: &str) {
        let mut findings = self.findings();
        findings.variant = Some(variant.to_owned());
        (self.observer)(&Event::Variant(variant));
    }

    /// Records the model's size.
    pub fn report_model(&self, size: ModelSize) {
        let mut findings = self.findings();
        findings.model = Some(size);
        (self.observer)(&Event::Model(size));
    }

    pub(crate) fn finish(self, result: Result<(), SolveError>) -> Outcome {
        let lower_bound = self.lower_bound();
        let settled = self.is_settled();
        let findings = self.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        let value = findings.best.as_ref().map(|best| best.1);
        let makespan = findings.best.as_ref().map(|best| best.0.makespan(self.instance));
        let (status, message) = match (findings.fault, result) {
            (Some(message), _) | (None, Err(SolveError::Failed(message))) => {
                (Status::Failed, Some(message))
            }
            (None, Err(SolveError::TooLarge(message))) if !settled => {
                (Status::TooLarge, Some(message))
            }
            (None, Err(SolveError::Unsupported(message))) => (Status::Unsupported, Some(message)),
            (None, _) => {
                (Status::of(value, lower_bound, self.settings.ceiling(self.instance)), None)
            }
        };
        Outcome {
            status,
            schedule: findings.best.map(|best| Arc::unwrap_or_clone(best.0)),
            makespan,
            value,
            lower_bound,
            variant: findings.variant,
            model: findings.model,
            message,
            elapsed: self.began.elapsed(),
        }
    }

    fn compare_bound_with_witness(&self, findings: &mut Findings) {
        let bound = self.lower_bound();
        let (witness, objective) = (findings.witness, self.instance.objective());
        if bound > witness {
            self.fail(
                findings,
                format!("the bound {bound} is false: a schedule of {objective} {witness} exists"),
            );
        }
    }

    fn fail(&self, findings: &mut Findings, message: String) {
        findings.fault.get_or_insert(message);
        self.faulty.store(true, Relaxed);
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Solver;
    use crate::testing::shop;

    struct Scripted(fn(&Search));

    impl Solver for Scripted {
        fn search(&self, search: &Search) -> Result<(), SolveError> {
            self.0(search);
            Ok(())
        }
    }

    /// Three jobs of length 2 on two machines: the simple bound is 3 and the optimum 4.
    fn run(script: fn(&Search), max_makespan: Option<Time>) -> Outcome {
        let job: &[&[_]] = &[&[(0, 2), (1, 2)]];
        Scripted(script)
            .solve(&shop(2, &[job; 3]), &Settings { max_makespan, ..Settings::default() })
    }

    #[test]
    fn status_follows_from_schedule_and_bound() {
        assert_eq!(run(|_| {}, None).status, Status::Feasible);
        assert_eq!(run(|search| search.prove(4, "test"), None).status, Status::Optimal);
        assert_eq!(run(|_| {}, Some(3)).status, Status::Unknown);
        assert_eq!(run(|search| search.prove(4, "test"), Some(3)).status, Status::Infeasible);
    }

    #[test]
    fn false_claims_fail_the_run_and_are_not_clamped() {
        let outcome = run(|search| search.prove(5, "test"), None);
        assert_eq!((outcome.status, outcome.lower_bound), (Status::Failed, 5));
        assert_eq!(run(|search| search.prove(5, "test"), Some(3)).status, Status::Failed);
        let outcome = run(|search| _ = search.offer(Schedule::new(Vec::new()), "test"), None);
        assert_eq!((outcome.status, outcome.makespan), (Status::Failed, Some(4)));
    }
}
