//! From rough times to a valid schedule.

use crate::shop::{Instance, MachineId, OperationId, Schedule};

/// Runs the operations on the machines that `place` gives, in the order of its keys as far as the
/// precedences allow. `operations` is a topological order, which settles ties.
pub(crate) fn in_order_of(
    instance: &Instance,
    operations: impl Iterator<Item = OperationId>,
    place: impl Fn(OperationId) -> (MachineId, [f64; 2]),
) -> Schedule {
    let compare = |a: &[f64; 2], b: &[f64; 2]| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
    let mut keys = vec![[0.0; 2]; instance.operation_count()];
    let mut sequence = Vec::with_capacity(keys.len());
    for operation in operations {
        let (machine, own) = place(operation);
        let earlier = instance.predecessors(operation).map(|earlier| keys[earlier.index()]);
        keys[operation.index()] = earlier.fold(own, |a, b| std::cmp::max_by(a, b, compare));
        sequence.push((operation, machine));
    }
    sequence.sort_by(|a, b| compare(&keys[a.0.index()], &keys[b.0.index()]));
    Schedule::from_sequence(instance, sequence)
}
