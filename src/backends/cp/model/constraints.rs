//! The constraints on single operations and along jobs.

use super::{Activity, Meaning, Model, OptionVar};
use crate::backends::cp::bounds::Weighting;
use crate::backends::cp::engine::{Conflict, Domains, Engine, Entry, Point, Term, Var};
use crate::backends::shared::symmetry::Class;
use crate::backends::tuning::SYMMETRY_DEPTH;
use crate::shop::{DueJob, HeadsAndTails, Objective};

impl<'a> Model<'a> {
    /// A start for each operation, and an end where its duration depends on the machine.
    pub(super) fn time_variables(
        &mut self,
        heads_and_tails: &HeadsAndTails,
        domains: &mut Domains,
    ) -> Result<(), Conflict> {
        let instance = self.instance;
        for operation in instance.operations() {
            let mut options = Vec::new();
            for option in instance.options(operation) {
                if heads_and_tails.path_through(instance, operation, option) <= self.limits.horizon
                {
                    options.push(OptionVar {
                        machine: option.machine,
                        duration: option.duration,
                        presence: Var::TRUE,
                    });
                }
            }
            options.sort_by_key(|option| option.duration);
            let shortest = options.first().ok_or(Conflict)?.duration;
            let (head, latest_end) = (
                heads_and_tails.head(operation),
                self.limits.horizon - heads_and_tails.tail(operation),
            );
            self.meanings.push(Meaning::Start(operation));
            let start = Point { var: domains.add_time(head, latest_end - shortest), offset: 0 };
            let end = if options.iter().all(|option| option.duration == shortest) {
                Point { offset: shortest, ..start }
            } else {
                self.meanings.push(Meaning::End(operation));
                Point { var: domains.add_time(head + shortest, latest_end), offset: 0 }
            };
            self.activities.push(Activity { start, end, options, rank: None });
        }
        Ok(())
    }

    pub(super) fn each_operation_on_one_machine(
        &mut self,
        engine: &mut Engine,
    ) -> Result<(), Conflict> {
        for operation in self.instance.operations() {
            let mut options = std::mem::take(&mut self.activities[operation.index()].options);
            match &mut options[..] {
                [_] => {}
                [first, second] => {
                    first.presence = self
                        .boolean(&mut engine.domains, Meaning::RunsOn(operation, first.machine));
                    second.presence = !first.presence;
                }
                several => {
                    for option in several.iter_mut() {
                        option.presence = self.boolean(
                            &mut engine.domains,
                            Meaning::RunsOn(operation, option.machine),
                        );
                    }
                    engine.add_clause(several.iter().map(|option| option.presence.holds()), 0)?;
                    for (index, one) in several.iter().enumerate() {
                        for other in &several[..index] {
                            engine.add_clause(
                                [(!one.presence).holds(), (!other.presence).holds()],
                                0,
                            )?;
                        }
                    }
                }
            }
            self.activities[operation.index()].options = options;
        }
        Ok(())
    }

    /// One Boolean for each duration above the shortest says "at least this long", so that an
    /// operation lengthens as soon as its faster machines are ruled out.
    pub(super) fn durations(&mut self, engine: &mut Engine) -> Result<(), Conflict> {
        for operation in self.instance.operations() {
            let &Activity { start, end, ref options, .. } = self.activity(operation);
            if start.var == end.var {
                continue;
            }
            let options = options.clone();
            engine.propagators.differences.add(Var::TRUE, start, options[0].duration, end);
            if let [_, slower] = options[..] {
                engine.propagators.differences.add(slower.presence, start, slower.duration, end);
                continue;
            }
            let classes: Vec<_> = options.chunk_by(|a, b| a.duration == b.duration).collect();
            let mut this_long = Var::TRUE;
            for (index, class) in classes.iter().enumerate() {
                let longer = match classes.get(index + 1) {
                    Some(next) => {
                        let longer = self.boolean(
                            &mut engine.domains,
                            Meaning::LastsAtLeast(operation, next[0].duration),
                        );
                        engine.propagators.differences.add(longer, start, next[0].duration, end);
                        longer
                    }
                    None => Var::FALSE,
                };
                engine.add_clause([(!longer).holds(), this_long.holds()], 0)?;
                for option in *class {
                    engine.add_clause([(!option.presence).holds(), this_long.holds()], 0)?;
                    engine.add_clause([(!option.presence).holds(), (!longer).holds()], 0)?;
                }
                let exactly = class.iter().map(|option| option.presence);
                engine.add_clause(exactly.chain([!this_long, longer]).map(Var::holds), 0)?;
                this_long = longer;
            }
        }
        Ok(())
    }

