//! The server's state, and its part in the standard protocol.

use std::sync::Arc;

use parking_lot::Mutex;
use serde_json::{Value, json};
use tokio::task::JoinHandle;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::main_loop::panicked;
use super::outbox::Outbox;
use super::watch::Watches;
use super::{progress, settings};
use crate::cancel::Cancel;
use crate::workspace::symbols::{PathIndex, SymbolIndex};
use crate::workspace::{self, Config, Settings, Unit, Workspace, uri};

pub(super) struct Server {
    pub workspace: Arc<Workspace>,
    pub symbols: Arc<SymbolIndex>,
    pub paths: Arc<PathIndex>,
    pub outbox: Outbox,
    pub watches: Watches,
    session: Mutex<Session>,
}

/// What the client has told us.
#[derive(Default)]
struct Session {
    unit: Unit,
    folders: Vec<uri::Uri>,
    settings: Settings,
    shows_progress: bool,
    offers_file_events: bool,
    /// What was wrong with the settings or the folders, while it is too early to say so.
    faults: Vec<String>,
    indexing: Option<JoinHandle<()>>,
    progress_count: u32,
}

impl Session {
    fn add_folders(&mut self, folders: impl IntoIterator<Item = Url>) {
        for folder in folders {
            match uri::real_path(&folder) {
                Some(_) => self.folders.push(folder.into()),
                None => self.faults.push(format!("{folder} is not on disk, so only its open documents are searched")),
            }
        }
    }
}

impl Server {
    pub fn new(outbox: Outbox) -> Self {
        let workspace = Workspace::start();
        let (symbols, paths) = (SymbolIndex::new(workspace.clone()), Arc::default());
        Self { workspace, symbols, paths, outbox, watches: Watches::default(), session: Mutex::default() }
    }

    /// What positions count.
    pub fn unit(&self) -> Unit {
        self.session.lock().unit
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

    /// Changes the session, and has the workspace follow.
    fn reconfigure(&self, change: impl FnOnce(&mut Session)) {
        let session = &mut *self.session.lock();
        change(session);
        self.workspace.configure(Config::new(&session.folders, session.settings.clone()));
        session.faults.drain(..).for_each(|fault| self.outbox.warn(&fault));
        let is_news = !session.folders.is_empty() && (session.indexing.is_none() || !self.workspace.status().ready);
        if is_news && session.shows_progress && session.indexing.as_ref().is_none_or(JoinHandle::is_finished) {
            session.progress_count += 1;
            let token = format!("nearmiss/indexing/{}", session.progress_count);
            let showing = progress::show_indexing(self.workspace.clone(), self.outbox.clone(), token);
            session.indexing = Some(tokio::spawn(showing));
        }
    }

    fn suspect(&self, uri: &Url) {
        uri::real_path(uri).into_iter().for_each(|path| self.workspace.suspect(path));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.workspace.close();
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let (session, client) = (&mut *self.session.lock(), &params.capabilities);
        let encodings = client.general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let (unit, encoding) = match encodings.is_some_and(|offered| offered.contains(&PositionEncodingKind::UTF8)) {
            true => (Unit::Utf8, PositionEncodingKind::UTF8),
            false => (Unit::Utf16, PositionEncodingKind::UTF16),
        };
        let file_events = client.workspace.as_ref().and_then(|workspace| workspace.did_change_watched_files);
        session.unit = unit;
        self.symbols.start(unit);
        session.shows_progress = client.window.as_ref().is_some_and(|window| window.work_done_progress == Some(true));
        session.offers_file_events = file_events.is_some_and(|events| events.dynamic_registration == Some(true));
        session.add_folders(first_folders(&params));
        let options = params.initialization_options.unwrap_or_default();
        session.faults.extend(settings::update(&mut session.settings, options.get("nearmiss").unwrap_or(&options)));
        self.workspace.configure(Config::new(&session.folders, session.settings.clone()));
        let server_info = ServerInfo { name: "nearmiss".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: capabilities(encoding), server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.reconfigure(|session| {
            if session.offers_file_events {
                let (method, options) =
                    ("workspace/didChangeWatchedFiles", json!({"watchers": [{"globPattern": "**/*"}]}));
                let registration = json!({"id": method, "method": method, "registerOptions": options});
                drop(self.outbox.ask("client/registerCapability", json!({"registrations": [registration]})));
            }
        });
    }

    async fn shutdown(&self) -> Result<()> {
        self.watches.end_all();
        Ok(())
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.standard_symbols(params.query).await
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: it }: DidOpenTextDocumentParams) {
        let replaced = self.workspace.documents.open(&it.uri, &it.language_id, it.version, &it.text);
        replaced.inspect(|document| self.watches.end_for(document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let (VersionedTextDocumentIdentifier { uri, version }, unit) = (params.text_document, self.unit());
        let changed = self.workspace.documents.change(&uri, version, |document| {
            let position = |Position { line, character }| workspace::Position { line, character };
            for change in params.content_changes {
                document.edit(change.range.map(|range| [range.start, range.end].map(position)), &change.text, unit);
            }
        });
        changed.inspect(|document| self.watches.follow(document));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.suspect(&params.text_document.uri);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.workspace.documents.close(&params.text_document.uri).inspect(|document| self.watches.end_for(document));
        self.suspect(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        params.changes.iter().for_each(|change| self.suspect(&change.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.reconfigure(|session| {
            session.faults = settings::update(&mut session.settings, &params.settings["nearmiss"])
        });
    }

    async fn did_change_workspace_folders(
        &self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let identity = |uri: &Url| {
            let mut identity = uri::identity(uri);
            identity.pop_if(|last| *last == b'/');
            identity
        };
        self.reconfigure(|session| {
            session.folders.retain(|known| event.removed.iter().all(|folder| identity(&folder.uri) != identity(known)));
            session.add_folders(event.added.into_iter().map(|folder| folder.uri));
        });
    }
}

#[allow(deprecated, reason = "older clients send only these")]
fn first_folders(params: &InitializeParams) -> Vec<Url> {
    match &params.workspace_folders {
        Some(folders) if !folders.is_empty() => folders.iter().map(|folder| folder.uri.clone()).collect(),
        _ => Vec::from_iter(params.root_uri.clone().or_else(|| Url::from_file_path(params.root_path.as_ref()?).ok())),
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
