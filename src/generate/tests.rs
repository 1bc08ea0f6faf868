use super::FlexibilityType::{Closed, Linked, Parallel, Random};
use super::*;
use crate::shop::{Feature, JobId, MachineId, Objective, OperationId};
use crate::testing::{shop, tiny_real_shop};

const TYPES: [FlexibilityType; 4] = [Random, Parallel, Closed, Linked];

fn base(jobs: usize, machines: usize) -> Instance {
    JobShop { jobs, machines, max_duration: 99 }.generate(1).unwrap()
}

fn variant(base: &Instance, kind: FlexibilityType, factor: usize, dependent: bool) -> Instance {
    Flexibility { kind, factor, surcharge: dependent.then_some(100) }.apply(base, 1).unwrap()
}

fn machine_sets(instance: &Instance) -> Vec<Vec<usize>> {
    let set = |each| instance.options(each).iter().map(|option| option.machine.index()).collect();
    instance.operations().map(set).collect()
}

#[test]
fn every_job_visits_every_machine_once() {
    for job in machine_sets(&base(7, 5)).chunks(5) {
        let mut route = job.concat();
        route.sort_unstable();
        assert_eq!(route, [0, 1, 2, 3, 4]);
    }
}

#[test]
fn machine_sets_follow_the_paper() {
    let line = shop(5, &[&[&[(0, 1)], &[(3, 1)], &[(4, 1)]]]);
    let sets = |kind| machine_sets(&variant(&line, kind, 2, false));
    assert_eq!(sets(Parallel), [[0, 1], [6, 7], [8, 9]]);
    assert_eq!(sets(Closed), [&[0, 1][..], &[2, 3], &[4]]);
    assert_eq!(sets(Linked), [[0, 1], [3, 4], [0, 4]]);

    let base = base(10, 6);
    let random = machine_sets(&variant(&base, Random, 4, false));
    for (set, original) in random.iter().zip(machine_sets(&base)) {
        assert!(set.len() == 4 && set.contains(&original[0]));
    }
}

#[test]
fn machine_dependent_times_add_up_to_the_whole_duration_again() {
    let base = base(20, 10);
    for kind in TYPES {
        let dependent = variant(&base, kind, 3, true);
        assert_eq!(machine_sets(&dependent), machine_sets(&variant(&base, kind, 3, false)));
        let mut ratios = Vec::new();
        for operation in base.operations() {
            let original = base.shortest_duration(operation) as f64;
            let options = dependent.options(operation);
            ratios.extend(options.iter().map(|option| option.duration as f64 / original));
        }
        let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
        assert!(ratios.iter().all(|ratio| (1.0..=2.0).contains(ratio)));
        assert!((mean - 1.5).abs() < 0.05, "{kind}: {mean}");
    }
}

#[test]
fn factor_one_is_the_same_instance_for_every_type() {
    let base = base(5, 4);
    let dependent = variant(&base, Closed, 1, true).hash();
    assert_ne!(dependent, base.hash());
    for kind in TYPES {
        assert_eq!(variant(&base, kind, 1, false).hash(), base.hash());
        assert_eq!(variant(&base, kind, 1, true).hash(), dependent);
    }
}

#[test]
fn the_type_of_a_generated_instance_is_recognised() {
    let base = base(10, 10);
    assert_eq!(flexibility_type(&base), None);
    for kind in TYPES {
        for (factor, dependent) in [(2, false), (3, true), (4, false)] {
            let instance = variant(&base, kind, factor, dependent);
            assert_eq!(flexibility_type(&instance), Some(kind), "factor {factor}");
            assert_eq!(is_machine_dependent(&instance), dependent);
        }
    }
}

#[test]
fn names_and_releases_carry_over() {
    let mut builder = InstanceBuilder::new("shop", 1).unwrap();
    let job = builder.add_job();
    let operation = builder.add_operation([(0, 4)]).unwrap();
    builder.set_release(job, 7);
    builder.label_job(job, "Axle");
    builder.label_operation(operation, "Turn");
    builder.label_machine(MachineId::new(0), "Lathe");
    let instance = variant(&builder.build().unwrap(), Parallel, 2, false);
    assert_eq!(instance.release(JobId::new(0)), 7);
    assert_eq!(instance.job_label(JobId::new(0)), "Axle");
    assert_eq!(instance.operation_label(OperationId::new(0)), "Turn");
    assert_eq!(instance.machine_label(MachineId::new(1)), "Lathe #2");
}

#[test]
fn impossible_recipes_are_refused() {
    let apply = |base: &Instance, factor| {
        Flexibility { kind: Linked, factor, surcharge: None }.apply(base, 1).unwrap_err()
    };
    let base = base(2, 3);
    assert_eq!(apply(&base, 4), GenerateError::TooFewMachines { factor: 4, machines: 3 });
    assert!(matches!(apply(&base, 0), GenerateError::Zero(_)));
    assert!(matches!(apply(&variant(&base, Linked, 2, false), 2), GenerateError::FlexibleBase(_)));
    let huge = JobShop { jobs: usize::MAX, machines: 2, max_duration: 9 }.generate(1);
    assert!(matches!(huge, Err(GenerateError::Instance(InstanceError::PastLimit(..)))));
}

/// Stored studies depend on this: a dependency's upgrade must not change the random streams.
#[test]
fn a_seed_gives_the_same_instance_in_every_release() {
    assert_eq!(variant(&base(6, 5), Random, 3, true).hash(), "8f18fb608238daad");
}

