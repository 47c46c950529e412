//! A problem as a graph in which every edit is an explicit edge with a cost.
//!
//! A node is a state of the pattern's NFA, with the edits that are still allowed and any swap or rewrite in progress.
//! So the graph expresses limits on the number of edits and rewrites of several characters, which the other engines
//! cannot. The dynamic program runs on it for problems with [rules](super::Rules), and every alignment is a path in it.

mod graph;
mod to_nfa;

pub(super) use self::graph::{Edge, EditGraph, Event, Label};
