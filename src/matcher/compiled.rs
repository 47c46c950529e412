//! [`Matcher`], the compiled query, and its variants with a lower cost cap, which search faster.

use std::fmt::{self, Write};
use std::sync::Arc;
use std::time::Instant;

use super::clause::Clause;
use super::compile;
use super::query::Query;
use super::records::Records;
use super::span_filter::SpanFilter;
use crate::cancel::Cancel;
use crate::engine::Problem;
use crate::pattern::{Cost, QueryError, UNBOUNDED};

/// A compiled [`Query`]. Clones share its tables, and any number of threads may search at once.
#[derive(Clone)]
pub struct Matcher(pub(super) Arc<Compiled>);

pub(super) struct Compiled {
    /// Shared with the capped variants and with cache keys, as a list of patterns can be large.
    query: Arc<Query>,
    records: Records,
    /// The clause of `patterns`, then one for each `and`.
    pub required: Vec<Clause>,
    pub excluded: Option<Clause>,
    pub span_filter: Option<SpanFilter>,
    /// No record that costs more is reported.
    pub cap: Cost,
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
        let mut text = self.explain_clause(&self.0.required[0]);
        let and = self.0.required[1..].iter().map(|clause| ("and", clause));
        for (role, clause) in and.chain(self.0.excluded.iter().map(|clause| ("not", clause))) {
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
        let budget = match (clause.largest_budget(), self.query().max_cost, &plan.members[..]) {
            (UNBOUNDED, ..) => "none, as only the best records are wanted".to_owned(),
            (budget, Some(_), _) => format!("{budget}, as given"),
            (budget, None, [member]) => {
                format!("{budget}, the auto budget for {} literal characters", member.problem.tree.fewest_literals())
            }
            (budget, None, _) => format!("up to {budget}, the auto budget of each pattern"),
        };
        format!("budget: {budget}\n{}", plan.explain())
    }

    /// [`new`](Self::new), which fails soon after a cancel.
    pub(crate) fn cancellable(query: &Arc<Query>, cancel: &Cancel) -> Result<Self, QueryError> {
        let start = Instant::now();
        query.validate()?;
        let matcher = Self::compile(query, Cost::MAX, Cost::MAX, query.engine_name(), cancel)?;
        log::debug!("compiled in {:.1?}\n{}", start.elapsed(), matcher.explain());
        Ok(matcher)
    }

    fn compile(
        query: &Arc<Query>,
        cap: Cost,
        span_cap: Cost,
        engine: &str,
        cancel: &Cancel,
    ) -> Result<Self, QueryError> {
        let records = Records::new(query.delimiter.as_deref())?;
        let span_filter = SpanFilter::new(query, span_cap);
        let (required, excluded) = compile::clauses(query, span_cap, engine, cancel)?;
        Ok(Self(Arc::new(Compiled { query: query.clone(), records, required, excluded, span_filter, cap })))
    }

    /// The matcher for just the records that cost at most `cap`, which is usually much faster.
    /// It finds no span that costs more either. An inverted query has no costs and stays as it is.
    pub(crate) fn capped(&self, cap: Cost, cancel: &Cancel) -> Self {
        self.recompiled(cap, cap, cancel)
    }

    /// The matcher that reports a `best` or `closest` query's hits, once their cost is known. Without a budget
    /// any text at all would be a span, so that cost then serves as the budget.
    pub(crate) fn for_best(&self, least: Cost, cancel: &Cancel) -> Self {
        self.recompiled(
            least,
            if self.query().best && self.query().max_cost.is_none() { least } else { Cost::MAX },
            cancel,
        )
    }

    /// After a cancel the result is only good for a search with the same token, which reports nothing.
    fn recompiled(&self, cap: Cost, span_cap: Cost, cancel: &Cancel) -> Self {
        if cap >= self.max_record_cost() {
            return self.clone();
        }
        let compile = |engine| Self::compile(self.query(), cap, span_cap, engine, cancel);
        compile(self.query().engine_name()).or_else(|_| compile("auto")).unwrap_or_else(|error| {
            assert!(cancel.is_cancelled(), "the query has compiled before: {error}");
            self.clone()
        })
    }

    pub(crate) fn query(&self) -> &Arc<Query> {
        &self.0.query
    }

    pub(crate) fn records(&self) -> &Records {
        &self.0.records
    }

    /// The problems of `patterns`. Unless the query is inverted, each hit solves one of them, if there are any.
    pub(crate) fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.0.required[0].problems()
    }

    /// [`problems`](Self::problems), and then those of each `and`.
    pub(crate) fn requirements(&self) -> impl Iterator<Item = impl Iterator<Item = &Problem>> {
        self.0.required.iter().map(Clause::problems)
    }

    /// The largest budget among `patterns`, or `None` if there is no budget.
    pub(crate) fn budget(&self) -> Option<Cost> {
        Some(self.0.required[0].largest_budget()).filter(|&budget| budget < UNBOUNDED)
    }

    /// The most that a hit can cost. It is below `Cost::MAX`, so a range of costs can end above it.
    pub(crate) fn max_record_cost(&self) -> Cost {
        if self.query().invert { 0 } else { self.total_budget().min(self.0.cap).min(Cost::MAX - 1) }
    }

    /// The sum of the budgets of the clauses that a hit must match.
    pub(super) fn total_budget(&self) -> Cost {
        self.0.required.iter().map(Clause::largest_budget).fold(0, Cost::saturating_add)
    }

    /// About how much memory its tables take.
    pub(crate) fn heap_bytes(&self) -> usize {
        let Compiled { query, required, excluded, .. } = &*self.0;
        let sources =
            [&query.patterns, &query.and, &query.not, &query.spellings].into_iter().flatten().map(String::len);
        size_of::<Compiled>() + required.iter().chain(excluded).map(Clause::heap_bytes).chain(sources).sum::<usize>()
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Matcher").field(self.query()).finish()
    }
}
