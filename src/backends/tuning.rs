//! The tuned constants, each group with the instances that a change to it is judged on.
//! `docs/benchmarks.md` lists the suites. No constant here can make a result false.

#![cfg_attr(
    not(all(feature = "mip", feature = "sat")),
    allow(unused, reason = "each solver uses a part")
)]

use std::ops::Range;

use super::heuristics::reinsertion::Cooling;
use super::shared::lns::Kind::{
    Cluster, ClusterOfOrders, Jobs, Machines, MachinesInPeriod, Period, Window,
};
use super::shared::lns::{FREEINGS, Policy};
use crate::shop::Time;

// The CP engine, on the proof suite.

pub const RESTART_UNIT: u64 = 100;
/// The learned clauses that survive a reduction. The ceiling keeps a long run's memory flat.
pub const FEWEST_KEPT: u64 = 2000;
pub const MOST_KEPT: u64 = 16_000;
pub const MOST_KEPT_LITERALS: u64 = 400_000;
/// The share of a whole shop's search that aims at a refutation.
pub const REFUTING_SHARE: f64 = 0.87;
/// How many of the most active Booleans such a search looks at for a decision.
pub const CANDIDATES: usize = 63;
/// Pairs say everything about fewer tasks than the first. In a window, rules pay only from the second.
pub const FEWEST_FOR_RULES: [usize; 2] = [3, 30];
/// Clauses up to this LBD go to the other threads.
pub const SHARED_LBD: u32 = 14;
/// What an activity keeps of its worth with each conflict (VSIDS). Branching by learning rate
/// needed more work for the same proofs here.
pub const ACTIVITY_DECAY: f64 = 0.98;
/// In a reduction, this many conflicts without use count against a clause as much as one more level.
pub const IDLE_CONFLICTS_PER_LBD: u32 = 1000;
/// How many explanations deep a literal's support is sought.
pub const MINIMISATION_DEPTH: u32 = 20;
/// Symmetry clauses for more operations of a class than this are long, and all but never act.
pub const SYMMETRY_DEPTH: usize = 12;

// Pairs on demand, on shops of 10,000 to 100,000 operations that leave no machine idle.

/// The most that such a model may begin with, and again grow by: in all, and for each option.
pub const LINEAR_MODEL_BYTES: u64 = 400 << 20;
pub const GROWTH_BYTES_PER_OPTION: u64 = 5000;
/// The search keeps its large share while it has credit: at most this many microsteps for each
/// operation, earned at this many for each start that it fixes.
pub const CREDIT_PER_OPERATION: u64 = 8;
pub const WORK_PER_FIXED: u64 = 500;

// How `cp` shares its time, on the proof and hard suites. The shares are in `cp::portfolio`.

/// The memory that one thread's models of the whole instance may take. Past it, a proof is out of
/// reach, and each step of the engine too slow to be worth its share.
pub const MODELS_BYTES: u64 = 110 << 20;
/// The finder of schedules runs alone for this many microsteps an operation, since a tight first
/// horizon makes every model smaller.
pub const HEAD_START_PER_OPERATION: u64 = 40;
/// The microsteps for one relaxation, at first.
pub const CP_RELAXATION_EFFORT: u64 = 40_000;
/// The mean LBD of learned clauses at which a proof looks near, and hopeless.
pub const NEAR_LBD: f64 = 14.0;
pub const HOPELESS_LBD: f64 = 32.0;
/// How many of the most loaded sets get weights of their own.
pub const SETS_BALANCED: usize = 4;
/// The options that balancing one set may look at, over all its rounds.
pub const BALANCING_BUDGET: usize = 6_000_000;
/// The microsteps that a subsolver has before it is judged by what it gains.
pub const GRACE: f64 = 5000.0;

// Tabu search, on the hard suite.

/// The share of a transfer's extra work that counts against it: where load decides, the work lands
/// on some other path sooner or later.
pub const EXTRA_WORK_PERCENT: Time = 30;
/// A walk ends after this many moves without progress, for each operation.
pub const PATIENCE_PER_OPERATION: u64 = 10;
pub const MOST_MEMBERS: f64 = 30.0;

// Annealing, on `tai_100_100` with its flexible variants and on `tai_100_1000`, with 400 to 20,000 sweeps.

