//! The index never hides a hit, and does hide text. In tests each line is a block of its own.

use serde_json::json;
use unicode_normalization::UnicodeNormalization;

use super::Fixture;
use crate::matcher::Query;
use crate::matcher::tests::random::{Generator, seeds};
use crate::pattern::{Syntax, Weights};

#[test]
fn no_query_loses_a_hit_to_the_index() {
    let (mut fixture, mut narrowed) = (Fixture::new(), 0);
    fixture.set_budget(1 << 30);
    for seed in seeds(600) {
        let mut random = Generator::new(seed);
        let query = if random.chance(20) { random.compound_query() } else { random.query() };
        let text = random.text(40) + &"#;\n\n".repeat(750);
        fixture.write("a", &text);
        fixture.settle();
        narrowed += u64::from(fixture.check(&query, None, seed) < text.len() as u64);
    }
    assert!(narrowed * 4 > seeds(600).count() as u64, "the index helped only {narrowed} queries");
}

#[test]
fn it_serves_regexes_lists_weights_and_every_script() {
    let mut fixture = Fixture::new();
    let hay = "static int other_function(struct device *dev);\n".repeat(100);
    let needles = "spin_lock_irqsave(&lock)\nUSER_ACCOUNT_NAME\nДостопримечательность\n東京都千代田区の天気\ncre\u{300}me brûlée\n";
    fixture.write("a", &(hay + needles));
    fixture.set_budget(1 << 30);
    fixture.settle();
    let weighted = |pattern, weights: Weights| Query { weights, ..Query::new(pattern) };
    let queries = [
        Query::new("spin_lcok"),
        Query::new("spin_olck_irqsaev"),
        Query::new(r"\bspin_(un)?lokc_\w+\(&[lm]ock"),
        Query { max_cost: Some(1), ..Query::new("spin_lokx*c_irq") },
        Query { max_cost: Some(3), ..Query::new("(?exact:irqsave)xyz") },
        Query { patterns: vec!["irqsaev".into(), "USER_ACOUNT".into()], ..Query::default() },
        Query { syntax: Syntax::Literal, ..Query::new("save(&lokc)") },
        Query { and: vec!["irqsaev".into()], ..Query::new("k") },
        Query { syntax: Syntax::Agrep, ..Query::new("spin#;irqsaev") },
        Query { syntax: Syntax::Nrgrep, ..Query::new("spin_l?lokc_irq") },
        Query { syntax: Syntax::Prosite, ..Query::new("A-C-C-[OQ]-U-N-T-x-N") },
        Query::new("достопремечательность"),
        Query::new("東京都千代区の天気"),
        weighted("userAcountName", Weights::preset("code").unwrap()),
        weighted("creme brulee", Weights::preset("accents").unwrap()),
        weighted("sp1n_l0ck_1rqsave", serde_json::from_value(json!({"sub": {"1i": 0, "0o": 0}})).unwrap()),
    ];
    for query in queries {
        assert!(!fixture.expected(&fixture.search_for(&query, None).matcher).is_empty(), "{query:?}");
        assert!(fixture.check(&query, None, 0) < 500, "{query:?}");
    }
}

#[test]
fn no_match_across_lines_or_with_marks_is_lost() {
    let (mut fixture, mut narrowed) = (Fixture::new(), 0);
    fixture.set_budget(1 << 30);
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        if seed % 3 == 0 {
            random.add_marks();
        }
        let query = if seed % 6 == 0 { random.query() } else { random.query_across() };
        let query =
            if seed % 4 == 1 { Query::new(random.word(12)).multiline(true).ignore_space(seed % 8 == 1) } else { query };
        let blank = " \n".repeat(random.rng.usize(..300));
        let text = [random.text(15), blank, random.text(15), "#;\n\n".repeat(600)].concat();
        fixture.write("a", &text.nfd().collect::<String>());
        fixture.write("b", &random.text(2));
        fixture.settle();
        narrowed += u64::from(fixture.check(&query, None, seed) < text.len() as u64 && query.multiline);
    }
    assert!(narrowed * 10 > seeds(300).count() as u64, "the index helped only {narrowed} queries");
}

