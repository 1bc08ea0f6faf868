//! Proofs and gaps over time.

use crate::report::chart::{Axis, Chart, Series};
use crate::report::document::{Block, Figure};
use crate::report::statistics::mean;
use crate::run::{Record, TracePoint};
use crate::solver::{Status, gap};
use crate::study::{Results, Run};

const EARLIEST: f64 = 0.001;
/// A curve over many runs is sampled at this many times.
const SAMPLES: i32 = 120;

pub(super) fn charts(results: &Results) -> Vec<Block> {
    let Some(first) = results.runs.iter().find(|run| run.gap().is_some()) else {
        return Vec::new();
    };
    let end = results.runs.iter().map(|run| run.record.seconds).fold(10.0 * EARLIEST, f64::max);
    let times: Vec<_> = (0..=SAMPLES)
        .map(|step| {
            EARLIEST * (end / EARLIEST).powf(f64::from(step) / f64::from(SAMPLES)) * (1.0 + 1e-9)
        })
        .collect();
    let over_time = |name: &str, title: &str, y: Axis, series| {
        let chart = Chart {
            title: title.to_owned(),
            x: Axis::logarithmic("Seconds", EARLIEST, end),
            y,
            stepped: true,
            series,
        };
        Figure::new(name, title, chart.svg())
    };
    let curves =
        |suffix: &str, dashed: bool, value: &dyn Fn(&[&Run], f64) -> Option<f64>| -> Vec<Series> {
            let series = |(style, (backend, runs)): (usize, (&str, Vec<&Run>))| {
                let points =
                    times.iter().filter_map(|&time| Some((time, value(&runs, time)?))).collect();
                Series { name: format!("{backend}{suffix}"), style, dashed, points }
            };
            results
                .by_backend()
                .enumerate()
                .map(series)
                .filter(|series| !series.points.is_empty())
                .collect()
        };
    let gaps = curves("", false, &|runs, time| {
        mean_at(runs, time, |point| {
            Some(point.makespan.map_or(1.0, |makespan| gap(makespan, point.lower_bound)))
        })
    });
    let mut figures = vec![over_time(
        "convergence",
        "Convergence",
        Axis::linear("Mean gap", 0.0, range(&gaps).1),
        gaps,
    )];
    if results.runs.iter().all(|run| run.record.instance.hash == first.record.instance.hash) {
        let mut series = curves("", false, &|runs, time| {
            mean_at(runs, time, |point| point.makespan.map(|makespan| makespan as f64))
        });
        series.extend(curves(" bound", true, &|runs, time| {
            mean_at(runs, time, |point| Some(point.lower_bound as f64))
        }));
        let (least, most) = range(&series);
        figures.insert(
            0,
            over_time(
                "makespan-and-bound",
                "Makespan and bound",
                Axis::linear("Makespan", least, most),
                series,
            ),
        );
    } else {
        let proved = |runs: &[&Run], time| {
            mean(runs.iter().map(|run| {
                if run.record.status == Status::Optimal && run.record.seconds <= time {
                    100.0
                } else {
                    0.0
                }
            }))
        };
        figures.insert(
            0,
            over_time(
                "solved",
                "Solved over time",
                Axis::linear("Runs proved optimal (%)", 0.0, 100.0),
                curves("", false, &proved),
            ),
        );
    }
    vec![
        Block::figures(figures),
        Block::text(
            "Means leave out the runs that were too large or failed. Before a run has a schedule, its gap counts as 1.",
        ),
    ]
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
