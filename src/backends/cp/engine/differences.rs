//! Difference constraints `from + weight <= to`, each switched on by a Boolean.
//!
//! They carry bounds along jobs and machines, and switch a Boolean off when its constraint no
//! longer fits. That is also what makes every detectable precedence known.

use super::domains::{Conflict, Domains, EventId, Reason};
use super::literal::{Point, Var};
use crate::shop::Time;

/// A chain of pushes is searched for a cycle whenever its length is a multiple of this. Most cycles
/// empty a domain sooner; a short one inside a wide domain would not.
const CYCLE_CHECK_PERIOD: u32 = 128;

#[derive(Clone, Copy)]
struct Arc {
    to: Var,
    guard: Var,
    weight: Time,
}

#[derive(Clone, Copy)]
pub struct Difference {
    pub from: Var,
    pub to: Var,
    pub weight: Time,
}

#[derive(Default)]
pub struct Differences {
    /// Each constraint is listed at `from`, and mirrored at `!to`.
    arcs: Vec<Vec<Arc>>,
    /// The one constraint that a Boolean switches on.
    guarded: Vec<Option<Difference>>,
    pub count: u64,
    pub arcs_scanned: u64,
}

impl Differences {
    /// Requires `from + gap <= to` whenever `guard` is true.
    pub fn add(&mut self, guard: Var, from: Point, gap: Time, to: Point) {
        let difference =
            Difference { from: from.var, to: to.var, weight: from.offset + gap - to.offset };
        let Difference { from, to, weight } = difference;
        self.reserve(2 * from.pair().max(to.pair()) + 2, guard.index() + 1);
        self.arcs[from.index()].push(Arc { to, guard, weight });
        self.arcs[(!to).index()].push(Arc { to: !from, guard, weight });
        if guard != Var::TRUE {
            let replaced = self.guarded[guard.index()].replace(difference);
            debug_assert!(replaced.is_none());
        }
        self.count += 1;
    }

    pub fn reserve(&mut self, times: usize, variables: usize) {
        self.arcs.resize(self.arcs.len().max(times), Vec::new());
        self.guarded.resize(self.guarded.len().max(variables), None);
    }

    pub fn guarded_by(&self, guard: Var) -> Difference {
        self.guarded[guard.index()].expect("only a guard is switched off for lack of room")
    }

    /// Reacts to the latest event of `var`.
    #[inline]
    pub fn propagate(
        &mut self,
        domains: &mut Domains,
        var: Var,
        event: EventId,
    ) -> Result<(), Conflict> {
        if domains.is_boolean(var) {
            let Some(Difference { from, to, weight }) = self.guarded[var.index()] else {
                return Ok(());
            };
            push(domains, from, Arc { to, guard: var, weight })?;
            return push(domains, !to, Arc { to: !from, guard: var, weight });
        }
        let bound = domains.bound(var);
        let arcs = &self.arcs[var.index()];
        self.arcs_scanned += arcs.len() as u64;
        for arc in arcs {
            let reach = bound + arc.weight;
            let pairs = domains.bounds.as_chunks::<2>().0;
            let pair = |var: Var| {
                let both = &pairs[var.pair()];
                (both[var.index() & 1], both[!var.index() & 1])
            };
            let ((on, off), (target, mirror)) = (pair(arc.guard), pair(arc.to));
            // Sign bits, to leave the processor one rarely taken branch. A switched-on arc that
            // has no room raises its target too, so `on` tells the two cases apart.
            let raises = !on & (target - reach);
            let lacks_room = off & !(reach + mirror);
            if (raises | lacks_room) < 0 {
                if on == 0 {
                    push(domains, var, *arc)?;
                } else {
                    let reason =
                        Reason::NoRoom { source: event, target: domains.latest[(!arc.to).index()] };
                    domains.tighten((!arc.guard).holds(), reason, 0)?;
                }
            }
        }
        Ok(())
    }

    /// Drops the arcs that the root level has switched off or made slack for good.
    pub fn simplify(&mut self, domains: &Domains) {
        for (from, arcs) in self.arcs.iter_mut().enumerate() {
            let latest = !domains.bound(!Var(from as u32));
            arcs.retain(|arc| {
                !domains.is_true(!arc.guard) && latest + arc.weight > domains.bound(arc.to)
            });
        }
    }
}

#[inline]
fn push(domains: &mut Domains, from: Var, arc: Arc) -> Result<(), Conflict> {
    let reach = domains.bound(from) + arc.weight;
    if reach <= domains.bound(arc.to) {
        return Ok(());
    }
    let source = domains.latest[from.index()];
    let chain = domains.event(source).chain + 1;
    domains.tighten(arc.to.at_least(reach), Reason::Pushed { guard: arc.guard, source }, chain)?;
    if chain.is_multiple_of(CYCLE_CHECK_PERIOD) { refute_cycle(domains) } else { Ok(()) }
}

/// Fails if the chain of pushes behind the last event passed through its variable before.
#[cold]
fn refute_cycle(domains: &mut Domains) -> Result<(), Conflict> {
    let last = domains.trail.len() as EventId - 1;
    match cycle(domains, last) {
        Some(_) => domains.tighten(Var::FALSE.holds(), Reason::Cycle(last), 0),
        None => Ok(()),
    }
}

/// The pushes that led from an earlier bound of this event's variable to the event, latest first,
/// each as its guard and the variable that it raised.
pub fn cycle(domains: &Domains, event: EventId) -> Option<Vec<(Var, Var)>> {
    let var = domains.event(event).literal.var();
    let mut links = Vec::new();
    let mut at = event;
    while let Reason::Pushed { guard, source } = domains.event(at).reason {
        links.push((guard, domains.event(at).literal.var()));
        if domains.event(source).literal.var() == var {
            return Some(links);
        }
        at = source;
    }
    None
}
