//! A bound on weighted tardiness from a time-indexed LP that is cut down to be solved quickly.
//! `models/mip-time-indexed.md` has the mathematics.
//!
//! One job may take up all the tardiness that is allowed, so the whole model's horizon is several
//! makespans long. Here machines have a capacity for one makespan only, in a few buckets of time,
//! and each precedence is one row. Setups are left out.

use std::ops::Range;

use super::driver::{bound_of_lp, most_lp_entries};
use super::program::{Program, Sum, Variable};
use crate::backends::shared::encoding::{Counted, Purpose};
use crate::backends::shared::subsolver::starting_schedule;
use crate::backends::tuning::{
    CAPACITY_EFFORT_PER_ENTRY, CAPACITY_GAIN, CAPACITY_SHARE, FIRST_BUCKETS, MOST_CAPACITY_ENTRIES,
};
use crate::shop::{
    Feature, HeadsAndTails, Instance, MachineId, MachineOption, Objective, OperationId, Time,
};
use crate::solver::Search;

const NAME: &str = "mip-capacities";

/// Solves the LP with ever more buckets, while that raises the bound and there is time and room.
pub fn prove_by_capacities(search: &Search) {
    let instance = search.instance();
    if !instance.has(Feature::Tardiness) {
        return;
    }
    let first_release = instance.jobs().map(|job| instance.release(job)).min().unwrap_or(0);
    let period = first_release..starting_schedule(search).makespan(instance);
    let last_share = search.share_used() + CAPACITY_SHARE;
    let mut buckets = FIRST_BUCKETS;
    while !search.should_stop() {
        let in_time =
            (last_share - search.share_used()) / search.share_of(CAPACITY_EFFORT_PER_ENTRY);
        let most_entries = most_lp_entries(search).min(MOST_CAPACITY_ENTRIES).min(in_time as u64);
        let Some(program) = relaxation(instance, &period, buckets, most_entries) else { return };
        let known = search.lower_bound();
        let bound = bound_of_lp(search, &program, last_share);
        search.prove(bound, NAME);
        let has_stalled = bound as f64 <= known as f64 * CAPACITY_GAIN && buckets > FIRST_BUCKETS;
        if has_stalled || buckets >= period.end - period.start {
            return;
        }
        buckets *= 2;
    }
}

/// No job may be released before `period`. After it, machines are shared without limit.
/// None if the LP would be too large.
fn relaxation(
    instance: &Instance,
    period: &Range<Time>,
    buckets: Time,
    most_entries: u64,
) -> Option<Program<'static>> {
    if instance.option_count() as u64 * buckets as u64 > most_entries {
        return None;
    }
    let mut program = Program::new(Purpose::Build, Objective::Tardiness, 0, &|| false);
    let mut model = Model::new(instance, period, buckets);
    model.add_starts(&mut program, most_entries)?;
    model.each_operation_starts_once(&mut program);
    model.machine_capacities(&mut program);
    model.aggregated_precedences(&mut program);
    model.tardiness(&mut program);
    Some(program)
}

/// The share of an operation that starts at one time on one machine.
struct Start {
    share: Variable,
    machine: MachineId,
    time: Time,
    end: Time,
}

struct Model<'a> {
    instance: &'a Instance,
    period: Range<Time>,
    /// For each machine in use, the times at which its buckets begin and end. Its stops are among them.
    edges: Vec<Vec<Time>>,
    starts: Vec<Vec<Start>>,
}

impl<'a> Model<'a> {
    fn new(instance: &'a Instance, period: &Range<Time>, buckets: Time) -> Self {
        let width = (period.end - period.start + buckets - 1) / buckets;
        let edges_of = |machine| {
            let stops = instance.downtime(machine).iter().flat_map(|stop| [stop.start, stop.end]);
            let even = (0..buckets).map(|bucket| period.start + bucket * width);
            sorted(even.chain(stops).filter(|edge| period.contains(edge)).chain([period.end]))
        };
        let mut edges = vec![Vec::new(); instance.machine_count()];
        for option in instance.operations().flat_map(|operation| instance.options(operation)) {
            if edges[option.machine.index()].is_empty() {
                edges[option.machine.index()] = edges_of(option.machine);
            }
        }
        let starts = instance.operations().map(|_| Vec::new()).collect();
        Self { instance, period: period.clone(), edges, starts }
    }

