//! The simple bounds that every backend starts from.

use super::{Feature, HeadsAndTails, Instance, MachineId, Time};

/// Lower bounds on the makespan that take one pass over the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SimpleBounds {
    /// The longest path of precedences on its fastest machines, with its release, waits and tail.
    pub longest_job: Time,
    /// The most work that can run on one machine only, with its least head and tail, and its
    /// least setups or its stops.
    pub machine_load: Time,
    /// The least total work, shared evenly among the machines in use.
    pub average_load: Time,
}

#[derive(Clone, Copy)]
struct Load {
    head: Time,
    work: Time,
    tail: Time,
}

impl Load {
    fn add_to(total: &mut Option<Self>, more: Self) {
        *total = Some(total.map_or(more, |load| Self {
            head: load.head.min(more.head),
            work: load.work + more.work,
            tail: load.tail.min(more.tail),
        }));
    }

    fn shared_by(self, machines: usize) -> Time {
        self.head + (self.work as u64).div_ceil(machines as u64) as Time + self.tail
    }
}

impl SimpleBounds {
    /// Computes the bounds.
    pub fn of(instance: &Instance) -> Self {
        let heads_and_tails = HeadsAndTails::new(instance);
        let mut longest_job = 0;
        let mut forced = vec![None; instance.machine_count()];
        let mut used = vec![false; instance.machine_count()];
        let mut total = None;
        for operation in instance.operations() {
            let options = instance.options(operation);
            let mut shortest_path = Time::MAX;
            for option in options {
                used[option.machine.index()] = true;
                shortest_path =
                    shortest_path.min(heads_and_tails.path_through(instance, operation, option));
            }
            longest_job = longest_job.max(shortest_path);
            let load = Load {
                head: heads_and_tails.head(operation),
                work: instance.shortest_duration(operation),
                tail: heads_and_tails.tail(operation),
            };
            Load::add_to(&mut total, load);
            if let [only] = options {
                Load::add_to(&mut forced[only.machine.index()], load);
            }
        }
        let machines_in_use = used.iter().filter(|&&used| used).count();
        let setups = least_forced_setups(instance);
        let machine_load = |machine: MachineId| {
            let load = forced[machine.index()]?;
            // A setup may pass during a stop, so the two do not add up.
            let with_setups = load.shared_by(1) + setups.get(machine.index()).unwrap_or(&0);
            Some(with_setups.max(instance.end_of_work(machine, load.head, load.work) + load.tail))
        };
        Self {
            longest_job,
            machine_load: instance.machines().filter_map(machine_load).max().unwrap_or(0),
            average_load: total.map_or(0, |load| load.shared_by(machines_in_use)),
        }
    }

    /// The largest of the bounds.
    pub fn best(&self) -> Time {
        self.longest_job.max(self.machine_load).max(self.average_load)
    }
}

/// For each machine: of the operations that can run nowhere else, all but the first need a setup.
fn least_forced_setups(instance: &Instance) -> Vec<Time> {
    if !instance.has(Feature::Setups) {
        return Vec::new();
    }
    let on_machine = |(machine, candidates): (MachineId, Vec<_>)| {
        let least = instance.least_setups_into(machine, &candidates);
        let forced = candidates.iter().zip(&least).filter(|on| instance.options(on.0.0).len() == 1);
        let setups = forced.map(|on| *on.1);
        setups.clone().sum::<Time>() - setups.max().unwrap_or(0)
    };
    instance.machines().zip(instance.candidates_by_machine()).map(on_machine).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{exhaustive_optimum, shop, tiny_instance};

    #[test]
    fn each_bound_counts_what_it_says() {
        let instance = shop(3, &[&[&[(0, 4)], &[(1, 1)]], &[&[(0, 3)], &[(1, 2), (0, 5)]]]);
        assert_eq!(
            SimpleBounds::of(&instance),
            SimpleBounds { longest_job: 5, machine_load: 8, average_load: 5 }
        );
    }

    #[test]
    fn no_bound_passes_the_optimum() {
        for seed in 0..500 {
            let instance = tiny_instance(seed);
            assert!(
                SimpleBounds::of(&instance).best() <= exhaustive_optimum(&instance),
                "seed {seed}"
            );
        }
    }
}
