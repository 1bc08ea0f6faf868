//! Who wins.

use super::*;
use crate::report::evaluation::Evaluation;
use crate::report::{markdown, sections, tables};
use crate::study::Measure;

/// The rows of `comparison.csv`, up to the winner.
pub fn comparison(results: &Results) -> Vec<String> {
    let table =
        String::from_utf8(tables::comparison(&Evaluation::of(results, None)).unwrap()).unwrap();
    assert!(table.starts_with("group,first,second,wins,ties,losses,p,winner,"));
    table.lines().skip(1).map(|row| row.split(',').take(8).collect::<Vec<_>>().join(",")).collect()
}

/// The first paragraph of the report's first section.
pub fn answer(results: &Results) -> String {
    let report = markdown::render(&sections::document(&Evaluation::of(results, None), None));
    let (heading, rest) = report.split_once("\n## ").unwrap().1.split_once("\n\n").unwrap();
    assert_eq!(heading, "Who wins");
    rest.lines().next().unwrap().to_owned()
}

pub fn job_shops(jobs: usize, bases: u32) -> Vec<Shop> {
    let design = Design::new(FlexibilityType::Random, 1, false);
    (0..bases).map(|base| Shop { jobs, ..Shop::new(base, design, 0.2) }).collect()
}

#[test]
fn a_planted_winner_is_found_through_noise() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let results = study(&["a", "b", "c"], &papers_design(10, 1), |backend, shop| {
        shop.narrowed_to(
            shop.start_gap() * ([0.5, 0.4, 0.5][backend] + rng.random_range(-0.2..0.2)),
        )
    });
    let winners: Vec<_> =
        comparison(&results).iter().map(|row| row.rsplit(',').next().unwrap().to_owned()).collect();
    assert_eq!(winners, ["b", "", "b"]);
    let answer = answer(&results);
    assert!(
        answer.starts_with("On shops of 9x9, b wins, ahead of a and c (no difference shown)."),
        "{answer}"
    );
}

/// Between equal backends, each base's two results could as well have been the other way round. This
/// tries every such exchange. A base's cells share its luck, which a test over instances would count often.
#[test]
fn equal_backends_are_told_apart_no_more_often_than_the_level_allows() {
    const BASES: u32 = 9;
    let mut shops = papers_design(BASES, 1);
    shops.retain(|shop| {
        shop.design.factor == 2
            && shop.design.machine_dependent
            && shop.design.kind != Some(FlexibilityType::Parallel)
    });
    let is_told_apart = |exchanged: &u32| {
        let results = study(&["a", "b"], &shops, |backend, shop| {
            let side = backend as u64 ^ u64::from(exchanged >> shop.base & 1);
            let luck = |stream: u64| {
                ChaCha8Rng::seed_from_u64(stream << 8 | u64::from(shop.base) << 1 | side)
                    .random_range(0.0..0.4)
            };
            shop.narrowed_to(shop.start_gap() * (luck(0) + luck(shop.bound as u64)))
        });
        Evaluation::of(&results, None).groups[0].standings().contests[0].winner.is_some()
    };
    let told_apart = (0..1 << BASES).filter(is_told_apart).count();
    assert!((1..=(1 << BASES) / 20).contains(&told_apart), "{told_apart}");
}

#[test]
fn times_near_the_clocks_noise_decide_nothing() {
    let proved_in = |seconds: [f64; 2]| {
        study(&["a", "b"], &job_shops(9, 10), |backend, shop| shop.proved_in(seconds[backend]))
    };
    for seconds in [[0.001, 0.04], [0.06, 0.11], [5.0, 5.9]] {
        assert_eq!(comparison(&proved_in(seconds)), ["9x9,a,b,0,10,0,1,"]);
    }
    let results = proved_in([0.001, 0.04]);
    let evaluation = Evaluation::of(&results, None);
    assert!(
        evaluation.groups[0].by_measure.iter().all(|standings| standings.contests[0].ties == 10)
    );
    assert!(answer(&results).starts_with("On shops of 9x9, no difference is shown."));
    assert_eq!(comparison(&proved_in([0.5, 0.1])), ["9x9,a,b,0,0,10,0.00195312,b"]);
}

