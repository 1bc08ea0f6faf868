//! A finished run's bound to a certificate, or to that of the highest bound that the limits allow.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use super::record::Certified;
use super::trace;
use crate::backends::Backend;
use crate::backends::shared::certifier::{Attempt, Certifier};
use crate::formats::OutputFile;
use crate::shop::{Instance, Schedule, Time, check};
use crate::solver::{Search, Settings, Start, format_bytes};

/// The share of the limits for the run's own bound, and of what is left for each lower one.
const FIRST_SHARE: f64 = 0.8;
const LATER_SHARE: f64 = 0.35;

pub(crate) struct CertificateFiles {
    pub proof: OutputFile,
    /// For `sat`.
    pub formula: Option<OutputFile>,
    /// In bytes, for each file.
    pub size_limit: u64,
}

pub(crate) enum CertifyError {
    /// A valid schedule has this makespan.
    FalseBound(Time),
    NotWritten(io::Error),
}

/// Writes a proof of `bound`, or else of a lower one, and then also says what stood in the way.
/// The limits of `settings` count from now.
pub(crate) fn certify(
    instance: &Instance,
    backend: Backend,
    bound: Time,
    guide: Option<Schedule>,
    settings: &Settings,
    files: &CertificateFiles,
) -> Result<(Certified, Option<String>), CertifyError> {
    let began = Instant::now();
    let limits = Settings { start: Start::None, max_makespan: None, ..settings.clone() };
    let search = Search::begin(instance, &limits, &|_| {});
    let mut drafter = Drafter { instance, certifier: backend.certifier(&search, guide), files };

    // The plain bound is worth its moment even when the limits are spent.
    let mut low = drafter.certifier.plain_bound().min(bound);
    let unlimited = Settings {
        time_limit: None,
        work_limit: None,
        cancellation: Default::default(),
        ..limits.clone()
    };
    let mut best = drafter.prove(low, &unlimited).0?;
    let (mut high, mut target, mut share, mut obstacle) = (bound, bound, FIRST_SHARE, None);
    while low < high && !search.should_stop() {
        let (drafts, spent) = drafter.prove(target, &share_of(&search, share));
        search.charge(spent);
        match drafts? {
            Ok(drafts) => (low, best) = (target, Ok(drafts)),
            Err(cause) => (high, obstacle) = (target - 1, obstacle.or(Some(cause))),
        }
        (target, share) = (low + (high - low + 1) / 2, LATER_SHARE);
    }

    let drafts = best.map_err(|cause| CertifyError::NotWritten(files.proof.named(&cause)))?;
    let bytes = drafts.publish(files).map_err(CertifyError::NotWritten)?;
    let obstacle = (low < bound).then(|| obstacle.unwrap_or_else(|| stopped(&search)).to_string());
    Ok((Certified { lower_bound: low, seconds: trace::seconds(began.elapsed()), bytes }, obstacle))
}

fn share_of(search: &Search, share: f64) -> Settings {
    let steps = |microsteps: u64| (microsteps as f64 * share / 1000.0).ceil() as u64;
    Settings {
        time_limit: search
            .remaining_time()
            .map(|left| left.mul_f64(share).max(Duration::from_millis(1))),
        work_limit: search.remaining_work().map(steps),
        ..search.settings().clone()
    }
}

fn stopped(search: &Search) -> io::Error {
    io::Error::other(match search.remaining_work() {
        _ if search.settings().cancellation.is_cancelled() => "the proof was interrupted",
        Some(0) => "the proof ran out of work; raise --work-limit",
        _ => "the proof ran out of time; raise --certificate-time",
    })
}

struct Drafts {
    proof: NamedTempFile,
    formula: Option<NamedTempFile>,
}

impl Drafts {
    /// Returns the proof's size.
    fn publish(self, files: &CertificateFiles) -> io::Result<u64> {
        let bytes = self.proof.as_file().metadata()?.len();
        if let Some((output, draft)) = files.formula.as_ref().zip(self.formula) {
            output.publish(draft)?;
        }
        files.proof.publish(self.proof).map(|()| bytes)
    }
}

struct Drafter<'a> {
    instance: &'a Instance,
    certifier: Box<dyn Certifier + 'a>,
    files: &'a CertificateFiles,
}

impl Drafter<'_> {
    /// The drafts that prove `bound`, or why there are none; and the microsteps spent.
    fn prove(
        &mut self,
        bound: Time,
        limits: &Settings,
    ) -> (Result<io::Result<Drafts>, CertifyError>, u64) {
        let search = Search::begin(self.instance, limits, &|_| {});
        let drafts = match self.refute(&search, bound - 1) {
            Ok(Ok(drafts)) => Ok(Ok(drafts)),
            Ok(Err(schedule)) => match check(self.instance, &schedule) {
                Ok(makespan) if makespan < bound => Err(CertifyError::FalseBound(makespan)),
                _ => Ok(Err(io::Error::other("the search for a proof broke down"))),
            },
            Err(cause) => Ok(Err(cause)),
        };
        (drafts, search.work_done())
    }

    /// Makes attempts until one gives a proof, or a schedule within the horizon.
    fn refute(&mut self, search: &Search, horizon: Time) -> io::Result<Result<Drafts, Schedule>> {
        let (files, certifier) = (self.files, &mut self.certifier);
        while !search.should_stop() {
            let (proof, attempt) =
                files.draft(&files.proof, |out| certifier.attempt(search, horizon, out))?;
            match attempt {
                Attempt::Unfinished => {}
                Attempt::Hopeless(cause) => return Err(io::Error::other(cause)),
                Attempt::Found(schedule) => return Ok(Err(schedule)),
                Attempt::Refuted => {
                    let write =
                        |output| files.draft(output, |out| certifier.write_formula(horizon, out));
                    let formula =
                        files.formula.as_ref().map(write).transpose()?.map(|draft| draft.0);
                    return Ok(Ok(Drafts { proof, formula }));
                }
            }
        }
        Err(stopped(search))
    }
}

impl CertificateFiles {
    /// Streams what `write` writes to a new draft of `output`.
    fn draft<T>(
        &self,
        output: &OutputFile,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> io::Result<(NamedTempFile, T)> {
        let draft = output.draft()?;
        let file = Limited { file: draft.as_file(), written: 0, limit: self.size_limit };
        let result = if output.extension() == "gz" {
            let mut out = BufWriter::new(GzEncoder::new(file, Compression::fast()));
            let result = write(&mut out)?;
            out.into_inner()?.finish().map(|_| result)
        } else {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|result| out.flush().map(|()| result))
        }?;
        Ok((draft, result))
    }
}

struct Limited<'a> {
    file: &'a File,
    written: u64,
    limit: u64,
}

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.written + bytes.len() as u64 > self.limit {
            let limit = format_bytes(self.limit);
            return Err(io::Error::other(format!("it passed the --certificate-size of {limit}")));
        }
        self.file.write(bytes).inspect(|&count| self.written += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
