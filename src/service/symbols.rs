//! Finding symbols and files by name.

use std::ops::Range;
use std::sync::Arc;

use serde_json::{Value, json};

use super::context::Service;
use super::error::{Error, Result};
use super::request::Params;
use super::symbol_kinds::standard_kind;
use crate::cancel::{Cancel, Cancelled};
use crate::symbols::{SymbolHit, SymbolQuery};
use crate::text::{Position, PositionEncoding};
use crate::workspace::Document;
use crate::workspace::focus::FocusUris;
use crate::workspace::uri::Uri;

const DEFAULT_LIMIT: usize = 100;

/// For symbols or for paths.
pub(crate) struct NameRequest {
    query: String,
    limit: usize,
    /// The `SymbolKind` numbers to keep.
    kinds: Option<Vec<u64>>,
    focus: FocusUris,
    documents: Vec<Arc<Document>>,
    /// The only document to take symbols from.
    only: Option<Uri>,
}

/// How far the symbols are loaded. They are waited for in rounds, each for the files as they were at its
/// start: a new setting or a checkout can replace them all, but a large file may be rewritten without end.
#[derive(Clone, Copy, Default)]
pub(crate) struct LoadProgress {
    pub percent: u32,
    last_serial: u64,
    rounds: u32,
}

const MAX_LOAD_ROUNDS: u32 = 5;

impl Service {
    pub fn name_request(&self, params: &Params) -> Result<NameRequest> {
        Ok(NameRequest {
            query: params.required("query")?,
            limit: params.limit(DEFAULT_LIMIT)?.unwrap_or(usize::MAX),
            kinds: params.optional("kinds")?,
            focus: params.focus()?,
            documents: self.workspace.open_documents(),
            only: params.optional("uri")?,
        })
    }

    pub fn symbols(&self, request: &NameRequest, cancel: &Cancel) -> Result<Value> {
        let wants = |kind| request.kinds.as_ref().is_none_or(|kinds| kinds.contains(&standard_kind(kind)));
        let mut snapshot = self.symbols.snapshot(&request.documents, true, cancel).ok_or(Cancelled)?;
        if let Some(uri) = &request.only {
            let document = self.workspace.documents.get(uri);
            snapshot.keep_document(&document.ok_or_else(|| Error::invalid_field("uri", "it is not open"))?.uri);
        }
        let focus = request.focus.resolve(&request.documents, &self.workspace.config());
        let answer =
            snapshot.rank(&SymbolQuery { text: &request.query, limit: request.limit, wants: &wants }, &focus, cancel);
        let mut result = json!({"complete": answer.is_complete});
        result["symbols"] = answer.hits.iter().map(|(uri, hit)| symbol(uri, hit, self.encoding())).collect();
        if !answer.skipped.is_empty() {
            result["skipped"] = json!(answer.skipped);
        }
        Ok(result)
    }

    /// Starts loading the symbols if need be, and tells how far that has got since `earlier`. If it `hurries`, the
    /// symbols of the last few files may not reach the cache.
    pub fn symbols_loaded(&self, earlier: LoadProgress, hurries: bool, cancel: &Cancel) -> Result<LoadProgress> {
        let snapshot = self.symbols.snapshot(&self.workspace.open_documents(), hurries, cancel).ok_or(Cancelled)?;
        let percent = snapshot.percent_read(earlier.last_serial);
        if percent < 100 || earlier.rounds == MAX_LOAD_ROUNDS {
            return Ok(LoadProgress { percent, ..earlier });
        }
        let last_serial = snapshot.last_serial();
        Ok(LoadProgress { percent: snapshot.percent_read(last_serial), last_serial, rounds: earlier.rounds + 1 })
    }

    pub fn paths(&self, request: &NameRequest, cancel: &Cancel) -> Result<Value> {
        let snapshot = self.paths.snapshot(&self.workspace, &request.documents, cancel).ok_or(Cancelled)?;
        // With an empty query the user is going elsewhere, so the current document gets no place before the recent ones.
        let near = request.focus.near.clone().filter(|_| !request.query.trim().is_empty());
        let focus = FocusUris { near, ..request.focus.clone() }.resolve(&request.documents, &self.workspace.config());
        let paths = snapshot.rank(&request.query, request.limit, &focus).into_iter().map(|hit| {
            json!({"uri": **hit.item, "label": hit.label, "highlights": offsets(hit.label, &hit.highlights, self.encoding())})
        });
        Ok(json!({"paths": Value::from_iter(paths)}))
    }
}

fn symbol(uri: &str, SymbolHit { symbol, highlights, .. }: &SymbolHit<'_>, encoding: PositionEncoding) -> Value {
    let start = Position { line: symbol.start[0], character: symbol.start[1] };
    let end = start.then(Position { line: 0, character: encoding.length(symbol.name) as u32 });
    let mut json = json!({
        "name": symbol.name,
        "kind": standard_kind(symbol.kind),
        "location": {"uri": uri, "range": {"start": start, "end": end}},
        "highlights": offsets(symbol.name, highlights, encoding),
    });
    if let Some(container) = symbol.container {
        json["containerName"] = container.into();
    }
    json
}

fn offsets(text: &str, ranges: &[Range<usize>], encoding: PositionEncoding) -> Vec<[usize; 2]> {
    ranges.iter().map(|range| [range.start, range.end].map(|offset| encoding.length(&text[..offset]))).collect()
}
