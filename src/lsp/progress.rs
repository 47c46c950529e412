//! Showing that work goes on.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use serde_json::{Value, json};
use tokio::time::{Instant, sleep};
use tower_lsp::lsp_types::ProgressToken;

use super::outbox::Outbox;
use crate::workspace::Workspace;

const REPORT_PERIOD: Duration = Duration::from_millis(100);

/// A progress that has begun. It ends when this is dropped, by a cancel too.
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

    /// It may be called at any rate.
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

/// Shows the index's progress under a token of our own, until the index is whole.
pub(super) async fn show_indexing(workspace: Arc<Workspace>, outbox: Outbox) {
    let Some(mut work) = WorkDone::create(&outbox, "indexing", "Indexing").await else { return };
    while let Some(status) = Some(workspace.status()).filter(|status| !status.ready) {
        work.report(((status.bytes - status.unread_bytes) * 100 / status.bytes.max(1)) as u32);
        sleep(REPORT_PERIOD).await;
    }
}
