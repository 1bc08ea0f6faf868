//! Shops with features: other objectives, unsupported runs, and what a feature changes.

use super::contests::{answer, comparison, job_shops};
use super::*;
use crate::formats::schedule_rows;
use crate::report::evaluation::Evaluation;
use crate::report::{gantt, markdown, sections, shifts, tables};
use crate::run::InstanceSummary;
use crate::shop::Feature::{self, Setups, Tardiness, Waits};
use crate::shop::{InstanceBuilder, MachineId, Schedule};
use crate::study::Measure;

fn with(feature: Feature, shops: &[Shop]) -> Vec<Shop> {
    shops.iter().map(|&shop| Shop { features: FeatureSet::of([feature]), ..shop }).collect()
}

fn report(results: &Results) -> String {
    markdown::render(&sections::document(&Evaluation::of(results, None), None))
}

/// Of `features.csv`: the group, the pair, the finding and who gains.
fn changes(results: &Results) -> Vec<String> {
    let table = tables::features(results, &shifts::all(&Evaluation::of(results, None))).unwrap();
    let row = |row: &str| {
        let cells: Vec<_> = row.split(',').collect();
        [0, 2, 3, 13, 14].map(|column| cells[column]).join(",")
    };
    String::from_utf8(table).unwrap().lines().skip(1).map(row).collect()
}

#[test]
fn a_feature_that_reverses_a_ranking_is_told_from_one_that_only_makes_shops_harder() {
    let plain = job_shops(9, 8);
    let harder = |shop: Shop| Shop { start: 20_000, ..shop };
    let waits = with(Waits, &plain).into_iter().map(harder).collect();
    let shops = [plain.clone(), with(Setups, &plain), waits].concat();
    let results = study(&["a", "b"], &shops, |backend, shop| {
        if backend == 0 && shop.features.has(Setups) {
            return shop.untouched();
        }
        shop.narrowed_to(shop.start_gap() * [0.3, 0.6][backend])
    });
    assert_eq!(
        changes(&results),
        [
            "9x9 with setups,a,b,reversal,b",
            "9x9 with setups,a,control,shift,control",
            "9x9 with setups,b,control,no change shown,",
            "9x9 with waits,a,b,no change shown,",
            "9x9 with waits,a,control,no change shown,",
            "9x9 with waits,b,control,no change shown,",
        ]
    );
    let report = report(&results);
    assert!(report.contains("| setups | b &gt; a | reversal: b now beats a | a |"), "{report}");
    assert!(report.contains("| waits | a &gt; b | none shown | - |"));
}

#[test]
fn a_contest_that_just_stops_being_significant_is_no_change() {
    let plain = job_shops(9, 8);
    let results =
        study(&["a", "b"], &[plain.clone(), with(Setups, &plain)].concat(), |backend, shop| {
            let is_upset = shop.features.has(Setups) && shop.base == 0;
            shop.narrowed_to(if (backend == 0) != is_upset { 0.05 } else { 0.1 })
        });
    assert_eq!(
        comparison(&results),
        ["9x9,a,b,8,0,0,0.0078125,a", "9x9 with setups,a,b,7,0,1,0.0703125,"]
    );
    assert_eq!(changes(&results)[0], "9x9 with setups,a,b,no change shown,");
}

#[test]
fn shops_with_other_bases_are_no_baseline() {
    let others: Vec<_> = job_shops(9, 16)[8..].to_vec();
    let shops = [job_shops(9, 8), with(Setups, &others)].concat();
    assert!(changes(&study(&["a", "b"], &shops, |_, shop| shop.untouched())).is_empty());
}

#[test]
fn an_unsupported_run_neither_loses_nor_ties_nor_costs_the_others_power() {
    let mut results =
        study(&["a", "b", "old"], &with(Setups, &job_shops(9, 6)), |backend, shop| {
            shop.narrowed_to([0.05, 0.1, 0.2][backend])
        });
    for run in results.runs.iter_mut().filter(|run| run.backend == 2) {
        run.record.status = Status::Unsupported;
        run.record.message = Some("no setups".to_owned());
    }
    assert_eq!(
        comparison(&results),
        [
            "9x9 with setups,a,b,6,0,0,0.03125,a",
            "9x9 with setups,a,old,0,0,0,1,",
            "9x9 with setups,b,old,0,0,0,1,"
        ]
    );
    let (answer, report) = (answer(&results), report(&results));
    assert!(answer.starts_with("On shops of 9x9 with setups, a wins, ahead of b."), "{answer}");
    assert!(answer.contains("old does not support shops of 9x9 with setups, and is left out"));
    let rows: Vec<_> = report.lines().filter(|line| line.contains("| old |")).collect();
    assert!(rows.iter().all(|row| row.contains("no setups") || row.contains("unsupported")));
    assert!(rows.contains(&"| old | no setups | 6 |") && !report.contains("Too large or failed:"));
}

