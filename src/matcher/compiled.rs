//! [`Matcher`], the compiled query, and its variants with a lower cost cap, which search faster.

use std::fmt::{self, Write};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use regex_automata::meta;
use regex_syntax::hir::{Class, Hir};

use super::clause::Clause;
use super::compile::{self, Clauses, Variant};
use super::query::Query;
use super::records::Records;
use super::span_filter::SpanFilter;
use crate::cancel::Cancel;
use crate::engine::Problem;
use crate::pattern::{CharSet, Cost, Node, QueryError, UNBOUNDED};

/// A compiled [`Query`]. Clones share its tables, and any number of threads may search at once.
#[derive(Clone)]
pub struct Matcher(pub(super) Arc<Compiled>);

pub(super) struct Compiled {
    /// Shared with the capped variants and with cache keys, as a list of patterns can be large.
    query: Arc<Query>,
    records: Records,
    pub variant: Variant,
    pub clauses: Clauses,
    pub span_filter: Option<SpanFilter>,
    forms: Option<Forms>,
}

/// The other forms of a pattern's letters make it slower, and cannot match without a combining mark. So they get a
/// matcher of their own, which runs only on the texts that have one.
struct Forms {
    marks: meta::Regex,
    matcher: OnceLock<Matcher>,
}

impl Matcher {
    /// Compiles a query, or says what is wrong with it.
    pub fn new(query: &Query) -> Result<Self, QueryError> {
        Self::cancellable(&Arc::new(query.clone()), &Cancel::default())
    }

    /// The budget, the prefilter and the verifier that were chosen, and why; a line each. The text
    /// is for people, and may change from release to release.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query};
    ///
    /// let explanation = Matcher::new(&Query::new("government"))?.explain();
    /// assert!(explanation.starts_with("budget: 2"));
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    pub fn explain(&self) -> String {
        let mut text = self.explain_clause(&self.0.clauses.required[0]);
        let and = self.0.clauses.required[1..].iter().map(|clause| ("and", clause));
        for (role, clause) in and.chain(self.0.clauses.excluded.iter().map(|clause| ("not", clause))) {
            let _ = writeln!(text, "{role}:");
            self.explain_clause(clause).lines().for_each(|line| text.extend(["  ", line, "\n"]));
        }
        text
    }

    fn explain_clause(&self, clause: &Clause) -> String {
        let plan = match clause {
            Clause::Approximate(plan) => plan,
            Clause::Subsequence(patterns) => return patterns.explain(),
        };
        let is_first = std::ptr::eq(clause, &self.0.clauses.required[0]);
        let has_groups = clause.problems().any(|problem| problem.rules.as_ref().is_some_and(|rules| !rules.edits_rest));
        let budget = match (clause.largest_budget(), self.query().max_cost, self.query().percent(), &plan.members[..]) {
            _ if has_groups => "those of the groups; the rest of their pattern is exact".to_owned(),
            (UNBOUNDED, ..) => "none, as only the best records are wanted".to_owned(),
            (budget, Some(_), ..) => format!("{budget}, as given"),
            (budget, None, Some(percent), _) => format!("{budget}, from {percent}% of the literal characters"),
            (budget, None, None, [member]) => {
                let is_typed = is_first && self.query().patterns.len() == 1;
                let literals = if is_typed { self.0.clauses.literals } else { member.problem.tree.fewest_literals() };
                format!("{budget}, the auto budget for {literals} literal characters")
            }
            (budget, ..) => format!("up to {budget}, the auto budget of each pattern"),
        };
        format!("budget: {budget}\n{}", plan.explain())
    }

    /// [`new`](Self::new), which fails soon after a cancel.
    pub(crate) fn cancellable(query: &Arc<Query>, cancel: &Cancel) -> Result<Self, QueryError> {
        let start = Instant::now();
        query.validate()?;
        let whole = Variant { cap: Cost::MAX, span_cap: Cost::MAX, adds_forms: false };
        let matcher = Self::compile(query, whole, query.engine_name(), cancel)?;
        log::debug!("compiled in {:.1?}\n{}", start.elapsed(), matcher.explain());
        Ok(matcher)
    }

    fn compile(query: &Arc<Query>, variant: Variant, engine: &str, cancel: &Cancel) -> Result<Self, QueryError> {
        let (records, span_filter) = (Records::of(query)?, SpanFilter::new(query, variant.span_cap));
        let clauses = compile::clauses(query, variant, engine, cancel)?;
        let forms = (!clauses.unhandled_marks.is_empty()).then(|| {
            let class = Class::Unicode(CharSet::from_chars(clauses.unhandled_marks.iter().copied()).to_class());
            let marks = meta::Builder::new().build_from_hir(&Hir::class(class)).expect("there are few marks");
            Forms { marks, matcher: OnceLock::new() }
        });
        Ok(Self(Arc::new(Compiled { query: query.clone(), records, variant, clauses, span_filter, forms })))
    }

    /// Whether its problems hold only for texts without combining marks.
    pub(crate) fn has_other_forms(&self) -> bool {
        self.0.forms.is_some()
    }

    /// Whether only [`with_forms`](Self::with_forms) is right for this text.
    #[inline]
    pub(super) fn needs_forms_for(&self, text: &str) -> bool {
        self.0.forms.as_ref().is_some_and(|forms| forms.marks.is_match(text))
    }

