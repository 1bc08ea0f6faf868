//! Makes a formula with coarse times exact, by forbidding each path that turns out too long.
//!
//! A solution's machines and orders are timed with the true durations. If they give no schedule
//! within the cutoff, some path or cycle is at fault, and a new clause says that not all its
//! machines and orders hold. This is logic-based Benders decomposition (Hooker and Ottosson, 2003).
//! Under tardiness, several jobs' paths may be at fault together.

use super::cadical::Session;
use super::formula::{Literal, TRUE};
use crate::backends::shared::encoding::{Symbol, TimedOption};
use crate::shop::{Feature, Instance, OperationId, Placement, Schedule, Time};

/// A solution's machines and orders, with the literals that state them.
struct Graph {
    options: Vec<(TimedOption, Literal)>,
    predecessors: Vec<Vec<Arc>>,
    /// The initial setup of each operation that the solution calls its machine's first.
    initial_setups: Vec<Option<(Time, Literal)>>,
}

#[derive(Clone, Copy)]
struct Arc {
    from: usize,
    /// The wait or the setup.
    gap: Time,
    literal: Literal,
}

/// An operation's start, and the arc that decides it unless its head or initial setup does.
type Timing = (Time, Option<Arc>);

/// The solution's schedule if it is within `cutoff`, and otherwise clauses that the solution breaks
/// and that every schedule within `cutoff` keeps.
pub fn check(session: &Session, cutoff: Time) -> Result<Schedule, Vec<Vec<Literal>>> {
    let (graph, instance) = (Graph::of(session), session.frame.instance);
    let is_tardiness = instance.has(Feature::Tardiness);
    let horizon = if is_tardiness { session.frame.horizon } else { cutoff };
    let order = graph.topological_order().map_err(|cycle| vec![cycle])?;
    let mut starts: Vec<Timing> = vec![(0, None); order.len()];
    let (mut is_late, mut clauses) = (vec![false; order.len()], Vec::new());
    for node in order {
        let option = graph.options[node].0;
        let arcs = graph.predecessors[node].iter().filter(|arc| !is_late[arc.from]);
        let ends = arcs.map(|&arc| {
            (starts[arc.from].0 + graph.options[arc.from].0.duration + arc.gap, Some(arc))
        });
        let head = graph.initial_setups[node].map_or(option.head, |setup| setup.0);
        let (arrival, arc) =
            ends.fold((head, None), |latest, end| if end.0 > latest.0 { end } else { latest });
        starts[node] = (instance.first_fit(option.machine, arrival, option.duration), arc);
        // Paths through a late operation are passed over, so that each clause has a fault of its own.
        is_late[node] = starts[node].0 + option.duration + option.tail > horizon;
        if is_late[node] {
            clauses.push(graph.path_clause(&starts, node, horizon - option.tail));
        }
    }
    if !clauses.is_empty() {
        return Err(clauses);
    }
    // Two operations without an order variable have domains that keep them apart.
    let place = |(&(option, _), &(start, _)): (&(TimedOption, _), &Timing)| {
        Placement::new(option.machine, start, start + option.duration)
    };
    let schedule = Schedule::new(graph.options.iter().zip(&starts).map(place).collect());
    if is_tardiness && schedule.value(instance) > cutoff {
        return Err(vec![graph.cost_clause(instance, &schedule, &starts, cutoff)]);
    }
    Ok(schedule.left_shifted(instance))
}

impl Graph {
    /// Forbids as much of the path to an operation as makes it end after `deadline`.
    fn path_clause(&self, starts: &[Timing], mut at: usize, deadline: Time) -> Vec<Literal> {
        let (mut length, mut clause) = (0, Vec::new());
        loop {
            let (option, on) = self.options[at];
            clause.push(!on);
            length += option.duration;
            if option.head + length > deadline {
                return clause;
            }
            let Some(arc) = starts[at].1 else {
                clause.extend(self.initial_setups[at].map(|setup| !setup.1));
                return clause;
            };
            clause.push(!arc.literal);
            (at, length) = (arc.from, length + arc.gap);
        }
    }

    /// Forbids the paths of the dearest jobs, which together cost more than `cutoff`.
    fn cost_clause(
        &self,
        instance: &Instance,
        schedule: &Schedule,
        starts: &[Timing],
        cutoff: Time,
    ) -> Vec<Literal> {
        let costs =
            instance.due_jobs().map(|due| (due.cost(schedule.job_end(instance, due.job)), due.job));
        let mut costs: Vec<_> = costs.collect();
        costs.sort_unstable();
        let (mut total, mut clause) = (0, Vec::new());
        while let Some((cost, job)) = costs.pop().filter(|_| total <= cutoff) {
            let last = instance.operations_of(job).max_by_key(|&operation| schedule[operation].end);
            let last = last.expect("a job has operations");
            clause.extend(self.path_clause(starts, last.index(), schedule[last].end - 1));
            total += cost;
        }
        clause.sort_unstable_by_key(|literal| literal.0);
        clause.dedup();
        clause
    }

