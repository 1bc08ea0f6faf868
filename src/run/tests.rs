//! The CP adapters against exhaustive search, on tiny shops with every feature.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::protocol::{self, Message, Order, Task};
use super::{Method, RecordedSettings};
use crate::shop::{Feature, Instance, InstanceBuilder, Objective, Time};
use crate::solver::{Outcome, Search, Settings, SolveError, Start, Status};
use crate::testing::{exhaustive_search, tiny_real_shop};

/// Has one Python serve every task, since its imports take longer than the solving. CP-SAT must
/// take the start as it is: a hint that breaks the model would be dropped silently.
const SERVE_ALL: &str = r#"
import importlib, sys, time
import worker_protocol as protocol

class Lasting(protocol.Connection):
    def on_stop(self, stop): pass
    def serve(self, versions, solve, features):
        task = protocol._read_task(sys.stdin.readline(), time.monotonic())
        try:
            if sys.argv[1] == "cp_sat" and task.start:
                model, solver = adapter.Model(task).model, adapter.configured_solver(task)
                solver.parameters.fix_variables_to_their_hinted_value = True
                assert len(model.proto.solution_hint.vars) == len(model.proto.variables)
                assert solver.solve(model) == adapter.cp_model.OPTIMAL
            solve(task)
            self._send("done")
        except protocol.UnsupportedError as error:
            self._send("unsupported", message=str(error))

adapter, connection = importlib.import_module(sys.argv[1]), Lasting()
while True:
    adapter.main(connection)
"#;

struct Python {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Python {
    fn serving(module: &str) -> Self {
        let mut command = Command::new("python3");
        command.args(["-B", "-c", SERVE_ALL, module]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let models = concat!(env!("CARGO_MANIFEST_DIR"), "/models");
        let mut process = command.current_dir(models).spawn().unwrap();
        Self { output: BufReader::new(process.stdout.take().unwrap()), process }
    }

    fn solve(&mut self, shop: &Instance, settings: &Settings) -> Outcome {
        let referee = Search::begin(shop, settings, &|_| {});
        let recorded = RecordedSettings::of(settings, &Method::parse("cp-sat", &[]).unwrap());
        let order = protocol::line(&Order::Solve(Box::new(Task::of(&referee, recorded))));
        self.process.stdin.as_mut().unwrap().write_all(&order).unwrap();
        for line in (&mut self.output).lines() {
            match serde_json::from_str(&line.unwrap()).unwrap() {
                Message::Schedule(flat) => _ = referee.offer(flat.to_schedule(shop).unwrap(), ""),
                Message::Bound { value, .. } => referee.prove(value, ""),
                Message::Unsupported { message } => {
                    return referee.finish(Err(SolveError::Unsupported(message)));
                }
                Message::Done {} => return referee.finish(Ok(())),
                _ => {}
            }
        }
        panic!("the adapter broke down on {}", shop.name());
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// Each job visits both machines in no time. Each machine is free of setups only if it begins with
/// a job's second step, and both cannot: the times would allow it, but the orders form a cycle.
fn shop_with_a_tempting_cycle(initial_setup: Time) -> Instance {
    let mut shop = InstanceBuilder::new("cycle", 2).unwrap();
    for route in [[0, 1], [1, 0]] {
        shop.add_job();
        for (machine, family) in route.into_iter().zip(["first", "second"]) {
            let operation = shop.add_operation([(machine, 0)]).unwrap();
            shop.set_family(operation, family);
        }
    }
    shop.add_setup(None, Some("first"), "second", 5).unwrap();
    shop.add_setup(None, None, "first", initial_setup).unwrap();
    shop.build().unwrap()
}

fn agrees_with_exhaustive_search(module: &str, seeds: u64, may_refuse: fn(&Instance) -> bool) {
    let mut python = Python::serving(module);
    // An initial setup breaks the triangle inequality here.
    let shops = (0..seeds).map(tiny_real_shop).chain([0, 1].map(shop_with_a_tempting_cycle));
    for (turn, shop) in shops.enumerate() {
        let shortest = || {
            let by_makespan = shop.clone().with_objective(Objective::Makespan).unwrap();
            exhaustive_search(&by_makespan, Time::MAX).unwrap().1
        };
        let (start, max_makespan) = match turn / 10 % 6 {
            0 | 1 => (Start::None, None),
            2 => (Start::Greedy, Some(shortest())),
            3 => (Start::Greedy, Some(shortest() - 1)),
            _ => (Start::Greedy, None),
        };
        let outcome = python.solve(&shop, &Settings { start, max_makespan, ..Settings::default() });
        if outcome.status == Status::Unsupported && may_refuse(&shop) {
            continue;
        }
        let best = exhaustive_search(&shop, max_makespan.unwrap_or(Time::MAX)).map(|best| best.1);
        let status = if best.is_some() { Status::Optimal } else { Status::Infeasible };
        let found = (outcome.status, outcome.value, outcome.message);
        assert_eq!(found, (status, best, None), "{}", shop.name());
    }
}

#[test]
#[ignore = "needs ortools"]
fn cp_sat_agrees_with_exhaustive_search() {
    agrees_with_exhaustive_search("cp_sat", 600, |_| false);
}

#[test]
#[ignore = "needs cplex and docplex"]
fn cp_optimizer_agrees_with_exhaustive_search() {
    agrees_with_exhaustive_search("cp_optimizer", 120, |shop| {
        shop.has(Feature::Setups) && shop.operations().any(|each| shop.shortest_duration(each) == 0)
    });
}
