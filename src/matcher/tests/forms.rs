//! Letters that are saved composed or decomposed.

use unicode_normalization::UnicodeNormalization;

use super::engines::HitCounts;
use super::random::{Generator, seeds};
use super::{records_of, reference};
use crate::{Matcher, Query, Syntax};

#[test]
fn each_form_of_a_word_finds_each_other_at_no_cost() {
    let others = ["Vi\u{ea}\u{323}t", "\u{95b}रूर", "\u{1100}\u{1161}각"];
    for word in
        ["Grünflächen", "한국어", "Tiếng Việt", "がっこう", "τῶν", "ǰa", "İz", "ёлка", "কোন"].into_iter().chain(others)
    {
        let forms = [word.to_owned(), word.nfc().collect(), word.nfd().collect()];
        let text = forms.each_ref().map(|form| format!("<{form}>")).join("\n");
        for query in forms.iter().flat_map(|form| [Query::new(form), Query::new(form).syntax(Syntax::Snippet)]) {
            let found = Matcher::new(&query).unwrap().find(&text);
            let spans = Vec::from_iter(found.iter().map(|hit| (&text[hit.spans[0].start..hit.spans[0].end], hit.cost)));
            assert_eq!(spans, forms.each_ref().map(|form| (&form[..], 0)), "{query:?}");
        }
    }
}

#[test]
fn case_classes_lists_and_typos_work_on_decomposed_text() {
    let text = "GRU\u{308}NFLA\u{308}CHEN";
    for (query, cost) in [
        (Query::new("grünflächen"), 0),
        (Query::new("grünflähcen"), 1),
        (Query::new("gr[äöü]n").or("straße"), 0),
        (Query::new(r"gr\xFCn"), 0),
        (Query::new("gü ä").syntax(Syntax::Subsequence), 0),
        (Query::new(r"u\p{M}").and("é|ä"), 0),
    ] {
        assert_eq!(records_of(&query, text), [(text, cost)], "{query:?}");
    }
    assert_eq!(records_of(&Query::new("chen").not("ü"), text), []);
}

#[test]
fn every_engine_agrees_with_the_reference() {
    let mut counts = HitCounts::default();
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        random.add_marks();
        random.longest_sample = 40;
        let (query, text) = (if seed % 4 == 0 { random.compound_query() } else { random.query() }, random.text(4));
        let text = [text.clone(), text.nfd().collect(), text.nfc().collect()][seed as usize % 3].clone();
        counts.check(seed, &query, &text, &reference::find(&query, &text));
    }
    assert!(counts.0["kernel"] > 0);
}

#[test]
fn an_exact_match_survives_decomposing_or_composing_the_text() {
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        random.add_marks();
        let source = random.word(1 + seed as usize % 8);
        // Only a letter's own marks are reordered, and a sign such as the kelvin's has no other form.
        let word = String::from_iter(source.replace('\\', "").nfc().skip_while(|&c| !c.is_alphabetic()));
        let has_few_marks = word
            .split(|c: char| c.is_alphabetic())
            .all(|marks| marks.matches(['\u{302}', '\u{308}', '\u{323}']).count() < 2);
        for (pattern, text) in [(word.clone(), word.nfd().collect()), (word.nfd().collect::<String>(), word.clone())] {
            let matcher = Matcher::new(&Query::new(pattern).syntax(Syntax::Literal).max_cost(0)).unwrap();
            assert!(word.is_empty() || !has_few_marks || matcher.is_match(&text), "seed {seed}: {word:?}");
        }
    }
}
