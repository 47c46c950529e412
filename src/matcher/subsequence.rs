//! Queries in the `subsequence` syntax. They have no costs, so they need no plan.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::query::Query;
use super::records::Records;
use super::searcher::{Hit, line_around};
use crate::cancel::Cancel;
use crate::engine::subsequence::{Letter, Strategy, Subsequence, Successors};
use crate::engine::{Detail, Span};
use crate::pattern::{self, Bounds, QueryError, Syntax};
use crate::text::lines::after_line_end;

pub(super) struct Subsequences {
    any: Vec<Subsequence>,
    all: Vec<Subsequence>,
    none: Vec<Subsequence>,
    invert: bool,
    /// A letter that every hit has, so that lines without it are passed over.
    lead: Option<Letter>,
    strategy: Strategy,
}

impl Subsequences {
    /// `None` for a query in another syntax.
    pub fn new(query: &Query, bounds: Bounds, cancel: &Cancel) -> Result<Option<Arc<Self>>, QueryError> {
        let engine = query.engine.as_deref().unwrap_or("auto");
        let strategy = Strategy::NAMES.iter().find(|(name, _)| *name == engine).map(|&(_, strategy)| strategy);
        let refuse = |why| Err(QueryError::new(format!("the engine {engine} cannot serve this query: {why}")));
        let strategy = match (query.syntax == Syntax::Subsequence, strategy) {
            (true, Some(strategy)) => strategy,
            (true, None) => return refuse("for subsequences, choose from subsequence-scan and subsequence-index"),
            (false, Some(Strategy::Scan | Strategy::Index)) => return refuse("it is for the subsequence syntax"),
            (false, _) => return Ok(None),
        };
        query.check_lists()?;
        let parse = |source: &String| {
            cancel.check()?;
            pattern::parse(source, query.syntax, query.case)
        };
        let compile = |sources: &[String]| -> Result<Vec<_>, QueryError> {
            sources.iter().map(|source| Ok(Subsequence::new(parse(source)?.iter().flatten(), bounds))).collect()
        };
        let (any, all, none) = (compile(&query.patterns)?, compile(&query.and)?, compile(&query.not)?);
        let needed = if any.len() == 1 { any.first() } else { all.first() };
        let lead = needed.filter(|_| !query.invert).and_then(Subsequence::rarest).cloned();
        Ok(Some(Arc::new(Self { any, all, none, invert: query.invert, lead, strategy })))
    }

    pub fn explain(&self) -> String {
        let engine = match self.strategy {
            Strategy::Auto => {
                "subsequence-scan, then subsequence-index for a long record that is scanned over and over"
            }
            Strategy::Scan => "subsequence-scan, as given",
            Strategy::Index => "subsequence-index, as given",
        };
        let filter = if self.lead.is_some() { "a scan for the rarest character" } else { "none" };
        format!("budget: none, as a subsequence has no costs\nfilter: {filter}\nengine: {engine}\n")
    }

    pub fn heap_bytes(&self) -> usize {
        /// A letter, and the two small lists that it owns.
        const LETTER: usize = size_of::<Letter>() + 64;
        self.letters().count() * LETTER
    }

    fn letters(&self) -> impl Iterator<Item = &Letter> {
        [&self.any, &self.all, &self.none].into_iter().flatten().flat_map(Subsequence::letters)
    }
}

/// One thread's scratch space for [`Subsequences`].
pub(super) struct SubsequenceSearcher {
    query: Arc<Subsequences>,
    successors: Successors,
    cancel: Cancel,
    chars: Vec<Range<usize>>,
    spans: Vec<Span>,
    pub max_spans: usize,
}

type Report<'a> = &'a mut dyn FnMut(&Hit<'_>) -> ControlFlow<()>;

impl SubsequenceSearcher {
    pub fn new(query: &Arc<Subsequences>, cancel: &Cancel) -> Self {
        let successors = Successors::new(query.strategy, query.letters());
        Self {
            query: query.clone(),
            successors,
            cancel: cancel.clone(),
            chars: Vec::new(),
            spans: Vec::new(),
            max_spans: usize::MAX,
        }
    }

    pub fn search(&mut self, text: &str, records: &Records, detail: Detail, report: Report<'_>) -> ControlFlow<()> {
        let query = self.query.clone();
        let Some(lead) = query.lead.as_ref().filter(|_| records.are_lines()) else {
            return records.split(text).try_for_each(|record| self.search_record(text, record, detail, report));
        };
        let mut from = 0;
        while let Some(offset) = lead.scan(&text.as_bytes()[from..]) {
            let line = line_around(text, from, from + offset);
            from = after_line_end(text.as_bytes(), line.end);
            self.search_record(text, line, detail, report)?;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    pub fn search_record(
        &mut self,
        text: &str,
        at: Range<usize>,
        detail: Detail,
        report: Report<'_>,
    ) -> ControlFlow<()> {
        let Self { query, successors, cancel, chars, spans, max_spans } = self;
        let mut record = successors.record(&text[at.clone()]);
        let mut has = |pattern: &Subsequence| !cancel.is_cancelled() && pattern.is_in(&mut record);
        let first = query.any.iter().position(&mut has);
        let is_match = first.is_some() && query.all.iter().all(&mut has) && !query.none.iter().any(&mut has);
        spans.clear();
        if let Some(first) = first.filter(|_| is_match && detail == Detail::Spans && !query.invert) {
            for pattern in query.any[first..].iter().chain(&query.all).take_while(|_| !cancel.is_cancelled()) {
                if pattern.is_in(&mut record) {
                    pattern.mark(&mut record, chars);
                }
            }
            join(chars, at.start, spans);
            spans.truncate(*max_spans);
        }
        match (cancel.is_cancelled(), is_match != query.invert) {
            (true, _) => ControlFlow::Break(()),
            (false, true) => report(&Hit { record: at, cost: 0, spans }),
            (false, false) => ControlFlow::Continue(()),
        }
    }
}

/// Makes one span of each run of neighbouring characters, or an empty span if there are none.
fn join(chars: &mut Vec<Range<usize>>, origin: usize, spans: &mut Vec<Span>) {
    chars.extend(chars.is_empty().then_some(0..0));
    chars.sort_unstable_by_key(|at| at.start);
    for Range { start, end } in chars.drain(..) {
        match spans.last_mut() {
            Some(last) if origin + start <= last.end => last.end = origin + end,
            _ => spans.push(Span { start: origin + start, end: origin + end, cost: 0 }),
        }
    }
}
