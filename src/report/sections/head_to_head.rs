//! For each group of shops: the measures, the contests and the performance profiles.

use super::{
    by_group, capitalised, in_seconds, name_of, number, p_value, percent, pictures, progress,
    value_name,
};
use crate::report::chart::{Axis, Chart, Series};
use crate::report::contests::{Contest, LEAST_RATIO};
use crate::report::document::{Block, Figure, Table};
use crate::report::evaluation::{Attempt, CONTROL, Evaluation, GroupResults, Shop};
use crate::report::measures::Sample;
use crate::report::statistics::median;
use crate::shop::Objective;
use crate::study::{CLOCK_NOISE, Measure, Results};

pub(super) fn blocks(evaluation: &Evaluation) -> Vec<Block> {
    let (results, groups) = (evaluation.results, evaluation.shown());
    if results.backends.len() < 2 || groups.iter().map(|group| group.shops.len()).sum::<usize>() < 2
    {
        return Vec::new();
    }
    let left_out = if results.runs.iter().all(|run| run.is_supported()) {
        ""
    } else {
        "An unsupported run neither loses nor ties: its instance is left out for that backend. "
    };
    let mut blocks = vec![
        Block::text(format!(
            "Each two backends are compared on every instance, by {}. A run that fails or has no schedule loses, and one that is too large counts as the start. \
             {left_out}A time loses only if it is over {LEAST_RATIO} times the other, plus {CLOCK_NOISE} s. \
             The test is Wilcoxon's two-sided signed-rank test on each base instance's wins less its losses, with Holm's correction over a group's pairs. \
             A winner needs p < {}.",
            match results.analysis.winner_by {
                Measure::Gap => "the gap, or by the time where both have a proof".to_owned(),
                measure => name_of(measure, results),
            },
            results.analysis.level
        )),
        Block::text(format!(
            "The control is the shared start against the simple bound: what a backend gets by doing nothing. \
             The primal integral is the {}'s distance from the best known, as a share, averaged over the time limit; the dual integral is the same for the bound. \
             A run without a proof has no time, only the fact that it needs more than it had. \
             A performance profile shows on how many instances a backend is within a given distance of the best.",
            value_name(results)
        )),
    ];
    blocks.extend(maps(evaluation, &groups));
    blocks.extend(by_group(&groups, |group, suffix| {
        let figures = [
            Some(progress::proofs(results, &|backend| group.runs_of(backend), suffix)),
            time_profile(results, group, suffix),
            value_profile(results, group, suffix),
        ];
        vec![
            contests(results, group, suffix),
            measures(results, group, suffix),
            Block::figures(figures.into_iter().flatten().collect()),
        ]
    }));
    blocks
}

/// Where just one backend is unbeaten everywhere, a second map shows what it hides.
fn maps(evaluation: &Evaluation, groups: &[&GroupResults]) -> Vec<Block> {
    let factors: Vec<_> = evaluation.factors().into_iter().map(Some).collect();
    if factors.len() < 2 || !groups.iter().any(|group| group.is_testable()) {
        return Vec::new();
    }
    let mut backends: Vec<_> = (0..evaluation.results.backends.len()).collect();
    let map = |name: &str, backends: &[usize]| Block::Figures {
        figures: vec![pictures::map(name, evaluation.results, groups, &factors, backends)],
        wide: true,
    };
    let mut blocks = vec![map("map", &backends)];
    let tiles: Vec<_> = groups
        .iter()
        .flat_map(|group| {
            factors.iter().map(|&factor| group.at_factor(factor, &backends).unbeaten())
        })
        .collect();
    let is_never_beaten =
        |backend: &&usize| tiles.iter().all(|unbeaten| unbeaten.contains(backend));
    if let [&leader] = backends.iter().filter(is_never_beaten).collect::<Vec<_>>()[..]
        && backends.len() > 2
    {
        backends.remove(leader);
        blocks.push(map("map-of-the-rest", &backends));
    }
    blocks
}

fn contests(results: &Results, group: &GroupResults, suffix: &str) -> Block {
    let others: Vec<_> =
        Measure::ALL.into_iter().filter(|&measure| measure != results.analysis.winner_by).collect();
    let winner = |contest: &Contest, undecided: &str| {
        contest.winner.map_or(undecided.to_owned(), |winner| results.backends[winner].clone())
    };
    let row = |(place, contest): (usize, &Contest)| {
        let mut cells: Vec<_> =
            contest.pair.iter().map(|&backend| results.backends[backend].clone()).collect();
        cells.push(winner(contest, "no difference shown"));
        cells.extend([contest.wins, contest.ties, contest.losses].map(|count| count.to_string()));
        cells.push(p_value(contest.corrected_p));
        cells.extend(
            others
                .iter()
                .map(|&measure| winner(&group.by_measure[measure as usize].contests[place], "-")),
        );
        cells
    };
    let by = |&measure: &Measure| match measure {
        Measure::Value => format!("By {}", group.key.features.objective()),
        _ => format!("By {measure}"),
    };
    let header = ["First", "Second", "Winner", "Wins", "Ties", "Losses", "p"].map(str::to_owned);
    Table::block(
        &format!("contests{suffix}"),
        format!(
            "{}: the first's wins, ties and losses, and the winner by each other measure. A dash means that no difference is shown.",
            group.name
        ),
        3,
        header.into_iter().chain(others.iter().map(by)),
        group.standings().contests.iter().enumerate().filter(|each| each.1.is_held()).map(row),
    )
}

