//! Runs a text search over all inputs, prints the results and computes the exit status.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::args::Args;
use super::inputs::{Inputs, below_root};
use super::messages::{self, Failure};
use super::print::stdout::Output;
use super::print::{Format, Mode, Printer, print_sorted};
use super::runner::{Runner, Stats};
use super::status::Status;
use super::{least_cost, spellings};
use crate::cancel::Cancel;
use crate::grep::sorted::Sorter;
use crate::matcher::{Matcher, Query};
use crate::relevance::{FileClass, Order};

pub(super) fn run(args: &Args, mut query: Query, paths: Vec<PathBuf>) -> Result<Status, Failure> {
    let inputs = Inputs::new(args, paths)?;
    let is_for_person = has_terminal_defaults(args, &inputs);
    query.tight |= is_for_person;
    query.closest |= is_for_person && !args.choice.all && !query.best;
    let matcher = Matcher::new(&query)?;
    let format = Format::new(&args.output, &args.choice, &query, &inputs);
    if format.max_hits == 0 {
        return Ok(Status::NotFound);
    }

    let mut runner = Runner::new(args, inputs);
    let narrowed = least_cost::narrow(&matcher, &mut runner)?;
    let is_found = match format.order {
        _ if args.spellings => spellings::print(args, narrowed, &runner)?,
        Some(order @ (Order::Cost | Order::Relevance)) => print_when_sorted(&format, order, narrowed, &runner)?,
        order => {
            runner.inputs.is_in_order = order.is_some();
            print_as_found(&format, narrowed, &runner)?
        }
    };

    let (is_quiet, is_one_file) = (format.mode == Mode::Quiet, runner.inputs.is_one_file());
    let Stats { has_error, searched, binary, left_out, has_stopped_early } = runner.stats;
    if is_for_person && query.closest && is_found {
        messages::left_out(left_out.into_inner(), has_stopped_early.into_inner(), query.delimiter.is_none());
    }
    Ok(match (is_found, has_error.into_inner(), searched.into_inner()) {
        (true, has_error, _) if is_quiet || !has_error => Status::Found,
        (_, true, _) => Status::Failed,
        (_, false, searched) => {
            if !is_quiet && (searched > 0 || !is_one_file) && io::stdout().is_terminal() {
                messages::nothing_found(&matcher, searched, binary.into_inner());
            }
            Status::NotFound
        }
    })
}

/// Whether a person is looking through files and has not chosen a budget. Programs get every match.
fn has_terminal_defaults(args: &Args, inputs: &Inputs) -> bool {
    let output = &args.output;
    let for_programs = [output.json, output.vimgrep, output.count, output.files_with_matches, output.quiet];
    let is_plain = !for_programs.contains(&true) && !args.patterns.invert_match && !args.spellings;
    is_plain && args.edits.max_cost.is_none() && inputs.are_files() && io::stdout().is_terminal()
}

/// Prints each file as it is searched. With a limit the files come one at a time. Returns whether there was a hit.
fn print_as_found(format: &Format, matcher: Matcher, runner: &Runner) -> Result<bool, Failure> {
    let (cancel, is_found, hits_left) = (Cancel::default(), AtomicBool::new(false), AtomicU64::new(format.limit));
    let output = Output::new(format.between_files(), cancel.clone());
    runner.each(matcher, format.needs(), cancel.clone(), |job| {
        let (name, max_hits) = (job.name, format.max_hits.min(hits_left.load(Relaxed)));
        let mut printer = Printer::new(format, name, output.buffer(), max_hits, !job.is_one_of_many);
        let content = runner.search(job, |result| printer.print(result));
        let hits = printer.finish();
        if hits > 0 {
            is_found.store(true, Relaxed);
            if hits_left.fetch_sub(hits, Relaxed) == hits || format.mode == Mode::Quiet {
                cancel.cancel();
            }
        }
        runner.account(name, content);
    });
    output.close().map(|()| is_found.into_inner())
}

/// Returns whether there was a hit.
fn print_when_sorted(format: &Format, order: Order, matcher: Matcher, runner: &Runner) -> Result<bool, Failure> {
    let sorter = Sorter::new(matcher.query(), order, format.limit.try_into().unwrap_or(usize::MAX));
    let (needs, root) = (format.needs(), [runner.inputs.common_root()]);
    runner.each(matcher, needs, Cancel::default(), |job| {
        let name = job.name;
        let mut collector = sorter.file(name, FileClass::of(below_root(name, &root)), needs.context, format.max_hits);
        let content = runner.search(job, |result| collector.add(result));
        collector.finish();
        runner.account(name, content);
    });
    let (hits, output) = (sorter.into_hits(), Output::new(format.between_files(), Cancel::default()));
    print_sorted(format, &output, &hits);
    output.close().map(|()| !hits.is_empty())
}
