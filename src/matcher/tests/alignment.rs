//! Edits against their definition, and groups and lazy repeats against a backtracking engine.

use fastrand::Rng;
use regex_automata::nfa::thompson::backtrack::BoundedBacktracker;
use regex_automata::{Anchored, Input};

use super::random::{Generator, seeds};
use crate::pattern::CostTable;
use crate::{Case, Costs, Edit, EditKind, Matcher, Query, Span};

/// The span's text with its edits undone.
fn undone(text: &str, span: Span, edits: &[Edit]) -> String {
    let (mut plain, mut done) = (String::new(), span.start);
    for edit in edits {
        plain += &text[done..edit.start];
        let found = &text[edit.start..edit.end];
        assert_eq!(edit.expected.is_some(), matches!(edit.kind, EditKind::Del | EditKind::Sub));
        assert_eq!(found.is_empty(), edit.kind == EditKind::Del);
        let swapped =
            found.replace("\r\n", "\n").chars().rev().filter(|_| edit.kind == EditKind::Swap).collect::<String>();
        plain.extend(swapped.chars().map(|c| if c == '\r' { '\n' } else { c }).chain(edit.expected));
        done = edit.end;
    }
    plain + &text[done..span.end]
}

#[test]
fn the_edits_turn_a_span_into_a_string_of_the_pattern_at_its_cost() {
    let mut kinds = Vec::new();
    for seed in seeds(500) {
        let mut random = Generator::new(seed);
        let query = if seed % 2 == 0 { random.query() } else { random.query_across() }.edits(true).tight(seed % 3 == 0);
        let (matcher, text) = (Matcher::new(&query).unwrap(), random.text(4));
        let costs = CostTable::new(query.costs, query.weights.clone());
        let exact =
            Query { patterns: [&query.patterns[..], &query.and].concat(), case: query.case, ..Query::default() };
        let exact = Query {
            weights: query.weights.clone(),
            costs: Costs::default(),
            ignore_space: query.ignore_space,
            ..exact
        };
        let exact = Matcher::new(&exact.max_cost(0).delimiter("\0").whole_record(true));
        // An assertion depends on the text around the span, and a line end is hard to write back.
        let can_check = |plain: &str| {
            let has_ignored_space = query.ignore_space && plain.contains(char::is_whitespace);
            let has_assertions = matcher.requirements().flatten().any(|it| it.tree.has_assertions());
            !(has_ignored_space || has_assertions || plain.contains(['\0', '\r', '\n']))
        };
        for hit in matcher.find(&text) {
            assert_eq!(hit.edits.len(), hit.spans.len());
            for (&span, edits) in hit.spans.iter().zip(&hit.edits) {
                assert_eq!(edits.iter().map(|edit| edit.cost).sum::<u32>(), span.cost, "seed {seed}");
                let plain = undone(&text, span, edits);
                let is_string = || plain.trim().is_empty() || exact.as_ref().unwrap().is_match(&plain);
                assert!(!can_check(&plain) || is_string(), "seed {seed}: {plain:?} from {edits:?}");
                assert!(edits.iter().all(|edit| edit.kind != EditKind::Swap || edit.cost == costs.swap));
                kinds.extend(edits.iter().map(|edit| edit.kind));
            }
        }
    }
    assert!([EditKind::Ins, EditKind::Del, EditKind::Sub, EditKind::Swap].iter().all(|kind| kinds.contains(kind)));
}

fn regex_with_groups(rng: &mut Rng, size: usize) -> String {
    let cut = rng.usize(1..size.max(2));
    let body = match size {
        1 => rng.choice(["a", "b", "é", ".", "[ab]"]).unwrap().to_owned(),
        _ => [regex_with_groups(rng, cut), regex_with_groups(rng, size - cut)].join(if rng.u8(..4) == 0 {
            "|"
        } else {
            ""
        }),
    };
    let repeat = rng.choice(["", "", "", "", "", "", "?", "*", "+", "{1,3}", "??", "*?", "+?", "{1,3}?"]).unwrap();
    format!("({}{body}){repeat}", if rng.bool() { "?:" } else { "" })
}

