//! Clauses over bound literals: two watches each (Moskewicz et al., 2001), and reduction of the
//! learned ones by literal block distance, or LBD (Audemard and Simon, 2009).

use super::domains::{Conflict, Domains, Reason};
use super::literal::{Literal, Var};
use crate::backends::tuning::IDLE_CONFLICTS_PER_LBD;
use crate::shop::Time;

/// A clause's header and literals lie together in one arena, to save a cache miss.
const HEADER: usize = 2;

/// What a proof knows a clause by, or 0. It shares the first word of a header with the length.
pub type Tag = u32;

fn length_in(word: Literal) -> usize {
    word.0 as u32 as usize
}

fn tag_in(word: Literal) -> Tag {
    (word.0 >> 32) as Tag
}

/// The second word of a header.
#[derive(Clone, Copy)]
struct Quality {
    /// The number of decision levels among the literals; 0 for a clause of the model.
    lbd: u32,
    /// The conflict at which the clause was last of use.
    last_use: u32,
}

impl Quality {
    fn pack(self) -> Literal {
        Literal(i64::from(self.lbd) << 32 | i64::from(self.last_use))
    }

    fn unpack(word: Literal) -> Self {
        Self { lbd: (word.0 >> 32) as u32, last_use: word.0 as u32 }
    }
}

#[derive(Clone, Copy)]
struct Watch {
    /// The watched literal is false once the list's variable has reached this.
    threshold: Time,
    /// Another literal of the clause; while it is true, the clause need not be read.
    blocker: Literal,
    clause: u32,
}

#[derive(Default)]
pub struct Clauses {
    arena: Vec<Literal>,
    watches: Vec<Vec<Watch>>,
    /// The bound up to which each variable's watches have been visited.
    pub visited_up_to: Vec<Time>,
    pub model_count: u64,
    pub learned_count: usize,
    pub watches_scanned: u64,
    pub clauses_read: u64,
}

impl Clauses {
    pub fn reserve(&mut self, variables: usize) {
        self.watches.resize(self.watches.len().max(variables), Vec::new());
        self.visited_up_to.resize(self.watches.len(), Time::MIN);
    }

    /// The words that all clauses take.
    pub fn words(&self) -> usize {
        self.arena.len()
    }

    pub fn literals(&self, clause: u32) -> &[Literal] {
        let start = clause as usize;
        &self.arena[start + HEADER..start + HEADER + length_in(self.arena[start])]
    }

    pub fn tag(&self, clause: u32) -> Tag {
        tag_in(self.arena[clause as usize])
    }

    pub fn learned_tags(&self) -> impl Iterator<Item = Tag> {
        entries(&self.arena).filter(|entry| entry.0.lbd > 0).map(|entry| entry.1)
    }

    /// Adds a clause of two or more literals, and watches the first two.
    pub fn add(&mut self, literals: &[Literal], lbd: u32, now: u32, tag: Tag) -> u32 {
        let clause = self.arena.len() as u32;
        let first_word = Literal(i64::from(tag) << 32 | literals.len() as i64);
        self.arena.extend([first_word, Quality { lbd, last_use: now }.pack()]);
        self.arena.extend_from_slice(literals);
        self.watch(literals[0], literals[1], clause);
        self.watch(literals[1], literals[0], clause);
        if lbd == 0 {
            self.model_count += 1;
        } else {
            self.learned_count += 1;
        }
        clause
    }

    #[inline]
    fn watch(&mut self, literal: Literal, blocker: Literal, clause: u32) {
        self.watches[(!literal.var()).index()].push(Watch {
            threshold: -literal.value(),
            blocker,
            clause,
        });
    }

    pub fn note_use(&mut self, clause: u32, now: u32) {
        let word = &mut self.arena[clause as usize + 1];
        *word = Quality { last_use: now, ..Quality::unpack(*word) }.pack();
    }