    /// Gives up once the rows would have more entries than this.
    fn add_starts(&mut self, program: &mut Program, most_entries: u64) -> Option<()> {
        program.family("starts");
        let (shop, heads) = (self.instance, HeadsAndTails::new(self.instance));
        let mut room = most_entries;
        for operation in shop.topological_order() {
            let last = self.last_start(operation, &heads);
            let arcs = shop.predecessors(operation).chain(shop.successors(operation)).count();
            let other_rows = 1 + arcs + usize::from(shop.may_end_job(operation));
            for &option in shop.options(operation) {
                let head = heads.head_on(shop, operation, option.machine);
                for time in self.breakpoints(operation, option, head, last) {
                    let (share, machine) = (program.priced(1, 0.0), option.machine);
                    let start = Start { share, machine, time, end: time + option.duration };
                    room =
                        room.checked_sub((other_rows + self.buckets_met(&start).len()) as u64)?;
                    self.starts[operation.index()].push(start);
                }
            }
        }
        Some(())
    }

    fn buckets_met(&self, start: &Start) -> Range<usize> {
        let edges = &self.edges[start.machine.index()];
        let ended = edges[1..].partition_point(|&end| end <= start.time);
        ended..edges[..edges.len() - 1].partition_point(|&begin| begin < start.end)
    }

    /// A later start counts as this one, which takes no capacity and leaves room for every predecessor.
    fn last_start(&self, operation: OperationId, heads: &HeadsAndTails) -> Time {
        let shop = self.instance;
        let after = |earlier: OperationId| {
            let ends = self.starts[earlier.index()].iter().map(|start| start.end);
            ends.max().unwrap_or(0) + shop.delay(earlier)
        };
        let options = shop.options(operation).iter();
        let heads = options.map(|option| heads.head_on(shop, operation, option.machine));
        shop.predecessors(operation).map(after).chain(heads).fold(self.period.end, Time::max)
    }

    /// Every coefficient is linear between two of these starts, so any other start is a mix of two.
    fn breakpoints(
        &self,
        operation: OperationId,
        MachineOption { machine, duration }: MachineOption,
        head: Time,
        last: Time,
    ) -> Vec<Time> {
        let (shop, edges) = (self.instance, &self.edges[machine.index()]);
        let due = shop.due(shop.job_of(operation)).filter(|_| shop.may_end_job(operation));
        let ending_at = edges.iter().copied().chain(due).map(|end| end - duration);
        // A stop that reaches past the period has no edge at its end, so it rules out no start.
        let is_open = |time: Time| {
            let stop = shop.stops_after(machine, time).first();
            stop.is_none_or(|stop| time + duration <= stop.start || stop.end > self.period.end)
        };
        let times = edges.iter().copied().chain(ending_at).chain([head, last]);
        sorted(times.filter(|&time| (head..=last).contains(&time) && is_open(time)))
    }

    fn mean(&self, operation: OperationId, measure: impl Fn(&Start) -> Time) -> Sum {
        let starts = self.starts[operation.index()].iter();
        starts.map(|start| Sum::from(start.share) * measure(start)).sum()
    }

    fn each_operation_starts_once(&self, program: &mut Program) {
        program.family("each operation starts once");
        for operation in self.instance.operations() {
            program.equal(self.mean(operation, |_| 1), 1);
        }
    }

    fn machine_capacities(&self, program: &mut Program) {
        program.family("machine capacities");
        let no_work = |edges: &Vec<Time>| vec![Sum::default(); edges.len().saturating_sub(1)];
        let mut work: Vec<_> = self.edges.iter().map(no_work).collect();
        for start in self.starts.iter().flatten() {
            let (edges, work) =
                (&self.edges[start.machine.index()], &mut work[start.machine.index()]);
            for bucket in self.buckets_met(start) {
                let overlap = start.end.min(edges[bucket + 1]) - start.time.max(edges[bucket]);
                work[bucket] = std::mem::take(&mut work[bucket]) + Sum::from(start.share) * overlap;
            }
        }
        for (edges, work) in self.edges.iter().zip(work) {
            for (bucket, work) in edges.windows(2).zip(work) {
                program.at_most(work, bucket[1] - bucket[0]);
            }
        }
    }

