//! Words whose characters may lie apart. Each word is a clause of its own, so they come in any
//! order. The trees hold only the characters: the gaps are the engine's.

use super::{Case, Clauses, MAX_POSITIONS, literal, too_many_positions};
use crate::pattern::error::QueryError;

pub(super) fn parse(source: &str, case: Case) -> Result<Clauses, QueryError> {
    if let Some((offset, _)) = source.char_indices().nth(MAX_POSITIONS as usize) {
        return Err(too_many_positions(offset));
    }
    let case = if case.folds(|| source.chars().any(char::is_uppercase)) { Case::Insensitive } else { Case::Sensitive };
    source.split_whitespace().map(|word| literal(word, case).map(|tree| vec![tree])).collect()
}
