//! `solve`: each backend in turn on each instance.

mod args;
mod certificate;
mod outputs;
mod progress;
mod table;

use std::path::Path;

use anyhow::{Result, bail};

pub(super) use args::{Args, EXAMPLES};

use super::verify::read_checked_schedule;
use super::{Exit, interrupt, terminal};
use crate::run::{self, Method, Record, Supervision};
use crate::shop::Instance;
use crate::solver::{Settings, Start, Status};
use outputs::Outputs;
use progress::Progress;

pub(super) fn run(args: &Args) -> Result<Exit> {
    // Whatever can be refused is refused before the first run.
    let methods = args.methods()?;
    let mut outputs = Outputs::prepare(args, &methods)?;
    let certificate = outputs.certificate.take();
    let (instances, caveats) = read_instances(args)?;
    let mut settings = args.settings();
    settings.start = read_start(&args.start, &instances)?;
    settings.cancellation = interrupt::catch()?;

    let mut records = Vec::new();
    let mut printed = 0;
    let hashes: Vec<_> = instances.iter().map(Instance::hash).collect();
    for (index, instance) in instances.iter().enumerate() {
        for method in &methods {
            if !settings.cancellation.is_cancelled() && !terminal::reader_left() {
                let record = run_with_progress(instance, method, &settings, args);
                records.push(Record { caveats: caveats[index].clone(), ..record });
            }
        }
        // A record is final once no run of the same problem is left to refute its bound.
        let to_come = &hashes[index + 1..];
        if !records[printed..].iter().any(|record| to_come.contains(&record.instance.hash)) {
            run::refute_false_bounds(&mut records[printed..]);
            if certificate.is_none() {
                print_records(&mut records[printed..], outputs.need_schedules(), args)?;
            }
            printed = records.len();
        }
    }
    // The results are safe before a certificate can fill the disk.
    let saved = outputs.save(&methods, &records, &instances);
    if !args.json {
        terminal::print(table::comparison(&records))?;
    }
    if let Some(certificate) = certificate {
        let limits = args.certificate_limits(&settings);
        let certified = certificate.write(&instances[0], &mut records, &limits);
        print_records(&mut records, false, args)?;
        match certified {
            Ok(Some(line)) if !args.json => terminal::print(format_args!("\n{line}"))?,
            Ok(_) => {}
            Err(error) if saved.is_ok() => return Err(error),
            Err(error) => terminal::error(error),
        }
    }
    saved?;

    Ok(if settings.cancellation.is_cancelled() {
        Exit::Interrupted
    } else if records.iter().any(|record| record.status == Status::Failed) {
        Exit::Fault
    } else {
        Exit::Success
    })
}

/// With the caveats of each.
fn read_instances(args: &Args) -> Result<(Vec<Instance>, Vec<Vec<String>>)> {
    if args.files.iter().chain([&args.start]).filter(|&path| path == "-").count() > 1 {
        bail!("standard input can be read only once");
    }
    let readings = args.files.iter().map(|path| args.objective.read(&args.input, path));
    readings.map(|reading| reading.map(|reading| (reading.instance, reading.caveats))).collect()
}

fn read_start(start: &Path, instances: &[Instance]) -> Result<Start> {
    Ok(match (start.to_str(), instances) {
        (Some("greedy"), _) => Start::Greedy,
        (Some("none"), _) => Start::None,
        (_, [instance]) => match read_checked_schedule(start, instance)? {
            Ok((schedule, _)) => Start::Given(schedule),
            Err(faults) => bail!(
                "the start {} is not valid: {} (`verify` lists every violation)",
                start.display(),
                terminal::printable(&faults[0])
            ),
        },
        _ => bail!("--start FILE takes one instance"),
    })
}

fn run_with_progress(
    instance: &Instance,
    method: &Method,
    settings: &Settings,
    args: &Args,
) -> Record {
    let title = format!("{} {method}", instance.name());
    let progress =
        Progress::start(&title, settings.time_limit, !args.verbose && !args.json_progress);
    let supervision = Supervision {
        startup_limit: args.startup_limit,
        verbose: args.verbose,
        progress: &|point| {
            progress.show(instance.objective(), point);
            if args.json_progress {
                progress::print_json(method, point);
            }
        },
    };
    run::run(instance, method, settings, supervision)
}

fn print_records(records: &mut [Record], keep_schedules: bool, args: &Args) -> Result<()> {
    for record in records {
        if args.json {
            terminal::print_json(record)?;
        }
        if !keep_schedules {
            record.schedule = None;
        }
    }
    Ok(())
}
