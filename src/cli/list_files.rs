//! `--files`: the files that a search would read.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

use super::args::Args;
use super::inputs::Inputs;
use super::messages::Failure;
use super::print::stdout::Output;
use super::print::{Format, print_name};
use super::runner::{self, Runner};
use super::status::Status;
use crate::cancel::Cancel;
use crate::matcher::Query;

/// Names are written this many bytes at a time: few system calls, and a picker still fills at once.
const BATCH_BYTES: usize = 8 << 10;

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let paths = args.first.iter().map(PathBuf::from).chain(args.paths.iter().cloned());
    let mut runner = Runner::new(args, Inputs::new(args, paths.collect())?);
    runner.inputs.is_in_order = args.choice.order().is_some();
    let (cancel, is_found, batch) = (Cancel::default(), AtomicBool::new(false), Mutex::new(Vec::new()));
    let format = Format::new(&args.output, &args.choice, &Query::default(), &runner.inputs);
    let output = Output::new(b"", cancel.clone());
    let print = |name: &Path| {
        let (mut batch, mut buffer) = (batch.lock(), output.buffer());
        buffer.bytes = std::mem::take(&mut batch);
        print_name(&format, &mut buffer, name);
        if buffer.bytes.len() >= BATCH_BYTES || args.output.line_buffered {
            buffer.flush();
        }
        *batch = buffer.bytes;
    };
    runner.inputs.each_name(runner::threads(args), |name, error| {
        is_found.fetch_or(error.is_none(), Relaxed);
        match error {
            Some(error) => runner.account(name, Err(error)),
            None if format.is_quiet => cancel.cancel(),
            None => print(name),
        }
        if cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    output.write(batch.into_inner());
    output.close()?;
    let (is_found, has_error) = (is_found.into_inner(), runner.stats.has_error.load(Relaxed));
    if !is_found && !has_error && !format.is_quiet {
        runner.explain_no_files(args);
    }
    Ok(Status::of(is_found, has_error, format.is_quiet))
}
