//! The worked examples of the papers that the dialects and engines come from, on every engine.

use crate::engine::names as engine_names;
use crate::matcher::{Matcher, Query, reference};
use crate::pattern::EditCost::{Of, Off};
use crate::pattern::Syntax::{Agrep, Nrgrep, Prosite};
use crate::pattern::{Case, Costs, Syntax, Weights};

fn query(syntax: Syntax, budget: u8, pattern: &str) -> Query {
    // Of these systems only nrgrep has swaps.
    let costs = Costs { swap: if syntax == Nrgrep { Of(1) } else { Off }, ..Costs::default() };
    Query { syntax, costs, max_cost: Some(budget), case: Case::Sensitive, ..Query::new(pattern) }
}

/// The text of every span.
#[track_caller]
fn spans<'a>(query: &Query, text: &'a str) -> Vec<&'a str> {
    let want = reference::find(query, text);
    for name in engine_names() {
        match Matcher::new(&Query { engine: Some(name.to_owned()), ..query.clone() }) {
            Ok(matcher) => assert_eq!(matcher.find(text), want, "{name}"),
            Err(error) => assert!(name != "auto" && error.to_string().contains("cannot serve"), "{error}"),
        }
    }
    want.iter().flat_map(|hit| &hit.spans).map(|span| &text[span.start..span.end]).collect()
}

#[track_caller]
fn check(query: Query, matching: &[&str], others: &[&str]) {
    assert!(matching.iter().all(|text| !spans(&query, text).is_empty()), "{query:?} misses one of {matching:?}");
    assert!(others.iter().all(|text| spans(&query, text).is_empty()), "{query:?} finds one of {others:?}");
}

#[test]
fn wu_and_manber_algorithms() {
    assert_eq!(spans(&query(Agrep, 0, "aabac"), "aabaacaabacab"), ["aabac"]);
    let insertions = Costs { del: Off, sub: Off, swap: Off, ..Costs::default() };
    assert_eq!(spans(&Query { costs: insertions, ..query(Agrep, 1, "aabac") }, "aabaacaabacab"), ["aabaac", "aabac"]);
    check(query(Agrep, 3, "ABCDEFGHIJKL"), &["AxCDxFGxIJKL", "ABCxEFxHIxKL"], &["AxCDxFGxIJxL"]);
    check(query(Agrep, 1, "ABC[0-9]XYZ"), &["ABC7XYZ", "ABCxXYZ"], &["ABCxXxZ"]);
    check(query(Agrep, 1, "<ABC>123"), &["ABC124", "ABC13"], &["ABD123", "ABC144"]);
    check(query(Agrep, 0, "ab(cd|e)*fg"), &["abfg", "abcdecdfg"], &["abcfg"]);
    let expensive_gaps = Costs { ins: Of(3), del: Of(3), sub: Of(1), swap: Off };
    check(Query { costs: expensive_gaps, ..query(Agrep, 2, "pattern") }, &["pxttexn"], &["ptern", "paxxttxxern"]);
}

#[test]
fn wu_and_manber_experiments() {
    check(query(Agrep, 1, "Homogenious"), &["Homogeneous", "homogenious"], &["homogeneous"]);
    check(query(Agrep, 1, "<Hom>ogenious"), &["Homogeneous"], &["homogenious"]);
    check(query(Agrep, 1, "JACM; 1981; Graph"), &["Graf theory, graph, JACM 1982"], &["Graph theory, JACM"]);
    check(query(Agrep, 0, "Prob#tic; Algo#m"), &["Algorithms, Probabilistic"], &["Probabilistic Algebra"]);
    check(
        query(Agrep, 1, "<[CJ]ACM>; Prob#tic; trees"),
        &["CACM: Probabilistic tries"],
        &["TACM: Probabilistic trees"],
    );
    check(query(Agrep, 1, r"(<[23]>\-[23]*|<B>).*<Tr>ees"), &["2-3 Tries", "B-Trees"], &["4-4 Trees", "B-trees"]);
}