fn measures(results: &Results, group: &GroupResults, suffix: &str) -> Block {
    let row = |name: &str, attempt: &dyn Fn(&Shop) -> Attempt| {
        let attempts: Vec<_> = group
            .shops
            .iter()
            .map(attempt)
            .filter(|each| !matches!(each, Attempt::Awaited | Attempt::Unsupported))
            .collect();
        let samples: Vec<_> = attempts.iter().filter_map(|attempt| attempt.sample()).collect();
        let times =
            || attempts.iter().map(|&attempt| time_to_a_proof(attempt).unwrap_or(f64::INFINITY));
        let mean = |measure| Sample::mean(&samples).map(|mean| mean[measure]);
        let mut cells = vec![
            name.to_owned(),
            format!("{} of {}", samples.len(), attempts.len()),
            times().filter(|time| time.is_finite()).count().to_string(),
            median(times())
                .filter(|time| time.is_finite())
                .map_or("over the limit".to_owned(), in_seconds),
            number(mean(Measure::Gap), 3),
        ];
        let distances = [Measure::Value, Measure::Primal, Measure::Bound, Measure::Dual];
        cells.extend(distances.map(|measure| percent(mean(measure))));
        cells
    };
    let entrants = group.standings().entrants.iter();
    let backends =
        entrants.map(|&place| row(&results.backends[place], &|shop| shop.attempts[place]));
    let value = capitalised(&group.key.features.objective().to_string());
    Table::block(
        &format!("measures{suffix}"),
        format!(
            "{}: means over the instances with a result. Less is better, but for the counts.",
            group.name
        ),
        1,
        [
            "Backend",
            "Results",
            "Proved",
            "Median time to a proof",
            "Gap",
            &format!("{value} from the best"),
            "Primal integral",
            "Bound from the best",
            "Dual integral",
        ],
        backends.chain([row(CONTROL, &|shop| shop.control)]),
    )
}

/// None unless every seed gave a proof.
fn time_to_a_proof(attempt: Attempt) -> Option<f64> {
    attempt.sample().filter(|sample| sample.is_proof()).map(|sample| sample[Measure::Time].exp())
}

fn time_profile(results: &Results, group: &GroupResults, suffix: &str) -> Option<Figure> {
    let axis = |most: f64| Axis::logarithmic("Time, as a multiple of the fastest", 1.0, most);
    let chart = profile(
        "Performance profile: time to a proof",
        results,
        group,
        time_to_a_proof,
        |time, least| time / least,
        axis,
    )?;
    Some(Figure::new(&format!("profile-time{suffix}"), &chart.title, chart.svg()))
}

fn value_profile(results: &Results, group: &GroupResults, suffix: &str) -> Option<Figure> {
    let objective = group.key.features.objective();
    let (label, distance): (_, fn(f64, f64) -> f64) = match objective {
        Objective::Makespan => ("Makespan above the shortest (%)", |value, least| {
            100.0 * (value.max(1.0) / least.max(1.0) - 1.0)
        }),
        // The least may be 0, so the distance is a share of the larger.
        Objective::Tardiness => {
            ("Share of its tardiness that the best avoids (%)", |value, least| {
                if value > least { 100.0 * (1.0 - least / value) } else { 0.0 }
            })
        }
    };
    let chart = profile(
        &format!("Performance profile: {objective}"),
        results,
        group,
        |attempt| attempt.sample().map(|sample| sample.value),
        distance,
        |most| Axis::linear(label, 0.0, most),
    )?;
    Some(Figure::new(&format!("profile-{objective}{suffix}"), &chart.title, chart.svg()))
}

/// Dolan and Moré (2002): the share of instances on which a backend's cost is within each distance
/// of the least. None if no backend has a cost anywhere.
fn profile(
    title: &str,
    results: &Results,
    group: &GroupResults,
    cost: impl Fn(Attempt) -> Option<f64>,
    distance: fn(f64, f64) -> f64,
    axis: impl Fn(f64) -> Axis,
) -> Option<Chart> {
    let entrants = &group.standings().entrants;
    let is_complete = |shop: &&Shop| {
        let is_open =
            |&each: &usize| matches!(shop.attempts[each], Attempt::Awaited | Attempt::Unsupported);
        !entrants.iter().any(is_open)
    };
    let shops: Vec<_> = group.shops.iter().filter(is_complete).collect();
    let ratios_of = |backend: usize| {
        let ratio = |shop: &&Shop| {
            let least =
                shop.attempts.iter().filter_map(|&attempt| cost(attempt)).reduce(f64::min)?;
            Some(distance(cost(shop.attempts[backend])?, least))
        };
        let mut ratios: Vec<_> = shops.iter().filter_map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        ratios
    };
    let ratios: Vec<_> = entrants.iter().copied().map(ratios_of).collect();
    let x = axis(ratios.iter().flatten().copied().reduce(f64::max)?);
    let series = |(style, ratios): (usize, &Vec<f64>)| {
        let within = |limit: f64| {
            (
                limit,
                100.0 * ratios.partition_point(|&ratio| ratio <= limit) as f64 / shops.len() as f64,
            )
        };
        let mut points: Vec<_> = [distance(1.0, 1.0)]
            .iter()
            .chain(ratios)
            .chain([&x.end()])
            .map(|&limit| within(limit))
            .collect();
        points.dedup();
        Series { name: results.backends[style].clone(), style, dashed: false, points }
    };
    let series = entrants.iter().copied().zip(&ratios).map(series).collect();
    Some(Chart {
        title: title.to_owned(),
        x,
        y: Axis::linear("Instances (%)", 0.0, 100.0),
        stepped: true,
        series,
    })
}
