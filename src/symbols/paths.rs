//! Fuzzy ranking of file paths, shared by the command line and the server.

use std::ops::Range;
use std::path::Path;

use super::rank::{PathRanker, Signatures, TopK};
use crate::relevance::Distance;

/// A path as it is ranked and shown: with `/` as the separator on every system.
pub(crate) fn label(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Items with a [`label`] each, prepared for any number of queries.
pub(crate) struct PathList<T> {
    entries: Vec<(T, String)>,
    signatures: Signatures,
}

impl<T> PathList<T> {
    pub fn new(entries: Vec<(T, String)>) -> Self {
        Self { signatures: Signatures::new(entries.iter().map(|(_, label)| &**label)), entries }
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
    let (mut ranker, mut best, mut starts) = (PathRanker::new(query), TopK::new(limit), vec![0]);
    for list in lists {
        let first = starts[starts.len() - 1];
        let entry = |file: usize| &list.entries[file - first];
        ranker.rank(
            &list.signatures,
            first,
            |file| &entry(file).1,
            |file| distance(&entry(file).0).to_number(),
            &mut best,
        );
        starts.push(first + list.entries.len());
    }
    let hits = best.into_ranks().into_iter().map(|rank| {
        let list = starts.partition_point(|&start| start <= rank.file) - 1;
        let (item, label) = &lists[list].entries[rank.file - starts[list]];
        PathHit { item, label, highlights: ranker.highlights(label) }
    });
    hits.collect()
}
