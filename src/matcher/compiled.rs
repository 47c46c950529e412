//! A compiled query.

use std::fmt::{self, Write};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::time::Instant;

use super::query::Query;
use super::records::Records;
use super::searcher::Searcher;
use super::subsequence::Subsequences;
use crate::cancel::Cancel;
use crate::engine::{Detail, Forced, Plan, Problem, Span};
use crate::pattern::{Bounds, Cost, Node, Prices, QueryError, UNBOUNDED};

/// A compiled [`Query`]. Clones share its tables, and any number of threads may search at once.
#[derive(Clone)]
pub struct Matcher(pub(super) Arc<Compiled>);

pub(super) struct Compiled {
    /// Shared with the capped variants and with cache keys, as a list of patterns can be large.
    pub query: Arc<Query>,
    pub records: Records,
    /// The plan for `patterns`, then one for each further clause.
    pub wanted: Vec<Plan>,
    pub unwanted: Option<Plan>,
    /// No record that costs more is reported.
    pub cap: Cost,
    /// For that syntax, this does the search, and `wanted` says only that any record may be a hit.
    pub subsequences: Option<Arc<Subsequences>>,
}

/// A record that matches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Where the record lies in the text, in bytes, without its line end.
    pub record: Range<usize>,
    /// The cost of its cheapest match.
    pub cost: u32,
    /// Its matches in text order, as offsets into the whole text.
    pub spans: Vec<Span>,
}

impl Matcher {
    /// Compiles a query, or says what is wrong with it.
    pub fn new(query: &Query) -> Result<Self, QueryError> {
        Self::cancellable(&Arc::new(query.clone()), &Cancel::default())
    }

    /// [`new`](Self::new), which fails soon after a cancel.
    pub(crate) fn cancellable(query: &Arc<Query>, cancel: &Cancel) -> Result<Self, QueryError> {
        let start = Instant::now();
        let matcher = Self::compile(query, Cost::MAX, Cost::MAX, query.engine.as_deref().unwrap_or("auto"), cancel)?;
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
        if query.best && query.invert {
            return Err(QueryError::new("best and invert do not go together: a record with no match has no cost"));
        }
        let records = Records::new(query.delimiter.as_deref())?;
        let prices = Arc::new(Prices::new(query.costs, query.weights.clone()));
        let bounds = match (query.whole_record, query.word) {
            (true, _) => Bounds::WholeRecord,
            (false, true) => Bounds::Word,
            (false, false) => Bounds::Anywhere,
        };
        if let subsequences @ Some(_) = Subsequences::new(query, bounds, cancel)? {
            let (tree, bounds, lines) = (Arc::new(Node::EMPTY), Bounds::Anywhere, records.are_lines());
            let wanted =
                vec![Plan::new(vec![Problem { tree, prices, budget: 0, bounds, lines }], Forced::default(), cancel)?];
            return Ok(Self(Arc::new(Compiled {
                query: query.clone(),
                records,
                wanted,
                unwanted: None,
                cap,
                subsequences,
            })));
        }
        let forced = Forced::parse(engine)?;
        let problem = |tree: Node, wanted: bool| {
            let budget = match query.max_cost {
                Some(budget) => budget.into(),
                None if query.best && wanted => UNBOUNDED,
                None => prices.auto_budget(&tree),
            };
            let budget = if wanted { budget.min(span_cap) } else { budget };
            Problem { tree: Arc::new(tree), prices: prices.clone(), budget, bounds, lines: records.are_lines() }
        };
        let plan = |trees: Vec<Node>, wanted| {
            Plan::new(trees.into_iter().map(|tree| problem(tree, wanted)).collect(), forced, cancel)
        };
        let (wanted, unwanted) = query.parse(cancel)?;
        let wanted = wanted.into_iter().map(|trees| plan(trees, true)).collect::<Result<_, _>>()?;
        let unwanted = (!unwanted.is_empty()).then(|| plan(unwanted, false)).transpose()?;
        Ok(Self(Arc::new(Compiled { query: query.clone(), records, wanted, unwanted, cap, subsequences: None })))
    }

    /// The matching records of `text`, in order.
    pub fn find(&self, text: &str) -> Vec<Match> {
        let best = self.query().best.then(|| self.least_cost(text)).flatten().map(|least| self.for_best(least));
        let mut matches = Vec::new();
        let _ = best.as_ref().unwrap_or(self).searcher(Cancel::default()).search(text, Detail::Spans, |hit| {
            matches.push(Match { record: hit.record.clone(), cost: hit.cost, spans: hit.spans.to_vec() });
            ControlFlow::Continue(())
        });
        matches
    }

