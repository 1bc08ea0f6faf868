//! Shops with features, against exhaustive search and by hand.

use super::*;
use crate::testing::{exhaustive_search, real_shop, tiny_real_shop};

fn first() -> MachineId {
    MachineId::new(0)
}

/// One machine, and a job named `a`, `b` and so on for each duration.
fn single_machine(durations: &[Time]) -> InstanceBuilder {
    let mut builder = InstanceBuilder::new("", 1).unwrap();
    for (&duration, name) in durations.iter().zip('a'..) {
        let job = builder.add_job();
        builder.label_job(job, &name.to_string());
        builder.add_operation([(0, duration)]).unwrap();
    }
    builder
}

fn verdict(instance: &Instance, starts: &[Time]) -> Result<Time, Vec<Violation>> {
    let place = |(operation, &start): (OperationId, &Time)| {
        Placement::new(first(), start, start + instance.shortest_duration(operation))
    };
    check(instance, &Schedule::new(instance.operations().zip(starts).map(place).collect()))
}

#[test]
fn an_optimum_is_valid_within_its_limits_and_cannot_start_earlier() {
    for seed in 0..1500 {
        let shop = tiny_real_shop(seed);
        let (best, value) = exhaustive_search(&shop, Time::MAX).unwrap();
        let makespan = check(&shop, &best).unwrap_or_else(|wrong| panic!("{seed}: {wrong:?}"));
        assert_eq!(best.value(&shop), value, "seed {seed}");
        assert!(best.left_shifted(&shop).value(&shop) == value, "seed {seed}");
        assert!(shop.simple_bound() <= value, "seed {seed}");
        assert!(SimpleBounds::of(&shop).best() <= makespan, "seed {seed}");
        assert!(value <= shop.value_at(shop.serial_makespan()), "seed {seed}");
        let limits = shop.limits(value, None);
        let room = HeadsAndTails::within(&shop, limits);
        for operation in shop.operations() {
            let placed = best[operation];
            assert!(placed.start >= room.head(operation), "seed {seed}");
            assert!(placed.end + room.tail(operation) <= limits.horizon, "seed {seed}");
            let mut moved = best.placements().to_vec();
            moved[operation.index()] =
                Placement::new(placed.machine, placed.start - 1, placed.end - 1);
            // An operation of length 0 may find room by changing places with another.
            let has_zeros = best.placements().iter().any(|placed| placed.start == placed.end);
            assert!(has_zeros || check(&shop, &Schedule::new(moved)).is_err(), "seed {seed}");
        }
    }
}

#[test]
fn a_setup_binds_only_the_very_next_operation() {
    let mut builder = single_machine(&[2, 1, 2]);
    builder.add_setup(None, Some("a"), "c", 10).unwrap();
    builder.add_setup(None, None, "c", 20).unwrap();
    let shop = builder.build().unwrap();
    let [a, c] = [0, 2].map(OperationId::new);
    assert_eq!(verdict(&shop, &[0, 2, 3]), Ok(5));
    assert_eq!(verdict(&shop, &[1, 0, 12]), Err(vec![Violation::Setup(Some(a), c)]));
    assert_eq!(verdict(&shop, &[30, 40, 19]), Err(vec![Violation::Setup(None, c)]));
    assert!(!shop.keeps_triangle_inequality(first(), &shop.candidates_by_machine()[0]));
}

#[test]
fn a_machines_own_setup_replaces_the_shared_one() {
    let mut builder = InstanceBuilder::new("", 2).unwrap();
    builder.add_job();
    let only = builder.add_operation([(0, 1), (1, 1)]).unwrap();
    builder.add_setup(Some(first()), None, "1", 0).unwrap();
    builder.add_setup(None, None, "1", 7).unwrap();
    let shop = builder.build().unwrap();
    assert_eq!(shop.machines().map(|on| shop.setup(on, None, only)).collect::<Vec<_>>(), [0, 7]);
    assert!(shop.identical_machines().is_empty());
}

#[test]
fn ties_may_take_any_order_that_the_precedences_allow() {
    let mut builder = single_machine(&[0, 0]);
    builder.add_setup(None, Some("a"), "b", 5).unwrap();
    assert_eq!(verdict(&builder.clone().build().unwrap(), &[3, 3]), Ok(3));
    builder.set_predecessors(OperationId::new(1), [OperationId::new(0)]);
    assert!(verdict(&builder.build().unwrap(), &[3, 3]).is_err());
}

#[test]
fn many_ties_that_do_not_matter_hide_no_order() {
    let mut builder = InstanceBuilder::new("", 40).unwrap();
    let mut add = |machine, family: &str, duration| {
        builder.add_job();
        let operation = builder.add_operation([(machine, duration)]).unwrap();
        builder.set_family(operation, family);
        Placement::new(MachineId::new(machine), 0, duration)
    };
    // Only the first may come just before the last.
    let mut placements = vec![add(0, "a", 0)];
    placements.extend((0..40).map(|_| add(0, "b", 0)));
    placements.extend((2..80).map(|twice| add(twice / 2, ["a", "b"][twice % 2], 0)));
    placements.push(add(0, "c", 1));
    builder.add_setup(None, Some("b"), "c", 5).unwrap();
    assert_eq!(check(&builder.build().unwrap(), &Schedule::new(placements)), Ok(1));
}