#[test]
fn exact_matches_have_the_groups_and_lazy_ends_of_a_backtracking_engine() {
    const TEMPLATE: &str = "<$1|${2}x|$3|$4|$$|$0>";
    let mut compared = 0;
    for seed in seeds(1500) {
        let mut rng = Rng::with_seed(seed);
        let source = regex_with_groups(&mut rng, 1 + seed as usize % 6);
        let is_lazy = ["??", "*?", "+?", "}?"].iter().any(|lazy| source.contains(lazy));
        let text = String::from_iter((0..12).map(|_| rng.choice(['a', 'b', 'é']).unwrap()));
        let peer = BoundedBacktracker::new(&source).unwrap();
        let (mut cache, mut captures) = (peer.create_cache(), peer.create_captures());
        let query = Query::new(&source).max_cost(0).case(Case::Sensitive).replacement(TEMPLATE);
        for hit in Matcher::new(&query).unwrap().find(&text) {
            for (span, replacement) in hit.spans.iter().zip(&hit.replacements) {
                peer.try_search(
                    &mut cache,
                    &Input::new(&text).range(span.start..).anchored(Anchored::Yes),
                    &mut captures,
                )
                .unwrap();
                let end = captures.get_match().unwrap().end();
                assert!(!is_lazy || end == span.start || end == span.end, "seed {seed}: {source} on {text}: {span:?}");
                if end == span.end {
                    assert_eq!(
                        *replacement,
                        captures.interpolate_string(&text, TEMPLATE),
                        "seed {seed}: {source} on {text}"
                    );
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > seeds(1500).count());
}

fn texts(query: Query, text: &str) -> Vec<(&str, u32)> {
    let spans = Matcher::new(&query).unwrap().find(text).into_iter().flat_map(|hit| hit.spans);
    spans.map(|span| (&text[span.start..span.end], span.cost)).collect()
}

#[test]
fn a_lazy_repeat_ends_a_match_early() {
    let quoted = r#"a "one" b "two""#;
    assert_eq!(texts(Query::new(r#"".*?""#), quoted), [(r#""one""#, 0), (r#""two""#, 0)]);
    assert_eq!(texts(Query::new(r#"(?U)".*""#), quoted), [(r#""one""#, 0), (r#""two""#, 0)]);
    assert_eq!(texts(Query::new(r#"".*?""#).or("a .o"), quoted), [(r#"a "o"#, 0), (r#"" b ""#, 0)]);
    let inexact = texts(Query::new("begin.*?end").max_cost(1), "begn one end, begn two end");
    assert_eq!(inexact, [("begn one end", 1), ("begn two end", 1)]);
}

#[test]
fn groups_come_from_the_alignment_and_the_text_as_it_is_saved() {
    let replaced = |query: Query, text| Matcher::new(&query).unwrap().find(text).remove(0).replacements;
    let call = Query::new(r"(?exact:x)\.(?<name>receive)\((\w+)\)").replacement("$2:${name}");
    assert_eq!(replaced(call, "x.recieve(mail)"), ["mail:recieve"]);
    let spaced = Query::new(r"f\((.*?)\)").multiline(true).ignore_space(true).replacement("g($1)");
    assert_eq!(replaced(spaced, "f( a,\r\n b )"), ["g(a,\r\n b)"]);
    let cased = |template| Query::new("old_?name").replacement(template).preserve_case(true);
    assert_eq!(
        replaced(cased("newName"), "oldname OLD_NAME OldName oldName"),
        ["newname", "NEWNAME", "NewName", "newName"]
    );
    assert_eq!(replaced(cased("_ÉTÉ"), "Oldname"), ["_Été"]);
}
