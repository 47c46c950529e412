//! Parses the Rust regex syntax, extended with `(?exact:…)` and the budgets of groups.
//!
//! This translates regex-syntax's AST rather than its HIR, because the HIR no longer distinguishes a literal
//! from a class.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::ast::{self, Ast, Flag, GroupKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind};

use super::budget;
use super::case::Case;
use super::limits::{MAX_NESTING, MAX_POSITIONS, check_limits, too_many_positions};
use crate::pattern::charset::CharSet;
use crate::pattern::edit_limits::EditLimits;
use crate::pattern::error::QueryError;
use crate::pattern::expr::{Expr, Pattern};
use crate::pattern::tree::Node;

const EXACT: &str = "(?exact:";
/// Replaces [`EXACT`] for regex-syntax: it opens a group and matches the empty string. It has the same length,
/// so offsets stay valid.
const EXACT_PLACEHOLDER: &str = "((?:){1}";
/// Bounds memory: the AST takes on the order of a hundred bytes per byte of source.
const MAX_SOURCE_BYTES: usize = 1 << 20;
/// The source is parsed once more for each.
const MAX_BUDGETS: usize = 100;

/// By the offsets of their braces.
type Budgets = BTreeMap<usize, EditLimits>;

pub(super) fn parse(source: &str, case: Case, multi_line: bool) -> Result<Pattern, QueryError> {
    if source.len() > MAX_SOURCE_BYTES {
        return Err(QueryError::at(0, "the pattern is over the limit of 1 MiB of source, or 10,000 positions"));
    }
    let mut exact: BTreeSet<usize> = source.match_indices(EXACT).map(|(offset, _)| offset).collect();
    let (mut ast, mut budgets) = parse_with_placeholders(source, &exact)?;
    let Ok(info) = ast::visit(&ast, PatternInfo::default());
    if !exact.is_subset(&info.groups) {
        // Some occurrences were escaped, or inside a class or a comment.
        exact.retain(|offset| info.groups.contains(offset));
        (ast, budgets) = parse_with_placeholders(source, &exact)?;
    }
    let flags = Flags { fold: case.folds(|| info.upper_case), unicode: true, multi_line, ..Flags::default() };
    let mut translator = Translator { source, exact, budgets, flags, positions: 0, groups: Vec::new() };
    Ok(Pattern { expr: translator.expr(&ast)?, groups: translator.groups })
}

/// A budget is looked for only where the source fails to parse, and is replaced by `{1}` with leading zeros.
fn parse_with_placeholders(source: &str, exact: &BTreeSet<usize>) -> Result<(Ast, Budgets), QueryError> {
    let (mut plain, mut budgets) = (source.to_owned(), Budgets::new());
    for &offset in exact {
        plain.replace_range(offset..offset + EXACT.len(), EXACT_PLACEHOLDER);
    }
    loop {
        let error = match ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(&plain) {
            Ok(ast) => return Ok((ast, budgets)),
            Err(error) => error,
        };
        let braces = braces_of(&error, &plain).and_then(|inside| {
            let follows_group =
                plain[..inside.start - 1].strip_suffix(')').is_some_and(|before| !before.ends_with('\\'));
            Some((budget::parse(&plain[inside.clone()], follows_group)?, inside))
        });
        let (limits, inside) = braces.ok_or_else(|| describe(&error, &plain))?;
        if budgets.len() == MAX_BUDGETS {
            return Err(QueryError::at(
                inside.start - 1,
                format!("the pattern is over the limit of {MAX_BUDGETS} budgets"),
            ));
        }
        budgets.insert(inside.start - 1, limits.map_err(|why| QueryError::at(inside.start - 1, why))?);
        plain.replace_range(inside.clone(), &("0".repeat(inside.len() - 1) + "1"));
    }
}

/// What is between the braces of the repeat that an error is about.
fn braces_of(error: &ast::Error, source: &str) -> Option<std::ops::Range<usize>> {
    use ast::ErrorKind::{RepetitionCountDecimalEmpty, RepetitionCountUnclosed};
    let at = matches!(error.kind(), RepetitionCountDecimalEmpty | RepetitionCountUnclosed)
        .then_some(error.span().start.offset)?;
    let start = source[..source.ceil_char_boundary(at + 1)].rfind('{')? + 1;
    Some(start..start + source[start..].find('}')?)
}

fn describe(error: &ast::Error, source: &str) -> QueryError {
    let message = match error.kind() {
        ast::ErrorKind::NestLimitExceeded(_) => format!("the pattern is over the nesting limit of {MAX_NESTING}"),
        ast::ErrorKind::UnsupportedBackreference => "back-references are not supported".to_owned(),
        ast::ErrorKind::GroupUnclosed if source.matches('(').nth(MAX_NESTING as usize).is_some() => {
            format!("unclosed group (the nesting limit is {MAX_NESTING})")
        }
        kind => kind.to_string(),
    };
    QueryError::at(error.span().start.offset, message)
}

/// Facts about the whole pattern, collected before translation starts.
#[derive(Default)]
struct PatternInfo {
    groups: BTreeSet<usize>,
    upper_case: bool,
}

impl ast::Visitor for PatternInfo {
    type Output = Self;
    type Err = std::convert::Infallible;

