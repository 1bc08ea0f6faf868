//! The pictures of who wins.

use super::{capitalised, in_seconds, percent, value_name};
use crate::report::chart::{Axis, Bar, Bars, Tile, Tiles};
use crate::report::contests::Standings;
use crate::report::counted;
use crate::report::document::Figure;
use crate::report::evaluation::{Attempt, GroupResults, Shop};
use crate::report::measures::Sample;
use crate::report::names::shortened;
use crate::study::{Measure, Results};

pub(super) const OPENING: &str = "who-wins";

/// Why a backend has no result on a shop.
pub(super) fn trouble(shop: &Shop, backend: usize) -> String {
    let troubled = shop.runs[backend].iter().find(|run| run.gap().is_none());
    troubled.map_or("not finished".to_owned(), |run| run.record.status.to_string())
}

/// For one instance.
pub(super) fn ranges(results: &Results, shop: &Shop) -> Figure {
    let bar = |name: &str, style: Option<usize>, attempt: Attempt| {
        let note = |sample: Sample| match style {
            Some(_) if sample.is_proof() => {
                format!("optimal in {}", in_seconds(sample[Measure::Time].exp()))
            }
            _ => format!("gap {}", percent(Some(sample[Measure::Gap]))),
        };
        Bar {
            name: shortened(name),
            style,
            span: attempt.sample().map(|sample| [sample.bound, sample.value]),
            note: attempt
                .sample()
                .map(note)
                .or(style.map(|backend| trouble(shop, backend)))
                .unwrap_or("none".to_owned()),
        }
    };
    let backends = results
        .backends
        .iter()
        .enumerate()
        .map(|(place, name)| bar(name, Some(place), shop.attempts[place]));
    let bars: Vec<_> = [bar("the start", None, shop.control)].into_iter().chain(backends).collect();
    let ends = || bars.iter().filter_map(|bar| bar.span).flatten();
    let (least, most) =
        (ends().reduce(f64::min).unwrap_or(0.0), ends().reduce(f64::max).unwrap_or(0.0));
    let value = value_name(results);
    let chart = Bars {
        title: format!("From the proved bound to the best {value}"),
        axis: Axis::linear(&capitalised(value), least, most.max(least + 5.0)),
        sets: vec![("A shorter bar is better".to_owned(), bars)],
    };
    Figure::new(OPENING, &chart.title, chart.svg())
}

/// For a few groups.
pub(super) fn shares(name: &str, results: &Results, groups: &[&GroupResults]) -> Figure {
    let set = |group: &&GroupResults| {
        let standings = group.standings();
        let bar = |backend: usize| {
            let samples: Vec<_> =
                group.shops.iter().filter_map(|shop| shop.attempts[backend].sample()).collect();
            let note = Sample::mean(&samples).map_or("no result".to_owned(), |mean| {
                let proved = mean.proved * samples.len() as f64;
                format!("gap {}, {proved:.0} proved", percent(Some(mean[Measure::Gap])))
            });
            let span = Some([0.0, 100.0 * standings.share_won(backend)]);
            Bar { name: shortened(&results.backends[backend]), style: Some(backend), span, note }
        };
        let heading = format!("{}: {}", group.name, counted(group.shops.len(), "instance"));
        let absent = (0..results.backends.len()).filter(|each| !standings.entrants.contains(each));
        let absent = absent.map(|backend| Bar {
            span: None,
            note: "unsupported".to_owned(),
            ..bar(backend)
        });
        (heading, standings.ranking().into_iter().map(bar).chain(absent).collect())
    };
    let chart = Bars {
        title: "Each backend against the others".to_owned(),
        axis: Axis::at("Instances won (%), a tie as half", vec![0.0, 25.0, 50.0, 75.0, 100.0]),
        sets: groups.iter().map(set).collect(),
    };
    Figure::new(name, &chart.title, chart.svg())
}

/// For many groups.
pub(super) fn leaders(results: &Results, groups: &[&GroupResults]) -> Figure {
    map(OPENING, results, groups, &[None], &Vec::from_iter(0..results.backends.len()))
}

/// For each group and factor, those of `backends` that no other of them beats.
pub(super) fn map(
    name: &str,
    results: &Results,
    groups: &[&GroupResults],
    factors: &[Option<usize>],
    backends: &[usize],
) -> Figure {
    let paradigm = |backend: usize| results.backends[backend].split([':', '+']).next();
    let tile = |standings: Standings| match &standings.unbeaten()[..] {
        unbeaten if unbeaten.is_empty() || unbeaten.len() == standings.entrants.len() => {
            Tile { lines: vec!["no difference".to_owned(), "shown".to_owned()], style: None }
        }
        unbeaten => Tile {
            lines: unbeaten.iter().map(|&backend| shortened(&results.backends[backend])).collect(),
            style: unbeaten
                .iter()
                .all(|&each| paradigm(each) == paradigm(unbeaten[0]))
                .then(|| unbeaten[0]),
        },
    };
    let row = |group: &&GroupResults| {
        (
            group.name.clone(),
            factors.iter().map(|&factor| tile(group.at_factor(factor, backends))).collect(),
        )
    };
    let absent = (0..results.backends.len()).filter(|backend| !backends.contains(backend));
    let without: String = absent
        .map(|backend| format!(", without {}", shortened(&results.backends[backend])))
        .collect();
    let column = |factor: &Option<usize>| {
        factor.map_or("all instances".to_owned(), |factor| format!("flex {factor}"))
    };
    let chart = Tiles {
        title: format!("The backends that no other beats{without}"),
        columns: factors.iter().map(column).collect(),
        rows: groups.iter().map(row).collect(),
    };
    Figure::new(name, &chart.title, chart.svg())
}
