//! `nearmiss/search`.

use std::sync::Arc;
use std::time::Duration;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::ProgressToken;

use super::outbox::Encoded;
use super::progress::WorkDone;
use super::server::{Server, off_loop};
use crate::service::request::{Params, Scope, refusal};
use crate::service::response::{PartialResult, SearchResult};
use crate::workspace::search::{Files, Progress, Search};
use crate::workspace::snapshot::Skipped;
use crate::workspace::uri::{self, Uri};
use crate::workspace::{Config, Document};

/// How often a running search's hits are sent on.
const STREAM_PERIOD: Duration = Duration::from_millis(5);
const DEFAULT_LIMIT: usize = 1000;
const HITS_PER_MESSAGE: usize = 1000;

/// What a scope takes in, and what of it cannot be searched.
type Extent = (Vec<Arc<Document>>, Files, Option<Skipped>);

impl Server {
    pub async fn search(&self, params: Params) -> Result<Encoded> {
        let (query, globs, limit, unit) = (params.query()?, params.globs()?, params.limit(DEFAULT_LIMIT)?, self.unit());
        let stream: Option<ProgressToken> = params.optional("partialResultToken")?;
        let (documents, files, gap) = self.extent(params.scope()?);
        let mut work = params.optional("workDoneToken")?.map(|token| WorkDone::begin(&self.outbox, token, "Searching"));

        let (workspace, progress) = (self.workspace.clone(), Arc::new(Progress::new(stream.is_some())));
        let shared = progress.clone();
        let mut running = std::pin::pin!(off_loop(move |cancel| {
            let search = match workspace.compiled.get(query, &cancel) {
                Ok(matcher) => Search { matcher, documents, files, globs, limit, unit, cancel, progress: shared },
                Err(error) => return Some(Err(refusal(&error, unit))),
            };
            let mut outcome = workspace.search(&search)?;
            outcome.skipped.extend(gap);
            let hits = if search.progress.is_streamed { Vec::new() } else { search.progress.take_hits() };
            Some(Ok(Encoded::new(&SearchResult::new(hits, outcome))))
        }));
        // All is sent from this future, so nothing can follow the response, even after a cancel.
        loop {
            let result = tokio::time::timeout(STREAM_PERIOD, &mut running).await;
            if let Some(token) = &stream {
                for hits in progress.take_hits().chunks(HITS_PER_MESSAGE) {
                    self.outbox.notify("$/progress", PartialResult::new(token, hits.to_vec()));
                    // A client that reads slowly slows the search, and so nothing piles up.
                    self.outbox.drained().await;
                }
            }
            work.iter_mut().for_each(|work| work.report(progress.percent()));
            if let Ok(result) = result {
                return result;
            }
        }
    }

    fn extent(&self, scope: Scope) -> Extent {
        let documents = &self.workspace.documents;
        match scope {
            Scope::Workspace => (self.workspace.open_documents(), Files::All, None),
            Scope::Open => (self.workspace.open_documents(), Files::None, None),
            Scope::Uri(uri) => match (documents.at(&uri), files_at(&uri, &self.workspace.config())) {
                (Some(open), _) => (open, Files::None, None),
                (None, Ok(files @ Files::Below(_))) => (self.workspace.open_documents(), files, None),
                (None, Ok(files)) => (Vec::new(), files, None),
                (None, Err(reason)) => (Vec::new(), Files::None, Some(Skipped { uri: uri.text().clone(), reason })),
            },
        }
    }
}

/// The files of a URI that is not open, or why there are none.
fn files_at(uri: &Uri, config: &Config) -> std::result::Result<Files, String> {
    let path = uri::real_path(uri).filter(|_| uri.scheme() == "file").ok_or("it is neither open nor a file")?;
    match path.metadata().map_err(|error| error.to_string())?.is_dir() {
        true if config.locate(&path).is_none() => Err("it is a folder outside the workspace".to_owned()),
        true => Ok(Files::Below(path)),
        false => Ok(Files::One { uri: uri.text().clone(), path }),
    }
}
