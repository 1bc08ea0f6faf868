//! From a solver's values to a schedule, and back.
//!
//! Only machines and orders are taken. Times are worked out afresh in integers, so a solver's
//! tolerances cannot make the schedule invalid.

use super::{Frame, Symbol};
use crate::backends::shared::sequence::in_order_of;
use crate::shop::{Instance, OperationId, Schedule, Time};

/// A schedule, with what else gives each symbol its value.
pub struct Solution<'a> {
    pub(super) instance: &'a Instance,
    pub(super) schedule: Schedule,
    pub(super) value: Time,
    pub(super) steps: Vec<Step>,
}

/// Where an operation stands in the one sequence of all.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub place: usize,
    /// The same among the ranked operations.
    pub rank: Time,
    /// The operation just before it on its machine.
    pub follows: Option<OperationId>,
}

impl Frame<'_> {
    /// The solution that stands for a schedule that the frame allows, or allows the twin of.
    pub fn solution(&self, schedule: &Schedule) -> Solution<'_> {
        let (instance, schedule) = (self.instance, self.canonical(schedule));
        let mut steps = vec![Step::default(); instance.operation_count()];
        let (mut last_on, mut rank) = (vec![None; instance.machine_count()], 0);
        for (place, operation) in schedule.chronological_order(instance).into_iter().enumerate() {
            let follows = last_on[schedule[operation].machine.index()].replace(operation);
            steps[operation.index()] = Step { place, rank, follows };
            rank += Time::from(self.ranked().binary_search(&operation).is_ok());
        }
        Solution { instance, value: schedule.value(instance), schedule, steps }
    }

    /// The variables' values in that solution.
    pub fn values(&self, symbols: &[Symbol], schedule: &Schedule) -> Vec<f64> {
        let solution = self.solution(schedule);
        symbols.iter().map(|symbol| symbol.value(&solution).unwrap_or(0) as f64).collect()
    }

    /// The schedule that these values stand for. False variables may be left out.
    pub fn decode(&self, values: impl IntoIterator<Item = (Symbol, f64)>) -> Schedule {
        let instance = self.instance;
        // Until a value says otherwise, each operation has its last option and its latest start.
        let default = |operation| {
            let options = self.options(operation);
            (
                options[options.len() - 1].machine,
                self.most(operation, |option| option.latest) as f64,
            )
        };
        let mut places: Vec<_> = instance.operations().map(default).collect();
        let mut ranks = vec![self.ranked().len() as f64; places.len()];
        for (symbol, value) in values {
            match symbol {
                Symbol::Rank(operation) => ranks[operation.index()] = value,
                Symbol::RankAtMost(operation, rank) if value >= 0.5 => {
                    ranks[operation.index()] = ranks[operation.index()].min(rank as f64);
                }
                _ => {}
            }
            let Some((operation, machine, time)) = symbol.placement() else { continue };
            let place = &mut places[operation.index()];
            if matches!(symbol, Symbol::Start(_)) {
                // Ranks settle only exact ties, which a tolerance would hide.
                place.1 = if self.ranked().is_empty() { value } else { value.round() };
            } else if value >= 0.5 {
                *place = (machine.unwrap_or(place.0), time.unwrap_or(place.1).min(place.1));
            }
        }
        // Midpoints order operations of length 0 rightly too.
        in_order_of(instance, instance.topological_order(), |operation| {
            let (machine, start) = places[operation.index()];
            let duration = instance.duration_on(operation, machine).unwrap_or(0);
            (machine, [start + duration as f64 / 2.0, ranks[operation.index()]])
        })
    }
}
