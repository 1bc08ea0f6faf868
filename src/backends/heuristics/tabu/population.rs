//! Good schedules that differ from one another, and new starting points between them.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

use crate::shop::{Instance, OperationId, Schedule, Time};

struct Member {
    schedule: Schedule,
    makespan: Time,
    /// What precedes each operation on its machine; past the operations, the machine itself.
    predecessors: Vec<u32>,
}

impl Member {
    fn new(instance: &Instance, schedule: Schedule, makespan: Time) -> Self {
        let count = instance.operation_count() as u32;
        let mut latest: Vec<_> = (count..).take(instance.machine_count()).collect();
        let mut predecessors = vec![0; instance.operation_count()];
        for operation in schedule.chronological_order(instance) {
            let machine = schedule[operation].machine.index();
            predecessors[operation.index()] =
                std::mem::replace(&mut latest[machine], operation.index() as u32);
        }
        Self { schedule, makespan, predecessors }
    }

    fn distance(&self, other: &Self) -> usize {
        self.predecessors.iter().zip(&other.predecessors).filter(|(a, b)| a != b).count()
    }
}

#[derive(Default)]
pub(super) struct Population {
    members: Vec<Member>,
}

impl Population {
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn add(&mut self, instance: &Instance, schedule: Schedule, makespan: Time) {
        // Ahead of its equals, so that the newer survives.
        let place = self.members.partition_point(|member| member.makespan < makespan);
        self.members.insert(place, Member::new(instance, schedule, makespan));
    }

    pub fn mean_distance(&self) -> f64 {
        let pairs = self
            .members
            .iter()
            .enumerate()
            .flat_map(|(index, a)| self.members[..index].iter().map(move |b| a.distance(b)));
        let (count, sum) = pairs.fold((0, 0), |(count, sum), distance| (count + 1, sum + distance));
        sum as f64 / f64::from(count.max(1))
    }

    /// Drops one member: the one closest to a better one if that is within `spacing`, else the worst.
    pub fn cull(&mut self, spacing: usize) {
        let crowding = |index: usize| {
            let nearest = self.members[..index]
                .iter()
                .map(|better| better.distance(&self.members[index]))
                .min();
            nearest.map(|distance| (distance, index))
        };
        let crowded = (0..self.members.len())
            .filter_map(crowding)
            .min()
            .filter(|&(distance, _)| distance <= spacing);
        self.members.remove(crowded.map_or(self.members.len() - 1, |(_, index)| index));
    }

    /// A schedule on the way from one member to another (path relinking; Peng, Lü and Cheng, 2015).
    /// Ordering operations by a blend of their two starts keeps every precedence that the parents share.
    pub fn offspring(&self, instance: &Instance, rng: &mut Xoshiro256PlusPlus) -> Schedule {
        let mut parents = self.members.sample(rng, 2).map(|member| &member.schedule);
        let first = parents.next().expect("the population is not empty");
        let second = parents.next().unwrap_or(first);
        let percent = rng.random_range(30..=50);
        let mut order: Vec<_> = instance.operations().collect();
        order.sort_by_key(|&operation| {
            (100 - percent) * first[operation].start + percent * second[operation].start
        });
        let inherit = |operation: OperationId| {
            let parent = if rng.random_range(0..100) < percent { second } else { first };
            (operation, parent[operation].machine)
        };
        Schedule::from_sequence(instance, order.into_iter().map(inherit))
    }
}

/// Jobs interleaved at random, each operation on one of its fastest machines.
pub(super) fn random_schedule(instance: &Instance, rng: &mut Xoshiro256PlusPlus) -> Schedule {
    let mut keyed = Vec::with_capacity(instance.operation_count());
    for job in instance.jobs() {
        let mut key = rng.random_range(0..=instance.operations_of(job).len() * 50);
        for operation in instance.operations_of(job) {
            key += rng.random_range(0..200);
            let fastest = instance
                .options(operation)
                .iter()
                .min_by_key(|option| (option.duration, rng.random::<u32>()));
            keyed.push((key, operation, fastest.expect("every operation has an option").machine));
        }
    }
    keyed.sort_unstable();
    Schedule::from_sequence(
        instance,
        keyed.into_iter().map(|(_, operation, machine)| (operation, machine)),
    )
}
