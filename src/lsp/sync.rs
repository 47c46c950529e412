//! The notifications that keep documents, files, folders and settings in step with the client.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::server::Server;
use crate::text::Position;
use crate::workspace::uri::Uri;

/// The params of all four `textDocument` notifications.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DocumentParams<T> {
    text_document: TextDocument<T>,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TextDocument<T> {
    uri: Uri,
    language_id: Option<String>,
    version: Option<i32>,
    text: T,
}

/// For the notifications that need no text.
type NoText = Option<serde::de::IgnoredAny>;

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

#[derive(Deserialize)]
struct Range {
    start: LoosePosition,
    end: LoosePosition,
}

/// Some clients send a huge number for the end of a line, or -1 for a position before its start.
#[derive(Deserialize)]
struct LoosePosition {
    line: f64,
    character: f64,
}

impl Range {
    fn clamped(self) -> [Position; 2] {
        [self.start, self.end].map(|at| Position { line: at.line as u32, character: at.character as u32 })
    }
}

#[derive(Deserialize)]
struct FileEvents {
    changes: Vec<FileEvent>,
}

#[derive(Deserialize)]
struct FileEvent {
    uri: Uri,
}

impl Server {
    pub async fn on_open(&self, params: Value) {
        let Some(DocumentParams::<String> { text_document: it, .. }) = self.read("textDocument/didOpen", params) else {
            return;
        };
        let (language, version) = (it.language_id.unwrap_or_default(), it.version.unwrap_or(0));
        let replaced = self.service.workspace.documents.open(&it.uri, &language, version, &it.text);
        replaced.inspect(|document| self.watches.end_for(document));
    }

    pub async fn on_change(&self, params: Value) {
        const METHOD: &str = "textDocument/didChange";
        let Some(params) = self.read::<DocumentParams<NoText>>(METHOD, params) else { return };
        let (TextDocument { uri, version, .. }, encoding) = (params.text_document, self.service.encoding());
        let changed = self.service.workspace.documents.change(&uri, version.unwrap_or(0), |buffer| {
            for change in params.content_changes {
                buffer.edit(change.range.map(Range::clamped), &change.text, encoding);
            }
        });
        match changed {
            Some(document) => self.watches.follow(&document),
            None => self.outbox.log_error(&format!("{METHOD} was ignored: {uri} is not open")),
        }
    }

    pub async fn on_save(&self, params: Value) {
        if let Some(params) = self.read::<DocumentParams<NoText>>("textDocument/didSave", params) {
            self.mark_dirty(&params.text_document.uri);
        }
    }

    pub async fn on_close(&self, params: Value) {
        let Some(params) = self.read::<DocumentParams<NoText>>("textDocument/didClose", params) else { return };
        self.service
            .workspace
            .documents
            .close(&params.text_document.uri)
            .inspect(|document| self.watches.end_for(document));
        self.mark_dirty(&params.text_document.uri);
    }

    pub async fn on_file_events(&self, params: Value) {
        let events = self.read::<FileEvents>("workspace/didChangeWatchedFiles", params);
        events.into_iter().flat_map(|events| events.changes).for_each(|event| self.mark_dirty(&event.uri));
    }

    pub async fn on_configuration(&self, params: Value) {
        self.session.change_settings(&params["settings"]);
    }

    pub async fn on_folders(&self, params: Value) {
        match &params["event"] {
            event @ Value::Object(_) => self.session.change_folders(event),
            _ => self.outbox.log_error("workspace/didChangeWorkspaceFolders was ignored: it has no event"),
        }
    }

    /// A notification has no response, so one that cannot be read is logged.
    fn read<T: DeserializeOwned>(&self, method: &str, params: Value) -> Option<T> {
        let log = |error| self.outbox.log_error(&format!("{method} was ignored: {error}"));
        serde_json::from_value(params).map_err(log).ok()
    }

    fn mark_dirty(&self, uri: &Uri) {
        let workspace = &self.service.workspace;
        workspace.documents.path_of(uri).into_iter().for_each(|path| workspace.mark_dirty(path));
    }
}
