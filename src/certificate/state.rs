//! What is known of every schedule within the horizon, under the current assumptions.

use std::collections::HashMap;
use std::ops::Not;

use super::shop::{MachineOption, Shop};
use super::{Checked, add, subtract};
use crate::shop::Time;

#[derive(Clone, Copy)]
pub enum Quantity {
    Start,
    End,
    Duration,
}

#[derive(Clone, Copy)]
pub enum Atom {
    /// This quantity of this operation is at least this.
    AtLeast(Quantity, usize, Time),
    /// The option with this place in [`Shop::options`] is taken.
    Takes(usize),
    /// Two operations are on one machine, and the first ends no later than the second starts.
    /// The number is from [`State::before`].
    Before(usize),
}

/// An atom, or its negation.
#[derive(Clone, Copy)]
pub struct Literal(pub Atom, pub bool);

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0, !self.1)
    }
}

#[derive(Clone, Copy)]
pub struct Range {
    pub least: Time,
    pub most: Time,
}

impl Range {
    pub const EMPTY: Self = Self { least: Time::MAX, most: Time::MIN };

    pub fn include(&mut self, least: Time, most: Time) {
        *self = Self { least: self.least.min(least), most: self.most.max(most) };
    }
}

#[derive(Clone, Copy)]
pub struct Domain {
    pub start: Range,
    pub end: Range,
    pub duration: Range,
    /// Its option, if only one is left.
    pub taken: Option<usize>,
}

impl Domain {
    fn range(&mut self, quantity: Quantity) -> &mut Range {
        match quantity {
            Quantity::Start => &mut self.start,
            Quantity::End => &mut self.end,
            Quantity::Duration => &mut self.duration,
        }
    }
}

enum Change {
    Domain(usize, Domain),
    Excluded(usize),
    Order(usize),
    Contradiction,
}

pub struct State {
    pub shop: Shop,
    /// No schedule in question has a makespan above this.
    pub horizon: Time,
    pub domains: Vec<Domain>,
    pub is_excluded: Vec<bool>,
    pub has_contradiction: bool,
    orders: Vec<Option<bool>>,
    order_numbers: HashMap<(usize, usize), usize>,
    trail: Vec<Change>,
}

impl State {
    /// Each operation lies between its job's release and its job's tail.
    pub fn new(shop: Shop, horizon: Time) -> Checked<Self> {
        let mut state = Self {
            horizon,
            domains: Vec::new(),
            is_excluded: vec![false; shop.options.len()],
            has_contradiction: false,
            orders: Vec::new(),
            order_numbers: HashMap::new(),
            trail: Vec::new(),
            shop,
        };
        for operation in 0..state.shop.operations.len() {
            let of = &state.shop.operations[operation];
            let time = Range { least: of.release, most: subtract(horizon, of.tail)? };
            let duration = Range { least: 0, most: Time::MAX };
            let domain = Domain { start: time, end: time, duration, taken: None };
            state.domains.push(domain);
            state.narrow(operation, domain)?;
            state.keep();
        }
        Ok(state)
    }

    /// "`first` is before `second` on one machine."
    pub fn before(&mut self, first: usize, second: usize) -> Literal {
        let number = *self.order_numbers.entry((first, second)).or_insert(self.orders.len());
        if number == self.orders.len() {
            self.orders.push(None);
        }
        Literal(Atom::Before(number), true)
    }

    /// An operation's machine, if it has only one left.
    pub fn machine_of(&self, operation: usize) -> Option<usize> {
        self.domains[operation].taken.map(|option| self.shop.options[option].machine)
    }

    /// Whether a literal is known to be true or false.
    pub fn value(&self, Literal(atom, sign): Literal) -> Option<bool> {
        let known = |is_true: bool, is_false: bool| (is_true || is_false).then_some(is_true);
        let value = match atom {
            Atom::AtLeast(quantity, operation, limit) => {
                let range = *{ self.domains[operation] }.range(quantity);
                known(range.least >= limit, range.most < limit)
            }
            Atom::Takes(option) => {
                let taken = self.domains[self.shop.options[option].operation].taken;
                known(taken == Some(option), self.is_excluded[option])
            }
            Atom::Before(number) => self.orders[number],
        };
        value.map(|value| value == sign)
    }

    /// Makes a literal known.
    pub fn set(&mut self, literal: Literal) -> Checked {
        match (self.value(literal), literal) {
            (Some(true), _) => {}
            (Some(false), _) => self.contradict(),
            (None, Literal(Atom::AtLeast(quantity, operation, limit), sign)) => {
                let mut domain = self.domains[operation];
                match sign {
                    true => domain.range(quantity).least = limit,
                    false => domain.range(quantity).most = subtract(limit, 1)?,
                }
                self.narrow(operation, domain)?;
            }
            (None, Literal(Atom::Takes(option), sign)) => {
                let operation = self.shop.options[option].operation;
                // Taking an option excludes the others, and not taking it excludes itself.
                for other in self.shop.options_of(operation) {
                    if (other == option) != sign {
                        self.exclude(other);
                    }
                }
                self.narrow(operation, self.domains[operation])?;
            }
            (None, Literal(Atom::Before(number), sign)) => {
                self.orders[number] = Some(sign);
                self.trail.push(Change::Order(number));
            }
        }
        Ok(())
    }

    /// Excludes the options that do not fit these limits, and gives the operation the least domain
    /// that holds the rest.
    fn narrow(&mut self, operation: usize, limits: Domain) -> Checked {
        let (empty, taken) = (Range::EMPTY, None);
        let mut domain = Domain { start: empty, end: empty, duration: empty, taken };
        let mut any_fits = false;
        for option in self.shop.options_of(operation) {
            if self.is_excluded[option] {
                continue;
            }
            let MachineOption { machine, duration, .. } = self.shop.options[option];
            let machine = &self.shop.machines[machine];
            let earliest =
                limits.start.least.max(machine.ready).max(subtract(limits.end.least, duration)?);
            let deadline = limits.end.most.min(subtract(self.horizon, machine.tail)?);
            let latest = limits.start.most.min(subtract(deadline, duration)?);
            if earliest > latest
                || !(limits.duration.least..=limits.duration.most).contains(&duration)
            {
                self.exclude(option);
                continue;
            }
            domain.start.include(earliest, latest);
            domain.end.include(add(earliest, duration)?, add(latest, duration)?);
            domain.duration.include(duration, duration);
            domain.taken = (!any_fits).then_some(option);
            any_fits = true;
        }
        if any_fits {
            let old = std::mem::replace(&mut self.domains[operation], domain);
            self.trail.push(Change::Domain(operation, old));
        } else {
            self.contradict();
        }
        Ok(())
    }

    fn exclude(&mut self, option: usize) {
        if !std::mem::replace(&mut self.is_excluded[option], true) {
            self.trail.push(Change::Excluded(option));
        }
    }

    pub fn contradict(&mut self) {
        if !std::mem::replace(&mut self.has_contradiction, true) {
            self.trail.push(Change::Contradiction);
        }
    }

    /// A point that [`undo_to`](Self::undo_to) can return to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::Domain(operation, old) => self.domains[operation] = old,
                Change::Excluded(option) => self.is_excluded[option] = false,
                Change::Order(number) => self.orders[number] = None,
                Change::Contradiction => self.has_contradiction = false,
            }
        }
    }

    /// Nothing that is known now will be undone.
    pub fn keep(&mut self) {
        self.trail.clear();
    }
}
