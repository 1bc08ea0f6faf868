//! Machines as unary resources: no-overlap reasoning from bounds alone, in memory linear in the tasks.
//!
//! It stands in for `disjunctive` where pairs have no Booleans. Only present tasks count. As there,
//! each rule is written for starts, and runs again on the machine's mirror image.

mod inference;
mod rules;
mod tree;

use std::cell::Cell;

use super::disjunctive::Task;
use super::domains::{Conflict, Domains, EventId};
use super::literal::Literal;
use super::proof::Proof;
use super::wakeup::Wakeup;
use crate::shop::Time;
use inference::Inference;
use rules::{Run, Slot};
use tree::Tree;

/// What keeps a machine's earliest starts from being a schedule.
#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    /// This task may or may not be here.
    Undecided(u32),
    /// These two overlap.
    Overlap(u32, u32),
}

/// A machine seen in one direction of time.
struct View {
    tasks: Vec<Task>,
    /// Every task by earliest start, and by earliest end. Bounds change little between runs, so
    /// these stay nearly sorted.
    by_start: Vec<(Time, u32)>,
    by_end: Vec<(Time, u32)>,
}

impl View {
    fn new(tasks: Vec<Task>) -> Self {
        let unsorted: Vec<_> = (0..tasks.len() as u32).map(|task| (0, task)).collect();
        Self { tasks, by_start: unsorted.clone(), by_end: unsorted }
    }

    fn sort_by_start(&mut self, domains: &Domains) {
        let tasks = &self.tasks;
        resort(&mut self.by_start, |task| domains.earliest(tasks[task as usize].start));
    }

    fn sort_by_end(&mut self, domains: &Domains) {
        let end = |task: &Task| domains.earliest(task.start) + task.duration;
        let tasks = &self.tasks;
        resort(&mut self.by_end, |task| end(&tasks[task as usize]));
    }

    /// The earliest flaw, and its time.
    fn first_flaw(&self, domains: &Domains) -> Option<(Time, Flaw)> {
        // Of the tasks so far, the one that ends last.
        let (mut last, mut busy) = (0, Time::MIN..Time::MIN);
        for &(start, task) in &self.by_start {
            let Task { duration, presence, .. } = self.tasks[task as usize];
            if !domains.is_true(presence) {
                if domains.is_open(presence) {
                    return Some((start, Flaw::Undecided(task)));
                }
            } else if start >= busy.end {
                (last, busy) = (task, start..start + duration);
            } else if start + duration > busy.start {
                return Some((start, Flaw::Overlap(last, task)));
            }
        }
        None
    }
}

/// An insertion sort by new keys, which gives way to a general one if that is much work.
fn resort(entries: &mut [(Time, u32)], key: impl Fn(u32) -> Time) {
    entries.iter_mut().for_each(|entry| entry.0 = key(entry.1));
    let mut allowance = 8 * entries.len();
    for unsorted in 1..entries.len() {
        let (entry, mut place) = (entries[unsorted], unsorted);
        while place > 0 && entries[place - 1].0 > entry.0 {
            entries[place] = entries[place - 1];
            place -= 1;
        }
        entries[place] = entry;
        let Some(left) = allowance.checked_sub(unsorted - place) else {
            return entries.sort_unstable();
        };
        allowance = left;
    }
}

#[derive(Default)]
pub struct UnaryResources {
    /// Two for each machine: forwards, then backwards.
    views: Vec<View>,
    pub wakeup: Wakeup,
    /// Each machine's earliest flaw, where that is known.
    flaws: Vec<Option<Option<(Time, Flaw)>>>,
    inferences: Vec<Inference>,
    level_starts: Vec<usize>,
    /// Only a proof asks why a bound holds at the root.
    pub explains_root: bool,
    tree: Tree,
    slots: Vec<Slot>,
    /// Explaining counts too, and has no other cause to borrow mutably.
    pub steps: Cell<u64>,
}

impl UnaryResources {
    pub fn add(&mut self, tasks: Vec<Task>) {
        self.wakeup.add(&tasks);
        let mirrored = tasks.iter().map(Task::mirrored).collect();
        self.views.extend([View::new(tasks), View::new(mirrored)]);
        self.flaws.push(None);
    }

    pub fn task(&self, machine: usize, task: u32) -> Task {
        self.views[2 * machine].tasks[task as usize]
    }

