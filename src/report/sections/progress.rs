//! Proofs and gaps over time.

use super::{MOST_OPEN, capitalised};
use crate::report::chart::{Axis, Chart, Series};
use crate::report::document::{Block, Figure};
use crate::report::evaluation::Evaluation;
use crate::report::statistics::mean;
use crate::run::{Record, TracePoint};
use crate::solver::{Status, gap};
use crate::study::{FeatureSet, Results, Run};

const EARLIEST: f64 = 0.001;
/// A curve over many runs is sampled at this many times.
const SAMPLES: i32 = 120;

/// Some runs of each backend.
type Runs<'a, 'r> = &'a dyn Fn(usize) -> Vec<&'r Run>;

pub(super) fn charts(evaluation: &Evaluation) -> Vec<Block> {
    let sets = Vec::from_iter(evaluation.results.feature_sets());
    let part = |&features: &FeatureSet| {
        let blocks = on_shops_with(evaluation, features, &format!("-{features}"));
        let (title, is_folded) = (format!("Shops with {features}"), sets.len() > MOST_OPEN);
        (!blocks.is_empty()).then_some(Block::Part { title, is_folded, blocks })
    };
    match sets[..] {
        [only] => on_shops_with(evaluation, only, ""),
        _ => sets.iter().filter_map(part).collect(),
    }
}

/// `file` is the end of the charts' names.
fn on_shops_with(evaluation: &Evaluation, features: FeatureSet, file: &str) -> Vec<Block> {
    let results = evaluation.results;
    let runs = || results.runs.iter().filter(|run| run.features() == features);
    let Some(first) = runs().find(|run| run.gap().is_some()) else { return Vec::new() };
    let all = |backend: usize| results.runs_of(backend, features);
    let of_traces = |suffix: &str, dashed: bool, value: fn(&TracePoint) -> Option<f64>| {
        curves(results, &all, suffix, dashed, &|runs, time| mean_at(runs, time, value))
    };
    let mut figures = Vec::new();
    if runs().all(|run| run.record.instance.hash == first.record.instance.hash) {
        let mut series = of_traces("", false, |point| point.value.map(|value| value as f64));
        series.extend(of_traces(" bound", true, |point| Some(point.lower_bound as f64)));
        let (least, most) = range(&series);
        let objective = features.objective().to_string();
        let (name, value) = (format!("{objective}-and-bound{file}"), capitalised(&objective));
        let y = Axis::linear(&value, least, most);
        figures.extend(
            (!series.is_empty())
                .then(|| over_time(results, &name, &format!("{value} and bound"), y, series)),
        );
    } else if results.backends.len() < 2 || evaluation.shown().len() > 1 {
        // Otherwise the one group's contests have this chart.
        figures.push(proofs(results, &all, file));
    }
    let gaps = of_traces("", false, |point| {
        Some(point.value.map_or(1.0, |value| gap(value, point.lower_bound)))
    });
    // A report from `results.csv` has no traces.
    if gaps.is_empty() {
        return (!figures.is_empty()).then(|| Block::figures(figures)).into_iter().collect();
    }
    let y = Axis::linear("Mean gap", 0.0, range(&gaps).1);
    figures.push(over_time(results, &format!("convergence{file}"), "Convergence", y, gaps));
    vec![
        Block::figures(figures),
        Block::text(format!(
            "These are all the runs{} together. Means leave out those that were too large or failed. Before a run has a schedule, its gap counts as 1.",
            if file.is_empty() { "" } else { " on such shops" }
        )),
    ]
}

pub(super) fn proofs(results: &Results, runs: Runs, suffix: &str) -> Figure {
    let proved = |runs: &[&Run], time| {
        let is_proved =
            |run: &&Run| run.record.status == Status::Optimal && run.record.seconds <= time;
        mean(
            runs.iter()
                .filter(|run| run.is_supported())
                .map(|run| 100.0 * f64::from(is_proved(run))),
        )
    };
    let y = Axis::linear("Runs proved optimal (%)", 0.0, 100.0);
    let series = curves(results, runs, "", false, &proved);
    over_time(results, &format!("solved{suffix}"), "Proved over time", y, series)
}

fn end(results: &Results) -> f64 {
    results.runs.iter().map(|run| run.record.seconds).fold(10.0 * EARLIEST, f64::max)
}

fn over_time(results: &Results, name: &str, title: &str, y: Axis, series: Vec<Series>) -> Figure {
    let x = Axis::logarithmic("Seconds", EARLIEST, end(results));
    Figure::new(name, title, Chart { title: title.to_owned(), x, y, stepped: true, series }.svg())
}

fn curves(
    results: &Results,
    runs: Runs,
    suffix: &str,
    dashed: bool,
    value: &dyn Fn(&[&Run], f64) -> Option<f64>,
) -> Vec<Series> {
    let span = end(results) / EARLIEST;
    let time =
        |step: i32| EARLIEST * span.powf(f64::from(step) / f64::from(SAMPLES)) * (1.0 + 1e-9);
    let series = |(style, backend): (usize, &String)| {
        let runs = runs(style);
        let points = (0..=SAMPLES).map(time).filter_map(|time| Some((time, value(&runs, time)?)));
        Series { name: format!("{backend}{suffix}"), style, dashed, points: points.collect() }
    };
    results
        .backends
        .iter()
        .enumerate()
        .map(series)
        .filter(|series| !series.points.is_empty())
        .collect()
}

fn mean_at(runs: &[&Run], time: f64, value: impl Fn(&TracePoint) -> Option<f64>) -> Option<f64> {
    mean(
        runs.iter()
            .filter(|run| run.gap().is_some() || run.record.status == Status::Unknown)
            .filter_map(|run| value(latest(&run.record, time)?)),
    )
}

fn latest(record: &Record, time: f64) -> Option<&TracePoint> {
    record.trace.get(record.trace.partition_point(|point| point.seconds <= time).saturating_sub(1))
}

fn range(series: &[Series]) -> (f64, f64) {
    let values = || series.iter().flat_map(|series| &series.points).map(|point| point.1);
    (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(1.0))
}
