//! Runs a matcher over all inputs, reports the files that cannot be searched, and counts the rest.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::args::Args;
use super::inputs::{Inputs, Job};
use super::messages::{self, Failure};
use crate::cancel::Cancel;
use crate::files::read::{Binary, Decoding};
use crate::grep::context::{ChunkResult, OutputNeeds};
use crate::grep::{Content, Scan};
use crate::matcher::Matcher;

/// The cap on `-j`. More threads only add contention.
const MAX_THREADS: usize = 256;

/// The number of threads that `-j` asks for.
pub(super) fn threads(args: &Args) -> usize {
    args.files.threads.filter(|&count| count > 0).unwrap_or_else(crate::parallel::cores).min(MAX_THREADS)
}

#[derive(Default)]
pub(super) struct Stats {
    pub has_error: AtomicBool,
    pub searched: AtomicU64,
    pub binary: AtomicU64,
    /// The text that has been searched for the output.
    pub bytes: AtomicU64,
    /// The encoding of some file was guessed.
    pub has_guessed: AtomicBool,
    /// The records that cost more than the closest ones.
    pub left_out: AtomicU64,
    /// Some exact match has lost characters by being made tight.
    pub has_shortened_exact: AtomicBool,
    /// Some text was not read, so `left_out` is a lower bound.
    pub has_stopped_early: AtomicBool,
}

pub(super) struct Runner {
    pub inputs: Inputs,
    pub stats: Stats,
    decoding: Decoding,
    threads: usize,
    reports_errors: bool,
}

impl Runner {
    pub fn new(args: &Args, inputs: Inputs) -> Self {
        let decoding = Decoding {
            encoding: args.files.encoding(),
            binary: if args.files.text { Binary::Text } else { Binary::Skip },
        };
        Self {
            inputs,
            stats: Stats::default(),
            decoding,
            threads: threads(args),
            reports_errors: !args.files.no_messages,
        }
    }

    /// Hands each input to `search`, on any thread, until `cancel`.
    pub fn each(&self, matcher: Matcher, needs: OutputNeeds, cancel: Cancel, search: impl Fn(Job<'_, '_>) + Sync) {
        let scan = Scan {
            matcher,
            needs,
            decoding: self.decoding,
            threads: self.threads,
            cancel,
            sharing: Mutex::new(()),
            has_guessed: false.into(),
        };
        self.inputs.each(&scan, search);
        self.stats.has_guessed.fetch_or(scan.has_guessed.into_inner(), Relaxed);
    }

    /// Searches one input for the output. Pass the result to [`account`](Self::account).
    pub fn search(
        &self,
        job: Job<'_, '_>,
        mut receive: impl FnMut(&ChunkResult) -> ControlFlow<()>,
    ) -> io::Result<Content> {
        job.search(|result| {
            self.stats.bytes.fetch_add(result.end.offset, Relaxed);
            if result.left_out > 0 {
                self.stats.left_out.fetch_add(result.left_out, Relaxed);
            }
            if result.has_shortened_exact {
                self.stats.has_shortened_exact.store(true, Relaxed);
            }
            let flow = receive(result);
            if flow.is_break() {
                self.stats.has_stopped_early.store(true, Relaxed);
            }
            flow
        })
    }

    /// For a run that had no input. Globs and types are the likeliest cause, as they do not override ignore rules.
    pub fn explain_no_files(&self, args: &Args) {
        let is_narrowed = [&args.files.glob, &args.files.iglob, &args.files.types].iter().any(|it| !it.is_empty());
        if is_narrowed && self.reports_errors && !self.inputs.walk.has_reported() {
            messages::no_file_searched();
        }
    }

    /// Counts an input that has been searched, or says why it was not.
    pub fn account(&self, name: &Path, content: io::Result<Content>) {
        match content {
            Ok(Content::Text) => drop(self.stats.searched.fetch_add(1, Relaxed)),
            Ok(Content::Binary) => drop(self.stats.binary.fetch_add(1, Relaxed)),
            Err(error) => {
                if self.reports_errors {
                    messages::fail(&Failure::about(name, error));
                }
                self.stats.has_error.store(true, Relaxed);
            }
        }
    }
}
