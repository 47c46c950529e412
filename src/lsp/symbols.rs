//! `nearmiss/symbols`, `workspace/symbol` and `nearmiss/paths`.

use std::ops::Range;
use std::time::Duration;

use futures::FutureExt;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::progress::WorkDone;
use super::server::{Server, off_loop};
use crate::service::request::Params;
use crate::symbols::Kind;
use crate::text::{Position, Unit};
use crate::workspace::symbols::{SymbolHit, SymbolQuery};

const DEFAULT_LIMIT: usize = 100;
/// How often a waiting `workspace/symbol` looks whether all symbols are loaded.
const POLL_PERIOD: Duration = Duration::from_millis(100);
const TITLE: &str = "Finding symbols";

/// The numbers of the protocol's `SymbolKind`.
mod kinds {
    pub const MODULE: u64 = 2;
    pub const NAMESPACE: u64 = 3;
    pub const CLASS: u64 = 5;
    pub const METHOD: u64 = 6;
    pub const PROPERTY: u64 = 7;
    pub const CONSTRUCTOR: u64 = 9;
    pub const ENUM: u64 = 10;
    pub const INTERFACE: u64 = 11;
    pub const FUNCTION: u64 = 12;
    pub const VARIABLE: u64 = 13;
    pub const CONSTANT: u64 = 14;
    pub const STRING: u64 = 15;
    pub const ENUM_MEMBER: u64 = 22;
    pub const STRUCT: u64 = 23;
    pub const TYPE_PARAMETER: u64 = 26;
}

impl Server {
    pub async fn symbols(&self, params: Params) -> Result<Value> {
        let _work = params.optional("workDoneToken")?.map(|token| WorkDone::begin(&self.outbox, token, TITLE));
        self.rank_symbols(params.required("query")?, limit(&params)?, params.optional("kinds")?).await
    }

    /// The standard answer has no way to say that it is incomplete, so this waits for all symbols.
    pub async fn standard_symbols(&self, params: Params) -> Result<Value> {
        let (query, client) = (params.required("query")?, self.session.capabilities());
        self.wait_for_symbols(params.optional("workDoneToken")?.map(|it| WorkDone::begin(&self.outbox, it, TITLE)))
            .await?;
        let mut symbols = self.rank_symbols(query, DEFAULT_LIMIT, None).await?["symbols"].take();
        for symbol in symbols.as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut) {
            symbol.remove("highlights");
            if let Some(kind) = symbol["kind"].as_u64().filter(|&kind| !client.has_symbol_kind(kind)) {
                symbol["kind"] = basic_kind(kind).into();
            }
        }
        Ok(symbols)
    }

    /// It does not wait for what changes meanwhile, as a large file may be rewritten without end.
    async fn wait_for_symbols(&self, mut work: Option<WorkDone>) -> Result<()> {
        let needs_token = work.is_none() && self.session.capabilities().shows_progress;
        let mut created = std::pin::pin!(WorkDone::create(&self.outbox, "symbols", TITLE).fuse());
        let mut last_serial = None;
        loop {
            let (index, documents) = (self.symbols.clone(), self.workspace.open_documents());
            let (serial, percent) = off_loop(move |cancel| {
                let snapshot = index.snapshot(&documents, &cancel)?;
                let serial = last_serial.unwrap_or_else(|| snapshot.last_serial());
                Some(Ok((serial, snapshot.percent_read(serial))))
            })
            .await?;
            last_serial = Some(serial);
            if percent == 100 {
                return Ok(());
            }
            if needs_token && work.is_none() {
                work = (&mut created).now_or_never().flatten();
            }
            work.iter_mut().for_each(|work| work.report(percent));
            tokio::time::sleep(POLL_PERIOD).await;
        }
    }

    pub async fn paths(&self, params: Params) -> Result<Value> {
        let (query, limit, unit) = (params.required::<String>("query")?, limit(&params)?, self.unit());
        let (index, workspace, documents) =
            (self.paths.clone(), self.workspace.clone(), self.workspace.open_documents());
        off_loop(move |cancel| {
            let paths = index.rank(&workspace, &documents, &query, limit, &cancel)?.into_iter().map(|hit| {
                json!({"uri": *hit.uri, "label": hit.label, "highlights": offsets(&hit.label, &hit.highlights, unit)})
            });
            Some(Ok(json!({"paths": Vec::from_iter(paths)})))
        })
        .await
    }

    async fn rank_symbols(&self, text: String, limit: usize, kinds: Option<Vec<u64>>) -> Result<Value> {
        let (index, documents, unit) = (self.symbols.clone(), self.workspace.open_documents(), self.unit());
        off_loop(move |cancel| {
            let wants = |kind| kinds.as_ref().is_none_or(|kinds| kinds.contains(&standard_kind(kind)));
            let snapshot = index.snapshot(&documents, &cancel)?;
            let answer = snapshot.rank(&SymbolQuery { text: &text, limit, wants: &wants }, &cancel);
            let symbols = Vec::from_iter(answer.hits.iter().map(|(uri, hit)| symbol(uri, hit, unit)));
            let mut result = json!({"complete": answer.is_complete});
            result["symbols"] = symbols.into();
            if !answer.skipped.is_empty() {
                result["skipped"] =
                    answer.skipped.iter().map(|it| json!({"uri": *it.uri, "reason": it.reason})).collect();
            }
            Some(Ok(result))
        })
        .await
    }
}

