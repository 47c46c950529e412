//! `nearmiss/symbols`, `workspace/symbol` and `nearmiss/paths`.

use std::ops::Range;

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{SymbolInformation, SymbolKind};

use super::params::Params;
use super::progress::WorkDone;
use super::server::{Server, off_loop};
use crate::symbols::Kind;
use crate::workspace::symbols::{SymbolHit, SymbolQuery};
use crate::workspace::{Position, Unit};

const DEFAULT_LIMIT: usize = 100;

impl Server {
    pub async fn symbols(&self, params: Params) -> Result<Value> {
        let _work =
            params.optional("workDoneToken")?.map(|token| WorkDone::begin(&self.outbox, token, "Finding symbols"));
        self.rank_symbols(params.required("query")?, limit(&params)?, params.optional("kinds")?).await
    }

    pub async fn standard_symbols(&self, query: String) -> Result<Option<Vec<SymbolInformation>>> {
        let answer = self.rank_symbols(query, DEFAULT_LIMIT, None).await?;
        let symbols = answer["symbols"].as_array().into_iter().flatten();
        Ok(Some(symbols.filter_map(|symbol| serde::Deserialize::deserialize(symbol).ok()).collect()))
    }

    pub async fn paths(&self, params: Params) -> Result<Value> {
        let (query, limit, unit) = (params.required::<String>("query")?, limit(&params)?, self.unit());
        let (index, workspace, documents) =
            (self.paths.clone(), self.workspace.clone(), self.workspace.documents.snapshot());
        off_loop(move |cancel| {
            let paths = index.rank(&workspace, &documents, &query, limit, &cancel)?.into_iter().map(|hit| {
                json!({"uri": *hit.uri, "label": hit.label, "highlights": offsets(&hit.label, &hit.highlights, unit)})
            });
            Some(Ok(json!({"paths": Vec::from_iter(paths)})))
        })
        .await
    }

    async fn rank_symbols(&self, text: String, limit: usize, kinds: Option<Vec<SymbolKind>>) -> Result<Value> {
        let (index, documents, unit) = (self.symbols.clone(), self.workspace.documents.snapshot(), self.unit());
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
fn standard_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Module => SymbolKind::MODULE,
        Kind::Namespace => SymbolKind::NAMESPACE,
        Kind::Class => SymbolKind::CLASS,
        Kind::Struct | Kind::Union => SymbolKind::STRUCT,
        Kind::Enum => SymbolKind::ENUM,
        Kind::Variant => SymbolKind::ENUM_MEMBER,
        Kind::Interface => SymbolKind::INTERFACE,
        Kind::Type => SymbolKind::TYPE_PARAMETER,
        Kind::Function | Kind::Macro => SymbolKind::FUNCTION,
        Kind::Method => SymbolKind::METHOD,
        Kind::Constructor => SymbolKind::CONSTRUCTOR,
        Kind::Property => SymbolKind::PROPERTY,
        Kind::Constant | Kind::Define => SymbolKind::CONSTANT,
        Kind::Variable => SymbolKind::VARIABLE,
        Kind::Heading => SymbolKind::STRING,
    }
}
