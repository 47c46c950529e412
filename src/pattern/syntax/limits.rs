//! The limits on a pattern's size, which apply to every syntax.

use crate::pattern::error::QueryError;
use crate::pattern::tree::Node;

pub(super) const MAX_POSITIONS: u64 = 10_000;
pub(super) const MAX_NESTING: u32 = 250;
/// Limits the expanded tree. Assertions and groups do not count as positions, but repetition copies them too.
const MAX_NODES: u64 = 20 * MAX_POSITIONS;

pub(super) fn within_limits(tree: Node, offset: usize) -> Result<Node, QueryError> {
    if tree.positions() > MAX_POSITIONS {
        Err(too_many_positions(offset))
    } else if tree.size() > MAX_NODES {
        let message = format!("the pattern is over the limit of {MAX_NODES} parts once its repeats are expanded");
        Err(QueryError::at(offset, message))
    } else {
        Ok(tree)
    }
}

pub(super) fn too_many_positions(offset: usize) -> QueryError {
    QueryError::at(offset, "the pattern is over the limit of 10,000 positions once its repeats are expanded")
}
