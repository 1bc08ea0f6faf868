//! The identity of a problem. Stored runs are matched by it, so it must never change.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use super::ties::scramble;
use super::{Feature, Instance, MachineId, OperationId, Time};

impl Instance {
    /// Sixteen hexadecimal digits that identify the problem.
    ///
    /// Names, the numbering of machines, unused machines and the order of an operation's options
    /// do not count. The order of jobs does. Due dates and weights count only if tardiness is the
    /// objective.
    pub fn hash(&self) -> String {
        let mut whole = Sha256::new();
        feed(&mut whole, self.job_count() as Time);
        for job in self.jobs() {
            feed(&mut whole, self.operations_of(job).len() as Time);
            feed(&mut whole, self.release(job));
            feed(&mut whole, self.job_tail(job));
        }
        self.feed_job_features(&mut whole);
        // A machine is known by what it can run, so sorting these digests forgets its number.
        let mut machines = Vec::new();
        for (machine, candidates) in self.machines().zip(self.candidates_by_machine()) {
            if candidates.is_empty() {
                continue;
            }
            let mut digest = Sha256::new();
            feed(&mut digest, self.ready_time(machine));
            feed(&mut digest, self.machine_tail(machine));
            for &(operation, duration) in &candidates {
                feed(&mut digest, operation.index() as Time);
                feed(&mut digest, duration);
            }
            for stop in self.downtime(machine) {
                feed_tagged(&mut digest, Feature::Downtime, [stop.start, stop.end]);
            }
            if let Some(fingerprint) = self.fingerprint_of_setups(machine, &candidates) {
                feed_tagged(&mut digest, Feature::Setups, [fingerprint]);
            }
            machines.push(digest.finalize().to_vec());
        }
        machines.sort_unstable();
        machines.iter().for_each(|digest| whole.update(digest));
        whole.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    fn feed_job_features(&self, digest: &mut Sha256) {
        let number = |operation: OperationId| operation.index() as Time;
        if self.has(Feature::Precedences) {
            for later in self.operations() {
                feed_tagged(digest, Feature::Precedences, self.predecessors(later).map(number));
            }
        }
        if self.has(Feature::Waits) {
            feed_tagged(digest, Feature::Waits, self.delays.iter().copied());
        }
        if self.has(Feature::Tardiness) {
            let terms = self.due_jobs().flat_map(|on| [on.job.index() as Time, on.due, on.weight]);
            feed_tagged(digest, Feature::Tardiness, terms);
        }
    }

    /// The setups between every two candidates, each times a pseudo-random number for either one,
    /// added up modulo a prime. So it does not matter how families group them. None if all are 0.
    fn fingerprint_of_setups(
        &self,
        machine: MachineId,
        candidates: &[(OperationId, Time)],
    ) -> Option<Time> {
        const PRIME: i128 = (1 << 61) - 1;
        self.setups.as_ref()?;
        let term =
            |from: i128, to: i128, setup: Time| from * to % PRIME * i128::from(setup) % PRIME;
        let (mut total, mut families) = (0, BTreeMap::new());
        for &(operation, _) in candidates {
            let [from, to] = [0, 1]
                .map(|side| i128::from(scramble(2 * operation.index() as u64 + side)) % PRIME);
            let sums = families.entry(self.family(operation)).or_insert((0, 0));
            *sums = ((sums.0 + from) % PRIME, (sums.1 + to) % PRIME);
            total += term(1, to, self.setup(machine, None, operation));
            total -= term(from, to, self.setup(machine, Some(operation), operation));
        }
        for (&before, from) in &families {
            for (&after, to) in &families {
                total += term(from.0, to.1, self.setup_between(machine, before, after));
            }
        }
        Some(total.rem_euclid(PRIME) as Time).filter(|&fingerprint| fingerprint != 0)
    }
}

/// No other number that is fed is negative, so the tag also parts one list from the next.
fn feed_tagged(digest: &mut Sha256, feature: Feature, values: impl IntoIterator<Item = Time>) {
    feed(digest, -1 - feature as Time);
    values.into_iter().for_each(|value| feed(digest, value));
}

fn feed(digest: &mut Sha256, value: Time) {
    digest.update(value.to_le_bytes());
}

#[cfg(test)]
mod tests {
    use crate::testing::shop;

    #[test]
    fn hash_ignores_machine_numbers_but_not_durations_or_job_boundaries() {
        let base = shop(2, &[&[&[(0, 3), (1, 5)], &[(1, 2)]]]).hash();
        assert_eq!(base, shop(4, &[&[&[(1, 5), (3, 3)], &[(1, 2)]]]).hash());
        assert_ne!(base, shop(2, &[&[&[(0, 3), (1, 5)], &[(0, 2)]]]).hash());
        assert_ne!(base, shop(2, &[&[&[(0, 3), (1, 6)], &[(1, 2)]]]).hash());
        assert_ne!(base, shop(2, &[&[&[(0, 3), (1, 5)]], &[&[(1, 2)]]]).hash());
    }
}
