//! The symbols of one text, and ranking those of many texts on several threads.

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use parking_lot::Mutex;

use super::Language;
use super::kind::Kind;
use super::outline::{Outline, Symbol};
use super::rank::{SymbolRanker, TopK};
use super::worker::{Control, Failure, Pool};
use crate::cancel::Cancel;
use crate::parallel;
use crate::relevance::Distance;
use crate::text::{Locator, Position, PositionEncoding};

/// Ranking fewer symbols than this takes less time than starting a thread.
const SYMBOLS_PER_THREAD: usize = 20_000;
const FILES_PER_BATCH: usize = 32;

/// The symbols of one file or document.
#[derive(Debug, Default)]
pub(crate) struct Table {
    pub outline: Outline,
    /// The file's name without its extension, which in many languages is that of a module.
    module: Box<str>,
    /// Why some of them may be missing.
    pub error: Option<String>,
    /// The error was not caused by the text, so another attempt may succeed.
    pub is_retryable: bool,
}

impl Table {
    /// For a text that could not be read.
    pub fn empty(error: Option<String>) -> Self {
        Self { error, ..Self::default() }
    }

    pub fn new(
        path: &Path,
        language: &'static Language,
        text: &str,
        encoding: PositionEncoding,
        pool: &Pool,
        control: &dyn Fn() -> Control,
    ) -> Self {
        let started = Instant::now();
        let extraction = pool.extract(language, text, control);
        let mut locator = Locator::new(text, Position::default(), encoding);
        let outline = Outline::new(text, &extraction.definitions, |offset| {
            let Position { line, character } = locator.position_of(offset);
            [line, character]
        });
        log::debug!("{path:?}: {} symbols from {} bytes in {:.1?}", outline.len(), text.len(), started.elapsed());
        let is_retryable = matches!(extraction.failure, Some((_, Failure::Spawn(_))));
        let error = extraction.failure.map(|(offset, failure)| {
            if !matches!(failure, Failure::Cancelled | Failure::Spawn(_)) {
                log::warn!("{path:?}: {failure}");
            }
            let line = Locator::new(text, Position::default(), encoding).position_of(offset).line + 1;
            format!("{failure}, so symbols from line {line} on may be missing")
        });
        Self { outline, module: path.file_stem().unwrap_or_default().to_string_lossy().into(), error, is_retryable }
    }
}

pub(crate) struct SymbolQuery<'a> {
    pub text: &'a str,
    pub limit: usize,
    pub wants: &'a (dyn Fn(Kind) -> bool + Sync),
}

pub(crate) struct SymbolHit<'a> {
    /// The number of its table.
    pub file: usize,
    pub symbol: Symbol<'a>,
    /// Bytes of the name.
    pub highlights: Vec<Range<usize>>,
}

/// The best symbols, best first. Ties go to the table at the least `distance`, and then keep their order.
pub(crate) fn rank_symbols<'a>(
    tables: &[&'a Table],
    query: &SymbolQuery<'_>,
    distance: impl Fn(usize) -> Distance + Sync,
    cancel: &Cancel,
) -> Vec<SymbolHit<'a>> {
    let mut ranker = SymbolRanker::new(query.text);
    let (next, overall) = (AtomicUsize::new(0), Mutex::new(TopK::new(query.limit)));
    let symbols: usize = tables.iter().map(|table| table.outline.len()).sum();
    parallel::run(parallel::available().min(symbols / SYMBOLS_PER_THREAD), || {
        let (mut ranker, mut best) = (ranker.clone(), TopK::new(query.limit));
        let batches = std::iter::repeat_with(|| next.fetch_add(FILES_PER_BATCH, Relaxed));
        for first in batches.take_while(|&first| first < tables.len() && !cancel.is_cancelled()) {
            for (file, table) in (first..).zip(tables[first..].iter().take(FILES_PER_BATCH)) {
                ranker.rank(&table.outline, &table.module, (file, distance(file).to_number()), query.wants, &mut best);
            }
        }
        let mut overall = overall.lock();
        best.into_ranks().into_iter().for_each(|rank| overall.offer(rank));
    });
    let ranks = overall.into_inner().into_ranks().into_iter().take_while(|_| !cancel.is_cancelled());
    let hits = ranks.map(|rank| {
        let table = tables[rank.file];
        let symbol = table.outline.symbol(rank.symbol);
        SymbolHit { file: rank.file, highlights: ranker.highlights(&symbol, &table.module), symbol }
    });
    hits.collect()
}
