//! Passes short learned clauses between the threads that search from above.
//!
//! All build their model for one limit, so a literal means the same to each.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::backends::cp::solver::LearnedClause;
use crate::shop::Time;

/// A thread that is busy elsewhere misses what comes past this many.
const INBOX_LIMIT: usize = 2000;

pub struct Exchange {
    limit: OnceLock<Time>,
    inboxes: Vec<Mutex<Vec<LearnedClause>>>,
}

impl Exchange {
    pub fn new(threads: usize) -> Self {
        Self { limit: OnceLock::new(), inboxes: (0..threads).map(|_| Mutex::default()).collect() }
    }

    pub fn has_partners(&self) -> bool {
        self.inboxes.len() > 1
    }

    /// The limit to build for: the first that any thread proposed.
    pub fn common_limit(&self, proposed: Time) -> Time {
        *self.limit.get_or_init(|| proposed)
    }

    pub fn send(&self, sender: usize, learned_clauses: &[LearnedClause]) {
        for (_, inbox) in self.inboxes.iter().enumerate().filter(|&(thread, _)| thread != sender) {
            let mut inbox = inbox.lock().unwrap_or_else(PoisonError::into_inner);
            let room = INBOX_LIMIT - inbox.len();
            inbox.extend(learned_clauses.iter().take(room).cloned());
        }
    }

    /// These hold for any cutoff read after this call.
    pub fn receive(&self, thread: usize) -> Vec<LearnedClause> {
        std::mem::take(&mut self.inboxes[thread].lock().unwrap_or_else(PoisonError::into_inner))
    }
}
