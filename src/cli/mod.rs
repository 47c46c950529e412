//! The command line. Only this layer knows flags, terminals and exit statuses.

mod args;
mod inputs;
mod least_cost;
mod logging;
mod messages;
mod print;
mod query;
mod runner;
mod search;
mod spellings;
mod status;
mod symbols;

use std::process::ExitCode;

use self::args::{Args, generate};
use self::messages::Failure;
use self::print::stdout;
use self::status::Status;

use crate::files::file_types;
use crate::matcher::Matcher;
use crate::symbols::worker;

/// Runs the `nearmiss` command on this process's arguments and standard streams.
pub fn run() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|first| first == worker::ARGUMENT) {
        return worker::serve();
    }
    let args = match Args::from_process() {
        Ok(args) => args,
        Err(error) if error.use_stderr() => return exit(Err(error.into())),
        Err(help) => help.exit(),
    };
    logging::init();
    if args.lsp {
        return crate::lsp::serve();
    }
    exit(dispatch(&args))
}

fn exit(outcome: Result<Status, Failure>) -> ExitCode {
    let status = outcome.unwrap_or_else(|failure| {
        messages::fail(&failure);
        Status::Failed
    });
    ExitCode::from(status as u8)
}

fn dispatch(args: &Args) -> Result<Status, Failure> {
    if let Some(artifact) = args.generate {
        return stdout::print_all(generate::render(artifact)?);
    }
    if args.type_list {
        return stdout::print_all(file_types::list().into_bytes());
    }
    if args.symbols || args.file_names {
        return symbols::run(args);
    }
    let (query, paths) = query::build(args)?;
    if args.explain {
        return stdout::print_all(Matcher::new(&query)?.explain().into_bytes());
    }
    search::run(args, query, paths)
}