#[test]
fn agrep_command_lines() {
    let digits_only = Costs { ins: Of(2), del: Of(2), sub: Of(1), swap: Off };
    check(Query { costs: digits_only, ..query(Agrep, 1, "555-1234") }, &["555-1284"], &["555-124", "55-1234"]);

    let paragraphs = |query| Query { delimiter: Some(r"\n\n+".to_owned()), ..query };
    let best = |query| Query { best: true, max_cost: None, ..query };
    assert_eq!(spans(&best(paragraphs(query(Agrep, 0, "Shmidth"))), "Smith\nElm St\n\nSchmidth\nOak St"), ["Schmidth"]);
    let words = "atom\nautomaton\ntomato\n";
    assert_eq!(spans(&Query { word: true, ..best(query(Agrep, 0, "otomaton")) }, words), ["automaton", "tomato"]);
    assert_eq!(spans(&paragraphs(query(Agrep, 1, "<word1> <word2>")), "word1\nword2\n\nward1 word2"), ["word1\nword2"]);

    let mail = Query { delimiter: Some("^From ".to_owned()), ..query(Agrep, 0, "breakdown; arpanet") };
    assert_eq!(
        spans(&mail, "From a\narpanet\nFrom b\narpanet\nbreakdown\nFrom c\nbreakdown\n"),
        ["arpanet", "breakdown"]
    );
    check(query(Agrep, 5, "a#b#c#d#e#f#g#h#i#j"), &["academia", "sacrilegious"], &["zebra"]);
}

#[test]
fn agrep_commas_separate_alternatives_with_their_own_budgets() {
    let query = Query { max_cost: None, ..query(Agrep, 0, r"cat, giraffe; a\,b") };
    check(query, &["girafe a,b", "a,b cat"], &["cot a,b", "cat a"]);
}

#[test]
fn nrgrep_simple_and_extended_patterns() {
    let exact = |pattern| query(Nrgrep, 0, pattern);
    check(exact("[Aa]merican"), &["American", "american"], &["AMERICAN"]);
    check(Query { delimiter: Some(";".to_owned()), ..exact(r"[^\n]Begin") }, &["a Begin"], &["a\nBegin"]);
    check(exact("../../197[0-9]"), &["01/02/1974"], &["01/02/1984"]);
    check(exact(".e[^a-zA-Z_]t#"), &["be-t ", "be1t_"], &["best ", "be-té"]);
    check(exact(r"^\x41\t\.$"), &["A\t."], &["A\tb", " A\t."]);
    check(exact("colou?r"), &["color", "colour"], &["colouur"]);
    assert_eq!(spans(&exact("[a-zA-Z_][a-zA-Z_0-9]*"), "1 + max_2"), ["max_2"]);
    check(exact("Latin#+America"), &["Latin America", "Latin -\tAmerica"], &["LatinAmerica", "LatinoAmerica"]);
    check(exact("abcdefg"), &["xabcdefgx"], &["abcdef"]);
    check(exact("abc?d?efg?h"), &["abefh", "abdefgh"], &["abdcefh"]);
    check(exact("abc+def*gh"), &["abcdegh", "abccdefffgh"], &["cdefffg"]);
    check(exact("abc+def*g*h"), &["abcdeh", "abcdeffggh"], &["abcdegfh"]);
    assert_eq!(spans(&exact("b[ab]*cde?"), "bbbcdee"), ["bbbcde"]);
    assert_eq!(spans(&Query { word: true, ..exact("a*ba*") }, "aaa aabaa aaa"), ["aabaa"]);
}

#[test]
fn nrgrep_regular_expressions() {
    let exact = |pattern| query(Nrgrep, 0, pattern);
    check(exact("dog|cat"), &["dog", "cat"], &["dot"]);
    assert_eq!(spans(&exact("((Dr.|Prof.|Mr.)#)*Knuth"), "by Prof. Dr. Knuth"), ["Prof. Dr. Knuth"]);
    check(exact("a(b|)c"), &["abc", "ac"], &["abbc"]);
    check(exact("abcd(d|)(e|f)de"), &["abcddfde", "abcdede"], &["abcdde"]);
    check(exact("c+(aaaaa|bbbbb)c+"), &["ccaaaaac", "cbbbbbc"], &["cababac"]);
    check(exact("a(b|c)d()*e(f|g)"), &["acdef"], &["adef"]);
    for (pattern, text) in [
        ("American|Canadian", "Canadian"),
        ("American|Canadian|Mexican", "Mexican"),
        ("Amer[a-z]*can", "Amerasican"),
        ("Amer[a-z]*can|Can[a-z]*ian", "Canarian"),
        ("Ame(i|(r|i)*)can", "Amerircan"),
        ("Am[a-z]*ri[a-z]*an", "Amphibrican"),
        ("(Am|Ca)(er|na)(ic|di)an", "Caerdian"),
        ("American#*policy", "American -- policy"),
        ("A(mer|i)+can#*p(oli|cy)", "Aimercan poli"),
    ] {
        assert_eq!(spans(&exact(pattern), text), [text]);
        check(query(Nrgrep, 2, pattern), &[&format!("x{}x", &text[1..text.len() - 1])], &["Brazil"]);
    }
}

