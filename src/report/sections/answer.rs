//! Who wins, in a few sentences and one picture.

use std::cmp::Ordering;

use super::{MOST_OPEN, in_a_list, in_seconds, name_of, percent, pictures, value_name};
use crate::report::contests::{Standings, compare, pairs_of};
use crate::report::counted;
use crate::report::document::Block;
use crate::report::evaluation::{Attempt, Evaluation, GroupResults, Shop};
use crate::solver::Status;
use crate::study::{Measure, Results};

const HYBRIDS: [&str; 2] = ["cp", "cp:hybrid"];
/// How many reversals, and how many groups of each, a sentence names.
const MOST_NAMED: usize = 2;

pub(super) fn blocks(evaluation: &Evaluation) -> Vec<Block> {
    let (results, groups) = (evaluation.results, evaluation.shown());
    if results.backends.len() < 2 || results.runs.is_empty() {
        return Vec::new();
    }
    let (mut sentences, picture) = match &groups[..] {
        [group] if group.shops.len() == 1 => {
            (on_one_instance(results, &group.shops[0]), pictures::ranges(results, &group.shops[0]))
        }
        _ if groups.len() <= MOST_OPEN => {
            (on_groups(results, &groups), pictures::shares(pictures::OPENING, results, &groups))
        }
        _ => (on_groups(results, &groups), pictures::leaders(results, &groups)),
    };
    sentences.extend(unsupported(results, &groups));
    if let Some(hybrid) = results.backends.iter().find(|name| HYBRIDS.contains(&name.as_str())) {
        sentences.push(format!(
            "Note that {hybrid} is a hybrid, with local search beside the CP engine; cp:pure is the engine alone."
        ));
    }
    vec![Block::text(sentences.join(" ")), Block::figures(vec![picture])]
}

fn unsupported(results: &Results, groups: &[&GroupResults]) -> Vec<String> {
    let sentence = |(backend, name): (usize, &String)| {
        let places = groups_where(groups, |group| {
            group.shops.iter().any(|shop| shop.is_unsupported_by(backend))
        })?;
        Some(format!("{name} does not support shops of {places}, and is left out there."))
    };
    results.backends.iter().enumerate().filter_map(sentence).collect()
}

fn names(results: &Results, backends: &[usize]) -> String {
    in_a_list(backends.iter().map(|&backend| &results.backends[backend]))
}

fn on_one_instance(results: &Results, shop: &Shop) -> Vec<String> {
    let has_run = |&backend: &usize| {
        !matches!(shop.attempts[backend], Attempt::Awaited | Attempt::Unsupported)
    };
    let entrants: Vec<_> = (0..results.backends.len()).filter(has_run).collect();
    let defeats = |backend: usize| {
        let order = |&other: &usize| compare(shop, [backend, other], results.analysis.winner_by);
        entrants.iter().filter(|other| order(other) == Some(Ordering::Greater)).count()
    };
    let mut ranking = entrants.clone();
    ranking.sort_by_key(|&backend| defeats(backend));
    let best: Vec<_> = entrants.iter().copied().filter(|&backend| defeats(backend) == 0).collect();
    let lead = match best.len() {
        _ if entrants.len() < 2 => "Too few backends have run to compare.".to_owned(),
        1 => format!("On this instance, {} wins.", names(results, &best)),
        _ if best.len() == entrants.len() => "On this instance, no difference is shown.".to_owned(),
        _ => format!(
            "On this instance, {} lead, with no difference shown between them.",
            names(results, &best)
        ),
    };
    let value = value_name(results);
    let outcome = |&backend: &usize| {
        let what = match shop.attempts[backend].sample() {
            Some(sample) if sample.is_proof() => {
                format!(
                    "proved the {value} {} optimal in {}",
                    sample.value,
                    in_seconds(sample[Measure::Time].exp())
                )
            }
            Some(sample) => format!(
                "reached {value} {:.0} and bound {:.0}, a gap of {}",
                sample.value,
                sample.bound,
                percent(Some(sample[Measure::Gap]))
            ),
            None => format!("ended as {}", pictures::trouble(shop, backend)),
        };
        format!("{} {what}", results.backends[backend])
    };
    let outcomes: Vec<_> = ranking.iter().map(outcome).collect();
    let outcomes = (!outcomes.is_empty()).then(|| outcomes.join("; ") + ".");
    let caution = "One instance is no test: another shop or seed may change the order.".to_owned();
    [lead].into_iter().chain(outcomes).chain([caution]).collect()
}

