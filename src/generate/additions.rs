//! From a shop to the same shop with one more feature.
//!
//! Sizes follow from the shop's durations alone, never from a bound or a schedule, which a later
//! release might improve.

use std::fmt;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::copy::ShopCopy;
use super::{GenerateError, Stream, within};
use crate::shop::{
    Feature, Instance, InstanceBuilder, InstanceError, JobId, MAX_OPERATIONS, OperationId, Time,
};

/// A machine stops once in every period of this many mean durations.
const DURATIONS_PER_STOP: Time = 5;

/// A feature, and how much of it. They sort in the order in which they are added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Addition {
    /// Jobs form products of this many. One job of each takes in the others, as its parts.
    Assembly { jobs: u16 },
    /// The mean wait is this share of the mean duration.
    Waits { percent: u16 },
    /// The mean setup between two families is this share of the mean duration.
    Setups { percent: u16, families: u16 },
    /// Each machine is stopped for this share of the time.
    Downtime { percent: u16 },
    /// At a tightness of 100 percent, a job is on time only if it never waits for a machine.
    DueDates { tightness: u16, max_weight: u16 },
}

impl fmt::Display for Addition {
    /// What it adds to a shop's name.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assembly { jobs } => write!(formatter, "assembly{jobs}"),
            Self::Waits { percent } => write!(formatter, "waits{percent}"),
            Self::Setups { percent, .. } => write!(formatter, "setups{percent}"),
            Self::Downtime { percent } => write!(formatter, "downtime{percent}"),
            Self::DueDates { tightness, .. } => write!(formatter, "due{tightness}"),
        }
    }
}

impl Addition {
    pub(crate) const DEFAULT_ASSEMBLY: u16 = 3;
    pub(crate) const DEFAULT_WAITS: u16 = 50;
    pub(crate) const DEFAULT_SETUPS: u16 = 50;
    pub(crate) const DEFAULT_FAMILIES: u16 = 5;
    pub(crate) const DEFAULT_DOWNTIME: u16 = 15;
    pub(crate) const DEFAULT_TIGHTNESS: u16 = 70;
    pub(crate) const DEFAULT_MAX_WEIGHT: u16 = 4;

    /// Stops and due dates follow the length of the jobs, so add them after assembly and waits.
    ///
    /// # Errors
    /// When a size is out of range, or the shop has the feature already or is too small for it.
    pub fn apply(self, base: &Instance, seed: u64) -> Result<Instance, GenerateError> {
        self.check(base)?;
        let copy = ShopCopy::of(base);
        let mut shop = copy.builder(format!("{}-{self}", base.name()), |operation| {
            base.options(operation).iter().map(|on| (on.machine.index(), on.duration)).collect()
        })?;
        let draw = |stream: Stream| Draw { base, rng: stream.seeded(seed) };
        match self {
            Self::Assembly { jobs } => draw(Stream::Assembly).assembly(&mut shop, jobs.into()),
            Self::Waits { percent } => draw(Stream::Waits).waits(&mut shop, percent),
            Self::Setups { percent, families } => {
                draw(Stream::Setups).setups(&mut shop, percent, families.into())?;
            }
            Self::Downtime { percent } => draw(Stream::Downtime).downtime(&mut shop, percent)?,
            Self::DueDates { tightness, max_weight } => {
                draw(Stream::DueDates).due_dates(&mut shop, tightness);
                draw(Stream::Weights).weights(&mut shop, max_weight);
            }
        }
        copy.finish(shop)
    }

    fn check(self, base: &Instance) -> Result<(), GenerateError> {
        let range = |what, value, least, most| {
            let holds = (least..=most).contains(&value);
            holds.then_some(()).ok_or(GenerateError::OutOfRange { what, least, most })
        };
        let (what, is_there, has_room) = match self {
            Self::Assembly { jobs } => {
                range("number of jobs in a product", jobs, 2, 1000)?;
                ("precedences", base.has(Feature::Precedences), base.job_count() > 1)
            }
            Self::Waits { percent } => {
                range("percentage of waits", percent, 1, 1000)?;
                let has_room = base.operations().any(|each| base.successors(each).next().is_some());
                ("waits", base.has(Feature::Waits), has_room)
            }
            Self::Setups { percent, families } => {
                range("percentage of setups", percent, 1, 1000)?;
                range("number of families", families, 2, 1000)?;
                ("setups", base.has(Feature::Setups), true)
            }
            Self::Downtime { percent } => {
                range("percentage of downtime", percent, 1, 50)?;
                ("downtime", base.has(Feature::Downtime), true)
            }
            Self::DueDates { tightness, max_weight } => {
                range("tightness of due dates", tightness, 0, 100)?;
                range("largest weight", max_weight, 1, 1000)?;
                let is_set = |job| base.due(job).is_some() || base.weight(job) != 1;
                ("due dates or weights", base.jobs().any(is_set), true)
            }
        };
        match (is_there, has_room) {
            (true, _) => Err(GenerateError::AlreadyThere(base.name().to_owned(), what)),
            (_, false) => Err(GenerateError::TooSmall(base.name().to_owned(), what)),
            _ => Ok(()),
        }
    }
}