#[test]
fn nrgrep_errors() {
    check(query(Nrgrep, 2, "abcd"), &["badc", "ad", "axbxcd"], &["xxxd"]);
    check(query(Nrgrep, 1, "abc?de"), &["adbe"], &["daeb"]);
    check(query(Nrgrep, 2, "abracadabra"), &["abrcaadbara"], &["barcaadbara"]);
    check(query(Nrgrep, 2, "abcd(d|)(e|f)de"), &["axcdfd"], &["xxcdfd"]);
}

#[test]
fn navarro_and_raffinot_extended_strings() {
    check(query(Nrgrep, 0, "[Aa]nnual"), &["Annual", "annual"], &["manual"]);
    check(query(Nrgrep, 0, "[0-9][0-9]/[0-9][0-9]/199[0-9]"), &["31/12/1999"], &["1/12/1999"]);
    check(Query { weights: Weights::preset("iupac").unwrap(), ..query(Nrgrep, 0, "ATC") }, &["RTC", "ANY"], &["YTC"]);
    let gap = query(Prosite, 0, "a-b-c-x(1,3)-d-e");
    assert_eq!(spans(&gap, "abcabcffdee"), ["abcffde"]);
    check(gap, &["abcfde", "abcfddde"], &["abcffffde", "abcde"]);
    check(query(Agrep, 0, "ann#al"), &["annal", "annual", "annals of biological"], &["anual"]);
    check(query(Nrgrep, 0, "AC*TCA"), &["ATCA", "ACCTCA", "ACCCCCCTCA"], &["AGTCA"]);
    assert_eq!(spans(&query(Nrgrep, 0, "ab?c*de+f"), "acccdfabdeeef"), ["abdeeef"]);
}

#[test]
fn prosite_motifs() {
    check(query(Prosite, 0, "N-{P}-[ST]-{P}."), &["ANASA"], &["ANPSA", "ANASP"]);
    check(query(Prosite, 0, "<A-x-[ST](2)-x(0,1)-V>"), &["AGSTV", "AGTTGV"], &["GAGSTV", "AGSTVG"]);
    check(query(Prosite, 0, "F-[GSTV]-P-R-L-[G>]"), &["FSPRLGA", "FSPRL"], &["FSPRLA"]);
    check(Query { case: Case::Smart, ..query(Prosite, 1, "cX(2)c{p}h") }, &["CAACPH"], &["CAACPP"]);
}

#[test]
fn navarro_weighted_and_bille_regular_expressions() {
    check(query(Nrgrep, 0, "I(n|(s)*urance)"), &["In", "Issurance"], &["Is"]);
    check(query(Nrgrep, 1, "(co|ntr(a)*(c(t)*|or))"), &["ntraxr", "c"], &["trr"]);
    let whole = |budget| Query { whole_record: true, ..query(Nrgrep, budget, "ac|a*b") };
    check(whole(0), &["ac", "b", "aaab"], &["aac", "abb"]);
    check(whole(1), &["aac", "abb"], &["ccc"]);
}

#[test]
fn wrong_dialect_patterns_name_the_cause_and_the_place() {
    for (syntax, pattern, cause, offset) in [
        (Agrep, "é<ab", "not closed by `>`", 2),
        (Agrep, "a;;b", "a pattern on each side", 2),
        (Agrep, "a,", "a pattern on each side", 2),
        (Agrep, "x;(a;b)", "not closed by `)`", 2),
        (Agrep, &"<".repeat(10_000), "nesting limit of 250", 250),
        (Nrgrep, "a)", "unopened group", 1),
        (Nrgrep, "a|*", "nothing to repeat", 2),
        (Nrgrep, "a[b", "unclosed character class", 1),
        (Nrgrep, "[z-a]", "runs backwards", 1),
        (Nrgrep, r"a\xg1", "two hexadecimal digits", 1),
        (Nrgrep, r"a\", "lone backslash", 1),
        (Nrgrep, &"a".repeat(10_001), "10,000 positions", 0),
        (Prosite, "A-x(3,1)", "smaller number first", 3),
        (Prosite, "A-[S", "a letter or `]`", 4),
        (Prosite, "A-*", "expected a letter", 2),
        (Prosite, "x(99999999999)", "10,000 positions", 1),
    ] {
        let error = Matcher::new(&query(syntax, 0, pattern)).unwrap_err();
        assert!(error.to_string().contains(cause), "{pattern}: {error}");
        assert_eq!((error.pattern(), error.offset()), (Some(pattern), Some(offset)));
    }
    let listed = Query { patterns: vec!["a;b".to_owned(), "c".to_owned()], ..query(Agrep, 0, "") };
    assert!(Matcher::new(&listed).unwrap_err().to_string().contains("cannot stand in a list"));
}