fn on_groups(results: &Results, groups: &[&GroupResults]) -> Vec<String> {
    let (contested, uncontested): (Vec<&GroupResults>, Vec<_>) =
        groups.iter().partition(|group| group.standings().entrants.len() > 1);
    let (testable, small): (Vec<&GroupResults>, Vec<_>) =
        contested.iter().partition(|group| group.is_testable());
    let mut alike: Vec<(String, Vec<&str>)> = Vec::new();
    for group in &testable {
        let order = order(results, group.standings());
        match alike.iter_mut().find(|known| known.0 == order) {
            Some(known) => known.1.push(&group.name),
            None => alike.push((order, vec![&group.name])),
        }
    }
    let mut sentences: Vec<_> = if testable.len() <= MOST_OPEN {
        alike
            .iter()
            .map(|(order, groups)| format!("On shops of {}, {order}.", in_a_list(groups)))
            .collect()
    } else {
        vec![tally(results, &testable)]
    };
    if let Some(first) = small.first() {
        sentences.push(format!(
            "On shops of {}, no difference can be shown: a test takes {} base instances of one shape.",
            some_of(&small),
            first.bases_needed()
        ));
    }
    if !uncontested.is_empty() {
        sentences.push(format!("No two backends support shops of {}.", some_of(&uncontested)));
    }
    sentences.extend(crossovers(results, &testable).into_iter().take(MOST_NAMED));
    sentences.extend(reversals(results, &testable).into_iter().take(MOST_NAMED));
    sentences.extend(proofs(results));
    sentences.push(match results.analysis.winner_by {
        Measure::Gap if value_name(results) != "makespan" => {
            "An instance is won by the smaller gap; between two proofs by the faster, and between two bounds of 0 by the smaller tardiness.".to_owned()
        }
        Measure::Gap => {
            "An instance is won by the smaller gap or, between two proofs, by the faster."
                .to_owned()
        }
        measure => format!("An instance is won by {} alone.", name_of(measure, results)),
    });
    sentences
}

fn order(results: &Results, standings: &Standings) -> String {
    let decided_among = |tier: &[usize]| -> Vec<String> {
        let contests = standings
            .contests
            .iter()
            .filter(|contest| contest.pair.iter().all(|each| tier.contains(each)));
        let decided = contests.filter_map(|contest| {
            let winner = contest.winner?;
            let loser = contest.pair[usize::from(contest.pair[0] == winner)];
            Some(format!("{} beats {}", results.backends[winner], results.backends[loser]))
        });
        decided.collect()
    };
    let described = |tier: &[usize], verb: &str| {
        let remark = match decided_among(tier) {
            _ if tier.len() == 1 => String::new(),
            decided if decided.is_empty() => " (no difference shown)".to_owned(),
            decided => format!(" (of which only this is shown: {})", in_a_list(decided)),
        };
        format!("{}{verb}{remark}", names(results, tier))
    };
    match &standings.tiers()[..] {
        [first, others @ ..] if !others.is_empty() => {
            let others: Vec<_> = others.iter().map(|tier| described(tier, "")).collect();
            let verb = if first.len() == 1 { " wins" } else { " lead" };
            format!("{}, ahead of {}", described(first, verb), others.join(", then "))
        }
        tiers => match decided_among(&tiers.concat()) {
            decided if decided.is_empty() => "no difference is shown".to_owned(),
            decided => format!("{}, and no other difference is shown", decided.join(", ")),
        },
    }
}

