//! Which operations a path of precedences already puts in order.

use crate::shop::{Feature, Instance, OperationId};

/// Past this many operations, a bit for each two takes too much room, and only arcs are known.
const MOST_OPERATIONS: usize = 8192;

pub(super) struct Ancestry<'a> {
    instance: &'a Instance,
    /// For each operation, a bit for each that must come before it. Chains need none.
    ancestors: Vec<Vec<u64>>,
}

impl<'a> Ancestry<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        let (count, mut ancestors) = (instance.operation_count(), Vec::<Vec<u64>>::new());
        if instance.has(Feature::Precedences) && count <= MOST_OPERATIONS {
            ancestors.resize(count, Vec::new());
            for operation in instance.topological_order() {
                let mut own = vec![0; count.div_ceil(64)];
                for earlier in instance.predecessors(operation).map(OperationId::index) {
                    own.iter_mut().zip(&ancestors[earlier]).for_each(|(own, more)| *own |= more);
                    own[earlier / 64] |= 1 << (earlier % 64);
                }
                ancestors[operation.index()] = own;
            }
        }
        Self { instance, ancestors }
    }

    /// Whether `first` is known to come before `second` in every schedule.
    pub fn precedes(&self, first: OperationId, second: OperationId) -> bool {
        let shop = self.instance;
        if !shop.has(Feature::Precedences) {
            return first < second && shop.job_of(first) == shop.job_of(second);
        }
        match self.ancestors.get(second.index()) {
            Some(bits) => bits[first.index() / 64] >> (first.index() % 64) & 1 == 1,
            None => shop.predecessors(second).any(|earlier| earlier == first),
        }
    }
}
