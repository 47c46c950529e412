//! Each order, with a limit, against sorting all hits of a fresh search.

use std::path::Path;

use super::*;
use crate::matcher::tests::random::{Generator, seeds};
use crate::relevance::{FileClass, FileRank, Relevance, Signals, Typed, sort_by_relevance};
use crate::workspace::focus::FocusUris;

const FOLDERS: [&str; 6] = ["docs", "src", "src/a", "src/a/b", "tests", "vendor"];

/// The URI and the start of each hit.
fn expected(fixture: &Fixture, search: &Search) -> Vec<(String, Position)> {
    let focus = search.focus.resolve(&[], &fixture.workspace.config());
    let (query, mut hits) = (search.matcher.query(), Vec::new());
    for (name, text) in BTreeMap::from_iter(fixture.files.iter().chain(&fixture.open)) {
        let (uri, mut locator) = (fixture.uri(name).to_string(), Locator::new(text, Position::default(), ENCODING));
        let file = FileRank { class: FileClass::of(Path::new(name)), distance: focus.distance(&uri) };
        for hit in search.matcher.find(text) {
            let signals =
                Signals::of(&text[hit.record.clone()], hit.cost, &hit.spans, hit.record.start, &Typed::of(query));
            hits.push((
                Relevance { cost: hit.cost, file, signals },
                (uri.clone(), locator.position_of(hit.record.start)),
            ));
        }
    }
    let least = hits.iter().map(|(hit, _)| hit.cost).min();
    hits.retain(|(hit, _)| !query.selects_least() || Some(hit.cost) == least);
    hits.sort_by_cached_key(|(hit, place)| (search.order.key(hit.cost, hit.file), place.clone()));
    let limit = search.limit.unwrap_or(usize::MAX);
    if search.order == Order::Relevance {
        hits.truncate(search.order.hits_to_keep(limit.saturating_add(1)));
        sort_by_relevance(&mut hits, |(hit, _)| *hit);
    }
    hits.into_iter().take(limit).map(|(_, place)| place).collect()
}

const ENCODING: PositionEncoding = PositionEncoding::Utf16;

/// The workspace has many shards, and more hits than are ranked.
#[test]
fn no_order_depends_on_the_index_or_on_where_the_search_stops() {
    let mut past_the_bound = 0;
    for seed in seeds(30) {
        let (mut fixture, mut random) = (Fixture::new(), Generator::new(seed));
        let mut query = if seed % 3 == 0 { random.compound_query() } else { random.query() };
        let names = Vec::from_iter((0..48).map(|number| format!("{}/{number}", random.rng.choice(FOLDERS).unwrap())));
        names.iter().for_each(|name| fixture.write(name, &random.text(4)));
        random.choose_among_hits(&mut query, &fixture.files[&names[0]]);
        fixture.open(&names[1], &random.text(4));
        fixture.set_budget(1 << 30);
        for is_indexed in [false, true] {
            if is_indexed {
                fixture.settle();
            }
            for order in [Order::Cost, Order::Path, Order::Relevance, Order::Relevance] {
                let mut pick = || fixture.uri(random.rng.choice(&names).unwrap());
                let focus = FocusUris { near: Some(pick()), recent: vec![pick(), pick()] };
                let focus = if random.chance(30) { FocusUris::default() } else { focus };
                let limit = random.rng.choice([None, Some(1), Some(10), Some(40)]).unwrap();
                let search = Search { order, focus, ..fixture.search_for(&query, limit) };
                let outcome = fixture.workspace.search(&search).unwrap();
                let found =
                    Vec::from_iter(search.progress.take_hits().iter().map(|hit| (hit.uri.to_string(), hit.origin)));
                assert_eq!(found, expected(&fixture, &search), "seed {seed}, {order:?}, {limit:?}, {query:?}");
                past_the_bound += usize::from(order == Order::Relevance && outcome.truncated && limit == Some(40));
            }
        }
    }
    assert!(past_the_bound > 0);
}