fn limit(params: &Params) -> Result<usize> {
    Ok(Some(params.optional("limit")?.unwrap_or(DEFAULT_LIMIT)).filter(|&limit| limit > 0).unwrap_or(usize::MAX))
}

fn symbol(uri: &str, SymbolHit { symbol, highlights, .. }: &SymbolHit<'_>, unit: Unit) -> Value {
    let start = Position { line: symbol.start[0], character: symbol.start[1] };
    let end = start.then(Position { line: 0, character: unit.length(symbol.name) as u32 });
    let mut json = json!({
        "name": symbol.name,
        "kind": standard_kind(symbol.kind),
        "location": {"uri": uri, "range": {"start": start, "end": end}},
        "highlights": offsets(symbol.name, highlights, unit),
    });
    if let Some(container) = symbol.container {
        json["containerName"] = container.into();
    }
    json
}

fn offsets(text: &str, ranges: &[Range<usize>], unit: Unit) -> Vec<[usize; 2]> {
    ranges.iter().map(|range| [range.start, range.end].map(|offset| unit.length(&text[..offset]))).collect()
}

/// Where the protocol has no such kind, the one that other servers send.
fn standard_kind(kind: Kind) -> u64 {
    match kind {
        Kind::Module => kinds::MODULE,
        Kind::Namespace => kinds::NAMESPACE,
        Kind::Class => kinds::CLASS,
        Kind::Struct | Kind::Union => kinds::STRUCT,
        Kind::Enum => kinds::ENUM,
        Kind::Variant => kinds::ENUM_MEMBER,
        Kind::Interface => kinds::INTERFACE,
        Kind::Type => kinds::TYPE_PARAMETER,
        Kind::Function | Kind::Macro => kinds::FUNCTION,
        Kind::Method => kinds::METHOD,
        Kind::Constructor => kinds::CONSTRUCTOR,
        Kind::Property => kinds::PROPERTY,
        Kind::Constant | Kind::Define => kinds::CONSTANT,
        Kind::Variable => kinds::VARIABLE,
        Kind::Heading => kinds::STRING,
    }
}

/// The nearest kind that every client knows.
fn basic_kind(kind: u64) -> u64 {
    match kind {
        kinds::ENUM_MEMBER => kinds::CONSTANT,
        kinds::STRUCT | kinds::TYPE_PARAMETER => kinds::CLASS,
        kind => kind,
    }
}
