//! Setups in a model: between every two operations of a machine that keeps the triangle
//! inequality, and between direct successors on any other.
//!
//! Operations of length 0 may share an instant, where times cannot tell their order. So each has a
//! rank, which rises along every precedence and order among them, and rules out cycles.

use crate::shop::{Feature, Instance, MachineId, OperationId, Time};

/// Empty in a shop without setups.
#[derive(Default)]
pub(super) struct MachineSetups {
    machines: Vec<Table>,
    /// The operations that have an option of length 0, in order.
    ranked: Vec<OperationId>,
}

struct Table {
    keeps_triangle_inequality: bool,
    shortest_duration: Time,
    /// Each candidate's least setup after any other, in the order of the operations.
    least_into: Vec<(OperationId, Time)>,
}

impl MachineSetups {
    pub fn of(instance: &Instance) -> Self {
        if !instance.has(Feature::Setups) {
            return Self::default();
        }
        let table = |(machine, candidates): (MachineId, Vec<(OperationId, Time)>)| Table {
            keeps_triangle_inequality: instance.keeps_triangle_inequality(machine, &candidates),
            shortest_duration: candidates.iter().map(|on| on.1).min().unwrap_or(0),
            least_into: (candidates.iter().map(|on| on.0))
                .zip(instance.least_setups_into(machine, &candidates))
                .collect(),
        };
        let may_be_instant = |&operation: &OperationId| instance.shortest_duration(operation) == 0;
        Self {
            machines: instance
                .machines()
                .zip(instance.candidates_by_machine())
                .map(table)
                .collect(),
            ranked: instance.operations().filter(may_be_instant).collect(),
        }
    }

    fn needs_successors(&self, machine: MachineId) -> bool {
        self.machines.get(machine.index()).is_some_and(|table| !table.keeps_triangle_inequality)
    }

    /// What the initial setup asks of an operation, whether it is the machine's first or not.
    pub fn earliest_start(
        &self,
        shop: &Instance,
        operation: OperationId,
        machine: MachineId,
    ) -> Time {
        if self.needs_successors(machine) { 0 } else { shop.setup(machine, None, operation) }
    }
}