    fn of(session: &Session) -> Self {
        let (frame, instance) = (session.frame, session.frame.instance);
        let last = |operation| (frame.options(operation)[frame.options(operation).len() - 1], TRUE);
        let given = |operation| {
            let arc = |from: OperationId| Arc {
                from: from.index(),
                gap: instance.delay(from),
                literal: TRUE,
            };
            instance.predecessors(operation).map(arc).collect()
        };
        let mut graph = Self {
            options: instance.operations().map(last).collect(),
            predecessors: instance.operations().map(given).collect(),
            initial_setups: vec![None; instance.operation_count()],
        };
        // Machines come before orders in the formula.
        for (variable, symbol) in session.legend.single_variables() {
            match symbol {
                Symbol::On(operation, machine) if session.holds(variable) => {
                    let option = frame.option_on(operation, machine).expect("it has a variable");
                    graph.options[operation.index()] = (*option, variable);
                }
                // Two options share one variable.
                Symbol::On(operation, _) if frame.options(operation).len() == 2 => {
                    graph.options[operation.index()].1 = !variable
                }
                Symbol::Before(a, b) if graph.machine_is_shared(a, b) => {
                    let (from, to, literal) = match session.holds(variable) {
                        true => (a.index(), b.index(), variable),
                        false if frame.is_fixed(a) && frame.is_fixed(b) => {
                            (b.index(), a.index(), !variable)
                        }
                        false => continue,
                    };
                    let gap = frame.gap(&graph.options[from].0, &graph.options[to].0);
                    graph.predecessors[to].push(Arc { from, gap, literal });
                }
                Symbol::Follows(before, after, machine) if session.holds(variable) => {
                    let (gap, to) = (instance.setup(machine, before, after), after.index());
                    if let Some(from) = before.map(OperationId::index) {
                        graph.predecessors[to].push(Arc { from, gap, literal: variable });
                    } else if gap > graph.options[to].0.head {
                        graph.initial_setups[to] = Some((gap, variable));
                    }
                }
                _ => {}
            }
        }
        graph
    }

    fn machine_is_shared(&self, a: OperationId, b: OperationId) -> bool {
        self.options[a.index()].0.machine == self.options[b.index()].0.machine
    }

    /// Or else the clause that forbids a cycle.
    fn topological_order(&self) -> Result<Vec<usize>, Vec<Literal>> {
        let count = self.options.len();
        let (mut order, mut is_done, mut is_open) =
            (Vec::new(), vec![false; count], vec![false; count]);
        for root in 0..count {
            // Each entry is a node, and how many of its predecessors have been entered.
            let mut stack = vec![(root, 0)];
            while let Some((node, entered)) = stack.last_mut().filter(|_| !is_done[root]) {
                let node = *node;
                is_open[node] = true;
                let Some(&Arc { from: before, .. }) = self.predecessors[node].get(*entered) else {
                    (is_done[node], is_open[node]) = (true, false);
                    order.push(node);
                    stack.pop();
                    continue;
                };
                *entered += 1;
                if is_open[before] {
                    let cycle = stack.iter().skip_while(|entry| entry.0 != before);
                    return Err(cycle
                        .map(|&(node, entered)| !self.predecessors[node][entered - 1].literal)
                        .collect());
                }
                stack.extend((!is_done[before]).then_some((before, 0)));
            }
        }
        Ok(order)
    }
}

#[cfg(test)]
mod tests {
    use crate::backends::Backend;
    use crate::backends::sat::{Order, Sat, driver};
    use crate::backends::shared::encoding::Frame;
    use crate::shop::Feature;
    use crate::solver::{Search, Settings, SolveError, Solver, Start, Status};
    use crate::testing::{exhaustive_optimum, random_instance, tiny_real_shop};

    struct WithStep(i64);

    impl Solver for WithStep {
        fn search(&self, search: &Search) -> Result<(), SolveError> {
            let mut frame = Frame::of(search);
            frame.step = self.0;
            driver::solve(&Sat::whole(&Order), search, &frame, false, 1)
                .map_err(|error| SolveError::Failed(error.to_string()))
        }

        fn supports(&self, _: Feature) -> bool {
            true
        }
    }

    /// The longest steps hide whole operations, so that orders form cycles.
    #[test]
    fn any_step_gives_the_true_optimum() {
        let engine: Backend = "cp".parse().unwrap();
        for seed in 0..2000 {
            let (jobs, operations, machines) = [(3, 3, 3), (4, 3, 3), (4, 2, 2)][seed as usize % 3];
            let instance = random_instance(seed, jobs, operations, machines);
            let start = if seed % 2 == 0 { Start::Greedy } else { Start::None };
            let settings = Settings { start, time_limit: None, ..Settings::default() };
            let found = WithStep([2, 3, 4, 7, 15][seed as usize % 5]).solve(&instance, &settings);
            let expected = engine.solve(&instance, &settings).makespan;
            assert_eq!((found.status, found.makespan), (Status::Optimal, expected), "seed {seed}");
        }
    }

    #[test]
    fn any_step_gives_the_true_optimum_with_features() {
        for seed in 0..450 {
            let instance = tiny_real_shop(seed);
            let start = if seed % 7 > 2 { Start::Greedy } else { Start::None };
            let settings = Settings { start, time_limit: None, ..Settings::default() };
            let found = WithStep([2, 4, 15][seed as usize % 3]).solve(&instance, &settings);
            let expected = (Status::Optimal, Some(exhaustive_optimum(&instance)));
            assert_eq!((found.status, found.value), expected, "seed {seed}: {:?}", found.message);
        }
    }
}
