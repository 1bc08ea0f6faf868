//! Runs within a run, on a part of its instance or on a rounded copy.

use std::time::Duration;

use super::{Event, Outcome, Search, Settings, SolveError, Start, Status};
use crate::shop::{Instance, Time};

impl Search<'_> {
    /// Settings with what is left of this run's limits, and at most `effort` microsteps.
    pub(crate) fn settings_for_part(&self, start: Start, effort: Option<u64>) -> Settings {
        // Counted work repeats exactly; the clock is the fairer measure where the run goes by it.
        let work = self.remaining_work().map(|left| left.min(effort.unwrap_or(left)));
        let clock = effort.filter(|_| work.is_none()).map(Duration::from_micros);
        Settings {
            time_limit: self.remaining_time().into_iter().chain(clock).min(),
            work_limit: work.map(|microsteps| microsteps.div_ceil(1000)),
            start,
            max_makespan: None,
            ..self.settings().clone()
        }
    }

    /// Passes on an event of a run on a copy with other times. A schedule keeps its machines and orders,
    /// and is timed afresh; `true_bound` turns a bound of the copy into one of this instance.
    pub(crate) fn take_from_copy(
        &self,
        copy: &Instance,
        event: &Event,
        true_bound: impl Fn(Time) -> Time,
    ) {
        match *event {
            Event::Schedule { by: "start", .. } | Event::Bound { by: "start", .. } => {}
            Event::Schedule { schedule, by, .. } => {
                _ = self.offer(schedule.retimed(copy, self.instance()), by)
            }
            Event::Bound { lower_bound, by } => self.prove(true_bound(lower_bound), by),
            Event::Variant(name) => self.report_variant(name),
            Event::Model(size) => self.report_model(size),
        }
    }

    /// This run's best schedule as the start on such a copy.
    pub(crate) fn start_on_copy(&self, copy: &Instance) -> Start {
        self.best().map_or(Start::None, |best| Start::Given(best.0.retimed(self.instance(), copy)))
    }

    /// Runs `solve` on a part, and returns its outcome and its microsteps, which are not charged.
    /// If it fails, so does this run.
    pub(crate) fn solve_part(
        &self,
        part: &Instance,
        settings: &Settings,
        observer: &(dyn Fn(&Event) + Sync),
        solve: impl FnOnce(&Search) -> Result<(), SolveError>,
    ) -> (Outcome, u64) {
        let inner = Search::begin(part, settings, observer).within(self);
        let result = if inner.should_stop() { Ok(()) } else { solve(&inner) };
        let counted = inner.work_done() + 20 + part.option_count() as u64;
        let outcome = inner.finish(result);
        if outcome.status == Status::Failed {
            let cause = outcome.message.as_deref().unwrap_or_default();
            self.abandon(format!("on a part of the instance: {cause}"));
        }
        let clocked = outcome.elapsed.as_micros() as u64;
        (outcome, if settings.work_limit.is_some() { counted } else { clocked })
    }
}
