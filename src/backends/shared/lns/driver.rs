//! The loop of a large neighbourhood search: choose, repair, accept, resize, report.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::cluster::{Cluster, Request};
use super::neighbourhood::{FREEINGS, Kind, Neighbourhood};
use super::sweep::{Sweep, Window};
use crate::backends::shared::subsolver::{Subsolver, TURN, starting_schedule};
use crate::backends::tuning::CLUSTER_WINDOW;
use crate::shop::{Instance, Objective, Schedule, Time};
use crate::solver::{Search, greedy_schedule};

const LEAST_SIZE: f64 = 4.0;
/// Reporting takes passes over the whole schedule, so it waits for this many microsteps of search
/// for each operation.
const WORK_BETWEEN_REPORTS: u64 = 10;

/// What solves a neighbourhood.
pub(crate) trait Repair {
    fn repair(&mut self, search: &Search, part: &Neighbourhood, effort: u64, seed: u64)
    -> Repaired;
}

impl<F: Fn(&Search, &Neighbourhood, u64, u64) -> Repaired> Repair for F {
    fn repair(
        &mut self,
        search: &Search,
        part: &Neighbourhood,
        effort: u64,
        seed: u64,
    ) -> Repaired {
        self(search, part, effort, seed)
    }
}

pub(crate) struct Repaired {
    /// A schedule of the neighbourhood's instance.
    pub schedule: Option<Schedule>,
    /// In microsteps.
    pub spent: u64,
    /// Whether the search ended before its effort did.
    pub is_solved: bool,
}

/// How one solver's neighbourhoods are chosen and sized.
#[derive(Clone, Copy)]
pub(crate) struct Policy {
    /// Each is as likely as it is frequent here.
    pub kinds: &'static [Kind],
    /// The operations that may move, at first.
    pub first_size: fn(&Instance) -> usize,
    /// What a kind's size is multiplied by when a neighbourhood is solved within a quarter of its
    /// effort, solved later, or not solved.
    pub growth: [f64; 3],
    /// The effort for one neighbourhood, from the shop's operations and the sweeps without a gain.
    pub effort: fn(u64, u64) -> u64,
}

pub(crate) struct Lns<'a, R> {
    search: &'a Search<'a>,
    /// What the trace calls its findings.
    name: &'a str,
    policy: Policy,
    repair: R,
    rng: Xoshiro256PlusPlus,
    /// The kinds of neighbourhood, each with its size.
    kinds: Vec<(Kind, f64)>,
    sweep: Sweep<'a>,
    /// The [`standing`] as the sweep began.
    began_with: (Time, Time),
    /// The run's cutoff when it was last looked at; a lower one means another method's schedule.
    known_cutoff: Time,
    fruitless_sweeps: u64,
    work_since_report: u64,
}

impl<'a, R: Repair> Lns<'a, R> {
    pub fn new(
        search: &'a Search<'a>,
        name: &'a str,
        policy: Policy,
        repair: R,
        seed: u64,
    ) -> Self {
        let (instance, known_cutoff) = (search.instance(), search.cutoff());
        let start = starting_schedule(search);
        let is_flexible = instance.is_flexible();
        let size = (policy.first_size)(instance) as f64;
        let kinds = policy.kinds.iter().filter(|kind| is_flexible || !kind.limits_machines());
        Self {
            search,
            name,
            policy,
            repair,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            kinds: kinds.map(|&kind| (kind, size)).collect(),
            sweep: Sweep::new(instance, &start),
            began_with: standing(search, &start),
            known_cutoff,
            fruitless_sweeps: 0,
            work_since_report: 0,
        }
    }

    /// Begins a sweep over this schedule, which need not be the run's best.
    pub fn start_from(&mut self, schedule: &Schedule) {
        self.sweep = Sweep::new(self.search.instance(), schedule);
        self.began_with = standing(self.search, schedule);
    }

    /// Begins again from the greedy schedule if this many sweeps have gained nothing.
    pub fn restart_after(&mut self, patience: u64) {
        if self.fruitless_sweeps >= patience {
            self.fruitless_sweeps = 0;
            self.start_from(&greedy_schedule(self.search.instance()));
        }
    }

    /// Works alone until the run is at `last_share` of its limit, or `patience` sweeps gain nothing.
    pub fn polish(&mut self, last_share: f64, patience: u64) {
        let search = self.search;
        while !search.should_stop()
            && search.share_used() < last_share
            && self.fruitless_sweeps < patience
        {
            self.work_for(1);
        }
    }

