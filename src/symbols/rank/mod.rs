//! Fuzzy ranking of symbols and paths.
//!
//! Both are treated as a name in a container: a method in its class, a file in its folder. Each name goes
//! through the [`signature`] and [`bitap`] prefilters, is scored by [`needle`], and competes for a place in
//! [`top_k`].

mod bitap;
mod folded_name;
mod needle;
mod penalty;
mod place;
mod signature;
#[cfg(test)]
mod tests;
mod top_k;

use std::ops::Range;

use rustc_hash::FxHashSet;

use self::folded_name::{FoldedName, members};
use self::needle::{Needle, Score, Scratch};
use self::penalty::*;
pub(crate) use self::signature::Signatures;
pub(crate) use self::top_k::{Rank, TopK};
use super::extract::Language;
use super::kind::Kind;
use super::outline::{Outline, Symbol};

/// The separators between a container and its member, across languages.
const MEMBER_SEPARATORS: [&str; 6] = [".", ":", "#", "->", "\\", "/"];

/// No limit other than the query's own typo budget.
const ANY_TYPOS: u32 = u32::MAX;

/// A query read as a container and a name.
#[derive(Clone, Debug)]
struct Qualified {
    container: Needle,
    name: Needle,
    base_penalty: Penalty,
}

impl Qualified {
    /// Splits the query at its last separator, or else at its last space.
    fn new(query: &str, separators: &[&str]) -> Option<Self> {
        let at_separator = split_at_last(query, separators).map(|parts| (parts, QUALIFIED));
        let ((container, name), base_penalty) =
            at_separator.or_else(|| Some((query.rsplit_once(' ')?, LOOSELY_QUALIFIED)))?;
        let has_container = container.contains(char::is_alphanumeric);
        has_container.then(|| Self { container: Needle::new(container), name: Needle::new(name), base_penalty })
    }

    /// The total penalty, and the scores of the container and the name. The container's penalty counts half.
    fn score(
        &self,
        container: &str,
        name: &str,
        max_typos: u32,
        scratch: &mut Scratch,
    ) -> Option<(Penalty, Score, Score)> {
        let outer = self.container.score(container, ANY_TYPOS, scratch)?;
        let inner = self.name.score(name, max_typos, scratch)?;
        Some((self.base_penalty + outer.penalty.div_ceil(2) + inner.penalty, outer, inner))
    }
}

fn split_at_last<'a>(text: &'a str, separators: &[&str]) -> Option<(&'a str, &'a str)> {
    separators.iter().filter_map(|separator| text.rsplit_once(separator)).min_by_key(|(_, after)| after.len())
}

/// Ranks symbols. Each thread takes a clone.
#[derive(Clone, Debug)]
pub(crate) struct SymbolRanker {
    name: Needle,
    qualified: Option<Qualified>,
    scratch: Scratch,
}

impl SymbolRanker {
    pub fn new(query: &str) -> Self {
        let query = query.trim();
        // A symbol stores only its nearest container, so `net::Server::start` is treated as `Server::start`.
        let outer = split_at_last(query, &MEMBER_SEPARATORS).map_or("", |(outer, _)| outer.trim_end_matches(':'));
        let nearest = split_at_last(outer, &MEMBER_SEPARATORS).map_or(0, |(_, nearest)| outer.len() - nearest.len());
        let qualified = Qualified::new(&query[nearest..], &MEMBER_SEPARATORS);
        Self { name: Needle::new(query), qualified, scratch: Scratch::default() }
    }

    /// Adds the matching symbols of one file to `best`. Files must be ranked in increasing order, and
    /// their distance from the user's focus breaks ties. `module` is
    /// used as the container of symbols that have none.
    pub fn rank(
        &mut self,
        outline: &Outline,
        module: &str,
        (file, distance): (usize, u32),
        wants: impl Fn(Kind) -> bool,
        best: &mut TopK,
    ) {
        let mut ceiling = best.ceiling(distance);
        for block in outline.signatures().blocks() {
            if ceiling == EXACT {
                return;
            }
            let plain = self.name.signature_filter.candidates(&block, ceiling);
            let qualified = self
                .qualified
                .as_ref()
                .map(|it| it.name.signature_filter.candidates(&block, ceiling))
                .unwrap_or_default();
            for name in members(plain.all() | qualified.all()) {
                let as_member = |it: &Qualified| {
                    it.name.signature_filter.typos_below(ceiling.checked_sub(it.base_penalty)?, &block, qualified, name)
                };
                let typos = [
                    self.name.signature_filter.typos_below(ceiling, &block, plain, name),
                    self.qualified.as_ref().and_then(as_member),
                ];
                if typos == [None; 2] {
                    continue;
                }
                let symbol = outline.symbol(block.first + name);
                if let Some((penalty, ..)) = wants(symbol.kind).then(|| self.score(&symbol, module, typos)).flatten() {
                    best.offer(Rank {
                        penalty,
                        tie_break: u32::from(symbol.is_declaration) << 16 | distance,
                        file,
                        symbol: block.first + name,
                    });
                    ceiling = best.ceiling(distance);
                }
            }
        }
    }

    /// Whether this text could contain a matching symbol. The check is much faster than parsing.
    pub fn may_fit_in(&mut self, language: &Language, text: &str) -> bool {
        let Self { name, qualified, scratch } = self;
        let needles = || [&*name].into_iter().chain(qualified.as_ref().map(|query| &query.name));
        let Some(mut phrases) = language.phrases(text).filter(|_| needles().all(Needle::has_letters)) else {
            return true;
        };
        let mut seen = FxHashSet::default();
        let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_' && c != '$');
        let mut is_match = |word| needles().any(|needle| needle.score(word, ANY_TYPOS, scratch).is_some());
        words.any(|word| !word.is_empty() && seen.insert(word) && is_match(word))
            || phrases.any(|phrase| needles().any(|needle| needle.may_match_within(phrase)))
    }

