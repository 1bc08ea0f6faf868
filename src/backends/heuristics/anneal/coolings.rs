//! The series of coolings that one or more threads work on, a round of windows at a time.

use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::NAME;
use super::parameters::Scale;
use super::round::{Round, Step};
use crate::backends::shared::subsolver::starting_schedule;
use crate::backends::tuning::{
    COOLING_GROWTH, FAIR_SWEEPS, FIRST_MERIT, FIRST_PROGRESS, FIRST_SWEEPS, LAST_SHARE, MERIT,
    MERIT_FACTORS, MOST_SWEEPS_PER_PAIR,
};
use crate::shop::{Schedule, Time};
use crate::solver::Search;

/// Offering a schedule takes passes over it, so it waits for this many sweeps.
const SWEEPS_BETWEEN_OFFERS: f64 = 500.0;

/// One cooling, timed by [`Search::share_used`].
struct Cooling {
    steps: Vec<Step>,
    began: f64,
    /// Its planned share of the run; the first has none, and counts sweeps.
    share: Option<f64>,
    expected_sweeps: f64,
    sweeps: f64,
    /// The shortest makespan that it has had, and the run's cutoff as it began.
    shortest: Time,
    first_cutoff: Time,
}

/// A window that a thread has taken.
pub struct Task {
    pub round: Arc<Round>,
    pub window: usize,
    pub sweeps: u32,
}

pub struct Coolings<'a> {
    search: &'a Search<'a>,
    threads: usize,
    rng: Xoshiro256PlusPlus,
    scale: Scale,
    cooling: Option<Cooling>,
    /// The next cooling's share of the run, and the sweeps that a whole run would have.
    outlook: Option<(f64, f64)>,
    was_slowest: bool,
    round: Option<Arc<Round>>,
    taken: usize,
    returned: usize,
    /// A schedule that beat the run's best, and the sweeps since one was offered.
    unreported: Option<(Schedule, Time)>,
    sweeps_since_offer: f64,
    /// From 0 to 1: it rises with each cooling that beats all other methods, and falls with the rest.
    pub merit: f64,
}

impl<'a> Coolings<'a> {
    pub fn new(search: &'a Search<'a>, threads: usize, seed: u64) -> Self {
        Self {
            search,
            threads,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            scale: Scale::of(search.instance(), search.cutoff()),
            cooling: None,
            outlook: None,
            was_slowest: false,
            round: None,
            taken: 0,
            returned: 0,
            unreported: None,
            sweeps_since_offer: 0.0,
            merit: FIRST_MERIT,
        }
    }

    /// Whether a further cooling could be no slower than the last.
    pub fn are_done(&self) -> bool {
        self.cooling.is_none() && (self.was_slowest || self.search.share_used() >= LAST_SHARE)
    }

    /// Whether a thread waits for the round to end.
    pub fn has_idle_thread(&self) -> bool {
        self.round.as_ref().is_some_and(|round| {
            self.taken == round.windows.len() && self.taken - self.returned < self.threads
        })
    }

    /// The next window and its steps; none while other threads hold the last of the round.
    pub fn take(&mut self) -> Option<(Task, &[Step])> {
        if self.round.is_none() {
            self.begin_round();
        }
        let (round, cooling) = (self.round.as_ref()?, self.cooling.as_ref()?);
        let steps = &cooling.steps[round.windows.get(self.taken)?.ranks.clone()];
        // Few sweeps make a round's overhead count, and many make the parameters jump.
        let sweeps = cooling.expected_sweeps.sqrt().clamp(8.0, 2000.0) as u32;
        let task = Task { round: Arc::clone(round), window: self.taken, sweeps };
        self.taken += 1;
        Some((task, steps))
    }

    /// Takes back a window after this many sweeps. The last one ends the round.
    pub fn give_back(&mut self, task: &Task, sweeps: u32, steps: impl Iterator<Item = Step>) {
        let cooling = self.cooling.as_mut().expect("a cooling outlasts its rounds");
        let ranks = task.round.windows[task.window].ranks.clone();
        let sweeps = f64::from(sweeps) * ranks.len() as f64 / cooling.steps.len() as f64;
        cooling.steps[ranks].iter_mut().zip(steps).for_each(|(old, new)| *old = new);
        cooling.sweeps += sweeps;
        self.sweeps_since_offer += sweeps;
        self.returned += 1;
        if self.returned == task.round.windows.len() {
            self.end_round();
        }
    }

