//! Lazy clause generation (Ohrimenko, Stuckey and Codish, 2009), with the propagators of scheduling.
//!
//! It knows nothing of instances: `model` fills it, and `solver` steers it.

mod analysis;
#[cfg(test)]
pub mod audit;
mod branching;
mod clauses;
mod differences;
mod disjunctive;
mod domains;
mod explain;
mod heap;
mod literal;
mod load;
mod minimise;
mod neighbours;
mod proof;
mod sum;
mod unary;
mod wakeup;

pub use branching::{Advice, Branching};
pub use disjunctive::Task;
pub use domains::{Conflict, Domains, Reason};
pub use literal::{Literal, MAX_VARIABLES, Point, Var};
pub use neighbours::Sequence;
pub use proof::Entry;
pub use sum::Term;
pub use unary::Flaw;

use analysis::Analysis;
use proof::Proof;

#[derive(Default)]
pub struct Propagators {
    pub clauses: clauses::Clauses,
    pub differences: differences::Differences,
    pub machines: disjunctive::Machines,
    pub unary: unary::UnaryResources,
    pub loads: load::Loads,
    pub sum: sum::WeightedSum,
    pub neighbours: neighbours::Neighbours,
    #[cfg(test)]
    pub audit: audit::Audit,
}

pub struct Engine {
    pub domains: Domains,
    pub propagators: Propagators,
    pub branching: Branching,
    pub analysis: Analysis,
    pub conflicts: u64,
    pub proof: Option<Box<Proof>>,
    /// How far along the trail the difference constraints, and then all else, have reacted.
    pushed: usize,
    watched: usize,
    events: u64,
}

impl Engine {
    pub fn new() -> Self {
        Self {
            domains: Domains::new(),
            propagators: Propagators::default(),
            branching: Branching::new(),
            analysis: Analysis::default(),
            conflicts: 0,
            proof: None,
            pushed: 2,
            watched: 2,
            events: 0,
        }
    }

    /// Makes an empty engine log what it infers.
    pub fn log_proof(&mut self) {
        self.proof = Some(Box::default());
        self.analysis.keep_inferences();
        self.propagators.unary.explains_root = true;
    }

    /// Makes room for the variables added so far.
    pub fn seal(&mut self) {
        self.propagators.differences.reserve(self.domains.time_count(), self.domains.len());
        self.propagators.clauses.reserve(self.domains.len());
        self.branching.extend(&self.domains);
    }

    /// Adds a clause at the root level; `LBD` is 0 for one that must never be dropped.
    /// No variable may occur in it twice. A proof takes it as evident.
    pub fn add_clause(
        &mut self,
        literals: impl IntoIterator<Item = Literal>,
        lbd: u32,
    ) -> Result<(), Conflict> {
        self.add_at_root(literals, lbd, None)
    }

    /// The same for a clause of the model that a proof must justify, by `step`.
    pub fn add_justified(
        &mut self,
        literals: impl IntoIterator<Item = Literal>,
        step: Entry,
    ) -> Result<(), Conflict> {
        self.add_at_root(literals, 0, Some(step))
    }

    /// The same at any level, if the first two literals are open.
    pub fn add_open(&mut self, literals: &[Literal], step: Entry) {
        let tag = self.proof.as_mut().map_or(0, |proof| proof.tag(step));
        self.propagators.clauses.add(literals, 0, 0, tag);
    }

    fn add_at_root(
        &mut self,
        literals: impl IntoIterator<Item = Literal>,
        lbd: u32,
        step: Option<Entry>,
    ) -> Result<(), Conflict> {
        debug_assert_eq!(self.domains.level(), 0);
        let open = &mut self.analysis.clause;
        open.clear();
        for literal in literals {
            if self.domains.entails(literal) {
                return Ok(());
            }
            if !self.domains.refutes(literal) {
                open.push(literal);
            }
        }
        let mut tag = 0;
        if let (Some(proof), Some(step)) = (&mut self.proof, step) {
            if open.len() < 2 {
                proof.log_root(&self.domains, &self.propagators);
                proof.entries.extend([Entry::Root, step]);
            } else {
                tag = proof.tag(step);
            }
        }
        match open[..] {
            [] => Err(Conflict),
            [only] => self.domains.ensure(only, Reason::Given),
            _ => {
                self.propagators.clauses.reserve(self.domains.len());
                self.propagators.clauses.add(open, lbd, self.conflicts as u32, tag);
                Ok(())
            }
        }
    }

