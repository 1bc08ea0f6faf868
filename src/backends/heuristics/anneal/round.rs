//! A schedule cut into windows for one round of annealing, and the soft lengths at the cuts.
//!
//! A soft length is the logarithm of a sum over paths, each counted as `exp(length / softness)`.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::parameters::Parameters;
use crate::shop::{Instance, MachineId, OperationId, Schedule, Time};

/// The longest window, in softnesses: the weights of its paths must fit an `f64`.
const LONGEST_WINDOW: f64 = 700.0;
/// With a terminal for the job and the machine of each, a window's nodes must fit a `u16`.
const LARGEST_WINDOW: usize = 21_000;

/// Each cut has a place for every job and machine. Softness is kept high enough for this many in all.
const MOST_CUT_PLACES: f64 = 2e6;
/// Windows are planned this much smaller than their limits, since cuts move.
const LEEWAY: f64 = 1.3;

fn chain_count(instance: &Instance) -> usize {
    instance.job_count() + instance.machine_count()
}

/// About the most memory that a round's cuts take.
pub fn bytes(instance: &Instance) -> u64 {
    let windows = 2.0 + LEEWAY * instance.operation_count() as f64 / LARGEST_WINDOW as f64;
    let places = windows * chain_count(instance) as f64;
    16 * places as u64
}

/// The softness below which a schedule this long would need too many windows.
pub fn least_softness(instance: &Instance, makespan: Time) -> f64 {
    let windows = (MOST_CUT_PLACES / chain_count(instance) as f64).max(1.0);
    LEEWAY * makespan as f64 / (windows * LONGEST_WINDOW)
}

/// An operation in a topological order of a schedule.
#[derive(Clone, Copy)]
pub struct Step {
    pub operation: OperationId,
    pub machine: MachineId,
    pub duration: Time,
}

impl Step {
    pub fn all_of(instance: &Instance, schedule: &Schedule) -> Vec<Self> {
        let step = |operation| {
            let placed = schedule[operation];
            Self { operation, machine: placed.machine, duration: placed.end - placed.start }
        };
        schedule.chronological_order(instance).into_iter().map(step).collect()
    }

    pub fn schedule(instance: &Instance, steps: &[Self]) -> Schedule {
        Schedule::from_sequence(instance, steps.iter().map(|step| (step.operation, step.machine)))
    }

    /// The places of its job and its machine among the chains: all jobs, then all machines.
    pub fn chains(&self, instance: &Instance) -> [usize; 2] {
        [instance.job_of(self.operation).index(), instance.job_count() + self.machine.index()]
    }
}

/// For each chain, the soft length behind a place in the order, and the one ahead of it.
pub type Cut = [Vec<f64>; 2];

pub struct Window {
    pub ranks: Range<usize>,
    /// In soft time: its middle, and how long it lasts.
    pub centre: f64,
    pub span: f64,
}

pub struct Round {
    pub parameters: Parameters,
    pub windows: Vec<Window>,
    /// One before each window, and one after the last. Windows keep theirs up to date.
    cuts: Vec<Mutex<Cut>>,
    /// The soft makespan as the round began.
    pub total: f64,
}

/// A step with its soft head and tail, itself included in each.
struct Timed(Step, [f64; 2]);

impl Round {
    /// Sorts the steps, and cuts them into windows for this many threads. The cuts are moved by
    /// `shift`, from -1 to 1, so that no two operations stay apart for good.
    pub fn new(
        instance: &Instance,
        steps: &mut [Step],
        parameters: Parameters,
        threads: usize,
        shift: f64,
    ) -> Self {
        let ends = ends(instance, parameters);
        let extend = |lengths: &mut [f64], step: &Step| {
            let [job, machine] = step.chains(instance);
            let length =
                soft_max(lengths[job], lengths[machine]) + parameters.length(step.duration);
            (lengths[job], lengths[machine]) = (length, length);
            length
        };
        let [mut heads, mut tails] = ends.clone();
        let mut timed: Vec<_> =
            steps.iter().map(|step| Timed(*step, [extend(&mut heads, step), 0.0])).collect();
        let total = soft_total(&heads, &tails);
        for Timed(step, lengths) in timed.iter_mut().rev() {
            lengths[1] = extend(&mut tails, step);
        }
        // Midway between its earliest and latest place, an operation is among those it may trade with.
        let time = |Timed(_, [head, tail]): &Timed| (head - tail + total) / 2.0;
        // The sort is stable and the key never falls along an arc, so the order stays topological.
        timed.sort_by_key(|entry| (4.0 * time(entry)) as i64);
        steps.iter_mut().zip(&timed).for_each(|(step, entry)| *step = entry.0);
        let times: Vec<_> = timed.iter().map(time).collect();
        let windows = windows(&times, threads, shift);
        let cuts = cuts(instance, &timed, &windows, ends).into_iter().map(Mutex::new).collect();
        Self { parameters, windows, cuts, total }
    }

