//! An independent check of explanations: a plain search for a partial schedule that satisfies
//! literals which a propagator says cannot hold together. It uses no code of the engine.
//!
//! Only the operations that the literals mention are scheduled, each between its job's head and
//! tail. So an explanation must stand on its own, and the check has teeth even where the whole
//! instance has no solution.

use std::collections::BTreeMap;

use crate::backends::cp::engine::Literal;
use crate::backends::cp::model::{Meaning, Model};
use crate::shop::{HeadsAndTails, MachineId, OperationId, Time};

const FAR: Time = 1 << 50;

#[derive(Clone)]
struct Demands {
    options: Vec<(MachineId, Time)>,
    earliest_start: Time,
    latest_start: Time,
    /// The end variable, which may lie past the true end.
    least_end: Time,
    latest_end: Time,
}

#[derive(Default)]
struct Puzzle {
    operations: BTreeMap<OperationId, Demands>,
    ordered: Vec<(OperationId, OperationId)>,
    not_ordered: Vec<(OperationId, OperationId)>,
}

pub fn can_hold_together(model: &Model, literals: &[Literal]) -> bool {
    let mut puzzle = Puzzle::default();
    for &literal in literals {
        let (holds, value) = (!literal.var().is_mirrored(), literal.value());
        match model.meanings[literal.var().pair()] {
            Meaning::Constant if holds => {}
            Meaning::Constant => return false,
            Meaning::Start(operation) if holds => {
                raise(&mut puzzle.demands(model, operation).earliest_start, value)
            }
            Meaning::Start(operation) => {
                lower(&mut puzzle.demands(model, operation).latest_start, -1 - value)
            }
            Meaning::End(operation) if holds => {
                raise(&mut puzzle.demands(model, operation).least_end, value)
            }
            Meaning::End(operation) => {
                lower(&mut puzzle.demands(model, operation).latest_end, -1 - value)
            }
            Meaning::RunsOn(operation, machine) => puzzle
                .demands(model, operation)
                .options
                .retain(|option| (option.0 == machine) == holds),
            Meaning::LastsAtLeast(operation, least) => puzzle
                .demands(model, operation)
                .options
                .retain(|option| (option.1 >= least) == holds),
            Meaning::Before(first, second) => {
                puzzle.demands(model, first);
                puzzle.demands(model, second);
                if holds { &mut puzzle.ordered } else { &mut puzzle.not_ordered }
                    .push((first, second));
            }
            _ => unreachable!("the shop is plain"),
        }
    }
    puzzle.extend(model, &mut Vec::new())
}

fn raise(bound: &mut Time, value: Time) {
    *bound = value.max(*bound);
}

fn lower(bound: &mut Time, value: Time) {
    *bound = value.min(*bound);
}

impl Puzzle {
    fn demands(&mut self, model: &Model, operation: OperationId) -> &mut Demands {
        self.operations.entry(operation).or_insert_with(|| Demands {
            options: model
                .activity(operation)
                .options
                .iter()
                .map(|option| (option.machine, option.duration))
                .collect(),
            earliest_start: HeadsAndTails::new(model.instance).head(operation),
            latest_start: FAR,
            least_end: -FAR,
            latest_end: model.limits.horizon - HeadsAndTails::new(model.instance).tail(operation),
        })
    }

    /// Tries every next operation on every machine, each as early as it can be.
    fn extend(&self, model: &Model, placed: &mut Vec<(OperationId, MachineId, Time)>) -> bool {
        let instance = model.instance;
        let waiting: Vec<_> = self
            .operations
            .iter()
            .filter(|(operation, _)| placed.iter().all(|done| done.0 != **operation))
            .collect();
        if waiting.is_empty() {
            return true;
        }
        let must_precede = |a: OperationId, b: OperationId| {
            self.ordered.contains(&(a, b)) || (a < b && instance.job_of(a) == instance.job_of(b))
        };
        let mut steps = Vec::new();
        for &(&operation, demands) in &waiting {
            let mut fits_somewhere = false;
            for &(machine, duration) in &demands.options {
                let earlier = placed
                    .iter()
                    .filter(|done| done.1 == machine || must_precede(done.0, operation));
                let start = earlier.map(|done| done.2).fold(demands.earliest_start, Time::max);
                let end = demands.least_end.max(start + duration);
                let agrees = placed.iter().all(|done| match done.1 == machine {
                    true => !self.not_ordered.contains(&(done.0, operation)),
                    false => !self.ordered.contains(&(done.0, operation)),
                });
                if agrees && start <= demands.latest_start && end <= demands.latest_end {
                    fits_somewhere = true;
                    if waiting.iter().all(|other| !must_precede(*other.0, operation)) {
                        steps.push((operation, machine, end));
                    }
                }
            }
            if !fits_somewhere {
                return false;
            }
        }
        steps.into_iter().any(|step| {
            placed.push(step);
            let solved = self.extend(model, placed);
            placed.pop();
            solved
        })
    }
}
