//! `--certificate`: whose bound is certified, and what the user is told.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use anyhow::{Result, bail};

use super::Args;
use crate::backends::Backend;
use crate::certificate;
use crate::cli::terminal;
use crate::formats::{OutputFile, schedule_from_rows};
use crate::run::{CertificateFiles, CertifyError, Method, Record, Worker, certify};
use crate::shop::Instance;
use crate::solver::{Settings, Status, format_bytes};

/// The backends that have certificates, in the order of preference.
const CERTIFIED: [&str; 2] = ["cp", "sat"];

pub(super) struct Certificate {
    /// The backend's place in the list.
    place: usize,
    backend: Backend,
    files: CertificateFiles,
}

impl Certificate {
    pub fn prepare(args: &Args, methods: &[Method], inputs: &[&Path]) -> Result<Option<Self>> {
        let Some(path) = &args.certificate else { return Ok(None) };
        if args.files.len() > 1 {
            bail!("--certificate takes one instance");
        }
        let named = |name: &&str| {
            methods.iter().enumerate().find_map(|(place, method)| match method.worker {
                Worker::BuiltIn(backend) if backend.name() == *name => Some((place, backend)),
                _ => None,
            })
        };
        let Some((place, backend)) = CERTIFIED.iter().find_map(named) else {
            let cause = match methods[0].worker.name() {
                "mip" => {
                    "HiGHS computes its bounds in floating point, within tolerances, and logs no proof"
                }
                _ => "only cp and sat log a proof",
            };
            bail!(
                "{} has no certificate: {cause}. cp can certify a bound B that any backend found: run \
                 --backend cp --max-makespan B-1 --certificate FILE, with the number in place of B-1",
                methods[0]
            );
        };
        if ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name)) {
            bail!("a certificate cannot share standard output with the results; name a file");
        }
        let proof = OutputFile::prepare(path, inputs)?;
        let mut formula = None;
        if backend.name() == "sat" {
            if proof.is_stream() {
                bail!("sat's certificate is two files, so {} cannot take it", path.display());
            }
            let plain =
                if proof.extension() == "gz" { path.with_extension("") } else { path.clone() };
            formula = Some(OutputFile::prepare(&plain.with_added_extension("cnf"), inputs)?);
        }
        let files = CertificateFiles { proof, formula, size_limit: args.certificate_size };
        Ok(Some(Self { place, backend, files }))
    }

    pub fn outputs(&self) -> impl Iterator<Item = &OutputFile> {
        [&self.files.proof].into_iter().chain(&self.files.formula)
    }

    /// Certifies its backend's run, and enters that in the record. Returns a line to print.
    pub fn write(
        &self,
        instance: &Instance,
        records: &mut [Record],
        limits: &Settings,
    ) -> Result<Option<String>> {
        if let Err(cause) = certificate::require_plain(instance) {
            let path = self.files.proof.path().display();
            terminal::warn(format_args!("{path} is not written: {cause}, with any backend"));
            return Ok(None);
        }
        let Some(record) =
            records.get_mut(self.place).filter(|record| record.status != Status::Failed)
        else {
            terminal::warn("there is no bound to certify");
            return Ok(None);
        };
        survive_file_size_limit();
        let guide =
            record.schedule.as_ref().and_then(|rows| schedule_from_rows(instance, rows).ok());
        // A bare `sat` has chosen its encoding by now.
        let variant = record
            .variant
            .as_ref()
            .and_then(|variant| format!("{}:{variant}", record.backend).parse().ok());
        let (backend, bound) = (variant.unwrap_or(self.backend), record.lower_bound);
        // The run's record must outlive a fault in this.
        let certified = catch_unwind(AssertUnwindSafe(|| {
            certify(instance, backend, bound, guide, limits, &self.files)
        }));
        let Ok(certified) = certified else {
            bail!("there is no certificate: its search broke down")
        };
        let (certified, obstacle) = match certified {
            Ok(written) => written,
            Err(CertifyError::NotWritten(error)) => bail!("there is no certificate: {error}"),
            Err(CertifyError::FalseBound(makespan)) => {
                record.refute("the search for a certificate", makespan);
                return Ok(record
                    .message
                    .as_ref()
                    .map(|cause| format!("The run has failed: {cause}.")));
            }
        };
        record.certificate = Some(certified);
        if let Some(obstacle) = obstacle {
            terminal::warn(format_args!(
                "the certificate proves only the lower bound {}, not the run's {}: {obstacle}",
                certified.lower_bound, record.lower_bound
            ));
        }
        let formula = self
            .files
            .formula
            .as_ref()
            .map(|file| format!(", a DRAT refutation of {}", file.path().display()));
        Ok(Some(format!(
            "The bound {} is certified by {} ({}, {:.2} s){}.",
            certified.lower_bound,
            self.files.proof.path().display(),
            format_bytes(certified.bytes),
            certified.seconds,
            formula.unwrap_or_default()
        )))
    }
}

/// Makes a write past `ulimit -f` an error, where it would end the program.
fn survive_file_size_limit() {
    // SAFETY: ignoring a signal installs no handler, and touches no memory of ours.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}