    /// The soft makespan, as the cut before this window has it.
    pub fn total_at(&self, window: usize) -> f64 {
        let [heads, tails] = &*self.cut(window);
        soft_total(heads, tails)
    }

    /// The cut before this window.
    pub fn cut(&self, window: usize) -> MutexGuard<'_, Cut> {
        self.cuts[window].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The soft lengths before the first operation, and after the last.
fn ends(instance: &Instance, parameters: Parameters) -> Cut {
    let side = |of_job: fn(&Instance, _) -> Time, of_machine: fn(&Instance, _) -> Time| {
        let jobs = instance.jobs().map(|job| of_job(instance, job));
        let machines = instance.machines().map(|machine| of_machine(instance, machine));
        jobs.chain(machines).map(|time| time as f64 / parameters.softness).collect()
    };
    [
        side(Instance::release, Instance::ready_time),
        side(Instance::job_tail, Instance::machine_tail),
    ]
}

/// Windows of about equal size, and where the limits allow, as many for each thread.
fn windows(times: &[f64], threads: usize, shift: f64) -> Vec<Window> {
    let count = times.len();
    let needed =
        (count as f64 / LARGEST_WINDOW as f64).max((times[count - 1] - times[0]) / LONGEST_WINDOW);
    let planned = ((LEEWAY * needed).min(count as f64) as usize + 1).next_multiple_of(threads);
    let size = count as f64 / planned as f64;
    let (mut windows, mut first) = (Vec::new(), 0);
    for number in 1..=planned {
        let end = (size * (number as f64 + 0.3 * shift)) as usize;
        let end = if number == planned { count } else { end };
        while first < end {
            let rest = &times[first..end.min(first + LARGEST_WINDOW)];
            let taken = rest.partition_point(|&time| time <= rest[0] + LONGEST_WINDOW).max(1);
            let (opens, closes) = (rest[0], rest[taken - 1]);
            let (centre, span) = (opens.midpoint(closes), (closes - opens).abs());
            windows.push(Window { ranks: first..first + taken, centre, span });
            first += taken;
        }
    }
    windows
}

fn cuts(instance: &Instance, timed: &[Timed], windows: &[Window], ends: Cut) -> Vec<Cut> {
    let [mut heads, mut tails] = ends;
    let mut cuts = vec![Cut::default(); windows.len() + 1];
    for (number, window) in windows.iter().enumerate() {
        cuts[number][0].clone_from(&heads);
        for Timed(step, [head, _]) in &timed[window.ranks.clone()] {
            step.chains(instance).into_iter().for_each(|chain| heads[chain] = *head);
        }
    }
    for (number, window) in windows.iter().enumerate().rev() {
        cuts[number + 1][1].clone_from(&tails);
        for Timed(step, [_, tail]) in timed[window.ranks.clone()].iter().rev() {
            step.chains(instance).into_iter().for_each(|chain| tails[chain] = *tail);
        }
    }
    (cuts[windows.len()][0], cuts[0][1]) = (heads, tails);
    cuts
}

/// `ln(exp(a) + exp(b))`: the maximum, and a little more where the two are close.
fn soft_max(a: f64, b: f64) -> f64 {
    a.max(b) + f64::from((1.0 + (-(a - b).abs().min(20.0) as f32).exp()).ln())
}

/// The soft length of all paths through a cut.
fn soft_total(heads: &[f64], tails: &[f64]) -> f64 {
    heads.iter().zip(tails).map(|(head, tail)| head + tail).reduce(soft_max).unwrap_or(0.0)
}
