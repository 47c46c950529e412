//! Every engine against the reference matcher.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::random::{Generator, seeds};
use crate::cancel::Cancel;
use crate::engine::{Detail, names as engine_names};
use crate::matcher::{Match, Matcher, Query, reference};
use crate::pattern::{EditCost, Syntax};

/// Counts the hits that each engine found, so that none can pass by declining everything.
#[derive(Default)]
pub(super) struct HitCounts(pub BTreeMap<&'static str, usize>);

impl HitCounts {
    /// Checks every engine that serves the query, at every level of detail.
    pub fn check(&mut self, seed: u64, query: &Query, text: &str, want: &[Match]) {
        for name in engine_names() {
            let query = Query { engine: Some(name.to_owned()), ..query.clone() };
            let matcher = match Matcher::new(&query) {
                Ok(matcher) => matcher,
                Err(error) if error.to_string().contains("this CPU lacks") => continue,
                Err(error) => {
                    assert!(error.to_string().contains("cannot serve") && !["auto", "dp"].contains(&name), "{error}");
                    self.0.entry(name).or_default();
                    continue;
                }
            };
            let context = || format!("seed {seed}: {query:?}\n{}", matcher.explain());
            let got = matcher.find(text);
            if let Some(at) = (0..want.len().max(got.len())).find(|&at| got.get(at) != want.get(at)) {
                let show =
                    |hits: &[Match]| hits.get(at).map(|hit| format!("{hit:?} in {:?}", &text[hit.record.clone()]));
                panic!("{}got {:?}\nwant {:?}", context(), show(&got), show(want));
            }
            assert_eq!(Vec::from_iter(matcher.find_iter(text)), want, "{}", context());
            assert_eq!(matcher.is_match(text), !want.is_empty(), "{}", context());
            let mut limited = matcher.record_searcher(Cancel::default()).with_max_spans(1 + seed as usize % 4);
            for hit in want.iter().filter(|_| !query.best && !query.is_multiline()) {
                let mut spans = hit.spans.clone();
                spans.sort_by_key(|span| span.cost);
                spans.truncate(1 + seed as usize % 4);
                spans.sort_by_key(|span| span.start);
                let flow = limited.search_record(text, hit.record.clone(), Detail::Spans, |got| {
                    assert_eq!(got.spans, spans, "{}", context());
                    ControlFlow::Break(())
                });
                assert!(flow.is_break(), "{}a missed record", context());
            }
            let least = want.first().filter(|_| query.selects_least()).map(|hit| hit.cost);
            let narrowed = least.map_or_else(|| matcher.clone(), |least| matcher.for_best(least, &Cancel::default()));
            for detail in [Detail::Exists, Detail::Cost] {
                let mut want = want.iter();
                let flow = narrowed.record_searcher(Cancel::default()).search(text, detail, |hit| {
                    let want = want.next().unwrap_or_else(|| panic!("{}an extra hit", context()));
                    assert!(
                        hit.record == want.record && (detail == Detail::Exists || hit.cost == want.cost),
                        "{}",
                        context()
                    );
                    ControlFlow::Continue(())
                });
                assert!(flow.is_continue() && want.next().is_none(), "{}a missed hit", context());
            }
            if name == "auto" && !query.selects_least() && !query.is_multiline() {
                let cap = (seed % 3) as u32;
                let costs = |hits: &[Match]| Vec::from_iter(hits.iter().map(|hit| (hit.record.clone(), hit.cost)));
                let mut cheap = costs(want);
                cheap.retain(|&(_, cost)| cost <= cap);
                assert_eq!(costs(&matcher.capped(cap, &Cancel::default()).find(text)), cheap, "{}", context());
            }
            *self.0.entry(name).or_default() += want.len();
        }
    }

    /// Checks against the general verifier, which other tests compare with the reference.
    pub fn check_against_dp(&mut self, seed: u64, query: &Query, text: &str) {
        let general = Matcher::new(&Query { engine: Some("dp".to_owned()), ..query.clone() }).unwrap();
        self.check(seed, query, text, &general.find(text));
    }

    /// Each engine but those excused found at least this share of all the hits.
    fn assert_shares(&self, percent: usize, excused: &[&str]) {
        let idle = |(name, &hits): (&&str, &usize)| hits * 100 < self.0["dp"] * percent && !excused.contains(name);
        assert!(self.0["dp"] > 0 && !self.0.iter().any(idle), "{:?}", self.0);
    }
}

#[test]
fn single_patterns_agree_with_the_reference() {
    let mut counts = HitCounts::default();
    for seed in seeds(500) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.query(), random.text(6));
        counts.check(seed, &query, &text, &reference::find(&query, &text));
    }
    counts.assert_shares(1, &["four-russians"]);
}