#[test]
fn a_crossover_between_shapes_is_named_and_not_pooled_away() {
    let shops = [job_shops(9, 8), job_shops(30, 8)].concat();
    let results = study(&["a", "b"], &shops, |backend, shop| {
        if (backend == 0) == (shop.jobs == 9) { shop.proved_in(1.0) } else { shop.untouched() }
    });
    assert_eq!(comparison(&results), ["9x9,a,b,8,0,0,0.0078125,a", "30x9,a,b,0,0,8,0.0078125,b"]);
    assert!(answer(&results).contains("a beats b on 9x9, but loses to it on 30x9"));
}

#[test]
fn a_winner_with_the_longer_schedules_is_reported_as_such() {
    let results = study(&["prover", "finder"], &job_shops(9, 8), |backend, _| {
        let (makespan, bound) = [(9900, 9000), (9500, 8000)][backend];
        End { makespan, bound, seconds: 1.0 }
    });
    let answer = answer(&results);
    assert!(
        answer.contains("prover wins") && answer.contains("makespan instead, finder beats prover"),
        "{answer}"
    );
}

#[test]
fn too_few_bases_show_no_difference_unless_many_shapes_are_pooled() {
    let solved = |shops: &[Shop]| {
        study(&["a", "b"], shops, |backend, shop| shop.narrowed_to([0.1, 0.15][backend]))
    };
    assert!(
        answer(&solved(&job_shops(9, 5)))
            .contains("no difference can be shown: a test takes 6 base")
    );
    let suite = solved(&(1..=8).flat_map(|jobs| job_shops(jobs, 1)).collect::<Vec<_>>());
    assert!(answer(&suite).starts_with("On shops of all shapes together, a wins"));
    assert_eq!(comparison(&suite).len(), 8);
}

#[test]
fn a_failed_run_loses_and_a_missing_one_does_not_count() {
    let mut results = study(&["a", "b"], &job_shops(9, 3), |_, shop| shop.untouched());
    results.runs[0].record.status = Status::Failed;
    results.runs.pop();
    assert_eq!(comparison(&results), ["9x9,a,b,0,1,1,1,"]);
}

#[test]
fn doing_nothing_does_not_beat_a_model_that_is_too_large() {
    let mut results = study(&["large", "greedy", "solver"], &job_shops(9, 1), |backend, shop| {
        if backend == 2 { shop.narrowed_to(0.1) } else { shop.untouched() }
    });
    results.runs[0].record.status = Status::TooLarge;
    assert_eq!(
        comparison(&results)[..2],
        ["9x9,large,greedy,0,1,0,1,", "9x9,large,solver,0,0,1,1,"]
    );
}

#[test]
fn the_advice_is_tried_against_the_same_backend_on_the_real_shop() {
    let results = study(&["a+max", "a", "b+mean", "a+mean"], &job_shops(9, 6), |backend, shop| {
        End { makespan: [9180, 9000, 8000, 8910][backend], ..shop.untouched() }
    });
    let table =
        String::from_utf8(tables::advice(&Evaluation::of(&results, None)).unwrap()).unwrap();
    let rows: Vec<_> = table.lines().skip(1).map(|row| row.rsplit_once(',').unwrap().0).collect();
    assert_eq!(
        rows,
        ["9x9,a+max,1.02,1.02,1.02,0.03125,costs", "9x9,a+mean,0.99,0.99,0.99,0.03125,pays"]
    );
}

#[test]
fn the_integrals_are_against_the_best_of_any_run_or_list() {
    let results = study(&["finder", "prover"], &job_shops(9, 1), |backend, _| {
        let (makespan, bound) = [(9000, 8000), (10_000, 8800)][backend];
        End { makespan, bound, seconds: LIMIT.midpoint(0.05) }
    });
    let integrals = |list: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), format!("instance,lower_bound,upper_bound\n{list}\n")).unwrap();
        let evaluation =
            Evaluation::of(&results, Some(&crate::report::BestKnown::read(file.path()).unwrap()));
        let sample = |run: usize| evaluation.best.sample(&results.runs[run]).unwrap();
        [0, 1].map(|run| {
            [Measure::Primal, Measure::Dual]
                .map(|measure| (1e4 * sample(run)[measure]).round() as i32)
        })
    };
    assert_eq!(integrals("other,1,2"), [[500, 909], [1000, 455]]);
    assert_eq!(integrals("9-0,8900,8900"), [[606, 1011], [1100, 562]]);
    assert_eq!(integrals("9-0,7000,8500"), integrals("other,1,2"));
}
