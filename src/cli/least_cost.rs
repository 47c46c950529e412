//! The first pass of `--best` and `--closest`, which finds the least cost over all inputs.
//!
//! It reports no file that cannot be read, and leaves that to the main search.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::messages::Failure;
use super::runner::Runner;
use crate::cancel::Cancel;
use crate::engine::Detail;
use crate::grep::context::OutputNeeds;
use crate::grep::{Content, best};
use crate::matcher::Matcher;
use crate::pattern::Cost;

/// The matcher for the main search, which selects only the least cost if the query asks for that.
/// Unless it `needs_all_files`, that search then skips the files without a hit.
pub(super) fn narrow(matcher: &Matcher, runner: &mut Runner, needs_all_files: bool) -> Result<Matcher, Failure> {
    if !matcher.query().selects_least() || matcher.max_record_cost() == 0 {
        return Ok(matcher.clone());
    }
    runner.inputs.spool()?;
    let least =
        if matcher.query().best { by_bands(matcher, runner) } else { in_one_pass(matcher, runner, needs_all_files) };
    Ok(matcher.for_best(least.unwrap_or(0), &Cancel::default()))
}

fn by_bands(matcher: &Matcher, runner: &Runner) -> Option<Cost> {
    best::least_cost(matcher, |matcher, cancel, receive| {
        runner.each(matcher, OutputNeeds::counts(Detail::Cost), cancel, |job| {
            let _ = job.search(|result| {
                receive(result);
                ControlFlow::Continue(())
            });
        });
    })
}

/// A file with hits, or one for the main search to report.
struct FileSummary {
    name: PathBuf,
    /// `None` if it has not been searched.
    least: Option<Cost>,
    hits: u64,
}

/// Both passes together read the text about once. Either this one stops at an exact hit, or it reads
/// everything and the main search reads only the files with the closest hits.
fn in_one_pass(matcher: &Matcher, runner: &mut Runner, needs_all_files: bool) -> Option<Cost> {
    let (summaries, without_hits, cancel) = (Mutex::new(Vec::new()), AtomicU64::new(0), Cancel::default());
    runner.each(matcher.clone(), OutputNeeds::counts(Detail::Cost), cancel.clone(), |job| {
        let (name, mut least, mut hits) = (job.name, None, 0);
        let content = job.search(|result| {
            (least, hits) = (least.into_iter().chain(result.least_cost).min(), hits + result.hits);
            if least == Some(0) {
                cancel.cancel();
            }
            ControlFlow::Continue(())
        });
        match content {
            Ok(Content::Text) if hits == 0 => drop(without_hits.fetch_add(1, Relaxed)),
            content => summaries.lock().push(FileSummary {
                name: name.to_owned(),
                least: least.filter(|_| content.is_ok()),
                hits,
            }),
        }
    });
    if cancel.is_cancelled() {
        return Some(0);
    }
    let summaries = summaries.into_inner();
    let least = summaries.iter().filter_map(|file| file.least).min();
    if needs_all_files {
        return least;
    }
    let (wanted, skipped): (Vec<_>, Vec<_>) =
        summaries.into_iter().partition(|file| file.least.is_none() || file.least == least);
    *runner.stats.searched.get_mut() += without_hits.into_inner() + skipped.len() as u64;
    *runner.stats.left_out.get_mut() += skipped.iter().map(|file| file.hits).sum::<u64>();
    runner.inputs.only = Some(wanted.into_iter().map(|file| file.name).collect());
    least
}