    fn begin_cooling(&mut self) -> Cooling {
        let began = self.search.share_used();
        let left = if began < LAST_SHARE { LAST_SHARE - began } else { 1.0 - began };
        // One that would leave too little for the next takes all that is left.
        let stretched =
            |share: f64| if share * COOLING_GROWTH * 0.75 > left { left } else { share };
        let most_sweeps =
            MOST_SWEEPS_PER_PAIR * (self.search.instance().operation_count() as f64).powi(2) / 2.0;
        let share = self.outlook.map(|(share, sweeps_in_run)| {
            let slowest = most_sweeps.max(FIRST_SWEEPS) / sweeps_in_run;
            self.was_slowest = slowest <= stretched(share);
            stretched(share).min(slowest)
        });
        Cooling {
            steps: Step::all_of(self.search.instance(), &starting_schedule(self.search)),
            began,
            share,
            expected_sweeps: share
                .zip(self.outlook)
                .map_or(FIRST_SWEEPS, |(share, run)| share * run.1),
            sweeps: 0.0,
            shortest: Time::MAX,
            first_cutoff: self.search.cutoff(),
        }
    }

    fn begin_round(&mut self) {
        let mut cooling = self.cooling.take().unwrap_or_else(|| self.begin_cooling());
        let parameters = self.scale.parameters(cooling.progress(self.search).min(1.0));
        let (instance, shift) = (self.search.instance(), self.rng.random_range(-1.0..1.0));
        let round = Round::new(instance, &mut cooling.steps, parameters, self.threads, shift);
        (self.cooling, self.round) = (Some(cooling), Some(Arc::new(round)));
        (self.taken, self.returned) = (0, 0);
    }

    fn end_round(&mut self) {
        let (search, instance) = (self.search, self.search.instance());
        self.round = None;
        let mut cooling = self.cooling.take().expect("a cooling outlasts its rounds");
        let schedule = Step::schedule(instance, &cooling.steps);
        let makespan = schedule.makespan(instance);
        cooling.shortest = cooling.shortest.min(makespan);
        if makespan <= search.cutoff()
            && self.unreported.as_ref().is_none_or(|best| makespan < best.1)
        {
            self.unreported = Some((schedule, makespan));
        }
        let is_over = cooling.progress(search) >= 1.0;
        if is_over
            || self.sweeps_since_offer >= SWEEPS_BETWEEN_OFFERS
            || makespan <= search.lower_bound()
        {
            self.report();
        }
        if !is_over {
            self.cooling = Some(cooling);
            return;
        }
        let used = cooling.used(search).max(1e-7);
        self.outlook = Some((used * COOLING_GROWTH, cooling.sweeps / used));
        let has_won = cooling.shortest <= cooling.first_cutoff.min(search.cutoff() + 1);
        let evidence = if has_won { 1.0 } else { (cooling.sweeps / FAIR_SWEEPS).min(1.0) };
        let odds =
            self.merit / (1.0 - self.merit) * MERIT_FACTORS[usize::from(!has_won)].powf(evidence);
        self.merit = (odds / (1.0 + odds)).clamp(MERIT[0], MERIT[1]);
    }

    /// Offers the best schedule that it has kept back.
    pub fn report(&mut self) {
        if let Some((schedule, _)) = self.unreported.take() {
            self.search.offer(schedule, NAME);
            self.sweeps_since_offer = 0.0;
        }
    }
}

impl Cooling {
    /// Its share of the run so far. Without a limit the run's share starts again from 0 now and then.
    fn used(&self, search: &Search) -> f64 {
        (search.share_used() - self.began).rem_euclid(1.0)
    }

    fn progress(&self, search: &Search) -> f64 {
        match self.share {
            Some(share) => self.used(search) / share,
            None => {
                let left = (LAST_SHARE - self.began).max(0.01);
                let done = (self.sweeps / FIRST_SWEEPS).max(self.used(search) / left);
                FIRST_PROGRESS + (1.0 - FIRST_PROGRESS) * done
            }
        }
    }
}