#[test]
fn whatever_a_sequence_gives_is_accepted() {
    for seed in 0..3000 {
        let shop = real_shop(seed, [5, 4, 4], &[Feature::Setups, Feature::Precedences]);
        let shop = shop.with_options(|_, option| Some(Time::from(option.duration % 5 == 0)));
        let machine = |operation| shop.options(operation).last().unwrap().machine;
        let mut left: Vec<_> = shop.operations().collect();
        let sequence = std::iter::from_fn(|| {
            let is_ready =
                |&next: &_| shop.predecessors(next).all(|earlier| !left.contains(&earlier));
            let next = left.remove(left.iter().rposition(is_ready)?);
            Some((next, machine(next)))
        });
        let verdict = check(&shop, &Schedule::from_sequence(&shop, sequence));
        assert!(verdict.is_ok(), "seed {seed}: {verdict:?}");
    }
}

#[test]
fn stops_and_waits_are_enforced() {
    let mut builder = single_machine(&[2, 0]);
    let [a, b] = [0, 1].map(OperationId::new);
    builder.set_predecessors(b, [a]);
    builder.set_delay(a, 1);
    for stop in [4..6, 5..8, 8..9] {
        builder.add_downtime(first(), stop).unwrap();
    }
    let shop = builder.build().unwrap();
    assert_eq!(verdict(&shop, &[2, 8]), Ok(8));
    assert_eq!(verdict(&shop, &[0, 2]), Err(vec![Violation::Wait(a, b)]));
    assert_eq!(verdict(&shop, &[0, 6]), Err(vec![Violation::Downtime(b, 4, 8)]));
    assert_eq!(verdict(&shop, &[3, 9]), Err(vec![Violation::Downtime(a, 4, 8)]));
}

#[test]
fn bad_features_are_refused_with_their_cause() {
    let [a, b, c] = [0, 1, 2].map(OperationId::new);
    let refusal = |spoil: &dyn Fn(&mut InstanceBuilder) -> Result<(), InstanceError>| {
        let mut builder = single_machine(&[1, 1, 1]);
        let built = spoil(&mut builder).and_then(|()| builder.build());
        built.and_then(|shop| shop.with_objective(Objective::Tardiness)).unwrap_err().to_string()
    };
    let cycle = refusal(&|shop| {
        [(a, c), (b, a), (c, b)].into_iter().for_each(|arc| shop.set_predecessors(arc.0, [arc.1]));
        Ok(())
    });
    assert!(cycle.contains("a operation 1, then job b operation 1, then job c operation 1, then"));
    assert!(refusal(&|shop| shop.add_setup(None, None, "z", 1)).contains("family z"));
    assert!(refusal(&|shop| shop.add_setup(None, None, "a", -1)).contains("negative"));
    assert!(refusal(&|shop| shop.add_downtime(first(), 0..Time::MAX)).contains("limit"));
    let overflow = refusal(&|shop| {
        shop.set_due(JobId::new(0), 0);
        shop.set_weight(JobId::new(0), Time::MAX);
        Ok(())
    });
    assert!(overflow.contains("weight"));
}

#[test]
fn the_hash_tells_features_apart_and_ignores_what_changes_nothing() {
    let [a, b] = [0, 1].map(OperationId::new);
    let hash = |add: &dyn Fn(&mut InstanceBuilder)| {
        let mut builder = single_machine(&[1, 2, 3]);
        add(&mut builder);
        builder.build().unwrap().hash()
    };
    let idle = hash(&|shop| {
        shop.set_due(JobId::new(0), 4);
        shop.set_delay(a, 3);
        shop.set_predecessors(b, []);
        shop.add_setup(None, Some("a"), "b", 0).unwrap();
    });
    assert_eq!(idle, hash(&|_| {}));
    let by_family = hash(&|shop| {
        [a, b].into_iter().for_each(|operation| shop.set_family(operation, "x"));
        shop.add_setup(None, Some("x"), "x", 4).unwrap();
    });
    let by_job = hash(&|shop| {
        shop.add_setup(Some(first()), Some("a"), "b", 4).unwrap();
        shop.add_setup(None, Some("b"), "a", 4).unwrap();
    });
    assert_eq!(by_family, by_job);
    let mut hashes = vec![
        idle,
        by_job,
        hash(&|shop| shop.add_setup(None, Some("a"), "b", 4).unwrap()),
        hash(&|shop| shop.add_setup(None, None, "b", 4).unwrap()),
        hash(&|shop| shop.add_downtime(first(), 0..1).unwrap()),
        hash(&|shop| shop.set_predecessors(b, [a])),
        hash(&|shop| shop.set_predecessors(a, [b])),
        hash(&|shop| {
            shop.set_predecessors(a, [b]);
            shop.set_delay(b, 1);
        }),
        single_machine(&[1, 2, 3])
            .build()
            .unwrap()
            .with_objective(Objective::Tardiness)
            .unwrap()
            .hash(),
    ];
    hashes.sort();
    hashes.dedup();
    assert_eq!(hashes.len(), 9);
}
