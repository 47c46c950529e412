//! [`Query`]: the patterns and options of a search, with their validation.

use crate::pattern::{Bounds, Case, Costs, Dialect, MaxEdits, QueryError, Syntax, Template, Weights};

const MAX_PATTERNS: usize = 10_000;
/// The largest budget that the command and the server accept.
pub(crate) const MAX_BUDGET: u8 = 254;
const SNIPPET_PERCENT: u8 = 10;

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
    /// In place of `max_cost`: this percentage of each pattern's literal characters, rounded down, and 254 at most.
    pub max_cost_percent: Option<u8>,
    /// The most edits of each kind. A match costs the least among the alignments that keep these caps.
    pub max_edits: MaxEdits,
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
    /// A span of cost 0 is never made tight, so `.*` keeps the punctuation at its end.
    pub keep_exact: bool,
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
    /// The delimiter is the start of its record, and can be matched.
    pub keep_delimiter: bool,
    /// The whole text is searched as one record, in which each line end reads as `\n`. A hit is the lines from the
    /// start of a span to its end, and spans that share a line are one hit.
    pub multiline: bool,
    /// The text is searched as if it had no white space, and that of the patterns is dropped.
    pub ignore_space: bool,
    /// Gives the [edits](crate::Match::edits) of each span.
    pub edits: bool,
    /// Gives the [index of the pattern](crate::Match::patterns) of each span.
    pub pattern_index: bool,
    /// A template for each span's [replacement](crate::Match::replacements), with `$0`, `$1`, `${name}` and `$$`.
    /// Spans are then tight.
    pub replacement: Option<String>,
    /// A replacement takes the lower, UPPER or Title case of its span.
    pub preserve_case: bool,
    /// The name of an engine to force. `None` lets the planner choose.
    pub engine: Option<String>,
}

impl Query {
    /// A query for one regex, with every option at its default.
    pub fn new(pattern: impl Into<String>) -> Self {
        Self { patterns: vec![pattern.into()], ..Self::default() }
    }

    pub(crate) fn is_multiline(&self) -> bool {
        self.multiline || self.syntax == Syntax::Snippet
    }

    pub(crate) fn ignores_space(&self) -> bool {
        self.ignore_space || self.syntax == Syntax::Snippet
    }

    /// Whether each span gets more than its place and cost.
    pub(super) fn annotates_spans(&self) -> bool {
        self.edits || self.pattern_index || self.replacement.is_some()
    }

    pub(super) fn is_tight(&self) -> bool {
        self.tight || !self.spellings.is_empty() || self.replacement.is_some()
    }

    /// Whether the budget is given, and not automatic.
    pub(crate) fn has_budget(&self) -> bool {
        self.max_cost.is_some() || self.max_cost_percent.is_some()
    }

    /// The budget as a percentage of the literal characters, if that is how it is set.
    pub(super) fn percent(&self) -> Option<u8> {
        self.max_cost_percent.or((self.syntax == Syntax::Snippet && self.max_cost.is_none()).then_some(SNIPPET_PERCENT))
    }

    pub(super) fn dialect(&self) -> Dialect {
        let Self { syntax, case, .. } = *self;
        Dialect { syntax, case, is_multiline: self.is_multiline(), ignores_space: self.ignores_space() }
    }

    pub(super) fn template(&self) -> Option<Template<'_>> {
        self.replacement.as_deref().map(|source| Template { source, preserves_case: self.preserve_case })
    }

    /// Whether only the records of least cost are selected.
    pub(crate) fn selects_least(&self) -> bool {
        self.best || self.closest
    }

    pub(crate) fn filters_spans(&self) -> bool {
        self.min_cost > 0 || !self.spellings.is_empty() || self.replacement.is_some()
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
        let is_snippet = self.syntax == Syntax::Snippet;
        let least = (if self.best { "best" } else { "closest" }, self.selects_least());
        let multiline = (if is_snippet { "snippet" } else { "multiline" }, self.is_multiline());
        let ignore_space = (if is_snippet { "snippet" } else { "ignore-space" }, self.ignores_space());
        let (invert, replacement) = (("invert", self.invert), ("a replacement", self.replacement.is_some()));
        let subsequence = ("subsequence", self.syntax == Syntax::Subsequence);
        let percent = ("max_cost_percent", self.max_cost_percent.is_some());
        let conflicts = [
            (least, invert, "a record with no match has no cost"),
            (replacement, invert, "a record with no match has nothing to replace"),
            (replacement, subsequence, "its spans are single letters"),
            (("pattern-index", self.pattern_index), subsequence, "its spans are single letters"),
            (multiline, ("a delimiter", self.delimiter.is_some()), "the whole text is one record"),
            (multiline, ("whole-record matching", self.whole_record), "^ and $ match at every line instead"),
            (multiline, subsequence, "nearly any text would match"),
            (ignore_space, ("whole-word matching", self.word), "without white space, words have no edges"),
            (ignore_space, subsequence, "it allows any gap already"),
            (percent, ("max_cost", self.max_cost.is_some()), "each is a budget"),
        ];
        if let Some(((first, _), (second, _), why)) = conflicts.into_iter().find(|(a, b, _)| a.1 && b.1) {
            return Err(QueryError::new(format!("{first} and {second} do not go together: {why}")));
        }
        if self.keep_delimiter && self.delimiter.is_none() {
            return Err(QueryError::new("keep-delimiter needs a delimiter"));
        }
        if [&self.patterns, &self.and, &self.not].iter().any(|list| list.len() > MAX_PATTERNS) {
            return Err(QueryError::new("the list is over the limit of 10,000 patterns"));
        }
        Ok(())
    }
}

/// Reads a budget such as `15%`.
pub(crate) fn parse_percent(text: &str) -> Option<u8> {
    text.strip_suffix('%')?.parse().ok().filter(|&percent| percent <= 100)
}
