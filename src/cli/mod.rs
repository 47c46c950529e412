//! The command line. Only this layer knows flags, terminals and exit statuses.

mod args;
mod cached;
mod inputs;
mod least_cost;
mod list_files;
mod logging;
mod messages;
mod print;
mod query;
mod replace;
mod runner;
mod search;
mod spellings;
mod status;
mod symbols;
mod walker;

use std::io::{self, Write};
use std::process::ExitCode;

use self::args::{Args, generate};
use self::messages::Failure;
use self::print::stdout;
use self::status::Status;

use crate::matcher::Matcher;
use crate::symbols::worker;

/// Runs the `nearmiss` command on this process's arguments and standard streams.
pub fn run() -> ExitCode {
    // There the main thread has a stack of only 1 or 2 MiB, too little for a deeply nested pattern.
    if cfg!(windows)
        && let Ok(thread) = crate::parallel::spawn(run_on_this_thread)
    {
        return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    run_on_this_thread()
}

fn run_on_this_thread() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|first| first == worker::ARGUMENT) {
        return worker::serve();
    }
    let args = match Args::from_process() {
        Ok(args) => args,
        Err(error) if error.use_stderr() => return exit(Err(error.into())),
        Err(help) => return exit(print_help(&help)),
    };
    logging::init();
    if args.files.no_cache {
        crate::cache::disable();
    }
    if args.lsp {
        return crate::lsp::serve();
    }
    exit(dispatch(&args))
}

fn print_help(help: &clap::Error) -> Result<Status, Failure> {
    match help.print().and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(stdout::write_failure(&error)),
        _ => Ok(Status::Found),
    }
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
        let types = walker::file_types(&args.files).map_err(|error| Failure::from(error.as_str()))?;
        return stdout::print_all(types.list().into_bytes());
    }
    match (args.index, args.cache_info, args.cache_clear) {
        (true, ..) => return cached::manage::index(args),
        (_, true, _) => return cached::manage::info(),
        (.., true) => return cached::manage::clear(),
        _ => {}
    }
    if args.list_files {
        return list_files::run(args);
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
