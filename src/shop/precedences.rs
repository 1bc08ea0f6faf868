//! Which operations must end before which start, and how long before.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Instance, OperationId, Time};

/// An acyclic graph of precedences. A shop whose jobs are chains stores none.
#[derive(Debug)]
pub(super) struct Precedences {
    predecessors: Vec<Vec<OperationId>>,
    successors: Vec<Vec<OperationId>>,
    /// A topological order, and each operation's position in it.
    order: Vec<OperationId>,
    ranks: Vec<u32>,
}

impl Precedences {
    /// # Errors
    /// The operations of a cycle, each of which must end before the next starts.
    pub fn new(predecessors: Vec<Vec<OperationId>>) -> Result<Self, Vec<OperationId>> {
        let operations = (0..predecessors.len()).map(OperationId::new);
        let mut successors = vec![Vec::new(); predecessors.len()];
        for (operation, before) in operations.clone().zip(&predecessors) {
            before.iter().for_each(|earlier| successors[earlier.index()].push(operation));
        }
        let mut unmet: Vec<_> = predecessors.iter().map(Vec::len).collect();
        let mut ready: BinaryHeap<_> =
            operations.filter(|operation| unmet[operation.index()] == 0).map(Reverse).collect();
        let (mut order, mut ranks) = (Vec::new(), vec![0; predecessors.len()]);
        while let Some(Reverse(operation)) = ready.pop() {
            ranks[operation.index()] = order.len() as u32;
            order.push(operation);
            for &later in &successors[operation.index()] {
                unmet[later.index()] -= 1;
                if unmet[later.index()] == 0 {
                    ready.push(Reverse(later));
                }
            }
        }
        match unmet.iter().position(|&count| count > 0) {
            Some(stuck) => Err(cycle_behind(OperationId::new(stuck), &predecessors, &unmet)),
            None => Ok(Self { predecessors, successors, order, ranks }),
        }
    }
}

/// An operation that never became ready waits for another such, so walking back comes round.
fn cycle_behind(
    mut operation: OperationId,
    predecessors: &[Vec<OperationId>],
    unmet: &[usize],
) -> Vec<OperationId> {
    let (mut walk, mut seen_at) = (Vec::new(), vec![None; unmet.len()]);
    let entry = loop {
        if let Some(entry) = seen_at[operation.index()].replace(walk.len()) {
            break entry;
        }
        walk.push(operation);
        let mut before = predecessors[operation.index()].iter();
        operation = *before.find(|earlier| unmet[earlier.index()] > 0).expect("it waits for one");
    };
    let mut cycle = walk.split_off(entry);
    cycle[1..].reverse();
    cycle
}

impl Instance {
    /// The operations that must end before this one starts, in the order of their ids.
    pub fn predecessors(
        &self,
        operation: OperationId,
    ) -> impl Iterator<Item = OperationId> + Clone {
        let (listed, implied) = match &self.precedences {
            Some(graph) => (&graph.predecessors[operation.index()][..], None),
            None => (&[][..], self.predecessor(operation)),
        };
        listed.iter().copied().chain(implied)
    }

    /// The operations that have this one as a predecessor, in the order of their ids.
    pub fn successors(&self, operation: OperationId) -> impl Iterator<Item = OperationId> + Clone {
        let (listed, implied) = match &self.precedences {
            Some(graph) => (&graph.successors[operation.index()][..], None),
            None => (&[][..], self.successor(operation)),
        };
        listed.iter().copied().chain(implied)
    }

    /// The least wait between an operation's end and the start of any of its successors.
    pub fn delay(&self, operation: OperationId) -> Time {
        self.delays.get(operation.index()).copied().unwrap_or(0)
    }

    /// Whether no operation of the same job is a successor. A job ends with one of these.
    pub(crate) fn may_end_job(&self, operation: OperationId) -> bool {
        self.successors(operation).all(|later| self.job_of(later) != self.job_of(operation))
    }

    /// Every operation, each after its predecessors.
    pub(crate) fn topological_order(
        &self,
    ) -> impl DoubleEndedIterator<Item = OperationId> + ExactSizeIterator + Clone {
        let graph = self.precedences.as_deref();
        self.operations().map(move |id| graph.map_or(id, |graph| graph.order[id.index()]))
    }

    /// An operation's position in the topological order.
    pub(crate) fn rank(&self, operation: OperationId) -> usize {
        let index = operation.index();
        self.precedences.as_ref().map_or(index, |graph| graph.ranks[index] as usize)
    }
}
