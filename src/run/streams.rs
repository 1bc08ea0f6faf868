//! Threads that move a worker's lines, so that a stuck pipe never holds up the supervisor.
//!
//! They are not joined: each ends when its pipe or its channel closes.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use super::process::Pipes;
use super::protocol::Message;

/// A worker that is further ahead than this many messages has to wait.
const BACKLOG: usize = 4;
const REMARKS_KEPT: usize = 3;
const LONGEST_REMARK: usize = 300;

/// A message, or why a line was not one.
pub(super) type Incoming = Result<Message, String>;

pub(super) struct Streams {
    pub orders: Sender<Vec<u8>>,
    /// Disconnects when the worker's standard output and standard error have both closed.
    pub messages: Receiver<Incoming>,
    pub remarks: Remarks,
}

impl Streams {
    pub fn open(pipes: Pipes, longest_line: usize, verbose: bool) -> Self {
        let Pipes { mut input, output, errors } = pipes;
        let (orders, to_write) = mpsc::channel::<Vec<u8>>();
        thread::spawn(move || to_write.iter().try_for_each(|line| input.write_all(&line)));

        let (sender, messages) = mpsc::sync_channel(BACKLOG);
        let remarks = Remarks { latest: Arc::default(), verbose };
        if let Some(errors) = errors {
            let (remarks, connected) = (remarks.clone(), sender.clone());
            thread::spawn(move || {
                lines(errors, 1 << 16).for_each(|line| remarks.add(&line));
                drop(connected);
            });
        }
        let output_remarks = remarks.clone();
        thread::spawn(move || read_messages(output, longest_line, &sender, &output_remarks));
        Self { orders, messages, remarks }
    }
}

fn read_messages(
    output: impl Read,
    longest_line: usize,
    sender: &SyncSender<Incoming>,
    remarks: &Remarks,
) {
    for line in lines(output, longest_line) {
        // Solvers print banners and logs, and not all can be told not to.
        if !line.trim_ascii_start().starts_with(b"{") {
            remarks.add(&line);
            continue;
        }
        let incoming = match serde_json::from_slice(&line) {
            Ok(message) => Ok(message),
            Err(_) if line.len() == longest_line => {
                Err(format!("the worker sent a line of more than {longest_line} bytes"))
            }
            // The worker died in mid-line, and how it died says more.
            Err(error) if error.is_eof() && !line.ends_with(b"\n") => return,
            Err(error) => Err(format!(
                "the worker sent a line that is not a message ({}): {}",
                excerpt(error.to_string().as_bytes()),
                excerpt(&line)
            )),
        };
        if sender.send(incoming).is_err() {
            return;
        }
    }
}

/// Lines with their ends. One that is longer than `longest` comes in pieces.
fn lines(stream: impl Read, longest: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut reader = BufReader::with_capacity(1 << 16, stream);
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        let length = reader.by_ref().take(longest as u64).read_until(b'\n', &mut line).ok()?;
        (length > 0).then_some(line)
    })
}

fn excerpt(line: &[u8]) -> String {
    String::from_utf8_lossy(&line[..line.len().min(LONGEST_REMARK)]).trim().to_owned()
}

/// The last few lines that the worker wrote outside the protocol: the likely cause of a crash.
#[derive(Clone)]
pub(super) struct Remarks {
    latest: Arc<Mutex<VecDeque<String>>>,
    verbose: bool,
}

impl Remarks {
    fn add(&self, line: &[u8]) {
        if self.verbose {
            _ = std::io::stderr().write_all(line);
        }
        let remark = excerpt(line);
        if remark.is_empty() {
            return;
        }
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.len() == REMARKS_KEPT {
            latest.pop_front();
        }
        latest.push_back(remark);
    }

    pub fn text(&self) -> String {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).make_contiguous().join(" | ")
    }
}
