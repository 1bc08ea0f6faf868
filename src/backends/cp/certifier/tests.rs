//! The engine's certificates against the checker: true ones pass, and no false one does.

use std::cell::RefCell;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::backends::cp::Cp;
use crate::backends::cp::engine::audit::Sabotage;
use crate::backends::cp::soundness::{PROPAGATORS, small_instance, solved};
use crate::certificate::check;
use crate::generate::JobShop;
use crate::solver::{Settings, Start};
use crate::testing::{exhaustive_optimum, random_instance, shop, tiny_instance};

const UNFINISHED: &str = "the certificate ends before it reaches a contradiction";

fn unlimited() -> Settings {
    Settings { time_limit: None, start: Start::None, ..Settings::default() }
}

fn optimum(instance: &Instance) -> Time {
    solved(instance, &Cp::Hybrid, Settings::default()).1
}

/// As a run would write it.
fn certificate(instance: &Instance, bound: Time, settings: &Settings) -> String {
    let search = Search::begin(instance, settings, &|_| {});
    let mut certifier = CpCertifier::new(&search, None);
    loop {
        let mut text = Vec::new();
        match certifier.attempt(&search, bound - 1, &mut text).unwrap() {
            Attempt::Refuted => return String::from_utf8(text).unwrap(),
            Attempt::Unfinished => {}
            _ => panic!("{}: the bound {bound} was not proved", instance.name()),
        }
    }
}

/// By search alone, if that refutes the horizon.
fn refutation(
    instance: &Instance,
    horizon: Time,
    no_overlap: NoOverlap,
    sabotage: Option<Sabotage>,
) -> Option<String> {
    let (settings, mut text) = (unlimited(), Vec::new());
    let search = Search::begin(instance, &settings, &|_| {});
    let mut loads = LoadBounds::of(instance, search.lower_bound(), || false);
    loads.weightings.retain(|_| horizon >= loads.bound);
    let mut solver = LcgSolver::empty(no_overlap, instance, Limits::makespan(horizon));
    solver.engine.propagators.audit.claims = sabotage.map(|_| RefCell::default());
    solver.engine.propagators.audit.sabotage = sabotage;
    let origins: Vec<_> = instance.operations().map(Origin::Kept).collect();
    let mut writer = Writer::begin(instance, horizon, &origins, &mut text).unwrap();
    let whole = Some((&loads, &greedy_schedule(instance)));
    let verdict = refute(&search, &mut solver, whole, u64::MAX, &mut writer).unwrap();
    matches!(verdict, Attempt::Refuted).then(|| String::from_utf8(text).unwrap())
}

#[test]
fn every_optimum_is_certified_and_every_rule_is_used() {
    let rules = ["/", " [", " c", "load:", "symmetry:", "<", "@", " d", "apply ( "];
    let mut uses = [0; 9];
    for seed in 0..3000 {
        let instance = if seed % 3 == 0 { tiny_instance(seed) } else { small_instance(seed) };
        let bound = optimum(&instance);
        let searched = [NoOverlap::PairsAndRules, NoOverlap::OnDemand]
            .map(|no_overlap| refutation(&instance, bound - 1, no_overlap, None).unwrap());
        for text in searched.into_iter().chain([certificate(&instance, bound, &unlimited())]) {
            assert_eq!(check(&instance, text.as_bytes()), Ok(bound), "seed {seed}\n{text}");
            rules
                .iter()
                .zip(&mut uses)
                .for_each(|(rule, count)| *count += u32::from(text.contains(rule)));
        }
    }
    assert!(uses.iter().all(|&count| count >= 20), "{uses:?}");
}

#[test]
fn the_simple_and_the_load_bounds_need_no_search() {
    for seed in 0..3000 {
        let instance = random_instance(seed, 2 + seed as usize % 9, 3, 1 + seed as usize % 5);
        let (simple, settings) = (SimpleBounds::of(&instance).best(), unlimited());
        for is_cancelled in [false, true] {
            if is_cancelled {
                settings.cancellation.cancel();
            }
            let bound = LoadBounds::of(&instance, simple, || is_cancelled).bound;
            let text = certificate(&instance, bound, &settings);
            assert_eq!(check(&instance, text.as_bytes()), Ok(bound), "seed {seed}\n{text}");
            assert!(text.matches("apply").count() <= 1, "seed {seed}");
        }
    }
}

