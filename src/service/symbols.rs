//! Finding symbols and files by name.

use std::ops::Range;
use std::sync::Arc;

use serde_json::{Value, json};

use super::context::Service;
use super::error::Result;
use super::request::Params;
use super::symbol_kinds::standard_kind;
use crate::cancel::{Cancel, Cancelled};
use crate::symbols::{SymbolHit, SymbolQuery};
use crate::text::{Position, PositionEncoding};
use crate::workspace::Document;

const DEFAULT_LIMIT: usize = 100;

/// For symbols or for paths.
pub(crate) struct NameRequest {
    query: String,
    limit: usize,
    /// The `SymbolKind` numbers to keep.
    kinds: Option<Vec<u64>>,
    documents: Vec<Arc<Document>>,
}

/// How far the symbols are loaded, of the files as they were at the first look. What changes later
/// does not count, as a large file may be rewritten without end.
#[derive(Clone, Copy, Default)]
pub(crate) struct LoadProgress {
    pub percent: u32,
    last_serial: Option<u64>,
}

impl Service {
    pub fn name_request(&self, params: &Params) -> Result<NameRequest> {
        Ok(NameRequest {
            query: params.required("query")?,
            limit: params.limit(DEFAULT_LIMIT)?.unwrap_or(usize::MAX),
            kinds: params.optional("kinds")?,
            documents: self.workspace.open_documents(),
        })
    }

    pub fn symbols(&self, request: &NameRequest, cancel: &Cancel) -> Result<Value> {
        let wants = |kind| request.kinds.as_ref().is_none_or(|kinds| kinds.contains(&standard_kind(kind)));
        let snapshot = self.symbols.snapshot(&request.documents, cancel).ok_or(Cancelled)?;
        let answer = snapshot.rank(&SymbolQuery { text: &request.query, limit: request.limit, wants: &wants }, cancel);
        let mut result = json!({"complete": answer.is_complete});
        result["symbols"] = answer.hits.iter().map(|(uri, hit)| symbol(uri, hit, self.encoding())).collect();
        if !answer.skipped.is_empty() {
            result["skipped"] = answer.skipped.iter().map(|it| json!({"uri": *it.uri, "reason": it.reason})).collect();
        }
        Ok(result)
    }

    /// Starts loading the symbols if need be, and tells how far that has got since `earlier`.
    pub fn symbols_loaded(&self, earlier: LoadProgress, cancel: &Cancel) -> Result<LoadProgress> {
        let snapshot = self.symbols.snapshot(&self.workspace.open_documents(), cancel).ok_or(Cancelled)?;
        let last_serial = earlier.last_serial.unwrap_or_else(|| snapshot.last_serial());
        Ok(LoadProgress { percent: snapshot.percent_read(last_serial), last_serial: Some(last_serial) })
    }

    pub fn paths(&self, request: &NameRequest, cancel: &Cancel) -> Result<Value> {
        let snapshot = self.paths.snapshot(&self.workspace, &request.documents, cancel).ok_or(Cancelled)?;
        let paths = snapshot.rank(&request.query, request.limit).into_iter().map(|hit| {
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
