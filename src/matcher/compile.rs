//! Compiles a query into clauses: assigns the budgets of its patterns, and plans their engines.

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::aligners::Aligners;
use super::clause::Clause;
use super::parse::{Counted, parse};
use super::query::{MAX_BUDGET, Query};
use super::subsequence::Subsequences;
use crate::cancel::Cancel;
use crate::engine::subsequence::{Strategy, Subsequence};
use crate::engine::{Forced, Plan, Problem, Rules};
use crate::pattern::{self, Cost, CostTable, QueryError, Syntax, UNBOUNDED};

#[derive(Default)]
pub(super) struct Clauses {
    /// The clause of `patterns`, then one for each `and`.
    pub required: Vec<Clause>,
    pub excluded: Option<Clause>,
    pub aligners: Aligners,
    /// The clauses are right only for a text without these combining marks. Any other needs the letters' other forms.
    pub unhandled_marks: Vec<char>,
    /// The literal characters of the first pattern, for `--explain`.
    pub literals: u64,
}

/// Which of a query's matchers to compile.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    /// No record that costs more is reported.
    pub cap: Cost,
    /// No span that costs more is reported.
    pub span_cap: Cost,
    /// Each letter also matches its canonically equivalent forms.
    pub adds_forms: bool,
}

pub(super) fn clauses(query: &Query, variant: Variant, engine: &str, cancel: &Cancel) -> Result<Clauses, QueryError> {
    let strategy = Strategy::NAMES.iter().find(|(name, _)| *name == engine).map(|&(_, strategy)| strategy);
    let refuse = |why| Err(QueryError::new(format!("the engine {engine} cannot serve this query: {why}")));
    match (query.syntax == Syntax::Subsequence, strategy) {
        (true, Some(strategy)) => subsequences(query, strategy, cancel),
        (true, None) => refuse("for subsequences, choose from subsequence-scan and subsequence-index"),
        (false, Some(Strategy::Scan | Strategy::Index)) => refuse("it is for the subsequence syntax"),
        (false, _) => plans(query, variant, Forced::parse(engine)?, cancel),
    }
}

fn plans(query: &Query, variant: Variant, forced: Forced, cancel: &Cancel) -> Result<Clauses, QueryError> {
    let parsed = parse(query, variant.adds_forms, cancel)?;
    if parsed.forms.has_composed && !variant.adds_forms {
        // Few engines support the alternatives that this adds.
        return plans(query, Variant { adds_forms: true, ..variant }, Forced::default(), cancel);
    }
    let cost_table = Arc::new(CostTable::new(query.costs, query.weights.clone()));
    let problem = |counted: &Counted, is_required: bool| {
        let expr = &counted.pattern.expr;
        let edits_rest = query.has_budget() || !expr.has_budget();
        let problem = Problem {
            tree: Arc::new(if edits_rest { expr.to_tree() } else { expr.to_tree_with_exact_rest() }),
            cost_table: cost_table.clone(),
            budget: budget(query, &cost_table, counted, is_required),
            bounds: query.bounds(),
            lines: query.delimiter.is_none() && !query.is_multiline(),
            rules: None,
        };
        Problem { rules: Rules::new(expr, query.max_edits.into(), edits_rest, &problem).map(Arc::new), ..problem }
    };
    let problems = |list: &[Counted], is_required| Vec::from_iter(list.iter().map(|it| problem(it, is_required)));
    let mut required = Vec::from_iter(parsed.required.iter().map(|list| problems(list, true)));
    let excluded = problems(&parsed.excluded, false);

    // Where a hit costs as much as one of its spans, costlier matches still decide whether it is a hit: the other
    // clauses may cost more, and an empty match is a span only if there is no other at any cost.
    let may_match_empty = |it: &Problem| cost_table.least_empty_cost(&it.tree) <= variant.span_cap;
    if !(query.filters_spans() || query.is_multiline())
        || (required.len() == 1 && !required[0].iter().any(may_match_empty))
    {
        required.iter_mut().flatten().for_each(|problem| problem.budget = problem.budget.min(variant.span_cap));
    }

    let literals = parsed.required[0].first().map_or(0, |counted| counted.literals);
    let aligners = Aligners::new(query, parsed.required.into_iter().flatten().collect(), required.iter().flatten());
    let clause = |problems| Plan::new(problems, forced, cancel).map(|plan| Clause::Approximate(plan.into()));
    Ok(Clauses {
        required: required.into_iter().map(clause).collect::<Result<_, _>>()?,
        excluded: (!excluded.is_empty()).then(|| clause(excluded)).transpose()?,
        aligners,
        unhandled_marks: parsed.forms.marks.into_iter().filter(|_| !variant.adds_forms).collect(),
        literals,
    })
}

fn budget(query: &Query, cost_table: &CostTable, counted: &Counted, is_required: bool) -> Cost {
    let (literals, expr) = (counted.literals, &counted.pattern.expr);
    match (query.max_cost, query.percent()) {
        (Some(budget), _) => budget.into(),
        _ if query.best && is_required && !query.has_budget() => UNBOUNDED,
        (None, Some(percent)) => (literals * u64::from(percent) / 100).min(MAX_BUDGET.into()) as Cost,
        (None, None) if expr.has_budget() => {
            expr.most_edits().map_or(UNBOUNDED, |edits| edits.saturating_mul(cost_table.highest()).min(UNBOUNDED))
        }
        (None, None) => cost_table.auto_budget(literals),
    }
}

fn subsequences(query: &Query, strategy: Strategy, cancel: &Cancel) -> Result<Clauses, QueryError> {
    let compile = |source: &str| -> Result<_, QueryError> {
        cancel.check()?;
        let words = pattern::parse(source, query.dialect())?.into_iter().flatten();
        Ok(Subsequence::new(Vec::from_iter(words.map(|word| word.expr.into_tree())).iter(), query.bounds()))
    };
    let clause = |sources: &[String]| -> Result<_, QueryError> {
        let mut patterns = Vec::new();
        for source in sources {
            patterns.push(compile(source)?);
            // A form that is too long for the limit is left out.
            patterns.extend(other_forms(source).iter().filter_map(|form| compile(form).ok()));
        }
        Ok(Clause::Subsequence(Subsequences::new(patterns, strategy).into()))
    };
    let required =
        [&query.patterns[..]].into_iter().chain(query.and.chunks(1)).map(clause).collect::<Result<_, _>>()?;
    Ok(Clauses {
        required,
        excluded: (!query.not.is_empty()).then(|| clause(&query.not)).transpose()?,
        ..Clauses::default()
    })
}

/// The composed and the decomposed form of a text, where those have another number of characters.
fn other_forms(source: &str) -> Vec<String> {
    let forms = (!source.is_ascii()).then(|| [String::from_iter(source.nfc()), String::from_iter(source.nfd())]);
    forms.into_iter().flatten().filter(|form| form.chars().count() != source.chars().count()).collect()
}
