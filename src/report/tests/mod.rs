//! The tests that a report makes, tried on made-up records whose truth is known.

mod contests;
mod features;
mod verdicts;

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::paper;
use crate::generate::FlexibilityType;
use crate::run::{Initial, Record, TracePoint};
use crate::shop::Time;
use crate::solver::{Status, gap};
use crate::study::{Design, FeatureSet, Results};

const LIMIT: f64 = 10.0;

/// An instance, with the start and the simple bound that every backend is handed.
#[derive(Clone, Copy)]
struct Shop {
    jobs: usize,
    base: u32,
    design: Design,
    features: FeatureSet,
    start: Time,
    bound: Time,
}

/// How a run ends.
#[derive(Clone, Copy)]
struct End {
    makespan: Time,
    bound: Time,
    seconds: f64,
}

impl Shop {
    /// A start of 10,000 with this gap.
    fn new(base: u32, design: Design, gap: f64) -> Self {
        Self {
            jobs: 9,
            base,
            design,
            features: FeatureSet::default(),
            start: 10_000,
            bound: (10_000.0 * (1.0 - gap)).round() as Time,
        }
    }

    fn untouched(&self) -> End {
        End { makespan: self.start, bound: self.bound, seconds: 0.001 }
    }

    /// With a schedule of this gap, where that is shorter than the start.
    fn narrowed_to(&self, gap: f64) -> End {
        let makespan = ((self.bound as f64 / (1.0 - gap.max(0.0))).round() as Time).min(self.start);
        End { makespan, bound: self.bound, seconds: 1.0 }
    }

    fn proved_in(&self, seconds: f64) -> End {
        End { makespan: self.bound, bound: self.bound, seconds }
    }

    fn start_gap(&self) -> f64 {
        gap(self.start, self.bound)
    }

    fn record(&self, End { makespan, bound, seconds }: End, template: &Record) -> Record {
        let point = |seconds, makespan, lower_bound| TracePoint {
            seconds,
            value: Some(makespan),
            makespan: Some(makespan),
            lower_bound,
            by: String::new(),
        };
        let mut record = Record {
            status: Status::of(Some(makespan), bound, None),
            value: Some(makespan),
            makespan: Some(makespan),
            lower_bound: bound,
            gap: Some(gap(makespan, bound)),
            seconds,
            initial: Initial {
                value: Some(self.start),
                makespan: Some(self.start),
                lower_bound: self.bound,
            },
            trace: vec![point(0.0, self.start, self.bound), point(seconds, makespan, bound)],
            ..template.clone()
        };
        record.instance.name = format!("{}-{}", self.jobs, self.base);
        record.instance.hash =
            format!("{} {:?} {}", record.instance.name, self.design, self.features);
        (record.instance.features, record.objective) =
            (self.features.into(), self.features.objective());
        (record.instance.jobs, record.instance.machines) = (self.jobs, 9);
        record
    }
}

/// The paper's 18 cells on each base. The starts have the paper's gaps, and some noise.
fn papers_design(bases: u32, seed: u64) -> Vec<Shop> {
    let cells: BTreeSet<_> = paper::MEAN_GAPS
        .iter()
        .flat_map(|row| paper::FACTORS.map(|factor| Design::new(row.0, factor, row.1)))
        .collect();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut shops = Vec::new();
    for base in 0..bases {
        for &design in &cells {
            let kind = design.kind.unwrap_or(FlexibilityType::Random);
            let published = paper::mean_gap(kind, design.machine_dependent, design.factor).unwrap();
            shops.push(Shop::new(base, design, published * rng.random_range(0.9..1.1)));
        }
    }
    shops
}

/// A study in which `solve` says how the backend in each place ends on each shop.
fn study(backends: &[&str], shops: &[Shop], mut solve: impl FnMut(usize, &Shop) -> End) -> Results {
    let mut template: Record =
        serde_json::from_str(include_str!("../../../tests/fixtures/record-1.json")).unwrap();
    (template.schedule, template.settings.time_limit) = (None, Some(LIMIT));
    let mut named = Vec::new();
    for shop in shops {
        for (place, &name) in backends.iter().enumerate() {
            named.push((name.to_owned(), shop.record(solve(place, shop), &template)));
        }
    }
    let mut results = Results::named("Made up".to_owned(), named);
    for (runs, shop) in results.runs.chunks_mut(backends.len()).zip(shops) {
        runs.iter_mut().for_each(|run| run.cases[0].design = Some(shop.design));
    }
    results
}