    pub(super) fn job_precedences(&self, engine: &mut Engine) {
        for operation in self.instance.operations() {
            let (end, delay) = (self.activity(operation).end, self.instance.delay(operation));
            for successor in self.instance.successors(operation) {
                let differences = &mut engine.propagators.differences;
                differences.add(Var::TRUE, end, delay, self.activity(successor).start);
                if let Some([earlier, later]) = self.ranks([operation, successor]) {
                    differences.add(Var::TRUE, earlier, 1, later);
                }
            }
        }
    }

    /// For each job that may be late, a time at or after its due date and its end.
    pub(super) fn late_jobs(&mut self, engine: &mut Engine) {
        let instance = self.instance;
        if instance.objective() != Objective::Tardiness {
            return;
        }
        let deadlines = instance.deadlines(self.limits);
        for DueJob { job, due, weight } in instance.due_jobs() {
            if deadlines[job.index()] > due {
                self.meanings.push(Meaning::JobEnd(job));
                let time = engine.domains.add_time(due, deadlines[job.index()]);
                engine.propagators.sum.add(Term { time, origin: due, weight });
                for last in instance.operations_of(job).filter(|&on| instance.may_end_job(on)) {
                    let (end, job_end) = (self.activity(last).end, Point { var: time, offset: 0 });
                    engine.propagators.differences.add(Var::TRUE, end, 0, job_end);
                }
            }
        }
    }

    pub(super) fn ready_times(&self, engine: &mut Engine) -> Result<(), Conflict> {
        for activity in &self.activities {
            for option in &activity.options {
                let ready = self.instance.ready_time(option.machine);
                engine
                    .add_clause([(!option.presence).holds(), activity.start.at_least(ready)], 0)?;
            }
        }
        Ok(())
    }

    /// An operation may use a machine only if one listed earlier uses the machine before it.
    pub(super) fn value_precedence(&self, engine: &mut Engine) -> Result<(), Conflict> {
        let presence = |operation, machine| {
            let mut options = self.activity(operation).options.iter();
            options.find(|option| option.machine == machine).map_or(Var::FALSE, |on| on.presence)
        };
        for Class { machines, operations } in &self.symmetry.classes {
            for &[before, machine] in machines.array_windows() {
                for (index, &operation) in operations.iter().enumerate().take(SYMMETRY_DEPTH) {
                    let earlier = operations[..index].iter().map(|&other| presence(other, before));
                    let literals = earlier.chain([!presence(operation, machine)]);
                    let step =
                        Entry::Symmetry(self.activity(operation).start.var, machine.index() as u32);
                    engine.add_justified(literals.map(Var::holds), step)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn weighted_loads(&mut self, weightings: &'a [Weighting], engine: &mut Engine) {
        for weighting in weightings {
            let mut operations = Vec::new();
            for &operation in weighting.operations() {
                let least = weighting.least_cost(self.instance, operation);
                let extra = |option: &OptionVar| {
                    (weighting.cost(option.machine, option.duration) - least, option.presence)
                };
                let mut costs: Vec<_> =
                    self.activity(operation).options.iter().map(extra).collect();
                costs.sort_unstable();
                if costs.len() > 1 && costs[costs.len() - 1].0 > 0 {
                    operations.push(costs);
                }
            }
            let dearest: i64 = operations.iter().map(|costs| costs[costs.len() - 1].0).sum();
            // One that has this much slack would cost time at every step and hardly ever act.
            if weighting.slack(self.limits.horizon) as f64 <= dearest as f64 * 0.3 && dearest > 0 {
                engine.propagators.loads.add(operations);
                self.loads.push(weighting);
            }
        }
    }
}
