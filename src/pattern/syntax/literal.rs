//! Patterns in which every character stands for itself.

use super::case::Case;
use super::limits::{MAX_POSITIONS, too_many_positions};
use crate::pattern::error::QueryError;
use crate::pattern::tree::Node;

pub(super) fn parse(source: &str, case: Case, ignores_space: bool) -> Result<Node, QueryError> {
    let chars = || source.char_indices().filter(|(_, c)| !(ignores_space && c.is_whitespace()));
    if let Some((offset, _)) = chars().nth(MAX_POSITIONS as usize) {
        return Err(too_many_positions(offset));
    }
    let fold = case.folds(|| source.chars().any(char::is_uppercase));
    Ok(Node::concat(chars().map(|(_, c)| Node::literal(c, fold))))
}
