//! A study as a Slurm job array, with a shard for each task.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{PathBuf, absolute};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::{Store, Study};

const SCRIPT: &str = "slurm/job.sh";
/// Slurm's own default, for a cluster that does not say.
const USUAL_ARRAY_LIMIT: usize = 1001;
/// Unless the plan says otherwise, a task gets about this much work: schedulers dislike short jobs.
const TASK_LENGTH: Duration = Duration::from_secs(600);
/// For reading the instances, and for the reports.
const SPARE_TIME: Duration = Duration::from_secs(120);
const SPARE_MEMORY: u64 = 256 << 20;

// An option of the plan's overrides our directive of the same name, but conflicts with a related one.
// These are the beginnings of such options, since `sbatch` accepts abbreviations.
/// `--mem-per-cpu` and `--mem-per-gpu`, which `sbatch` refuses beside `--mem`.
const MEMORY_OPTIONS: &[&str] = &["--mem-p"];
/// `--threads-per-core`, and `--hint` and `--extra-node-info`, which also set it.
const HYPERTHREAD_OPTIONS: &[&str] = &["--threads", "--hin", "--extra-", "-B"];
/// The usual ways for a plan to ask for the same as we do.
const WHOLE_CORE_OPTIONS: &[&str] = &["--threads-per-core=1", "--hint=nomultithread"];

/// A job array that is written, and not yet submitted.
pub(crate) struct Array {
    pub tasks: usize,
    pub script: PathBuf,
    folder: PathBuf,
    options: Vec<String>,
}

impl Array {
    /// `arguments` are those of the `study` command that each task runs, without its shard.
    pub fn write(
        study: &Study,
        lacking: &[usize],
        store: &Store,
        at_once: usize,
        arguments: &[OsString],
    ) -> Result<Self> {
        let (plan, settings) = (&study.plan, &study.plan.settings);
        // A step of work is about a millisecond; ten allow for a slow node.
        let by_work = |runs: usize| {
            Duration::from_millis(settings.work_limit.unwrap_or(0).saturating_mul(10))
                .saturating_add(super::OVERHEAD)
                .saturating_mul(runs.div_ceil(at_once) as u32)
        };
        let longest = |runs| study.longest_time(runs, at_once).unwrap_or_else(|| by_work(runs));
        let wanted = plan.slurm.shards.unwrap_or(
            (longest(lacking.len()).div_duration_f64(TASK_LENGTH).ceil() as usize).max(2),
        );
        let tasks = wanted.min(lacking.len()).min(array_limit()).max(1);
        let mut loads = vec![0; tasks];
        lacking.iter().for_each(|&run| loads[study.shard_of(run, tasks)] += 1);
        let minutes = longest(loads.into_iter().max().unwrap_or(0))
            .mul_f64(1.1)
            .saturating_add(SPARE_TIME)
            .as_secs()
            .div_ceil(60);
        let megabytes = settings
            .memory_limit
            .saturating_add(SPARE_MEMORY)
            .saturating_mul(at_once as u64)
            .div_ceil(1 << 20);

        let mut directives = vec![
            "--job-name=fjssp-compare".to_owned(),
            format!("--array=0-{}", tasks - 1),
            format!("--time={minutes}"),
            "--ntasks=1".to_owned(),
            format!("--cpus-per-task={}", settings.threads * at_once),
            "--output=slurm/%A_%a.log".to_owned(),
        ];
        if !plan.slurm.has_any(MEMORY_OPTIONS) {
            directives.push(format!("--mem={megabytes}M"));
        }
        // Slurm's CPU is a hyperthread, and two runs on one core would slow each other.
        let plan_decides = plan.slurm.has_any(HYPERTHREAD_OPTIONS);
        if !plan_decides {
            directives.push("--threads-per-core=1".to_owned());
        }

        // No text of the user's is in a directive, and all of it is quoted in the commands.
        let mut script =
            format!("#!/bin/sh\n#SBATCH {}\nset -eu\ncd ", directives.join("\n#SBATCH "))
                .into_bytes();
        script.extend(quoted(std::env::current_dir()?.as_os_str()));
        script.extend(b"\nexec");
        for word in [std::env::current_exe()?.into_os_string()].iter().chain(arguments) {
            script.push(b' ');
            script.extend(quoted(word));
        }
        if !plan_decides || plan.slurm.has_any(WHOLE_CORE_OPTIONS) {
            script.extend(b" --whole-cores");
        }
        script.extend(format!(" --shard \"$((SLURM_ARRAY_TASK_ID + 1))/{tasks}\"\n").bytes());
        store.write(SCRIPT, script)?;
        Ok(Self {
            tasks,
            script: store.path(SCRIPT),
            folder: absolute(store.path("."))?,
            options: plan.slurm.options.clone(),
        })
    }

    /// Returns the job's id.
    pub fn submit(&self) -> Result<String> {
        let output = Command::new("sbatch")
            .arg("--parsable")
            .args(&self.options)
            .arg(SCRIPT)
            .current_dir(&self.folder)
            .output();
        let output = output.with_context(|| {
            format!("cannot run sbatch; the script is {}", self.script.display())
        })?;
        if !output.status.success() {
            bail!(
                "sbatch refused {}: {}",
                self.script.display(),
                String::from_utf8_lossy(&output.stderr).trim()
            );
        }
        Ok(String::from_utf8_lossy(&output.stdout)
            .trim()
            .split(';')
            .next()
            .unwrap_or_default()
            .to_owned())
    }
}

/// The most tasks in one array. They count from 0, since the limit is on their numbers.
fn array_limit() -> usize {
    let config = Command::new("scontrol")
        .args(["show", "config"])
        .output()
        .map(|output| output.stdout)
        .unwrap_or_default();
    let config = String::from_utf8_lossy(&config);
    let setting = |name: &str| {
        let value = config.split_once(name)?.1.trim_start().strip_prefix('=')?.trim_start();
        value.split(|character: char| !character.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    setting("MaxArraySize")
        .unwrap_or(USUAL_ARRAY_LIMIT)
        .min(setting("max_array_tasks").unwrap_or(usize::MAX))
}

/// One word for the shell, whatever it holds.
fn quoted(word: &OsStr) -> Vec<u8> {
    let parts: Vec<_> = word.as_bytes().split(|&byte| byte == b'\'').collect();
    [b"'", &parts.join(&b"'\\''"[..])[..], b"'"].concat()
}

/// The same for people, with quotes only where they are needed.
pub(crate) fn shell_word(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_-.,/=:+".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    String::from_utf8_lossy(&quoted(word.as_ref())).into_owned()
}
