//! The flags of `solve`, and what they come to.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::builder::RangedU64ValueParser;

use crate::backends::Backend;
use crate::cli::input::InputArgs;
use crate::cli::objective::ObjectiveArgs;
use crate::cli::values;
use crate::run::{Adapter, External, Method, Worker, parse_size};
use crate::shop::Time;
use crate::solver::{MakespanSearch, Settings};

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  fjssp-compare shop.fjs                       Compare MIP, SAT and CP, 10 s each
  fjssp-compare --backend cp --time-limit 60 --schedule plan.csv --gantt plan.svg orders.xlsx
  fjssp-compare --backend cp --objective tardiness orders.xlsx   Keep the due dates
  fjssp-compare --backend cp --certificate shop.cert shop.fjs    With a proof of the bound
  fjssp-compare --backend sat:order,sat:direct --json a.fjs b.fjs > runs.jsonl
  fjssp-compare --backend cp,cp-sat shop.fjs   Beside OR-Tools, after `pip install ortools`
  fjssp-compare --backend cp,external:mine --external 'mine=python3 my_solver.py' shop.fjs

Exit status: 0 when no run failed, 1 when one did, 2 for a wrong call or an unreadable input,
130 after Ctrl-C, which still prints and saves the best so far.";

const COMPARED_BY_DEFAULT: [&str; 3] = ["mip", "sat", "cp"];
const MAX_THREADS: u64 = 1024;

/// Solve instances with each backend in turn (the default command)
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Instance files; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub(super) files: Vec<PathBuf>,

    #[arg(long, value_name = "LIST", value_delimiter = ',', help = backend_help())]
    backend: Vec<String>,
    /// Define the backend external:NAME as a shell command that speaks the worker protocol
    #[arg(long, value_name = "NAME=COMMAND")]
    external: Vec<External>,
    #[command(flatten)]
    pub(super) objective: ObjectiveArgs,

    /// Wall clock per run, encoding included [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Limits")]
    time_limit: Option<Duration>,
    /// Counted steps per run, each roughly a millisecond. Without --time-limit there is then no
    /// time limit, and a run on one thread repeats exactly
    #[arg(long, value_name = "N", help_heading = "Limits")]
    work_limit: Option<u64>,
    /// Memory per run
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = parse_size)]
    #[arg(help_heading = "Limits")]
    memory_limit: u64,
    /// Threads per run
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Limits")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS))]
    threads: usize,
    /// How long a backend's process may take to start; this time is not charged to it
    /// [default: 10, or 120 for the solvers that run through python3]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Limits")]
    pub(super) startup_limit: Option<Duration>,

    /// Wall clock for writing the certificate [default: the run's limits again]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, requires = "certificate")]
    #[arg(help_heading = "Limits")]
    certificate_time: Option<Duration>,
    /// The largest certificate. Past either limit, a lower bound than the run's is certified
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = parse_size)]
    #[arg(requires = "certificate", help_heading = "Limits")]
    pub(super) certificate_size: u64,

    /// Seed of the backends' random choices
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Search")]
    seed: u64,
    /// The schedule that every backend is handed
    #[arg(
        long,
        value_name = "greedy|none|FILE",
        default_value = "greedy",
        help_heading = "Search"
    )]
    pub(super) start: PathBuf,
    /// Accept only schedules that end by N; the status is infeasible when none exists
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(Time).range(0..))]
    #[arg(help_heading = "Search")]
    max_makespan: Option<Time>,
    /// Build the MIP and SAT models as textbooks give them, without our improvements
    #[arg(long, help_heading = "Search")]
    textbook: bool,
    /// The order in which sat tries values of the objective
    #[arg(long, value_name = "ORDER", default_value = "bisection", help_heading = "Search")]
    #[arg(value_parser = values::one_of::<MakespanSearch>(&["bisection", "descending", "ascending"]))]
    makespan_search: MakespanSearch,

    /// Print one run record per line, and nothing else
    #[arg(long, help_heading = "Output")]
    pub(super) json: bool,
    /// Print each point of the trace as it comes, on standard error: `progress: ` and JSON
    #[arg(long, help_heading = "Output")]
    pub(super) json_progress: bool,
    /// Save the best schedule as .csv or .json
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) schedule: Option<PathBuf>,
    /// Save the best schedule's Gantt chart as SVG
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) gantt: Option<PathBuf>,
    /// Save the comparison as one HTML page
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) report: Option<PathBuf>,
    /// Published bounds for the report: CSV, or FJSPLib's bks.json
    #[arg(long, value_name = "FILE", requires = "report", help_heading = "Output")]
    pub(super) best_known: Option<PathBuf>,
    /// After the run, write a proof of the bound of cp, which `verify` checks; gzipped if FILE ends
    /// in .gz. For sat it is a DRAT proof, with its formula in FILE.cnf
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) certificate: Option<PathBuf>,
    /// Show what the backends' processes print, on standard error
    #[arg(long, help_heading = "Output")]
    pub(super) verbose: bool,

    #[command(flatten)]
    pub(super) input: InputArgs,
}

impl Args {
    pub(super) fn methods(&self) -> Result<Vec<Method>> {
        if self.backend.is_empty() {
            return Ok(default_backends().map(|backend| Worker::BuiltIn(backend).into()).collect());
        }
        let parse = |name: &String| Method::parse(name.trim(), &self.external);
        self.backend.iter().map(parse).collect::<Result<_, _>>().map_err(|cause| anyhow!(cause))
    }

    pub(super) fn certificate_limits(&self, run: &Settings) -> Settings {
        match self.certificate_time {
            None => run.clone(),
            time_limit => Settings { time_limit, work_limit: None, ..run.clone() },
        }
    }

    /// Everything but the start, which depends on the instance.
    pub(super) fn settings(&self) -> Settings {
        let defaults = Settings::default();
        Settings {
            time_limit: self
                .time_limit
                .or(defaults.time_limit.filter(|_| self.work_limit.is_none())),
            work_limit: self.work_limit,
            threads: self.threads,
            seed: self.seed,
            memory_limit: self.memory_limit,
            max_makespan: self.max_makespan,
            textbook: self.textbook,
            makespan_search: self.makespan_search,
            ..defaults
        }
    }
}

/// A build without a Cargo feature compares the rest.
fn default_backends() -> impl Iterator<Item = Backend> {
    COMPARED_BY_DEFAULT.iter().filter_map(|name| name.parse().ok())
}

fn backend_help() -> String {
    let all: Vec<_> = Backend::all().map(|backend| backend.to_string()).collect();
    let default: Vec<_> = default_backends().map(|backend| backend.to_string()).collect();
    let adapters: Vec<_> = Adapter::all().map(|adapter| adapter.name).collect();
    format!(
        "Backends to run, with commas between: {}, external:NAME, and through python3 {}. A bare \
         name chooses the variant that suits the instance. With +mean or +max at its end, a \
         backend solves with each operation's mean or longest time, and the true times are put \
         back [default: {}]",
        all.join(", "),
        adapters.join(", "),
        default.join(",")
    )
}
