//! Each query option, by example.

use std::ops::ControlFlow;

use serde_json::json;

use super::random::seeds;
use super::{records_of, spans_of};
use crate::cancel::Cancel;
use crate::engine::Detail;
use crate::matcher::{Matcher, Query, Records};
use crate::pattern::{EditCost, Syntax, Weights};

fn strings(list: &[&str]) -> Vec<String> {
    list.iter().map(|&item| item.to_owned()).collect()
}

fn within(budget: u8, pattern: &str) -> Query {
    Query { max_cost: Some(budget), ..Query::new(pattern) }
}

fn preset(name: &str, budget: u8, pattern: &str) -> Query {
    Query { weights: Weights::preset(name).unwrap(), ..within(budget, pattern) }
}

#[test]
fn auto_budget_counts_the_literals_of_the_shortest_match() {
    let budget = |query: Query| Matcher::new(&query).unwrap().budget().unwrap();
    let cases = [("abcd", 0), ("abcde", 1), ("abcdefgh", 1), ("abcdefghi", 2), (r"ab\w{9}cd", 0), ("abcdefghi|abc", 0)];
    for (pattern, want) in cases.into_iter().chain([("a{5}", 1), ("abcd(e|f)", 1), ("abcd[ef]", 0), ("abcde?", 0)]) {
        assert_eq!(budget(Query::new(pattern)), want, "{pattern}");
    }
    let mut expensive = Query::new("abcdefghi");
    (expensive.costs.sub, expensive.costs.swap) = (EditCost::Of(3), EditCost::Off);
    assert_eq!(budget(expensive), 6);
}

#[test]
fn each_pattern_of_a_list_has_its_own_budget() {
    let query = Query { patterns: strings(&["cat", "receive"]), ..Query::default() };
    assert_eq!(records_of(&query, "cot\ncat\nrecieve\n"), [("cat", 0), ("recieve", 1)]);
    assert_eq!(records_of(&Query::default(), "an empty list matches nothing\n"), []);
}

#[test]
fn smart_case_looks_at_literals_only() {
    assert_eq!(records_of(&Query::new(r"ab\W"), "AB!"), [("AB!", 0)]);
    assert_eq!(records_of(&Query::new("Ab"), "ab\nAb"), [("Ab", 0)]);
    assert_eq!(records_of(&Query::new("[A-C]b"), "ab\nAb"), [("Ab", 0)]);
    assert_eq!(records_of(&Query::new("(?i:A)b"), "ab\naB"), [("ab", 0)]);
}

#[test]
fn literal_syntax_has_no_operators() {
    let query = Query { syntax: Syntax::Literal, ..within(0, "a.(b") };
    assert_eq!(records_of(&query, "a.(b\nax(b"), [("a.(b", 0)]);
}

#[test]
fn exact_is_an_operator_only_where_a_group_can_open() {
    assert_eq!(records_of(&within(0, r"^[(?exact:]+\(?exact:$"), "tax?exact:"), [("tax?exact:", 0)]);
}

#[test]
fn only_lf_crlf_and_cr_end_a_line() {
    let found = records_of(&Query::new(""), "a\r\nb\rc\u{c}d\u{2028}e\n\n");
    assert_eq!(found, [("a", 0), ("b", 0), ("c\u{c}d\u{2028}e", 0), ("", 0)]);
}

#[test]
fn and_adds_costs_and_not_excludes() {
    let query = Query { and: strings(&["buffer"]), not: strings(&["legacy"]), ..Query::new("socket") };
    let text = "sokcet bufer\nsocket\nsocket buffer legcy\n";
    assert_eq!(records_of(&query, text), [("sokcet bufer", 2)]);
    assert_eq!(records_of(&Query { invert: true, ..query }, text), [("socket", 0), ("socket buffer legcy", 0)]);
}

#[test]
fn best_has_no_budget_unless_one_is_given() {
    let text = "xxxxxx\nabxxxx\nxxxxef\n";
    assert_eq!(records_of(&Query { best: true, ..Query::new("abcdef") }, text), [("abxxxx", 4), ("xxxxef", 4)]);
    assert_eq!(records_of(&Query { best: true, ..within(3, "abcdef") }, text), []);
}

#[test]
fn paragraphs_match_alike_with_any_line_end() {
    let query = Query { delimiter: Some(r"\n\n+".to_owned()), ..within(1, "green tea$") };
    for end in ["\n", "\r\n", "\r"] {
        let text = "\n\nsome green\ntea\n\n\ngreen\n\ntea\n\nmore green tea\n".replace('\n', end);
        assert_eq!(spans_of(&query, &text), [[(format!("green{end}tea"), 1)], [("green tea".to_owned(), 0)]]);
    }
}

