//! The server's state, its capabilities, and the handlers for the LSP lifecycle.

use std::sync::Arc;

use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::outbox::Outbox;
use super::session::Session;
use super::watch::Watches;
use crate::service::Service;
use crate::text::PositionEncoding;

pub(super) struct Server {
    pub service: Arc<Service>,
    pub outbox: Outbox,
    pub watches: Watches,
    pub session: Arc<Session>,
}

impl Server {
    pub fn new(outbox: Outbox) -> Self {
        let service = Service::start();
        let session = Session::new(service.clone(), outbox.clone());
        Self { watches: Watches::new(service.clone(), outbox.clone()), service, outbox, session }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.service.workspace.close();
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, wrapper: InitializeParams) -> Result<InitializeResult> {
        // See `routes::request`.
        self.session.initialize(&wrapper.initialization_options.unwrap_or_default());
        self.service.set_encoding(self.session.capabilities().encoding);
        let encoding = match self.service.encoding() {
            PositionEncoding::Utf8 => PositionEncodingKind::UTF8,
            PositionEncoding::Utf16 => PositionEncodingKind::UTF16,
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
