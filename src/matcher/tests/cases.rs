//! Regression cases for bugs that users report in approximate search tools.

use super::spans_of;
use crate::matcher::Query;
use crate::pattern::EditCost::{Of, Off};
use crate::pattern::{Case, Costs};

fn query(pattern: &str, budget: u8) -> Query {
    Query { max_cost: Some(budget), case: Case::Sensitive, ..Query::new(pattern) }
}

#[track_caller]
fn check(query: Query, line: &str, want: &[(&str, u32)]) {
    let got = spans_of(&query, line).concat();
    assert_eq!(got.iter().map(|(text, cost)| (text.as_str(), *cost)).collect::<Vec<_>>(), want);
}

#[test]
fn first_character_can_be_edited() {
    check(query("gadget", 1), "a badget here", &[("badget", 1)]);
}

#[test]
fn greedy_repeat_does_not_raise_the_cost() {
    check(query("open.+handle", 4), "openzzzzzndle", &[("openzzzzzndle", 2)]);
}

#[test]
fn costlier_matches_survive_beside_a_cheaper_one() {
    check(query("kZ", 1), "mZ kZ nZ", &[("mZ", 1), ("kZ", 0), ("nZ", 1)]);
}

#[test]
fn substitutions_keep_the_length() {
    check(
        Query { costs: Costs { ins: Off, del: Off, swap: Off, ..Costs::default() }, ..query("cat", 1) },
        "actcagcatca",
        &[("cag", 1), ("cat", 0)],
    );
}

#[test]
fn cost_counts_and_not_edits() {
    check(
        Query { costs: Costs { sub: Of(2), ..Costs::default() }, ..query("planes", 2) },
        "plazes planees",
        &[("plazes", 2), ("planees", 1)],
    );
}

#[test]
fn exact_match_stays_tight() {
    check(query("lantern", 3), "####lanternfish", &[("lantern", 0)]);
}

#[test]
fn insertions_stand_beside_both_anchors() {
    check(query("^740$", 5), "zzzz740z", &[("zzzz740z", 5)]);
}

#[test]
fn insertion_stands_before_the_end_anchor() {
    check(query("^widget$", 1), "widgets", &[("widgets", 1)]);
}

#[test]
fn word_boundary_cannot_be_edited() {
    check(query(r"\bin\b", 1), "printing", &[]);
}

#[test]
fn word_boundary_holds_inside_a_pattern() {
    check(query(r"send.*\bdone\b", 1), "send it when dnoe", &[("send it when dnoe", 1)]);
}

#[test]
fn two_byte_character_is_one_edit() {
    check(query("Мартин", 1), "Марлин", &[("Марлин", 1)]);
}

#[test]
fn four_byte_character_is_one_edit() {
    check(query("a😀bcd", 1), "xa🙂bcd", &[("a🙂bcd", 1)]);
}

#[test]
fn case_folds_outside_ascii() {
    check(Query { case: Case::Insensitive, ..query("żuraw", 0) }, "ŻURAW", &[("ŻURAW", 0)]);
}

#[test]
fn negated_class_folds_before_it_is_negated() {
    check(Query { case: Case::Insensitive, ..query("b[^i]g", 0) }, "bIg bag", &[("bag", 0)]);
}

#[test]
fn swap_costs_one() {
    check(query("filter", 1), "a fitler", &[("fitler", 1)]);
}

#[test]
fn swap_reaches_over_an_absent_optional() {
    check(query("abc?de", 1), "adbe", &[("adbe", 1)]);
}

#[test]
fn leading_star_is_free() {
    check(query("z*oz", 2), "xozy", &[("x", 2), ("oz", 0), ("y", 2)]);
}

#[test]
fn exact_region_admits_no_edit() {
    check(query("(?exact:ABC)123", 1), "ABD123 ABC124 ABCx123", &[("ABC124", 1), ("ABCx123", 1)]);
}

#[test]
fn whole_word_takes_the_longer_span() {
    check(Query { word: true, ..query("a*ba*", 0) }, "aaa aabaa aaa", &[("aabaa", 0)]);
}

#[test]
fn branches_stay_apart() {
    check(query("aaXbb|ccXdd", 1), "aaXdd", &[]);
}

#[test]
fn expensive_gaps_leave_only_substitution() {
    check(
        Query { costs: Costs { ins: Of(2), del: Of(2), ..Costs::default() }, ..query("555-1234", 1) },
        "555-1284 555-124",
        &[("555-1284", 1)],
    );
}
