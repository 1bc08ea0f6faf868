//! The `fjssp-compare` command.

fn main() -> std::process::ExitCode {
    fjssp_compare::cli::main()
}
