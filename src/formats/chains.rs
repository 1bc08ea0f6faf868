//! Jobs from precedence arcs, where those form chains.

use super::fault::{Result, fail};

pub struct Chains {
    next: Vec<Option<usize>>,
    previous: Vec<Option<usize>>,
}

impl Chains {
    pub fn new(operations: usize) -> Self {
        Self { next: vec![None; operations], previous: vec![None; operations] }
    }

    /// `name` gives the file's own name for an operation.
    pub fn link(
        &mut self,
        before: usize,
        after: usize,
        name: impl Fn(usize) -> String,
    ) -> Result<()> {
        if let Some(&unknown) =
            [before, after].iter().find(|&&operation| operation >= self.next.len())
        {
            fail!("there is no operation {}", name(unknown));
        }
        let clashes =
            |link: &mut Option<usize>, other| link.replace(other).is_some_and(|old| old != other);
        for (operation, kind, clash) in [
            (before, "successors", clashes(&mut self.next[before], after)),
            (after, "predecessors", clashes(&mut self.previous[after], before)),
        ] {
            if clash {
                fail!(Unsupported:
                    "operation {} has two {kind}, so the precedences are not chains; assembly and branching jobs cannot be solved",
                    name(operation)
                );
            }
        }
        Ok(())
    }

    /// Each job's operations, in the order of the jobs' first operations.
    pub fn jobs(&self) -> Result<Vec<Vec<usize>>> {
        let firsts = (0..self.next.len()).filter(|&operation| self.previous[operation].is_none());
        let jobs: Vec<Vec<_>> = firsts
            .map(|first| {
                std::iter::successors(Some(first), |&operation| self.next[operation]).collect()
            })
            .collect();
        if jobs.iter().map(Vec::len).sum::<usize>() < self.next.len() {
            fail!("the precedences form a cycle, not chains");
        }
        Ok(jobs)
    }
}
