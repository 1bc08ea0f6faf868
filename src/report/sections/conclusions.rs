//! The verdicts beside the control's, and the tests behind them.

use super::{MOST_OPEN, in_a_list, number, p_value};
use crate::report::document::{Block, Table};
use crate::report::evaluation::{Evaluation, GroupResults, Located, Subject};
use crate::report::statistics::fewest_pairs;
use crate::report::verdicts::{
    CLAIMS, Claim, Contrast, Effect, Finding, Influence, MEASURES, Verdict,
};
use crate::study::Measure;

pub(super) fn blocks(evaluation: &Evaluation) -> Vec<Block> {
    let has_cells_and_features = |group: &GroupResults| {
        !group.key.features.is_empty()
            && group.shops.iter().any(|shop| shop.cells.iter().any(|cell| cell.kind.is_some()))
    };
    let scope = evaluation.groups.iter().any(has_cells_and_features).then(|| {
        Block::text("The paper's conclusions are about shops without features, so those with any get no verdict.")
    });
    if !evaluation.has_contrasts() {
        return scope.filter(|_| evaluation.judged().is_empty()).into_iter().collect();
    }
    let (analysis, groups) = (&evaluation.results.analysis, evaluation.judged());
    let mut blocks = vec![Block::text(
        "Teppan (2022) draws three conclusions, and its results suggest a fourth pattern. \
         The control does nothing with the shared start, so a verdict that it also gets may say more of the instances than of a solver. \
         An effect is a backend's own if it remains once the backend's results are explained, as far as they can be, by the control's. \
         (+) marks an own effect for the claim, and (-) one against it.",
    )];
    blocks.extend(scope);
    if groups.len() <= MOST_OPEN {
        blocks.extend(groups.into_iter().filter_map(what_solvers_add).map(Block::text));
    }
    blocks.extend(limits(evaluation));
    for measure in MEASURES {
        let table = verdicts(evaluation, measure);
        let title = match measure {
            Measure::Time => "The verdicts by the time to a proof",
            Measure::Primal => "The verdicts by the primal integral",
            _ => "The verdicts by the dual integral",
        };
        blocks.push(if measure == Measure::Gap {
            table
        } else {
            Block::folded(title, vec![table])
        });
    }
    let mut details = vec![Block::text(format!(
        "Each contrast is what the paper found harder, minus what it found easier, so a positive effect agrees with it. \
         A base instance gives one difference, its mean over the matching cells and seeds. \
         The effect is the mean of those; for time it is a ratio, and agrees above 1. A run without a proof counts as its time limit, so such a ratio shows a direction better than a size. \
         The intervals are Student's, at 95%. Each p is from Wilcoxon's two-sided signed-rank test, with Holm's correction over a claim's contrasts. \
         A claim holds if all its contrasts agree at p < {}, and is contradicted if any disagrees at that level. \
         Flexibility does not hurt if it is shown to add less than the margin: {} to a gap or an integral, or a factor of {} to a time. An own effect must be at least that large. \
         The file effects.csv has the integrals' contrasts too.",
        analysis.level, analysis.margin, analysis.time_margin
    ))];
    details.extend(CLAIMS.iter().filter_map(|claim| tests(evaluation, claim)));
    blocks.push(Block::folded("The effects and their tests", details));
    blocks
}

fn by_measure<'s, 'a>(
    subject: &'s Subject<'a>,
    measure: Measure,
) -> impl Iterator<Item = &'s Finding<'a>> {
    subject.findings.iter().filter(move |finding| finding.measure == measure)
}

fn what_solvers_add(group: &GroupResults) -> Option<String> {
    let (control, backends) = group.subjects.split_first()?;
    if group.shops.iter().all(|shop| shop.control.sample().is_none()) {
        return Some(format!(
            "On shops of {} no run was handed a start, so there is no control.",
            group.name
        ));
    }
    let held =
        by_measure(control, Measure::Gap).filter(|finding| finding.verdict() == Verdict::Holds);
    let mut text = format!(
        "On shops of {}, judged by the gap, the control alone bears out {} of the {} claims.",
        group.name,
        held.count(),
        CLAIMS.len()
    );
    let mut without = Vec::new();
    for subject in backends {
        let is_own = |influence: &Influence| {
            by_measure(subject, Measure::Gap).flat_map(|finding| &finding.contrasts).any(
                |contrast| {
                    contrast.influence == *influence
                        && contrast.own.verdict != Verdict::Inconclusive
                },
            )
        };
        match in_a_list(Influence::ALL.into_iter().filter(is_own).map(Influence::name)) {
            own if own.is_empty() => without.push(subject.name),
            own => text += &format!(" For {} there is an own effect of {own}.", subject.name),
        }
    }
    if !without.is_empty() {
        text += &format!(" For {} no own effect is shown.", in_a_list(without));
    }
    Some(text)
}