#[test]
fn a_long_proof_uses_the_numbers_of_dropped_clauses_again() {
    let reuses_numbers = |seed| {
        let instance = JobShop { jobs: 14, machines: 14, max_duration: 99 }.generate(seed).unwrap();
        let bound = optimum(&instance);
        let text = refutation(&instance, bound - 1, NoOverlap::MostlyPairs, None).unwrap();
        assert_eq!(check(&instance, text.as_bytes()), Ok(bound));
        let clauses = text.matches("\nclause ").count();
        clauses > 0 && !text.contains(&format!("\nclause {clauses} "))
    };
    assert!((1..10).any(reuses_numbers));
}

#[test]
fn a_relaxations_refutation_is_one_of_the_whole_shop() {
    let mut past_the_plain_bound = 0;
    for seed in 0..40 {
        let instance = random_instance(seed, 12, 16, 12);
        let (settings, mut relaxations) = (unlimited(), Relaxations::new(&instance, 0));
        let search = Search::begin(&instance, &settings, &|_| {});
        for _ in 0..4 {
            relaxations.try_next(0, |relaxed, _| {
                let (bound, mut text) = (optimum_or_bound(&relaxed.instance), Vec::new());
                let mut writer =
                    Writer::begin(&instance, bound - 1, &relaxed.origins, &mut text).unwrap();
                let mut solver = LcgSolver::empty(
                    NoOverlap::PairsAndRules,
                    &relaxed.instance,
                    Limits::makespan(bound - 1),
                );
                if matches!(
                    refute(&search, &mut solver, None, 20_000, &mut writer),
                    Ok(Attempt::Refuted)
                ) {
                    assert_eq!(check(&instance, &text[..]), Ok(bound), "seed {seed}");
                    past_the_plain_bound += usize::from(bound > search.lower_bound());
                }
                Tried { status: Status::Unknown, has_raised_bound: false, spent: 1000 }
            });
        }
    }
    assert!(past_the_plain_bound > 20, "{past_the_plain_bound}");
}

fn optimum_or_bound(instance: &Instance) -> Time {
    let settings = Settings { time_limit: None, work_limit: Some(20), ..Settings::default() };
    crate::solver::Solver::solve(&Cp::Hybrid, instance, &settings).lower_bound
}

#[test]
fn without_room_for_pairs_the_whole_shop_and_its_relaxations_take_turns() {
    let settings = Settings { memory_limit: 600_000, ..unlimited() };
    for seed in 0..10 {
        let instance = JobShop { jobs: 8, machines: 16, max_duration: 99 }.generate(seed).unwrap();
        let bound = optimum(&instance);
        assert!(!Estimate::of(&instance).fits(settings.memory_limit / 4));
        assert_eq!(
            check(&instance, certificate(&instance, bound, &settings).as_bytes()),
            Ok(bound)
        );
    }
}

#[test]
fn a_short_cycle_in_a_wide_domain_is_one_step() {
    let instance = shop(2, &[&[&[(0, 1)], &[(1, 1)]], &[&[(1, 1)], &[(0, 1)]]]);
    let (horizon, mut text) = (1 << 39, Vec::new());
    let mut solver =
        LcgSolver::empty(NoOverlap::PairsAndRules, &instance, Limits::makespan(horizon));
    solver.engine.log_proof();
    solver.model.state(&[], &mut solver.engine).unwrap();
    // Each job's second operation ahead of the other's first.
    for (side, _) in solver.model.sides(&greedy_schedule(&instance)) {
        solver.engine.branching.prefer(!side);
    }
    assert!(matches!(solver.search(u64::MAX), Verdict::Found(_)));
    let origins: Vec<_> = instance.operations().map(Origin::Kept).collect();
    let mut writer = Writer::begin(&instance, horizon, &origins, &mut text).unwrap();
    writer.write(&solver.model, solver.engine.proof.take().unwrap().entries.into_iter()).unwrap();
    assert!(String::from_utf8_lossy(&text).contains("cycle:"));
    assert_eq!(check(&instance, &text[..]).unwrap_err().cause, UNFINISHED);
}

