//! Arguments to options, and results to the terminal: a file per command.

mod convert;
mod encode;
mod explain;
mod generate;
mod input;
mod inspect;
mod interrupt;
mod model;
mod objective;
mod render;
mod report;
mod solve;
mod study;
mod terminal;
mod values;
mod verify;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::backends::Backend;
use crate::formats::InstanceWriter;

/// Compare MIP, SAT and CP solvers on the flexible job shop scheduling problem
///
/// Without a command, it solves the given files.
#[derive(Parser)]
#[command(
    version,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    max_term_width = 100,
    after_help = solve::EXAMPLES
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::Args,
    /// Take the end of standard input for Ctrl-C, so as not to outlive the calling program
    #[arg(long, global = true, hide = true)]
    until_stdin_closes: bool,
}

#[derive(Subcommand)]
enum Command {
    Solve(Box<solve::Args>),
    Inspect(inspect::Args),
    Verify(verify::Args),
    Convert(convert::Args),
    Generate(generate::Args),
    Encode(encode::Args),
    Explain(explain::Args),
    Study(study::Args),
    Report(report::Args),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(fjssp-compare completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Run a built-in backend under the worker protocol
    #[command(hide = true)]
    Worker {
        backend: Backend,
    },
    /// Write the disjunctive model of the `solve` message on standard input, as an LP file
    #[command(hide = true)]
    WorkerModel {
        output: PathBuf,
    },
    /// Write the instance of the `solve` message on standard input, as `convert` would
    #[command(hide = true)]
    WorkerInstance {
        output: PathBuf,
    },
    #[command(hide = true)]
    Render(render::Args),
}

/// The exit status. A command that returns an error ends with [`Exit::WrongCall`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// A run failed, or a check found a fault.
    Fault = 1,
    WrongCall = 2,
    Interrupted = 130,
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    if cli.until_stdin_closes {
        interrupt::when_stdin_closes();
    }
    let command = cli.command.unwrap_or_else(|| Command::Solve(Box::new(cli.solve)));
    let exit = dispatch(command).unwrap_or_else(|error| {
        if error.downcast_ref().is_some_and(terminal::is_closed_pipe) {
            return Exit::Success;
        }
        terminal::error(input::with_flags(&error));
        Exit::WrongCall
    });
    ExitCode::from(exit as u8)
}

fn dispatch(command: Command) -> Result<Exit> {
    match command {
        Command::Solve(args) => solve::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Encode(args) => encode::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Study(args) => study::run(&args),
        Command::Report(args) => report::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Render(args) => render::run(&args),
        Command::WorkerInstance { output } => {
            let instance = crate::run::instance_of_task()?;
            InstanceWriter::prepare(&output, &[])?.write(&instance, input::as_flag)?;
            Ok(Exit::Success)
        }
        Command::Completions { shell } => print_completions(shell),
        Command::Worker { backend } => Ok(crate::run::serve(backend).map(|()| Exit::Success)?),
        Command::WorkerModel { output } => {
            Ok(crate::run::export_model(&output).map(|()| Exit::Success)?)
        }
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<Exit> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), env!("CARGO_PKG_NAME"), &mut script);
    terminal::write_out(|out: &mut dyn io::Write| out.write_all(&script))?;
    Ok(Exit::Success)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
    }
}
