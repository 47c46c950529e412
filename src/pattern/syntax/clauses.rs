//! The result of parsing a pattern.

use crate::pattern::tree::Node;

/// A record must match some tree of each clause. Only agrep's patterns and subsequences have several trees.
pub(crate) type Clauses = Vec<Vec<Node>>;