    /// Runs the rules on every machine that waits. Going through all before the jobs carry the new
    /// bounds on saves most of that work.
    pub fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        while let Some(machine) = self.wakeup.next() {
            self.flaws[machine] = None;
            self.propagate_machine(domains, machine)?;
        }
        Ok(())
    }

    fn propagate_machine(&mut self, domains: &mut Domains, machine: usize) -> Result<(), Conflict> {
        let views = &mut self.views[2 * machine..][..2];
        for view in views.iter_mut() {
            view.sort_by_start(domains);
            view.sort_by_end(domains);
        }
        let count = views[0].tasks.len();
        self.steps.update(|steps| steps + 20 + count as u64 * u64::from(count.max(2).ilog2()));
        let is_present: Vec<_> =
            views[0].tasks.iter().map(|task| domains.is_true(task.presence)).collect();
        let mut latest_ends = vec![0; count];
        let mut places = vec![0; count];
        for side in 0..2 {
            let (view, mirror) = (&views[side], &views[1 - side]);
            mirror.by_start.iter().for_each(|&(start, task)| latest_ends[task as usize] = !start);
            self.slots.clear();
            for &(earliest_start, task) in
                view.by_start.iter().filter(|entry| is_present[entry.1 as usize])
            {
                places[task as usize] = self.slots.len() as u32;
                let (latest_end, duration) =
                    (latest_ends[task as usize], view.tasks[task as usize].duration);
                self.slots.push(Slot { earliest_start, latest_end, duration, task });
            }
            let places_of = |sorted: &[(Time, u32)]| -> Vec<u32> {
                let present = sorted.iter().filter(|entry| is_present[entry.1 as usize]);
                present.map(|entry| places[entry.1 as usize]).collect()
            };
            let mut run = Run {
                keeps_reasons: self.explains_root || domains.level() > 0,
                view: (2 * machine + side) as u32,
                tasks: &view.tasks,
                slots: &self.slots,
                tree: &mut self.tree,
                domains,
                inferences: &mut self.inferences,
            };
            run.find_edges(places_of(&mirror.by_start).into_iter().map(|place| place as usize))?;
            let mut by_latest_start = places_of(&mirror.by_end);
            by_latest_start.reverse();
            run.follow_precedences(&places_of(&view.by_end), &by_latest_start)?;
        }
        Ok(())
    }

    /// The machine with the earliest flaw, and that flaw. Propagation must have ended.
    pub fn first_flaw(&mut self, domains: &Domains) -> Option<(usize, Flaw)> {
        self.steps.update(|steps| steps + self.flaws.len() as u64 / 4);
        for (flaw, view) in self.flaws.iter_mut().zip(self.views.iter_mut().step_by(2)) {
            flaw.get_or_insert_with(|| {
                self.steps.update(|steps| steps + view.tasks.len() as u64 / 2);
                view.sort_by_start(domains);
                view.first_flaw(domains)
            });
        }
        let flaws = self.flaws.iter().enumerate();
        let timed = flaws
            .filter_map(|(machine, flaw)| flaw.flatten().map(|(time, flaw)| (time, machine, flaw)));
        timed.min_by_key(|entry| entry.0).map(|(_, machine, flaw)| (machine, flaw))
    }

    /// A task's absence wakes no machine, so whoever finds a flaw outdated says so.
    pub fn forget_flaw(&mut self, machine: usize) {
        self.flaws[machine] = None;
    }

    pub fn explain(
        &self,
        domains: &Domains,
        number: u32,
        event: EventId,
        conclusion: Literal,
        premise: impl FnMut(Literal),
    ) {
        let inference = self.inferences[number as usize];
        let tasks = &self.views[inference.view as usize].tasks;
        self.steps.update(|steps| steps + tasks.len() as u64);
        inference.explain(tasks, domains, event, conclusion, premise);
    }

    pub fn justify(
        &self,
        domains: &Domains,
        number: u32,
        event: EventId,
        conclusion: Literal,
        proof: &mut Proof,
    ) {
        let inference = self.inferences[number as usize];
        inference.justify(
            &self.views[inference.view as usize].tasks,
            domains,
            event,
            conclusion,
            proof,
        );
    }

    /// At the root level, once no reason is left on the trail.
    pub fn forget_history(&mut self) {
        self.inferences.clear();
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(self.inferences.len());
    }

    pub fn backtrack(&mut self, level: u32) {
        self.inferences.truncate(self.level_starts[level as usize]);
        self.level_starts.truncate(level as usize);
        self.wakeup.clear();
        self.flaws.fill(None);
    }
}
