//! Makes the `WorkspaceEdit` of `nearmiss/replace`. It changes nothing itself.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use super::response::Range;
use crate::cancel::Cancelled;
use crate::files::read::whole::{self, ReadOptions};
use crate::files::splice::Decoded;
use crate::matcher::{RecordSearcher, Replacement};
use crate::text::{Locator, Position, PositionEncoding};
use crate::workspace::search::{FilesWithHits, Search};
use crate::workspace::snapshot::Skipped;
use crate::workspace::uri;

#[derive(Serialize)]
pub(crate) struct ReplaceResult {
    edit: WorkspaceEdit,
    count: usize,
    skipped: BTreeSet<Skipped>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct WorkspaceEdit {
    document_changes: Vec<DocumentEdit>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct DocumentEdit {
    text_document: DocumentId,
    edits: Vec<TextEdit>,
}

#[derive(Serialize)]
struct DocumentId {
    uri: Arc<str>,
    /// `None` for a file that is not open.
    version: Option<i32>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TextEdit {
    range: Range,
    new_text: String,
}

/// Each file is read again, so its edits are those of its latest content.
pub(super) fn result(search: &Search, found: FilesWithHits, options: ReadOptions) -> Result<ReplaceResult, Cancelled> {
    let FilesWithHits { uris, matcher, mut skipped } = found;
    let (mut searcher, documents) = (matcher.record_searcher(search.cancel.clone()), &search.scope.documents);
    let mut document_changes = Vec::new();
    for uri in uris {
        let document = documents.binary_search_by(|document| document.uri.cmp(&uri)).ok().map(|at| &documents[at]);
        let edits = match document.map(|document| Cow::from(&document.buffer.rope)) {
            Some(text) => Ok(text_edits(&text, searcher.replacements(&text).unwrap_or_default(), search.encoding)),
            None => file_edits(&uri, options, &mut searcher, search.encoding),
        };
        search.cancel.check()?;
        match edits {
            Ok(edits) if edits.is_empty() => {}
            Ok(edits) => {
                let text_document = DocumentId { uri, version: document.map(|document| document.version) };
                document_changes.push(DocumentEdit { text_document, edits });
            }
            Err(reason) => drop(skipped.insert(Skipped { uri, reason })),
        }
    }
    let count = document_changes.iter().map(|document| document.edits.len()).sum();
    Ok(ReplaceResult { edit: WorkspaceEdit { document_changes }, count, skipped })
}

/// It fails for a file that could not be saved with only the matches changed.
fn file_edits(
    uri: &str,
    options: ReadOptions,
    searcher: &mut RecordSearcher,
    encoding: PositionEncoding,
) -> Result<Vec<TextEdit>, String> {
    const CHANGED: &str = "it has changed since it was searched";
    let path = url::Url::parse(uri).ok().and_then(|uri| uri::real_path(&uri)).ok_or("it is not a file")?;
    let bytes = whole::read_bytes(&path, options).map_err(|why| why.reason(options).unwrap_or(CHANGED.to_owned()))?;
    let decoded = Decoded::new(&bytes, options.encoding).ok_or(CHANGED)?;
    let replacements = searcher.replacements(&decoded.text).unwrap_or_default();
    decoded.splices(&replacements)?;
    Ok(text_edits(&decoded.text, replacements, encoding))
}

fn text_edits(text: &str, replacements: Vec<Replacement>, encoding: PositionEncoding) -> Vec<TextEdit> {
    let mut locator = Locator::new(text, Position::default(), encoding);
    let edit = |Replacement { range, text }| {
        let [start, end] = [range.start, range.end].map(|at| locator.position_of(at));
        TextEdit { range: Range { start, end }, new_text: text }
    };
    replacements.into_iter().map(edit).collect()
}