#[test]
fn classic_shapes_agree_with_the_reference() {
    let mut counts = HitCounts::default();
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.classic_query(2 + seed as usize % 20), random.text(5));
        counts.check(seed, &query, &text, &reference::find(&query, &text));
    }
    counts.assert_shares(3, &[]);
}

/// The sizes lie about the edges of one, two and four words.
#[test]
fn large_patterns_agree_with_the_general_verifier() {
    const SIZES: [usize; 12] = [40, 61, 62, 63, 64, 65, 66, 126, 127, 128, 129, 257];
    let mut counts = HitCounts::default();
    for seed in seeds(96) {
        let mut random = Generator::new(seed);
        random.longest_sample = 2000;
        let (query, text) = (random.classic_query(SIZES[seed as usize % SIZES.len()]), random.text(3));
        counts.check_against_dp(seed, &query, &text);
    }
    counts.assert_shares(2, &["four-russians"]);
}

/// Whole records, so that the engine for those alone is tested too.
#[test]
fn long_strings_agree_with_the_general_verifier() {
    let mut counts = HitCounts::default();
    for seed in seeds(16) {
        let mut random = Generator::new(seed);
        random.longest_sample = 2000;
        let mut query = Query::new(random.word([63, 64, 65, 126, 127, 300, 1000, 1100][seed as usize % 8]));
        (query.whole_record, query.max_cost) = (true, Some(5));
        query.costs.swap = if seed % 16 < 8 { EditCost::Off } else { EditCost::Default };
        let text = [(); 3].map(|()| random.near_match()).join("\n");
        counts.check_against_dp(seed, &query, &text);
    }
    counts.assert_shares(20, &["exact", "shift-and"]);
}

#[test]
fn strings_with_many_edits_agree_with_the_general_verifier() {
    let (mut counts, mut by_myers) = (HitCounts::default(), 0);
    for seed in seeds(40) {
        let mut random = Generator::new(seed);
        let size = [12, 20, 33, 56, 64, 65, 90][seed as usize % 7];
        let (snippet, text) = random.snippet(size);
        let mut query = Query::new(&snippet.patterns[0]).syntax(Syntax::Literal);
        query.max_cost = Some(random.rng.u8(4..=size as u8 / 3));
        query.costs.swap = if random.chance(30) { EditCost::Off } else { EditCost::Default };
        let by_kernel = Matcher::new(&query.clone().engine("kernel")).unwrap();
        by_myers += usize::from(by_kernel.explain().contains("by Myers"));
        // The filler keeps matches apart, so that no candidate covers for another, and moves them across all edges.
        let lines = text.split_inclusive('\n').map(|line| format!("{line}{}\n", "#".repeat(random.rng.usize(..300))));
        let text = String::from_iter(lines) + &text.replace(char::is_whitespace, "");
        counts.check_against_dp(seed, &query, &text);
    }
    assert!(by_myers > 0 && counts.0["kernel"] > 0, "{by_myers}, {:?}", counts.0);
}

/// Most records have no candidate, and are skipped without a search for their delimiters.
#[test]
fn sparse_delimited_records_agree_with_the_reference() {
    const DELIMITERS: [&str; 10] =
        [r"\n\n+", ";", "^#", "##", r";$", r"#;\r", r"(?-u:\n)", r"§[^\n]*", r"(?s);.", r";[^;]*;#|;"];
    let mut counts = HitCounts::default();
    for seed in seeds(120) {
        let mut random = Generator::new(seed);
        let query = if seed % 4 == 0 { random.compound_query() } else { random.query() };
        let query = query.delimiter(DELIMITERS[random.rng.usize(..DELIMITERS.len())]).keep_delimiter(random.chance(30));
        let mut text = String::new();
        for _ in 0..3 {
            let fillers = ["#", "###", "§", ";", "\n", "\n\n", "\r\n", "\r", "%%"];
            text.extend((0..random.rng.usize(..40)).map(|_| fillers[random.rng.usize(..fillers.len())]));
            text += &random.text(1);
        }
        counts.check(seed, &query, &text, &reference::find(&query, &text));
    }
    assert!(counts.0["kernel"] > 0 && counts.0["exact"] > 0);
}

#[test]
fn long_lists_agree_with_the_general_verifier() {
    let mut counts = HitCounts::default();
    for seed in seeds(60) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.list_query([4, 8, 30, 60][seed as usize % 4]), random.text(20));
        counts.check_against_dp(seed, &query, &text);
    }
    assert!(counts.0["grams"] * 5 > counts.0["dp"], "{:?}", counts.0);
}

