//! The tests' results: who wins, and what holds.

use anyhow::Result;

use super::{known, render, rounded};
use crate::report::advice::{Trial, trials};
use crate::report::contests::{Contest, Standings};
use crate::report::evaluation::{Evaluation, Located};
use crate::report::statistics::Paired;
use crate::report::verdicts::{MEASURES, interactions as between};
use crate::study::Measure;

const CONTEST: [&str; 9] =
    ["first", "second", "wins", "ties", "losses", "p", "winner", "uncorrected_p", "bases"];

fn contest_cells(names: &[String], contest: &Contest) -> [String; 9] {
    [
        names[contest.pair[0]].clone(),
        names[contest.pair[1]].clone(),
        contest.wins.to_string(),
        contest.ties.to_string(),
        contest.losses.to_string(),
        rounded(contest.corrected_p).to_string(),
        known(contest.winner.map(|winner| &names[winner])),
        rounded(contest.p_value).to_string(),
        contest.leads.len().to_string(),
    ]
}

/// A row for each group and pair of backends.
pub fn comparison(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let names = &evaluation.results.backends;
    let by_measure = Measure::ALL.map(|measure| format!("winner_by_{measure}"));
    let mut rows = Vec::new();
    for group in &evaluation.groups {
        for (place, contest) in group.standings().contests.iter().enumerate() {
            let winner = |standings: &Standings| {
                known(standings.contests[place].winner.map(|winner| &names[winner]))
            };
            let mut row = vec![group.name.clone()];
            row.extend(contest_cells(names, contest));
            row.extend(group.by_measure.iter().map(winner));
            rows.push(row);
        }
    }
    render(["group"].into_iter().chain(CONTEST).chain(by_measure.iter().map(String::as_str)), rows)
}

/// The same for each flexibility factor apart.
pub fn map(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let names = &evaluation.results.backends;
    let everyone: Vec<_> = (0..names.len()).collect();
    let mut rows = Vec::new();
    for group in &evaluation.groups {
        for factor in evaluation.factors() {
            for contest in &group.at_factor(Some(factor), &everyone).contests {
                let place = [group.name.clone(), factor.to_string()];
                rows.push(place.into_iter().chain(contest_cells(names, contest)).collect());
            }
        }
    }
    render(["group", "flex"].into_iter().chain(CONTEST), rows)
}

pub fn verdicts(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let row = |(group, subject, finding): Located| {
        vec![
            group.name.clone(),
            subject.name.to_owned(),
            finding.claim.id.to_owned(),
            finding.measure.to_string(),
            finding.verdict().to_string(),
            finding.own_effect().to_string(),
            finding.claim.title.to_owned(),
        ]
    };
    let header = ["group", "backend", "conclusion", "measure", "verdict", "own_effect", "claim"];
    render(header, evaluation.findings().map(row))
}

/// The mean and its interval. That of logarithms is given as a ratio.
fn estimate(test: Option<Paired>, is_ratio: bool) -> [String; 3] {
    let interval = test.and_then(|test| test.interval);
    [test.map(|test| test.mean), interval.map(|ends| ends[0]), interval.map(|ends| ends[1])]
        .map(|value| known(value.map(|value| rounded(if is_ratio { value.exp() } else { value }))))
}

/// A row for each contrast behind a verdict.
pub fn effects(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let mut rows = Vec::new();
    for (group, subject, finding) in evaluation.findings() {
        for contrast in &finding.contrasts {
            let mut row = vec![
                group.name.clone(),
                subject.name.to_owned(),
                finding.claim.id.to_owned(),
                finding.measure.to_string(),
                contrast.name.clone(),
                contrast.differences.len().to_string(),
            ];
            for effect in [&contrast.plain, &contrast.own] {
                row.extend(estimate(effect.estimate, finding.measure == Measure::Time));
                row.extend([rounded(effect.corrected_p).to_string(), effect.verdict.to_string()]);
            }
            rows.push(row);
        }
    }
    let header = "group,backend,conclusion,measure,contrast,bases,effect,low,high,p,verdict,\
                  own_effect,own_low,own_high,own_p,own_verdict";
    render(header.split(','), rows)
}

/// A row for each contrast and pair of backends.
pub fn interactions(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let mut rows = Vec::new();
    for group in &evaluation.groups {
        for ([first, second], measure) in
            group.pairs().flat_map(|pair| MEASURES.map(|measure| (pair, measure)))
        {
            for interaction in
                between(&first.findings, &second.findings, measure, &evaluation.results.analysis)
            {
                let mut row = vec![
                    group.name.clone(),
                    first.name.to_owned(),
                    second.name.to_owned(),
                    measure.to_string(),
                    interaction.name.clone(),
                ];
                for effect in [&interaction.plain, &interaction.own] {
                    row.extend(estimate(effect.estimate, measure == Measure::Time));
                    row.push(rounded(effect.corrected_p).to_string());
                }
                row.push(interaction.difference.to_string());
                rows.push(row);
            }
        }
    }
    let header = "group,first,second,measure,contrast,difference,low,high,p,\
                  own_difference,own_low,own_high,own_p,finding";
    render(header.split(','), rows)
}

/// A row for each group and backend on a surrogate shop.
pub fn advice(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let row = |trial: Trial| {
        let mut row = vec![trial.group.name.clone(), trial.name.to_owned()];
        row.extend(estimate(trial.makespan.estimate, true));
        row.push(rounded(trial.makespan.corrected_p).to_string());
        row.extend([trial.finding().to_owned(), known(trial.gap.map(rounded))]);
        row
    };
    let header = "group,backend,makespan_ratio,low,high,p,finding,gap_difference";
    render(header.split(','), trials(evaluation).into_iter().map(row))
}
