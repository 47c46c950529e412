//! Every weight of the relevance order. A hit's penalties add up, and the least sum comes first.
//!
//! The scales follow one rule: first show the right word, and then the right place. So a fragment or a
//! rare spelling outweighs a definition, a definition outweighs a test folder, and nearness breaks ties.
//! `benches/relevance.py tuning` measures a change.

use super::definition::Role;
use super::edges::Edge;
use super::file_class::FileClass;
use super::focus::Distance;
use super::typo_kind::Typo;

pub(super) type Penalty = u32;

/// People type words from their start, and often stop early, so a cut start is worse than a cut end.
/// A part of an identifier is nearly as good as a word, but `Session` should come before `SessionStore`.
pub(super) fn for_edges([start, end]: [Edge; 2]) -> Penalty {
    let of = |edge, inside| match edge {
        Edge::Word => 0,
        Edge::SubWord => 12,
        Edge::Inside => inside,
    };
    of(start, 190) + of(end, 150)
}

/// A record that matches only the empty string comes after every fragment.
pub(super) const NO_SPAN: Penalty = 1000;

/// How much one span counts towards its spelling being the one meant. Fragments such as the `ssion` of
/// `permission` and `expression` add up over many words, so each counts for little.
pub(super) fn likelihood(edges: [Edge; 2]) -> u64 {
    [16, 4, 1][edges.iter().filter(|&&edge| edge == Edge::Inside).count()]
}

/// A particular letter is left out or doubled about 16 times as often as another particular one is typed
/// instead, since there are many to choose from. Vowels are mixed up more, and the first letter is seldom wrong.
/// These odds are squared, because people look for rare words far more often than their counts suggest.
pub(super) fn typo_halvings(typo: Typo, is_at_start: bool) -> u32 {
    let by_kind = match typo {
        Typo::Omitted | Typo::Swapped | Typo::Doubled => 0,
        Typo::Wrong { are_vowels: true } => 4,
        Typo::Extra { is_vowel: true } => 6,
        Typo::Wrong { .. } | Typo::Extra { .. } => 8,
    };
    by_kind + if is_at_start && !matches!(typo, Typo::Swapped) { 4 } else { 0 }
}

/// Enough for two of the rarest typos.
pub(super) const MAX_TYPO_HALVINGS: u32 = 20;

/// The likelihood of a spelling, given that of its spans and the [`typo_halvings`] that lead to it.
pub(super) fn with_typos(likelihood: u64, halvings: u32) -> u64 {
    likelihood.saturating_mul(1 << (MAX_TYPO_HALVINGS - halvings))
}

/// The penalty of a spelling grows each time its likelihood halves, compared with the likeliest one.
/// One halving costs more than a definition gains. The cap keeps a rare whole word ahead of a common
/// text from the middle of words.
pub(super) fn for_spelling(likelihood: u64, likeliest: u64) -> Penalty {
    const PER_HALVING: Penalty = 64;
    const MAX: Penalty = 200;
    // Eighths of a doubling, in integers so that the order is the same on every machine.
    let eighths = (likeliest.saturating_mul(16) / likelihood.max(1)).clamp(16, 255).pow(8).ilog2().saturating_sub(32);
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

/// The penalty for the kind of file. A definition gets half of it, so that one in a generated file,
/// which is often the only one, stays ahead of the uses in the source.
pub(super) fn for_class(class: FileClass, is_definition: bool) -> Penalty {
    let penalty = match class {
        FileClass::Source => 0,
        FileClass::Test => 36,
        FileClass::Example => 38,
        FileClass::Doc => 50,
        FileClass::Vendored => 70,
        FileClass::Generated => 80,
        FileClass::Minified => return 100,
    };
    if is_definition { penalty / 2 } else { penalty }
}

/// A line of this many bytes is minified or data, whatever its file is called.
pub(super) const LONG_LINE_BYTES: usize = 1000;

/// These are smaller than the penalty for a test, so nearness never lifts a test above the source.
/// Files of equal penalty are then ordered by their exact distance.
pub(super) fn for_distance(distance: Distance) -> Penalty {
    match distance {
        Distance::Current => 0,
        Distance::Recent(0..10) => 3,
        Distance::Recent(_) | Distance::Folders(0) => 6,
        Distance::Folders(_) => 10,
    }
}
