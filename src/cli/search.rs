//! Runs a text search over all inputs, prints the results and computes the exit status.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

use super::args::Args;
use super::inputs::Inputs;
use super::messages::{self, Failure};
use super::print::stdout::{self, Output};
use super::print::{Format, Mode, Printer, print_sorted};
use super::runner::{Runner, Stats};
use super::status::Status;
use super::walker::below_root;
use super::{least_cost, replace, spellings};
use crate::cancel::Cancel;
use crate::grep::Content;
use crate::grep::sorted::Sorter;
use crate::matcher::{Matcher, Query};
use crate::relevance::{FileClass, Order};

pub(super) fn run(args: &Args, mut query: Query, paths: Vec<PathBuf>) -> Result<Status, Failure> {
    let start = Instant::now();
    let inputs = Inputs::new(args, paths)?;
    let is_for_person = has_terminal_defaults(args, &inputs);
    // A pipe may never end, and the closest lines are known only at its end.
    query.closest &= !args.choice.is_closest_by_default || (inputs.are_files() && !query.invert);
    query.tight |= is_for_person;
    query.closest |= is_for_person && !args.choice.all && !query.best;
    let matcher = Matcher::new(&query).map_err(|error| Failure::of_query(error, &query))?;
    if let Some(digits) = query.delimiter.as_deref().filter(|it| it.bytes().all(|byte| byte.is_ascii_digit())) {
        messages::digits_as_delimiter(digits);
    }
    if matcher.needs_line_end() {
        messages::line_end_in_pattern();
    }
    replace::check(args, &matcher, &inputs)?;
    let format = Format::new(&args.output, &args.choice, &query, &inputs);
    if format.max_hits == 0 {
        return Ok(Status::NotFound);
    }

    let (mut runner, compiled) = (Runner::new(args, inputs), Instant::now());
    let narrowed = least_cost::narrow(&matcher, &mut runner, format.needs_all_files())?;
    let is_found = match format.order {
        _ if args.spellings => spellings::print(args, narrowed, &runner)?,
        _ if args.replace.diff || args.replace.write => replace::run(args, &format, narrowed, &runner)?,
        Some(order @ (Order::Cost | Order::Relevance)) => print_when_sorted(&format, order, narrowed, &runner)?,
        order => {
            runner.inputs.is_in_order = order.is_some();
            print_as_found(&format, narrowed, &runner)?
        }
    };

    replace::note_shortened(args, &runner);
    let Stats { has_error, searched, bytes, left_out, has_stopped_early, .. } = &runner.stats;
    if let Some(totals) = &format.totals {
        let report = totals.report(searched.load(Relaxed), bytes.load(Relaxed), compiled.elapsed(), start.elapsed());
        stdout::print_all(report.into_bytes())?;
    }
    if is_for_person && query.closest && is_found {
        messages::left_out(left_out.load(Relaxed), has_stopped_early.load(Relaxed), matcher.records().are_lines());
    }
    if !is_found && !has_error.load(Relaxed) && !format.is_quiet && format.mode != Mode::NameWithout {
        explain_nothing_found(args, &matcher, &runner);
    }
    Ok(Status::of(is_found, has_error.load(Relaxed), format.is_quiet))
}

/// A program hears only of what may have hidden a match.
fn explain_nothing_found(args: &Args, matcher: &Matcher, runner: &Runner) {
    let (searched, binary) = (runner.stats.searched.load(Relaxed), runner.stats.binary.load(Relaxed));
    if io::stdout().is_terminal() {
        messages::nothing_found(matcher, searched, binary);
    } else if searched + binary == 0 {
        runner.explain_no_files(args);
    }
    let is_ascii = matcher.query().patterns.iter().chain(&matcher.query().and).all(|pattern| pattern.is_ascii());
    if runner.stats.has_guessed.load(Relaxed) && !is_ascii && !args.files.no_messages {
        messages::guessed_encodings();
    }
}

/// Whether a person is looking through files and has not chosen a budget. Programs get every match.
fn has_terminal_defaults(args: &Args, inputs: &Inputs) -> bool {
    let output = &args.output;
    let for_programs = [
        output.json,
        output.vimgrep,
        output.count,
        output.count_matches,
        output.files_with_matches,
        output.files_without_match,
        output.quiet,
        args.replace.diff,
        args.replace.write,
    ];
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
        let hits = if matches!(content, Ok(Content::Text)) { printer.finish() } else { printer.abandon() };
        if hits > 0 {
            is_found.store(true, Relaxed);
            if hits_left.fetch_sub(hits, Relaxed) == hits || (format.is_quiet && format.totals.is_none()) {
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
