//! Every engine against the reference matcher.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::random::{Generator, seeds};
use super::reference;
use crate::cancel::Cancel;
use crate::search::{Detail, engine_names};
use crate::{Match, Matcher, Query};

/// Counts the hits that each engine found, so that none can pass by declining everything.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    /// Checks every engine that serves the query, at every level of detail.
    fn check(&mut self, seed: u64, query: &Query, text: &str, want: &[Match]) {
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
            for detail in [Detail::Exists, Detail::Cost].into_iter().filter(|_| !query.best) {
                let mut want = want.iter();
                let flow = matcher.searcher(Cancel::default()).search(text, detail, |hit| {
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
            *self.0.entry(name).or_default() += want.len();
        }
    }

    fn assert_every_engine_found_hits(&self) {
        assert!(self.0.values().all(|&hits| hits > 0), "{:?}", self.0);
    }
}

#[test]
fn single_patterns_agree_with_the_reference() {
    let mut tally = Tally::default();
    for seed in seeds(500) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.query(), random.text(6));
        tally.check(seed, &query, &text, &reference::find(&query, &text));
    }
    tally.assert_every_engine_found_hits();
}

#[test]
fn compound_queries_agree_with_the_reference() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let (query, text) = (random.compound_query(), random.text(5));
        tally.check(seed, &query, &text, &reference::find(&query, &text));
    }
    assert!(tally.0["kernel"] > 0);
}

/// The reference is quadratic, so it judges a few lines once. Copies of them then land on every
/// alignment, lane and tile edge.
#[test]
fn matches_are_found_across_block_edges() {
    let mut tally = Tally::default();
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
        tally.check(seed, &query, &text, &want);
    }
    assert!(tally.0["kernel-portable"] > 0);
}

fn moved(hit: &Match, by: usize) -> Match {
    let spans = hit.spans.iter().map(|span| crate::Span { start: span.start + by, end: span.end + by, ..*span });
    Match { record: hit.record.start + by..hit.record.end + by, cost: hit.cost, spans: spans.collect() }
}

/// Here the general verifier, which the tests above hold to the reference, stands in for it.
#[test]
fn long_lines_agree_with_the_general_verifier() {
    let mut tally = Tally::default();
    for seed in seeds(100) {
        let mut random = Generator::new(seed);
        let query = random.query();
        let mut text = String::new();
        for _ in 0..12 {
            let filler = if random.chance(15) { "ü" } else { "#" };
            text.extend([random.near_match(), filler.repeat(random.rng.usize(..400))]);
        }
        let general = Matcher::new(&Query { engine: Some("dp".to_owned()), ..query.clone() }).unwrap();
        tally.check(seed, &query, &text, &general.find(&text));
    }
    assert!(tally.0["kernel"] > 0);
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
        assert_eq!(cheap(&matcher.capped(cap), u32::MAX), cheap(&matcher, cap), "seed {seed}");
    }
}
