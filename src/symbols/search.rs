//! Ranks the symbols of many tables, on several threads.

use std::ops::Range;
use std::sync::Arc;

use super::catalog::{Catalog, Part};
use super::kind::Kind;
use super::outline::Symbol;
use super::prior::{prior, tie_break};
use super::query::ParsedQuery;
use super::rank::{Mode, NameSearch, Needle, Rank, Ranking, Scratch, TopK};
use super::scopes::ScopeMatches;
use super::segment::Segment;
use super::table::Table;
use crate::cancel::Cancel;
use crate::parallel;
use crate::relevance::Distance;

/// Preparing segments with fewer symbols than this takes less time than starting a thread.
const SYMBOLS_PER_THREAD: usize = 20_000;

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

/// The best symbols, best first. `catalog` must cover `tables`, and `distance` takes a place in those.
pub(crate) fn rank_symbols<'a>(
    catalog: &Catalog,
    tables: &[&'a Arc<Table>],
    query: &SymbolQuery<'_>,
    distance: impl Fn(usize) -> Distance + Sync,
    cancel: &Cancel,
) -> Vec<SymbolHit<'a>> {
    let parsed = ParsedQuery::new(query.text);
    if parsed.name.is_empty() {
        return list(tables, query, distance, cancel);
    }
    let search = Search { parts: &catalog.parts, wants: query.wants, distance: &distance, cancel };
    if !search.parts.iter().all(|part| part.segment.is_indexed()) {
        search.each_segment(|segment| _ = segment.index());
    }
    let qualified = parsed.qualified.as_ref().map(|it| (it, search.each_segment(|segment| segment.match_scopes(it))));
    let mut ranking = Ranking::new(query.limit);
    for mode in [Mode::Close, Mode::Loose] {
        if let Some((query, scopes)) = qualified.as_ref().filter(|(it, _)| it.is_explicit || mode == Mode::Close) {
            ranking.pass(mode, |best| search.run(&query.name, mode, Some(scopes), best));
        }
        ranking.pass(mode, |best| search.run(&parsed.name, mode, None, best));
    }
    let mut scratch = Scratch::default();
    let hits = ranking.into_ranks().into_iter().take_while(|_| !cancel.is_cancelled()).map(|rank| {
        let symbol = tables[rank.file as usize].outline.symbol(rank.symbol as usize);
        let needle = parsed.qualified.as_ref().filter(|_| rank.reading == 1).map_or(&parsed.name, |it| &it.name);
        SymbolHit {
            file: rank.file as usize,
            highlights: needle.highlights(symbol.name, rank.mode, &mut scratch),
            symbol,
        }
    });
    hits.collect()
}

/// For an empty query: definitions and then declarations, each from the nearest file on.
fn list<'a>(
    tables: &[&'a Arc<Table>],
    query: &SymbolQuery<'_>,
    distance: impl Fn(usize) -> Distance,
    cancel: &Cancel,
) -> Vec<SymbolHit<'a>> {
    let mut files = Vec::from_iter(0..tables.len());
    files.sort_by_cached_key(|&file| distance(file));
    let sweeps = [false, true].into_iter().flat_map(|declarations| files.iter().map(move |&file| (file, declarations)));
    let hits = sweeps.take_while(|_| !cancel.is_cancelled()).flat_map(|(file, declarations)| {
        let outline = &tables[file].outline;
        let symbols = (0..outline.len()).map(|symbol| outline.symbol(symbol));
        let wanted = symbols.filter(move |it| it.is_declaration == declarations && (query.wants)(it.kind));
        wanted.map(move |symbol| SymbolHit { file, symbol, highlights: Vec::new() })
    });
    hits.take(query.limit).collect()
}

struct Search<'a> {
    parts: &'a [Part],
    wants: &'a (dyn Fn(Kind) -> bool + Sync),
    distance: &'a (dyn Fn(usize) -> Distance + Sync),
    cancel: &'a Cancel,
}

impl<'a> Search<'a> {
    fn each_segment<T: Send + Sync>(&self, make: impl Fn(&'a Segment) -> T + Sync) -> Vec<T> {
        let symbols: usize = self.parts.iter().map(|part| part.segment.len()).sum();
        parallel::map(self.parts, parallel::available().min(symbols / SYMBOLS_PER_THREAD), |part| make(&part.segment))
    }

    /// Offers the symbols that match `needle`. With `scopes`, one for each segment, only those in a matching scope.
    fn run(&self, needle: &Needle, mode: Mode, scopes: Option<&[ScopeMatches<'_>]>, best: &TopK) {
        let least = scopes.map_or(0, |scopes| scopes.iter().map(|it| it.least).min().unwrap_or(0));
        let ceiling = || best.ceiling().checked_sub(least).filter(|_| !self.cancel.is_cancelled());
        let scopes_of = |part: usize| scopes.map(|scopes| &scopes[part]);
        let lists =
            (0..self.parts.len()).map(|it| (&self.parts[it].segment.index().names, scopes_of(it).map(|it| &it.names)));
        let names = NameSearch::new(needle, mode, lists.collect());
        parallel::run(parallel::available().min(names.threads()), || {
            let mut scratch = Scratch::default();
            names.run(ceiling, |part, name| {
                let (Part { segment, places }, scopes) = (&self.parts[part], scopes_of(part));
                let mut scored = None;
                for (slot, number) in segment.symbols_named(name) {
                    let (Some(file), table) = (places[slot], &segment.tables[slot]) else { continue };
                    let symbol = table.outline.symbol(number);
                    let outer = scopes.map_or(Some(0), |it| it.penalty(slot, table.outline.container_number(number)));
                    let Some(outer) = outer.filter(|_| (self.wants)(symbol.kind)) else { continue };
                    let Some(ceiling) = ceiling() else { return };
                    let score = || needle.penalty_unfiltered(symbol.name, mode, ceiling, &mut scratch);
                    let Some(inner) = scored.get_or_insert_with(score).filter(|&it| it <= ceiling) else { return };
                    best.offer(Rank {
                        penalty: outer + inner + prior(needle, &symbol, table),
                        tie_break: tie_break(needle, &symbol, table, (self.distance)(file as usize)),
                        file,
                        symbol: number as u32,
                        mode,
                        reading: scopes.is_some().into(),
                    });
                }
            });
        });
    }
}
