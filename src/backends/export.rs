//! A whole instance's MIP or SAT model, as a file for other solvers.

use std::io;
use std::path::Path;

use super::Backend;
use super::shared::encoding::{Formulation, Frame, Notation, Purpose};
use crate::formats::OutputFile;
use crate::shop::{Instance, Limits, Time};
use crate::solver::{Settings, SolveError, Solver, format_bytes, greedy_schedule};

const EXTENSIONS: [(&str, Notation); 3] =
    [("lp", Notation::Lp), ("mps", Notation::Mps), ("cnf", Notation::Dimacs)];

/// Which model of an instance is meant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The model allows only schedules within this. By default it allows those that are no worse
    /// than the greedy one.
    pub max_makespan: Option<Time>,
    /// The model as textbooks give it, without our improvements.
    pub textbook: bool,
    /// A model that is estimated to need more bytes to solve is refused.
    pub memory_limit: u64,
    pub(crate) big_m_factor: u32,
}

impl Default for ModelOptions {
    fn default() -> Self {
        let memory_limit = Settings::default().memory_limit;
        Self { max_makespan: None, textbook: false, memory_limit, big_m_factor: 1 }
    }
}

impl ModelOptions {
    pub(crate) fn frame<'a>(&self, instance: &'a Instance) -> Frame<'a> {
        // No useful schedule is longer than every operation in a row, and the cap keeps sums in range.
        let horizon = self.max_makespan.map(|limit| limit.min(instance.longest_possible_path()));
        let value = horizon.map_or_else(
            || greedy_schedule(instance).value(instance),
            |horizon| instance.value_at(horizon),
        );
        self.frame_within(instance, instance.limits(value, horizon))
    }

    pub(crate) fn frame_within<'a>(&self, instance: &'a Instance, limits: Limits) -> Frame<'a> {
        let mut frame = Frame::within(instance, instance.simple_bound(), limits, self.textbook);
        frame.big_m_factor = self.big_m_factor;
        frame
    }
}

impl Backend {
    /// Writes a MIP model as `.lp` or `.mps`, or a SAT model as `.cnf`, and returns the largest
    /// makespan that it allows.
    ///
    /// ```
    /// # #[cfg(feature = "sat")] {
    /// use fjssp_compare::backends::{Backend, ModelOptions};
    /// use fjssp_compare::generate::JobShop;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("shop.cnf");
    /// let shop = JobShop::new(3, 3).generate(1)?;
    /// let mut options = ModelOptions::default();
    /// options.max_makespan = Some(300);
    /// let horizon = "sat:order".parse::<Backend>()?.write_model(&shop, &path, &options)?;
    /// assert_eq!(horizon, 300);
    /// assert!(std::fs::read_to_string(path)?.contains("p cnf "));
    /// # }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// When the backend has no such model or lacks one of the shop's features, the model is past
    /// the memory limit, or the file cannot be written.
    pub fn write_model(
        self,
        instance: &Instance,
        path: impl AsRef<Path>,
        options: &ModelOptions,
    ) -> io::Result<Time> {
        if options.max_makespan.is_some_and(Time::is_negative) {
            return Err(io::Error::other("the largest makespan cannot be negative"));
        }
        let frame = options.frame(instance);
        ModelWriter::prepare(self, path.as_ref(), &[])?.write(&frame, options.memory_limit)?;
        Ok(frame.horizon)
    }

    /// The encodings of this build.
    pub(crate) fn encodings() -> impl Iterator<Item = (Self, &'static dyn Formulation)> {
        Self::all().filter_map(|backend| Some((backend, backend.formulation()?)))
    }

    /// The encoding that this backend names; a bare name means its first.
    pub(crate) fn encoding(self) -> io::Result<&'static dyn Formulation> {
        let is_meant = |other: &Self| {
            other.name == self.name && (self.variant.is_none() || other.variant == self.variant)
        };
        let meant = Self::encodings().find(|encoding| is_meant(&encoding.0));
        meant.map(|encoding| encoding.1).ok_or_else(|| {
            let all: Vec<_> = Self::encodings().map(|encoding| encoding.0.to_string()).collect();
            io::Error::other(format!(
                "{self} has no model to write; these have: {}",
                all.join(", ")
            ))
        })
    }

    /// Refuses a shop with a feature that the model would leave out.
    pub(crate) fn require_support(self, instance: &Instance) -> io::Result<()> {
        SolveError::unless_supported(instance, |feature| self.supports(feature))
            .map_err(io::Error::other)
    }
}

pub(crate) struct ModelWriter {
    backend: Backend,
    formulation: &'static dyn Formulation,
    notation: Notation,
    output: OutputFile,
}

impl ModelWriter {
    pub fn prepare(backend: Backend, path: &Path, inputs: &[&Path]) -> io::Result<Self> {
        let formulation = backend.encoding()?;
        let output = OutputFile::prepare(path, inputs)?;
        let possible =
            || EXTENSIONS.iter().filter(|entry| formulation.notations().contains(&entry.1));
        let Some(&(_, notation)) = possible().find(|entry| entry.0 == output.extension()) else {
            return Err(io::Error::other(format!(
                "{backend} is written as {}, not as {}",
                possible().map(|entry| format!(".{}", entry.0)).collect::<Vec<_>>().join(" or "),
                path.display()
            )));
        };
        Ok(Self { backend, formulation, notation, output })
    }

    pub fn write(self, frame: &Frame, memory_limit: u64) -> io::Result<()> {
        self.backend.require_support(frame.instance)?;
        let sizes = self.formulation.sizes(frame, Purpose::Estimate);
        let (size, bytes) = (sizes.model_size(), self.formulation.bytes(&sizes));
        if bytes > memory_limit {
            return Err(io::Error::other(format!(
                "the model is too large: about {} variables and {} constraints, or {} to solve, past the --memory-limit of {}; `explain` shows its size without building it",
                size.variables,
                size.constraints,
                format_bytes(bytes),
                format_bytes(memory_limit)
            )));
        }
        self.output.write_with(|out| self.formulation.write(frame, self.notation, out).map(drop))
    }
}
