//! Standing queries: `nearmiss/watch` and `nearmiss/unwatch`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::sync::broadcast::{self, error::RecvError};
use tokio::task::AbortHandle;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::outbox::{Encoded, Outbox};
use super::params::{Params, refusal, wrong};
use super::results::{Hits, WatchResult};
use super::server::{Server, off_loop};
use crate::search::Matcher;
use crate::workspace::find::{Files, Search};
use crate::workspace::{Document, Memos, Unit, Workspace};

/// A query that is more versions behind than this skips the oldest.
const BACKLOG: usize = 64;

#[derive(Default)]
pub(super) struct Watches {
    last_id: AtomicU64,
    running: Mutex<FxHashMap<u64, Watch>>,
    /// By a document's opening, where its new versions go. Each lives as long as somebody listens.
    feeds: Mutex<FxHashMap<u64, broadcast::Sender<Arc<Document>>>>,
}

/// The task that sends a query's hits. It ends when this is dropped.
struct Watch {
    opening: u64,
    task: AbortHandle,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Watches {
    /// Passes a new version on to the queries that stand on its document.
    pub fn follow(&self, document: &Arc<Document>) {
        let mut feeds = self.feeds.lock();
        if feeds.get(&document.opening).is_some_and(|feed| feed.send(document.clone()).is_err()) {
            feeds.remove(&document.opening);
        }
    }

    pub fn end_for(&self, document: &Document) {
        self.feeds.lock().remove(&document.opening);
        self.running.lock().retain(|_, watch| watch.opening != document.opening);
    }

    pub fn end_all(&self) {
        self.feeds.lock().clear();
        self.running.lock().clear();
    }
}

/// A query on one document.
#[derive(Clone)]
struct Standing {
    workspace: Arc<Workspace>,
    matcher: Matcher,
    limit: Option<usize>,
    unit: Unit,
    /// This query's alone, so that no search moves them past a version that it has yet to see.
    memos: Arc<Memos>,
}

impl Standing {
    async fn hits(&self, document: &Document) -> Result<Hits> {
        let Self { workspace, matcher, limit, unit, memos } = self.clone();
        let documents = vec![Arc::new(document.with_memos(memos))];
        off_loop(move |cancel| {
            let (files, globs, progress) = (Files::None, None, Arc::default());
            let search = Search { matcher, documents, files, globs, limit, unit, cancel, progress };
            workspace.search(&search).map(|_| Ok(Hits(search.progress.take_hits())))
        })
        .await
    }

    async fn push_hits(self, id: u64, mut versions: broadcast::Receiver<Arc<Document>>, outbox: Outbox) {
        loop {
            let document = match versions.recv().await {
                Ok(document) => document,
                Err(RecvError::Lagged(_)) => continue,
                Err(RecvError::Closed) => return,
            };
            match self.hits(&document).await {
                Ok(hits) => {
                    outbox.notify("nearmiss/didChangeHits", WatchResult { id, version: Some(document.version), hits })
                }
                Err(error) => outbox.warn(&error.message),
            }
            outbox.drained().await;
        }
    }
}

impl Server {
    pub async fn watch(&self, params: Params) -> Result<Encoded> {
        let (query, limit, unit, uri) =
            (params.query()?, params.limit(0)?, self.unit(), params.required::<Url>("uri")?);
        let document = self.workspace.documents.get(&uri).ok_or_else(|| wrong("uri", format!("{uri} is not open")))?;
        let (watches, opening) = (&self.watches, document.opening);
        let versions =
            watches.feeds.lock().entry(opening).or_insert_with(|| broadcast::Sender::new(BACKLOG)).subscribe();

        let workspace = self.workspace.clone();
        let compile = move |_| Some(workspace.compiled.get(&query).map_err(|error| refusal(&error, unit)));
        let (matcher, memos) = (off_loop(compile).await?, Arc::default());
        let standing = Standing { workspace: self.workspace.clone(), matcher, limit, unit, memos };
        let hits = standing.hits(&document).await?;

        // The task first runs after this response has been sent.
        let id = watches.last_id.fetch_add(1, Relaxed) + 1;
        if watches.feeds.lock().contains_key(&opening) {
            let task = tokio::spawn(standing.push_hits(id, versions, self.outbox.clone())).abort_handle();
            watches.running.lock().insert(id, Watch { opening, task });
        }
        Ok(Encoded::new(&WatchResult { id, version: None, hits }))
    }

    pub async fn unwatch(&self, params: Params) -> Result<()> {
        self.watches.running.lock().remove(&params.required("id")?);
        Ok(())
    }
}