fn tally(results: &Results, groups: &[&GroupResults]) -> String {
    let won = |backend: usize| {
        groups.iter().filter(|group| group.standings().tiers()[0] == [backend]).count()
    };
    let mut counts: Vec<_> =
        (0..results.backends.len()).map(|backend| (won(backend), backend)).collect();
    counts.retain(|count| count.0 > 0);
    counts.sort_by_key(|count| std::cmp::Reverse(count.0));
    let open = groups.len() - counts.iter().map(|count| count.0).sum::<usize>();
    let winners = counts
        .iter()
        .map(|&(count, backend)| format!("{} wins {count}", results.backends[backend]));
    let rest = (open > 0).then(|| format!("no single winner is shown in {open}"));
    let tally =
        format!("Of the {} groups of shops, {}.", groups.len(), in_a_list(winners.chain(rest)));
    let is_unbeaten =
        |backend: &usize| groups.iter().all(|group| group.standings().unbeaten().contains(backend));
    match &(0..results.backends.len()).filter(is_unbeaten).collect::<Vec<_>>()[..] {
        [] => tally,
        unbeaten => format!(
            "{tally} In no group is {} beaten.",
            names(results, unbeaten).replace(" and ", " or ")
        ),
    }
}

fn some_of(groups: &[&GroupResults]) -> String {
    let named = if groups.len() > MOST_NAMED { 1 } else { groups.len() };
    let more = (named < groups.len()).then(|| format!("{} more groups", groups.len() - named));
    in_a_list(groups[..named].iter().map(|group| group.name.clone()).chain(more))
}

fn groups_where(groups: &[&GroupResults], holds: impl Fn(&GroupResults) -> bool) -> Option<String> {
    let found: Vec<_> = groups.iter().copied().filter(|group| holds(group)).collect();
    (!found.is_empty()).then(|| some_of(&found))
}

/// The pairs whose winner depends on the group.
fn crossovers(results: &Results, groups: &[&GroupResults]) -> Vec<String> {
    let everyone: Vec<_> = (0..results.backends.len()).collect();
    let crossover = |[&first, &second]: [&usize; 2]| {
        let won = groups_where(groups, |group| group.standings().beats(first, second))?;
        let lost = groups_where(groups, |group| group.standings().beats(second, first))?;
        let [first, second] = [first, second].map(|backend| &results.backends[backend]);
        Some(format!(
            "There is a crossover: {first} beats {second} on {won}, but loses to it on {lost}."
        ))
    };
    pairs_of(&everyone).filter_map(crossover).collect()
}

/// Where a reader who wants only good schedules, or else proofs, would be misled by the winner.
fn reversals(results: &Results, groups: &[&GroupResults]) -> Vec<String> {
    let other =
        if results.analysis.winner_by == Measure::Value { Measure::Gap } else { Measure::Value };
    let everyone = 0..results.backends.len();
    let reversal = |(winner, loser): (usize, usize)| {
        let places = groups_where(groups, |group| {
            group.standings().beats(loser, winner)
                && group.by_measure[other as usize].beats(winner, loser)
        })?;
        let [winner, loser] = [winner, loser].map(|backend| &results.backends[backend]);
        Some(format!(
            "Judged by {} instead, {winner} beats {loser} on {places}.",
            name_of(other, results)
        ))
    };
    let pairs =
        everyone.clone().flat_map(|winner| everyone.clone().map(move |loser| (winner, loser)));
    pairs.filter_map(reversal).collect()
}

/// None where it would add up shops with different features.
fn proofs(results: &Results) -> Option<String> {
    let [features] = Vec::from_iter(results.feature_sets())[..] else { return None };
    let count = |(backend, name)| {
        let mut runs = results.runs_of(backend, features);
        let is_absent = !runs.is_empty() && runs.iter().all(|run| !run.is_supported());
        runs.retain(|run| run.is_supported());
        let proved = runs.iter().filter(|run| run.record.status == Status::Optimal).count();
        (!is_absent).then_some((proved, runs.len(), name))
    };
    let counts: Vec<_> = results.backends.iter().enumerate().filter_map(count).collect();
    if counts.iter().all(|count| count.0 == 0) {
        return Some("No run proved its schedule optimal.".to_owned());
    }
    if counts.iter().all(|count| count.1 == counts[0].1) {
        let each = counts.iter().map(|(proved, _, name)| format!("{name} {proved}"));
        let runs = counted(counts[0].1, "run");
        return Some(format!("Proofs of optimality, in {runs} each: {}.", in_a_list(each)));
    }
    let each = counts.iter().map(|(proved, all, name)| format!("{name} {proved} of {all}"));
    Some(format!("Proofs of optimality: {}.", in_a_list(each)))
}
