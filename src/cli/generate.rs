//! `generate`: a random job shop or a given one, made flexible and given features on request.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::input::{InputArgs, as_flag};
use super::{Exit, terminal, values};
use crate::formats::InstanceWriter;
use crate::generate::{Addition, Flexibility, FlexibilityType, JobShop};
use crate::shop::{Instance, Time};

/// Write a random job shop, make a job shop flexible in one of Teppan's four ways, or add features
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fjssp-compare generate --jobs 10 --machines 5 --seed 7 --output base.fjs
  fjssp-compare generate --base base.fjs --type linked --flex 2 --machine-dependent --output linked.fjs
  fjssp-compare generate --base linked.fjs --add-setups --add-due-dates 80 --output orders.json")]
pub(super) struct Args {
    /// Jobs; each visits every machine once, in a random order
    #[arg(long, value_name = "N", required_unless_present = "base", conflicts_with = "base")]
    jobs: Option<usize>,
    /// Machines, before any parallel copies
    #[arg(long, value_name = "M", required_unless_present = "base", conflicts_with = "base")]
    machines: Option<usize>,
    /// Durations are uniform from 1 to this
    #[arg(long, value_name = "D", default_value_t = JobShop::DEFAULT_MAX_DURATION)]
    #[arg(conflicts_with = "base")]
    max_duration: Time,
    /// Start from this shop, not from a random one
    #[arg(long, value_name = "FILE")]
    base: Option<PathBuf>,
    /// Seed of every random choice
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Which other machines an operation gets: any, copies of its own, those of its group, or the
    /// next ones
    #[arg(long = "type", value_name = "TYPE", requires = "flex")]
    #[arg(value_parser = values::one_of::<FlexibilityType>(&["random", "parallel", "closed", "linked"]))]
    kind: Option<FlexibilityType>,
    /// Machines per operation
    #[arg(long, value_name = "K", requires = "kind")]
    flex: Option<usize>,
    /// Add a random 0 to 100% to the duration of every option
    #[arg(long, requires = "kind")]
    machine_dependent: bool,
    /// Add up to this many percent instead
    #[arg(long, value_name = "PERCENT", requires = "machine_dependent")]
    #[arg(default_value_t = Flexibility::PAPERS_SURCHARGE)]
    surcharge: u16,
    /// The file to write, in the format that its extension names
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    features: FeatureArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Adding features")]
struct FeatureArgs {
    /// Group the jobs into products of this many: one job of each takes in the others [default: 3]
    #[arg(long, value_name = "JOBS")]
    add_assembly: Option<Option<u16>>,
    /// Waits after operations, on average this share of the mean duration [default: 50]
    #[arg(long, value_name = "PERCENT")]
    add_waits: Option<Option<u16>>,
    /// Setups between families of jobs, on average this share of the mean duration [default: 50]
    #[arg(long, value_name = "PERCENT")]
    add_setups: Option<Option<u16>>,
    /// How many families the jobs fall into
    #[arg(long, value_name = "N", requires = "add_setups")]
    #[arg(default_value_t = Addition::DEFAULT_FAMILIES)]
    families: u16,
    /// Stops that take this share of each machine's time [default: 15]
    #[arg(long, value_name = "PERCENT")]
    add_downtime: Option<Option<u16>>,
    /// Due dates, from loose (0) to each job's earliest possible end (100) [default: 70]
    #[arg(long, value_name = "TIGHTNESS")]
    add_due_dates: Option<Option<u16>>,
    /// The jobs' weights are uniform from 1 to this
    #[arg(long, value_name = "W", requires = "add_due_dates")]
    #[arg(default_value_t = Addition::DEFAULT_MAX_WEIGHT)]
    max_weight: u16,
}

impl FeatureArgs {
    fn additions(&self) -> impl Iterator<Item = Addition> {
        let Self { families, max_weight, .. } = *self;
        let size = |flag: Option<Option<u16>>, default| flag.map(|size| size.unwrap_or(default));
        let additions = [
            size(self.add_assembly, Addition::DEFAULT_ASSEMBLY)
                .map(|jobs| Addition::Assembly { jobs }),
            size(self.add_waits, Addition::DEFAULT_WAITS)
                .map(|percent| Addition::Waits { percent }),
            size(self.add_setups, Addition::DEFAULT_SETUPS)
                .map(|percent| Addition::Setups { percent, families }),
            size(self.add_downtime, Addition::DEFAULT_DOWNTIME)
                .map(|percent| Addition::Downtime { percent }),
            size(self.add_due_dates, Addition::DEFAULT_TIGHTNESS)
                .map(|tightness| Addition::DueDates { tightness, max_weight }),
        ];
        additions.into_iter().flatten()
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let inputs: Vec<_> = args.input.files().chain(args.base.as_deref()).collect();
    let output = InstanceWriter::prepare(&args.output, &inputs)?;
    let mut instance = job_shop(args, &output)?;
    if let Some((kind, factor)) = args.kind.zip(args.flex) {
        let flexibility = Flexibility {
            kind,
            factor,
            surcharge: args.machine_dependent.then_some(args.surcharge),
        };
        instance = flexibility.apply(&instance, args.seed)?;
    }
    for addition in args.features.additions() {
        instance = addition.apply(&instance, args.seed)?;
    }
    output.write(&instance, as_flag)?.into_iter().for_each(terminal::warn);
    terminal::note(format_args!(
        "Wrote {}: {}, {}, {}.",
        args.output.display(),
        terminal::counted(instance.job_count(), "job"),
        terminal::counted(instance.machine_count(), "machine"),
        terminal::counted(instance.option_count(), "option")
    ));
    Ok(Exit::Success)
}

fn job_shop(args: &Args, output: &InstanceWriter) -> Result<Instance> {
    Ok(match (&args.base, args.jobs.zip(args.machines)) {
        (Some(base), _) => args.input.read_to_write(base, output)?.instance,
        (None, _) if args.input.files().next().is_some() => bail!(
            "--setups and --downtime name files to read with --base; \
             --add-setups and --add-downtime draw them at random"
        ),
        (None, Some((jobs, machines))) => {
            JobShop { jobs, machines, max_duration: args.max_duration }.generate(args.seed)?
        }
        (None, None) => bail!("give --jobs and --machines, or --base"),
    })
}
