//! The pattern languages, each a small parser into the one syntax tree.

mod agrep;
mod case;
mod classic;
mod clauses;
mod cursor;
mod limits;
mod literal;
mod nrgrep;
mod prosite;
mod regex;
mod subsequence;

use std::str::FromStr;

pub use self::case::Case;
pub(crate) use self::clauses::Clauses;
use self::limits::within_limits;
use super::choose;
use super::error::QueryError;
use super::tree::Node;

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

impl Syntax {
    pub(crate) const NAMED: [(&str, Self); 6] = [
        ("regex", Self::Regex),
        ("literal", Self::Literal),
        ("agrep", Self::Agrep),
        ("nrgrep", Self::Nrgrep),
        ("prosite", Self::Prosite),
        ("subsequence", Self::Subsequence),
    ];
}

impl FromStr for Syntax {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        choose("syntax", name, &Self::NAMED)
    }
}

/// Parses `source` and checks the limits on a pattern's size.
pub(crate) fn parse(source: &str, syntax: Syntax, case: Case) -> Result<Clauses, QueryError> {
    let single = |tree| vec![vec![tree]];
    let clauses = match syntax {
        Syntax::Regex => regex::parse(source, case).map(single),
        Syntax::Literal => literal::parse(source, case).map(single),
        Syntax::Agrep => agrep::parse(source, case),
        Syntax::Nrgrep => nrgrep::parse(source, case).map(single),
        Syntax::Prosite => prosite::parse(source, case).map(single),
        Syntax::Subsequence => subsequence::parse(source, case),
    };
    let checked = |clause: Vec<Node>| clause.into_iter().map(|tree| within_limits(tree, 0)).collect();
    clauses.and_then(|clauses| clauses.into_iter().map(checked).collect()).map_err(|error| error.in_pattern(source))
}
