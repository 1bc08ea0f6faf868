//! The tests' results: who wins, and what holds.

use anyhow::Result;

use super::{known, render, rounded};
use crate::report::advice::{Trial, trials};
use crate::report::contests::Contest;
use crate::report::evaluation::{Evaluation, Located, entrant_name};
use crate::report::shifts::{Shift, Shifts};
use crate::report::statistics::Paired;
use crate::report::verdicts::{MEASURES, interactions as between};
use crate::shop::Objective;
use crate::study::{Measure, Results};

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

/// A row for each group and pair of backends. A study of plain shops has no use for the last two columns.
pub fn comparison(evaluation: &Evaluation) -> Result<Vec<u8>> {
    let Results { backends: names, runs, .. } = evaluation.results;
    let is_plain = runs.iter().all(|run| run.features().is_empty() && run.is_supported());
    let by_measure = Measure::ALL.map(|measure| match measure {
        Measure::Value => "winner_by_makespan".to_owned(),
        _ => format!("winner_by_{measure}"),
    });
    let mut rows = Vec::new();
    for group in &evaluation.groups {
        let is_makespan = group.key.features.objective() == Objective::Makespan;
        for (place, contest) in group.standings().contests.iter().enumerate() {
            let winner = |measure: Measure| {
                group.by_measure[measure as usize].contests[place].winner.map(|won| &names[won])
            };
            let mut row = vec![group.name.clone()];
            row.extend(contest_cells(names, contest));
            row.extend(Measure::ALL.map(|measure| {
                known(winner(measure).filter(|_| is_makespan || measure != Measure::Value))
            }));
            if !is_plain {
                row.extend([known(winner(Measure::Value)), contest.left_out.to_string()]);
            }
            rows.push(row);
        }
    }
    let header = ["group"].into_iter().chain(CONTEST).chain(by_measure.iter().map(String::as_str));
    render(header.chain(["winner_by_value", "unsupported"].into_iter().filter(|_| !is_plain)), rows)
}

/// A row for each group with features, and each pair of backends or backend and the control.
pub fn features(results: &Results, all: &[Shifts]) -> Result<Vec<u8>> {
    let name = |entrant| entrant_name(results, entrant).to_owned();
    let mut rows = Vec::new();
    for shifts in all {
        for shift @ Shift { without, with, .. } in shifts.all() {
            let mut row = vec![shifts.group.name.clone(), shifts.baseline.name.clone()];
            row.extend(with.pair.map(name));
            for contest in [without, with] {
                row.extend([contest.wins, contest.ties, contest.losses].map(|n| n.to_string()));
                row.push(known(contest.winner.map(name)));
            }
            row.push(rounded(shift.corrected_p).to_string());
            row.extend([shift.finding.to_string(), known(shift.towards.map(name))]);
            rows.push(row);
        }
    }
    let header = "group,baseline,first,second,baseline_wins,baseline_ties,baseline_losses,\
                  baseline_winner,wins,ties,losses,winner,p,finding,towards";
    render(header.split(','), rows)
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
