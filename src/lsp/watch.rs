//! Standing queries (`nearmiss/watch` and `nearmiss/unwatch`), which send their hits again after each edit of a
//! document.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::sync::broadcast::{self, error::RecvError};
use tokio::task::AbortHandle;
use tower_lsp::jsonrpc::Result;

use super::outbox::{Encoded, Outbox};
use super::task::spawn_cancellable;
use crate::service::response::{Hits, WatchResult};
use crate::service::{Error, Params, Service, StandingQuery};
use crate::workspace::Document;
use crate::workspace::uri::Uri;

/// A query that is more versions behind than this skips the oldest.
const BACKLOG: usize = 64;
/// A query skips to the newest version once one has waited this long. A burst of edits that it can
/// keep up with is reported version by version.
const STALE_AFTER: Duration = Duration::from_millis(50);
/// A document this small is always fast to search. Any delay comes from system load, so it is no reason to skip
/// versions.
const SMALL_BYTES: usize = 1024;

/// A state of a document, and when it arrived.
type Version = (Arc<Document>, Instant);

pub(super) struct Watches {
    service: Arc<Service>,
    outbox: Outbox,
    last_id: AtomicU64,
    running: Mutex<FxHashMap<u64, Watch>>,
    /// The channel for each document's new versions, keyed by [`Document::opening`]. It lives as long as it has a
    /// receiver.
    channels: Mutex<FxHashMap<u64, broadcast::Sender<Version>>>,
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
    pub fn new(service: Arc<Service>, outbox: Outbox) -> Self {
        Self { service, outbox, last_id: 0.into(), running: Mutex::default(), channels: Mutex::default() }
    }

    /// Answers `nearmiss/watch`.
    pub async fn start(&self, params: Params) -> Result<Encoded> {
        let (uri, service) = (params.required::<Uri>("uri")?, self.service.clone());
        let not_open = || Error::invalid_field("uri", format!("{uri} is not open"));
        let document = service.workspace.documents.get(&uri).ok_or_else(not_open)?;
        let opening = document.opening;
        let versions =
            self.channels.lock().entry(opening).or_insert_with(|| broadcast::Sender::new(BACKLOG)).subscribe();

        let query = spawn_cancellable(move |cancel| service.standing_query(&params, &cancel)).await?;
        let standing = Standing { service: self.service.clone(), query: query.into() };
        let hits = standing.hits(&document).await?;

        // The task first runs after this response has been sent.
        let id = self.last_id.fetch_add(1, Relaxed) + 1;
        if self.channels.lock().contains_key(&opening) {
            let task = tokio::spawn(standing.push_hits(id, versions, self.outbox.clone())).abort_handle();
            self.running.lock().insert(id, Watch { opening, task });
        }
        Ok(Encoded::new(&WatchResult { id, version: None, hits }))
    }

    pub fn end(&self, id: u64) {
        self.running.lock().remove(&id);
    }

    /// Sends a new version to the standing queries on its document.
    pub fn follow(&self, document: &Arc<Document>) {
        let mut channels = self.channels.lock();
        if channels
            .get(&document.opening)
            .is_some_and(|channel| channel.send((document.clone(), Instant::now())).is_err())
        {
            channels.remove(&document.opening);
        }
    }

    pub fn end_for(&self, document: &Document) {
        self.channels.lock().remove(&document.opening);
        self.running.lock().retain(|_, watch| watch.opening != document.opening);
    }

    pub fn end_all(&self) {
        self.channels.lock().clear();
        self.running.lock().clear();
    }
}

/// A query on one document.
#[derive(Clone)]
struct Standing {
    service: Arc<Service>,
    query: Arc<StandingQuery>,
}

impl Standing {
    async fn hits(&self, document: &Arc<Document>) -> Result<Hits> {
        let (Self { service, query }, document) = (self.clone(), document.clone());
        spawn_cancellable(move |cancel| service.standing_hits(&query, &document, cancel)).await
    }

    async fn push_hits(self, id: u64, mut versions: broadcast::Receiver<Version>, outbox: Outbox) {
        while let Some(document) = next_version(&mut versions).await {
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

/// The version to report next, or `None` once the document is closed.
async fn next_version(versions: &mut broadcast::Receiver<Version>) -> Option<Arc<Document>> {
    let mut is_behind = false;
    loop {
        match versions.recv().await {
            Ok((document, arrived)) => {
                is_behind |= arrived.elapsed() > STALE_AFTER && document.buffer.rope.len_bytes() > SMALL_BYTES;
                if !is_behind || versions.is_empty() {
                    return Some(document);
                }
            }
            Err(RecvError::Lagged(_)) => is_behind = true,
            Err(RecvError::Closed) => return None,
        }
    }
}
