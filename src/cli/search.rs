//! Runs a text search over all inputs, prints the results and computes the exit status.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::args::Args;
use super::inputs::{Inputs, Job};
use super::messages::{self, Failure};
use super::print::stdout::Output;
use super::print::{Format, Mode, Printer};
use super::status::Status;
use crate::cancel::Cancel;
use crate::engine::Detail;
use crate::files::read::Decoding;
use crate::grep::context::OutputNeeds;
use crate::grep::{Content, Scan, best};
use crate::matcher::Matcher;

/// The cap on `-j`. More threads only add contention.
const MAX_THREADS: usize = 256;

#[derive(Default)]
struct Stats {
    has_hit: AtomicBool,
    has_error: AtomicBool,
    searched: AtomicU64,
    binary: AtomicU64,
}

/// The number of threads that `-j` asks for.
pub(super) fn threads(args: &Args) -> usize {
    args.files.threads.filter(|&count| count > 0).unwrap_or_else(crate::parallel::cores).min(MAX_THREADS)
}

pub(super) fn run(args: &Args, matcher: Matcher, paths: Vec<PathBuf>) -> Result<Status, Failure> {
    let mut inputs = Inputs::new(args, paths)?;
    let format = Format::new(&args.output, matcher.query(), &inputs);
    if format.max_hits == 0 {
        return Ok(Status::NotFound);
    }
    let threads = threads(args);
    let decoding = Decoding { encoding: args.files.encoding.and_then(|chosen| chosen.0), binary_too: args.files.text };
    let new_scan = |matcher, needs, cancel| Scan { matcher, needs, decoding, threads, cancel, sharing: Mutex::new(()) };
    let narrowed = if matcher.query().best {
        inputs.spool()?;
        let least = best::least_cost(&matcher, |matcher, cancel, receive| {
            let scan = new_scan(matcher, OutputNeeds::counts(Detail::Cost), cancel);
            // A file that cannot be read is reported by the main search.
            inputs.each(&scan, |job| {
                let _ = job.search(|result| {
                    receive(result);
                    ControlFlow::Continue(())
                });
            });
        });
        matcher.for_best(least.unwrap_or(0), &Cancel::default())
    } else {
        matcher.clone()
    };

    let scan = new_scan(narrowed, format.needs(), Cancel::default());
    let output = Output::new(format.between_files(), scan.cancel.clone());
    let stats = Stats::default();
    let search = |job: Job<'_, '_>| {
        let name = job.name;
        let mut printer = Printer::new(&format, name, output.buffer(), !job.is_one_of_many);
        let content = job.search(|result| printer.print(result));
        if printer.finish() {
            stats.has_hit.store(true, Relaxed);
            if format.mode == Mode::Quiet {
                scan.cancel.cancel();
            }
        }
        match content {
            Ok(Content::Text) => drop(stats.searched.fetch_add(1, Relaxed)),
            Ok(Content::Binary) if inputs.is_one_file() => messages::skipped_binary(name),
            Ok(Content::Binary) => drop(stats.binary.fetch_add(1, Relaxed)),
            Err(error) => {
                messages::fail(&Failure::about(name, error));
                stats.has_error.store(true, Relaxed);
            }
        }
    };
    inputs.each(&scan, search);
    output.close()?;

    let (is_quiet, searched) = (format.mode == Mode::Quiet, stats.searched.into_inner());
    Ok(match (stats.has_hit.into_inner(), stats.has_error.into_inner()) {
        (true, has_error) if is_quiet || !has_error => Status::Found,
        (_, true) => Status::Failed,
        (_, false) => {
            if !is_quiet && (searched > 0 || !inputs.is_one_file()) && io::stdout().is_terminal() {
                messages::nothing_found(&matcher, searched, stats.binary.into_inner());
            }
            Status::NotFound
        }
    })
}
