//! A bound's proof for standard checkers: the formula that `encode` writes for the makespan below
//! it, and CaDiCaL's refutation of that in DRAT (Wetzler, Heule and Hunt, 2014).

use std::io::{self, PipeWriter, Write};
use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::cadical::Session;
use super::{Sat, state};
use crate::backends::shared::certifier::{Attempt, Certifier};
use crate::backends::shared::encoding::{Formulation, Frame, Notation, Purpose};
use crate::shop::{Instance, SimpleBounds, Time};
use crate::solver::{Search, format_bytes};

pub(crate) struct DratCertifier<'a> {
    sat: Sat,
    instance: &'a Instance,
    textbook: bool,
}

impl<'a> DratCertifier<'a> {
    pub(in crate::backends) fn new(sat: Sat, search: &Search<'a>) -> Self {
        Self { sat, instance: search.instance(), textbook: search.settings().textbook }
    }

    /// It has a variable for every time: a coarser formula is only a relaxation.
    fn frame(&self, horizon: Time) -> Frame<'a> {
        Frame::new(self.instance, SimpleBounds::of(self.instance).best(), horizon, self.textbook)
    }

    fn solve(
        &self,
        search: &Search,
        frame: &Frame,
        proof: &mut PipeWriter,
        is_lost: &AtomicBool,
    ) -> anyhow::Result<Attempt> {
        let path = format!("/dev/fd/{}", proof.as_raw_fd());
        let loaded =
            Session::load_logging(search, frame, search.settings().seed, Some(&path), |formula| {
                state(self.sat.encoding, frame, formula);
            })?;
        let Some((mut session, ())) = loaded else { return Ok(Attempt::Unfinished) };
        session.stop_when(|| is_lost.load(Relaxed));
        let attempt = match session.ask(&[], u64::MAX)? {
            None => Attempt::Unfinished,
            Some(false) => Attempt::Refuted,
            Some(true) => Attempt::Found(session.schedule()),
        };
        let met_no_conflict = session.conflicts == 1;
        drop(session);
        // CaDiCaL logs nothing if the formula itself has the empty clause.
        if met_no_conflict {
            writeln!(proof, "0")?;
        }
        Ok(attempt)
    }
}

impl Certifier for DratCertifier<'_> {
    /// Below the longest job, the formula has the empty clause. A textbook's domains do not see that.
    fn plain_bound(&self) -> Time {
        if self.textbook { 0 } else { SimpleBounds::of(self.instance).longest_job }
    }

    fn attempt(
        &mut self,
        search: &Search,
        horizon: Time,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Attempt> {
        let frame = self.frame(horizon);
        let bytes = self.sat.bytes(&self.sat.sizes(&frame, Purpose::Estimate));
        if bytes > search.settings().memory_limit {
            let size = format_bytes(bytes);
            return Ok(Attempt::Hopeless(format!(
                "the formula would take about {size}, past the memory limit"
            )));
        }
        // CaDiCaL ignores a failure to write, so its proof comes through a pipe.
        let (mut source, mut sink) = io::pipe()?;
        let is_lost = AtomicBool::new(false);
        std::thread::scope(|scope| {
            let copier = scope.spawn(|| {
                io::copy(&mut source, out).inspect_err(|_| {
                    is_lost.store(true, Relaxed);
                    _ = io::copy(&mut source, &mut io::sink());
                })
            });
            let attempt = self.solve(search, &frame, &mut sink, &is_lost);
            drop(sink);
            let copied = copier.join().expect("copying does not panic")?;
            match attempt.map_err(io::Error::other)? {
                Attempt::Refuted if copied == 0 => Err(io::Error::other("CaDiCaL wrote no proof")),
                attempt => Ok(attempt),
            }
        })
    }

    fn write_formula(&self, horizon: Time, out: &mut dyn Write) -> io::Result<()> {
        self.sat.write(&self.frame(horizon), Notation::Dimacs, out).map(drop)
    }
}