    /// The bytes of the symbol's name to show as matched.
    pub fn highlights(&mut self, symbol: &Symbol<'_>, module: &str) -> Vec<Range<usize>> {
        let score = self.score(symbol, module, [Some(ANY_TYPOS); 2]);
        score.map_or_else(Vec::new, |(_, needle, score)| needle.highlights(symbol.name, score))
    }

    /// Scores the query as a plain name and as a qualified name, and returns the better. `typos` has the limit
    /// for each, or `None` to skip it.
    fn score(
        &mut self,
        symbol: &Symbol<'_>,
        module: &str,
        typos: [Option<u32>; 2],
    ) -> Option<(Penalty, &Needle, Score)> {
        let Self { name, qualified, scratch } = self;
        let plain = typos[0]
            .and_then(|typos| name.score(symbol.name, typos, scratch))
            .map(|score| (score.penalty, &*name, score));
        let qualified = qualified.as_ref().zip(typos[1]).and_then(|(query, typos)| {
            let (penalty, _, score) = query.score(symbol.container.unwrap_or(module), symbol.name, typos, scratch)?;
            Some((penalty + if symbol.container.is_none() { INEXACT } else { 0 }, &query.name, score))
        });
        plain.into_iter().chain(qualified).min_by_key(|&(penalty, ..)| penalty)
    }
}

/// Ranks paths whose components are separated by `/`.
#[derive(Clone, Debug)]
pub(super) struct PathRanker {
    name: Needle,
    qualified: Option<Qualified>,
    scratch: Scratch,
}

/// Which part of a path matched.
enum PathMatch {
    FileName(Score),
    Qualified(Score, Score),
    Whole(Score),
}

impl PathRanker {
    pub fn new(query: &str) -> Self {
        let query = query.trim().replace('\\', "/");
        let query = query.strip_prefix("./").unwrap_or(&query);
        Self { name: Needle::new(query), qualified: Qualified::new(query, &["/"]), scratch: Scratch::default() }
    }

    /// Adds the matching paths with these signatures to `best`. `path` looks one up by its index, which starts
    /// at `first`.
    pub fn rank<'a>(
        &mut self,
        signatures: &Signatures,
        first: usize,
        path: impl Fn(usize) -> &'a str,
        distance: impl Fn(usize) -> u32,
        best: &mut TopK,
    ) {
        for block in signatures.blocks() {
            let candidates = |needle: &Needle| needle.signature_filter.candidates(&block, Penalty::MAX).all();
            let qualified = self.qualified.as_ref().map_or(0, |it| candidates(&it.name) & candidates(&it.container));
            for file in members(candidates(&self.name) | qualified).map(|name| first + block.first + name) {
                if let Some((penalty, _)) = self.score(path(file), best.ceiling(0)) {
                    let depth = path(file).matches('/').count().min(0xFFFF) as u32;
                    best.offer(Rank { penalty, tie_break: distance(file) << 16 | depth, file, symbol: 0 });
                }
            }
        }
    }

    /// The bytes of the path to show as matched.
    pub fn highlights(&mut self, path: &str) -> Vec<Range<usize>> {
        let (folder, name) = split_path(path);
        let in_name = |needle: &Needle, score| {
            let shift = path.len() - name.len();
            needle.highlights(name, score).into_iter().map(move |range| range.start + shift..range.end + shift)
        };
        match (self.score(path, Penalty::MAX), &self.qualified) {
            (Some((_, PathMatch::FileName(score))), _) => in_name(&self.name, score).collect(),
            (Some((_, PathMatch::Whole(score))), _) => self.name.highlights(path, score),
            (Some((_, PathMatch::Qualified(outer, inner))), Some(query)) => {
                query.container.highlights(folder, outer).into_iter().chain(in_name(&query.name, inner)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The best match, if its penalty is at most `ceiling`; otherwise any match or none.
    fn score(&mut self, path: &str, ceiling: Penalty) -> Option<(Penalty, PathMatch)> {
        let typos = |base_penalty| ceiling.saturating_sub(base_penalty) / LIKELY_TYPO;
        let (Self { name: needle, qualified, scratch }, (folder, name)) = (self, split_path(path));
        let file_name = needle.score(name, typos(0), scratch).map(|score| (score.penalty, PathMatch::FileName(score)));
        let qualified = qualified.as_ref().and_then(|query| query.score(folder, name, typos(0), scratch));
        let qualified = qualified.map(|(penalty, outer, inner)| (penalty, PathMatch::Qualified(outer, inner)));
        let whole = (ceiling > WHOLE_PATH || needle.is(path)).then(|| needle.score(path, typos(WHOLE_PATH), scratch));
        let whole = whole.flatten().map(|score| {
            let penalty = match score.matched >> FoldedName::of(folder).len() {
                _ if score.penalty == EXACT && !needle.is_empty() => EXACT,
                0 => score.penalty + WHOLE_PATH + FOLDERS_ONLY,
                _ => score.penalty + WHOLE_PATH,
            };
            (penalty, PathMatch::Whole(score))
        });
        [file_name, qualified, whole].into_iter().flatten().min_by_key(|&(penalty, _)| penalty)
    }
}

fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}