    /// Runs the propagators, cheapest first, until none has more to say. The unary resources, which
    /// may go on for minutes, are left to [`propagate_unary`](Self::propagate_unary).
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        let Self { domains, propagators, .. } = self;
        loop {
            // An event that a later one of its variable has overtaken is left to that one.
            while let Some(event) = domains.trail.get(self.pushed) {
                let (var, id) = (event.literal.var(), self.pushed as u32);
                self.pushed += 1;
                self.events += 1;
                if domains.latest[var.index()] == id {
                    propagators.differences.propagate(domains, var, id)?;
                }
            }
            if let Some(event) = domains.trail.get(self.watched) {
                let (var, id) = (event.literal.var(), self.watched as u32);
                self.watched += 1;
                if domains.latest[var.index()] == id {
                    propagators.machines.wakeup.wake(domains, var);
                    propagators.unary.wakeup.wake(domains, var);
                    propagators.neighbours.wakeup.wake(domains, var);
                    propagators.loads.wake(var);
                    propagators.sum.wake(var);
                    propagators.clauses.propagate(domains, var)?;
                }
            } else if propagators.sum.awake {
                propagators.sum.propagate(domains)?;
            } else if propagators.loads.awake {
                propagators.loads.propagate(domains)?;
            } else if !propagators.neighbours.propagate_next(domains)?
                && !propagators.machines.propagate_next(domains)?
            {
                return Ok(());
            }
        }
    }

    /// After [`propagate`](Self::propagate): whether the unary resources have no more to say either.
    pub fn is_at_fixpoint(&self) -> bool {
        self.propagators.unary.wakeup.is_idle()
    }

    /// After [`propagate`](Self::propagate): gives the unary resources a turn, and propagates again.
    pub fn propagate_unary(&mut self) -> Result<(), Conflict> {
        if self.domains.level() == 0 && self.domains.trail.len() > 2 * self.domains.len() {
            self.log_root();
            self.domains.forget_history();
            self.propagators.unary.forget_history();
            if let Some(proof) = &mut self.proof {
                proof.logged = self.domains.trail.len();
            }
            (self.pushed, self.watched) = (self.domains.trail.len(), self.domains.trail.len());
        }
        self.propagators.unary.propagate(&mut self.domains)?;
        self.propagate()
    }

    /// Opens a level, on which `assume` may then state any number of literals.
    pub fn open_level(&mut self) {
        self.domains.open_level();
        self.propagators.machines.inferences.open_level();
        self.propagators.unary.open_level();
    }

    /// Makes an open Boolean true, on a level of its own.
    pub fn decide(&mut self, boolean: Var) {
        self.open_level();
        self.assume(boolean.holds()).expect("the Boolean is open");
    }

    pub fn assume(&mut self, literal: Literal) -> Result<(), Conflict> {
        self.domains.ensure(literal, Reason::Given)
    }

    /// Learns a clause from the conflict that the trail ends in. Returns the level at which the
    /// clause implies a literal, or none if there is no solution at all.
    pub fn analyse(&mut self) -> Option<u32> {
        self.conflicts += 1;
        let learned = self.analysis.learn(
            &self.domains,
            &mut self.propagators,
            &mut self.branching,
            self.conflicts as u32,
        );
        self.branching.end_conflict(self.analysis.lbd);
        let clause = if learned { &self.analysis.clause[..] } else { &[] };
        if let Some(proof) = &mut self.proof {
            proof.log_conflict(&self.domains, &self.propagators, &self.analysis, clause);
        }
        #[cfg(test)]
        self.propagators.audit.learned_clause(clause);
        learned.then_some(self.analysis.backjump_level)
    }

    /// Goes back to `level`, stores the clause just learned, and asserts its literal.
    pub fn backjump(&mut self, level: u32) -> Result<(), Conflict> {
        debug_assert!(level >= self.analysis.backjump_level);
        self.backtrack(level);
        let Analysis { clause, lbd, .. } = &self.analysis;
        let (now, tag) =
            (self.conflicts as u32, self.proof.as_ref().map_or(0, |proof| proof.latest));
        let reason = match clause.len() {
            // Above the root it is one more assumption.
            1 => Reason::Given,
            _ => Reason::Clause(self.propagators.clauses.add(clause, *lbd, now, tag)),
        };
        self.domains.ensure(clause[0], reason)
    }

    pub fn backtrack(&mut self, level: u32) {
        if level >= self.domains.level() {
            return;
        }
        let (times, visited) =
            (self.domains.time_count(), &mut self.propagators.clauses.visited_up_to);
        self.domains.backtrack(level, |var, bound| {
            visited[var.index()] = bound;
            if var.index() >= times {
                self.branching.unassigned(var);
            }
        });
        self.branching.backtrack(level);
        self.propagators.machines.inferences.backtrack(level);
        self.propagators.machines.wakeup.clear();
        self.propagators.unary.backtrack(level);
        self.propagators.neighbours.wakeup.clear();
        self.propagators.loads.awake = false;
        self.propagators.sum.awake = false;
        (self.pushed, self.watched) = (self.domains.trail.len(), self.domains.trail.len());
    }

    /// At the root level, after propagation: drops what is settled, and all but `keep` learned clauses.
    pub fn tidy(&mut self, keep: usize) {
        self.events += self.propagators.clauses.words() as u64 / 8;
        self.log_root();
        self.propagators.clauses.reduce(&self.domains, keep, self.conflicts as u32);
        self.propagators.differences.simplify(&self.domains);
        if let Some(proof) = &mut self.proof {
            proof.free_dropped_clauses(&self.propagators.clauses);
        }
    }

    /// Comes before whatever voids the root's reasons.
    fn log_root(&mut self) {
        if let Some(proof) = &mut self.proof {
            proof.log_root(&self.domains, &self.propagators);
        }
    }

    /// Whether the trail, the clauses and the Booleans take about this many bytes at most, and leave
    /// room for the variables that a turn of search may add.
    pub fn fits(&self, bytes: u64) -> bool {
        let booleans = self.domains.len() - self.domains.time_count();
        let used =
            56 * self.domains.trail.len() + 16 * self.propagators.clauses.words() + 150 * booleans;
        used as u64 <= bytes && self.domains.len() / 2 < MAX_VARIABLES / 8 * 7
    }

    /// The work done so far. The weights are each count's rough cost in nanoseconds.
    pub fn microsteps(&self) -> u64 {
        let Propagators { clauses, differences, machines, unary, loads, sum, neighbours, .. } =
            &self.propagators;
        let propagation = 50 * self.events
            + 3 * differences.arcs_scanned
            + 5 * machines.steps
            + 32 * unary.steps.get()
            + 10 * (loads.steps + sum.steps + neighbours.steps);
        let learning = 3 * clauses.watches_scanned
            + 40 * clauses.clauses_read
            + 100 * self.analysis.resolutions
            + 70 * self.analysis.minimiser.explanations;
        (propagation + learning + 100 * self.branching.steps) / 1000
    }
}