#[test]
fn a_cut_keeps_the_records() {
    let mut cuts = 0;
    for seed in seeds(300) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let delimiters = [r"\n\n+", ";", "^a", ";$", r"a\b", r"\Bb", ";a*$|;", r"\r", "a[^;]*;b$|;"];
        let records = Query {
            delimiter: delimiters.get(seed as usize % 10).map(|&it| it.into()),
            keep_delimiter: rng.bool(),
            ..Query::default()
        };
        let records = Records::of(&records).unwrap();
        let text: String = (0..5000).map(|_| rng.choice(['a', 'b', 'c', ';', '\n', '\r']).unwrap()).collect();
        let split = |text: &str| records.split(text).map(|record| text[record].to_owned()).collect::<Vec<_>>();
        if let Some(cut) = records.last_cut(&text[..rng.usize(4000..5000)]) {
            assert_eq!([split(&text[..cut]), split(&text[cut..])].concat(), split(&text), "seed {seed}");
            cuts += 1;
        }
    }
    assert!(cuts > 0);
}

#[test]
fn presets_discount_their_own_edits() {
    assert_eq!(
        records_of(&preset("code", 0, "userName"), "USER_NAME\nuser-name\nuser.name"),
        [("USER_NAME", 0), ("user-name", 0)]
    );
    assert_eq!(records_of(&preset("code", 1, "usre_name"), "UserName"), [("UserName", 1)]);
    assert_eq!(records_of(&preset("keyboard", 2, "^hello$"), "hwllo\nhpllo"), [("hwllo", 1), ("hpllo", 2)]);
    assert_eq!(records_of(&preset("ocr", 2, "^Oil$"), "0il\nXil"), [("0il", 1), ("Xil", 2)]);
    for pattern in ["resume", "résumé", "re\u{301}sume\u{301}"] {
        assert_eq!(records_of(&preset("accents", 0, pattern), "resume\nrésumé\nre\u{301}sumè\nrasume").len(), 3);
    }
    assert_eq!(records_of(&preset("iupac", 0, "GARTC"), "GAATC\ngNGUC\nGACTC\nGAYTC"), [("GAATC", 0), ("gNGUC", 0)]);
}

#[test]
fn a_sub_key_is_the_patterns_character_then_the_texts() {
    let weights: Weights = serde_json::from_value(json!({"sub": {"O0": 0}})).unwrap();
    assert_eq!(records_of(&Query { weights: weights.clone(), ..within(0, "O") }, "0"), [("0", 0)]);
    assert_eq!(records_of(&Query { weights, ..within(0, "0") }, "O"), []);
}

