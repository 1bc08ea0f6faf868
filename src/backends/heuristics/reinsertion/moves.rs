//! Which operations are worth moving, and where they can go without making a cycle.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::network::{NONE, Network, NodeId, Place};
use crate::backends::tuning::TRANSFER_SHARE;
use crate::shop::{MachineId, Time};

impl Network<'_> {
    /// The operations that this node waits for, each for the next.
    pub fn critical_path(&self, last: NodeId) -> impl Iterator<Item = NodeId> {
        let awaited = |&id: &NodeId| {
            let node = self.node(id);
            let on_machine = (node.previous != NONE)
                .then(|| (self.node(node.previous).end + node.setup, node.previous));
            let past =
                |&earlier: &NodeId| (self.node(earlier).end + self.node(earlier).delay, earlier);
            let (time, earlier) =
                self.arcs(&node.predecessors).iter().map(past).chain(on_machine).max()?;
            (time >= node.release).then_some(earlier)
        };
        std::iter::successors(Some(last), awaited).filter(|&id| self.is_operation(id))
    }

    /// A place near the operation's time, on a machine chosen at random. With `towards`, it is on
    /// another machine than now, and on that one if it can be.
    pub fn pick_place(
        &self,
        id: NodeId,
        towards: Option<MachineId>,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Option<Place> {
        let node = self.node(id);
        let options = self.instance.options(self.operations[id as usize]);
        let mut place = (node.previous, node.machine, node.duration);
        if options.len() > 1 && (towards.is_some() || rng.random_bool(TRANSFER_SHARE)) {
            let mut draw = || {
                let option = &options[rng.random_range(1..options.len())];
                if option.machine == node.machine { &options[0] } else { option }
            };
            let wanted = towards.and_then(|on| options.iter().find(|option| option.machine == on));
            let option =
                wanted.unwrap_or_else(|| std::cmp::min_by_key(draw(), draw(), |on| on.duration));
            place = (self.heads[option.machine.index()], option.machine, option.duration);
        } else if towards.is_some() {
            return None;
        }
        let following = |after: NodeId| match self.node(after).next {
            next if next == id => node.next,
            next => next,
        };
        let bits: u32 = rng.random();
        let (is_later, mut distance) = (bits & 1 == 1, (bits >> 1 | 1 << 12).trailing_zeros());
        if place.1 == node.machine {
            distance += 1;
        } else {
            let time = 2 * rng.random_range(self.arrival(node)..=node.start()) + place.2;
            let middle = |other: NodeId| self.node(other).start() + self.node(other).end;
            while self.is_operation(following(place.0)) && middle(following(place.0)) < time {
                place.0 = following(place.0);
            }
            distance /= 2;
        }
        for _ in 0..distance {
            let step = if is_later { following(place.0) } else { place.0 };
            if !self.is_operation(step) || !self.may_pass(id, step, is_later) {
                break;
            }
            place.0 = if is_later { step } else { self.node(step).previous };
        }
        let is_acyclic =
            |other, is_later| !self.is_operation(other) || self.may_pass(id, other, is_later);
        (place.0 != node.previous
            && is_acyclic(place.0, true)
            && is_acyclic(following(place.0), false))
        .then_some(place)
    }

    /// Whether the times show that no path leads from a successor of the operation to `other`, so
    /// that it may go after that one; or none from `other` to a predecessor, so that it may go before.
    #[inline]
    fn may_pass(&self, id: NodeId, other: NodeId, is_later: bool) -> bool {
        let (node, passed) = (self.node(id), self.node(other));
        let is_clear = |&relative: &NodeId| {
            let (early, late): (Time, Time) = match is_later {
                true => (self.node(relative).end, passed.start()),
                false => (passed.end, self.node(relative).start()),
            };
            relative != other && (late < early || !self.is_operation(relative))
        };
        self.arcs(if is_later { &node.successors } else { &node.predecessors }).iter().all(is_clear)
    }
}
