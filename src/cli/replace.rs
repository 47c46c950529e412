//! `--diff` and `--write`: the replacements of `-r`, made in whole files.
//!
//! All files are searched before any is changed, so the search never sees a result of its own.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use super::args::Args;
use super::inputs::Inputs;
use super::messages::{self, Failure};
use super::print::stdout::Output;
use super::print::{Format, unified_diff};
use super::runner::{self, Runner};
use super::spellings;
use crate::cancel::Cancel;
use crate::engine::Detail;
use crate::files::identity::FileId;
use crate::files::read::whole::{self, NoText, ReadOptions};
use crate::files::splice::{self, Decoded};
use crate::files::write;
use crate::grep::context::OutputNeeds;
use crate::matcher::{Matcher, RecordSearcher};
use crate::parallel::{Limits, in_order};

/// Refuses what would change files in a way that was probably not meant.
pub(super) fn check(args: &Args, matcher: &Matcher, inputs: &Inputs) -> Result<(), Failure> {
    let changes_files = args.replace.diff || args.replace.write;
    if changes_files && !inputs.are_files() {
        return Err("--diff and --write need files or folders; for a pipe, use -r with --passthru".into());
    }
    let Some(message) = matcher.template_problem() else { return Ok(()) };
    if changes_files {
        return Err(message.as_str().into());
    }
    messages::fail(&message.as_str().into());
    Ok(())
}

const SHORTENED: &str = "an exact match would lose the punctuation or white space at its ends; --keep-exact replaces all of it, and --tight only the rest";

/// Tight spans rarely suit a regex such as `.*` or `\s+`, so a user who has not asked for them hears of it.
fn is_surprising(args: &Args, has_shortened_exact: bool) -> bool {
    has_shortened_exact && args.replace.template.is_some() && !args.choice.tight && args.choice.spelling.is_empty()
}

pub(super) fn note_shortened(args: &Args, runner: &Runner) {
    if !args.replace.write && is_surprising(args, runner.stats.has_shortened_exact.load(Relaxed)) {
        messages::fail(&SHORTENED.into());
    }
}

/// What was done for one file.
#[derive(Default)]
struct Changed {
    replacements: usize,
    diff: Vec<u8>,
}

/// Returns whether there was a match.
pub(super) fn run(args: &Args, format: &Format, matcher: Matcher, runner: &Runner) -> Result<bool, Failure> {
    if args.replace.write && !args.replace.is_explicit {
        spellings::print(args, matcher, runner)?;
        return Err(
            "nothing was written: --write needs a budget, such as -0, or a --spelling for each text to replace".into(),
        );
    }
    let paths = files_with_hits(&matcher, runner, args.replace.write);
    let (output, mut replacements, mut files) = (Output::new(b"", Cancel::default()), 0, 0);
    let new_worker = || {
        let (mut searcher, paths) = (matcher.record_searcher(Cancel::default()), &paths);
        move |index: u64| (index, change(args, format, runner, &paths[index as usize], &mut searcher))
    };
    let limits = Limits::new(runner::threads(args).min(paths.len()).saturating_sub(1));
    in_order(0..paths.len() as u64, limits, new_worker(), new_worker, |(index, changed)| {
        match changed {
            Ok(changed) => {
                (replacements, files) =
                    (replacements + changed.replacements, files + usize::from(changed.replacements > 0));
                output.write(changed.diff);
            }
            // Not even --no-messages hides that a file was left out.
            Err(why) => {
                messages::fail(&Failure::about(&paths[index as usize], format!("not changed: {why}")));
                runner.stats.has_error.store(true, Relaxed);
            }
        }
        ControlFlow::Continue(())
    });
    if args.replace.write && !paths.is_empty() && !format.is_quiet {
        messages::replaced(replacements, files);
    }
    output.close().map(|()| !paths.is_empty())
}

/// In order of path. A file that was reached by several names is listed once, so that it is changed once. `patch`
/// separates hard links, so those are one file only for writing.
fn files_with_hits(matcher: &Matcher, runner: &Runner, joins_hard_links: bool) -> Vec<PathBuf> {
    let (paths, needs) = (Mutex::new(Vec::new()), OutputNeeds { max_hits: 1, ..OutputNeeds::counts(Detail::Exists) });
    runner.each(matcher.clone(), needs, Cancel::default(), |job| {
        let name = job.name;
        let content = runner.search(job, |result| {
            if result.hits == 0 {
                return ControlFlow::Continue(());
            }
            paths.lock().push(name.to_owned());
            ControlFlow::Break(())
        });
        runner.account(name, content);
    });
    let (mut paths, mut real_paths, mut identities) = (paths.into_inner(), FxHashSet::default(), FxHashSet::default());
    // `patch` refuses a symbolic link, so another name is preferred.
    paths.sort_by_cached_key(|path| (path.is_symlink(), path.clone()));
    paths.retain(|path| match FileId::if_linked(path).filter(|_| joins_hard_links) {
        Some(identity) => identities.insert(identity),
        None => real_paths.insert(path.canonicalize().unwrap_or_else(|_| path.clone())),
    });
    paths.sort();
    paths
}

fn change(
    args: &Args,
    format: &Format,
    runner: &Runner,
    path: &Path,
    searcher: &mut RecordSearcher,
) -> io::Result<Changed> {
    let (encoding, binary) = (args.files.encoding(), || io::Error::other("it is binary"));
    let old = whole::read_bytes(path, ReadOptions { max_file_size: u64::MAX, encoding }).map_err(|why| match why {
        NoText::Failed(error) => error,
        NoText::Binary | NoText::TooLarge => binary(),
    })?;
    let decoded = Decoded::new(&old, encoding).ok_or_else(binary)?;
    let (replacements, is_shortened) =
        (searcher.replacements(&decoded.text).unwrap_or_default(), searcher.take_shortened_exact());
    runner.stats.has_shortened_exact.fetch_or(is_shortened, Relaxed);
    if args.replace.write && is_surprising(args, is_shortened) {
        return Err(io::Error::other(SHORTENED));
    }
    let splices = decoded.splices(&replacements).map_err(io::Error::other)?;
    if splices.is_empty() {
        return Ok(Changed::default());
    }
    if args.replace.write {
        write::replace(path, &old, &splice::apply(&old, 0..old.len(), &splices))?;
    }
    let diff = (args.replace.diff && !format.is_quiet).then(|| unified_diff(format, path, &old, &splices));
    Ok(Changed { replacements: splices.len(), diff: diff.unwrap_or_default() })
}
