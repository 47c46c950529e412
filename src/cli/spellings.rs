//! `--spellings`: the distinct texts that match, with their counts.

use std::ops::ControlFlow;

use parking_lot::Mutex;

use super::args::Args;
use super::messages::{self, Failure};
use super::print::{spelling_lines, stdout};
use super::runner::Runner;
use crate::cancel::Cancel;
use crate::engine::Detail;
use crate::grep::context::OutputNeeds;
use crate::matcher::Matcher;
use crate::relevance::{SpellingCounts, Typed};

/// Whether there is any.
pub(super) fn print(args: &Args, matcher: Matcher, runner: &Runner) -> Result<bool, Failure> {
    let (all, needs) =
        (Mutex::new(SpellingCounts::default()), OutputNeeds { records: true, ..OutputNeeds::counts(Detail::Spans) });
    let typed = Typed::of(matcher.query());
    runner.each(matcher, needs, Cancel::default(), |job| {
        let (name, mut counts) = (job.name, SpellingCounts::default());
        let content = runner.search(job, |result| {
            result.records(Default::default()).for_each(|hit| counts.add(hit.text, hit.spans, 0));
            ControlFlow::Continue(())
        });
        all.lock().merge(counts);
        runner.account(name, content);
    });
    let limit = args.choice.limit().map_or(usize::MAX, |limit| limit.try_into().unwrap_or(usize::MAX));
    let (spellings, is_truncated) = all.into_inner().into_spellings(limit, &typed);
    if !args.output.quiet {
        stdout::print_all(spelling_lines(&spellings, args.output.json))?;
        if is_truncated && spellings.len() < limit {
            messages::fail(&"there are too many spellings to count; these are the likeliest, with lower bounds".into());
        }
    }
    Ok(!spellings.is_empty())
}