    fn finish(self) -> Result<Self, Self::Err> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Self::Err> {
        match ast {
            Ast::Group(group) => self.groups.extend([group.span.start.offset]),
            Ast::Literal(literal) => self.upper_case |= literal.c.is_uppercase(),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ast::ClassSetItem) -> Result<(), Self::Err> {
        self.upper_case |= match item {
            ast::ClassSetItem::Literal(literal) => literal.c.is_uppercase(),
            ast::ClassSetItem::Range(range) => range.start.c.is_uppercase() || range.end.c.is_uppercase(),
            _ => false,
        };
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
struct Flags {
    fold: bool,
    multi_line: bool,
    dot_all: bool,
    crlf: bool,
    unicode: bool,
    swap_greed: bool,
}

impl Flags {
    fn apply(&mut self, changes: &ast::Flags) {
        for (flag, value) in [
            (Flag::CaseInsensitive, &mut self.fold),
            (Flag::MultiLine, &mut self.multi_line),
            (Flag::DotMatchesNewLine, &mut self.dot_all),
            (Flag::CRLF, &mut self.crlf),
            (Flag::Unicode, &mut self.unicode),
            (Flag::SwapGreed, &mut self.swap_greed),
        ] {
            *value = changes.flag_state(flag).unwrap_or(*value);
        }
    }
}

struct Translator<'a> {
    source: &'a str,
    /// Where the exact groups open.
    exact: BTreeSet<usize>,
    budgets: Budgets,
    flags: Flags,
    positions: u64,
    /// The names of the capture groups so far. regex-syntax's numbers would count the exact groups too.
    groups: Vec<Option<String>>,
}

impl Translator<'_> {
    fn expr(&mut self, ast: &Ast) -> Result<Expr, QueryError> {
        Ok(match ast {
            Ast::Empty(_) => Expr::Plain(Node::EMPTY),
            Ast::Flags(set) => {
                self.flags.apply(&set.flags);
                Expr::Plain(Node::EMPTY)
            }
            Ast::Concat(concat) => Expr::concat(self.exprs(&concat.asts)?),
            Ast::Alternation(alternation) => Expr::alt(self.exprs(&alternation.asts)?),
            Ast::Group(group) => self.group(group)?,
            Ast::Repetition(repetition) if self.budgets.contains_key(&repetition.op.span.start.offset) => {
                self.limited(repetition)?
            }
            Ast::Repetition(repetition) => {
                let (min, max) = match repetition.op.kind {
                    RepetitionKind::ZeroOrOne => (0, Some(1)),
                    RepetitionKind::ZeroOrMore => (0, None),
                    RepetitionKind::OneOrMore => (1, None),
                    RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
                    RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
                    RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
                };
                let expr =
                    Expr::repeat(self.expr(&repetition.ast)?, min, max, repetition.greedy == self.flags.swap_greed);
                check_limits(&expr.to_tree(), repetition.op.span.start.offset)?;
                expr
            }
            _ => Expr::Plain(self.leaf(ast)?),
        })
    }

    fn exprs(&mut self, asts: &[Ast]) -> Result<Vec<Expr>, QueryError> {
        asts.iter().map(|ast| self.expr(ast)).collect()
    }

    fn limited(&mut self, repetition: &ast::Repetition) -> Result<Expr, QueryError> {
        let (offset, expr) = (repetition.op.span.start.offset, self.expr(&repetition.ast)?);
        match (expr.has_budget(), repetition.greedy) {
            (true, _) => Err(QueryError::at(offset, "a budget inside another is not supported")),
            (_, false) => Err(QueryError::at(offset, "a budget cannot be followed by `?`; put it in a group first")),
            _ => Ok(Expr::Limited { limits: self.budgets[&offset], expr: Box::new(expr) }),
        }
    }

    fn group(&mut self, group: &ast::Group) -> Result<Expr, QueryError> {
        let (outer, is_exact) = (self.flags, self.exact.contains(&group.span.start.offset));
        match &group.kind {
            GroupKind::NonCapturing(changes) => self.flags.apply(changes),
            GroupKind::CaptureIndex(_) => self.groups.extend((!is_exact).then_some(None)),
            GroupKind::CaptureName { name, .. } => self.groups.push(Some(name.name.clone())),
        }
        let (index, expr) = (self.groups.len() as u32, self.expr(&group.ast)?);
        self.flags = outer;
        Ok(match group.is_capturing() {
            _ if is_exact => Expr::exact(expr),
            true => Expr::Group { index, expr: Box::new(expr) },
            false => expr,
        })
    }

    /// A character, class or assertion, with the meaning that regex-syntax gives it.
    fn leaf(&mut self, ast: &Ast) -> Result<Node, QueryError> {
        let offset = ast.span().start.offset;
        self.positions += u64::from(!matches!(ast, Ast::Assertion(_)));
        if self.positions > MAX_POSITIONS {
            return Err(too_many_positions(offset));
        }
        if let (Ast::Literal(literal), true) = (ast, self.flags.unicode) {
            return Ok(Node::literal(literal.c, self.flags.fold));
        }
        let hir = TranslatorBuilder::new()
            .case_insensitive(self.flags.fold)
            .multi_line(self.flags.multi_line)
            .dot_matches_new_line(self.flags.dot_all)
            .crlf(self.flags.crlf)
            .unicode(self.flags.unicode)
            .build()
            .translate(self.source, ast)
            .map_err(|error| QueryError::at(error.span().start.offset, error.kind().to_string()))?;
        let set = match hir.into_kind() {
            HirKind::Look(look) => return Ok(Node::Look(look)),
            HirKind::Literal(literal) => CharSet::from_chars(String::from_utf8_lossy(&literal.0).chars()),
            HirKind::Class(Class::Unicode(class)) => CharSet::from(&class),
            HirKind::Class(Class::Bytes(class)) => {
                CharSet::from_ranges(class.iter().map(|range| (range.start().into(), range.end().into())))
            }
            _ => return Err(QueryError::at(offset, "this part of the pattern is not supported")),
        };
        Ok(Node::Char { set, literal: matches!(ast, Ast::Literal(_)) })
    }
}