#[test]
fn a_broken_explanation_of_each_propagator_gives_certificates_that_are_rejected() {
    let shops: Vec<_> = (0..1000).map(small_instance).map(|shop| (optimum(&shop), shop)).collect();
    for (no_overlap, sabotage) in PROPAGATORS {
        let mut false_proofs = 0;
        for (optimum, instance) in &shops {
            if let Some(text) = refutation(instance, *optimum, no_overlap, Some(sabotage)) {
                assert!(check(instance, text.as_bytes()).is_err(), "{}", instance.name());
                false_proofs += 1;
            }
        }
        assert!(false_proofs > 0);
    }
}

/// Whether a forger gets this bound accepted, by giving up each statement that does not check.
fn can_forge(instance: &Instance, bound: Time, statements: &[String]) -> bool {
    let header = [
        "fjssp-certificate 1".into(),
        format!("instance {}", instance.hash()),
        format!("bound {bound}"),
    ];
    let mut lines = [&header, statements].concat();
    loop {
        let rejection = match check(instance, lines.join("\n").as_bytes()) {
            Ok(_) => return true,
            Err(rejection) if rejection.cause == UNFINISHED => return false,
            Err(rejection) => rejection,
        };
        let line = &mut lines[rejection.line as usize - 1];
        // Something true keeps the number, for the statements that refer to it.
        let harmless = match line.split(' ').collect::<Vec<_>>()[..] {
            ["clause", number, ..] => format!("clause {number} s1>=0 by"),
            ["load", number, ..] => format!("load {number} 1*1 of 1"),
            _ => String::new(),
        };
        *line = if *line == harmless { String::new() } else { harmless };
    }
}

fn mutate(statements: &mut [String], rng: &mut ChaCha8Rng) {
    let pool: Vec<_> =
        statements.iter().flat_map(|line| line.split(' ').skip(1)).map(str::to_owned).collect();
    let line = &mut statements[rng.random_range(0..statements.len())];
    let mut words: Vec<_> = line.split(' ').map(str::to_owned).collect();
    let place = rng.random_range(0..words.len());
    let (word, other) = (words[place].clone(), pool.choose(rng).cloned().unwrap_or_default());
    words[place] = match rng.random_range(0..7) {
        0 => String::new(),
        1 => other,
        2 => format!("{word} {other}"),
        3 => word.strip_prefix('!').map_or(format!("!{word}"), str::to_owned),
        4 => word.replace(">=", "<=").replace('s', "e"),
        5 => word.replacen(',', &format!(",{},", rng.random_range(1..10)), 1),
        _ => {
            let digit = |rng: &mut ChaCha8Rng| char::from(rng.random_range(b'0'..=b'9'));
            word.replacen(digit(rng), &digit(rng).to_string(), 1)
        }
    };
    *line = words.join(" ");
}

#[test]
fn no_mutation_and_no_move_to_an_easier_shop_proves_a_false_bound() {
    let (mut moved, mut true_after_mutation) = (0, 0);
    for seed in 0..4000 {
        let (instance, mut rng) = (tiny_instance(seed), ChaCha8Rng::seed_from_u64(seed));
        let bound = exhaustive_optimum(&instance);
        let text = match seed % 3 {
            0 => certificate(&instance, bound, &unlimited()),
            1 => refutation(&instance, bound - 1, NoOverlap::PairsAndRules, None).unwrap(),
            _ => refutation(&instance, bound - 1, NoOverlap::OnDemand, None).unwrap(),
        };
        let mut statements: Vec<_> = text.lines().skip(3).map(str::to_owned).collect();
        assert!(
            can_forge(&instance, bound, &statements)
                && !can_forge(&instance, bound + 1, &statements)
        );

        let shortened = instance.operations().nth(rng.random_range(0..instance.operation_count()));
        let easier = instance.with_options(|operation, option| {
            Some((option.duration - Time::from(Some(operation) == shortened)).max(0))
        });
        let easier_optimum = exhaustive_optimum(&easier);
        assert!(!can_forge(&easier, easier_optimum + 1, &statements), "seed {seed}");
        moved += usize::from(easier_optimum < bound);

        for _ in 0..12 {
            mutate(&mut statements, &mut rng);
            assert!(!can_forge(&instance, bound + 1, &statements), "seed {seed}: {statements:#?}");
            true_after_mutation += usize::from(can_forge(&instance, bound, &statements));
        }
    }
    assert!(moved > 1000 && true_after_mutation > 1000, "{moved} {true_after_mutation}");
}

