//! Compiles a query into clauses: parses the patterns, assigns their budgets and plans their engines.

use std::sync::Arc;

use super::clause::Clause;
use super::query::Query;
use super::subsequence::Subsequences;
use crate::cancel::Cancel;
use crate::engine::subsequence::{Strategy, Subsequence};
use crate::engine::{Forced, Plan, Problem};
use crate::pattern::{self, Cost, CostTable, Node, QueryError, Syntax, UNBOUNDED};

/// The clauses that a record must match, those of `patterns` first; and the one that it must not.
type Clauses = (Vec<Clause>, Option<Clause>);

/// No required pattern gets a budget over `max_budget`.
pub(super) fn clauses(query: &Query, max_budget: Cost, engine: &str, cancel: &Cancel) -> Result<Clauses, QueryError> {
    let strategy = Strategy::NAMES.iter().find(|(name, _)| *name == engine).map(|&(_, strategy)| strategy);
    let refuse = |why| Err(QueryError::new(format!("the engine {engine} cannot serve this query: {why}")));
    match (query.syntax == Syntax::Subsequence, strategy) {
        (true, Some(strategy)) => subsequences(query, strategy, cancel),
        (true, None) => refuse("for subsequences, choose from subsequence-scan and subsequence-index"),
        (false, Some(Strategy::Scan | Strategy::Index)) => refuse("it is for the subsequence syntax"),
        (false, _) => plans(query, max_budget, Forced::parse(engine)?, cancel),
    }
}

fn plans(query: &Query, max_budget: Cost, forced: Forced, cancel: &Cancel) -> Result<Clauses, QueryError> {
    let cost_table = Arc::new(CostTable::new(query.costs, query.weights.clone()));
    let (required, excluded) = query.parse(cancel)?;
    // With a span filter a record costs as much as one of its spans, so costlier matches still decide whether it
    // is a hit: its other clauses may cost more, and an empty match is a span only if there is no other at any cost.
    let may_match_empty = || required.iter().flatten().any(|tree| cost_table.least_empty_cost(tree) <= max_budget);
    let needs_all_matches = query.filters_spans() && (required.len() > 1 || may_match_empty());
    let max_budget = if needs_all_matches { Cost::MAX } else { max_budget };
    let problem = |tree: Node, is_required: bool| {
        let budget = match query.max_cost {
            Some(budget) => budget.into(),
            None if query.best && is_required => UNBOUNDED,
            None => cost_table.auto_budget(&tree),
        };
        let budget = if is_required { budget.min(max_budget) } else { budget };
        let (bounds, lines) = (query.bounds(), query.delimiter.is_none());
        Problem { tree: Arc::new(tree), cost_table: cost_table.clone(), budget, bounds, lines }
    };
    let clause = |trees: Vec<Node>, is_required| {
        let problems = trees.into_iter().map(|tree| problem(tree, is_required)).collect();
        Plan::new(problems, forced, cancel).map(|plan| Clause::Approximate(plan.into()))
    };
    let required = required.into_iter().map(|trees| clause(trees, true)).collect::<Result<_, _>>()?;
    Ok((required, (!excluded.is_empty()).then(|| clause(excluded, false)).transpose()?))
}

fn subsequences(query: &Query, strategy: Strategy, cancel: &Cancel) -> Result<Clauses, QueryError> {
    let compile = |source: &String| -> Result<_, QueryError> {
        cancel.check()?;
        Ok(Subsequence::new(pattern::parse(source, query.syntax, query.case)?.iter().flatten(), query.bounds()))
    };
    let clause = |sources: &[String]| -> Result<_, QueryError> {
        let patterns = sources.iter().map(compile).collect::<Result<_, _>>()?;
        Ok(Clause::Subsequence(Subsequences::new(patterns, strategy).into()))
    };
    let required =
        [&query.patterns[..]].into_iter().chain(query.and.chunks(1)).map(clause).collect::<Result<_, _>>()?;
    Ok((required, (!query.not.is_empty()).then(|| clause(&query.not)).transpose()?))
}