struct Draw<'a> {
    base: &'a Instance,
    rng: ChaCha8Rng,
}

impl Draw<'_> {
    /// A part must be done before a random operation in the second half of its product's job.
    fn assembly(mut self, shop: &mut InstanceBuilder, jobs_per_product: usize) {
        let base = self.base;
        for product in self.shuffled_jobs().chunks(jobs_per_product) {
            let steps: Vec<_> = base.operations_of(product[0]).collect();
            let mut inputs: Vec<Vec<OperationId>> =
                steps.iter().map(|&step| base.predecessors(step).collect()).collect();
            for &part in &product[1..] {
                let step = self.rng.random_range(steps.len() / 2..steps.len());
                inputs[step].extend(base.operations_of(part).last());
            }
            for (step, inputs) in steps.into_iter().zip(inputs) {
                shop.set_predecessors(step, inputs);
            }
        }
    }

    fn waits(mut self, shop: &mut InstanceBuilder, percent: u16) {
        let mean = self.share_of_mean_duration(percent.into());
        for operation in self.base.operations() {
            shop.set_delay(operation, self.rng.random_range(1..2 * mean));
        }
    }

    /// The longest setup is twice the shortest, so they keep the triangle inequality.
    fn setups(
        mut self,
        shop: &mut InstanceBuilder,
        percent: u16,
        families: usize,
    ) -> Result<(), InstanceError> {
        let count = families.min(self.base.job_count());
        let names: Vec<_> = (1..=count).map(|number| format!("F{number}")).collect();
        for (job, name) in self.shuffled_jobs().into_iter().zip(names.iter().cycle()) {
            self.base.operations_of(job).for_each(|operation| shop.set_family(operation, name));
        }
        let shortest = (2 * self.share_of_mean_duration(percent.into()) + 1) / 3;
        for from in [None].into_iter().chain(names.iter().map(|name| Some(name.as_str()))) {
            for to in names.iter().filter(|to| Some(to.as_str()) != from) {
                shop.add_setup(None, from, to, self.rng.random_range(shortest..=2 * shortest))?;
            }
        }
        Ok(())
    }

    /// Stops go on until each machine has had twice the shop's span to work in.
    fn downtime(mut self, shop: &mut InstanceBuilder, percent: u16) -> Result<(), InstanceError> {
        let period = self.share_of_mean_duration(100 * DURATIONS_PER_STOP).max(2);
        let length = ((period * Time::from(percent) + 50) / 100).max(1);
        let periods = 2 * span(self.base) / (period - length) + 1;
        let stops = (periods as usize).saturating_mul(self.base.machine_count());
        within("number of stops", stops, MAX_OPERATIONS)?;
        for first in (0..periods).map(|number| number * period) {
            for machine in self.base.machines() {
                let start = first + self.rng.random_range(0..=period - length);
                shop.add_downtime(machine, start..start + length)?;
            }
        }
        Ok(())
    }

    fn due_dates(mut self, shop: &mut InstanceBuilder, tightness: u16) {
        let most_slack = span(self.base) * Time::from(100 - tightness) / 100;
        for (job, end) in self.base.jobs().zip(unhindered_ends(self.base)) {
            // Drawn as a share, so that a job keeps its place at any tightness.
            shop.set_due(job, end + most_slack * self.rng.random_range(0..=1000) / 1000);
        }
    }

    fn weights(mut self, shop: &mut InstanceBuilder, max_weight: u16) {
        for job in self.base.jobs() {
            shop.set_weight(job, self.rng.random_range(1..=max_weight.into()));
        }
    }

    fn shuffled_jobs(&mut self) -> Vec<JobId> {
        let mut jobs: Vec<_> = self.base.jobs().collect();
        jobs.shuffle(&mut self.rng);
        jobs
    }

    /// Rounded, and at least 1.
    fn share_of_mean_duration(&self, percent: Time) -> Time {
        let whole = 100 * self.base.operation_count() as Time;
        ((work(self.base) * percent + whole / 2) / whole).max(1)
    }
}

fn work(shop: &Instance) -> Time {
    shop.operations().map(|operation| shop.shortest_duration(operation)).sum()
}

/// The latest unhindered end, or a machine's mean load if that is more.
fn span(shop: &Instance) -> Time {
    unhindered_ends(shop).into_iter().fold(work(shop) / shop.machine_count() as Time, Time::max)
}

/// When each job would end if its fastest machines were always free.
fn unhindered_ends(shop: &Instance) -> Vec<Time> {
    let mut ends = vec![0; shop.operation_count()];
    for operation in shop.topological_order() {
        let ready =
            shop.predecessors(operation).map(|before| ends[before.index()] + shop.delay(before));
        let start = ready.fold(shop.release(shop.job_of(operation)), Time::max);
        ends[operation.index()] = start + shop.shortest_duration(operation);
    }
    let end_of = |job| shop.operations_of(job).map(|each| ends[each.index()]).fold(0, Time::max);
    shop.jobs().map(end_of).collect()
}