/// The first cooling has this many sweeps, and each later one takes this many times as long, so
/// that easy shops end early and a run cut short has something to show.
pub const FIRST_SWEEPS: f64 = 200.0;
pub const COOLING_GROWTH: f64 = 8.0;
/// The first cooling is too short to recover from full heat, so it starts this far along.
pub const FIRST_PROGRESS: f64 = 0.5;
/// The last cooling ends here, and leaves the rest of the run to polishing.
pub const LAST_SHARE: f64 = 0.97;
/// At a cooling's start, knee and end. The softness is in mean durations.
pub const SOFTNESS: [f64; 3] = [0.75, 0.27, 0.045];
pub const TEMPERATURE: [f64; 3] = [4.5, 0.9, 0.15];
/// Slack operations must keep moving at first, and must keep their slack at the end.
pub const HEAT_FLOOR: [f64; 3] = [0.07, 0.07, 1e-7];
pub const COOLING_KNEE: f64 = 0.7;
/// What an operation's soft length is shortened by where machines are always busy.
pub const ENTROPY_DISCOUNT: f64 = 0.5;
/// Shops whose machines are busy for less than this share of the time are hotter, by up to this factor.
pub const USUAL_LOAD: f64 = 0.5;
pub const MOST_IDLE_HEAT: f64 = 2.3;
/// Chance scales the heat by an exponential variate to this power, so large rises are less rare.
pub const LUCK_POWER: f64 = 1.35;
/// A change of machine, and an exchange between two, get these shares of a swap's heat.
pub const TRANSFER_HEAT: f64 = 0.3;
pub const EXCHANGE_HEAT: f64 = 0.2;
/// What they pay for a softness of extra work.
pub const WORK_PRICE: f64 = 0.15;
/// What the paths along a machine count for in ordering a sweep, beside those along a job.
pub const MACHINE_LEAN: f64 = 0.3;
/// Smaller shops are left to tabu search.
pub const FEWEST_ANNEALED_OPERATIONS: usize = 200;
/// A cooling has at most this many sweeps for each pair of operations. Past that, reheats gain more.
pub const MOST_SWEEPS_PER_PAIR: f64 = 0.04;
/// The odds of annealing against the other searches for schedules are multiplied by the first after a
/// cooling that beats them, and by the second after one that does not. Its share stays in this range.
pub const MERIT_FACTORS: [f64; 2] = [30.0, 0.2];
/// A shorter cooling than this that loses says less.
pub const FAIR_SWEEPS: f64 = 1500.0;
pub const FIRST_MERIT: f64 = 0.93;
pub const MERIT: [f64; 2] = [0.03, 0.98];
/// Threads share a schedule while each has this many operations.
pub const OPERATIONS_PER_ANNEALER: usize = 1500;

// Reheats, on the two-stage and open suites.

/// A reheat goes through a cooling from a random point in this range to this end, in so many rounds
/// of so many sweeps.
pub const REHEAT_FROM: Range<f64> = 0.5..0.87;
pub const REHEAT_TO: f64 = 0.95;
pub const REHEAT_ROUNDS: u32 = 12;
pub const REHEAT_SWEEPS: u32 = 48;
/// Their share beside tabu search follows their gains, within this range.
pub const REHEAT_SHARE: [f64; 2] = [0.15, 0.9];
/// With a little over half the shop, its two ends are improved apart.
pub const REHEATED_WINDOWS: Policy = Policy {
    first_size: |shop| (shop.operation_count() * 11 / 20).min(2000),
    effort: |operations, _| operations.min(1500) * 7 / 10,
    ..TABU_WINDOWS
};

// Shops with features, on the extended suite and on generated ones of 10,000 operations.

pub const WHOLE_COOLING: Cooling = Cooling {
    softness: 0.15,
    heat: [0.14, 0.012],
    moves: [40, 8000],
    leeway: None,
    tolerance: 0.0,
};
pub const WINDOW_COOLING: Cooling = Cooling {
    softness: 1.5,
    heat: [0.13, 0.012],
    moves: [32, 256],
    leeway: Some(0.5),
    tolerance: 0.02,
};
/// The operations of a window: for each machine, and at least. A shop of two windows is cooled whole.
pub const WINDOW_PER_MACHINE: usize = 8;
pub const FEWEST_IN_WINDOW: usize = 300;
/// Each window costs a few passes over the whole shop, so larger shops get larger windows.
pub const MOST_WINDOWS: usize = 50;
/// The shares of moves that take any operation and not a critical one, and that change its machine.
pub const UNCRITICAL_SHARE: f64 = 0.3;
pub const TRANSFER_SHARE: f64 = 0.5;
/// The share of those that send another operation back.
pub const EXCHANGE_SHARE: f64 = 0.3;
/// The search over dispatching rules has most of the time for this many microsteps an operation.
pub const RULES_FIRST_PER_OPERATION: u64 = 120;
/// The first and the last step of the prices' ascent. It shrinks after this many rounds without a gain.
pub const PRICE_STEPS: [f64; 2] = [1.0, 0.01];
pub const PRICE_PATIENCE: u32 = 20;
pub const PRICE_MOMENTUM: f32 = 0.8;
/// A clause about a sum spans more levels, for a proof that is as near.
pub const SUM_LBD_FACTOR: f64 = 0.6;