    /// The matcher whose problems hold for any text. `None` if this is it, or on a cancel.
    pub(crate) fn with_forms(&self, cancel: &Cancel) -> Option<Self> {
        let known = &self.0.forms.as_ref()?.matcher;
        if known.get().is_none() {
            let matcher = self.other_variant(Variant { adds_forms: true, ..self.0.variant }, cancel);
            let _ = known.set(matcher.filter(|_| !cancel.is_cancelled())?);
        }
        known.get().cloned()
    }

    /// The matcher for just the records that cost at most `cap`, which is usually much faster.
    /// It finds no span that costs more either. So a multiline hit may have fewer lines.
    /// An inverted query has no costs and stays as it is.
    pub(crate) fn capped(&self, cap: Cost, cancel: &Cancel) -> Self {
        self.recompiled(cap, cap, cancel)
    }

    /// The matcher that reports a `best` or `closest` query's hits, once their cost is known. Without a budget
    /// any text at all would be a span, so that cost then serves as the budget.
    pub(crate) fn for_best(&self, least: Cost, cancel: &Cancel) -> Self {
        self.recompiled(least, if self.query().best && !self.query().has_budget() { least } else { Cost::MAX }, cancel)
    }

    /// After a cancel the result is only good for a search with the same token, which reports nothing.
    fn recompiled(&self, cap: Cost, span_cap: Cost, cancel: &Cancel) -> Self {
        if cap >= self.max_record_cost() {
            return self.clone();
        }
        self.other_variant(Variant { cap, span_cap, ..self.0.variant }, cancel).unwrap_or_else(|| self.clone())
    }

    /// `None` on a cancel.
    fn other_variant(&self, variant: Variant, cancel: &Cancel) -> Option<Self> {
        let compile = |engine| Self::compile(self.query(), variant, engine, cancel);
        let matcher = compile(self.query().engine_name()).or_else(|_| compile("auto"));
        matcher.map_err(|error| assert!(cancel.is_cancelled(), "the query has compiled before: {error}")).ok()
    }

    pub(crate) fn query(&self) -> &Arc<Query> {
        &self.0.query
    }

    pub(crate) fn records(&self) -> &Records {
        &self.0.records
    }

    /// The problems of `patterns`. Unless the query is inverted, each hit solves one of them, if there are any.
    pub(crate) fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.0.clauses.required[0].problems()
    }

    /// [`problems`](Self::problems), and then those of each `and`.
    pub(crate) fn requirements(&self) -> impl Iterator<Item = impl Iterator<Item = &Problem>> {
        self.0.clauses.required.iter().map(Clause::problems)
    }

    /// For a multiline query: whether a part of the text with all the matches that overlap it has the same hits alone.
    /// It has not if another clause, an end of the text, or the absence of a non-empty match can decide.
    pub(crate) fn has_local_matches(&self) -> bool {
        let is_local = |problem: &Problem| !problem.may_match_empty() && !problem.tree.has_record_anchor();
        self.0.clauses.required.len() == 1 && self.0.clauses.excluded.is_none() && self.problems().all(is_local)
    }

    /// Whether a pattern needs a line end that no record has.
    pub(crate) fn needs_line_end(&self) -> bool {
        let is_line_end = |node: &Node| matches!(node, Node::Char { set, literal: true } if set.only() == Some('\n'));
        self.requirements().flatten().any(|problem| problem.lines && problem.tree.any(&is_line_end))
    }

    /// Says so if the replacement refers to a group that no pattern has, which gives the empty text.
    pub(crate) fn template_problem(&self) -> Option<String> {
        let group = self.0.clauses.aligners.unknown_group(self.query())?;
        Some(format!("the pattern has no group {group}; ${{1}}x is group 1 and then x, and $$ is a dollar"))
    }

    /// The largest budget among `patterns`, or `None` if there is no budget.
    pub(crate) fn budget(&self) -> Option<Cost> {
        Some(self.0.clauses.required[0].largest_budget()).filter(|&budget| budget < UNBOUNDED)
    }

    /// The caps on the cost of a record and of a span, which tell the matchers of one query apart.
    pub(crate) fn caps(&self) -> [Cost; 2] {
        [self.0.variant.cap, self.0.variant.span_cap]
    }

    /// The most that a hit can cost. It is below `Cost::MAX`, so a range of costs can end above it.
    pub(crate) fn max_record_cost(&self) -> Cost {
        if self.query().invert { 0 } else { self.total_budget().min(self.0.variant.cap).min(Cost::MAX - 1) }
    }

    /// The sum of the budgets of the clauses that a hit must match.
    pub(super) fn total_budget(&self) -> Cost {
        self.0.clauses.required.iter().map(Clause::largest_budget).fold(0, Cost::saturating_add)
    }

    /// About how much memory its tables take.
    pub(crate) fn heap_bytes(&self) -> usize {
        let Compiled { query, clauses: Clauses { required, excluded, aligners, .. }, forms, .. } = &*self.0;
        let sources =
            [&query.patterns, &query.and, &query.not, &query.spellings].into_iter().flatten().map(String::len);
        let forms = forms.iter().filter_map(|forms| forms.matcher.get()).map(Self::heap_bytes);
        let parts = required.iter().chain(excluded).map(Clause::heap_bytes).chain(sources).chain(forms);
        size_of::<Compiled>() + aligners.heap_bytes() + parts.sum::<usize>()
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Matcher").field(self.query()).finish()
    }
}
