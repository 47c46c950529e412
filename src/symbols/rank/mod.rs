//! One ranker for symbols and paths. Both are a name in a container: a method in its class, a file
//! in its folder.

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

/// What stands between a container and its member, in one language or another.
const MEMBER_SIGNS: [&str; 6] = [".", ":", "#", "->", "\\", "/"];

/// No limit but the query's own allowance.
const ANY_TYPOS: u32 = u32::MAX;

/// A query read as a container and a name.
#[derive(Clone, Debug)]
struct Qualified {
    container: Needle,
    name: Needle,
    surcharge: Penalty,
}

impl Qualified {
    /// Cuts the query at its last sign, or else at its last space.
    fn new(query: &str, signs: &[&str]) -> Option<Self> {
        let at_sign = split_at_last(query, signs).map(|parts| (parts, QUALIFIED));
        let ((container, name), surcharge) = at_sign.or_else(|| Some((query.rsplit_once(' ')?, LOOSELY_QUALIFIED)))?;
        let has_container = container.contains(char::is_alphanumeric);
        has_container.then(|| Self { container: Needle::new(container), name: Needle::new(name), surcharge })
    }

    /// The penalty, and the fits of container and name. The container weighs half.
    fn fit(
        &self,
        container: &str,
        name: &str,
        most_typos: u32,
        scratch: &mut Scratch,
    ) -> Option<(Penalty, Score, Score)> {
        let outer = self.container.fit(container, ANY_TYPOS, scratch)?;
        let inner = self.name.fit(name, most_typos, scratch)?;
        Some((self.surcharge + outer.penalty.div_ceil(2) + inner.penalty, outer, inner))
    }
}

fn split_at_last<'a>(text: &'a str, signs: &[&str]) -> Option<(&'a str, &'a str)> {
    signs.iter().filter_map(|sign| text.rsplit_once(sign)).min_by_key(|(_, after)| after.len())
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
        // A symbol knows only its nearest container, so `net::Server::start` is `Server::start`.
        let outer = split_at_last(query, &MEMBER_SIGNS).map_or("", |(outer, _)| outer.trim_end_matches(':'));
        let nearest = split_at_last(outer, &MEMBER_SIGNS).map_or(0, |(_, nearest)| outer.len() - nearest.len());
        let qualified = Qualified::new(&query[nearest..], &MEMBER_SIGNS);
        Self { name: Needle::new(query), qualified, scratch: Scratch::default() }
    }

    /// Offers `best` the symbols of one file, which comes after all that it has seen. `module` stands
    /// in for the container of those with none.
    pub fn rank(
        &mut self,
        outline: &Outline,
        module: &str,
        file: usize,
        wants: impl Fn(Kind) -> bool,
        best: &mut TopK,
    ) {
        let mut ceiling = best.ceiling();
        for block in outline.signatures().blocks() {
            if ceiling == EXACT {
                return;
            }
            let plain = self.name.sieve.sift(&block, ceiling);
            let qualified = self.qualified.as_ref().map(|it| it.name.sieve.sift(&block, ceiling)).unwrap_or_default();
            for name in members(plain.all() | qualified.all()) {
                let as_member = |it: &Qualified| {
                    it.name.sieve.typos_below(ceiling.checked_sub(it.surcharge)?, &block, qualified, name)
                };
                let typos = [
                    self.name.sieve.typos_below(ceiling, &block, plain, name),
                    self.qualified.as_ref().and_then(as_member),
                ];
                if typos == [None; 2] {
                    continue;
                }
                let symbol = outline.symbol(block.first + name);
                if let Some((penalty, ..)) = wants(symbol.kind).then(|| self.fit(&symbol, module, typos)).flatten() {
                    best.offer(Rank {
                        penalty,
                        tie_break: symbol.is_declaration.into(),
                        file,
                        symbol: block.first + name,
                    });
                    ceiling = best.ceiling();
                }
            }
        }
    }

    /// Whether a symbol of this text could fit. It is far quicker to tell than to parse the text.
    pub fn may_fit_in(&mut self, language: &Language, text: &str) -> bool {
        let Self { name, qualified, scratch } = self;
        let needles = || [&*name].into_iter().chain(qualified.as_ref().map(|query| &query.name));
        let Some(mut phrases) = language.phrases(text).filter(|_| needles().all(Needle::has_letters)) else {
            return true;
        };
        let mut seen = FxHashSet::default();
        let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_' && c != '$');
        let mut fits = |word| needles().any(|needle| needle.fit(word, ANY_TYPOS, scratch).is_some());
        words.any(|word| !word.is_empty() && seen.insert(word) && fits(word))
            || phrases.any(|phrase| needles().any(|needle| needle.may_fit_part(phrase)))
    }

    /// The bytes of the symbol's name to show as matched.
    pub fn highlights(&mut self, symbol: &Symbol<'_>, module: &str) -> Vec<Range<usize>> {
        let fit = self.fit(symbol, module, [Some(ANY_TYPOS); 2]);
        fit.map_or_else(Vec::new, |(_, needle, fit)| needle.highlights(symbol.name, fit))
    }

    /// The better of the query as a name and as a qualified name. Each has its most typos, or is not tried.
    fn fit(&mut self, symbol: &Symbol<'_>, module: &str, typos: [Option<u32>; 2]) -> Option<(Penalty, &Needle, Score)> {
        let Self { name, qualified, scratch } = self;
        let plain =
            typos[0].and_then(|typos| name.fit(symbol.name, typos, scratch)).map(|fit| (fit.penalty, &*name, fit));
        let qualified = qualified.as_ref().zip(typos[1]).and_then(|(query, typos)| {
            let (penalty, _, fit) = query.fit(symbol.container.unwrap_or(module), symbol.name, typos, scratch)?;
            Some((penalty + if symbol.container.is_none() { INEXACT } else { 0 }, &query.name, fit))
        });
        plain.into_iter().chain(qualified).min_by_key(|&(penalty, ..)| penalty)
    }
}

