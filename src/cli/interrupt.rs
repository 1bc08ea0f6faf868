//! Ctrl-C.

use anyhow::{Context, Result};

use super::Exit;
use crate::solver::Cancellation;

/// From now on Ctrl-C cancels the returned flag, and another, a second or more later, ends
/// the program at once.
pub(super) fn catch() -> Result<Cancellation> {
    let cancellation = Cancellation::default();
    let flag = cancellation.clone();
    let mut first_press = None;
    let on_press = move || {
        // A wrapper such as `timeout` passes one press on twice, and that must not lose the work.
        if first_press.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1 {
            std::process::exit(Exit::Interrupted as i32);
        }
        flag.cancel();
    };
    ctrlc::set_handler(on_press).context("cannot watch for Ctrl-C")?;
    Ok(cancellation)
}

/// Presses Ctrl-C once standard input has ended, as it does when the program that holds it dies.
pub(super) fn when_stdin_closes() {
    std::thread::spawn(|| {
        _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        // SAFETY: `kill` takes two integers and touches no memory of ours.
        unsafe { libc::kill(std::process::id().cast_signed(), libc::SIGINT) };
    });
}
