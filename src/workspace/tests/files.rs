//! Indexed results are the unindexed ones, however the files change and whatever the budget.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Fixture, retry_while_open};
use crate::matcher::Query;
use crate::matcher::tests::random::{Generator, seeds};

/// With nothing in memory, a small index, a part of the text, and all of it.
const BUDGETS: [u64; 5] = [0, 30_000, 45_000, 60_000, 1 << 30];

fn name(random: &mut Generator) -> String {
    let folder = random.rng.choice(["", "a/", "a/b/", "a.b/", "c/", "c/a/"]).unwrap();
    format!("{folder}{}.txt", random.rng.u8(..6))
}

pub(super) fn write(fixture: &mut Fixture, random: &mut Generator) {
    let lines = random.rng.choice([0, 1, 5, 20, 20, 20, 150]).unwrap();
    let (name, text) = (name(random), random.text(lines));
    let marked = format!("\u{feff}{text}");
    match random.rng.u8(..10) {
        0 => fixture.write_as(&name, &text, marked.as_bytes()),
        1 => fixture.write_as(&name, &text, &Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes))),
        2 => fixture.write_as(&name, "", &[b"\0\0\0\x01\x02\x03", text.as_bytes()].concat()),
        _ => fixture.write(&name, &text),
    }
}

pub(super) fn change(fixture: &mut Fixture, random: &mut Generator) {
    let (root, name) = (fixture.folder.path().to_owned(), name(random));
    let [from, to] = [(); 2].map(|()| random.rng.choice(["a/", "c/", "d/"]).unwrap());
    match random.rng.u8(..12) {
        0 | 1 if fixture.files.remove(&name).is_some() => fs::remove_file(root.join(name)).unwrap(),
        2 if from != to && root.join(from).exists() => {
            retry_while_open(|| {
                let _ = fs::remove_dir_all(root.join(to));
                fs::rename(root.join(from), root.join(to))
            });
            let kept = std::mem::take(&mut fixture.files).into_iter().filter(|(name, _)| !name.starts_with(to));
            let moved = |name: String| name.strip_prefix(from).map_or(name.clone(), |rest| format!("{to}{rest}"));
            fixture.files = kept.map(|(name, text)| (moved(name), text)).collect();
        }
        3 => fixture.open(&name, &random.text(10)),
        4 => {
            if let Some((name, _)) = fixture.open.pop_first() {
                fixture.workspace.documents.close(&fixture.uri(&name));
            }
        }
        5 => fixture.set_budget(random.rng.choice(BUDGETS).unwrap()),
        _ => write(fixture, random),
    }
}

fn check_under_changes(seed: u64, fixture: &mut Fixture) {
    let mut random = Generator::new(seed);
    let queries = [random.query(), random.query(), random.compound_query()];
    (0..25).for_each(|_| write(fixture, &mut random));
    fixture.set_budget(random.rng.choice(BUDGETS).unwrap());
    for _ in 0..8 {
        if random.chance(60) {
            fixture.settle();
        }
        (0..random.rng.u8(..5)).for_each(|_| change(fixture, &mut random));
        let limit = random.rng.choice([None, None, Some(1), Some(7), Some(60)]).unwrap();
        fixture.check(random.rng.choice(&queries).unwrap(), limit, seed);
    }
}

#[test]
fn results_are_right_under_random_changes() {
    seeds(30).for_each(|seed| check_under_changes(seed, &mut Fixture::new()));
}

#[test]
fn results_are_right_when_the_system_refuses_watches() {
    for seed in seeds(8) {
        let mut fixture = Fixture::new();
        fixture.workspace.reconciler.lock().folders.watcher.refuses =
            if seed % 2 == 0 { |_| true } else { |it| it.ends_with("a") };
        check_under_changes(seed, &mut fixture);
    }
}

#[test]
fn refinement_gives_correct_results_while_typing() {
    for seed in seeds(12) {
        let (mut fixture, mut random) = (Fixture::new(), Generator::new(seed));
        random.pattern();
        (0..20).for_each(|_| write(&mut fixture, &mut random));
        fixture.set_budget(random.rng.choice(BUDGETS).unwrap());
        fixture.settle();
        let (typed, max_cost) = (random.near_match(), random.rng.choice([None, Some(1), Some(2)]).unwrap());
        for (end, _) in typed.char_indices().skip(1).take(14) {
            let mut query =
                Query { max_cost, word: random.chance(15), ..Query::new(regex_syntax::escape(&typed[..end])) };
            query.not.extend(random.chance(15).then(|| "a".to_owned()));
            fixture.check(&query, random.rng.choice([None, None, Some(20)]).unwrap(), seed);
            (0..random.rng.u8(..2)).for_each(|_| change(&mut fixture, &mut random));
        }
    }
}

#[test]
fn refinement_skips_scanned_blocks_but_not_unscanned_files() {
    let mut fixture = Fixture::new();
    fixture.write("hay", &"nothing to see here\n".repeat(200));
    fixture.write("needle", "farmat\n");
    fixture.set_budget(1 << 30);
    fixture.settle();
    fixture.open("needle", "");
    assert!(fixture.check(&Query::new("forma"), None, 0) >= 4000);
    fixture.open.clear();
    fixture.workspace.documents.close(&fixture.uri("needle"));
    assert!(fixture.check(&Query { max_cost: Some(1), ..Query::new("forma.") }, None, 0) < 100);
}

#[test]
fn a_file_may_be_cut_short_or_replaced_while_it_is_read() {
    let (mut fixture, is_done) = (Fixture::new(), AtomicBool::new(false));
    let text = "héllo wörld, with a needle\n".repeat(2000);
    fixture.write("restless", &text);
    fixture.write("steady", "a needle\n");
    fixture.set_budget(0);
    let path = fixture.folder.path().join("restless");
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for cut in (0..text.len()).step_by(997).cycle().take_while(|_| !is_done.load(Relaxed)) {
                fs::write(&path, &text.as_bytes()[cut..]).unwrap();
                std::thread::sleep(std::time::Duration::from_micros(cut as u64 / 4));
            }
        });
        let last_hits = (0..60).map(|_| {
            let search = fixture.search_for(&Query::new("neelde"), None);
            fixture.workspace.search(&search).and_then(|_| search.progress.take_hits().pop())
        });
        let last_hits = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| Vec::from_iter(last_hits)));
        is_done.store(true, Relaxed);
        assert!(last_hits.unwrap().into_iter().all(|hit| hit.unwrap().uri.ends_with("steady")));
    });
    fixture.write("restless", &text);
    fixture.check(&Query::new("neelde"), None, 0);
}

#[test]
fn text_makes_way_for_symbols_and_comes_back() {
    let mut fixture = Fixture::new();
    fixture.write("a", "a needle\n");
    fixture.set_budget(1 << 20);
    for (reserved_bytes, resident_bytes) in [(0, 9), (1 << 20, 0), (1 << 19, 9)] {
        fixture.workspace.state.reserve(reserved_bytes);
        fixture.wait_until(|status| status.resident_bytes == resident_bytes);
        fixture.check(&Query::new("neelde"), None, 0);
    }
}