#[test]
fn a_list_keeps_its_filter_beside_a_pattern_that_has_none() {
    let words = (0..300).map(|number| format!("word{number}number{number}"));
    let query = Query { patterns: words.chain([r"^\d*$".to_owned()]).collect(), max_cost: Some(1), ..Query::default() };
    let matcher = Matcher::new(&query).unwrap();
    assert!(matcher.explain().contains("filter: grams") && matcher.explain().contains("filter: none"));
    let text = "no match\na wodr77number77\n\n12x4\n";
    let hits: Vec<_> = matcher.find(text).into_iter().map(|hit| (&text[hit.record], hit.cost)).collect();
    assert_eq!(hits, [("a wodr77number77", 1), ("", 0), ("12x4", 1)]);
}

/// The prefilter is disabled where every line is a candidate, and must resume at the right offset.
#[test]
fn a_disabled_prefilter_misses_nothing() {
    let query = Query { max_cost: Some(1), ..Query::new("quartz") };
    assert!(Matcher::new(&query).unwrap().explain().contains("filter: kernel"));
    let text: String = (0..40).map(|run| "quarts\r\n".repeat(run) + &"plain é\n".repeat(run * 7 % 30)).collect();
    HitCounts::default().check(0, &query, &text, &reference::find(&query, &text));
}

#[test]
fn compound_queries_agree_with_the_reference() {
    let mut counts = HitCounts::default();
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.compound_query(), random.text(5));
        counts.check(seed, &query, &text, &reference::find(&query, &text));
    }
    assert!(counts.0["kernel"] > 0);
}

/// The reference is quadratic, so it runs once on a few lines. Copies of them then land on every alignment, lane
/// and tile edge.
#[test]
fn matches_are_found_across_block_edges() {
    let mut counts = HitCounts::default();
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let (query, lines) = (random.query(), random.text(3) + "#\n");
        let (hits, filler_hits) = (reference::find(&query, &lines), reference::find(&query, "#\n"));
        let (mut text, mut want) = (String::new(), Vec::new());
        for _ in 0..25 {
            let fillers = std::iter::repeat_n(("#\n", &filler_hits), random.rng.usize(..70));
            for (piece, hits) in fillers.chain([(&lines[..], &hits)]) {
                want.extend(hits.iter().map(|hit| moved(hit, text.len())));
                text += piece;
            }
        }
        counts.check(seed, &query, &text, &want);
    }
    assert!(counts.0["kernel-portable"] > 0);
}

fn moved(hit: &Match, by: usize) -> Match {
    let spans = hit.spans.iter().map(|span| crate::Span { start: span.start + by, end: span.end + by, ..*span });
    Match::of_spans(hit.record.start + by..hit.record.end + by, hit.cost, spans.collect())
}

#[test]
fn long_lines_agree_with_the_general_verifier() {
    let mut counts = HitCounts::default();
    for seed in seeds(100) {
        let mut random = Generator::new(seed);
        let query = random.query();
        let mut text = String::new();
        for _ in 0..12 {
            let filler = if random.chance(15) { "ü" } else { "#" };
            text.extend([random.near_match(), filler.repeat(random.rng.usize(..400))]);
        }
        counts.check_against_dp(seed, &query, &text);
    }
    assert!(counts.0["kernel"] > 0);
}

#[test]
fn a_capped_matcher_finds_exactly_the_cheap_records() {
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let query = Query { best: false, ..random.compound_query() };
        let (matcher, text, cap) = (Matcher::new(&query).unwrap(), random.text(12), random.rng.u32(..3));
        let cheap = |matcher: &Matcher, cap| {
            let hits = matcher.find(&text).into_iter().filter(|hit| hit.cost <= cap);
            hits.map(|hit| (hit.record, hit.cost)).collect::<Vec<_>>()
        };
        assert_eq!(cheap(&matcher.capped(cap, &Cancel::default()), u32::MAX), cheap(&matcher, cap), "seed {seed}");
    }
}

#[test]
fn tight_closest_and_filtered_spans_agree_with_the_reference() {
    let (mut counts, mut tightened) = (HitCounts::default(), 0);
    for seed in seeds(400) {
        let mut random = Generator::new(seed);
        let mut query = if seed % 2 == 0 { random.query() } else { random.compound_query() };
        let text = random.text(5);
        random.choose_among_hits(&mut query, &text);
        let want = reference::find(&query, &text);
        tightened += usize::from(want != reference::find(&query.clone().tight(false), &text));
        counts.check(seed, &query, &text, &want);
    }
    assert!(tightened > 0);
}
