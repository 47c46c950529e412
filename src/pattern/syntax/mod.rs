//! The pattern languages, each a small parser into the one syntax tree.

mod agrep;
mod classic;
mod cursor;
mod nrgrep;
mod prosite;
mod regex;
mod subsequence;

use std::str::FromStr;

use super::choose;
use super::error::QueryError;
use super::tree::Node;

const MAX_POSITIONS: u64 = 10_000;
const MAX_NESTING: u32 = 250;
/// Limits the expanded tree. Assertions and groups do not count as positions, but repetition copies them too.
const MAX_NODES: u64 = 20 * MAX_POSITIONS;

/// The language that a pattern is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// The syntax of Rust's `regex` crate, and `(?exact:…)`.
    #[default]
    Regex,
    /// Every character stands for itself.
    Literal,
    /// agrep's: `#` is any text, `<…>` is exact, `;` is *and*, and `,` is *or*.
    Agrep,
    /// nrgrep's: `#` is one character that is not a letter or digit.
    Nrgrep,
    /// PROSITE's protein motifs.
    Prosite,
    /// The characters in order, with any gaps; words separated by spaces match in any order. Costs do not apply.
    Subsequence,
}

impl FromStr for Syntax {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        choose(
            "syntax",
            name,
            &[
                ("regex", Self::Regex),
                ("literal", Self::Literal),
                ("agrep", Self::Agrep),
                ("nrgrep", Self::Nrgrep),
                ("prosite", Self::Prosite),
                ("subsequence", Self::Subsequence),
            ],
        )
    }
}

/// Whether letter case matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Case {
    /// It matters only if the pattern has an upper-case literal.
    #[default]
    Smart,
    /// It never matters.
    Insensitive,
    /// It always matters.
    Sensitive,
}

impl Case {
    pub(crate) fn folds(self, has_upper_case: impl FnOnce() -> bool) -> bool {
        match self {
            Self::Smart => !has_upper_case(),
            Self::Insensitive => true,
            Self::Sensitive => false,
        }
    }
}

impl FromStr for Case {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        let modes = [("smart", Self::Smart), ("insensitive", Self::Insensitive), ("sensitive", Self::Sensitive)];
        choose("case mode", name, &modes)
    }
}

/// A record must match some tree of each clause. Only agrep's patterns and subsequences have several trees.
pub(crate) type Clauses = Vec<Vec<Node>>;

/// Parses `source` and checks the limits on a pattern's size.
pub(crate) fn parse(source: &str, syntax: Syntax, case: Case) -> Result<Clauses, QueryError> {
    let single = |tree| vec![vec![tree]];
    let clauses = match syntax {
        Syntax::Regex => regex::parse(source, case).map(single),
        Syntax::Literal => literal(source, case).map(single),
        Syntax::Agrep => agrep::parse(source, case),
        Syntax::Nrgrep => nrgrep::parse(source, case).map(single),
        Syntax::Prosite => prosite::parse(source, case).map(single),
        Syntax::Subsequence => subsequence::parse(source, case),
    };
    let checked = |clause: Vec<Node>| clause.into_iter().map(|tree| within_limits(tree, 0)).collect();
    clauses.and_then(|clauses| clauses.into_iter().map(checked).collect()).map_err(|error| error.in_pattern(source))
}

fn literal(source: &str, case: Case) -> Result<Node, QueryError> {
    if let Some((offset, _)) = source.char_indices().nth(MAX_POSITIONS as usize) {
        return Err(too_many_positions(offset));
    }
    let fold = case.folds(|| source.chars().any(char::is_uppercase));
    Ok(Node::concat(source.chars().map(|c| Node::literal(c, fold))))
}

fn within_limits(tree: Node, offset: usize) -> Result<Node, QueryError> {
    if tree.positions() > MAX_POSITIONS {
        Err(too_many_positions(offset))
    } else if tree.size() > MAX_NODES {
        let message = format!("the pattern is over the limit of {MAX_NODES} parts once its repeats are expanded");
        Err(QueryError::at(offset, message))
    } else {
        Ok(tree)
    }
}

fn too_many_positions(offset: usize) -> QueryError {
    QueryError::at(offset, "the pattern is over the limit of 10,000 positions once its repeats are expanded")
}
