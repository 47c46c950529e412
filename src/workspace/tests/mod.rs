//! A live workspace against a fresh search of the same texts, with no index and no memory.

mod cache;
mod edits;
mod files;
mod index;
mod orders;

use std::collections::BTreeMap;
use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tempfile::TempDir;
use url::Url;

use super::Status;
use super::hit::Hit;
use super::search::{Files, Scope, Search};
use super::uri::Uri;
use super::{Config, Settings, Workspace};
use crate::cache::Cache;
use crate::matcher::{Matcher, Query};
use crate::relevance::Order;
use crate::text::{Locator, Position, PositionEncoding};

/// A hit's cost, URI, record and spans.
type Found = (u32, String, [Position; 2], Vec<([Position; 2], u32)>);

/// A workspace, and what should be in it.
struct Fixture {
    /// It is dropped first: under wine, deleting a tree spins for as long as a folder in it is watched.
    workspace: Arc<Workspace>,
    folder: TempDir,
    /// By name.
    files: BTreeMap<String, String>,
    open: BTreeMap<String, String>,
    encoding: PositionEncoding,
    cache: Option<Cache>,
}

impl Fixture {
    fn new() -> Self {
        let (folder, workspace) = (TempDir::new().unwrap(), Workspace::start());
        Self {
            folder,
            workspace,
            files: BTreeMap::new(),
            open: BTreeMap::new(),
            encoding: PositionEncoding::Utf16,
            cache: None,
        }
    }

    fn uri(&self, name: &str) -> Uri {
        Url::from_file_path(self.folder.path().join(name)).unwrap().into()
    }

    fn set_budget(&self, memory_budget: u64) {
        let settings = Settings { memory_budget, cache: self.cache.clone(), ..Settings::default() };
        self.workspace.configure(Config::new(&[self.uri("")], settings));
    }

    fn write(&mut self, name: &str, text: &str) {
        self.write_as(name, text, text.as_bytes());
    }

    fn write_as(&mut self, name: &str, text: &str, bytes: &[u8]) {
        let path = self.folder.path().join(name);
        retry_while_open(|| fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, bytes)));
        self.files.insert(name.to_owned(), text.to_owned());
    }

    fn open(&mut self, name: &str, text: &str) {
        self.workspace.documents.open(&self.uri(name), "", 0, text);
        self.open.insert(name.to_owned(), text.to_owned());
    }

    /// Waits until every file is in a segment.
    fn settle(&self) {
        self.workspace.snapshot(&Default::default());
        self.wait_until(|status| status.unread_bytes == 0);
    }

    fn wait_until(&self, holds: impl Fn(&Status) -> bool) {
        let start = Instant::now();
        while !Some(self.workspace.status()).is_some_and(|status| status.ready && holds(&status)) {
            assert!(start.elapsed() < Duration::from_secs(240), "{:?}", self.workspace.status());
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn search_for(&self, query: &Query, limit: Option<usize>) -> Search {
        Search {
            matcher: self.workspace.compiled.get(query.clone(), &Default::default()).unwrap(),
            scope: Scope { documents: self.workspace.documents.snapshot(), files: Files::All, globs: None },
            order: Order::Cost,
            focus: Default::default(),
            limit,
            encoding: self.encoding,
            cancel: Default::default(),
            progress: Arc::default(),
        }
    }

    /// Checks a search against the expected hits, and returns how many bytes it scanned.
    fn check(&self, query: &Query, limit: Option<usize>, seed: u64) -> u64 {
        let start = Instant::now();
        let (before, outcome, found, expected, truncated) = loop {
            let (search, before) = (self.search_for(query, limit), self.workspace.status().bytes_scanned);
            let outcome = self.workspace.search(&search).unwrap();
            let mut expected = self.expected(&search.matcher);
            let truncated = limit.is_some_and(|limit| expected.len() > limit);
            expected.truncate(limit.unwrap_or(usize::MAX));
            let found: Vec<Found> = search.progress.take_hits().iter().map(found).collect();
            // Only Linux has reported every change by now.
            let is_right = found == expected && outcome.truncated == truncated && outcome.skipped.is_empty();
            if cfg!(target_os = "linux") || is_right || start.elapsed() > Duration::from_secs(60) {
                break (before, outcome, found, expected, truncated);
            }
            // wine misses changes in some subfolders, and reports those in a renamed one under its old name.
            if start.elapsed() > Duration::from_secs(1) && std::env::var_os("NEARMISS_UNDER_WINE").is_some() {
                self.workspace.events.post_everything();
            }
        };
        let differs = (0..found.len().max(expected.len())).find(|&at| found.get(at) != expected.get(at));
        assert_eq!(differs.map(|at| (found.get(at), expected.get(at))), None, "seed {seed}, {limit:?}, {query:?}");
        assert_eq!((outcome.truncated, outcome.skipped.len()), (truncated, 0), "seed {seed}");
        self.workspace.status().bytes_scanned - before
    }

    fn expected(&self, matcher: &Matcher) -> Vec<Found> {
        let texts: BTreeMap<_, _> = self.files.iter().chain(&self.open).collect();
        let mut all = Vec::new();
        for (name, text) in texts {
            let mut locator = Locator::new(text, Position::default(), self.encoding);
            for mut hit in matcher.find(text) {
                hit.spans.sort_by_key(|span| span.cost);
                hit.spans.truncate(1000);
                hit.spans.sort_by_key(|span| span.start);
                let start = locator.position_of(hit.record.start);
                let spans = hit.spans.iter().map(|it| ([it.start, it.end].map(|at| locator.position_of(at)), it.cost));
                let spans = spans.collect();
                all.push((hit.cost, self.uri(name).to_string(), [start, locator.position_of(hit.record.end)], spans));
            }
        }
        all.sort();
        let least = all.first().map(|hit| hit.0);
        all.retain(|hit| !matcher.query().selects_least() || Some(hit.0) == least);
        all
    }
}

impl Drop for Fixture {
    fn drop(&mut self) {
        self.workspace.close();
    }
}

/// While the workspace reads a file, Windows does not let its folder be renamed, and may keep its name after a deletion.
#[track_caller]
fn retry_while_open(change: impl Fn() -> std::io::Result<()>) {
    let start = Instant::now();
    while let Err(error) = change() {
        assert!(cfg!(windows) && start.elapsed() < Duration::from_secs(60), "{error}");
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn found(Hit { uri, cost, origin, details }: &Hit) -> Found {
    let spans = details.spans.iter().map(|(ends, cost)| (ends.map(|end| origin.then(end)), *cost)).collect();
    (*cost, uri.to_string(), [*origin, origin.then(details.end)], spans)
}
