//! What `explain` finds out.

use std::time::Duration;

use serde::Serialize;

use crate::backends::shared::encoding::{Family, FamilySizes, Formulation, Frame, Purpose};
use crate::backends::{Backend, ModelOptions, cp};
use crate::generate::{with_longer_times, with_twice_the_options};
use crate::run::InstanceSummary;
use crate::shop::{Feature, Limits, Time};
use crate::solver::Solver;

/// Larger models are estimated from samples, and have no LP solved.
const MOST_COUNTED_ENTRIES: f64 = 3e7;
const MOST_LP_ENTRIES: f64 = 2e6;
pub const LONGER: Time = 10;

#[derive(Serialize)]
pub struct Facts {
    pub instance: InstanceSummary,
    pub lower_bound: Time,
    pub horizon: Time,
    /// Where tardiness is the objective, the most that the models allow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_tardiness: Option<Time>,
    pub textbook: bool,
    pub encodings: Vec<Encoding>,
    /// The encodings that cannot state this shop.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unsupported: Vec<Unsupported>,
}

#[derive(Serialize)]
pub struct Unsupported {
    pub backend: String,
    pub feature: Feature,
}

#[derive(Serialize)]
pub struct Encoding {
    pub backend: String,
    pub variables: u64,
    pub constraints: u64,
    /// Non-zeros, or literals.
    pub entries: Option<u64>,
    /// Whether the counts come from samples.
    pub estimated: bool,
    /// The counts as a run estimates them before it builds the model.
    pub estimate: crate::solver::ModelSize,
    pub memory_bytes: u64,
    pub lp_bound: Option<f64>,
    pub families: Vec<Family>,
    /// How many times as many constraints there would be.
    pub growth: Growth,
}

#[derive(Serialize)]
pub struct Growth {
    pub ten_times_the_durations: Option<f64>,
    pub twice_the_flexibility: Option<f64>,
}

impl Facts {
    pub fn of(frame: &Frame, options: &ModelOptions, lp_limit: Duration) -> Self {
        let instance = frame.instance;
        // The horizon is kept, scaled with the times, so that one thing changes at a time.
        let (longer, wider) =
            (with_longer_times(instance, LONGER), with_twice_the_options(instance));
        let limits =
            |scale| Limits { value: frame.ceiling * scale, horizon: frame.horizon * scale };
        let longer = longer.as_ref().map(|longer| options.frame_within(longer, limits(LONGER)));
        let wider = wider.as_ref().map(|wider| options.frame_within(wider, limits(1)));
        let growth = |present: u64, constraints: &dyn Fn(&Frame) -> u64| {
            let ratio = |other: &Frame| {
                (100.0 * constraints(other) as f64 / present.max(1) as f64).round() / 100.0
            };
            Growth {
                ten_times_the_durations: longer.as_ref().map(ratio),
                twice_the_flexibility: wider.as_ref().map(ratio),
            }
        };
        let (mut all, mut unsupported) = (Vec::new(), Vec::new());
        for (backend, formulation) in Backend::encodings() {
            if let Some(feature) = instance.features().find(|&feature| !backend.supports(feature)) {
                unsupported.push(Unsupported { backend: backend.to_string(), feature });
                continue;
            }
            let sampled = formulation.sizes(frame, Purpose::Estimate);
            let growth = growth(sampled.model_size().constraints, &|frame| {
                formulation.sizes(frame, Purpose::Estimate).model_size().constraints
            });
            all.push(Encoding::of(
                backend.to_string(),
                formulation,
                frame,
                sampled,
                growth,
                (options.memory_limit, lp_limit),
            ));
        }
        let (size, memory_bytes) = cp::estimate(instance);
        all.push(Encoding {
            backend: "cp".to_owned(),
            variables: size.variables,
            constraints: size.constraints,
            entries: None,
            estimated: true,
            estimate: size,
            memory_bytes,
            lp_bound: None,
            families: Vec::new(),
            growth: growth(size.constraints, &|frame| cp::estimate(frame.instance).0.constraints),
        });
        Self {
            instance: InstanceSummary::of(instance),
            lower_bound: instance.simple_bound(),
            horizon: frame.horizon,
            textbook: frame.textbook,
            max_tardiness: instance.has(Feature::Tardiness).then_some(frame.ceiling),
            encodings: all,
            unsupported,
        }
    }
}

impl Encoding {
    fn of(
        backend: String,
        formulation: &dyn Formulation,
        frame: &Frame,
        sampled: FamilySizes,
        growth: Growth,
        (memory_limit, lp_limit): (u64, Duration),
    ) -> Self {
        let (estimate, entries, memory_bytes) =
            (sampled.model_size(), sampled.total().entries, formulation.bytes(&sampled));
        let estimated = entries > MOST_COUNTED_ENTRIES;
        let sizes = if estimated { sampled } else { formulation.sizes(frame, Purpose::Count) };
        let is_solvable =
            entries <= MOST_LP_ENTRIES && memory_bytes <= memory_limit && !lp_limit.is_zero();
        let lp_bound = is_solvable.then(|| formulation.relaxation_bound(frame, lp_limit)).flatten();
        Self {
            backend,
            variables: sizes.model_size().variables,
            constraints: sizes.model_size().constraints,
            entries: Some(sizes.total().entries as u64),
            estimated,
            estimate,
            memory_bytes,
            lp_bound: lp_bound.map(|bound| (bound * 1e6).round() / 1e6),
            families: sizes.families().collect(),
            growth,
        }
    }
}