// Windows and relaxations, on `tai_100_100` and its flexible variants; freed operations, on the
// hard suite.

pub const FIRST_RELAXATION_SIZE: usize = 100;
/// Smaller shops are solved whole as quickly as their start is shortened.
pub const FEWEST_POLISHED_OPERATIONS: usize = 45;
/// The most memory that the engine may take for a window or a relaxation.
pub const PART_BYTES: u64 = 40 << 20;
/// Sizes settle where most windows are solved. Once sweeps stop gaining, more effort buys larger ones.
pub const CP_WINDOWS: Policy = Policy {
    kinds: &[Window],
    first_size: |_| 40,
    growth: [1.1, 1.02, 0.85],
    effort: |_, fruitless| rising(7000, fruitless, 4),
};
/// The effort is the moves without progress after which a walk gives up. It doubles after a sweep
/// without progress, so that a long run digs deeper.
pub const TABU_WINDOWS: Policy = Policy {
    kinds: &[Window],
    first_size: |shop| (2 * shop.machine_count()).max(1000),
    growth: [1.0; 3],
    effort: |_, fruitless| 250 << fruitless.min(6),
};
/// Sizes settle where half the searches finish.
pub const CP_NEIGHBOURHOODS: Policy = Policy {
    kinds: FREEINGS,
    first_size: |shop| 2 + shop.operation_count() / 5,
    growth: [1.05, 1.05, 1.0 / 1.05],
    effort: |operations, _| 20 * operations,
};
/// An effort that is higher by itself for each `sweeps` that gained nothing, up to a hundredfold.
fn rising(effort: u64, fruitless_sweeps: u64, sweeps: u64) -> u64 {
    effort * (sweeps + fruitless_sweeps.min(100 * sweeps)) / sweeps
}

// Clusters, on `tai_100_100` at flex 1 and at closed flex 2 with machine-dependent times.

pub const MIP_CLUSTERS: Policy = Policy {
    kinds: &[Cluster, Cluster, ClusterOfOrders],
    first_size: |_| 20,
    effort: |_, fruitless| rising(6000, fruitless, 100),
    ..CP_WINDOWS
};
/// A shop with features has no windows, so the engine takes clusters there.
pub const CP_CLUSTERS: Policy = Policy { kinds: MIP_CLUSTERS.kinds, ..CP_WINDOWS };
pub const SAT_CLUSTERS: Policy =
    Policy { effort: |_, fruitless| rising(3000, fruitless, 100), ..MIP_CLUSTERS };
/// The operations of the window that a cluster is cut from.
pub const CLUSTER_WINDOW: usize = 1500;
/// In mean durations: how far an operation may move, and the typical slack of a nearly critical seed.
pub const CLUSTER_LEEWAY: Time = 6;
pub const CLUSTER_SEED_SLACK: f64 = 1.0;
/// A cluster grows by the cheapest steps. One along a job costs up to this many times as much as
/// usual, or as little, and one along a machine the inverse.
pub const CLUSTER_LEAN: f64 = 4.0;
/// The cost of a step to another machine, and of each mean duration of slack at its end.
pub const CLUSTER_TRANSFER_COST: f64 = 0.5;
pub const CLUSTER_SLACK_COST: f64 = 2.0;
/// For the sake of one late job, another of the same weight may end up to this many mean durations later.
pub const CLUSTER_ALLOWANCE: f64 = 1.0;
/// MIP's cost of a path has this many pieces, each so long in mean durations and so much steeper than the last.
pub const CONVEX_PIECES: i32 = 6;
pub const CONVEX_PIECE: f64 = 0.15;
pub const CONVEX_GROWTH: f64 = 2.5;
/// On SAT's grid the mean operation lasts about this many steps.
pub const DEADLINE_STEPS: Time = 8;
/// Of SAT's solutions, a path that is shorter by this many mean durations weighs e times less.
pub const DEADLINE_SOFTNESS: f64 = 0.3;

// The order of jobs, on random flow shops of 200 x 10 with three machines a stage, and of 500 x 20.

pub const FEWEST_ORDERED_JOBS: usize = 50;
/// How many mean jobs' work the first place is worth in dispatching. Each is tried.
pub const JOB_ORDER_WEIGHTS: [f64; 5] = [0.5, 1.5, 3.0, 6.0, 40.0];
pub const BATCHES: usize = 10;
pub const MOST_BATCHED_OPERATIONS: usize = 20_000;
/// Each job is in this many samples, of so many jobs, with a mean duration of so many steps.
pub const SAMPLE_ROUNDS: usize = 12;
pub const SAMPLE_JOBS: usize = 3;
pub const SAMPLE_STEPS: Time = 5;
pub const SAMPLE_EFFORT: u64 = 50_000;

