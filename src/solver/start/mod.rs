//! The greedy start: the best of a few dispatching rules, each one event-driven pass.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::shop::{HeadsAndTails, Instance, MachineId, OperationId, Schedule, Time};

/// How an operation that has become ready gets a machine.
#[derive(Clone, Copy)]
enum Routing {
    /// It joins the one queue where it should end first, its duration counted this many times.
    EarliestEnd { duration_weight: Time },
    /// It waits for whichever machine takes it first, among those at most this much slower than
    /// its fastest.
    FirstFree { percent_slower: Time },
}

/// Past this many options in all, further rules are skipped, so that the start stays cheap.
const OPTION_BUDGET: usize = 2_000_000;

const ROUTINGS: [Routing; 6] = [
    Routing::FirstFree { percent_slower: 30 },
    Routing::EarliestEnd { duration_weight: 2 },
    Routing::EarliestEnd { duration_weight: 1 },
    Routing::EarliestEnd { duration_weight: 5 },
    Routing::FirstFree { percent_slower: 100 },
    Routing::EarliestEnd { duration_weight: 20 },
];

/// A machine takes the waiting operation with the most work left in its job, its own duration
/// counted this many times.
const OWN_DURATION_WEIGHTS: [Time; 3] = [0, 1, -2];

pub(crate) fn greedy_schedule(instance: &Instance) -> Schedule {
    dispatched_schedule(instance, &HeadsAndTails::new(instance))
}

/// The best of the rules, where operations are as urgent as these tails say.
pub(crate) fn dispatched_schedule(
    instance: &Instance,
    heads_and_tails: &HeadsAndTails,
) -> Schedule {
    let flexible = instance.is_flexible();
    let routings = if flexible { &ROUTINGS[..] } else { &ROUTINGS[..1] };
    let rules = OWN_DURATION_WEIGHTS
        .iter()
        .flat_map(|&weight| routings.iter().map(move |&routing| (routing, weight)));
    rules
        .take((OPTION_BUDGET / instance.option_count()).max(1))
        .map(|(routing, weight)| Dispatcher::new(instance, heads_and_tails, routing, weight).run())
        .min_by_key(|schedule| schedule.makespan(instance))
        .expect("there is at least one rule")
}

/// At one time, operations become ready before machines choose.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Happening {
    Ready(Reverse<Time>, OperationId),
    Free(MachineId),
}

#[derive(Clone, Default)]
struct Station {
    /// (priority, operation, duration); an operation that another machine took is skipped.
    queue: BinaryHeap<(Time, Reverse<OperationId>, Time)>,
    queued_work: Time,
    busy_until: Time,
    /// Whether a `Free` for this machine is on the agenda.
    will_choose: bool,
}

struct Dispatcher<'a> {
    instance: &'a Instance,
    heads_and_tails: &'a HeadsAndTails,
    routing: Routing,
    own_duration_weight: Time,
    agenda: BinaryHeap<Reverse<(Time, Happening)>>,
    stations: Vec<Station>,
    started: Vec<bool>,
    sequence: Vec<(OperationId, MachineId)>,
}

impl<'a> Dispatcher<'a> {
    fn new(
        instance: &'a Instance,
        heads_and_tails: &'a HeadsAndTails,
        routing: Routing,
        own_duration_weight: Time,
    ) -> Self {
        let station =
            |machine| Station { busy_until: instance.ready_time(machine), ..Station::default() };
        Self {
            instance,
            heads_and_tails,
            routing,
            own_duration_weight,
            agenda: BinaryHeap::new(),
            stations: instance.machines().map(station).collect(),
            started: vec![false; instance.operation_count()],
            sequence: Vec::with_capacity(instance.operation_count()),
        }
    }

    fn run(mut self) -> Schedule {
        for job in self.instance.jobs() {
            self.announce(self.instance.operations_of(job).next(), self.instance.release(job));
        }
        while let Some(Reverse((now, happening))) = self.agenda.pop() {
            match happening {
                Happening::Ready(_, operation) => self.route(operation, now),
                Happening::Free(machine) => self.choose(machine, now),
            }
        }
        Schedule::from_sequence(self.instance, self.sequence)
    }

    fn announce(&mut self, operation: Option<OperationId>, time: Time) {
        if let Some(operation) = operation {
            let urgency = Reverse(self.heads_and_tails.tail(operation));
            self.agenda.push(Reverse((time, Happening::Ready(urgency, operation))));
        }
    }

    fn route(&mut self, operation: OperationId, now: Time) {
        let options = self.instance.options(operation);
        match self.routing {
            Routing::EarliestEnd { duration_weight } => {
                let chosen = options.iter().min_by_key(|option| {
                    let station = &self.stations[option.machine.index()];
                    station.busy_until.max(now)
                        + station.queued_work
                        + duration_weight * option.duration
                });
                let chosen = chosen.expect("every operation has an option");
                self.enqueue(operation, chosen.machine, chosen.duration, now);
            }
            Routing::FirstFree { percent_slower } => {
                let longest =
                    self.instance.shortest_duration(operation) * (100 + percent_slower) / 100;
                for option in options.iter().filter(|option| option.duration <= longest) {
                    self.enqueue(operation, option.machine, option.duration, now);
                }
            }
        }
    }

    fn enqueue(&mut self, operation: OperationId, machine: MachineId, duration: Time, now: Time) {
        let priority = self.heads_and_tails.tail(operation) + self.own_duration_weight * duration;
        let station = &mut self.stations[machine.index()];
        station.queue.push((priority, Reverse(operation), duration));
        station.queued_work += duration;
        if !std::mem::replace(&mut station.will_choose, true) {
            self.agenda.push(Reverse((station.busy_until.max(now), Happening::Free(machine))));
        }
    }

    fn choose(&mut self, machine: MachineId, now: Time) {
        let station = &mut self.stations[machine.index()];
        while let Some((_, Reverse(operation), duration)) = station.queue.pop() {
            station.queued_work -= duration;
            if !std::mem::replace(&mut self.started[operation.index()], true) {
                station.busy_until = now + duration;
                self.sequence.push((operation, machine));
                self.agenda.push(Reverse((now + duration, Happening::Free(machine))));
                self.announce(self.instance.successor(operation), now + duration);
                return;
            }
        }
        station.will_choose = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shop::check;
    use crate::testing::tiny_instance;

    #[test]
    fn every_rule_gives_a_valid_schedule() {
        for seed in 0..300 {
            let instance = tiny_instance(seed);
            let heads_and_tails = HeadsAndTails::new(&instance);
            for routing in ROUTINGS {
                let schedule = Dispatcher::new(&instance, &heads_and_tails, routing, 1).run();
                assert_eq!(
                    check(&instance, &schedule),
                    Ok(schedule.makespan(&instance)),
                    "seed {seed}"
                );
            }
        }
    }
}
