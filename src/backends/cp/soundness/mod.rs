//! Checks that the engine's reasoning is true, not merely that its answers happen to be.

mod counterexample;

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::Cp;
use super::bounds::LoadBounds;
use super::engine::audit::{Claim, Sabotage};
use super::engine::{Literal, Reason};
use super::model::{Meaning, Model, NoOverlap};
use super::solver::{LcgSolver, Verdict};
use crate::shop::{Instance, Limits, Schedule, SimpleBounds, Time, check};
use crate::solver::{Settings, Solver, Start, Status};
use crate::testing::{exhaustive_optimum, random_instance, shop, tiny_instance, tiny_real_shop};

/// Large enough for conflicts, small enough for the counterexample search.
pub(super) fn small_instance(seed: u64) -> Instance {
    let (jobs, operations, machines) =
        [(5, 4, 4), (6, 3, 3), (7, 2, 3), (8, 1, 3), (5, 5, 5)][seed as usize % 5];
    random_instance(seed, jobs, operations, machines)
}

pub(super) fn solved(
    instance: &Instance,
    solver: &dyn Solver,
    settings: Settings,
) -> (Schedule, Time) {
    let outcome = solver.solve(instance, &Settings { time_limit: None, ..settings });
    assert_eq!(outcome.status, Status::Optimal, "{}: {:?}", instance.name(), outcome.message);
    (outcome.schedule.unwrap(), outcome.lower_bound)
}

#[derive(Default, Debug)]
struct Findings {
    checked: BTreeMap<&'static str, usize>,
    false_explanations: usize,
    optima_cut_off: usize,
}

/// Searches down from a loose horizon to the optimum and one below, and checks every claim on the way.
fn audit(
    no_overlap: NoOverlap,
    seeds: std::ops::Range<u64>,
    sabotage: Option<Sabotage>,
) -> Findings {
    let mut findings = Findings::default();
    for seed in seeds {
        let instance = small_instance(seed);
        let (optimal, optimum) = solved(&instance, &Cp::Hybrid, Settings::default());
        let loads = LoadBounds::of(&instance, SimpleBounds::of(&instance).best(), || false);
        let mut solver = LcgSolver::with(
            no_overlap,
            &instance,
            Limits::makespan(optimum + seed as Time % 3),
            &loads.weightings,
        )
        .unwrap();
        solver.shuffle(seed);
        solver.expect_refutation(if seed % 2 == 0 { 0.0 } else { 0.9 });
        solver.engine.propagators.audit.claims = Some(RefCell::default());
        solver.engine.propagators.audit.sabotage = sabotage;
        loop {
            let verdict = solver.search(u64::MAX);
            let known = (solver.model.limits.horizon >= optimum).then_some(&optimal);
            examine(&mut solver, known, &mut findings);
            let Verdict::Found(schedule) = verdict else {
                findings.optima_cut_off += usize::from(known.is_some());
                break;
            };
            if solver.tighten(Limits::makespan(check(&instance, &schedule).unwrap() - 1)).is_err() {
                break;
            }
        }
    }
    findings
}

fn examine(solver: &mut LcgSolver, known: Option<&Schedule>, findings: &mut Findings) {
    let model = &solver.model;
    for claim in solver.engine.propagators.audit.claims.as_ref().unwrap().take() {
        let kind = match claim {
            Claim::LearnedClause(clause) => {
                let Some(schedule) = known else { continue };
                findings.optima_cut_off += usize::from(!satisfies(model, schedule, &clause));
                "learned clause"
            }
            // A clause explains itself; whether it is true is the check above.
            Claim::Explanation(Reason::Clause(_), _) => continue,
            Claim::Explanation(Reason::Load(number), literals) => {
                findings.false_explanations +=
                    usize::from(load_allows(model, number as usize, &literals));
                "load"
            }
            Claim::Explanation(reason, literals) => {
                findings.false_explanations +=
                    usize::from(counterexample::can_hold_together(model, &literals));
                match reason {
                    Reason::Machine(_) => "machine",
                    Reason::Unary(_) => "unary",
                    Reason::NoRoom { .. } => "no room",
                    _ => "pushed",
                }
            }
        };
        *findings.checked.entry(kind).or_default() += 1;
    }
}

