//! The paper's Table 1 and Figure 2, for each backend.

use super::{by_group, number};
use crate::generate::FlexibilityType;
use crate::report::chart::{Axis, Chart, Series};
use crate::report::document::{Block, Figure, Table};
use crate::report::evaluation::{Evaluation, GroupResults, Subject};
use crate::report::grid::Grid;
use crate::report::paper;
use crate::report::statistics::mean;
use crate::study::{CLOCK_NOISE, Design, Measure};

/// More groups than this do not fit across a table.
const MOST_COLUMNS: usize = 12;

pub(super) fn row_name((kind, machine_dependent): (FlexibilityType, bool)) -> String {
    format!("{kind}{}", if machine_dependent { ", dependent" } else { "" })
}

pub(super) fn gaps(evaluation: &Evaluation) -> Vec<Block> {
    if !evaluation.has_contrasts() {
        return Vec::new();
    }
    let means = evaluation.subjects().flat_map(|(_, Subject { grid, .. })| {
        grid.cells.keys().filter_map(|&design| grid.mean(design, Measure::Gap))
    });
    let highest = means.chain(paper::MEAN_GAPS.iter().flat_map(|row| row.2)).fold(0.0, f64::max);
    let rows: Vec<_> = paper::MEAN_GAPS.iter().map(|row| (row.0, row.1)).collect();
    let chart = chart(
        "The paper: CP Optimizer, 1000 s",
        Axis::linear("Mean gap", 0.0, highest),
        &rows,
        &paper::FACTORS,
        paper::mean_gap,
    );
    let mut blocks = vec![
        Block::text(
            "\"Dependent\" marks machine-dependent times. The paper's figures are for ten shops of 100 jobs and 100 machines, so at other sizes only the pattern compares.",
        ),
        Block::figures(vec![Figure::new("gaps-paper", &chart.title, chart.svg())]),
    ];
    blocks.extend(by_group(&evaluation.judged(), |group, suffix| {
        let figure = |(place, subject): (usize, &Subject)| {
            figure(subject, &format!("gaps-{place}-{}{suffix}", subject.name), highest)
        };
        vec![Block::figures(group.subjects.iter().enumerate().map(figure).collect())]
    }));
    let subjects = evaluation.judged()[0].subjects.len();
    blocks.push(Block::folded(
        "The same as tables",
        (0..subjects).map(|place| table(evaluation, place)).collect(),
    ));
    blocks.extend(by_size(evaluation));
    blocks
}

fn chart(
    title: &str,
    y: Axis,
    rows: &[(FlexibilityType, bool)],
    factors: &[usize],
    value: impl Fn(FlexibilityType, bool, usize) -> Option<f64>,
) -> Chart {
    let series = |&(kind, dependent): &(FlexibilityType, bool)| Series {
        name: row_name((kind, dependent)),
        style: kind as usize,
        dashed: dependent,
        points: factors
            .iter()
            .filter_map(|&factor| Some((factor as f64, value(kind, dependent, factor)?)))
            .collect(),
    };
    let x = Axis::at("Flexibility factor", factors.iter().map(|&factor| factor as f64).collect());
    Chart {
        title: title.to_owned(),
        x,
        y,
        stepped: false,
        series: rows.iter().map(series).collect(),
    }
}

/// Gaps, or times where there are no gaps.
fn figure(Subject { name, grid, .. }: &Subject, file: &str, highest_gap: f64) -> Figure {
    let measure = grid.measure_for(grid.cells.keys().copied());
    let value = |design| {
        grid.mean(design, measure)
            .map(|mean| if measure == Measure::Time { mean.exp() } else { mean })
    };
    let highest = grid.cells.keys().filter_map(|&design| value(design)).fold(0.0, f64::max);
    let y = match measure {
        Measure::Time => Axis::linear(
            &format!("Seconds to a proof, {CLOCK_NOISE} or more"),
            0.0,
            highest.max(2.0 * CLOCK_NOISE),
        ),
        // One scale for all, unless that would flatten the lines.
        _ if 4.0 * highest > highest_gap => Axis::linear("Mean gap", 0.0, highest_gap),
        _ => Axis::linear("Mean gap (own scale)", 0.0, highest.max(0.01)),
    };
    let chart = chart(name, y, &grid.rows(), &grid.factors(), |kind, dependent, factor| {
        value(Design::new(kind, factor, dependent))
    });
    Figure::new(file, format!("{name} by type and flexibility"), chart.svg())
}

/// For the subject in this place of every group.
fn table(evaluation: &Evaluation, place: usize) -> Block {
    let factors = evaluation.factors();
    let header = ["Shops", "Type"]
        .map(str::to_owned)
        .into_iter()
        .chain(factors.iter().map(|factor| format!("flex {factor}")));
    let mut rows = Vec::new();
    for group in evaluation.judged() {
        let grid = &group.subjects[place].grid;
        for (kind, dependent) in grid.rows() {
            let cell = |&factor: &usize| {
                let published = paper::mean_gap(kind, dependent, factor)
                    .map_or(String::new(), |gap| format!(" ({gap:.3})"));
                own_cell(grid, Design::new(kind, factor, dependent)) + &published
            };
            rows.push(
                [group.name.clone(), row_name((kind, dependent))]
                    .into_iter()
                    .chain(factors.iter().map(cell))
                    .collect(),
            );
        }
    }
    let name = evaluation.judged()[0].subjects[place].name;
    let caption = format!("{name}: mean gap over the bases, with the paper's in brackets.");
    Table::block(&format!("gaps-{place}-{name}"), caption, 2, header, rows)
}

fn own_cell(grid: &Grid, design: Design) -> String {
    match (grid.mean(design, Measure::Gap), grid.unusable(design)) {
        (mean, 0) => number(mean, 3),
        (None, _) => "too large, failed or no schedule".to_owned(),
        (mean, unusable) => {
            format!("{}, {unusable} too large, failed or with no schedule", number(mean, 3))
        }
    }
}

fn by_size(evaluation: &Evaluation) -> Option<Block> {
    let (results, groups) = (evaluation.results, evaluation.judged());
    let row = |(backend, name): (usize, &String)| {
        let cell = |group: &&GroupResults| {
            let gaps: Vec<_> = group.runs_of(backend).iter().map(|run| run.gap()).collect();
            format!(
                "{} ({} of {})",
                number(mean(gaps.iter().flatten().copied()), 3),
                gaps.iter().filter(|&&gap| gap == Some(0.0)).count(),
                gaps.len()
            )
        };
        [name.clone()].into_iter().chain(groups.iter().map(cell)).collect()
    };
    let header = ["Backend"].into_iter().chain(groups.iter().map(|group| group.name.as_str()));
    let caption = "By the base's jobs and machines: the mean gap, and the runs proved optimal.";
    let rows = results.backends.iter().enumerate().map(row);
    (2..=MOST_COLUMNS)
        .contains(&groups.len())
        .then(|| Table::block("gaps-by-size", caption, 1, header, rows))
}
