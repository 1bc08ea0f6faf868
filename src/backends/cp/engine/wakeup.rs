//! Which machines have to be looked at again.

use std::collections::VecDeque;

use super::disjunctive::Task;
use super::domains::Domains;
use super::literal::Var;

#[derive(Default)]
pub struct Wakeup {
    /// For each variable and its mirror image, the machines to wake and the presence there.
    listeners: Vec<Vec<(u32, Var)>>,
    awake: Vec<bool>,
    queue: VecDeque<u32>,
}

impl Wakeup {
    /// Adds the next machine, awake, to be woken by any change of a task that is not absent.
    pub fn add(&mut self, tasks: &[Task]) {
        let sources = |task: &Task| {
            [task.start.var, task.end.var, task.presence].map(|source| (source, task.presence))
        };
        self.add_listening(tasks.iter().flat_map(sources));
    }

    /// The same for these variables, each while the Boolean beside it is not false.
    pub fn add_listening(&mut self, sources: impl Iterator<Item = (Var, Var)>) {
        let machine = self.awake.len() as u32;
        for (source, presence) in sources {
            self.listeners.resize(self.listeners.len().max(source.pair() + 1), Vec::new());
            let listeners = &mut self.listeners[source.pair()];
            if listeners.last() != Some(&(machine, presence)) {
                listeners.push((machine, presence));
            }
        }
        self.awake.push(true);
        self.queue.push_back(machine);
    }

    pub fn machine_count(&self) -> usize {
        self.awake.len()
    }

    /// Queues the machines that a change of `var` concerns.
    #[inline]
    pub fn wake(&mut self, domains: &Domains, var: Var) {
        let Some(listeners) = self.listeners.get(var.pair()) else { return };
        for &(machine, presence) in listeners {
            if !self.awake[machine as usize] && !domains.is_true(!presence) {
                self.awake[machine as usize] = true;
                self.queue.push_back(machine);
            }
        }
    }

    pub fn is_idle(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn next(&mut self) -> Option<usize> {
        self.queue
            .pop_front()
            .map(|machine| machine as usize)
            .inspect(|&machine| self.awake[machine] = false)
    }

    pub fn clear(&mut self) {
        while self.next().is_some() {}
    }
}
