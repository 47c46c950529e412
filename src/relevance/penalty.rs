//! Every weight of the relevance order. A hit's penalties add up, and the least sum comes first.
//!
//! The scales follow one rule: first show the right word, and then the right place. So a fragment or a
//! rare spelling outweighs a definition, a definition outweighs a test folder, and nearness breaks ties.
//! `benches/relevance.py tuning` measures a change.

use super::definition::Role;
use super::edges::Edge;
use super::file_class::FileClass;
use super::focus::Distance;

pub(super) type Penalty = u32;

/// People type words from their start, and often stop early, so a cut start is worse than a cut end.
/// A part of an identifier is nearly as good as a word, but `Session` should come before `SessionStore`.
pub(super) fn for_edges([start, end]: [Edge; 2]) -> Penalty {
    let of = |edge, inside| match edge {
        Edge::Word => 0,
        Edge::SubWord => 12,
        Edge::Inside => inside,
    };
    of(start, 160) + of(end, 110)
}

/// How much one span counts towards its spelling being the one meant. Fragments such as the `ssion` of
/// `permission` and `expression` add up over many words, so each counts for little.
pub(super) fn likelihood(edges: [Edge; 2]) -> u64 {
    [16, 4, 1][edges.iter().filter(|&&edge| edge == Edge::Inside).count()]
}

/// For a spelling that is less likely than the likeliest. Half as likely outweighs a definition, and
/// the cap keeps a rare whole word ahead of a common fragment.
pub(super) fn for_spelling(likelihood: u64, likeliest: u64) -> Penalty {
    const PER_HALVING: Penalty = 64;
    const MAX: Penalty = 200;
    // Eighths of a doubling, in integers so that the order is the same on every machine.
    let eighths = (likeliest * 16 / likelihood.max(1)).clamp(16, 255).pow(8).ilog2().saturating_sub(32);
    MAX.min(eighths * PER_HALVING / 8)
}

/// Local variables are defined everywhere, so they gain less. Imports and comments tell least about a name.
pub(super) fn for_role(role: Role) -> Penalty {
    match role {
        Role::Type => 0,
        Role::Function => 8,
        Role::Value => 40,
        Role::Use => 56,
        Role::Import => 62,
        Role::Comment => 64,
    }
}

/// A definition in a test still comes before a use in the source, but one in a vendored copy does not.
pub(super) fn for_class(class: FileClass) -> Penalty {
    match class {
        FileClass::Source => 0,
        FileClass::Test => 36,
        FileClass::Example => 38,
        FileClass::Doc => 50,
        FileClass::Vendored => 70,
        FileClass::Generated => 80,
        FileClass::Minified => 100,
    }
}

/// A line of this many bytes is minified or data, whatever its file is called.
pub(super) const LONG_LINE_BYTES: usize = 1000;

/// Below the gap between source and tests. Files of equal penalty are then ordered by their exact distance.
pub(super) fn for_distance(distance: Distance) -> Penalty {
    match distance {
        Distance::Current => 0,
        Distance::Recent(0..10) => 3,
        Distance::Recent(_) | Distance::Folders(0) => 6,
        Distance::Folders(_) => 10,
    }
}