    fn aggregated_precedences(&self, program: &mut Program) {
        program.family("job precedences");
        // The shares add up to 1, so counting from here changes nothing but the coefficients' size.
        let origin = self.period.start;
        for operation in self.instance.operations() {
            for next in self.instance.successors(operation) {
                program.at_most(
                    self.mean(operation, |start| start.end - origin)
                        + self.instance.delay(operation),
                    self.mean(next, |start| start.time - origin),
                );
            }
        }
    }

    fn tardiness(&self, program: &mut Program) {
        program.family("tardiness");
        let shop = self.instance;
        for job in shop.due_jobs() {
            let lateness = |start: &Start| (start.end - job.due).max(0);
            let endings = || shop.operations_of(job.job).filter(|&last| shop.may_end_job(last));
            let starts = endings().flat_map(|last| &self.starts[last.index()]);
            if let Some(most @ 1..) = starts.map(lateness).max() {
                let tardiness = program.priced(most, job.weight as f64);
                endings().for_each(|last| program.at_most(self.mean(last, lateness), tardiness));
            }
        }
    }
}

fn sorted(times: impl Iterator<Item = Time>) -> Vec<Time> {
    let mut times: Vec<_> = times.collect();
    times.sort_unstable();
    times.dedup();
    times
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backends::Backend;
    use crate::shop::InstanceBuilder;
    use crate::solver::{Settings, Solver, Start};
    use crate::testing::{exhaustive_optimum, tiny_real_shop};

    fn bound(instance: &Instance, period: Range<Time>, buckets: Time) -> Time {
        let settings = Settings { time_limit: None, start: Start::None, ..Settings::default() };
        let search = Search::begin(instance, &settings, &|_| {});
        let program = relaxation(instance, &period, buckets, u64::MAX).unwrap();
        bound_of_lp(&search, &program, 1.0)
    }

    /// Jobs of these durations and weights on one machine, all released and due at `now`.
    fn queue(jobs: &[(Time, Time)], now: Time) -> Instance {
        let mut builder = InstanceBuilder::new("", 1).unwrap();
        for &(duration, weight) in jobs {
            let job = builder.add_job();
            builder.set_release(job, now);
            builder.set_due(job, now);
            builder.set_weight(job, weight);
            builder.add_operation([(0, duration)]).unwrap();
        }
        builder.build().unwrap().with_objective(Objective::Tardiness).unwrap()
    }

    #[test]
    fn no_buckets_give_a_bound_above_the_optimum() {
        let mut raised = 0;
        for seed in 0..3000 {
            let instance = tiny_real_shop(seed);
            if instance.has(Feature::Tardiness) {
                let first = instance.jobs().map(|job| instance.release(job)).min().unwrap();
                let found =
                    bound(&instance, first..first + seed as Time % 23, 1 + seed as Time % 13);
                assert!(found <= exhaustive_optimum(&instance), "seed {seed}");
                raised += usize::from(found > instance.simple_bound());
            }
        }
        assert!(raised > 100, "{raised}");
    }

    /// The optimum is in the order of Smith's rule.
    #[test]
    fn a_queue_at_one_machine_is_priced_exactly() {
        for now in [0, 1_700_000_000] {
            let instance = queue(&[(4, 1), (2, 3), (3, 2)], now);
            assert_eq!(bound(&instance, now..now + 9, 9), 3 * 2 + 2 * 5 + 9);
        }
    }

    #[test]
    fn no_lp_has_more_entries_than_allowed() {
        for seed in 0..300 {
            let instance = tiny_real_shop(seed);
            let whole = relaxation(&instance, &(0..20), 10, u64::MAX).unwrap();
            // Each job's tardiness is in up to one row for each operation besides.
            let of_starts = whole.sizes.total().entries as u64 - instance.operation_count() as u64;
            assert!(relaxation(&instance, &(0..20), 10, of_starts - 1).is_none(), "seed {seed}");
        }
    }

    #[test]
    fn every_variant_bounds_a_long_queue_closely() {
        let instance = queue(&(0..50).map(|job| (1 + job % 7, 1 + job % 3)).collect::<Vec<_>>(), 0);
        let settings = Settings { time_limit: None, work_limit: Some(600), ..Settings::default() };
        for variant in ["mip:disjunctive", "mip:time-indexed", "mip:lns"] {
            let outcome = variant.parse::<Backend>().unwrap().solve(&instance, &settings);
            assert!(
                10 * outcome.lower_bound > 9 * outcome.value.unwrap(),
                "{variant}: {outcome:?}"
            );
        }
    }
}
