//! Fuzzy ranking of file paths, shared by the command line and the server.

use std::ops::Range;
use std::path::Path;

use super::rank::penalty::NOT_SOURCE;
use super::rank::{Mode, PathRanker, PathSignatures, Rank, Ranking};
use crate::relevance::{Distance, FileClass};

/// A path as it is ranked and shown: with `/` as the separator on every system.
pub(crate) fn label(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Items with a [`label`] each, prepared for any number of queries.
pub(crate) struct PathList<T> {
    entries: Vec<(T, String)>,
    signatures: PathSignatures,
}

impl<T> PathList<T> {
    pub fn new(entries: Vec<(T, String)>) -> Self {
        Self { signatures: PathSignatures::new(entries.iter().map(|(_, label)| &**label)), entries }
    }
}

pub(crate) struct PathHit<'a, T> {
    pub item: &'a T,
    pub label: &'a str,
    /// Bytes of the label.
    pub highlights: Vec<Range<usize>>,
}

/// The best paths of all lists, best first. Ties keep their order.
pub(crate) fn rank_paths<'a, T>(
    lists: &[&'a PathList<T>],
    query: &str,
    limit: usize,
    distance: impl Fn(&T) -> Distance,
) -> Vec<PathHit<'a, T>> {
    let (mut ranker, mut ranking) = (PathRanker::new(query), Ranking::new(limit));
    let firsts =
        Vec::from_iter(lists.iter().scan(0, |end, list| Some(std::mem::replace(end, *end + list.entries.len()))));
    for mode in [Mode::Close, Mode::Loose] {
        ranking.pass(mode, |best| {
            for (list, first) in lists.iter().zip(&firsts) {
                for (index, readings) in ranker.candidates(&list.signatures, mode, best.ceiling()) {
                    let (item, label) = &list.entries[index];
                    let Some((penalty, reading)) = ranker.score(label, readings, mode, best.ceiling()) else {
                        continue;
                    };
                    // An empty query lists the recent files first, whatever they are.
                    let class = if ranker.is_empty() { FileClass::Source } else { FileClass::of(Path::new(label)) };
                    let depth = label.matches('/').count().min(0xFFFF) as u32;
                    best.offer(Rank {
                        penalty: penalty + if class == FileClass::Source { 0 } else { NOT_SOURCE },
                        tie_break: distance(item).to_number() << 20 | (class as u32) << 16 | depth,
                        file: (first + index) as u32,
                        symbol: 0,
                        mode,
                        reading,
                    });
                }
            }
        });
    }
    let hits = ranking.into_ranks().into_iter().map(|rank| {
        let list = firsts.partition_point(|&first| first <= rank.file as usize) - 1;
        let (item, label) = &lists[list].entries[rank.file as usize - firsts[list]];
        PathHit { item, label, highlights: ranker.highlights(label, rank.mode, rank.reading) }
    });
    hits.collect()
}
