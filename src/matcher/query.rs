//! [`Query`]: the patterns and options of a search, with their validation and parsing.

use crate::cancel::Cancel;
use crate::pattern::{self, Bounds, Case, Clauses, Costs, Node, QueryError, Syntax, Weights};

const MAX_PATTERNS: usize = 10_000;
/// The largest budget that the command and the server accept.
pub(crate) const MAX_BUDGET: u8 = 254;

/// What to search for. Start from [`Query::new`], and set the fields that differ or call the methods of the same names.
///
/// ```
/// use nearmiss::{Case, Query};
///
/// let mut query = Query::new("colour");
/// (query.max_cost, query.case) = (Some(2), Case::Sensitive);
/// assert_eq!(query, Query::new("colour").max_cost(2).case(Case::Sensitive));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Query {
    /// A record matches if any of these does.
    pub patterns: Vec<String>,
    /// The record must also match each of these, and their costs add to its own.
    pub and: Vec<String>,
    /// The record must match none of these.
    pub not: Vec<String>,
    /// The language of every pattern.
    pub syntax: Syntax,
    /// Each pattern's budget. `None` gives each one that suits its length.
    pub max_cost: Option<u8>,
    /// The flat costs of the edits.
    pub costs: Costs,
    /// Costs for single characters and pairs.
    pub weights: Weights,
    /// Whether letter case matters.
    pub case: Case,
    /// No word character may come just before or just after a span.
    pub word: bool,
    /// A span must be the whole record.
    pub whole_record: bool,
    /// Selects only the records of least cost. Without `max_cost` there is then no budget.
    pub best: bool,
    /// Select only the records of least cost. Unlike `best`, it keeps the automatic budget.
    pub closest: bool,
    /// A span drops a first or last character that is not a word character, as long as the rest is a
    /// non-empty match of no greater cost.
    pub tight: bool,
    /// Unless it is empty: report only the tight spans with one of these texts, and the records that
    /// have one. A record then costs the least of them.
    pub spellings: Vec<String>,
    /// Unless it is 0: drop the cheaper spans once all are chosen. A record needs one left, and costs
    /// the least of them.
    pub min_cost: u32,
    /// Selects the records that do not match.
    pub invert: bool,
    /// A regex whose matches separate the records. `None` makes each line a record.
    pub delimiter: Option<String>,
    /// The name of an engine to force. `None` lets the planner choose.
    pub engine: Option<String>,
}

impl Query {
    /// A query for one regex, with every option at its default.
    pub fn new(pattern: impl Into<String>) -> Self {
        Self { patterns: vec![pattern.into()], ..Self::default() }
    }

    /// The clauses that a record must match, those of `patterns` first; and the trees that it must not.
    pub(super) fn parse(&self, cancel: &Cancel) -> Result<(Clauses, Vec<Node>), QueryError> {
        let mut required = match &self.patterns[..] {
            [source] => self.clauses(source, cancel)?,
            sources => vec![self.alternatives(sources, cancel)?],
        };
        for source in &self.and {
            required.extend(self.clauses(source, cancel)?);
        }
        Ok((required, self.alternatives(&self.not, cancel)?))
    }

    /// Whether only the records of least cost are selected.
    pub(crate) fn selects_least(&self) -> bool {
        self.best || self.closest
    }

    pub(crate) fn filters_spans(&self) -> bool {
        self.min_cost > 0 || !self.spellings.is_empty()
    }

    pub(crate) fn engine_name(&self) -> &str {
        self.engine.as_deref().unwrap_or("auto")
    }

    pub(super) fn bounds(&self) -> Bounds {
        match (self.whole_record, self.word) {
            (true, _) => Bounds::WholeRecord,
            (false, true) => Bounds::Word,
            (false, false) => Bounds::Anywhere,
        }
    }

    /// Checks the limits, and that the options go together.
    pub(super) fn validate(&self) -> Result<(), QueryError> {
        if self.selects_least() && self.invert {
            let option = if self.best { "best" } else { "closest" };
            return Err(QueryError::new(format!(
                "{option} and invert do not go together: a record with no match has no cost"
            )));
        }
        if [&self.patterns, &self.and, &self.not].iter().any(|list| list.len() > MAX_PATTERNS) {
            return Err(QueryError::new("the list is over the limit of 10,000 patterns"));
        }
        Ok(())
    }

    fn clauses(&self, source: &str, cancel: &Cancel) -> Result<Clauses, QueryError> {
        cancel.check()?;
        let widen = |clause: Vec<Node>| clause.into_iter().map(|tree| self.weights.widen(tree)).collect();
        Ok(pattern::parse(source, self.syntax, self.case)?.into_iter().map(widen).collect())
    }

    fn alternatives(&self, sources: &[String], cancel: &Cancel) -> Result<Vec<Node>, QueryError> {
        let mut trees = Vec::new();
        for source in sources {
            let Ok([clause]) = <[_; 1]>::try_from(self.clauses(source, cancel)?) else {
                let message = "a pattern with `;` cannot stand in a list, or among those that must not match";
                return Err(QueryError::at(source.find(';').unwrap_or(0), message).in_pattern(source));
            };
            trees.extend(clause);
        }
        Ok(trees)
    }
}
