//! The server's state, and its part in the standard protocol.

use std::sync::Arc;

use serde_json::{Value, json};
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::main_loop::panicked;
use super::outbox::Outbox;
use super::session::Session;
use super::watch::Watches;
use crate::cancel::Cancel;
use crate::text::Unit;
use crate::workspace::Workspace;
use crate::workspace::paths::PathIndex;
use crate::workspace::symbols::SymbolIndex;

pub(super) struct Server {
    pub workspace: Arc<Workspace>,
    pub symbols: Arc<SymbolIndex>,
    pub paths: Arc<PathIndex>,
    pub outbox: Outbox,
    pub watches: Watches,
    pub session: Arc<Session>,
}

impl Server {
    pub fn new(outbox: Outbox) -> Self {
        let workspace = Workspace::start();
        let (symbols, paths) = (SymbolIndex::new(workspace.clone()), Arc::default());
        let session = Session::new(workspace.clone(), outbox.clone());
        Self { workspace, symbols, paths, outbox, watches: Watches::default(), session }
    }

    /// What positions count.
    pub fn unit(&self) -> Unit {
        self.session.capabilities().unit
    }

    pub async fn status(&self, _: Value) -> Result<Value> {
        let (status, (hits, misses)) = (self.workspace.status(), self.workspace.compiled.hits_and_misses());
        Ok(json!({
            "ready": status.ready,
            "files": status.files,
            "bytes": status.bytes,
            "indexBytes": status.index_bytes,
            "residentBytes": status.resident_bytes,
            "bytesScanned": status.bytes_scanned,
            "compiled": {"hits": hits, "misses": misses},
        }))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.workspace.close();
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, wrapper: InitializeParams) -> Result<InitializeResult> {
        // See `routes::request`.
        self.session.initialize(&wrapper.initialization_options.unwrap_or_default());
        self.symbols.start(self.unit());
        let encoding = match self.unit() {
            Unit::Utf8 => PositionEncodingKind::UTF8,
            Unit::Utf16 => PositionEncodingKind::UTF16,
        };
        let server_info = ServerInfo { name: "nearmiss".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: capabilities(encoding), server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.session.start();
    }

    async fn shutdown(&self) -> Result<()> {
        self.watches.end_all();
        Ok(())
    }
}

fn capabilities(encoding: PositionEncodingKind) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        position_encoding: Some(encoding),
        text_document_sync: Some(sync.into()),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..Default::default()
    }
}

/// Runs `work` off the loop. Dropping the future, as a `$/cancelRequest` does, cancels it; then,
/// and only then, it may give `None`.
pub(super) async fn off_loop<T: Send + 'static>(
    work: impl FnOnce(Cancel) -> Option<Result<T>> + Send + 'static,
) -> Result<T> {
    struct CancelOnDrop(Cancel);
    impl Drop for CancelOnDrop {
        fn drop(&mut self) {
            self.0.cancel();
        }
    }
    let cancel = Cancel::default();
    let _guard = CancelOnDrop(cancel.clone());
    let task = tokio::task::spawn_blocking(move || (!cancel.is_cancelled()).then(|| work(cancel)).flatten());
    task.await.ok().flatten().unwrap_or_else(|| Err(panicked()))
}
