//! The pattern languages, each a small parser into the one syntax tree.

mod agrep;
mod budget;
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
use self::limits::check_limits;
pub(crate) use self::limits::{check_groups, check_states};
use super::choose;
use super::error::QueryError;
use super::expr::{Expr, Pattern};
use super::look::Look;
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
    /// A literal that is searched across lines and without white space. Its automatic budget is 10%.
    Snippet,
}

impl Syntax {
    pub(crate) const NAMED: [(&str, Self); 7] = [
        ("regex", Self::Regex),
        ("literal", Self::Literal),
        ("agrep", Self::Agrep),
        ("nrgrep", Self::Nrgrep),
        ("prosite", Self::Prosite),
        ("subsequence", Self::Subsequence),
        ("snippet", Self::Snippet),
    ];
}

impl FromStr for Syntax {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        choose("syntax", name, &Self::NAMED)
    }
}

/// All that decides how a pattern's source is read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {
    pub syntax: Syntax,
    pub case: Case,
    /// `^` and `$` hold at every line.
    pub is_multiline: bool,
    pub ignores_space: bool,
}

/// Parses `source` and checks the limits on a pattern's size. A record must match some pattern of each list.
pub(crate) fn parse(source: &str, dialect: Dialect) -> Result<Vec<Vec<Pattern>>, QueryError> {
    let finish = |mut pattern: Pattern| {
        if dialect.ignores_space {
            pattern.expr = pattern.expr.map_plain(&mut |tree| tree.without_space());
        }
        match &pattern.expr {
            Expr::Plain(tree) => check_limits(tree, 0),
            expr => check_limits(&expr.to_tree(), 0),
        }?;
        Ok(pattern)
    };
    let finish_all = |clause: Vec<Pattern>| clause.into_iter().map(finish).collect();
    let clauses = parse_syntax(source, dialect).and_then(|clauses| clauses.into_iter().map(finish_all).collect());
    clauses.map_err(|error| error.in_pattern(source))
}

fn parse_syntax(source: &str, dialect: Dialect) -> Result<Vec<Vec<Pattern>>, QueryError> {
    let Dialect { syntax, case, is_multiline, ignores_space } = dialect;
    let clauses = match syntax {
        Syntax::Regex => return Ok(vec![vec![regex::parse(source, case, is_multiline)?]]),
        Syntax::Literal | Syntax::Snippet => vec![vec![literal::parse(source, case, ignores_space)?]],
        Syntax::Agrep => agrep::parse(source, case)?,
        Syntax::Nrgrep => vec![vec![nrgrep::parse(source, case)?]],
        Syntax::Prosite => vec![vec![prosite::parse(source, case)?]],
        Syntax::Subsequence => subsequence::parse(source, case)?,
    };
    let pattern = |tree: Node| Pattern::from(if is_multiline { with_line_anchors(&tree) } else { tree });
    Ok(clauses.into_iter().map(|clause| clause.into_iter().map(pattern).collect()).collect())
}

fn with_line_anchors(node: &Node) -> Node {
    match node {
        Node::Look(Look::Start) => Node::Look(Look::StartLF),
        Node::Look(Look::End) => Node::Look(Look::EndLF),
        _ => node.map_children(with_line_anchors),
    }
}
