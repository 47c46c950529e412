//! The `subsequence` syntax, against the regexes that say the same.

use regex_automata::meta::Regex;

use crate::matcher::{Matcher, Query};
use crate::pattern::{Case, Syntax};

fn query(pattern: &str) -> Query {
    Query { syntax: Syntax::Subsequence, ..Query::new(pattern) }
}

/// The hits, with their spans in brackets.
fn marked(query: &Query, text: &str) -> Vec<String> {
    let mark = |hit: crate::Match| {
        let mut record = text[hit.record.clone()].to_owned();
        for span in hit.spans.iter().rev() {
            record.insert(span.end - hit.record.start, ']');
            record.insert(span.start - hit.record.start, '[');
        }
        assert_eq!(hit.cost, 0);
        record
    };
    Matcher::new(query).unwrap().find(text).into_iter().map(mark).collect()
}

#[test]
fn spans_are_the_characters_of_the_tightest_match() {
    let text = "BalanceForm\nFormB\nBalanceFooForm\nbform";
    assert_eq!(marked(&query("BForm"), text), ["[B]alance[Form]", "[B]alanceFoo[Form]"]);
    assert_eq!(marked(&query("form"), "for my Form, ſo"), ["for my [Form], ſo"]);
    assert_eq!(marked(&query(" hdr  prs "), "parse_header\nheader"), ["[p]a[rs]e_[h]ea[d]e[r]"]);
    assert_eq!(marked(&query("a.*"), "abc\na.b*"), ["[a.]b[*]"]);
    assert_eq!(marked(&query("пс"), "ПОИСК"), ["[П]ОИ[С]К"]);
}

#[test]
fn it_ignores_costs_and_respects_the_other_options() {
    let text = "a_b\nxab\nab c\nb";
    assert_eq!(marked(&Query { max_cost: Some(2), best: true, ..query("ab") }, text).len(), 3);
    assert_eq!(marked(&Query { word: true, ..query("ab") }, text), ["[a]_[b]", "[ab] c"]);
    assert_eq!(marked(&Query { whole_record: true, ..query("c a") }, text), ["[a]b [c]"]);
    assert_eq!(marked(&Query { invert: true, ..query("ab") }, text), ["b"]);
    assert_eq!(marked(&Query { and: vec!["x".into()], ..query("b") }, text), ["[x]a[b]"]);
    assert_eq!(marked(&Query { delimiter: Some("x".into()), ..query("cb") }, text), ["ab\nab [c]\n[b]"]);
}

#[test]
fn an_engine_of_the_other_kind_is_refused() {
    let error = |query: Query, name: &str| Matcher::new(&Query { engine: Some(name.into()), ..query }).unwrap_err();
    assert!(error(query("a"), "dp").to_string().contains("subsequence-index"));
    assert!(error(Query::new("a"), "subsequence-index").to_string().contains("subsequence syntax"));
}

/// Whether a record has the pattern, by one regex for each word.
fn reference(pattern: &str, query: &Query) -> impl Fn(&str) -> bool + use<> {
    let flags = if query.case.folds(|| pattern.chars().any(char::is_uppercase)) { "(?is)" } else { "(?s)" };
    let (before, after) = match (query.whole_record, query.word) {
        (true, _) => ("^", "$"),
        (_, true) => (r"\b{start-half}", r"\b{end-half}"),
        _ => ("", ""),
    };
    let regex = |word: &str| {
        let gapped = Vec::from_iter(word.chars().map(String::from)).join(".*");
        Regex::new(&format!("{flags}{before}{gapped}{after}")).unwrap()
    };
    let regexes = Vec::from_iter(pattern.split(' ').map(regex));
    move |record| regexes.iter().all(|regex| regex.is_match(record))
}

#[test]
fn every_engine_agrees_with_the_regexes() {
    const RARE: [char; 12] = ['a', 'A', 'b', 'k', 'K', 'é', 'É', 'ѩ', 'т', 'ᲄ', '😀', '-'];
    let (mut random, mut hits) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..400 {
        let (whole_record, spread) = (random.u8(..6) == 0, [1, 3, 200][random.usize(..3)]);
        let piece = |_| match random.usize(..12) {
            0 => ["\n", "\r\n", "\r"][random.usize(..3)].to_owned(),
            1..4 => ["x", " "][random.usize(..2)].repeat(random.usize(..=spread)),
            _ => RARE[random.usize(..RARE.len())].into(),
        };
        let text = String::from_iter((0..150).map(piece));
        let mut patterns = |counts: std::ops::Range<usize>| {
            let word = |random: &mut fastrand::Rng| {
                String::from_iter((0..random.usize(1..4)).map(|_| RARE[random.usize(..12)]))
            };
            let pattern = |random: &mut fastrand::Rng| match !whole_record && random.u8(..3) == 0 {
                true => format!("{} {}", word(random), word(random)),
                false => word(random),
            };
            Vec::from_iter((0..random.usize(counts)).map(|_| pattern(&mut random)))
        };
        let mut query = Query { patterns: patterns(1..4), and: patterns(0..2), not: patterns(0..2), ..query("") };
        (query.whole_record, query.word, query.invert) = (whole_record, random.u8(..4) == 0, random.u8(..6) == 0);
        query.case = [Case::Smart, Case::Insensitive, Case::Sensitive][random.usize(..3)];
        query.delimiter = (random.u8(..4) == 0).then(|| "-b".into());

        let [any, all, none] = [&query.patterns, &query.and, &query.not]
            .map(|list| Vec::from_iter(list.iter().map(|it| reference(it, &query))));
        let is_hit = |it: &str| {
            any.iter().any(|has| has(it)) && all.iter().all(|has| has(it)) && !none.iter().any(|has| has(it))
        };
        let matcher = Matcher::new(&query).unwrap();
        let records = matcher.records().split(&text).filter(|record| is_hit(&text[record.clone()]) != query.invert);
        let found = matcher.find(&text);
        assert_eq!(Vec::from_iter(found.iter().map(|hit| hit.record.clone())), Vec::from_iter(records), "{query:?}");
        for hit in found.iter().filter(|_| !query.invert && !query.word) {
            let chars = String::from_iter(hit.spans.iter().map(|span| &text[span.start..span.end]));
            assert!(any.iter().any(|has| has(&chars)) || whole_record, "{query:?} marks {chars:?}");
            hits += 1;
        }
        for engine in ["subsequence-scan", "subsequence-index"] {
            assert_eq!(
                Matcher::new(&Query { engine: Some(engine.into()), ..query.clone() }).unwrap().find(&text),
                found
            );
        }
    }
    assert!(hits > 300, "{hits}");
}
