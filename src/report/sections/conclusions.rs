//! The verdicts, and the tests behind them.

use super::{Analysis, number};
use crate::report::document::{Block, Table};
use crate::report::grid::Measure;
use crate::report::verdicts::{CONCLUSIONS, Contrast, LEVEL, is_whole, verdict};

pub(super) fn verdicts(analyses: &[Analysis]) -> Vec<Block> {
    if analyses.is_empty() {
        return Vec::new();
    }
    let row = |analysis: &Analysis| {
        let verdicts = (0..CONCLUSIONS.len())
            .map(|conclusion| verdict(&analysis.contrasts, conclusion).to_string());
        [analysis.backend.to_owned()].into_iter().chain(verdicts).collect()
    };
    let caption = "The conclusions of Teppan (2022), for each backend.";
    let mut blocks = vec![Table::block(
        "verdicts",
        caption,
        5,
        ["Backend"].into_iter().chain(CONCLUSIONS),
        analyses.iter().map(row),
    )];
    blocks.extend(limits(analyses));
    blocks.push(Block::text(format!(
        "Each contrast below is what the paper found harder, minus what it found easier, so a positive effect agrees with it. \
         A base instance gives one difference, its mean over the matching cells and seeds. \
         The effect is the mean difference in gap; where every gap is zero, it is the ratio of the times to a proof, and agrees above 1. \
         The interval is Student's, d is the mean over the standard deviation, and p is from Wilcoxon's two-sided signed-rank test, with Holm's correction over one backend's contrasts. \
         A conclusion holds if all its contrasts agree at p < {LEVEL}, and is contradicted if any disagrees at that level."
    )));
    blocks.extend((0..CONCLUSIONS.len()).filter_map(|conclusion| tests(analyses, conclusion)));
    blocks
}

/// Says when "inconclusive" was the only possible verdict.
fn limits(analyses: &[Analysis]) -> Vec<Block> {
    let contrasts = || analyses.iter().flat_map(|analysis| &analysis.contrasts);
    let lacking = (0..CONCLUSIONS.len()).filter(|&conclusion| {
        !analyses.iter().any(|analysis| is_whole(&analysis.contrasts, conclusion))
    });
    let mut notes: Vec<_> = lacking
        .map(|conclusion| {
            format!("The design lacks cells that conclusion {} is about, so it cannot be shown to hold.", conclusion + 1)
        })
        .collect();
    let family = analyses.iter().map(|analysis| analysis.contrasts.len()).max().unwrap_or(0).max(1);
    let needed = (2.0 * family as f64 / LEVEL).log2().floor() as usize + 1;
    if analyses.iter().all(|analysis| analysis.grid.bases().len() < needed) {
        notes.push(format!("With fewer than {needed} base instances no test can reach significance, so read the effects and their intervals."));
    }
    if contrasts().any(|contrast| contrast.left_out > 0) {
        notes.push("A base is left out of a contrast when one of its runs there is missing, too large, failed or without a schedule.".to_owned());
    }
    (!notes.is_empty()).then(|| Block::text(notes.join(" "))).into_iter().collect()
}

fn tests(analyses: &[Analysis], conclusion: usize) -> Option<Block> {
    let of_backend = |analysis: &Analysis| {
        analysis
            .contrasts
            .iter()
            .filter(|contrast| contrast.conclusion == conclusion)
            .map(|contrast| test_row(analysis.backend, contrast))
            .collect::<Vec<_>>()
    };
    let rows: Vec<_> = analyses.iter().flat_map(of_backend).collect();
    let header = [
        "Backend",
        "Contrast",
        "Verdict",
        "Measure",
        "Effect",
        "95% interval",
        "d",
        "Corrected p",
        "Bases",
    ];
    (!rows.is_empty()).then(|| {
        Table::block(
            &format!("conclusion-{}", conclusion + 1),
            format!("{}.", CONCLUSIONS[conclusion]),
            4,
            header,
            rows,
        )
    })
}

fn test_row(backend: &str, contrast: &Contrast) -> Vec<String> {
    let (test, is_gap) = (contrast.test, contrast.measure == Measure::Gap);
    let effect =
        |value: f64| if is_gap { number(Some(value), 3) } else { number(Some(value.exp()), 2) };
    let used = test.map_or(0, |test| test.count);
    vec![
        backend.to_owned(),
        contrast.name.clone(),
        contrast.verdict().to_string(),
        test.map_or("-", |_| if is_gap { "gap" } else { "time ratio" }).to_owned(),
        test.map_or("-".to_owned(), |test| effect(test.mean)),
        test.and_then(|test| test.interval)
            .map_or("-".to_owned(), |[low, high]| format!("{} to {}", effect(low), effect(high))),
        number(test.and_then(|test| test.standardised), 2),
        if contrast.corrected_p < 0.001 {
            "<0.001".to_owned()
        } else {
            number(test.map(|_| contrast.corrected_p), 3)
        },
        if contrast.left_out == 0 {
            used.to_string()
        } else {
            format!("{used} of {}", used + contrast.left_out)
        },
    ]
}