#[test]
fn values_and_bounds_of_zero_still_tell_backends_apart() {
    let shops: Vec<_> =
        with(Tardiness, &job_shops(9, 8)).iter().map(|&shop| Shop { bound: 0, ..shop }).collect();
    let results = study(&["zero", "low", "high"], &shops, |backend, _| End {
        makespan: [0, 5, 900][backend],
        bound: 0,
        seconds: LIMIT.midpoint(0.05),
    });
    assert!(answer(&results).contains("zero wins, ahead of low, then high."));
    let evaluation = Evaluation::of(&results, None);
    let scores = |run: usize| evaluation.best.sample(&results.runs[run]).unwrap();
    assert_eq!([0, 1].map(|run| scores(run)[Measure::Primal]), [0.5, 1.0]);
    assert_eq!([0, 1].map(|run| scores(run)[Measure::Dual]), [0.0, 0.0]);
    let page = crate::report::page(&results, None).unwrap();
    assert!(!page.contains("NaN") && !page.contains("inf%"));
    assert!(!report(&results).to_lowercase().contains("makespan"));
}

#[test]
fn the_papers_verdicts_are_for_plain_shops_alone() {
    let plain = papers_design(2, 1);
    let judged = |shops: &[Shop]| {
        let results = study(&["a", "b"], shops, |_, shop| shop.untouched());
        assert!(report(&results).contains("those with any get no verdict"));
        let evaluation = Evaluation::of(&results, None);
        evaluation.findings().map(|found| found.0.name.clone()).collect::<BTreeSet<_>>()
    };
    assert!(judged(&with(Setups, &plain)).is_empty());
    let larger: Vec<_> = plain.iter().map(|&shop| Shop { jobs: 12, ..shop }).collect();
    assert_eq!(judged(&[with(Setups, &plain), larger].concat()), ["12x9".to_owned()].into());
}

#[test]
fn shapes_are_pooled_only_within_one_set_of_features() {
    let suite: Vec<_> = (1..=8).flat_map(|jobs| job_shops(jobs, 1)).collect();
    let shops = [suite.clone(), with(Tardiness, &suite)].concat();
    let results = study(&["a", "b"], &shops, |backend, shop| {
        shop.narrowed_to(if (backend == 0) == shop.features.is_empty() { 0.1 } else { 0.15 })
    });
    let report = report(&results);
    assert!(report.contains("all shapes together, a wins"));
    assert!(report.contains("all shapes together with tardiness, b wins"));
    assert!(report.contains("| tardiness | a | 8 | 0 | 8 | 0 | 0 | 0 | 0.150 |"), "{report}");
}

#[test]
fn a_gantt_chart_has_the_setups_between_neighbours_the_stops_and_the_late_jobs() {
    let (mut shop, saw) = (InstanceBuilder::new("shop", 1).unwrap(), MachineId::new(0));
    for (name, due) in [("<A>", 100), ("B", 6), ("C", 2)] {
        let job = shop.add_job();
        shop.add_operation([(0, 2)]).unwrap();
        shop.label_job(job, name);
        shop.set_due(job, due);
    }
    for (from, to, duration) in [("C", "B", 3), ("B", "<A>", 1), ("C", "<A>", 9)] {
        shop.add_setup(None, Some(from), to, duration).unwrap();
    }
    shop.add_downtime(saw, 8..11).unwrap();
    shop.add_downtime(saw, 50..60).unwrap();
    let shop = shop.build().unwrap();
    let schedule = Schedule::from_sequence(&shop, shop.operations().rev().map(|each| (each, saw)));
    let ended = |_, _: &Shop| End { makespan: 13, bound: 13, seconds: 0.0 };
    let record = Record {
        instance: InstanceSummary::of(&shop),
        schedule: Some(schedule_rows(&shop, &schedule)),
        ..study(&["a"], &job_shops(3, 1), ended).runs.remove(0).record
    };
    let chart = gantt(&record, &[shop]).unwrap();
    let tips = chart.split("<title>").filter(|tip| tip.starts_with("se") || tip.starts_with("st"));
    let tips: Vec<_> = tips.map(|tip| tip.split_once('<').unwrap().0).collect();
    assert_eq!(tips, ["stop: 8 to 11", "setup: 2 to 5", "setup: 10 to 11"]);
    for part in ["late job (1 of 3 ", ">due 6, 1 late<", ">due 2<", ">due 100<"] {
        assert!(chart.contains(part), "{part}");
    }
    assert!(!chart.contains("<A>"));
    assert!(gantt(&record, &[]).unwrap().contains("are not shown"));
}