#[test]
fn no_match_with_rewrites_or_the_budgets_of_groups_is_lost() {
    let (mut fixture, mut narrowed) = (Fixture::new(), 0);
    fixture.set_budget(1 << 30);
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.query_with_rules(), random.text(30) + &"#;\n\n".repeat(750));
        fixture.write("a", &text);
        fixture.settle();
        narrowed += u64::from(fixture.check(&query, None, seed) < text.len() as u64);
    }
    assert!(narrowed * 10 > seeds(200).count() as u64, "the index helped only {narrowed} queries");
}

#[test]
fn it_serves_snippets() {
    let (mut fixture, mut scanned, mut whole) = (Fixture::new(), 0, 0);
    fixture.set_budget(1 << 30);
    for seed in seeds(40) {
        let (query, text) = Generator::new(seed).snippet([60, 130, 250][seed as usize % 3]);
        let (first, second) = text.split_at(text.floor_char_boundary(text.len() / 2));
        let blank = if seed % 2 == 0 { "\n".repeat(5000) } else { String::new() };
        fixture.write("a", &[first, &blank, second].concat());
        fixture.write("b", &"0123456789 0123456789\n".repeat(1000));
        fixture.settle();
        (scanned, whole) = (scanned + fixture.check(&query, None, seed), whole + 22_000);
    }
    assert!(scanned < whole / 2, "{scanned} bytes were scanned");
}

#[test]
fn it_serves_delimited_records() {
    let mut fixture = Fixture::new();
    fixture.set_budget(1 << 30);
    fixture.write("b", &"#;\n\n".repeat(750));
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let query = if seed % 3 == 0 { random.compound_query() } else { random.query() };
        let query = Query { delimiter: Some([r"\n\n+", ";", "a\n"][seed as usize / 3 % 3].into()), ..query };
        fixture.write("a", &[random.text(10), " \n".repeat(random.rng.usize(..300)), random.text(10)].concat());
        fixture.settle();
        fixture.check(&query, None, seed);
    }
    fixture.write("a", "#;\n\na cup of green\ntea with\nmilk\n\n#;\n");
    // The blocks around a match are candidates too, and with them their files.
    fixture.write("a2", &"#;\n\n".repeat(100));
    fixture.settle();
    let paragraphs = |pattern| Query { delimiter: Some(r"\n\n+".into()), ..Query::new(pattern) };
    for query in [
        paragraphs("green tea with"),
        paragraphs(r"(of\s+)+green\s+t\w*").max_cost(0),
        Query { and: vec!["milk".into()], ..paragraphs("a cpu of green") },
    ] {
        assert_eq!(fixture.expected(&fixture.search_for(&query, None).matcher).len(), 1, "{query:?}");
        assert!(fixture.check(&query, None, 0) < 3000, "{query:?}");
    }
    // A file is not read whole for a block that only has the trigrams.
    fixture.write("b", &["#;\n\n".repeat(700), "greent eawith\nmilk\n".into()].concat());
    fixture.settle();
    assert!(fixture.check(&paragraphs("green tea with").max_cost(0), None, 0) < 2000);
}

/// The two relaxations of these weights have their longest bounded parts at different ends of the pattern.
#[test]
fn the_parts_of_an_unbounded_match_may_lie_far_apart() {
    let mut fixture = Fixture::new();
    fixture.set_budget(1 << 30);
    fixture.write("a", &["get_user_byid_or_name\n", &"#\n".repeat(2000), "zebrafishquokkawombat\n"].concat());
    fixture.settle();
    let mut query = Query::new("get_user_by_id_or_name(?s:.*)zebrafishquokkawombat").delimiter("@@@").max_cost(1);
    query.weights = serde_json::from_str(r#"{"del": {"_": 1}}"#).unwrap();
    let two = crate::pattern::EditCost::Of(2);
    query.costs = crate::pattern::Costs { ins: two, del: two, sub: two, swap: two };
    assert_eq!(fixture.expected(&fixture.search_for(&query, None).matcher).len(), 1);
    fixture.check(&query, None, 0);
}
