//! An instance, within limits, as the engine's variables and constraints.

mod constraints;
mod decisions;
mod meaning;
mod on_demand;
mod orders;
mod relatives;
mod setups;
mod size;
mod stops;

pub use decisions::Aim;
pub use meaning::Meaning;
pub use size::Estimate;

use super::bounds::Weighting;
use super::engine::{Conflict, Domains, Engine, Point, Reason, Var};
use crate::backends::shared::symmetry::Symmetry;
use crate::backends::tuning::FEWEST_FOR_RULES;
use crate::shop::{
    HeadsAndTails, Instance, Limits, MachineId, Objective, OperationId, Placement, Schedule, Time,
};
use crate::solver::ModelSize;

/// How a model keeps a machine's operations apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoOverlap {
    /// Booleans for the orders of every pair, and rules on whole machines: the best for a proof.
    PairsAndRules,
    /// The rules only on crowded machines, since they do not repay their time in a short search.
    MostlyPairs,
    /// Rules on bounds alone, and Booleans for the pairs that the search branches on. Only this
    /// is linear in a machine's operations. It knows neither setups nor stops.
    OnDemand,
}

/// An option that fits within the horizon.
#[derive(Clone, Copy)]
pub struct OptionVar {
    pub machine: MachineId,
    pub duration: Time,
    pub presence: Var,
}

pub struct Activity {
    pub start: Point,
    /// At or after the true end, which is all that a makespan needs.
    pub end: Point,
    /// Shortest first.
    pub options: Vec<OptionVar>,
    /// Its place among operations of length 0, where setups make that matter.
    pub rank: Option<Var>,
}

pub struct Model<'a> {
    pub instance: &'a Instance,
    pub limits: Limits,
    pub activities: Vec<Activity>,
    /// What each variable stands for, by [`Var::pair`].
    pub meanings: Vec<Meaning>,
    /// The weighting behind each of the engine's load constraints.
    pub loads: Vec<&'a Weighting>,
    pub symmetry: Symmetry,
    pub no_overlap: NoOverlap,
    on_demand: on_demand::OnDemand,
    /// For each machine, if the shop has setups.
    gaps: Vec<setups::Gaps>,
    origin: Option<Var>,
}

impl<'a> Model<'a> {
    /// A model that is yet to be [stated](Self::state).
    pub fn new(instance: &'a Instance, limits: Limits, no_overlap: NoOverlap) -> Self {
        Self {
            instance,
            limits,
            activities: Vec::new(),
            meanings: vec![Meaning::Constant],
            loads: Vec::new(),
            symmetry: Symmetry::of(instance),
            no_overlap,
            on_demand: Default::default(),
            gaps: Vec::new(),
            origin: None,
        }
    }

    /// Fills an empty engine. A conflict means that no schedule is within the limits.
    pub fn state(
        &mut self,
        weightings: &'a [Weighting],
        engine: &mut Engine,
    ) -> Result<(), Conflict> {
        let heads_and_tails = HeadsAndTails::within(self.instance, self.limits);
        self.time_variables(&heads_and_tails, &mut engine.domains)?;
        self.rank_variables(&mut engine.domains);
        self.origin_variable(&mut engine.domains);
        self.late_jobs(engine);
        self.each_operation_on_one_machine(engine)?;
        self.durations(engine)?;
        self.job_precedences(engine);
        match self.no_overlap {
            NoOverlap::PairsAndRules => self.machine_disjunctions(FEWEST_FOR_RULES[0], engine)?,
            NoOverlap::MostlyPairs => self.machine_disjunctions(FEWEST_FOR_RULES[1], engine)?,
            NoOverlap::OnDemand => self.unary_resources(engine),
        }
        self.ready_times(engine)?;
        self.weighted_loads(weightings, engine);
        self.value_precedence(engine)?;
        engine.seal();
        self.limit(self.limits, engine)
    }

    fn boolean(&mut self, domains: &mut Domains, meaning: Meaning) -> Var {
        self.meanings.push(meaning);
        domains.add_boolean()
    }

    pub fn activity(&self, operation: OperationId) -> &Activity {
        &self.activities[operation.index()]
    }

    pub fn size(&self, engine: &Engine) -> ModelSize {
        let all = &engine.propagators;
        let global = (all.machines.wakeup.machine_count()
            + all.unary.wakeup.machine_count()
            + all.loads.count()) as u64;
        ModelSize::new(
            self.meanings.len() as u64 - 1,
            all.clauses.model_count + all.differences.count + global,
        )
    }

    /// Lowers the limits; at the root level only.
    pub fn limit(&mut self, limits: Limits, engine: &mut Engine) -> Result<(), Conflict> {
        self.limits = limits;
        if self.instance.objective() == Objective::Tardiness {
            engine.propagators.sum.limit(limits.value);
        }
        let horizon = limits.horizon;
        for (operation, activity) in self.instance.operations().zip(&self.activities) {
            let job_tail = self.instance.job_tail(self.instance.job_of(operation));
            if self.instance.may_end_job(operation) {
                engine.domains.ensure(activity.end.at_most(horizon - job_tail), Reason::Given)?;
            }
            for option in &activity.options {
                let latest_end = horizon - self.instance.machine_tail(option.machine);
                if latest_end < horizon {
                    engine.add_clause(
                        [(!option.presence).holds(), activity.end.at_most(latest_end)],
                        0,
                    )?;
                }
            }
        }
        for (number, weighting) in self.loads.iter().enumerate() {
            engine.propagators.loads.limit(number, weighting.slack(horizon));
        }
        Ok(())
    }

    /// The schedule that the earliest starts form once every Boolean that matters has a value.
    pub fn schedule(&self, domains: &Domains) -> Schedule {
        let place = |activity: &Activity| {
            let chosen = activity.options.iter().find(|option| domains.is_true(option.presence));
            let chosen = chosen.expect("a clause requires one machine");
            let start = domains.earliest(activity.start);
            Placement::new(chosen.machine, start, start + chosen.duration)
        };
        Schedule::new(self.activities.iter().map(place).collect())
    }
}
