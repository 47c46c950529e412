//! Fuzzy ranking of file paths, shared by the command line and the server.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::rank::penalty::NOT_SOURCE;
use super::rank::{Mode, PathRanker, PathSignatures, Rank, Ranking};
use crate::relevance::{Distance, FileClass};
use crate::text::marks::offset_before_composing;

/// A path as it is ranked and shown: with `/` as the separator on every system.
pub(crate) fn label(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Names are ranked composed, however they were saved or typed.
fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfc().collect() }
}

/// Items with a [`label`] each, prepared for any number of queries.
pub(crate) struct PathList<T> {
    entries: Vec<(T, String)>,
    signatures: PathSignatures,
}

impl<T> PathList<T> {
    pub fn new(entries: Vec<(T, String)>) -> Self {
        let labels = Vec::from_iter(entries.iter().map(|(_, label)| composed(label)));
        Self { signatures: PathSignatures::new(labels.iter().map(|label| &**label)), entries }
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
    let (mut ranker, mut ranking) = (PathRanker::new(&composed(query)), Ranking::new(limit));
    let firsts =
        Vec::from_iter(lists.iter().scan(0, |end, list| Some(std::mem::replace(end, *end + list.entries.len()))));
    for mode in [Mode::Close, Mode::Loose] {
        ranking.pass(mode, |best| {
            for (list, first) in lists.iter().zip(&firsts) {
                for (index, readings) in ranker.candidates(&list.signatures, mode, best.ceiling()) {
                    let (item, label) = &list.entries[index];
                    let Some((penalty, reading)) = ranker.score(&composed(label), readings, mode, best.ceiling())
                    else {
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
        let ranked = composed(label);
        let in_label = |at| if ranked == **label { at } else { offset_before_composing(label, &ranked, at) };
        let highlights = ranker.highlights(&ranked, rank.mode, rank.reading).into_iter();
        PathHit {
            item,
            label,
            highlights: highlights.map(|range| in_label(range.start)..in_label(range.end)).collect(),
        }
    });
    hits.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each hit's label and highlights, composed.
    fn ranked(labels: &[String], query: &str) -> Vec<Vec<String>> {
        let list = PathList::new(labels.iter().map(|label| ((), label.clone())).collect());
        let describe = |hit: PathHit<'_, ()>| {
            let parts = hit.highlights.iter().map(|range| &hit.label[range.clone()]);
            [hit.label].into_iter().chain(parts).map(|text| text.nfc().collect()).collect()
        };
        rank_paths(&[&list], query, 10, |()| Distance::Current).into_iter().map(describe).collect()
    }

    #[test]
    fn decomposed_names_and_queries_rank_as_composed_ones() {
        let labels = [
            "grun.md",
            "a/grün.md",
            "문서/한국어.txt",
            "がっこう.txt",
            "かっこう.txt",
            "Tiếng Việt.doc",
            "XMLÉcole.rs",
        ];
        let (composed, decomposed) = (labels.map(String::from), labels.map(|label| String::from_iter(label.nfd())));
        for query in ["grün.md", "한국", "문서/한국어", "がっこう", "việt", "école"] {
            let want = ranked(&composed, query);
            assert!(!want.is_empty(), "{query}");
            assert_eq!(ranked(&decomposed, query), want);
            assert_eq!(ranked(&composed, &String::from_iter(query.nfd())), want);
        }
    }
}
