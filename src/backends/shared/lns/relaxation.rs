//! Relaxations that are instances: some operations keep their machines, and the rest of each job
//! only takes time, as in the shifting bottleneck procedure (Adams, Balas and Zawack, 1988).
//! They are plain shops: setups and stops are dropped, and so are precedences that are not chains.

use crate::shop::{
    Feature, HeadsAndTails, Instance, InstanceBuilder, MachineId, MachineOption, OperationId, Time,
};

/// A way to rank operations, most likely to hold up the makespan first.
#[derive(Clone, Copy)]
pub(super) enum Focus {
    /// The longest jobs, which get in one another's way.
    LongJobs,
    /// The most loaded machines.
    BusyMachines,
    /// Those by turns with the start and the end of all jobs, where machines wait for work.
    BusyMachinesAndEnds,
    /// The most loaded machines by turns with the longest jobs.
    Both,
}

pub(super) const FOCUSES: [Focus; 4] =
    [Focus::BusyMachines, Focus::LongJobs, Focus::Both, Focus::BusyMachinesAndEnds];

pub(super) fn ranking(
    instance: &Instance,
    heads_and_tails: &HeadsAndTails,
    focus: Focus,
) -> Vec<OperationId> {
    let sorted_by = |key: &dyn Fn(OperationId) -> Time| {
        let mut order: Vec<_> = instance.operations().collect();
        order.sort_by_cached_key(|&operation| key(operation));
        order
    };
    let long_jobs = || {
        sorted_by(&|operation| {
            -(heads_and_tails.head(operation)
                + instance.shortest_duration(operation)
                + heads_and_tails.tail(operation))
        })
    };
    let ends = || {
        sorted_by(&|operation| heads_and_tails.head(operation).min(heads_and_tails.tail(operation)))
    };
    let busy_machines = || {
        let loads = machine_loads(instance, heads_and_tails);
        // An operation can escape to the least loaded of its machines.
        sorted_by(&|operation| {
            -instance
                .options(operation)
                .iter()
                .map(|option| loads[option.machine.index()])
                .min()
                .unwrap_or(0)
        })
    };
    let by_turns = |first: Vec<OperationId>, second: Vec<OperationId>| {
        let mut seen = vec![false; first.len()];
        let merged = first.into_iter().zip(second).flat_map(<[OperationId; 2]>::from);
        merged.filter(|operation| !std::mem::replace(&mut seen[operation.index()], true)).collect()
    };
    match focus {
        Focus::LongJobs => long_jobs(),
        Focus::BusyMachines => busy_machines(),
        Focus::BusyMachinesAndEnds => by_turns(busy_machines(), ends()),
        Focus::Both => by_turns(busy_machines(), long_jobs()),
    }
}

/// Each machine's even share of the work that it can run, with its least head and tail.
fn machine_loads(instance: &Instance, heads_and_tails: &HeadsAndTails) -> Vec<Time> {
    let load = |candidates: Vec<(OperationId, Time)>| {
        let operations = || candidates.iter().map(|candidate| candidate.0);
        let work: Time = operations()
            .map(|operation| {
                instance.shortest_duration(operation) / instance.options(operation).len() as Time
            })
            .sum();
        let least = |head_or_tail: fn(&HeadsAndTails, OperationId) -> Time| {
            operations()
                .map(|operation| head_or_tail(heads_and_tails, operation))
                .min()
                .unwrap_or(0)
        };
        least(HeadsAndTails::head) + work + least(HeadsAndTails::tail)
    };
    instance.candidates_by_machine().into_iter().map(load).collect()
}

pub(crate) struct Relaxation {
    pub instance: Instance,
    /// What each operation stands for, but the last, which only holds the bound.
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy)]
pub(crate) enum Origin {
    Kept(OperationId),
    /// The operations between this kept one and its job's next.
    WaitAfter(OperationId),
}

/// The instance in which only `kept` compete for machines, and no makespan is below `lower_bound`.
/// Its optimum is no more than the larger of `lower_bound` and the whole's.
pub(super) fn relax(
    instance: &Instance,
    heads_and_tails: &HeadsAndTails,
    kept: &[OperationId],
    lower_bound: Time,
) -> Relaxation {
    let mut kept = kept.to_vec();
    kept.sort_unstable();
    let mut part = InstanceBuilder::part_of(instance);
    for machine in instance.machines() {
        part.set_ready_time(machine, instance.ready_time(machine));
        part.set_machine_tail(machine, instance.machine_tail(machine));
    }
    let wait = |part: &mut InstanceBuilder, machine: MachineId, duration| {
        part.copy_operation(&[MachineOption { machine, duration }])
    };
    let mut origins = Vec::new();
    let has_chains = !instance.has(Feature::Precedences);
    for chain in kept.chunk_by(|&a, &b| has_chains && instance.job_of(a) == instance.job_of(b)) {
        let job = part.add_job();
        part.set_release(job, heads_and_tails.head(chain[0]));
        part.set_job_tail(job, heads_and_tails.tail(chain[chain.len() - 1]));
        part.copy_operation(instance.options(chain[0]));
        origins.push(Origin::Kept(chain[0]));
        for pair in chain.windows(2) {
            // The operations in between become one, on a machine of its own.
            let between = (pair[0].index() + 1..pair[1].index()).map(OperationId::new);
            let time = |on| instance.shortest_duration(on) + instance.delay(on);
            let skipped = instance.delay(pair[0]) + between.map(time).sum::<Time>();
            if skipped > 0 {
                let machine = part.add_machine();
                wait(&mut part, machine, skipped);
                origins.push(Origin::WaitAfter(pair[0]));
            }
            part.copy_operation(instance.options(pair[1]));
            origins.push(Origin::Kept(pair[1]));
        }
    }
    // With this job, a solver stops as soon as it sees that the relaxation proves nothing new.
    let (job, machine) = (part.add_job(), part.add_machine());
    part.set_release(job, lower_bound);
    wait(&mut part, machine, 0);
    Relaxation { instance: part.build_part(), origins }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exhaustive_optimum, tiny_instance, tiny_real_shop};

    #[test]
    fn relaxations_rise_to_the_optimum_and_never_past_it() {
        for seed in 0..150 {
            let instance = tiny_instance(seed);
            let (heads_and_tails, optimum) =
                (HeadsAndTails::new(&instance), exhaustive_optimum(&instance));
            let order =
                ranking(&instance, &heads_and_tails, FOCUSES[seed as usize % FOCUSES.len()]);
            let optima: Vec<_> = (1..=order.len())
                .map(|count| {
                    exhaustive_optimum(
                        &relax(&instance, &heads_and_tails, &order[..count], 0).instance,
                    )
                })
                .collect();
            assert!(optima.iter().all(|&relaxed| relaxed <= optimum), "seed {seed}");
            assert_eq!(optima.last(), Some(&optimum), "seed {seed}");
        }
    }

    #[test]
    fn features_leave_a_relaxation_true() {
        for instance in (0..300).map(tiny_real_shop).filter(|shop| !shop.has(Feature::Tardiness)) {
            let kept: Vec<_> = instance.operations().filter(|on| on.index() % 3 != 1).collect();
            let relaxed = relax(&instance, &HeadsAndTails::new(&instance), &kept, 0).instance;
            assert!(
                exhaustive_optimum(&relaxed) <= exhaustive_optimum(&instance),
                "{}",
                instance.name()
            );
        }
    }
}