// Whole MIP models and SAT formulas, on the small suite.

/// With more options than this no whole model has a chance, and even its estimate takes long.
pub const MOST_ESTIMATED_OPTIONS: usize = 100_000;

/// With more rows than this, HiGHS hardly gets past its first LP.
pub const MOST_HOPEFUL_ROWS: f64 = 150_000.0;
/// The time-indexed LP is much stronger, but slower for each row.
pub const MOST_TIME_INDEXED_ROWS: f64 = 20_000.0;
/// A schedule this much shorter than the horizon is worth a new model.
pub const REBUILD_GAIN: f64 = 0.04;
/// Past this share of the run, a new model would not make up for the tree that is lost.
pub const LAST_REBUILD: f64 = 0.5;
/// MIP descends at most this many times, and no later than this share of the run.
pub const MIP_ROUNDS: u64 = 12;
pub const MIP_POLISH_SHARE: f64 = 0.75;
/// A descent's policy, and the neighbourhoods without a gain that end it. Many small ones suit
/// flexible shops, and a few large ones job shops.
pub const SMALL_STEPS: (Policy, u64) = (
    Policy {
        first_size: |_| 12,
        growth: [1.07, 1.07, 0.9],
        effort: |_, fruitless| rising(7500, fruitless, 60),
        ..MIP_CLUSTERS
    },
    200,
);
pub const LARGE_STEPS: (Policy, u64) = (
    Policy {
        kinds: &[Period, Jobs, Machines, MachinesInPeriod, Cluster, Cluster],
        effort: |_, fruitless| rising(200_000, fruitless, 60),
        ..SMALL_STEPS.0
    },
    25,
);
/// The microsteps of the whole model after the first descent.
pub const MIP_FIRST_TRY: u64 = 3_000_000;
/// The microsteps for choosing machines by their loads.
pub const ASSIGNMENT_EFFORT: u64 = 400_000;
/// How many heads, and how many tails, of each machine are tried as the edge of a set.
pub const LOAD_EDGES: usize = 6;

/// With more clauses than this, loading and propagating them leaves no time to search.
pub const MOST_HOPEFUL_CLAUSES: f64 = 12e6;
/// The order encoding begins with about this many steps to a mean duration. It halves them, down to
/// the fewest, while it has more than this many clauses.
pub const FIRST_STEPS: Time = 12;
pub const FEWEST_STEPS: Time = 4;
pub const MOST_FIRST_CLAUSES: f64 = 3e6;
/// A sum of tardiness loses up to a step on every operation of every late job's path, so it begins finer.
pub const FIRST_TARDINESS_STEPS: Time = 64;
/// The totalizer of the jobs' costs counts to at most this, and has at most about this many clauses.
pub const MOST_COST_UNITS: Time = 150;
pub const MOST_COST_CLAUSES: Time = 500_000;
/// After this many solutions that true times refute, the step is made finer.
pub const MOST_CORRECTIONS: u64 = 2000;
/// Clusters run first until this many gain nothing, and later for this many microsteps for each
/// conflict of an unanswered question.
pub const SAT_PATIENCE: u64 = 30;
pub const SAT_POLISH_PER_CONFLICT: u64 = 25;
/// After this many that gain nothing, they begin afresh.
pub const SAT_RESTART: u64 = 200;
/// In conflicts.
pub const LEAST_BUDGET: u64 = 1000;
/// A probe's budget is this part of all the conflicts before it.
pub const BUDGET_DIVISOR: u64 = 10;
/// The upper end gets this many times the conflicts of the lower, since its last question is the proof.
pub const UPPER_WEIGHT: u64 = 6;
/// A totalizer grows with the square of its capacity, so weights are rounded down until that is
/// within this. Rounding down only weakens the constraint.
pub const MOST_CAPACITY: Time = 100;
/// With more optional operations than this, a totalizer costs more than it could prove.
pub const MOST_INPUTS: usize = 150;
/// The same for the slower options of the whole shop.
pub const MOST_INPUTS_IN_ALL: usize = 400;
/// A machine that is likely to be less full than this hardly ever meets its limit.
pub const CROWDED: f64 = 0.8;

// MIP's bound on tardiness, on the extended suite and on generated shops of 64 to 1000 operations.

/// The share of a run that its LPs may take, and the microsteps that one needs for each entry.
pub const CAPACITY_SHARE: f64 = 0.33;
pub const CAPACITY_EFFORT_PER_ENTRY: u64 = 5;
/// The buckets double from this many, while that multiplies the bound by more than this.
pub const FIRST_BUCKETS: Time = 8;
pub const CAPACITY_GAIN: f64 = 1.01;
pub const MOST_CAPACITY_ENTRIES: u64 = 2_000_000;
