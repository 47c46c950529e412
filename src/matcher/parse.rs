//! Parses all the patterns of a query, and applies the options that change them.

use super::query::Query;
use crate::cancel::Cancel;
use crate::pattern::{self, AddedForms, Look, MaxEdits, Node, Pattern, QueryError};

pub(super) struct Parsed {
    /// A record must match some pattern of each list. That of `patterns` comes first.
    pub required: Vec<Vec<Counted>>,
    pub excluded: Vec<Counted>,
    /// The letters' other forms, whether or not they were added.
    pub forms: AddedForms,
}

pub(super) struct Counted {
    pub pattern: Pattern,
    /// The fewest literal characters of an exact match, as they were typed. Budgets depend on it.
    pub literals: u64,
    /// The index of its source among `patterns` and then `and`.
    pub index: usize,
}

/// With `adds_forms`, each letter also matches its canonically equivalent forms.
pub(super) fn parse(query: &Query, adds_forms: bool, cancel: &Cancel) -> Result<Parsed, QueryError> {
    let mut parser = Parser { query, adds_forms, cancel, forms: AddedForms::default(), sources: 0 };
    let mut required = match &query.patterns[..] {
        [source] => parser.clauses(source)?,
        sources => vec![parser.alternatives(sources)?],
    };
    for source in &query.and {
        required.extend(parser.clauses(source)?);
    }
    Ok(Parsed { required, excluded: parser.alternatives(&query.not)?, forms: parser.forms })
}

struct Parser<'a> {
    query: &'a Query,
    adds_forms: bool,
    cancel: &'a Cancel,
    forms: AddedForms,
    /// How many have been started.
    sources: usize,
}

impl Parser<'_> {
    fn clauses(&mut self, source: &str) -> Result<Vec<Vec<Counted>>, QueryError> {
        self.cancel.check()?;
        self.sources += 1;
        let clauses = pattern::parse(source, self.query.dialect())?.into_iter();
        clauses.map(|clause| clause.into_iter().map(|pattern| self.finish(source, pattern)).collect()).collect()
    }

    fn alternatives(&mut self, sources: &[String]) -> Result<Vec<Counted>, QueryError> {
        let mut patterns = Vec::new();
        for source in sources {
            let Ok([clause]) = <[_; 1]>::try_from(self.clauses(source)?) else {
                let message = "a pattern with `;` cannot stand in a list, or among those that must not match";
                return Err(QueryError::at(source.find(';').unwrap_or(0), message).in_pattern(source));
            };
            patterns.extend(clause);
        }
        Ok(patterns)
    }

    fn finish(&mut self, source: &str, Pattern { expr, groups }: Pattern) -> Result<Counted, QueryError> {
        let typed = expr.to_tree();
        if self.query.ignores_space() {
            check_assertions(&typed, self.query).map_err(|error| error.in_pattern(source))?;
        }
        if self.query.annotates_spans() || !self.query.weights.rewrites().is_empty() || expr.has_lazy_repeat() {
            pattern::check_groups(&expr).map_err(|error| error.in_pattern(source))?;
        }
        if expr.has_budget() || self.query.max_edits != MaxEdits::default() {
            pattern::check_states(&expr, self.query.max_edits.into()).map_err(|error| error.in_pattern(source))?;
        }
        let may_have_forms = !source.is_ascii() || source.contains('\\');
        let expr = expr.map_plain(&mut |tree| {
            let with_forms = may_have_forms.then(|| self.forms.add_to(&tree));
            self.query.weights.widen(with_forms.filter(|_| self.adds_forms).unwrap_or(tree))
        });
        Ok(Counted { pattern: Pattern { expr, groups }, literals: typed.fewest_literals(), index: self.sources - 1 })
    }
}

/// Refuses the assertions that would silently mean something else in a text without white space.
fn check_assertions(tree: &Node, query: &Query) -> Result<(), QueryError> {
    let has = |test: &dyn Fn(Look) -> bool| tree.any(&|node| matches!(node, Node::Look(look) if test(*look)));
    let is_of_line = |look| matches!(look, Look::StartLF | Look::EndLF | Look::StartCRLF | Look::EndCRLF);
    if has(&|look| !is_of_line(look) && !matches!(look, Look::Start | Look::End)) {
        Err(QueryError::new(r"ignore-space and \b or \B do not go together: without white space, words have no edges"))
    } else if (query.is_multiline() || query.delimiter.is_some()) && has(&is_of_line) {
        Err(QueryError::new("ignore-space across lines and ^ or $ do not go together: the line ends are ignored"))
    } else {
        Ok(())
    }
}