    /// Visits the clauses whose watch the bound of `var` has falsified since the last visit.
    #[inline]
    pub fn propagate(&mut self, domains: &mut Domains, var: Var) -> Result<(), Conflict> {
        let bound = domains.bound(var);
        let visited = std::mem::replace(&mut self.visited_up_to[var.index()], bound);
        if self.watches[var.index()].is_empty() {
            return Ok(());
        }
        // A clause has a variable once, so no watch moves to the list that is being read.
        let mut watches = std::mem::take(&mut self.watches[var.index()]);
        self.watches_scanned += watches.len() as u64;
        let mut result = Ok(());
        let mut position = 0;
        while let Some(watch) = watches.get_mut(position) {
            let crossed = (watch.threshold > visited) & (watch.threshold <= bound);
            if !crossed || domains.entails(watch.blocker) {
                position += 1;
                continue;
            }
            if self.rewatch(domains, !var, watch) {
                watches.swap_remove(position);
                continue;
            }
            result = domains.ensure(watch.blocker, Reason::Clause(watch.clause));
            if result.is_err() {
                break;
            }
            position += 1;
        }
        self.watches[var.index()] = watches;
        result
    }

    /// Moves a watch off the false literal on `falsified`. If it stays, its blocker is the clause's
    /// other watched literal, which is true or must become so.
    #[inline]
    fn rewatch(&mut self, domains: &Domains, falsified: Var, watch: &mut Watch) -> bool {
        self.clauses_read += 1;
        let start = watch.clause as usize;
        let length = length_in(self.arena[start]);
        let literals = &mut self.arena[start + HEADER..start + HEADER + length];
        if literals[0].var() == falsified {
            literals.swap(0, 1);
        }
        let other = literals[0];
        watch.blocker = other;
        if domains.entails(other) {
            return false;
        }
        let Some(found) = literals[2..].iter().position(|&literal| !domains.refutes(literal))
        else {
            return false;
        };
        literals.swap(1, found + 2);
        let replacement = literals[1];
        self.watch(replacement, other, watch.clause);
        true
    }

    /// At the root level, after propagation: keeps the `keep` most promising learned clauses, and
    /// drops what the root has settled. Reasons that name a clause are void afterwards.
    pub fn reduce(&mut self, domains: &Domains, keep: usize, now: u32) {
        let badness = |quality: Quality| {
            quality.lbd + now.wrapping_sub(quality.last_use) / IDLE_CONFLICTS_PER_LBD
        };
        let arena = std::mem::take(&mut self.arena);
        let mut scores: Vec<_> =
            entries(&arena).filter(|entry| entry.0.lbd > 0).map(|entry| badness(entry.0)).collect();
        let worst_kept =
            if scores.len() > keep { *scores.select_nth_unstable(keep).1 } else { u32::MAX };
        let mut borderline_places =
            keep.saturating_sub(scores.iter().filter(|&&score| score < worst_kept).count());

        for watches in &mut self.watches {
            // Watches wander; without this every list would keep the largest size it ever had.
            watches.shrink_to(watches.len() / 2);
            watches.clear();
        }
        (self.model_count, self.learned_count) = (0, 0);
        let mut open = Vec::new();
        for (quality, tag, literals) in entries(&arena) {
            if quality.lbd > 0 && badness(quality) >= worst_kept {
                if badness(quality) > worst_kept || borderline_places == 0 {
                    continue;
                }
                borderline_places -= 1;
            }
            if !literals.iter().any(|&literal| domains.entails(literal)) {
                open.clear();
                open.extend(literals.iter().filter(|&&literal| !domains.refutes(literal)));
                self.add(&open, quality.lbd, quality.last_use, tag);
            }
        }
    }
}

fn entries(mut arena: &[Literal]) -> impl Iterator<Item = (Quality, Tag, &[Literal])> {
    std::iter::from_fn(move || {
        let (&[first_word, quality], rest) = arena.split_first_chunk::<HEADER>()?;
        let literals;
        (literals, arena) = rest.split_at(length_in(first_word));
        Some((Quality::unpack(quality), tag_in(first_word), literals))
    })
}
