//! Matches across lines and without white space.

use super::engines::HitCounts;
use super::random::{Generator, seeds};
use super::{records_of, reference, spans_of};
use crate::{Match, Matcher, Query, Syntax, Weights};

#[test]
fn every_engine_agrees_with_the_reference() {
    let mut counts = HitCounts::default();
    for seed in seeds(400) {
        let mut random = Generator::new(seed);
        let (mut query, text) = (random.query_across(), random.text(3));
        if random.chance(30) {
            random.choose_among_hits(&mut query, &text);
        }
        counts.check(seed, &query, &text, &reference::find(&query, &text));
    }
    assert!(["kernel", "grams", "samples"].iter().all(|name| counts.0[name] > 0), "{:?}", counts.0);
}

#[test]
fn long_snippets_agree_with_the_general_verifier() {
    let mut counts = HitCounts::default();
    for seed in seeds(40) {
        let (query, text) = Generator::new(seed).snippet([60, 120, 200, 300][seed as usize % 4]);
        counts.check_against_dp(seed, &query, &text);
    }
    assert!(counts.0["samples"] * 2 > counts.0["dp"], "{:?}", counts.0);
}

#[test]
fn a_cut_keeps_the_hits() {
    let mut cuts = 0;
    for seed in seeds(500) {
        let mut random = Generator::new(seed);
        let query = Query { best: false, ..random.query_across() };
        // Near matches without gaps leave no line end that is far from every match.
        let text = if seed % 2 == 0 { random.text(30) } else { [(); 60].map(|()| random.near_match()).join("\n") };
        let matcher = Matcher::new(&query).unwrap();
        let known = &text[..text.floor_char_boundary(random.rng.usize(text.len() / 2..=text.len()))];
        if let Some(cut) = matcher.record_searcher(Default::default()).last_cut(known) {
            let flat = |origin: usize, hits: Vec<Match>| {
                let offsets =
                    |hit: &Match| Vec::from_iter(hit.spans.iter().map(|it| (origin + it.start, origin + it.end)));
                Vec::from_iter(
                    hits.iter().map(|hit| (origin + hit.record.start, hit.record.len(), hit.cost, offsets(hit))),
                )
            };
            let parts = [flat(0, matcher.find(&text[..cut])), flat(cut, matcher.find(&text[cut..]))];
            assert_eq!(parts.concat(), flat(0, matcher.find(&text)), "seed {seed}: {query:?}");
            cuts += u64::from(query.multiline);
        }
    }
    assert!(cuts * 10 > seeds(500).count() as u64, "{cuts}");
}

#[test]
fn a_text_in_which_every_line_matches_is_still_cut() {
    let matcher = Matcher::new(&Query::new("green tea").multiline(true)).unwrap();
    let text = "green tea\n".repeat(100);
    assert!(matcher.record_searcher(Default::default()).last_cut(&text).is_some_and(|cut| cut > 900));
}

#[test]
fn examples() {
    let found = |query: Query, text: &str| spans_of(&query, text).concat();
    let snippet = Query::new("if (ready) { start_all(); }").syntax(Syntax::Snippet);
    let copy = "if (raedy) {\r\n    start_all();\r\n  }";
    assert_eq!(found(snippet, &format!("x\r\n  {copy}\r\n")), [(copy.into(), 1)]);

    let wrapped = |pattern| Query::new(pattern).multiline(true).ignore_space(true).max_cost(0);
    let primer = wrapped("GGATYCAGTCAA").weights(Weights::preset("iupac").unwrap());
    assert_eq!(found(primer, ">a\nTTGGATC\nCAGTCAATT\n"), [("GGATC\nCAGTCAA".into(), 0)]);
    assert_eq!(found(wrapped("N-{P}-[ST]-{P}").syntax(Syntax::Prosite), "MKKAN\nASLL\n"), [("N\nASL".into(), 0)]);
    assert_eq!(found(Query::new("green tea").multiline(true), "some green\ntea\n"), [("green\ntea".into(), 1)]);
    assert_eq!(found(Query::new("^b$").multiline(true).syntax(Syntax::Agrep), "ab\nb\nbc"), [("b".into(), 0)]);

    let entries = Query::new(r"\[WARN\]").max_cost(0).delimiter(r"^\[").keep_delimiter(true);
    assert_eq!(records_of(&entries, "[INFO] a\n[WARN] b\n  at c\n[INFO] d\n"), [("[WARN] b\n  at c", 0)]);
}

#[test]
fn a_percentage_is_rounded_down_and_capped() {
    let budget = |query: Query| Matcher::new(&query).unwrap().budget();
    assert_eq!(budget(Query::new(r"abcdefghijklm\w+").max_cost_percent(15)), Some(1));
    assert_eq!(budget(Query::new("a b\n".repeat(19)).syntax(Syntax::Snippet)), Some(3));
    assert_eq!(budget(Query::new("a   ".repeat(10_000)).syntax(Syntax::Snippet)), Some(254));
}

#[test]
fn options_that_do_not_go_together_are_refused_by_name() {
    let (across, spaceless) = (Query::new("a").multiline(true), |pattern| Query::new(pattern).ignore_space(true));
    for (query, words) in [
        (across.clone().delimiter(";"), "multiline and a delimiter"),
        (across.whole_record(true), "multiline and whole-record"),
        (spaceless("a").word(true), "ignore-space and whole-word"),
        (spaceless(r"a\B"), r"ignore-space and \b or \B"),
        (spaceless("^a").multiline(true), "across lines and ^ or $"),
        (Query::new("a").syntax(Syntax::Snippet).word(true), "snippet and whole-word"),
        (Query::new("a".repeat(10_001)).syntax(Syntax::Snippet), "10,000 positions"),
        (Query::new("a").keep_delimiter(true), "needs a delimiter"),
        (Query::new("a").replacement("b").invert(true), "a replacement and invert"),
    ] {
        let error = Matcher::new(&query).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
