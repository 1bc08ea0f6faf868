//! Weighted load: the options chosen may not cost more than a capacity.
//!
//! With machine weights from the fractional assignment bound this is a surrogate of all machines'
//! load limits at once, and it removes options by their reduced cost.

use super::domains::{Conflict, Domains, EventId, Reason};
use super::literal::{Literal, Var};

/// The options of one operation, as (cost above the cheapest, presence), cheapest first.
pub type Choice = Vec<(i64, Var)>;

struct Load {
    choices: Vec<Choice>,
    capacity: i64,
}

#[derive(Default)]
pub struct Loads {
    loads: Vec<Load>,
    /// Whether a change of this variable, or of its mirror image, calls for a run.
    listens: Vec<bool>,
    pub awake: bool,
    pub steps: u64,
}

impl Loads {
    /// Adds a constraint without a limit yet.
    pub fn add(&mut self, choices: Vec<Choice>) {
        for &(_, presence) in choices.iter().flatten() {
            self.listens.resize(self.listens.len().max(presence.pair() + 1), false);
            self.listens[presence.pair()] = true;
        }
        self.loads.push(Load { choices, capacity: i64::MAX });
    }

    pub fn count(&self) -> usize {
        self.loads.len()
    }

    /// Lowers a capacity; at the root level only.
    pub fn limit(&mut self, number: usize, capacity: i64) {
        self.loads[number].capacity = capacity;
        self.awake = true;
    }

    #[inline]
    pub fn wake(&mut self, var: Var) {
        self.awake |= self.listens.get(var.pair()).is_some_and(|&listens| listens);
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        self.awake = false;
        for (number, load) in self.loads.iter().enumerate() {
            self.steps += load.choices.len() as u64;
            let reason = Reason::Load(number as u32);
            let cheapest = |domains: &Domains, choice: &Choice| {
                choice
                    .iter()
                    .find(|option| !domains.is_true(!option.1))
                    .map_or(0, |option| option.0)
            };
            let slack = load.capacity
                - load.choices.iter().map(|choice| cheapest(domains, choice)).sum::<i64>();
            if slack < 0 {
                return domains.tighten(Var::FALSE.holds(), reason, 0);
            }
            for choice in load.choices.iter().filter(|choice| choice[choice.len() - 1].0 > slack) {
                let base = cheapest(domains, choice);
                for &(_, presence) in
                    choice.iter().rev().take_while(|option| option.0 - base > slack)
                {
                    domains.ensure((!presence).holds(), reason)?;
                }
            }
        }
        Ok(())
    }

    /// Gives `premise` the absences, from before `event`, that leave no room for its option.
    pub fn explain(
        &self,
        domains: &Domains,
        number: u32,
        event: EventId,
        mut premise: impl FnMut(Literal),
    ) {
        let load = &self.loads[number as usize];
        let excluded = !domains.event(event).literal.var();
        let mut excess = -load.capacity - 1;
        let mut raised = Vec::new();
        for choice in &load.choices {
            if let Some(option) = choice.iter().find(|option| option.1 == excluded) {
                excess += option.0;
            } else if let Some(&(cost, _)) =
                choice.iter().find(|option| !domains.was_true(!option.1, event))
            {
                excess += cost;
                raised.extend((cost > 0).then_some((cost, choice)));
            }
        }
        debug_assert!(excess >= 0);
        raised.sort_by_key(|entry| entry.0);
        for (cost, choice) in raised {
            let needed = (cost - excess).max(0);
            excess -= cost - needed;
            choice
                .iter()
                .take_while(|option| option.0 < needed)
                .for_each(|option| premise((!option.1).holds()));
        }
    }
}
