//! How each feature changes the ranking of the backends.

use super::{in_a_list, name_of, number, p_value, pictures};
use crate::report::contests::Contest;
use crate::report::document::{Block, Table};
use crate::report::evaluation::{Evaluation, GroupResults, entrant_name};
use crate::report::measures::Sample;
use crate::report::shifts::{self, Change, Shift, Shifts};
use crate::study::{Measure, Results};

pub(super) fn blocks(evaluation: &Evaluation) -> Vec<Block> {
    let (results, all) = (evaluation.results, shifts::all(evaluation));
    if all.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![Block::text(format!(
        "The same bases were run with and without features, and each two backends meet on both, by {}. \
         In a ranking, each backend before a \">\" beats each one after it. \
         A reversal means that each of the two is shown to win one of their contests. \
         One gains on the other if its wins less its losses rise, base by base: the signed-rank test, with Holm's correction over the pairs, and p < {}. \
         There is no correction across features. \
         The control does nothing with the shared start, so its gap shows how much a feature changes the instances themselves.",
        name_of(results.analysis.winner_by, results),
        results.analysis.level
    ))];
    for baseline in &evaluation.groups {
        let own: Vec<_> = all.iter().filter(|shifts| shifts.baseline.key == baseline.key).collect();
        if !own.is_empty() {
            let (title, part) = (baseline.name.clone(), against(results, baseline, &own));
            blocks.push(Block::Part { title, is_folded: false, blocks: part });
        }
    }
    blocks
}

fn against(results: &Results, baseline: &GroupResults, all: &[&Shifts]) -> Vec<Block> {
    let groups: Vec<_> = [baseline].into_iter().chain(all.iter().map(|each| each.group)).collect();
    let name = &baseline.name;
    let mut blocks = Vec::new();
    if let Some(small) = groups.iter().find(|group| !group.is_testable()) {
        let needed = small.bases_needed();
        blocks.push(Block::text(format!(
            "With fewer than {needed} bases, no change between backends can be shown."
        )));
    }
    blocks.extend([rankings(results, baseline, all), gaps(results, &groups)]);
    let mut details = vec![tests(results, name, all)];
    if results.backends.len() > 1 {
        let chart = pictures::shares(&format!("features-{name}"), results, &groups);
        details.insert(0, Block::figures(vec![chart]));
    }
    blocks.push(Block::folded("The contests with and without each feature", details));
    blocks
}

fn rankings(results: &Results, baseline: &GroupResults, all: &[&Shifts]) -> Block {
    let name = |entrant: usize| entrant_name(results, entrant);
    let row = |group: &GroupResults, change: String, with_control: Vec<&Contest>| {
        let tier =
            |tier: &Vec<usize>| Vec::from_iter(tier.iter().map(|&each| name(each))).join(", ");
        let tiers: Vec<_> = group.standings().tiers().iter().map(tier).collect();
        let idle = with_control.iter().filter(|on| on.is_held() && on.winner != Some(on.pair[0]));
        let idle = in_a_list(idle.map(|contest| name(contest.pair[0])));
        let cells = [group.key.features.to_string(), tiers.join(" > "), change, idle];
        Vec::from(cells.map(|cell| if cell.is_empty() { "-".to_owned() } else { cell }))
    };
    let before = all[0].against_control.iter().map(|shift| &shift.without).collect();
    let rows = all.iter().map(|shifts| {
        let with_control = shifts.against_control.iter().map(|shift| &shift.with).collect();
        row(shifts.group, changes(results, shifts), with_control)
    });
    Table::block(
        &format!("features-{}", baseline.name),
        format!("{}: the ranking with each feature, and what has changed.", baseline.name),
        4,
        ["Shops with", "Ranking", "Change", "Not shown to beat the control"],
        [row(baseline, String::new(), before)].into_iter().chain(rows),
    )
}

fn changes(results: &Results, shifts: &Shifts) -> String {
    let mut phrases = Vec::new();
    for (finding, verb) in [(Change::Reversal, "now beats"), (Change::Shift, "gains on")] {
        for (gainer, name) in results.backends.iter().enumerate() {
            let gains = (shifts.between_backends.iter())
                .filter(|shift| shift.finding == finding && shift.towards == Some(gainer));
            let others = gains.flat_map(|shift| shift.with.pair).filter(|&other| other != gainer);
            let others = in_a_list(others.map(|other| &results.backends[other]));
            let lead = if finding == Change::Reversal { "reversal: " } else { "" };
            phrases.extend((!others.is_empty()).then(|| format!("{lead}{name} {verb} {others}")));
        }
    }
    if phrases.is_empty() {
        phrases.push("none shown".to_owned());
    }
    let absent = (results.backends.iter().enumerate())
        .filter(|backend| !shifts.group.standings().entrants.contains(&backend.0));
    let absent = in_a_list(absent.map(|backend| backend.1));
    phrases.extend((!absent.is_empty()).then(|| format!("unsupported by {absent}")));
    phrases.join("; ")
}

fn gaps(results: &Results, groups: &[&GroupResults]) -> Block {
    let entrants = 0..=results.backends.len();
    let row = |group: &&GroupResults| {
        let cell = |entrant: usize| {
            let attempts = group.shops.iter().map(|shop| shop.attempt(entrant));
            let samples: Vec<_> = attempts.filter_map(|attempt| attempt.sample()).collect();
            let proved = samples.iter().filter(|sample| sample.is_proof()).count();
            match Sample::mean(&samples) {
                Some(mean) => {
                    let gap = number(Some(mean[Measure::Gap]), 3);
                    format!("{gap} ({proved} of {})", samples.len())
                }
                None if group.shops[0].is_unsupported_by(entrant) => "unsupported".to_owned(),
                None => "no result".to_owned(),
            }
        };
        [group.key.features.to_string()].into_iter().chain(entrants.clone().map(cell)).collect()
    };
    let names = entrants.clone().map(|entrant| entrant_name(results, entrant));
    Table::block(
        &format!("features-gaps-{}", groups[0].name),
        "The mean gap, and the instances proved optimal of those with a result. Gaps in tardiness and in makespan do not compare.",
        1,
        ["Shops with"].into_iter().chain(names),
        groups.iter().map(row),
    )
}

fn tests(results: &Results, baseline: &str, all: &[&Shifts]) -> Block {
    let name = |entrant: usize| entrant_name(results, entrant).to_owned();
    let score = |contest: &Contest| {
        let mark = if contest.winner.is_some() { "*" } else { "" };
        format!("{}, {}, {}{mark}", contest.wins, contest.ties, contest.losses)
    };
    let mut rows = Vec::new();
    for shifts in all {
        let held = shifts.all().filter(|shift| shift.finding != Change::LeftOut);
        rows.extend(held.map(|Shift { without, with, corrected_p, finding, towards }| {
            let gainer = towards.map_or(String::new(), |gainer| format!(" to {}", name(gainer)));
            vec![
                shifts.group.key.features.to_string(),
                name(with.pair[0]),
                name(with.pair[1]),
                format!("{finding}{gainer}"),
                score(without),
                score(with),
                p_value(*corrected_p),
            ]
        }));
    }
    Table::block(
        &format!("features-tests-{baseline}"),
        "The first's wins, ties and losses, with a star where the contest has a winner. The p is that of the change.",
        4,
        ["Shops with", "First", "Second", "Change", "Without", "With", "p"],
        rows,
    )
}
