//! The constraints on single operations and along jobs.

use super::{Activity, Alternative, Meaning, Model};
use crate::backends::cp::bounds::Weighting;
use crate::backends::cp::engine::{Conflict, Domains, Engine, Point, Var};
use crate::shop::Windows;

impl<'a> Model<'a> {
    /// A start for each operation, and an end where its duration depends on the machine.
    pub(super) fn time_variables(
        &mut self,
        windows: &Windows,
        domains: &mut Domains,
    ) -> Result<(), Conflict> {
        let instance = self.instance;
        for operation in instance.operations() {
            let mut alternatives = Vec::new();
            for option in instance.options(operation) {
                let margins = windows.head_on(instance, operation, option.machine)
                    + windows.tail_on(instance, operation, option.machine);
                if margins + option.duration <= self.horizon {
                    alternatives.push(Alternative {
                        machine: option.machine,
                        duration: option.duration,
                        presence: Var::TRUE,
                    });
                }
            }
            alternatives.sort_by_key(|alternative| alternative.duration);
            let shortest = alternatives.first().ok_or(Conflict)?.duration;
            let (head, latest_end) =
                (windows.head(operation), self.horizon - windows.tail(operation));
            self.meanings.push(Meaning::Start(operation));
            let start = Point { var: domains.add_time(head, latest_end - shortest), offset: 0 };
            let end = if alternatives.iter().all(|alternative| alternative.duration == shortest) {
                Point { offset: shortest, ..start }
            } else {
                self.meanings.push(Meaning::End(operation));
                Point { var: domains.add_time(head + shortest, latest_end), offset: 0 }
            };
            self.activities.push(Activity { start, end, alternatives });
        }
        Ok(())
    }

    pub(super) fn each_operation_on_one_machine(
        &mut self,
        engine: &mut Engine,
    ) -> Result<(), Conflict> {
        for operation in self.instance.operations() {
            let mut alternatives =
                std::mem::take(&mut self.activities[operation.index()].alternatives);
            match &mut alternatives[..] {
                [_] => {}
                [first, second] => {
                    first.presence = self
                        .boolean(&mut engine.domains, Meaning::RunsOn(operation, first.machine));
                    second.presence = !first.presence;
                }
                several => {
                    for alternative in several.iter_mut() {
                        alternative.presence = self.boolean(
                            &mut engine.domains,
                            Meaning::RunsOn(operation, alternative.machine),
                        );
                    }
                    engine.add_clause(
                        several.iter().map(|alternative| alternative.presence.holds()),
                        0,
                    )?;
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
            self.activities[operation.index()].alternatives = alternatives;
        }
        Ok(())
    }

    /// One Boolean for each duration above the shortest says "at least this long", so that an
    /// operation lengthens as soon as its faster machines are ruled out.
    pub(super) fn durations(&mut self, engine: &mut Engine) -> Result<(), Conflict> {
        for operation in self.instance.operations() {
            let &Activity { start, end, ref alternatives } = self.activity(operation);
            if start.var == end.var {
                continue;
            }
            let alternatives = alternatives.clone();
            engine.propagators.differences.add(Var::TRUE, start, alternatives[0].duration, end);
            if let [_, slower] = alternatives[..] {
                engine.propagators.differences.add(slower.presence, start, slower.duration, end);
                continue;
            }
            let classes: Vec<_> = alternatives.chunk_by(|a, b| a.duration == b.duration).collect();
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
                for alternative in *class {
                    engine.add_clause([(!alternative.presence).holds(), this_long.holds()], 0)?;
                    engine.add_clause([(!alternative.presence).holds(), (!longer).holds()], 0)?;
                }
                let exactly = class.iter().map(|alternative| alternative.presence);
                engine.add_clause(exactly.chain([!this_long, longer]).map(Var::holds), 0)?;
                this_long = longer;
            }
        }
        Ok(())
    }

    pub(super) fn job_precedences(&self, engine: &mut Engine) {
        for operation in self.instance.operations() {
            if let Some(successor) = self.instance.successor(operation) {
                engine.propagators.differences.add(
                    Var::TRUE,
                    self.activity(operation).end,
                    0,
                    self.activity(successor).start,
                );
            }
        }
    }

    pub(super) fn ready_times(&self, engine: &mut Engine) -> Result<(), Conflict> {
        for activity in &self.activities {
            for alternative in &activity.alternatives {
                let ready = self.instance.ready_time(alternative.machine);
                engine.add_clause(
                    [(!alternative.presence).holds(), activity.start.at_least(ready)],
                    0,
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn weighted_loads(&mut self, weightings: &'a [Weighting], engine: &mut Engine) {
        for weighting in weightings {
            let mut choices = Vec::new();
            for &operation in weighting.operations() {
                let least = weighting.least_cost(self.instance, operation);
                let extra = |option: &Alternative| {
                    (weighting.cost(option.machine, option.duration) - least, option.presence)
                };
                let mut choice: Vec<_> =
                    self.activity(operation).alternatives.iter().map(extra).collect();
                choice.sort_unstable();
                if choice.len() > 1 && choice[choice.len() - 1].0 > 0 {
                    choices.push(choice);
                }
            }
            let dearest: i64 = choices.iter().map(|choice| choice[choice.len() - 1].0).sum();
            // One that has this much slack would cost time at every step and hardly ever act.
            if weighting.slack(self.horizon) as f64 <= dearest as f64 * 0.3 && dearest > 0 {
                engine.propagators.loads.add(choices);
                self.loads.push(weighting);
            }
        }
    }
}
