//! What a report says, in order: the answers first.

mod answer;
mod conclusions;
mod design;
mod differences;
mod features;
mod head_to_head;
mod pictures;
mod progress;
mod questions;
mod runs;
mod surrogates;

use std::collections::{BTreeMap, BTreeSet};

use super::document::{Block, Document, Figure, Section};
use super::evaluation::{Evaluation, GroupResults};
use super::{BestKnown, counted};
use crate::shop::Objective;
use crate::study::{CLOCK_NOISE, FeatureSet, Measure, Results};

/// With more groups than this, a page folds each one's part.
const MOST_OPEN: usize = 4;

pub fn document(evaluation: &Evaluation, best_known: Option<&BestKnown>) -> Document {
    let results = evaluation.results;
    let sections = [
        ("What was ignored or guessed", caveats(results)),
        ("Who wins", answer::blocks(evaluation)),
        ("What each feature changes", features::blocks(evaluation)),
        ("The paper's advice", surrogates::blocks(evaluation)),
        ("Head to head", head_to_head::blocks(evaluation)),
        ("Verdicts", conclusions::blocks(evaluation)),
        ("Do the effects differ between backends?", differences::blocks(evaluation)),
        ("Results", runs::overview(results)),
        ("Gaps by type and flexibility", design::gaps(evaluation)),
        ("The paper's open questions", questions::all(evaluation)),
        ("Progress over time", progress::charts(evaluation)),
        ("Gain over the shared start", runs::gains(results)),
        ("Models and memory", runs::sizes(results)),
        (
            "Distance from the best known",
            best_known.map(|known| runs::distances(results, known)).unwrap_or_default(),
        ),
        ("A schedule", schedule(results)),
        ("Settings and versions", runs::settings(results)),
    ];
    let sections = sections
        .into_iter()
        .filter(|section| !section.1.is_empty())
        .map(|(title, blocks)| Section { title, blocks });
    Document {
        title: results.title.clone(),
        summary: summary(results),
        sections: sections.collect(),
    }
}

fn summary(results: &Results) -> String {
    let instances: std::collections::HashSet<_> =
        results.runs.iter().map(|run| &run.record.instance.hash).collect();
    let incomplete = match results.missing {
        0 => String::new(),
        missing => {
            format!(" The study is incomplete, with {} still to come.", counted(missing, "run"))
        }
    };
    let value = value_name(results);
    let objectives = match value {
        "makespan" => "",
        "tardiness" => {
            " The objective is tardiness: the sum over the jobs of weight × time past the due date."
        }
        _ => {
            " A schedule's value is its makespan, except on shops with tardiness: there it is the sum over the jobs of weight × time past the due date."
        }
    };
    format!(
        "{} of {} on {}.{incomplete}{objectives} The gap is ({value} - bound) / {value}, where the {value} is a checked schedule's and the bound is proved.",
        counted(results.runs.len(), "run"),
        counted(results.backends.len(), "backend"),
        counted(instances.len(), "instance")
    )
}

/// Each caveat once, with the instances that it is about.
fn caveats(results: &Results) -> Vec<Block> {
    let mut bases = BTreeMap::<_, BTreeSet<_>>::new();
    for case in results.runs.iter().flat_map(|run| &run.cases) {
        for caveat in &case.caveats {
            bases.entry(caveat).or_default().insert(&case.base);
        }
    }
    let sentence =
        |(caveat, bases): (_, BTreeSet<_>)| Block::text(format!("{}. {caveat}.", in_a_list(bases)));
    bases.into_iter().map(sentence).collect()
}

/// The best schedule of the smallest instance that has one.
fn schedule(results: &Results) -> Vec<Block> {
    let scheduled =
        results.runs.iter().map(|run| &run.record).filter(|record| record.schedule.is_some());
    let best = scheduled.min_by_key(|record| {
        (
            record.instance.operations,
            &record.instance.hash,
            record.value,
            // A run that was too large, or failed, only kept the start that it was given.
            record.message.is_some(),
            std::cmp::Reverse(record.lower_bound),
        )
    });
    let figure = best.and_then(|record| {
        Some(Figure::new(
            "gantt",
            format!("Gantt chart of {}", record.instance.name),
            super::gantt(record, &results.instances)?,
        ))
    });
    figure.map(|figure| Block::Figures { figures: vec![figure], wide: true }).into_iter().collect()
}

/// A part for each group, unless there is only one. `blocks` is also given the end of its files' names.
fn by_group(
    groups: &[&GroupResults],
    blocks: impl Fn(&GroupResults, &str) -> Vec<Block>,
) -> Vec<Block> {
    let part = |group: &&GroupResults| Block::Part {
        title: group.name.clone(),
        is_folded: groups.len() > MOST_OPEN,
        blocks: blocks(group, &format!("-{}", group.name.trim_end_matches('%'))),
    };
    match groups {
        [only] => blocks(only, ""),
        _ => groups.iter().map(part).collect(),
    }
}

/// "a", "a and b" or "a, b and c".
fn in_a_list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match &items[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// The word for a schedule's value on shops with these features.
fn word_for_value(sets: impl IntoIterator<Item = FeatureSet>) -> &'static str {
    let objectives: Vec<_> = sets.into_iter().map(FeatureSet::objective).collect();
    match [Objective::Makespan, Objective::Tardiness].map(|each| objectives.contains(&each)) {
        [_, false] => "makespan",
        [false, true] => "tardiness",
        [true, true] => "value",
    }
}

fn value_name(results: &Results) -> &'static str {
    word_for_value(results.feature_sets())
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

fn name_of(measure: Measure, results: &Results) -> String {
    let name = match measure {
        Measure::Gap => "gap",
        Measure::Time => "time to a proof",
        Measure::Primal => "primal integral",
        Measure::Dual => "dual integral",
        Measure::Value => value_name(results),
        Measure::Bound => "bound",
    };
    format!("the {name}")
}

fn in_seconds(seconds: f64) -> String {
    if seconds <= CLOCK_NOISE * 1.001 {
        format!("under {CLOCK_NOISE} s")
    } else {
        number(Some(seconds), 2) + " s"
    }
}

fn p_value(p: f64) -> String {
    if p < 0.001 { "<0.001".to_owned() } else { number(Some(p), 3) }
}

/// A number to so many places, or a dash.
fn number(value: Option<f64>, places: usize) -> String {
    // Adding zero keeps a tiny negative value from reading "-0.000".
    let rounded = |value: f64| {
        (value * 10_f64.powi(places as i32)).round() / 10_f64.powi(places as i32) + 0.0
    };
    value.map_or("-".to_owned(), |value| format!("{:.places$}", rounded(value)))
}

fn percent(share: Option<f64>) -> String {
    share.map_or("-".to_owned(), |share| number(Some(100.0 * share), 1) + "%")
}