#[test]
fn a_surcharge_adds_up_to_its_share_of_each_duration() {
    let base = JobShop { jobs: 20, machines: 10, max_duration: 999 }.generate(1).unwrap();
    let shop =
        Flexibility { kind: Linked, factor: 2, surcharge: Some(20) }.apply(&base, 1).unwrap();
    assert_eq!(shop.name(), "20x10-seed1-linked2-md20");
    let mut shares = Vec::new();
    for operation in base.operations() {
        let original = base.shortest_duration(operation);
        for option in shop.options(operation) {
            assert!((0..=(original + 2) / 5).contains(&(option.duration - original)));
            shares.push(option.duration as f64 / original as f64 - 1.0);
        }
    }
    assert!((shares.iter().sum::<f64>() / 400.0 - 0.1).abs() < 0.01);
}

const ADDITIONS: [(Addition, Feature); 5] = [
    (Addition::Assembly { jobs: 3 }, Feature::Precedences),
    (Addition::Waits { percent: 50 }, Feature::Waits),
    (Addition::Setups { percent: 50, families: 5 }, Feature::Setups),
    (Addition::Downtime { percent: 20 }, Feature::Downtime),
    (Addition::DueDates { tightness: 70, max_weight: 4 }, Feature::Tardiness),
];

fn with_all_features(base: Instance) -> Instance {
    let shop = ADDITIONS.iter().fold(base, |shop, (addition, _)| addition.apply(&shop, 1).unwrap());
    shop.with_objective(Objective::Tardiness).unwrap()
}

#[test]
fn an_addition_brings_its_feature_alone_and_leaves_the_operations_as_they_were() {
    let base = variant(&base(9, 6), Random, 2, true);
    for (addition, feature) in ADDITIONS {
        let mut shop = addition.apply(&base, 1).unwrap();
        if shop.due_jobs().next().is_some() {
            assert_eq!(shop.hash(), base.hash());
            shop = shop.with_objective(Objective::Tardiness).unwrap();
        }
        assert_eq!(shop.features().collect::<Vec<_>>(), [feature]);
        assert!(base.operations().all(|each| shop.options(each) == base.options(each)));
        assert!(matches!(addition.apply(&shop, 1), Err(GenerateError::AlreadyThere(..))));
    }
}

#[test]
fn a_feature_is_drawn_alike_with_and_without_the_others() {
    let base = base(9, 6);
    let all = with_all_features(base.clone());
    let [assembly, waits, setups, downtime, due] =
        ADDITIONS.map(|on| on.0.apply(&base, 1).unwrap());
    assert!(setups.setup_entries().eq(all.setup_entries()));
    assert!(base.machines().all(|each| all.downtime(each).starts_with(downtime.downtime(each))));
    assert!(base.jobs().all(|job| due.weight(job) == all.weight(job)));
    for operation in base.operations() {
        assert!(assembly.predecessors(operation).eq(all.predecessors(operation)));
        assert!(base.may_end_job(operation) || waits.delay(operation) == all.delay(operation));
    }
}

#[test]
fn features_have_the_size_that_was_asked_for() {
    let base = base(30, 20);
    let [assembly, waits, setups, downtime, _] = ADDITIONS.map(|on| on.0.apply(&base, 1).unwrap());
    let is_near = |times: Vec<Time>, mean: f64| {
        (times.iter().sum::<Time>() as f64 / times.len() as f64 / mean - 1.0).abs() < 0.1
    };
    let arcs = |shop: &Instance| shop.operations().flat_map(|each| shop.predecessors(each)).count();
    assert_eq!(arcs(&assembly), arcs(&base) + 20);
    let inner = base.operations().filter(|&each| !base.may_end_job(each));
    assert!(is_near(inner.map(|each| waits.delay(each)).collect(), 25.0));
    assert!(is_near(setups.setup_entries().map(|entry| entry.duration).collect(), 25.0));
    for (machine, candidates) in base.machines().zip(base.candidates_by_machine()) {
        assert!(setups.keeps_triangle_inequality(machine, &candidates));
        let stops = downtime.downtime(machine);
        let stopped = stops.iter().map(|stop| stop.end - stop.start).sum();
        assert!(is_near(vec![stopped], 0.2 * stops[stops.len() - 1].end as f64));
    }
    let due = |tightness| {
        let shop = Addition::DueDates { tightness, max_weight: 1 }.apply(&base, 1).unwrap();
        shop.jobs().map(|job| shop.due(job).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(due(100), base.earliest_job_ends());
    assert!(due(0) > due(50) && due(50) > due(100));
}

#[test]
fn a_derived_shop_keeps_every_feature() {
    for seed in 0..100 {
        let shop = tiny_real_shop(seed);
        assert_eq!(with_longer_times(&shop, 1).unwrap().hash(), shop.hash(), "seed {seed}");
    }
    let shop = with_all_features(base(6, 4));
    assert_eq!(variant(&shop, Linked, 1, false).hash(), shop.hash());
    let doubled = variant(&shop, Parallel, 2, false);
    assert!(doubled.features().eq(Feature::ALL));
    assert_eq!(doubled.downtime(MachineId::new(3)), shop.downtime(MachineId::new(1)));
    assert_eq!(
        with_longer_times(&shop, 10).unwrap().serial_makespan(),
        10 * shop.serial_makespan()
    );
}

#[test]
fn a_seed_gives_the_same_features_in_every_release() {
    let shop = with_all_features(variant(&base(6, 5), Random, 3, true));
    assert_eq!(shop.name(), "6x5-seed1-random3-md-assembly3-waits50-setups50-downtime20-due70");
    assert_eq!(shop.hash(), "4ce6984489892146");
}
