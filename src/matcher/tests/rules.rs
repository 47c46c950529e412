//! Budgets by group and by kind of edit, rewrites, and which pattern matched.

use serde_json::json;

use super::engines::HitCounts;
use super::random::{Generator, seeds};
use super::{records_of, reference, spans_of};
use crate::{EditKind, Matcher, MaxEdits, Query, Weights};

#[test]
fn every_engine_agrees_with_the_reference() {
    let mut counts = HitCounts::default();
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.query_with_rules().tight(seed % 3 == 0), random.text(3));
        counts.check(seed, &query, &text, &reference::find(&query, &text));
    }
    assert!(["kernel", "grams", "dfa"].iter().all(|name| counts.0[name] > 0), "{:?}", counts.0);
}

#[test]
fn the_edits_of_a_span_keep_the_caps_and_add_up() {
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.query_with_rules().edits(true), random.text(3));
        let MaxEdits { ins, del, sub, swap } = query.max_edits;
        for hit in Matcher::new(&query).unwrap().find(&text) {
            for (span, edits) in hit.spans.iter().zip(&hit.edits) {
                assert_eq!(edits.iter().map(|edit| edit.cost).sum::<u32>(), span.cost, "seed {seed}");
                for ((_, kind), cap) in EditKind::NAMED.into_iter().zip([ins, del, sub, swap]) {
                    assert!(cap.is_none_or(|cap| edits.iter().filter(|edit| edit.kind == kind).count() <= cap.into()));
                }
            }
        }
    }
}

#[test]
fn each_notation_means_what_it_means_in_its_engine() {
    // Exact, then one of each kind, then two substitutions and two deletions.
    let text = "abcdef\nabcxdef\nabdef\nabxdef\nabdcef\naxxdef\nadef";
    for (budget, want) in [
        ("{~1}", "0 1 1 1 - - -"),
        ("{e<2}", "0 1 1 1 - - -"),
        ("{e<=2}", "0 1 1 1 2 2 2"),
        ("{e<=1,t<=1}", "0 1 1 1 1 - -"),
        ("{t<=1}", "0 - - - 1 - -"),
        ("{+1-1}", "0 1 1 2 2 - -"),
        ("{#~2}", "0 - - 1 2 2 -"),
        ("{#2 , 1d < 2}", "0 - 1 1 - - -"),
        ("{ 1i 1d < 2 }", "0 1 1 - - - -"),
        ("{d}", "0 - 1 - - - 2"),
        ("{i<=1,s<=1}", "0 1 - 1 - - -"),
        ("{ 1i + 2d + 1s < 2 }", "0 1 - 1 - - -"),
        ("{2i+2d+1s<=2}", "0 1 1 1 2 2 -"),
        ("{s<=1,2d+1s<3}", "0 - 1 1 - - -"),
    ] {
        let found = records_of(&Query::new(format!("^(abcdef){budget}$")), text);
        let cost = |line| found.iter().find(|hit| hit.0 == line).map_or("-".to_owned(), |hit| hit.1.to_string());
        assert_eq!(Vec::from_iter(text.lines().map(cost)).join(" "), want, "{budget}");
    }
}

#[test]
fn the_rest_is_exact_unless_there_is_a_budget_for_the_whole() {
    let (query, text) =
        (Query::new(r"(?:invoice){e<=2} #\d{6}"), "invoce #123456\ninvoice #12345x\ninvoice #123 456\nivoce #1234x6");
    assert_eq!(records_of(&query, text), [("invoce #123456", 1)]);
    assert_eq!(records_of(&query.max_cost(2), text).len(), 3);
    assert_eq!(records_of(&Query::new(r"[\x{a}-\x{e}]\p{s}\{e}"), "\u{b}+{e}").len(), 1);
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (pattern, cause) in [
        ("(a){1<=e<=2}", "a minimum number of edits"),
        ("(a){e<=1:[a-z]}", "a set of characters"),
        ("(a){1,2~1}", "a repeat count and a budget"),
        ("(a{e<=1}b){e<=2}", "a budget inside another"),
        ("(a){e<0}", "a budget's maximum"),
        ("(a){1i+2e<3}", "a sum in a budget"),
        ("(a){e<=256}", "the limit of 255"),
        ("(abcdefgh){i<=50,d<=50,s<=50}", "50,000 states"),
        (&"a{e<=1}".repeat(101), "100 budgets"),
        ("a{x}", "expects a valid decimal"),
        ("(/users/){id}", "expects a valid decimal"),
        (r#"f"{e}""#, "expects a valid decimal"),
    ] {
        let error = Matcher::new(&Query::new(pattern)).unwrap_err().to_string();
        assert!(error.contains(cause), "{pattern}: {error}");
    }
}

#[test]
fn the_ocr_preset_knows_errors_of_several_characters() {
    let ocr = |pattern| Query::new(pattern).weights(Weights::preset("ocr").unwrap());
    let found = records_of(&ocr("^modern$").max_cost(4), "rnodern\nmodem\nmoclern\nxxodern");
    assert_eq!(found, [("rnodern", 1), ("modem", 1), ("moclern", 1), ("xxodern", 4)]);
    assert_eq!(records_of(&ocr("file"), "ﬁle\nfi\u{ad}le\nfle"), [("ﬁle", 0), ("fi\u{ad}le", 0)]);
    assert_eq!(spans_of(&ocr("caption").multiline(true), "a cap-\r\ntion\n"), [[("cap-\r\ntion".to_owned(), 0)]]);
}

#[test]
fn a_list_of_weights_is_merged_and_a_cost_may_have_a_point() {
    let list = json!([{"sub": {"o0": 0.0}}, "code", {"sub": {"o0": 1}, "rewrite": [{"pattern": "ph", "text": "f", "cost": 0}]}]);
    let weights: Weights = serde_json::from_value(list).unwrap();
    assert_eq!(records_of(&Query::new("photo").max_cost(0).weights(weights), "f0_to"), [("f0_to", 0)]);
    for table in [json!({"ins": {"a": 0.5}}), json!({"rewrite": [{"pattern": "abcde", "text": "a", "cost": 1}]})] {
        assert!(serde_json::from_value::<Weights>(table).is_err());
    }
}

#[test]
fn each_span_has_the_first_pattern_that_matches_it_at_its_cost() {
    let mut later = 0;
    for seed in seeds(100) {
        let mut random = Generator::new(seed);
        let query = Query { word: false, ..random.list_query(8) };
        let text = random.text(6);
        for hit in Matcher::new(&query.clone().pattern_index(true)).unwrap().find(&text) {
            for (span, &index) in hit.spans.iter().zip(&hit.patterns).filter(|(span, _)| span.start < span.end) {
                let alone = |source: &String| {
                    Matcher::new(&Query { patterns: vec![source.clone()], whole_record: true, ..query.clone() })
                };
                let matchers = Vec::from_iter(query.patterns[..=index].iter().map(|source| alone(source).unwrap()));
                if !matchers.iter().any(|matcher| matcher.problems().any(|problem| problem.tree.has_assertions())) {
                    let costs = matchers
                        .iter()
                        .map(|matcher| matcher.find(&text[span.start..span.end]).first().map(|hit| hit.cost));
                    assert_eq!(costs.into_iter().position(|cost| cost == Some(span.cost)), Some(index), "seed {seed}");
                    later += usize::from(index > 0);
                }
            }
        }
    }
    assert!(later > 0);
}
