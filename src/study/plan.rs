//! The plan file, and the checked plan that it comes to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::Deserialize;

use super::Analysis;
use super::features::FeatureFactor;
use crate::formats::{ReadOptions, read_text};
use crate::generate::{Flexibility, FlexibilityType, JobShop};
use crate::run::{External, LONGEST_SECONDS, Method, parse_size};
use crate::shop::{Feature, Objective, Time};
use crate::solver::{MakespanSearch, Settings, Start};

const MOST_GENERATED: u64 = 100_000;

/// Users keep these files: a key may be added, with a default, but never changed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanFile {
    title: Option<String>,
    #[serde(default)]
    instances: Vec<String>,
    generate: Option<Generate>,
    flexibility: Option<Variants>,
    features: Option<FeatureFactor>,
    #[serde(default)]
    objective: Objective,
    backends: Vec<String>,
    #[serde(default)]
    external: BTreeMap<String, String>,
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    startup_limit: Option<f64>,
    memory_limit: Option<String>,
    threads: Option<usize>,
    seeds: Option<Vec<u64>>,
    start: Option<String>,
    #[serde(default)]
    textbook: bool,
    makespan_search: Option<MakespanSearch>,
    best_known: Option<PathBuf>,
    #[serde(default)]
    analysis: Analysis,
    #[serde(default)]
    input: ReadOptions,
    #[serde(default)]
    slurm: SlurmOptions,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Generate {
    jobs: Option<usize>,
    machines: Option<usize>,
    /// Several sizes, as [jobs, machines].
    #[serde(default)]
    sizes: Vec<[usize; 2]>,
    count: Option<u64>,
    seed: Option<u64>,
    max_duration: Option<Time>,
    /// Several ranges of durations.
    max_durations: Option<Vec<Time>>,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Variants {
    pub types: Vec<FlexibilityType>,
    pub factors: Vec<usize>,
    pub machine_dependent: Vec<bool>,
    /// In percent.
    pub surcharges: Vec<u16>,
    pub seed: u64,
    /// Whether each base has machines and surcharges drawn for it alone.
    pub draw_per_base: bool,
}

impl Default for Variants {
    /// The paper's design.
    fn default() -> Self {
        Self {
            types: FlexibilityType::ALL.into(),
            factors: vec![1, 2, 4],
            machine_dependent: vec![false, true],
            surcharges: vec![Flexibility::PAPERS_SURCHARGE],
            seed: 1,
            draw_per_base: false,
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SlurmOptions {
    pub shards: Option<usize>,
    /// Further arguments for `sbatch`.
    pub options: Vec<String>,
}

impl SlurmOptions {
    /// Whether some option begins in one of these ways.
    pub fn has_any(&self, beginnings: &[&str]) -> bool {
        self.options.iter().any(|option| beginnings.iter().any(|start| option.starts_with(start)))
    }
}

pub(crate) struct Plan {
    pub(super) title: String,
    pub(super) files: Vec<PathBuf>,
    /// Random job shops, each with its seed.
    pub(super) generated: Vec<(JobShop, u64)>,
    pub(super) variants: Option<Variants>,
    pub(super) features: Option<FeatureFactor>,
    pub(super) objective: Objective,
    pub(super) methods: Vec<Method>,
    pub(super) seeds: Vec<u64>,
    pub(super) settings: Settings,
    pub(super) startup_limit: Option<Duration>,
    pub(super) best_known: Option<PathBuf>,
    pub(super) analysis: Analysis,
    pub(super) input: ReadOptions,
    pub(super) slurm: SlurmOptions,
}

impl Plan {
    /// Any `instances` and `best_known` stand in for the plan's own, and are relative to the working folder.
    pub fn read(path: &Path, instances: &[String], best_known: Option<&Path>) -> Result<Self> {
        let text = read_text(path)?;
        let read = || Self::check(toml::from_str(&text)?, path, instances);
        let plan = read().with_context(|| path.display().to_string())?;
        Ok(Self { best_known: best_known.map(Path::to_owned).or(plan.best_known), ..plan })
    }

    fn check(file: PlanFile, path: &Path, instances: &[String]) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let (files, generated) = match instances {
            [] => (
                matching_files(folder, &file.instances)?,
                file.generate.as_ref().map_or(Ok(Vec::new()), Generate::shops)?,
            ),
            _ => (matching_files(Path::new(""), instances)?, Vec::new()),
        };
        ensure!(
            !files.is_empty() || !generated.is_empty(),
            "give `instances` or a [generate] table"
        );
        if let Some(variants) = &file.flexibility {
            require_distinct("flexibility.types", &variants.types)?;
            require_distinct("flexibility.factors", &variants.factors)?;
            require_distinct("flexibility.machine_dependent", &variants.machine_dependent)?;
            require_distinct("flexibility.surcharges", &variants.surcharges)?;
            ensure!(
                variants.surcharges.len() == 1 || variants.machine_dependent.contains(&true),
                "`flexibility.surcharges` needs `true` among `machine_dependent`"
            );
        }
        ensure!(
            !files.is_empty() || file.input.setups.is_none() && file.input.downtime.is_none(),
            "`input.setups` and `input.downtime` are read with `instances`; [features] adds to generated shops"
        );
        let mut needs_due_dates = file.objective == Objective::Tardiness;
        if let Some(features) = &file.features {
            require_distinct("features.sets", &features.sets)?;
            needs_due_dates |= features.sets.iter().any(|set| set.has(Feature::Tardiness));
        }
        let seeds = file.seeds.clone().unwrap_or(vec![1]);
        require_distinct("seeds", &seeds)?;
        require_distinct("backends", &file.backends)?;
        file.analysis.check()?;
        Ok(Self {
            methods: file.methods()?,
            settings: file.settings()?,
            startup_limit: seconds("startup_limit", file.startup_limit)?,
            title: file.title.unwrap_or_else(|| {
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
            }),
            best_known: file.best_known.map(|known| folder.join(known)),
            variants: file.flexibility,
            features: file.features,
            objective: file.objective,
            analysis: file.analysis,
            input: ReadOptions {
                needs_due_dates,
                setups: file.input.setups.as_ref().map(|setups| folder.join(setups)),
                downtime: file.input.downtime.as_ref().map(|stops| folder.join(stops)),
                ..file.input
            },
            slurm: file.slurm,
            files,
            generated,
            seeds,
        })
    }
}

impl PlanFile {
    fn methods(&self) -> Result<Vec<Method>> {
        let externals: Vec<_> = self
            .external
            .iter()
            .map(|(name, command)| External { name: name.clone(), command: command.clone() })
            .collect();
        let method = |name: &String| {
            Method::parse(name, &externals).map_err(|cause| anyhow!("backends: {cause}"))
        };
        self.backends.iter().map(method).collect()
    }

    fn settings(&self) -> Result<Settings> {
        let defaults = Settings::default();
        let threads = self.threads.unwrap_or(1);
        ensure!((1..=1024).contains(&threads), "`threads` must be from 1 to 1024");
        Ok(Settings {
            time_limit: seconds("time_limit", self.time_limit)?
                .or(defaults.time_limit.filter(|_| self.work_limit.is_none())),
            work_limit: self.work_limit,
            threads,
            memory_limit: self
                .memory_limit
                .as_deref()
                .map_or(Ok(defaults.memory_limit), parse_size)
                .map_err(|cause| anyhow!("memory_limit: {cause}"))?,
            start: match self.start.as_deref() {
                None | Some("greedy") => Start::Greedy,
                Some("none") => Start::None,
                Some(other) => bail!("`start` must be \"greedy\" or \"none\", not {other:?}"),
            },
            textbook: self.textbook,
            makespan_search: self.makespan_search.unwrap_or(defaults.makespan_search),
            ..defaults
        })
    }
}

impl Generate {
    fn shops(&self) -> Result<Vec<(JobShop, u64)>> {
        let sizes = match (self.jobs, self.machines, &self.sizes[..]) {
            (Some(jobs), Some(machines), []) => vec![[jobs, machines]],
            (None, None, [_, ..]) => self.sizes.clone(),
            _ => bail!("[generate] takes either `jobs` and `machines`, or `sizes`"),
        };
        require_distinct("generate.sizes", &sizes)?;
        let (first, count) = (self.seed.unwrap_or(1), self.count.unwrap_or(1));
        ensure!(
            (1..=MOST_GENERATED).contains(&count),
            "`generate.count` must be from 1 to {MOST_GENERATED}"
        );
        let max_durations = match (self.max_duration, &self.max_durations) {
            (one, None) => vec![one.unwrap_or(JobShop::DEFAULT_MAX_DURATION)],
            (None, Some(several)) => several.clone(),
            _ => bail!("[generate] takes either `max_duration` or `max_durations`"),
        };
        require_distinct("generate.max_durations", &max_durations)?;
        let mut shops = Vec::new();
        for [jobs, machines] in sizes {
            for &max_duration in &max_durations {
                let shop = JobShop { jobs, machines, max_duration };
                shops.extend((0..count).map(|step| (shop, first.wrapping_add(step))));
            }
        }
        Ok(shops)
    }
}

fn seconds(key: &str, value: Option<f64>) -> Result<Option<Duration>> {
    ensure!(
        value.is_none_or(|seconds| (0.0..=LONGEST_SECONDS).contains(&seconds)),
        "`{key}` must be from 0 to {LONGEST_SECONDS} seconds"
    );
    Ok(value.map(Duration::from_secs_f64))
}

fn require_distinct<T: PartialEq>(key: &str, values: &[T]) -> Result<()> {
    ensure!(!values.is_empty(), "`{key}` is empty");
    ensure!(
        (0..values.len()).all(|place| !values[..place].contains(&values[place])),
        "`{key}` has a value twice"
    );
    Ok(())
}

/// Each file once, with `a2` before `a10`.
fn matching_files(folder: &Path, patterns: &[String]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for pattern in patterns {
        let mut matches = vec![folder.join(pattern)];
        if !matches[0].is_file() {
            let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
            let options = glob::MatchOptions {
                require_literal_leading_dot: true,
                ..glob::MatchOptions::new()
            };
            matches = glob::glob_with(&whole.to_string_lossy(), options)
                .with_context(|| format!("instances: {pattern}"))?
                .collect::<Result<_, _>>()?;
        }
        matches.retain(|path| path.is_file());
        ensure!(
            !matches.is_empty(),
            "instances: no file matches {}",
            folder.join(pattern).display()
        );
        matches.retain(|path| !files.contains(path));
        matches.sort_by_key(|path| {
            let name = path.with_extension("").to_string_lossy().into_owned();
            (
                name.trim_end_matches(|character: char| character.is_ascii_digit()).to_owned(),
                name.len(),
                path.clone(),
            )
        });
        files.extend(matches);
    }
    Ok(files)
}