/// Each rule's soundness on its own: what is true of a schedule leads to no contradiction.
#[test]
fn no_steps_contradict_what_is_true_of_a_schedule() {
    let mut lies_caught = 0;
    for seed in 0..3000 {
        let (instance, rng) = (tiny_instance(seed), &mut ChaCha8Rng::seed_from_u64(seed));
        let (schedule, makespan) = solved(&instance, &Cp::Hybrid, Settings::default());
        let schedule = Symmetry::of(&instance).canonical(&instance, &schedule);
        let (machines, count) = (instance.machines_by_profile(), instance.operation_count());
        let number = |machine| machines.iter().position(|&each| each == machine).unwrap() + 1;

        let (mut false_literals, mut steps) = (Vec::new(), vec!["load:1".to_owned(); 8]);
        for (a, operation) in (1..).zip(instance.operations()) {
            let placed = schedule[operation];
            for (letter, value) in
                [('s', placed.start), ('e', placed.end), ('d', placed.end - placed.start)]
            {
                false_literals.extend([
                    format!("{letter}{a}>={}", value + 1),
                    format!("{letter}{a}<={}", value - 1),
                ]);
            }
            for option in instance.options(operation) {
                let not = if option.machine == placed.machine { "!" } else { "" };
                false_literals.push(format!("{not}{a}@{}", number(option.machine)));
                if instance
                    .identical_machines()
                    .iter()
                    .any(|class| class[1..].contains(&option.machine))
                {
                    steps.push(format!("symmetry:{a}@{}", number(option.machine)));
                }
            }
            for (b, other) in (1..).zip(schedule.placements()).filter(|&(b, _)| b != a) {
                let is_before = placed.machine == other.machine && placed.end <= other.start;
                false_literals.push(format!("{}{a}<{b}", if is_before { "!" } else { "" }));
                let third = rng.random_range(1..=count);
                steps.extend([
                    format!("{a}/{b}"),
                    format!("cycle:{a},{b}"),
                    format!("cycle:{a},{b},{third}"),
                ]);
            }
        }
        let subset = |rng: &mut ChaCha8Rng, share| {
            let members =
                (1..count).filter(|_| rng.random_bool(share)).map(|each| each.to_string());
            members.chain([count.to_string()]).collect::<Vec<_>>().join(",")
        };
        steps.extend((0..30).map(|_| format!("[{}]", subset(rng, 0.3))));
        let weights: Vec<_> =
            (1..=machines.len()).map(|each| format!("{each}*{}", rng.random_range(1..4))).collect();
        let start = format!(
            "fjssp-certificate 1\ninstance {}\nbound {}\nload 1 {} of {}\nclause 1",
            instance.hash(),
            makespan + 1,
            weights[rng.random_range(0..weights.len())..].join(","),
            subset(rng, 0.8)
        );
        for share in [0.1, 0.3, 0.9] {
            steps.shuffle(rng);
            let chosen: Vec<_> =
                false_literals.iter().filter(|_| rng.random_bool(share)).cloned().collect();
            let cause = |lie: &str| {
                let text =
                    format!("{start} {} {lie} by {1} {1}", chosen.join(" "), steps.join(" "));
                check(&instance, text.as_bytes()).unwrap_err().cause
            };
            assert!(
                cause("").starts_with("the clause does not follow"),
                "seed {seed}: {}",
                cause("")
            );
            lies_caught += usize::from(count > 2 && cause(&format!("!{count}<1")) == UNFINISHED);
        }
    }
    assert!(lies_caught > 3000, "{lies_caught}");
}
