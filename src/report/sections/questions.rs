//! What the paper left open: makespan or bound, heuristics, and a phase transition.

use super::design::row_name;
use super::{MOST_OPEN, number, percent};
use crate::generate::FlexibilityType;
use crate::report::document::{Block, Table};
use crate::report::evaluation::{Evaluation, GroupResults, Subject};
use crate::report::grid::Grid;
use crate::report::paper;
use crate::report::statistics::{Paired, mean, rank_correlation};
use crate::study::{Design, Measure};

/// Fewer factors cannot tell a transition from a slope.
const FEWEST_FACTORS: usize = 5;

pub(super) fn all(evaluation: &Evaluation) -> Vec<Block> {
    if !evaluation.has_contrasts() {
        return Vec::new();
    }
    let part = |title: &str, block, is_folded| Block::Part {
        title: title.to_owned(),
        is_folded,
        blocks: vec![block],
    };
    let are_many = evaluation.judged().len() > MOST_OPEN;
    vec![
        part("Makespan or bound?", makespan_or_bound(evaluation), true),
        part("Do heuristics show the same pattern?", patterns(evaluation), are_many),
        part("Is there a phase transition as flexibility grows?", transition(evaluation), are_many),
    ]
}

fn makespan_or_bound(evaluation: &Evaluation) -> Block {
    let mut rows = Vec::new();
    for (group, subject, finding) in evaluation.findings() {
        if finding.measure != Measure::Gap || finding.claim.is_non_inferiority {
            continue;
        }
        for contrast in &finding.contrasts {
            let part =
                mean(contrast.differences.values().map(|difference| difference.from_makespan));
            let Some((test, part)) =
                contrast.plain.estimate.zip(part.filter(|part| part.is_finite()))
            else {
                continue;
            };
            let parts = [test.mean, part, test.mean - part].map(|value| number(Some(value), 3));
            let names = [&group.name, subject.name, &contrast.name].map(str::to_owned);
            rows.push(names.into_iter().chain(parts).collect());
        }
    }
    let caption = "Each difference in gap, divided into what the makespans and what the bounds contribute. A longer makespan widens the gap, and a higher bound narrows it.";
    let header = [
        "Shops",
        "Backend",
        "Contrast",
        "Difference in gap",
        "From the makespan",
        "From the bound",
    ];
    Table::block("makespan-or-bound", caption, 3, header, rows)
}

fn patterns(evaluation: &Evaluation) -> Block {
    let correlation = |grid: &Grid, other: &dyn Fn(Design) -> Option<f64>| {
        let pairs: Vec<_> = grid
            .cells
            .keys()
            .filter_map(|&design| grid.mean(design, Measure::Gap).zip(other(design)))
            .collect();
        number(rank_correlation(&pairs).filter(|_| pairs.len() > 2), 2)
    };
    let published = |design: Design| {
        paper::mean_gap(
            design.kind.unwrap_or(FlexibilityType::Random),
            design.machine_dependent,
            design.factor,
        )
    };
    let row = |(group, Subject { name, grid, .. }): (&GroupResults, &Subject)| {
        let with_others = group
            .subjects
            .iter()
            .map(|other| correlation(grid, &|design| other.grid.mean(design, Measure::Gap)));
        [group.name.clone(), (*name).to_owned(), correlation(grid, &published)]
            .into_iter()
            .chain(with_others)
            .collect()
    };
    let groups = evaluation.judged();
    let subjects = groups[0].subjects.iter().map(|subject| subject.name);
    let caption = "Spearman's rank correlation of the cells' mean gaps: 1 means that two find the same cells hard. The control is a heuristic, a dispatching rule; the backends tabu and anneal are others.";
    let header = ["Shops", "Backend", "The paper"].into_iter().chain(subjects);
    Table::block("patterns", caption, 2, header, evaluation.subjects().map(row))
}

fn transition(evaluation: &Evaluation) -> Block {
    let mut rows = Vec::new();
    for (group, subject) in evaluation.subjects() {
        let curves = subject
            .grid
            .rows()
            .into_iter()
            .filter_map(|row| curve(subject, row, evaluation.results.analysis.level));
        rows.extend(curves.map(|cells| [vec![group.name.clone()], cells].concat()));
    }
    if rows.is_empty() {
        return Block::text(format!("That takes a plan with at least {FEWEST_FACTORS} factors."));
    }
    let caption = "A peak is a factor that is harder than both the least and the greatest, by signed-rank tests corrected for the choice of factor. A sharp fall is one step that covers more than half of the curve's range.";
    let header = [
        "Shops",
        "Backend",
        "Type",
        "Measure",
        "Curve",
        "Hardest factor",
        "Steepest fall",
        "Its share of the range",
    ];
    Table::block("transition", caption, 5, header, rows)
}

fn curve(
    Subject { name, grid, .. }: &Subject,
    (kind, dependent): (FlexibilityType, bool),
    level: f64,
) -> Option<Vec<String>> {
    let cells: Vec<_> =
        grid.factors().into_iter().map(|factor| Design::new(kind, factor, dependent)).collect();
    let measure = grid.measure_for(cells.iter().copied());
    let means: Vec<_> =
        cells.iter().filter_map(|&design| Some((design, grid.mean(design, measure)?))).collect();
    if means.len() < FEWEST_FACTORS {
        return None;
    }
    let &(hardest, highest) = means.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let range = highest - means.iter().map(|mean| mean.1).fold(highest, f64::min);
    let [from, to] =
        *means.array_windows().max_by(|[a, b], [c, d]| (a.1 - b.1).total_cmp(&(c.1 - d.1)))?;
    let share = (from.1 > to.1).then(|| (from.1 - to.1) / range);
    let is_harder_than = |end: Design| {
        let difference = |base: &&str| {
            Some(grid.sample(hardest, base)?[measure] - grid.sample(end, base)?[measure])
        };
        let test = Paired::of(&grid.bases().iter().filter_map(difference).collect::<Vec<_>>());
        test.is_some_and(|test| {
            test.ranks_positive && test.p_value * ((means.len() - 2) as f64) < level
        })
    };
    let shape = match share {
        _ if is_harder_than(means[0].0) && is_harder_than(means[means.len() - 1].0) => "peak",
        _ if means[means.len() - 1].1 >= means[0].1 => "no easier at the end",
        Some(share) if share > 0.5 => "sharp fall",
        _ => "gradual fall",
    };
    Some(vec![
        (*name).to_owned(),
        row_name((kind, dependent)),
        measure.to_string(),
        shape.to_owned(),
        hardest.factor.to_string(),
        share.map_or("-".to_owned(), |_| format!("{} to {}", from.0.factor, to.0.factor)),
        percent(share),
    ])
}