/// Ranks paths, which have `/` between their parts.
#[derive(Clone, Debug)]
pub(crate) struct PathRanker {
    name: Needle,
    qualified: Option<Qualified>,
    scratch: Scratch,
}

/// How a path fits.
enum PathFit {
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

    /// Offers `best` the paths that have these signatures. `path` gives them by their numbers, which start at `first`.
    pub fn rank<'a>(
        &mut self,
        signatures: &Signatures,
        first: usize,
        path: impl Fn(usize) -> &'a str,
        best: &mut TopK,
    ) {
        for block in signatures.blocks() {
            let sift = |needle: &Needle| needle.sieve.sift(&block, Penalty::MAX).all();
            let qualified = self.qualified.as_ref().map_or(0, |it| sift(&it.name) & sift(&it.container));
            for file in members(sift(&self.name) | qualified).map(|name| first + block.first + name) {
                if let Some((penalty, _)) = self.fit(path(file), best.ceiling()) {
                    best.offer(Rank { penalty, tie_break: path(file).matches('/').count() as u32, file, symbol: 0 });
                }
            }
        }
    }

    /// The bytes of the path to show as matched.
    pub fn highlights(&mut self, path: &str) -> Vec<Range<usize>> {
        let (folder, name) = split_path(path);
        let in_name = |needle: &Needle, fit| {
            let shift = path.len() - name.len();
            needle.highlights(name, fit).into_iter().map(move |range| range.start + shift..range.end + shift)
        };
        match (self.fit(path, Penalty::MAX), &self.qualified) {
            (Some((_, PathFit::FileName(fit))), _) => in_name(&self.name, fit).collect(),
            (Some((_, PathFit::Whole(fit))), _) => self.name.highlights(path, fit),
            (Some((_, PathFit::Qualified(outer, inner))), Some(query)) => {
                query.container.highlights(folder, outer).into_iter().chain(in_name(&query.name, inner)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The best fit, if its penalty is at most `ceiling`; otherwise any fit or none.
    fn fit(&mut self, path: &str, ceiling: Penalty) -> Option<(Penalty, PathFit)> {
        let typos = |surcharge| ceiling.saturating_sub(surcharge) / LIKELY_TYPO;
        let (Self { name: needle, qualified, scratch }, (folder, name)) = (self, split_path(path));
        let file_name = needle.fit(name, typos(0), scratch).map(|fit| (fit.penalty, PathFit::FileName(fit)));
        let qualified = qualified.as_ref().and_then(|query| query.fit(folder, name, typos(0), scratch));
        let qualified = qualified.map(|(penalty, outer, inner)| (penalty, PathFit::Qualified(outer, inner)));
        let whole = (ceiling > WHOLE_PATH || needle.is(path)).then(|| needle.fit(path, typos(WHOLE_PATH), scratch));
        let whole = whole.flatten().map(|fit| {
            let penalty = match fit.matched >> FoldedName::of(folder).len() {
                _ if fit.penalty == EXACT && !needle.is_empty() => EXACT,
                0 => fit.penalty + WHOLE_PATH + FOLDERS_ONLY,
                _ => fit.penalty + WHOLE_PATH,
            };
            (penalty, PathFit::Whole(fit))
        });
        [file_name, qualified, whole].into_iter().flatten().min_by_key(|&(penalty, _)| penalty)
    }
}

fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}
