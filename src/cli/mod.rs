//! The command line.

use std::process::ExitCode;

/// Runs the `nearmiss` command on this process's arguments and standard streams.
pub fn run() -> ExitCode {
    eprintln!("nearmiss: the command line is not built yet");
    ExitCode::from(2)
}