fn satisfies(model: &Model, schedule: &Schedule, clause: &[Literal]) -> bool {
    let schedule = model.symmetry.canonical(model.instance, schedule);
    let place = |operation| (schedule[operation].start, schedule[operation].end, operation);
    let boolean = |holds: bool| if holds { 0 } else { -1 };
    clause.iter().any(|literal| {
        let value = match model.meanings[literal.var().pair()] {
            Meaning::Constant => 0,
            Meaning::Start(operation) => schedule[operation].start,
            Meaning::End(operation) => schedule[operation].end,
            Meaning::RunsOn(operation, machine) => boolean(schedule[operation].machine == machine),
            Meaning::LastsAtLeast(operation, least) => {
                boolean(schedule[operation].end - schedule[operation].start >= least)
            }
            Meaning::Before(a, b) => {
                boolean(schedule[a].machine == schedule[b].machine && place(a) < place(b))
            }
            _ => unreachable!("the shop is plain"),
        };
        (if literal.var().is_mirrored() { -1 - value } else { value }) >= literal.value()
    })
}

/// Whether the cheapest options that agree with the literals fit within a weighted load.
fn load_allows(model: &Model, number: usize, literals: &[Literal]) -> bool {
    let weighting = model.loads[number];
    let extra = |&operation| {
        let options = &model.activity(operation).options;
        let required = options.iter().find(|option| literals.contains(&option.presence.holds()));
        let allowed = options.iter().filter(|option| {
            required.is_none_or(|one| one.machine == option.machine)
                && !literals.contains(&!option.presence.holds())
        });
        Some(
            allowed.map(|option| weighting.cost(option.machine, option.duration)).min()?
                - weighting.least_cost(model.instance, operation),
        )
    };
    weighting
        .operations()
        .iter()
        .map(extra)
        .sum::<Option<i64>>()
        .is_some_and(|cost| cost <= weighting.slack(model.limits.horizon))
}

#[test]
fn every_explanation_holds_and_no_learned_clause_cuts_off_an_optimum() {
    for (no_overlap, rules) in
        [(NoOverlap::PairsAndRules, "machine"), (NoOverlap::OnDemand, "unary")]
    {
        let findings = audit(no_overlap, 0..3000, None);
        assert_eq!((findings.false_explanations, findings.optima_cut_off), (0, 0), "{findings:?}");
        for kind in ["learned clause", "load", rules, "no room", "pushed"] {
            assert!(findings.checked.get(kind).is_some_and(|&count| count > 500), "{findings:?}");
        }
    }
}

/// Each propagator, with a model in which it acts.
pub(super) const PROPAGATORS: [(NoOverlap, Sabotage); 5] = [
    (NoOverlap::PairsAndRules, |reason| matches!(reason, Reason::Machine(_))),
    (NoOverlap::PairsAndRules, |reason| matches!(reason, Reason::Load(_))),
    (NoOverlap::PairsAndRules, |reason| matches!(reason, Reason::NoRoom { .. })),
    (NoOverlap::PairsAndRules, |reason| matches!(reason, Reason::Pushed { .. })),
    (NoOverlap::OnDemand, |reason| matches!(reason, Reason::Unary(_))),
];

#[test]
fn both_checks_catch_a_broken_explanation_of_each_propagator() {
    for (no_overlap, sabotage) in PROPAGATORS {
        let findings = audit(no_overlap, 0..1000, Some(sabotage));
        assert!(findings.false_explanations > 0 && findings.optima_cut_off > 0, "{findings:?}");
    }
}

/// The root level keeps no explanations, so its deductions are checked by their results.
#[test]
fn pairs_on_demand_reach_the_optimum_and_refute_one_less() {
    for seed in 0..3000 {
        let instance = if seed % 2 == 0 { tiny_instance(seed) } else { small_instance(seed) };
        let optimum = match seed % 2 {
            0 => exhaustive_optimum(&instance),
            _ => solved(&instance, &Cp::Hybrid, Settings::default()).1,
        };
        let makespan_within = |horizon| {
            let mut solver =
                LcgSolver::with(NoOverlap::OnDemand, &instance, Limits::makespan(horizon), &[])
                    .ok()?;
            // Pausing at every chance must not change the verdict.
            loop {
                match solver.search(solver.microsteps() + 1) {
                    Verdict::Found(schedule) => return Some(check(&instance, &schedule).unwrap()),
                    Verdict::Paused => {}
                    Verdict::Refuted | Verdict::Exhausted => return None,
                }
            }
        };
        assert_eq!(
            [optimum, optimum - 1].map(makespan_within),
            [Some(optimum), None],
            "seed {seed}"
        );
    }
}