    /// Works for about this many microsteps, and charges them.
    pub fn work_for(&mut self, mut microsteps: u64) {
        while microsteps > 0 && !self.search.should_stop() {
            let spent = self.work(TURN).max(1);
            self.search.charge(spent);
            microsteps = microsteps.saturating_sub(spent);
        }
    }

    /// The next window for a kind of neighbourhood. It overlaps the last by a random part.
    fn next_window(&mut self, kind: Kind, size: usize) -> Window {
        let operations = self.search.instance().operation_count();
        let (width, strides) = match kind {
            _ if FREEINGS.contains(&kind) => (operations, 1),
            _ if kind.is_cluster() => (CLUSTER_WINDOW.max(4 * size), 2),
            _ => (size, 1),
        };
        if width >= operations {
            return self.sweep.next_window(width, width);
        }
        self.sweep.next_window(self.rng.random_range(width / 2..=width * 9 / 10) / strides, width)
    }

    /// Offers the schedule as it stands, and begins the next sweep if this one is over.
    pub fn report(&mut self, was_whole: bool) {
        let schedule = self.sweep.schedule();
        let (excess, value) = standing(self.search, &schedule);
        if value <= self.search.cutoff() && self.search.offer(schedule.clone(), self.name) {
            self.known_cutoff = value - 1;
        }
        if self.sweep.is_finished() {
            // Some window of a long sweep nearly always gains, which says little of the effort needed.
            if (excess, value) >= self.began_with {
                self.fruitless_sweeps += 1;
            } else if was_whole {
                self.fruitless_sweeps = 0;
            }
            self.start_from(&schedule);
        }
    }
}

/// How far a schedule is past a largest makespan that is a constraint, and its value. Less is better.
fn standing(search: &Search, schedule: &Schedule) -> (Time, Time) {
    let instance = search.instance();
    let limit =
        search.settings().max_makespan.filter(|_| instance.objective() != Objective::Makespan);
    let excess = limit.map_or(0, |limit| schedule.makespan(instance).saturating_sub(limit).max(0));
    (excess, schedule.value(instance))
}

impl<R: Repair> Subsolver for Lns<'_, R> {
    fn work(&mut self, _budget: u64) -> u64 {
        let (search, operations) = (self.search, self.search.instance().operation_count());
        if search.cutoff() < self.known_cutoff {
            (self.known_cutoff, self.fruitless_sweeps) = (search.cutoff(), 0);
            self.start_from(&starting_schedule(search));
        }
        let index = self.rng.random_range(0..self.kinds.len());
        let (kind, size) = (self.kinds[index].0, self.kinds[index].1 as usize);
        let window = self.next_window(kind, size);
        let request = Request {
            size,
            may_move: !kind.limits_machines(),
            has_stalled: self.fruitless_sweeps > 0,
            max_makespan: search.settings().max_makespan,
        };
        let cluster = match kind.is_cluster().then(|| Cluster::cut(&window, request, &mut self.rng))
        {
            Some(None) => return TURN,
            cut => cut.flatten(),
        };
        let part = Neighbourhood::new(
            cluster.as_ref().map_or(&window, |cluster| &cluster.part),
            kind,
            size,
            &mut self.rng,
        );
        let effort = (self.policy.effort)(operations as u64, self.fruitless_sweeps);
        let Repaired { schedule, spent, is_solved } =
            self.repair.repair(search, &part, effort, self.rng.random());

        let value = |schedule: &Schedule| schedule.value(part.instance);
        if let Some(schedule) = schedule.filter(|found| value(found) <= value(part.schedule)) {
            let pasted = cluster.map(|cluster| cluster.paste(&window.instance, &schedule));
            let found = pasted.unwrap_or(schedule);
            // With features the window is the whole shop, and has the last word.
            if search.instance().is_plain()
                || standing(search, &found) <= standing(search, &window.schedule)
            {
                self.sweep.replace(&window, &found);
            }
        }
        let growth =
            self.policy.growth[if is_solved { usize::from(spent >= effort / 4) } else { 2 }];
        self.kinds[index].1 = (self.kinds[index].1 * growth).min(operations as f64).max(LEAST_SIZE);

        let spent = spent + if kind.is_cluster() { window.operations.len() as u64 / 3 } else { 0 };
        self.work_since_report += spent;
        let is_due = self.work_since_report >= WORK_BETWEEN_REPORTS * operations as u64;
        if !(is_due || self.sweep.is_finished() || search.stops_after(spent)) {
            return spent;
        }
        self.work_since_report = 0;
        self.report(window.operations.len() == operations);
        spent + operations as u64 / 4
    }
}
