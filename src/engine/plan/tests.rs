//! Checks that the planner respects the registry's marks.

use std::sync::Arc;

use super::Plan;
use super::registry::{Forced, on_request_names};
use crate::cancel::Cancel;
use crate::engine::problem::Problem;
use crate::pattern::{self, Bounds, Case, Cost, CostTable, Costs, Dialect, Pattern, Weights};

fn explain(sources: &[&str], budget: Cost, weights: &Weights, engine: &str) -> String {
    let costs = Arc::new(CostTable::new(Costs::default(), weights.clone()));
    let parse =
        |source: &&str| pattern::parse(source, Dialect { case: Case::Sensitive, ..Dialect::default() }).unwrap();
    let problem = |pattern: Pattern| Problem {
        tree: Arc::new(pattern.expr.into_tree()),
        cost_table: costs.clone(),
        budget,
        bounds: Bounds::Anywhere,
        lines: true,
        rules: None,
    };
    let problems = sources.iter().flat_map(parse).flatten().map(problem).collect();
    Plan::new(problems, Forced::parse(engine).unwrap(), &Cancel::default()).unwrap().explain()
}

/// The on-request engines that an explanation names as chosen or as tried.
fn on_request_in(explanation: &str) -> Vec<&'static str> {
    let is_named = |name: &&str| {
        let forms = [format!("filter: {name},"), format!("not {name}:"), format!("engine: {name} ")];
        forms.iter().any(|form| explanation.contains(form))
    };
    on_request_names().filter(is_named).collect()
}

#[test]
fn six_engines_run_only_on_request() {
    let expected = ["pieces", "bndm", "backward", "weighted", "subautomata", "four-russians"];
    assert_eq!(Vec::from_iter(on_request_names()), expected);
}

#[test]
fn an_on_request_engine_runs_when_named() {
    let explanation = explain(&["government"], 1, &Weights::default(), "pieces+weighted");
    assert_eq!(on_request_in(&explanation), ["pieces", "weighted"], "{explanation}");
}

#[test]
fn the_planner_never_chooses_an_on_request_engine() {
    let lists: [&[&str]; 5] = [
        &["government"],
        &["colou?r[a-z]+ing"],
        &["(north|south)(ern)* (coast|border)"],
        &["the quick brown fox jumps over the lazy dog"],
        &["january", "february", "september", "october", "november", "december"],
    ];
    for weights in [Weights::default(), Weights::preset("keyboard").unwrap()] {
        for sources in lists {
            for budget in [0, 1, 2, 4, 12] {
                let explanation = explain(sources, budget, &weights, "auto");
                assert!(on_request_in(&explanation).is_empty(), "{sources:?} at {budget}:\n{explanation}");
            }
        }
    }
}
