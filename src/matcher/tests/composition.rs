//! Composed and decomposed text give the same hits.

use unicode_normalization::UnicodeNormalization;

use super::random::{Generator, seeds};
use super::{records_of, spans_of};
use crate::matcher::{Matcher, Query};
use crate::pattern::Syntax;

fn nfd(text: &str) -> String {
    text.nfd().collect()
}

fn nfc(text: &str) -> String {
    text.nfc().collect()
}

/// Each hit's record and spans, composed, with their costs.
fn hits(query: &Query, text: &str) -> Vec<Vec<(String, u32)>> {
    let describe = |hit: crate::Match| {
        let spans = hit.spans.iter().map(|span| (span.start..span.end, span.cost));
        [(hit.record.clone(), hit.cost)].into_iter().chain(spans).map(|(at, cost)| (nfc(&text[at]), cost)).collect()
    };
    Matcher::new(query).unwrap().find(text).into_iter().map(describe).collect()
}

#[test]
fn every_form_of_a_word_finds_every_other() {
    for word in ["Grünflächen", "한국어", "Việt", "がっこう", "йогурт", "ᾠδή", "a≠b"] {
        for (pattern, saved) in [(word.into(), nfd(word)), (nfd(word), word.into()), (nfd(word), nfd(word))] {
            for syntax in [Syntax::Regex, Syntax::Literal, Syntax::Agrep, Syntax::Nrgrep, Syntax::Subsequence] {
                let query = Query { syntax, word: true, ..Query::new(&pattern) };
                let found = Matcher::new(&query).unwrap().find(&format!("e\u{301} {saved}."));
                assert_eq!(found[0].spans, [crate::Span { start: 4, end: 4 + saved.len(), cost: 0 }], "{query:?}");
            }
        }
    }
    let partly = "Vi\u{ea}\u{323}t\nVi\u{1eb9}\u{302}t\nVie\u{302}\u{323}t\n하\u{11ab}";
    assert_eq!(spans_of(&Query::new("việt|한"), partly).len(), 4);
}

#[test]
fn a_letter_with_its_marks_is_one_character() {
    assert_eq!(spans_of(&Query::new(nfd("^[äö]+.$")), &nfd("ÄÖé")), [[(nfd("ÄÖé"), 0)]]);
    assert_eq!(spans_of(&Query::new("Grünflächen"), &nfd("Grönfälchen")), [[(nfd("Grönfälchen"), 2)]]);
    assert!(Matcher::new(&Query::new(nfd("한국어"))).unwrap().explain().starts_with("budget: 0"));
    assert!(Matcher::new(&Query::new("한".repeat(10_000))).is_ok());
}

#[test]
fn ascii_patterns_and_lone_marks_read_the_text_as_saved() {
    for pattern in ["cafe", r"e\x{301}", r"\p{M}", "\u{301}", "[ae]\u{301}", "\\w\u{301}"] {
        assert_eq!(records_of(&Query::new(pattern), "café\ncafe\u{301}"), [("cafe\u{301}", 0)], "{pattern}");
    }
}

#[test]
fn a_spelling_is_the_text_as_saved() {
    let text = format!("grün\n{}", nfd("grün"));
    for saved in text.lines() {
        let query = Query { spellings: vec![saved.into()], ..Query::new("grün") };
        assert_eq!(spans_of(&query, &text), [[(saved.to_owned(), 0)]]);
    }
}

#[test]
fn the_form_of_text_and_pattern_changes_no_hit() {
    let mut count = 0;
    for seed in seeds(400) {
        let mut random = Generator::with_accents(seed);
        let query = if seed % 3 == 0 { random.compound_query() } else { random.query() };
        let text = nfc(&random.text(8).replace('\u{301}', ""));
        if query.patterns.iter().all(|source| source.is_ascii()) {
            continue;
        }
        let want = hits(&query, &text);
        assert_eq!(hits(&query, &nfd(&text)), want, "seed {seed}: {query:?}");
        let decomposed = Query { patterns: query.patterns.iter().map(|source| nfd(source)).collect(), ..query.clone() };
        assert_eq!(hits(&decomposed, &text), want, "seed {seed}: {query:?}");
        count += want.len();
    }
    assert!(count > 0);
}

/// A pattern written with escapes is ASCII, so nothing is composed for it.
#[test]
fn composing_changes_nothing_in_text_without_marks() {
    let escape = |c: char| if c.is_ascii() { c.to_string() } else { c.escape_unicode().to_string() };
    for seed in seeds(300) {
        let mut random = if seed % 2 == 0 { Generator::with_accents(seed) } else { Generator::new(seed) };
        let (query, text) = (random.query(), random.text(8).replace('\u{301}', "\u{212b}"));
        let escaped = Query { patterns: vec![query.patterns[0].chars().map(escape).collect()], ..query.clone() };
        let [got, want] = [&query, &escaped].map(|query| Matcher::new(query).unwrap().find(&text));
        assert_eq!(got, want, "seed {seed}: {query:?}");
    }
}