    fn least_cost(&self, text: &str) -> Option<Cost> {
        let mut costs = Vec::new();
        let _ = self.searcher(Cancel::default()).search(text, Detail::Cost, |hit| {
            costs.push(hit.cost);
            ControlFlow::Continue(())
        });
        costs.into_iter().min()
    }

    /// Scratch space for one thread. Keep it from text to text: it learns as it goes.
    pub(crate) fn searcher(&self, cancel: Cancel) -> Searcher {
        Searcher::new(self.clone(), cancel)
    }

    /// The matcher for just the records that cost at most `cap`, which is usually much faster.
    /// It finds no span dearer than `cap` either. An inverted query has no costs and stays as it is.
    pub(crate) fn capped(&self, cap: Cost, cancel: &Cancel) -> Self {
        self.recompiled(cap, cap, cancel)
    }

    /// The matcher that reports a `best` query's hits, once their cost is known. Without a budget
    /// any text at all would be a span, so that cost then serves as the budget.
    pub(crate) fn for_best(&self, least: Cost) -> Self {
        self.cancellable_for_best(least, &Cancel::default())
    }

    pub(super) fn cancellable_for_best(&self, least: Cost, cancel: &Cancel) -> Self {
        self.recompiled(least, if self.query().max_cost.is_some() { Cost::MAX } else { least }, cancel)
    }

    /// After a cancel the result is only good for a search with the same token, which reports nothing.
    fn recompiled(&self, cap: Cost, span_cap: Cost, cancel: &Cancel) -> Self {
        if self.query().invert || cap >= self.dearest_record() {
            return self.clone();
        }
        let compile = |engine| Self::compile(self.query(), cap, span_cap, engine, cancel);
        let with_forced = compile(self.query().engine.as_deref().unwrap_or("auto"));
        with_forced.or_else(|_| compile("auto")).unwrap_or_else(|error| {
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

    /// The problems of `patterns`. Unless the query is inverted, each hit solves one of them.
    pub(crate) fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.0.wanted[0].members.iter().map(|member| &member.problem)
    }

    /// [`problems`](Self::problems), and then those of each `and`. A hit solves one of each list.
    pub(crate) fn requirements(&self) -> impl Iterator<Item = impl Iterator<Item = &Problem>> {
        self.0.wanted.iter().map(|plan| plan.members.iter().map(|member| &member.problem))
    }

    /// The largest budget among `patterns`, or `None` if there is no budget.
    pub(crate) fn budget(&self) -> Option<Cost> {
        Some(largest_budget(&self.0.wanted[0])).filter(|&budget| budget < UNBOUNDED)
    }

    /// The most that a hit can cost.
    pub(crate) fn dearest_record(&self) -> Cost {
        self.total_budget().min(self.0.cap)
    }

    /// The sum of the budgets of the clauses that a hit must match.
    pub(super) fn total_budget(&self) -> Cost {
        self.0.wanted.iter().map(largest_budget).fold(0, Cost::saturating_add)
    }

    /// About how much memory its tables take.
    pub(crate) fn heap_bytes(&self) -> usize {
        let Compiled { query, wanted, unwanted, .. } = &*self.0;
        let sources = [&query.patterns, &query.and, &query.not].into_iter().flatten().map(String::len);
        let letters = self.0.subsequences.as_ref().map(|it| it.heap_bytes());
        size_of::<Compiled>()
            + wanted.iter().chain(unwanted).map(Plan::heap_bytes).chain(sources).chain(letters).sum::<usize>()
    }

    /// The budget, the filter and the engine, and why; a line each.
    pub(crate) fn explain(&self) -> String {
        if let Some(subsequences) = &self.0.subsequences {
            return subsequences.explain();
        }
        let mut text = self.explain_plan(&self.0.wanted[0]);
        let and = self.0.wanted[1..].iter().map(|plan| ("and", plan));
        for (role, plan) in and.chain(self.0.unwanted.iter().map(|plan| ("not", plan))) {
            let _ = writeln!(text, "{role}:");
            self.explain_plan(plan).lines().for_each(|line| text.extend(["  ", line, "\n"]));
        }
        text
    }

    fn explain_plan(&self, plan: &Plan) -> String {
        let budget = match (largest_budget(plan), self.query().max_cost, &plan.members[..]) {
            (UNBOUNDED, ..) => "none, as only the best records are wanted".to_owned(),
            (budget, Some(_), _) => format!("{budget}, as given"),
            (budget, None, [member]) => {
                format!("{budget}, the auto budget for {} literal characters", member.problem.tree.fewest_literals())
            }
            (budget, None, _) => format!("up to {budget}, the auto budget of each pattern"),
        };
        format!("budget: {budget}\n{}", plan.explain())
    }
}

fn largest_budget(plan: &Plan) -> Cost {
    plan.members.iter().map(|member| member.problem.budget).max().unwrap_or(0)
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Matcher").field(self.query()).finish()
    }
}
