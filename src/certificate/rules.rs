//! The rules that draw a consequence from what is known. The load rule is in `load`.

use std::cmp::Reverse;

use super::shop::MachineOption;
use super::state::{Atom, Literal, Quantity, Range, State};
use super::{Checked, add, subtract};
use crate::shop::Time;

impl State {
    /// If all of a clause's literals but one are false, that one is true.
    pub fn unit_propagation(&mut self, clause: &[Literal]) -> Checked {
        let mut possible = clause.iter().filter(|&&literal| self.value(literal) != Some(false));
        match (possible.next(), possible.next()) {
            (None, _) => self.contradict(),
            (Some(&only), None) => self.set(only)?,
            (Some(_), Some(_)) => {}
        }
        Ok(())
    }

    /// What follows from the order of two different operations, and from sharing a machine.
    pub fn pair(&mut self, one: usize, other: usize) -> Checked {
        let (one, other) = (one.min(other), one.max(other));
        if let Some(gap) = self.gap_in_job(one, other)? {
            return self.precedence(one, gap, other);
        }
        let (forwards, backwards) = (self.before(one, other), self.before(other, one));
        let sides = [(one, other, forwards, backwards), (other, one, backwards, forwards)];
        for (first, second, order, _) in sides {
            if self.domains[first].end.least > self.domains[second].start.most {
                self.set(!order)?;
            }
        }
        for (first, second, order, opposite) in sides {
            let Some(machine) = self.machine_of(first) else { continue };
            let together = self.shop.option(second, machine).map(takes);
            if [order, opposite].iter().any(|&either| self.value(either) == Some(true)) {
                self.unit_propagation(together.as_slice())?;
            } else if let Some(together) = together {
                self.unit_propagation(&[!together, order, opposite])?;
            }
        }
        for (first, second, order, _) in sides {
            if self.value(order) == Some(true) {
                self.precedence(first, 0, second)?;
            }
        }
        Ok(())
    }

    /// If `first` comes earlier in the job of `second`: the least work between them.
    fn gap_in_job(&self, first: usize, second: usize) -> Checked<Option<Time>> {
        let (earlier, later) = (&self.shop.operations[first], &self.shop.operations[second]);
        let is_in_job = earlier.job == later.job && first < second;
        is_in_job.then(|| subtract(later.work_before, earlier.work_through)).transpose()
    }

    /// `second` starts at least `gap` after `first` ends.
    fn precedence(&mut self, first: usize, gap: Time, second: usize) -> Checked {
        let earliest = add(self.domains[first].end.least, gap)?;
        self.set(Literal(Atom::AtLeast(Quantity::Start, second, earliest), true))?;
        let too_late = add(subtract(self.domains[second].start.most, gap)?, 1)?;
        self.set(Literal(Atom::AtLeast(Quantity::End, first, too_late), false))
    }

    /// Carries bounds along every job: forwards, and then backwards.
    pub fn follow_jobs(&mut self) -> Checked {
        let count = self.shop.operations.len();
        let neighbours = (0..count.saturating_sub(1)).zip(1..count);
        for (first, second) in neighbours.clone().chain(neighbours.rev()) {
            if let Some(gap) = self.gap_in_job(first, second)? {
                self.precedence(first, gap, second)?;
                self.keep();
            }
        }
        Ok(())
    }

    /// Different operations on one machine cannot have more work than their interval has time.
    pub fn overload(&mut self, operations: &[usize]) -> Checked {
        let Some(machine) = operations.first().and_then(|&first| self.machine_of(first)) else {
            return Ok(());
        };
        let (mut interval, mut work) = (Range::EMPTY, 0);
        for &operation in operations {
            if self.machine_of(operation) != Some(machine) {
                return Ok(());
            }
            let domain = self.domains[operation];
            interval.include(domain.start.least, domain.end.most);
            work = add(work, domain.duration.least)?;
        }
        if add(interval.least, work)? > interval.most {
            self.contradict();
        }
        Ok(())
    }

    /// Operations that each precede the next, and the last the first, can take no time.
    pub fn cycle(&mut self, operations: &[usize]) -> Checked {
        let mut length = 0;
        for (&first, &second) in operations.iter().zip(operations.iter().cycle().skip(1)) {
            let order = self.before(first, second);
            let on_machine = (self.value(order) == Some(true)).then_some(0);
            let Some(gap) = self.gap_in_job(first, second)?.or(on_machine) else { return Ok(()) };
            length = add(length, add(self.domains[first].duration.least, gap)?)?;
        }
        if length > 0 {
            self.contradict();
        }
        Ok(())
    }

    /// Identical machines are taken into use in their order, going through their operations from
    /// the longest: this option needs an operation ahead of it on the machine before its own.
    pub fn symmetry(&mut self, option: usize) -> Checked {
        let MachineOption { operation, machine, duration } = self.shop.options[option];
        let machines = &self.shop.machines;
        let Some(twin) = machine.checked_sub(1).filter(|&twin| machines[twin] == machines[machine])
        else {
            return Err("the machine is not identical to the one before it".into());
        };
        let ahead = machines[twin]
            .operations
            .iter()
            .filter(|&&(other, its)| (Reverse(its), other) < (Reverse(duration), operation));
        let on_twin = ahead.filter_map(|&(other, _)| self.shop.option(other, twin));
        let clause: Vec<_> = on_twin.map(takes).chain([!takes(option)]).collect();
        self.unit_propagation(&clause)
    }
}

pub fn takes(option: usize) -> Literal {
    Literal(Atom::Takes(option), true)
}
