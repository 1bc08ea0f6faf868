//! What the paper left open: makespan or bound, heuristics, and a phase transition.

use super::design::row_name;
use super::{Analysis, number, percent};
use crate::generate::FlexibilityType;
use crate::report::document::{Block, Table};
use crate::report::grid::{Grid, Measure};
use crate::report::paper;
use crate::report::statistics::{Paired, rank_correlation};
use crate::report::verdicts::{CONCLUSIONS, LEVEL, verdict};
use crate::study::Design;

const HEURISTICS: [&str; 3] = ["tabu", "anneal", "greedy"];
/// Fewer factors cannot tell a transition from a slope.
const FEWEST_FACTORS: usize = 5;

pub(super) fn all(analyses: &[Analysis]) -> Vec<Block> {
    if analyses.is_empty() {
        return Vec::new();
    }
    [makespan_or_bound(analyses), heuristics(analyses), transition(analyses)]
        .into_iter()
        .flatten()
        .collect()
}

fn makespan_or_bound(analyses: &[Analysis]) -> Vec<Block> {
    let mut rows = Vec::new();
    for Analysis { backend, contrasts, .. } in analyses {
        for (contrast, (test, part)) in contrasts
            .iter()
            .filter_map(|contrast| Some((contrast, contrast.test.zip(contrast.from_makespan)?)))
        {
            let parts = [test.mean, part, test.mean - part].map(|value| number(Some(value), 3));
            rows.push(
                [(*backend).to_owned(), contrast.name.clone()].into_iter().chain(parts).collect(),
            );
        }
    }
    if rows.is_empty() {
        return vec![Block::text("Makespan or bound? There is no difference in gap to divide.")];
    }
    let caption = "Makespan or bound? Each difference in gap, divided into what the makespans and what the bounds contribute. A longer makespan widens the gap, and a higher bound narrows it.";
    vec![Table::block(
        "makespan-or-bound",
        caption,
        2,
        ["Backend", "Contrast", "Difference in gap", "From the makespan", "From the bound"],
        rows,
    )]
}

fn heuristics(analyses: &[Analysis]) -> Vec<Block> {
    let (heuristics, exact): (Vec<&Analysis>, Vec<&Analysis>) =
        analyses.iter().partition(|analysis| HEURISTICS.contains(&analysis.backend));
    let agreement = |heuristic: &Analysis, other: &Analysis| {
        let same = (0..CONCLUSIONS.len()).filter(|&conclusion| {
            verdict(&heuristic.contrasts, conclusion) == verdict(&other.contrasts, conclusion)
        });
        format!("{} with {}", same.count(), other.backend)
    };
    let sentence = |heuristic: &&Analysis| {
        let agreements: Vec<_> = exact.iter().map(|other| agreement(heuristic, other)).collect();
        format!(" Of its four verdicts, {} shares {}.", heuristic.backend, agreements.join(", "))
    };
    let answer: String = match (&heuristics[..], &exact[..]) {
        ([], _) | (_, []) => " Add tabu beside an exact backend to see.".to_owned(),
        _ => heuristics
            .iter()
            .map(sentence)
            .chain([
                " A heuristic's gap is against the simple bound, which it never raises.".to_owned()
            ])
            .collect(),
    };
    let correlation = |grid: &Grid, other: &dyn Fn(Design) -> Option<f64>| {
        let pairs: Vec<_> = grid
            .cells
            .keys()
            .filter_map(|&design| grid.mean(design, Measure::Gap).zip(other(design)))
            .collect();
        number(rank_correlation(&pairs).filter(|_| pairs.len() > 2), 2)
    };
    let row = |analysis: &Analysis| {
        let with_others = analyses.iter().map(|other| {
            correlation(&analysis.grid, &|design| other.grid.mean(design, Measure::Gap))
        });
        let published = |design: Design| {
            paper::mean_gap(
                design.kind.unwrap_or(FlexibilityType::Random),
                design.machine_dependent,
                design.factor,
            )
        };
        [analysis.backend.to_owned(), correlation(&analysis.grid, &published)]
            .into_iter()
            .chain(with_others)
            .collect()
    };
    let header = ["Backend", "The paper"]
        .into_iter()
        .chain(analyses.iter().map(|analysis| analysis.backend));
    let caption = "Spearman's rank correlation of the cells' mean gaps: 1 means that two find the same cells hard.";
    vec![
        Block::text(format!("Do heuristics show the same pattern?{answer}")),
        Table::block("patterns", caption, 1, header, analyses.iter().map(row)),
    ]
}

fn transition(analyses: &[Analysis]) -> Vec<Block> {
    let of_backend = |analysis: &Analysis| {
        analysis.grid.rows().into_iter().filter_map(|row| curve(analysis, row)).collect::<Vec<_>>()
    };
    let rows: Vec<_> = analyses.iter().flat_map(of_backend).collect();
    if rows.is_empty() {
        return vec![Block::text(format!(
            "Is there a phase transition as flexibility grows? That takes a plan with at least {FEWEST_FACTORS} factors."
        ))];
    }
    let caption = "Is there a phase transition as flexibility grows? A peak is a factor that is harder than both the least and the greatest, by signed-rank tests corrected for the choice of factor. A sharp fall is one step that covers more than half of the curve's range.";
    vec![Table::block(
        "transition",
        caption,
        4,
        [
            "Backend",
            "Type",
            "Measure",
            "Shape",
            "Hardest factor",
            "Steepest fall",
            "Its share of the range",
        ],
        rows,
    )]
}

fn curve(
    Analysis { backend, grid, .. }: &Analysis,
    (kind, dependent): (FlexibilityType, bool),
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
            Some(
                grid.sample(hardest, base)?.measured(measure)
                    - grid.sample(end, base)?.measured(measure),
            )
        };
        let test = Paired::of(&grid.bases().iter().filter_map(difference).collect::<Vec<_>>());
        test.is_some_and(|test| {
            test.ranks_positive && test.p_value * ((means.len() - 2) as f64) < LEVEL
        })
    };
    let shape = match share {
        _ if is_harder_than(means[0].0) && is_harder_than(means[means.len() - 1].0) => "peak",
        _ if means[means.len() - 1].1 >= means[0].1 => "no easier at the end",
        Some(share) if share > 0.5 => "sharp fall",
        _ => "gradual fall",
    };
    Some(vec![
        (*backend).to_owned(),
        row_name((kind, dependent)),
        if measure == Measure::Gap { "gap" } else { "time" }.to_owned(),
        shape.to_owned(),
        hardest.factor.to_string(),
        share.map_or("-".to_owned(), |_| format!("{} to {}", from.0.factor, to.0.factor)),
        percent(share),
    ])
}
