//! The request handlers. Each passes its params to the service, and sends back progress and the result.

use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::ProgressToken;

use super::outbox::Encoded;
use super::progress::WorkDone;
use super::server::Server;
use super::task::spawn_cancellable;
use crate::service::response::Hits;
use crate::service::{LoadProgress, Params, basic_kind};
use crate::workspace::search::Progress;

/// How often a running search's hits are sent on.
const STREAM_PERIOD: Duration = Duration::from_millis(5);
const HITS_PER_MESSAGE: usize = 1000;
/// How often a waiting `workspace/symbol` checks whether all symbols are loaded.
const POLL_PERIOD: Duration = Duration::from_millis(100);
const FINDING_SYMBOLS: &str = "Finding symbols";

#[derive(Serialize)]
struct PartialResult<'a> {
    token: &'a ProgressToken,
    value: PartialValue,
}

#[derive(Serialize)]
struct PartialValue {
    hits: Hits,
}

impl Server {
    pub async fn search(&self, params: Params) -> Result<Encoded> {
        let (service, request) = (self.service.clone(), self.service.search_request(&params)?);
        let stream: Option<ProgressToken> = params.optional("partialResultToken")?;
        let (mut work, progress) = (self.work_done(&params, "Searching")?, Arc::new(Progress::new(stream.is_some())));
        let (shared, has_highlight_costs) = (progress.clone(), request.has_highlight_costs());
        let search = move |cancel| Ok(Encoded::new(&service.search(request, shared, cancel)?));
        let mut running = std::pin::pin!(spawn_cancellable(search));
        // All is sent from this future, so nothing can follow the response, even after a cancel.
        loop {
            let result = tokio::time::timeout(STREAM_PERIOD, &mut running).await;
            if let Some(token) = &stream {
                for hits in progress.take_hits().chunks(HITS_PER_MESSAGE) {
                    let value = PartialValue { hits: Hits { hits: hits.to_vec(), has_highlight_costs } };
                    self.outbox.notify("$/progress", PartialResult { token, value });
                    // Backpressure: a slow client slows the search, so that the queue stays bounded.
                    self.outbox.drained().await;
                }
            }
            work.iter_mut().for_each(|work| work.report(progress.percent()));
            if let Ok(result) = result {
                return result;
            }
        }
    }

    pub async fn spellings(&self, params: Params) -> Result<Encoded> {
        let (service, request) = (self.service.clone(), self.service.search_request(&params)?);
        let _work = self.work_done(&params, "Counting spellings")?;
        spawn_cancellable(move |cancel| Ok(Encoded::new(&service.spellings(request, cancel)?))).await
    }

    pub async fn replace(&self, params: Params) -> Result<Encoded> {
        let (service, request) = (self.service.clone(), self.service.search_request(&params)?);
        let _work = self.work_done(&params, "Preparing replacements")?;
        spawn_cancellable(move |cancel| Ok(Encoded::new(&service.replace(request, cancel)?))).await
    }

    pub async fn watch(&self, params: Params) -> Result<Encoded> {
        self.watches.start(params).await
    }

    pub async fn unwatch(&self, params: Params) -> Result<()> {
        self.watches.end(params.required("id")?);
        Ok(())
    }

    pub async fn status(&self, _: Value) -> Result<Value> {
        Ok(self.service.status())
    }

    pub async fn file(&self, params: Params) -> Result<Value> {
        let (service, uri) = (self.service.clone(), params.required("uri")?);
        spawn_cancellable(move |_| service.file(&uri)).await
    }

    pub async fn paths(&self, params: Params) -> Result<Value> {
        let (service, request) = (self.service.clone(), self.service.name_request(&params)?);
        spawn_cancellable(move |cancel| service.paths(&request, &cancel)).await
    }

    pub async fn symbols(&self, params: Params) -> Result<Value> {
        let _work = self.work_done(&params, FINDING_SYMBOLS)?;
        self.rank_symbols(&params).await
    }

    /// The standard answer has no way to say that it is incomplete, so this waits for all symbols.
    pub async fn standard_symbols(&self, params: Params) -> Result<Value> {
        params.required::<String>("query")?;
        self.wait_for_symbols(self.work_done(&params, FINDING_SYMBOLS)?).await?;
        let (mut symbols, client) = (self.rank_symbols(&params).await?["symbols"].take(), self.session.capabilities());
        for symbol in symbols.as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut) {
            symbol.remove("highlights");
            if let Some(kind) = symbol["kind"].as_u64().filter(|&kind| !client.has_symbol_kind(kind)) {
                symbol["kind"] = basic_kind(kind).into();
            }
        }
        Ok(symbols)
    }

    async fn rank_symbols(&self, params: &Params) -> Result<Value> {
        let (service, request) = (self.service.clone(), self.service.name_request(params)?);
        spawn_cancellable(move |cancel| service.symbols(&request, &cancel)).await
    }

    async fn wait_for_symbols(&self, mut work: Option<WorkDone>) -> Result<()> {
        let needs_token = work.is_none() && self.session.capabilities().shows_progress;
        let mut created = std::pin::pin!(WorkDone::create(&self.outbox, "symbols", FINDING_SYMBOLS).fuse());
        let mut loaded = LoadProgress::default();
        loop {
            let service = self.service.clone();
            loaded = spawn_cancellable(move |cancel| service.symbols_loaded(loaded, true, &cancel)).await?;
            if loaded.percent == 100 {
                return Ok(());
            }
            if needs_token && work.is_none() {
                work = (&mut created).now_or_never().flatten();
            }
            work.iter_mut().for_each(|work| work.report(loaded.percent));
            tokio::time::sleep(POLL_PERIOD).await;
        }
    }

    /// Begins a progress if the request brought a token for one.
    fn work_done(&self, params: &Params, title: &str) -> Result<Option<WorkDone>> {
        Ok(params.optional("workDoneToken")?.map(|token| WorkDone::begin(&self.outbox, token, title)))
    }
}
