//! The limits on a pattern's size, which apply to every syntax.

use crate::pattern::edit_limits::EditLimits;
use crate::pattern::error::QueryError;
use crate::pattern::expr::Expr;
use crate::pattern::tree::Node;

pub(super) const MAX_POSITIONS: u64 = 10_000;
pub(super) const MAX_NESTING: u32 = 250;
/// Limits the expanded tree. Assertions and groups do not count as positions, but repetition copies them too.
const MAX_NODES: u64 = 20 * MAX_POSITIONS;
const MAX_STATES: u64 = 50_000;

pub(super) fn within_limits(tree: Node, offset: usize) -> Result<Node, QueryError> {
    check_limits(&tree, offset).map(|()| tree)
}

pub(super) fn check_limits(tree: &Node, offset: usize) -> Result<(), QueryError> {
    if tree.positions() > MAX_POSITIONS {
        return Err(too_many_positions(offset));
    }
    check_size(tree.size(), offset)
}

/// Groups count as parts too, where a query needs them.
pub(crate) fn check_groups(expr: &Expr) -> Result<(), QueryError> {
    check_size(expr.size(), 0)
}

/// Limits on edits need a copy of the pattern for each way in which they can be used up.
pub(crate) fn check_states(expr: &Expr, caps: EditLimits) -> Result<(), QueryError> {
    let states = |limits: EditLimits| limits.states(MAX_STATES as usize) as u64;
    if expr.size_with(&states).saturating_mul(states(caps)) <= MAX_STATES {
        return Ok(());
    }
    Err(QueryError::at(
        0,
        "the pattern is over the limit of 50,000 states with these limits on its edits; use fewer or lower ones",
    ))
}

fn check_size(size: u64, offset: usize) -> Result<(), QueryError> {
    let message = || format!("the pattern is over the limit of {MAX_NODES} parts once its repeats are expanded");
    if size > MAX_NODES { Err(QueryError::at(offset, message())) } else { Ok(()) }
}

pub(super) fn too_many_positions(offset: usize) -> QueryError {
    QueryError::at(offset, "the pattern is over the limit of 10,000 positions once its repeats are expanded")
}
