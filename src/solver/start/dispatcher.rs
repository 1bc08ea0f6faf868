//! One event-driven pass of a dispatching rule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::agenda::{Agenda, Happening};
use crate::shop::{
    Instance, MachineId, MachineOption, OperationId, Pass, Placement, Schedule, Time,
};

/// How an operation that has become ready gets a machine.
#[derive(Clone, Copy)]
pub(crate) enum Routing {
    /// It joins the one queue where it should end first, its duration counted this many times.
    EarliestEnd { duration_weight: Time },
    /// It waits for whichever machine takes it first, among those at most this much slower than
    /// its fastest.
    FirstFree { percent_slower: Time },
}

/// A machine takes the waiting operation with the highest priority, after these corrections.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub routing: Routing,
    /// How many times an operation's own duration counts for it.
    pub own_duration_weight: Time,
    /// How many times the idle time that its setup or a stop would cause counts against it.
    pub idle_weight: Time,
    /// How many waiting operations a machine looks at.
    pub lookahead: usize,
}

impl Rule {
    /// The schedule, and how often a machine looked at an operation.
    pub fn dispatch(self, instance: &Instance, priorities: &[Time]) -> (Schedule, u64) {
        Dispatcher::new(instance, self, priorities).run()
    }
}

/// The priority, the operation and its duration.
type Waiting = (Time, Reverse<OperationId>, Time);

#[derive(Clone, Default)]
struct Station {
    /// An operation that another machine took is skipped.
    queue: BinaryHeap<Waiting>,
    queued_work: Time,
    busy_until: Time,
    /// Whether a `Free` for this machine is on the agenda, at the first time that it could work.
    will_choose: bool,
}

struct Dispatcher<'a> {
    instance: &'a Instance,
    rule: Rule,
    priorities: &'a [Time],
    agenda: Agenda,
    stations: Vec<Station>,
    unplaced_predecessors: Vec<u32>,
    pass: Pass<'a>,
    placements: Vec<Option<Placement>>,
    looked_at: Vec<Waiting>,
    looks: u64,
}

impl<'a> Dispatcher<'a> {
    fn new(instance: &'a Instance, rule: Rule, priorities: &'a [Time]) -> Self {
        let station =
            |machine| Station { busy_until: instance.ready_time(machine), ..Station::default() };
        let predecessor_count = |operation| instance.predecessors(operation).count() as u32;
        Self {
            instance,
            rule,
            priorities,
            agenda: Agenda::default(),
            stations: instance.machines().map(station).collect(),
            unplaced_predecessors: instance.operations().map(predecessor_count).collect(),
            pass: Pass::forwards(instance),
            placements: vec![None; instance.operation_count()],
            looked_at: Vec::new(),
            looks: 0,
        }
    }

    fn run(mut self) -> (Schedule, u64) {
        self.instance.operations().for_each(|operation| self.announce_if_ready(operation));
        while let Some((now, happening)) = self.agenda.pop() {
            match happening {
                Happening::Ready(operation) => self.route(operation, now),
                Happening::Free(machine) => self.choose(machine, now),
            }
        }
        (Schedule::new(self.placements.into_iter().flatten().collect()), self.looks)
    }

    fn announce_if_ready(&mut self, operation: OperationId) {
        if self.unplaced_predecessors[operation.index()] == 0 {
            let priority = self.priorities[operation.index()];
            self.agenda.ready_at(self.pass.along_job(operation), operation, priority);
        }
    }

    fn route(&mut self, operation: OperationId, now: Time) {
        let options = self.instance.options(operation);
        match self.rule.routing {
            Routing::EarliestEnd { duration_weight } => {
                let chosen = options.iter().min_by_key(|&&MachineOption { machine, duration }| {
                    let station = &self.stations[machine.index()];
                    let free = station.busy_until.max(now);
                    let turn = self.instance.end_of_work(machine, free, station.queued_work);
                    self.instance.first_fit(machine, turn, duration) + duration_weight * duration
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
        let priority =
            self.priorities[operation.index()] + self.rule.own_duration_weight * duration;
        let station = &mut self.stations[machine.index()];
        station.queue.push((priority, Reverse(operation), duration));
        station.queued_work += duration;
        if !std::mem::replace(&mut station.will_choose, true) {
            self.agenda.free_at(station.busy_until.max(now), machine);
        }
    }

    fn choose(&mut self, machine: MachineId, now: Time) {
        if now < self.stations[machine.index()].busy_until {
            return;
        }
        let Some(chosen @ (_, Reverse(operation), duration)) = self.most_urgent(machine, now)
        else {
            self.stations[machine.index()].will_choose = false;
            return;
        };
        let station = &mut self.stations[machine.index()];
        let restart = self.instance.first_fit(machine, now, duration);
        station.will_choose = restart == now;
        if restart > now {
            // Another machine may take it during the stop, and another operation fit before it.
            station.queue.push(chosen);
            self.agenda.free_at(restart, machine);
            return;
        }
        let start = self.pass.place(operation, machine, duration);
        self.placements[operation.index()] = Some(Placement::new(machine, start, start + duration));
        station.queued_work -= duration;
        station.busy_until = now.max(start + duration);
        self.agenda.free_at(station.busy_until, machine);
        for later in self.instance.successors(operation) {
            self.unplaced_predecessors[later.index()] -= 1;
            self.announce_if_ready(later);
        }
    }

    /// Takes the operation to run next out of a machine's queue.
    fn most_urgent(&mut self, machine: MachineId, now: Time) -> Option<Waiting> {
        let station = &mut self.stations[machine.index()];
        let mut best: Option<(Time, usize)> = None;
        while let Some(waiting @ (priority, Reverse(operation), duration)) = station.queue.pop() {
            if self.placements[operation.index()].is_some() {
                station.queued_work -= duration;
                continue;
            } else if self.rule.lookahead == 1 {
                return Some(waiting);
            }
            let start = self.pass.reach(operation, machine, duration).max(now);
            let idle = self.instance.first_fit(machine, start, duration) - now;
            let score = priority - self.rule.idle_weight * idle;
            if best.is_none_or(|best| score > best.0) {
                best = Some((score, self.looked_at.len()));
            }
            self.looked_at.push(waiting);
            let is_unbeatable = best.is_some_and(|best| best.0 >= priority);
            if is_unbeatable || self.looked_at.len() == self.rule.lookahead {
                break;
            }
        }
        self.looks += self.looked_at.len() as u64;
        let chosen = self.looked_at.swap_remove(best?.1);
        station.queue.extend(self.looked_at.drain(..));
        Some(chosen)
    }
}
