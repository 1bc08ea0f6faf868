//! Cuts out the operations around a stretch of a critical path, as an instance of their own.
//!
//! Most operations of a window have slack, and moving them gains nothing. A cluster leaves them out,
//! pinned to a time. Each stretch of a job between pinned operations becomes a job, and each gap
//! between a machine's pinned operations a machine. This is our own construction.
//!
//! In a shop with features, each operation is a job, and a machine's initial setups stand for the
//! pinned operation before its gap. Pins and the setups after a gap are then only estimates, so a
//! pasted schedule is valid but may be worse.

mod cutter;
mod layout;

use rand::rngs::Xoshiro256PlusPlus;

use super::sweep::Window;
use crate::backends::shared::sequence::in_order_of;
use crate::shop::{Instance, MachineId, OperationId, Placement, Schedule, Time};
use layout::Layout;

pub(super) struct Cluster {
    pub part: Window,
    /// The window's schedule, with every operation outside the cluster at its pinned time.
    pinned: Vec<Placement>,
    /// The window's machine for each of the part's.
    machines: Vec<MachineId>,
    /// The window's time at the part's 0.
    origin: Time,
    /// The window's operations, as they were in time.
    order: Vec<OperationId>,
}

/// Which cluster to cut.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub size: usize,
    /// Whether operations may change machines.
    pub may_move: bool,
    /// Once the search has stalled, nearly critical paths count too.
    pub has_stalled: bool,
    /// Under tardiness, a schedule past this is first of all made shorter.
    pub max_makespan: Option<Time>,
}

impl Cluster {
    /// Of a window whose schedule has no needless waiting. None if the part's times pass a limit.
    pub fn cut(window: &Window, request: Request, rng: &mut Xoshiro256PlusPlus) -> Option<Self> {
        let layout = Layout::new(&window.instance, &window.schedule, request.max_makespan, rng);
        let seed = layout.seed(request.has_stalled, rng);
        let members = layout.grow(seed, request.size, request.may_move, rng);
        cutter::cut(&layout, &members, request.may_move)
    }

    /// The window's schedule with this one of the part in it, which must be no longer than the part's own.
    pub fn paste(mut self, window: &Instance, found: &Schedule) -> Schedule {
        for (operation, placed) in self.part.operations.iter().zip(found.placements()) {
            let machine = self.machines[placed.machine.index()];
            self.pinned[operation.index()] =
                Placement::new(machine, self.origin + placed.start, self.origin + placed.end);
        }
        if window.is_plain() {
            return Schedule::new(self.pinned).left_shifted(window);
        }
        in_order_of(window, self.order.into_iter(), |operation| {
            let Placement { machine, start, end } = self.pinned[operation.index()];
            (machine, [start as f64, end as f64])
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::backends::Backend;
    use crate::shop::check;
    use crate::solver::{Settings, Solver, Start, greedy_schedule};
    use crate::testing::random_instance;

    #[test]
    fn a_cluster_s_schedule_fits_back_into_its_window() {
        let mut shortened = 0;
        for seed in 0..600 {
            let instance = random_instance(seed, 7, 6, 4);
            let (schedule, operations) = (
                greedy_schedule(&instance).left_shifted(&instance),
                instance.operations().collect(),
            );
            let before = schedule.makespan(&instance);
            let window = Window { instance, schedule, operations };
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
            let (size, may_move) = (3 + seed as usize % 20, seed % 3 > 0);
            let request = Request { size, may_move, has_stalled: false, max_makespan: None };
            let cluster = Cluster::cut(&window, request, &mut rng).unwrap();
            assert_eq!(
                check(&cluster.part.instance, &cluster.part.schedule),
                Ok(before),
                "seed {seed}"
            );
            let start = Start::Given(cluster.part.schedule.clone());
            let settings = Settings { start, work_limit: Some(2), ..Settings::default() };
            let found = "cp".parse::<Backend>().unwrap().solve(&cluster.part.instance, &settings);
            let pasted = cluster.paste(&window.instance, &found.schedule.unwrap());
            let after = check(&window.instance, &pasted).unwrap();
            assert!(after <= before, "seed {seed}");
            shortened += usize::from(after < before);
        }
        assert!(shortened > 50, "{shortened}");
    }
}
