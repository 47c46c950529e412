//! Text search: one-off over a scope, or as a standing query on each version of a document.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::context::Service;
use super::error::{Error, Result};
use super::replace::{self, ReplaceResult};
use super::request::{Params, ScopeField};
use super::response::{Hits, SearchResult, SpellingsResult};
use crate::cancel::{Cancel, Cancelled};
use crate::matcher::{Matcher, Query};
use crate::relevance::{Order, Typed};
use crate::workspace::focus::FocusUris;
use crate::workspace::search::{Files, Progress, Scope, Search};
use crate::workspace::snapshot::Skipped;
use crate::workspace::uri::Uri;
use crate::workspace::{Config, Document, HitCaches};

const DEFAULT_LIMIT: usize = 1000;

pub(crate) struct SearchRequest {
    query: Query,
    scope: Scope,
    /// The scope itself, if it cannot be searched.
    skipped: Option<Skipped>,
    ranking: Ranking,
}

impl SearchRequest {
    /// See [`Hits::has_highlight_costs`].
    pub fn has_highlight_costs(&self) -> bool {
        self.query.closest
    }
}

/// Which hits are shown, and in what order.
#[derive(Clone)]
struct Ranking {
    order: Order,
    focus: FocusUris,
    limit: Option<usize>,
}

impl Ranking {
    fn read(params: &Params, default_limit: usize) -> Result<Self> {
        Ok(Self { order: params.order()?, focus: params.focus()?, limit: params.limit(default_limit)? })
    }
}

/// A compiled query that is run on each version of one document.
pub(crate) struct StandingQuery {
    matcher: Matcher,
    ranking: Ranking,
    /// Private to this query, so that no search moves them past a version that it has yet to see.
    hit_caches: Arc<HitCaches>,
}

impl Service {
    pub fn search_request(&self, params: &Params) -> Result<SearchRequest> {
        let (query, globs) = (params.query()?, params.globs(&self.workspace.config())?);
        let ranking = Ranking::read(params, DEFAULT_LIMIT)?;
        let (documents, files, skipped) = self.resolve_scope(params.scope()?);
        Ok(SearchRequest { query, scope: Scope { documents, files, globs }, skipped, ranking })
    }

    /// If `progress` is streamed, the hits are left in it.
    pub fn search(&self, request: SearchRequest, progress: Arc<Progress>, cancel: Cancel) -> Result<SearchResult> {
        let has_highlight_costs = request.has_highlight_costs();
        let search =
            self.new_search(self.compile(request.query, &cancel)?, request.scope, request.ranking, progress, cancel);
        let mut outcome = self.workspace.search(&search).ok_or(Cancelled)?;
        outcome.skipped.extend(request.skipped);
        let hits = if search.progress.is_streamed { Vec::new() } else { search.progress.take_hits() };
        Ok(SearchResult::new(Hits { hits, has_highlight_costs }, outcome))
    }

    /// The request's limit is on the number of spellings.
    pub fn spellings(&self, request: SearchRequest, cancel: Cancel) -> Result<SpellingsResult> {
        if request.query.invert {
            return Err(Error::invalid_field("invert", "a record with no match has no spellings"));
        }
        let (matcher, ranking) =
            (self.compile(request.query.tight(true), &cancel)?, Ranking { order: Order::Cost, ..request.ranking });
        let search = self.new_search(matcher, request.scope, ranking, Arc::default(), cancel);
        let (counts, mut skipped) = self.workspace.spellings(&search).ok_or(Cancelled)?;
        skipped.extend(request.skipped);
        let (spellings, truncated) =
            counts.into_spellings(search.limit.unwrap_or(usize::MAX), &Typed::of(search.matcher.query()));
        Ok(SpellingsResult { spellings, truncated, skipped })
    }

    pub fn replace(&self, request: SearchRequest, cancel: Cancel) -> Result<ReplaceResult> {
        if request.query.replacement.is_none() {
            return Err(Error::invalid_field("replacement", "it is required"));
        }
        let ranking = Ranking { order: Order::Cost, ..request.ranking };
        let search =
            self.new_search(self.compile(request.query, &cancel)?, request.scope, ranking, Arc::default(), cancel);
        if let Some(problem) = search.matcher.template_problem() {
            return Err(Error::invalid_field("replacement", problem));
        }
        let mut found = self.workspace.files_with_hits(&search).ok_or(Cancelled)?;
        found.skipped.extend(request.skipped);
        Ok(replace::result(&search, found, self.workspace.config().settings.read_options())?)
    }

    pub fn standing_query(&self, params: &Params, cancel: &Cancel) -> Result<StandingQuery> {
        let (query, ranking) = (params.query()?, Ranking::read(params, 0)?);
        Ok(StandingQuery { matcher: self.compile(query, cancel)?, ranking, hit_caches: Arc::default() })
    }

    pub fn standing_hits(&self, query: &StandingQuery, document: &Document, cancel: Cancel) -> Result<Hits> {
        let documents = vec![Arc::new(document.with_hit_caches(query.hit_caches.clone()))];
        let scope = Scope { documents, files: Files::None, globs: None };
        let search = self.new_search(query.matcher.clone(), scope, query.ranking.clone(), Arc::default(), cancel);
        self.workspace.search(&search).ok_or(Cancelled)?;
        Ok(Hits { hits: search.progress.take_hits(), has_highlight_costs: query.matcher.query().closest })
    }

    fn new_search(
        &self,
        matcher: Matcher,
        scope: Scope,
        ranking: Ranking,
        progress: Arc<Progress>,
        cancel: Cancel,
    ) -> Search {
        let Ranking { order, focus, limit } = ranking;
        Search { matcher, scope, order, focus, limit, encoding: self.encoding(), cancel, progress }
    }

    fn compile(&self, query: Query, cancel: &Cancel) -> Result<Matcher> {
        let compiled = self.workspace.compiled.get(query, cancel);
        cancel.check()?;
        compiled.map_err(|error| Error::query(&error, self.encoding()))
    }

    fn resolve_scope(&self, scope: ScopeField) -> (Vec<Arc<Document>>, Files, Option<Skipped>) {
        let documents = &self.workspace.documents;
        match scope {
            ScopeField::Workspace => (self.workspace.open_documents(), Files::All, None),
            ScopeField::Open => (self.workspace.open_documents(), Files::None, None),
            ScopeField::All => (self.workspace.open_documents(), Files::Unfiltered, None),
            ScopeField::Documents(uris) => {
                let named =
                    BTreeSet::from_iter(uris.iter().filter_map(|uri| documents.at(uri)).flatten().map(|it| it.serial));
                let open = self.workspace.open_documents().into_iter().filter(|it| named.contains(&it.serial));
                (open.collect(), Files::None, None)
            }
            ScopeField::Uri(uri) => match (documents.at(&uri), files_at(&uri, &self.workspace.config())) {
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
    let path = config.path_of(uri).filter(|_| uri.scheme() == "file").ok_or("it is neither open nor a file")?;
    match path.metadata().map_err(|error| error.to_string())?.is_dir() {
        true if config.locate(&path).is_none() => Err("it is a folder outside the workspace".to_owned()),
        true => Ok(Files::Below(path)),
        false => Ok(Files::One { uri: uri.text().clone(), path }),
    }
}
