//! The variables' bounds, and the trail of events that led to them.

use super::literal::{Literal, MAX_VARIABLES, Point, Var};
use crate::shop::Time;

/// A position on the trail.
pub type EventId = u32;

/// Why a bound holds. It becomes literals only if conflict analysis asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A decision, or a fact of the root level.
    Given,
    Clause(u32),
    /// A difference constraint carried the bound of event `source` along.
    Pushed {
        guard: Var,
        source: EventId,
    },
    /// These two bounds leave no room for the difference constraint that the Boolean would switch on.
    NoRoom {
        source: EventId,
        target: EventId,
    },
    /// The difference constraints behind this event form a cycle of positive length.
    Cycle(EventId),
    /// A machine's inference with this number.
    Machine(u32),
    /// A unary resource's inference with this number.
    Unary(u32),
    /// The weighted load constraint with this number.
    Load(u32),
    /// The limit on the weighted sum.
    Sum,
    /// No task can come between two.
    Neighbours,
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub literal: Literal,
    pub reason: Reason,
    /// The variable's event before this one. A first event has the trail's first, whose value is
    /// below any that a true literal can have.
    pub previous: EventId,
    pub level: u32,
    /// How many difference constraints in a row led here.
    pub chain: u32,
}

/// The trail's last event has emptied a domain.
#[derive(Debug)]
pub struct Conflict;

pub struct Domains {
    pub bounds: Vec<Time>,
    pub latest: Vec<EventId>,
    pub trail: Vec<Event>,
    level_starts: Vec<usize>,
    /// Variables below this are times, apart from the constant; the others are Booleans.
    first_boolean: u32,
}

impl Domains {
    pub fn new() -> Self {
        let unassigned = Event {
            literal: Var::FALSE.at_least(-1),
            reason: Reason::Given,
            previous: 0,
            level: 0,
            chain: 0,
        };
        let mut domains = Self {
            bounds: vec![-1; 2],
            latest: vec![0; 2],
            trail: vec![unassigned],
            level_starts: Vec::new(),
            first_boolean: 2,
        };
        domains.record(Var::TRUE.holds(), Reason::Given, 0);
        domains
    }

    /// Adds a time. All times must come before the first Boolean.
    pub fn add_time(&mut self, earliest: Time, latest: Time) -> Var {
        assert_eq!(self.bounds.len(), self.first_boolean as usize);
        debug_assert!(earliest <= latest);
        let var = self.add_boolean();
        self.first_boolean += 2;
        self.record(var.at_least(earliest), Reason::Given, 0);
        self.record((!var).at_least(!latest), Reason::Given, 0);
        var
    }

    pub fn add_boolean(&mut self) -> Var {
        assert!(self.bounds.len() < 2 * MAX_VARIABLES, "a literal has no room for more variables");
        self.bounds.extend([-1, -1]);
        self.latest.extend([0, 0]);
        Var(self.bounds.len() as u32 - 2)
    }

    /// The number of variables and mirror images.
    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    /// The number of variables and mirror images ahead of the first Boolean.
    pub fn time_count(&self) -> usize {
        self.first_boolean as usize
    }

    pub fn is_boolean(&self, var: Var) -> bool {
        var.0 >= self.first_boolean
    }

    pub fn bound(&self, var: Var) -> Time {
        self.bounds[var.index()]
    }

    pub fn earliest(&self, point: Point) -> Time {
        self.bound(point.var) + point.offset
    }

    pub fn entails(&self, literal: Literal) -> bool {
        self.bound(literal.var()) >= literal.value()
    }

    pub fn refutes(&self, literal: Literal) -> bool {
        self.bound(!literal.var()) + literal.value() >= 0
    }

    pub fn is_true(&self, boolean: Var) -> bool {
        self.bound(boolean) >= 0
    }

    pub fn is_open(&self, boolean: Var) -> bool {
        (self.bound(boolean) & self.bound(!boolean)) < 0
    }

    pub fn open_booleans(&self) -> usize {
        (self.time_count() / 2..self.len() / 2)
            .filter(|&pair| self.is_open(Var::from_pair(pair)))
            .count()
    }

    pub fn event(&self, id: EventId) -> &Event {
        &self.trail[id as usize]
    }

    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    /// How many of the trail's events are of the root level.
    pub fn root_events(&self) -> usize {
        self.level_starts.first().copied().unwrap_or(self.trail.len())
    }

    /// Makes a literal true, unless it is already.
    #[inline]
    pub fn ensure(&mut self, literal: Literal, reason: Reason) -> Result<(), Conflict> {
        if self.entails(literal) { Ok(()) } else { self.tighten(literal, reason, 0) }
    }

    /// Makes true a literal that is not yet.
    #[inline]
    pub fn tighten(
        &mut self,
        literal: Literal,
        reason: Reason,
        chain: u32,
    ) -> Result<(), Conflict> {
        debug_assert!(!self.entails(literal));
        self.record(literal, reason, chain);
        if self.refutes(literal) { Err(Conflict) } else { Ok(()) }
    }

    #[inline]
    fn record(&mut self, literal: Literal, reason: Reason, chain: u32) {
        let var = literal.var().index();
        let previous = std::mem::replace(&mut self.latest[var], self.trail.len() as EventId);
        self.bounds[var] = literal.value();
        self.trail.push(Event {
            literal,
            reason,
            previous,
            level: self.level_starts.len() as u32,
            chain,
        });
    }

    /// The first event, `from` or one of its variable's before it, that reached `value`.
    /// Any event of the root level is as good as the first.
    #[inline]
    pub fn first_reaching(&self, mut from: EventId, value: Time) -> EventId {
        loop {
            let event = self.event(from);
            debug_assert!(event.literal.value() >= value);
            if event.level == 0 || self.event(event.previous).literal.value() < value {
                return from;
            }
            from = event.previous;
        }
    }

    /// The event that made a literal true.
    #[inline]
    pub fn cause_of(&self, literal: Literal) -> EventId {
        self.first_reaching(self.latest[literal.var().index()], literal.value())
    }

    /// Whether a literal was true before this event.
    pub fn held_before(&self, literal: Literal, event: EventId) -> bool {
        self.event(self.latest_before(literal.var(), event)).literal.value() >= literal.value()
    }

    /// The event that gave a variable the bound that it had before this one.
    pub fn latest_before(&self, var: Var, event: EventId) -> EventId {
        let mut last = self.latest[var.index()];
        while last >= event {
            last = self.event(last).previous;
        }
        last
    }

    /// At the root level: keeps only each variable's latest event, and no reason for that.
    pub fn forget_history(&mut self) {
        debug_assert_eq!(self.level(), 0);
        self.trail.truncate(1);
        for var in (0..self.len() as u32).map(Var) {
            if std::mem::take(&mut self.latest[var.index()]) != 0 {
                self.record(var.at_least(self.bound(var)), Reason::Given, 0);
            }
        }
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(self.trail.len());
    }

    /// Undoes every level above `level`, telling `undone` of each variable and the bound it gets back.
    pub fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Var, Time)) {
        let Some(&kept) = self.level_starts.get(level as usize) else { return };
        for event in self.trail[kept..].iter().rev() {
            let var = event.literal.var();
            let restored = self.trail[event.previous as usize].literal.value();
            self.bounds[var.index()] = restored;
            self.latest[var.index()] = event.previous;
            undone(var, restored);
        }
        self.trail.truncate(kept);
        self.level_starts.truncate(level as usize);
    }
}
