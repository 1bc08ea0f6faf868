//! The identity of a problem. Stored runs are matched by it, so it must never change.

use sha2::{Digest, Sha256};

use super::{Instance, Time};

impl Instance {
    /// Sixteen hexadecimal digits that identify the problem.
    ///
    /// Names, the numbering of machines, unused machines and the order of an operation's options
    /// do not count. The order of jobs does.
    pub fn hash(&self) -> String {
        let mut whole = Sha256::new();
        feed(&mut whole, self.job_count() as Time);
        for job in self.jobs() {
            feed(&mut whole, self.operations_of(job).len() as Time);
            feed(&mut whole, self.release(job));
            feed(&mut whole, self.job_tail(job));
        }
        // A machine is known by what it can run, so sorting these digests forgets its number.
        let mut machines = Vec::new();
        for (machine, candidates) in self.machines().zip(self.candidates_by_machine()) {
            if candidates.is_empty() {
                continue;
            }
            let mut digest = Sha256::new();
            feed(&mut digest, self.ready_time(machine));
            feed(&mut digest, self.machine_tail(machine));
            for (operation, duration) in candidates {
                feed(&mut digest, operation.index() as Time);
                feed(&mut digest, duration);
            }
            machines.push(digest.finalize().to_vec());
        }
        machines.sort_unstable();
        machines.iter().for_each(|digest| whole.update(digest));
        whole.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }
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
