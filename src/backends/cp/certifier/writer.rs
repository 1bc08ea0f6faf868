//! The engine's log in the words of `docs/certificate-format.md`.

use std::io::{self, Write};

use crate::backends::cp::bounds::Weighting;
use crate::backends::cp::engine::{Entry, Literal, Var};
use crate::backends::cp::model::{Meaning, Model};
use crate::backends::shared::grid::greatest_common_divisor;
use crate::backends::shared::lns::Origin;
use crate::shop::{Instance, OperationId, Time};

/// Up to this many operations, comments say what the numbers stand for.
const MOST_NAMED_OPERATIONS: usize = 20;

pub struct Writer<'a> {
    out: &'a mut dyn Write,
    /// What the model's operations are in the instance.
    origins: &'a [Origin],
    machine_numbers: Vec<usize>,
    /// What is not yet written. Each statement begins with the end of the line before it.
    text: Vec<u8>,
    /// Whether the next step must begin an `apply` statement. Some events need no step.
    is_at_root: bool,
    members: Vec<usize>,
}

impl<'a> Writer<'a> {
    pub fn begin(
        instance: &Instance,
        horizon: Time,
        origins: &'a [Origin],
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let machines = instance.machines_by_profile();
        let mut machine_numbers = vec![0; instance.machine_count()];
        (1..)
            .zip(&machines)
            .for_each(|(number, machine)| machine_numbers[machine.index()] = number);
        write!(out, "fjssp-certificate 1\ninstance {}\nbound {}", instance.hash(), horizon + 1)?;
        if instance.operation_count() <= MOST_NAMED_OPERATIONS {
            let name = |operation| {
                let job = instance.job_label(instance.job_of(operation));
                format!("{job}.{}", instance.operation_label(operation))
            };
            write_legend(out, "operations", instance.operations().map(name))?;
            write_legend(
                out,
                "machines",
                machines.iter().map(|&each| instance.machine_label(each)),
            )?;
        }
        Ok(Self {
            out,
            origins,
            machine_numbers,
            text: Vec::new(),
            is_at_root: false,
            members: Vec::new(),
        })
    }

    /// A whole proof by one load, or by the jobs alone.
    pub fn overloaded(mut self, witness: Option<&Weighting>) -> io::Result<()> {
        if let Some(weighting) = witness {
            self.define_loads(&[weighting])?;
            self.text.extend(b"\napply load:1");
        }
        self.finish()
    }

    pub fn define_loads(&mut self, weightings: &[&Weighting]) -> io::Result<()> {
        for (number, weighting) in (1..).zip(weightings) {
            let weights = || weighting.weights().iter().filter(|weight| weight.1 > 0);
            let divisor = weights().map(|weight| weight.1).fold(0, greatest_common_divisor);
            let terms: Vec<_> = weights()
                .map(|(machine, weight)| {
                    format!("{}*{}", self.machine_numbers[machine.index()], weight / divisor)
                })
                .collect();
            write!(self.text, "\nload {number} {} of ", terms.join(","))?;
            self.members
                .extend(weighting.operations().iter().map(|operation| operation.index() + 1));
            self.members.sort_unstable();
            self.list_members();
        }
        Ok(())
    }

    pub fn write(&mut self, model: &Model, entries: impl Iterator<Item = Entry>) -> io::Result<()> {
        for entry in entries {
            match entry {
                Entry::Root => self.is_at_root = true,
                Entry::Learn(number) => {
                    self.is_at_root = false;
                    self.put("\nclause ").number(number);
                }
                Entry::Literal(literal) => self.put(" ").literal(model, literal),
                Entry::By => _ = self.put(" by"),
                Entry::Claim(literal) => self.step("( ").literal(model, literal),
                Entry::Conclude => _ = self.put(" )"),
                Entry::Clause(number) => _ = self.step("c").number(number),
                Entry::Pair(one, other) => {
                    let (one, other) = (self.task(model, one), self.task(model, other));
                    // What concerns one operation alone, a checker knows without being told.
                    if one != other {
                        self.step("").number(one).put("/").number(other);
                    }
                }
                Entry::Task(time) => self.members.push(self.task(model, time)),
                Entry::Overload => {
                    self.members.sort_unstable();
                    self.step("[").list_members().put("]");
                }
                Entry::Cycle => {
                    self.members.dedup();
                    if self.members.first() == self.members.last() {
                        self.members.pop();
                    }
                    self.step("cycle:").list_members();
                }
                Entry::Load(index) => _ = self.step("load:").number(index + 1),
                Entry::Symmetry(time, machine) => {
                    let (task, machine) =
                        (self.task(model, time), self.machine_numbers[machine as usize]);
                    self.step("symmetry:").number(task).put("@").number(machine);
                }
            }
        }
        self.flush()
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.put("\n").flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    fn literal(&mut self, model: &Model, literal: Literal) {
        let holds = !literal.var().is_mirrored();
        let (not, limit) = if holds { ("", literal.value()) } else { ("!", !literal.value()) };
        let (quantity, operation, limit) = match model.meanings[literal.var().pair()] {
            Meaning::Start(operation) => match self.origins[operation.index()] {
                Origin::Kept(_) => ("s", operation, limit),
                Origin::WaitAfter(_) => ("e", operation, limit),
            },
            Meaning::End(operation) => ("e", operation, limit),
            Meaning::LastsAtLeast(operation, least) => ("d", operation, least - Time::from(!holds)),
            Meaning::RunsOn(operation, machine) => {
                let (operation, machine) =
                    (self.operation(operation), self.machine_numbers[machine.index()]);
                self.put(not).number(operation).put("@").number(machine);
                return;
            }
            Meaning::Before(first, second) => {
                let (first, second) = (self.operation(first), self.operation(second));
                self.put(not).number(first).put("<").number(second);
                return;
            }
            _ => unreachable!("a constant is settled at the root, and the shop is plain"),
        };
        let operation = self.operation(operation);
        self.put(quantity).number(operation).put(if holds { ">=" } else { "<=" }).number(limit);
    }

    fn task(&self, model: &Model, time: Var) -> usize {
        match model.meanings[time.pair()] {
            Meaning::Start(operation) | Meaning::End(operation) => self.operation(operation),
            _ => unreachable!("a task is named by a time"),
        }
    }

    fn operation(&self, in_model: OperationId) -> usize {
        let (Origin::Kept(operation) | Origin::WaitAfter(operation)) =
            self.origins[in_model.index()];
        operation.index() + 1
    }

    fn step(&mut self, start: &str) -> &mut Self {
        let joint = if std::mem::take(&mut self.is_at_root) { "\napply " } else { " " };
        self.put(joint).put(start)
    }

    fn list_members(&mut self) -> &mut Self {
        for place in 0..self.members.len() {
            let member = self.members[place];
            self.put(if place == 0 { "" } else { "," }).number(member);
        }
        self.members.clear();
        self
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text.extend_from_slice(text.as_bytes());
        self
    }

    fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.put(itoa::Buffer::new().format(number))
    }
}

fn write_legend(
    out: &mut dyn Write,
    things: &str,
    names: impl Iterator<Item = String>,
) -> io::Result<()> {
    // Escaping keeps a line end in a label from beginning a statement.
    let entry = |(number, name): (usize, String)| format!("{number} = {}", name.escape_debug());
    write!(out, "\n# {things}: {}", (1..).zip(names).map(entry).collect::<Vec<_>>().join(", "))
}