#[test]
fn the_variants_agree_whatever_the_start_and_the_threads() {
    for seed in 0..300 {
        let instance = random_instance(seed, 7, 5, 5);
        let optimum = solved(&instance, &Cp::Hybrid, Settings::default()).1;
        let settings = Settings {
            start: Start::None,
            threads: 1 + seed as usize % 3,
            seed,
            ..Settings::default()
        };
        assert_eq!(solved(&instance, &Cp::Pure, settings).1, optimum, "seed {seed}");
    }
}

#[cfg(feature = "sat")]
#[test]
fn sat_agrees_on_thousands_of_instances() {
    let sat: crate::backends::Backend = "sat:order".parse().unwrap();
    for seed in 0..2000 {
        let (jobs, operations, machines) =
            [(4, 4, 4), (5, 3, 3), (6, 2, 3), (4, 5, 5)][seed as usize % 4];
        let instance = random_instance(seed, jobs, operations, machines);
        let variant = if seed % 3 == 0 { Cp::Hybrid } else { Cp::Pure };
        assert_eq!(
            solved(&instance, &variant, Settings::default()).1,
            solved(&instance, &sat, Settings::default()).1,
            "seed {seed}"
        );
    }
}

/// Too large for exhaustive search, so that clauses about setups, stops and sums are learned.
#[cfg(feature = "sat")]
#[test]
fn sat_agrees_on_shops_with_features() {
    use crate::shop::Feature;

    let sat: crate::backends::Backend = "sat:order".parse().unwrap();
    let count = std::env::var("FJSSP_SEEDS").map_or(310, |count| count.parse().unwrap());
    for seed in 0..count {
        let chosen = |feature: &Feature| (1 + seed % 31) >> *feature as u32 & 1 == 1;
        let features: Vec<_> = Feature::ALL.into_iter().filter(chosen).collect();
        let size = [[4, 3, 3], [5, 2, 3], [3, 4, 4]][seed as usize % 3];
        let instance = crate::testing::real_shop(seed, size, &features);
        let settings = Settings { start: Start::None, seed, ..Settings::default() };
        assert_eq!(
            solved(&instance, &Cp::Pure, settings).1,
            solved(&instance, &sat, Settings::default()).1,
            "seed {seed}"
        );
    }
}

/// The descent alone, since in a run another subsolver may find what a false clause has cut off.
#[test]
fn with_features_the_optimum_is_reached_and_a_broken_explanation_shows() {
    let misses = |sabotage: Option<Sabotage>| {
        let misses_optimum = |&seed: &u64| {
            let instance = tiny_real_shop(seed);
            let loose = instance.limits(instance.value_at(instance.serial_makespan()), None);
            let mut solver = LcgSolver::new(&instance, loose, &[]).unwrap();
            solver.shuffle(seed);
            solver.engine.propagators.audit.claims = Some(RefCell::default());
            solver.engine.propagators.audit.sabotage = sabotage;
            let mut best = None;
            while let Verdict::Found(schedule) = solver.search(u64::MAX) {
                check(&instance, &schedule).unwrap();
                let value = *best.insert(schedule.value(&instance));
                if solver.tighten(instance.limits(value - 1, None)).is_err() {
                    break;
                }
            }
            best != Some(exhaustive_optimum(&instance))
        };
        (2000..5000).filter(misses_optimum).count()
    };
    assert_eq!(misses(None), 0);
    assert!(misses(Some(|reason| reason == Reason::Sum)) > 0);
    assert!(misses(Some(|reason| reason == Reason::Neighbours)) > 0);
}

#[test]
fn a_short_cycle_in_a_wide_domain_is_refuted_at_once() {
    let instance = shop(2, &[&[&[(0, 1)], &[(1, 1)]], &[&[(1, 1)], &[(0, 1)]]]);
    let mut solver = LcgSolver::new(&instance, Limits::makespan(1 << 39), &[]).unwrap();
    // Each job's second operation ahead of the other's first.
    let orders: Vec<_> = solver
        .model
        .sides(&crate::solver::greedy_schedule(&instance))
        .map(|side| !side.0)
        .collect();
    orders.iter().for_each(|&side| solver.engine.branching.prefer(side));
    assert!(matches!(solver.search(u64::MAX), Verdict::Found(_)));
    solver.return_to_root();
    solver.engine.open_level();
    let assumed = orders.iter().try_for_each(|side| solver.engine.assume(side.holds()));
    assert!(assumed.and_then(|()| solver.engine.propagate()).is_err());
    assert!(matches!(solver.engine.domains.trail.last().unwrap().reason, Reason::Cycle(_)));
}