#[test]
fn wrong_weights_name_the_cause() {
    for (table, cause) in [
        (json!("qwerty"), "choose from code, keyboard"),
        (json!({"sub": {"a": 1}}), r#"the sub key "a" must be two characters"#),
        (json!({"ins": {"a": -1}}), "a whole number from 0"),
        (json!({"swap": {}}), "unknown field `swap`"),
    ] {
        let error = serde_json::from_value::<Weights>(table).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn wrong_patterns_name_the_cause_and_the_place() {
    let nested = format!("{}a{}", "(".repeat(300), ")".repeat(300));
    for (pattern, cause, offset) in [
        ("é(?exact:a)[b", "unclosed character class", 12),
        (r"(a)\1", "back-references", 3),
        ("a(?=b)", "look-around", 1),
        ("(a{1000}){1000}", "10,000 positions", 9),
        (&"a".repeat(10_001), "10,000 positions", 10_000),
        (&nested, "nesting limit of 250", 250),
        (&"(".repeat(10_000), "nesting limit is 250", 9_999),
    ] {
        let error = Matcher::new(&Query::new(pattern)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!((error.pattern(), error.offset()), (Some(pattern), Some(offset)));
    }
}

#[test]
fn patterns_at_the_limits_are_served() {
    let long = "ab".repeat(5000);
    assert_eq!(records_of(&Query::new(&long), &long[1..]), [(&long[1..], 1)]);
    let nested = format!("{}a{}", "(".repeat(124), ")+".repeat(124));
    assert_eq!(records_of(&Query::new(nested), "aa\nb"), [("aa", 0)]);
}

#[test]
fn a_forced_engine_says_why_it_cannot_serve() {
    let error =
        |engine: &str| Matcher::new(&Query { engine: Some(engine.to_owned()), ..within(1, "form") }).unwrap_err();
    assert!(error("exact").to_string().ends_with("the budget allows edits"));
    assert!(error("fastest").to_string().contains("choose from auto, exact, kernel"));
}

#[test]
fn a_cancelled_search_reports_nothing_more() {
    let cancel = Cancel::default();
    let mut hits = 0;
    let flow =
        Matcher::new(&Query::new("a")).unwrap().record_searcher(cancel.clone()).search("a\na\n", Detail::Spans, |_| {
            hits += 1;
            cancel.cancel();
            ControlFlow::Continue(())
        });
    assert_eq!((flow, hits), (ControlFlow::Break(()), 1));
}

#[test]
fn a_delimiter_that_can_match_nothing_is_refused_whatever_else_it_holds() {
    for delimiter in ["", "a*", "[a&&b]|", "[a&&b]*", "(?:[a&&b]x)?", r"x[a&&b]|\b", "(?:|[a&&b])+"] {
        let error = Records::of(&Query::default().delimiter(delimiter)).unwrap_err();
        assert!(error.to_string().ends_with("it must match at least one character"), "{delimiter}: {error}");
    }
    let query = Query { delimiter: Some("[a&&b]|;".to_owned()), ..Query::new("") };
    assert_eq!(records_of(&query, "a;b"), [("a", 0), ("b", 0)]);
}

#[test]
fn a_searcher_gives_the_same_results_on_text_after_text() {
    for seed in seeds(60) {
        let mut random = super::random::Generator::new(seed);
        let query = random.compound_query();
        let mut searcher = Matcher::new(&query).unwrap().searcher();
        for text in [(); 3].map(|()| random.text(3)) {
            assert_eq!(searcher.find(&text), super::reference::find(&query, &text), "seed {seed}");
        }
    }
}

#[test]
fn bytes_match_as_their_lossy_text_does_at_their_own_offsets() {
    for seed in seeds(60) {
        let mut random = super::random::Generator::new(seed);
        let (query, mut bytes) = (random.query(), random.text(3).into_bytes());
        for _ in 0..5 {
            bytes.insert(random.rng.usize(..=bytes.len()), random.rng.u8(0x80..));
        }
        let (text, mut found) = (String::from_utf8_lossy(&bytes), Matcher::new(&query).unwrap().find_bytes(&bytes));
        let in_text = |offset: usize| String::from_utf8_lossy(&bytes[..offset]).len();
        for hit in &mut found {
            hit.record = in_text(hit.record.start)..in_text(hit.record.end);
            hit.spans.iter_mut().for_each(|span| (span.start, span.end) = (in_text(span.start), in_text(span.end)));
        }
        assert_eq!(found, super::reference::find(&query, &text), "seed {seed}");
    }
}

#[test]
fn a_tight_span_drops_only_what_the_match_does_not_need() {
    for (pattern, text, want) in [
        ("receive", "we receiv, then", "receiv"),
        ("receive", "we eceive", "eceive"),
        ("receive", "we receivx", "receivx"),
        (r"call\(\)", "call() now", "call()"),
        (r"\s*word\W*", "  word, ", "word"),
        (r"\W+", "a,,,b", ","),
    ] {
        assert_eq!(spans_of(&Query::new(pattern).tight(true), text)[0][0].0, want, "{pattern}");
    }
}

#[test]
fn closest_keeps_the_automatic_budget() {
    let query = Query::new("state").closest(true);
    assert_eq!(records_of(&query, "static\nstate\n"), [("state", 0)]);
    assert_eq!(records_of(&query, "static\nstuff\n"), [("static", 1)]);
    assert_eq!(records_of(&query, "stuff\n"), []);
    assert!(Matcher::new(&query.invert(true)).unwrap_err().to_string().starts_with("closest and invert"));
}

#[test]
fn a_record_costs_the_least_of_the_spans_that_are_left() {
    let text = "route routing\nroute\nrout, \n";
    assert_eq!(records_of(&Query::new("route").spelling("routi"), text), [("route routing", 1)]);
    assert_eq!(records_of(&Query::new("route").spelling("rout"), text), [("rout, ", 1)]);
    assert_eq!(records_of(&Query::new("route").min_cost(1), text), [("route routing", 1), ("rout, ", 1)]);
}

#[test]
fn a_cap_does_not_turn_an_empty_match_into_a_span() {
    let query = Query::new("x").word(true).max_cost(2).min_cost(1);
    let matcher = Matcher::new(&query).unwrap();
    assert_eq!(records_of(&query, " ab\n"), [(" ab", 2)]);
    assert_eq!(matcher.capped(1, &crate::cancel::Cancel::default()).find(" ab\n"), []);
}