/// Says when "inconclusive" was the only possible verdict.
fn limits(evaluation: &Evaluation) -> Option<Block> {
    let findings = || evaluation.findings().filter(|found| found.2.measure == Measure::Gap);
    let mut notes = Vec::new();
    if findings().any(|found| !found.2.is_whole) {
        notes.push(
            "The design lacks cells that some claims are about, so those cannot be shown to hold."
                .to_owned(),
        );
    }
    let family = findings().map(|found| found.2.contrasts.len()).max().unwrap_or(0);
    let needed = fewest_pairs(family, evaluation.results.analysis.level);
    if evaluation.judged().iter().any(|group| group.base_count() < needed) {
        notes.push(format!("With fewer than {needed} base instances of a shape, some tests cannot reach significance, so read the effects and their intervals."));
    }
    let lacks_a_base = |(group, _, finding): Located| {
        finding.contrasts.iter().any(|contrast| contrast.differences.len() < group.base_count())
    };
    if findings().any(lacks_a_base) {
        notes.push("A base is left out of a contrast when one of its runs there is missing, too large, failed or without a schedule.".to_owned());
    }
    (!notes.is_empty()).then(|| Block::text(notes.join(" ")))
}

fn verdicts(evaluation: &Evaluation, measure: Measure) -> Block {
    let cell = |finding: &Finding| {
        let mark = ["", " (+)", " (-)", " (+/-)"][finding.own_effect() as usize];
        format!("{}{mark}", finding.verdict())
    };
    let mut rows = Vec::new();
    for group in evaluation.judged() {
        for (place, claim) in CLAIMS.iter().enumerate() {
            let findings =
                group.subjects.iter().filter_map(|subject| by_measure(subject, measure).nth(place));
            rows.push(
                [group.name.clone(), claim.title.to_owned()]
                    .into_iter()
                    .chain(findings.map(cell))
                    .collect(),
            );
        }
    }
    let subjects = &evaluation.judged()[0].subjects;
    let (name, easier) = match measure {
        Measure::Time => ("verdicts-time", "an optimum is proved sooner"),
        Measure::Primal => {
            ("verdicts-primal", "the makespan is nearer to the best known, over the whole run")
        }
        Measure::Dual => {
            ("verdicts-dual", "the bound is nearer to the best known, over the whole run")
        }
        _ => ("verdicts", "the gap at the end is narrower"),
    };
    Table::block(
        name,
        format!("Here a shop is easier if {easier}."),
        2 + subjects.len(),
        ["Shops", "Claim"].into_iter().chain(subjects.iter().map(|subject| subject.name)),
        rows,
    )
}

fn tests(evaluation: &Evaluation, claim: &Claim) -> Option<Block> {
    let mut rows = Vec::new();
    for measure in [Measure::Gap, Measure::Time] {
        let is_wanted =
            |found: &Located| found.2.claim.id == claim.id && found.2.measure == measure;
        for (group, subject, finding) in evaluation.findings().filter(is_wanted) {
            rows.extend(
                finding
                    .contrasts
                    .iter()
                    .map(|contrast| test_row(group, subject.name, measure, contrast)),
            );
        }
    }
    let header = [
        "Shops",
        "Backend",
        "Contrast",
        "Measure",
        "Verdict",
        "Effect",
        "d",
        "p",
        "Own effect",
        "Its p",
        "Bases",
    ];
    (!rows.is_empty()).then(|| {
        Table::block(
            &format!("conclusion-{}", claim.id),
            format!("{}.", claim.title),
            5,
            header,
            rows,
        )
    })
}

fn test_row(
    group: &GroupResults,
    backend: &str,
    measure: Measure,
    contrast: &Contrast,
) -> Vec<String> {
    let size = |value: f64| {
        if measure == Measure::Time { number(Some(value.exp()), 2) } else { number(Some(value), 3) }
    };
    let estimated = |effect: &Effect| {
        effect.estimate.map_or("-".to_owned(), |test| match test.interval {
            Some([low, high]) => format!("{} ({} to {})", size(test.mean), size(low), size(high)),
            None => size(test.mean),
        })
    };
    let p =
        |effect: &Effect| effect.estimate.map_or("-".to_owned(), |_| p_value(effect.corrected_p));
    vec![
        group.name.clone(),
        backend.to_owned(),
        contrast.name.clone(),
        if measure == Measure::Time { "time ratio" } else { "gap" }.to_owned(),
        contrast.plain.verdict.to_string(),
        estimated(&contrast.plain),
        number(contrast.plain.estimate.and_then(|test| test.standardised), 2),
        p(&contrast.plain),
        estimated(&contrast.own),
        p(&contrast.own),
        format!("{} of {}", contrast.differences.len(), group.base_count()),
    ]
}
