//! Parses the subsequence syntax: words whose characters must appear in order, with any gaps.
//!
//! Each word is a separate clause, so words match in any order. The trees hold only the characters; the engine
//! handles the gaps.

use super::case::Case;
use super::clauses::Clauses;
use super::limits::{MAX_POSITIONS, too_many_positions};
use super::literal;
use crate::pattern::error::QueryError;

pub(super) fn parse(source: &str, case: Case) -> Result<Clauses, QueryError> {
    if let Some((offset, _)) = source.char_indices().nth(MAX_POSITIONS as usize) {
        return Err(too_many_positions(offset));
    }
    let case = if case.folds(|| source.chars().any(char::is_uppercase)) { Case::Insensitive } else { Case::Sensitive };
    source.split_whitespace().map(|word| literal::parse(word, case, false).map(|tree| vec![tree])).collect()
}
