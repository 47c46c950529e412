//! Work-done progress notifications (`$/progress`), which editors show during long operations.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use serde_json::{Value, json};
use tokio::time::{Instant, sleep};
use tower_lsp::lsp_types::ProgressToken;

use super::outbox::Outbox;
use crate::workspace::Workspace;

const REPORT_PERIOD: Duration = Duration::from_millis(100);

/// A progress report that has begun. Dropping it sends the end, also when the request is cancelled.
pub(super) struct WorkDone {
    outbox: Outbox,
    token: ProgressToken,
    percent: u32,
    reported: Instant,
}

impl WorkDone {
    pub fn begin(outbox: &Outbox, token: ProgressToken, title: &str) -> Self {
        let work = Self { outbox: outbox.clone(), token, percent: 0, reported: Instant::now() };
        work.send(json!({"kind": "begin", "title": title, "percentage": 0}));
        work
    }

    /// Begins under a token of our own, if the client accepts one.
    pub async fn create(outbox: &Outbox, name: &str, title: &str) -> Option<Self> {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let token = format!("nearmiss/{name}/{}", COUNT.fetch_add(1, Relaxed) + 1);
        let is_accepted = outbox.ask("window/workDoneProgress/create", json!({"token": token})).await;
        is_accepted.then(|| Self::begin(outbox, ProgressToken::String(token), title))
    }

    /// Rate-limited, so it can be called as often as is convenient.
    pub fn report(&mut self, percent: u32) {
        if percent > self.percent && self.reported.elapsed() >= REPORT_PERIOD {
            (self.percent, self.reported) = (percent, Instant::now());
            self.send(json!({"kind": "report", "percentage": percent}));
        }
    }

    fn send(&self, value: Value) {
        self.outbox.notify("$/progress", json!({"token": self.token, "value": value}));
    }
}

impl Drop for WorkDone {
    fn drop(&mut self) {
        self.send(json!({"kind": "end"}));
    }
}

/// Reports indexing progress under a server-created token, until the index is complete.
pub(super) async fn show_indexing(workspace: Arc<Workspace>, outbox: Outbox) {
    let Some(mut work) = WorkDone::create(&outbox, "indexing", "Indexing").await else { return };
    while let Some(status) = Some(workspace.status()).filter(|status| !status.ready) {
        work.report(((status.bytes - status.unread_bytes) * 100 / status.bytes.max(1)) as u32);
        sleep(REPORT_PERIOD).await;
    }
}
