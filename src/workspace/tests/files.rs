//! Indexed results are the unindexed ones, however the files change and whatever the budget.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Bench;
use crate::matcher::Query;
use crate::matcher::tests::random::{Generator, seeds};

/// With nothing in memory, a small index, a part of the text, and all of it.
const BUDGETS: [u64; 5] = [0, 30_000, 45_000, 60_000, 1 << 30];

fn name(random: &mut Generator) -> String {
    let folder = random.rng.choice(["", "a/", "a/b/", "a.b/", "c/", "c/a/"]).unwrap();
    format!("{folder}{}.txt", random.rng.u8(..6))
}

fn write(bench: &mut Bench, random: &mut Generator) {
    let lines = random.rng.choice([0, 1, 5, 20, 20, 20, 150]).unwrap();
    let (name, text) = (name(random), random.text(lines));
    let marked = format!("\u{feff}{text}");
    match random.rng.u8(..10) {
        0 => bench.write_as(&name, &text, marked.as_bytes()),
        1 => bench.write_as(&name, &text, &Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes))),
        2 => bench.write_as(&name, "", &[b"\0\0\0\x01\x02\x03", text.as_bytes()].concat()),
        _ => bench.write(&name, &text),
    }
}

fn change(bench: &mut Bench, random: &mut Generator) {
    let (root, name) = (bench.folder.path().to_owned(), name(random));
    let [from, to] = [(); 2].map(|()| random.rng.choice(["a/", "c/", "d/"]).unwrap());
    match random.rng.u8(..12) {
        0 | 1 if bench.files.remove(&name).is_some() => fs::remove_file(root.join(name)).unwrap(),
        2 if from != to && root.join(from).exists() => {
            let _ = fs::remove_dir_all(root.join(to));
            fs::rename(root.join(from), root.join(to)).unwrap();
            let kept = std::mem::take(&mut bench.files).into_iter().filter(|(name, _)| !name.starts_with(to));
            let moved = |name: String| name.strip_prefix(from).map_or(name.clone(), |rest| format!("{to}{rest}"));
            bench.files = kept.map(|(name, text)| (moved(name), text)).collect();
        }
        3 => bench.open(&name, &random.text(10)),
        4 => {
            if let Some((name, _)) = bench.open.pop_first() {
                bench.workspace.documents.close(&bench.uri(&name));
            }
        }
        5 => bench.set_budget(random.rng.choice(BUDGETS).unwrap()),
        _ => write(bench, random),
    }
}

fn check_under_changes(seed: u64, bench: &mut Bench) {
    let mut random = Generator::new(seed);
    let queries = [random.query(), random.query(), random.compound_query()];
    (0..25).for_each(|_| write(bench, &mut random));
    bench.set_budget(random.rng.choice(BUDGETS).unwrap());
    for _ in 0..8 {
        if random.chance(60) {
            bench.settle();
        }
        (0..random.rng.u8(..5)).for_each(|_| change(bench, &mut random));
        let limit = random.rng.choice([None, None, Some(1), Some(7), Some(60)]).unwrap();
        bench.check(random.rng.choice(&queries).unwrap(), limit, seed);
    }
}

#[test]
fn results_are_right_under_random_changes() {
    seeds(30).for_each(|seed| check_under_changes(seed, &mut Bench::new()));
}

#[test]
fn results_are_right_when_the_system_refuses_watches() {
    for seed in seeds(8) {
        let mut bench = Bench::new();
        bench.workspace.reconciler.lock().folders.watcher.refuses =
            if seed % 2 == 0 { |_| true } else { |it| it.ends_with("a") };
        check_under_changes(seed, &mut bench);
    }
}

#[test]
fn refinement_gives_correct_results_while_typing() {
    for seed in seeds(12) {
        let (mut bench, mut random) = (Bench::new(), Generator::new(seed));
        random.pattern();
        (0..20).for_each(|_| write(&mut bench, &mut random));
        bench.set_budget(random.rng.choice(BUDGETS).unwrap());
        bench.settle();
        let (typed, max_cost) = (random.near_match(), random.rng.choice([None, Some(1), Some(2)]).unwrap());
        for (end, _) in typed.char_indices().skip(1).take(14) {
            let mut query =
                Query { max_cost, word: random.chance(15), ..Query::new(regex_syntax::escape(&typed[..end])) };
            query.not.extend(random.chance(15).then(|| "a".to_owned()));
            bench.check(&query, random.rng.choice([None, None, Some(20)]).unwrap(), seed);
            (0..random.rng.u8(..2)).for_each(|_| change(&mut bench, &mut random));
        }
    }
}

#[test]
fn refinement_skips_scanned_blocks_but_not_unscanned_files() {
    let mut bench = Bench::new();
    bench.write("hay", &"nothing to see here\n".repeat(200));
    bench.write("needle", "farmat\n");
    bench.set_budget(1 << 30);
    bench.settle();
    bench.open("needle", "");
    assert!(bench.check(&Query::new("forma"), None, 0) >= 4000);
    bench.open.clear();
    bench.workspace.documents.close(&bench.uri("needle"));
    assert!(bench.check(&Query { max_cost: Some(1), ..Query::new("forma.") }, None, 0) < 100);
}

#[test]
fn a_file_may_be_cut_short_or_replaced_while_it_is_read() {
    let (mut bench, is_done) = (Bench::new(), AtomicBool::new(false));
    let text = "héllo wörld, with a needle\n".repeat(2000);
    bench.write("restless", &text);
    bench.write("steady", "a needle\n");
    bench.set_budget(0);
    let path = bench.folder.path().join("restless");
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for cut in (0..text.len()).step_by(997).cycle().take_while(|_| !is_done.load(Relaxed)) {
                fs::write(&path, &text.as_bytes()[cut..]).unwrap();
                std::thread::sleep(std::time::Duration::from_micros(cut as u64 / 4));
            }
        });
        let last_hits = (0..60).map(|_| {
            let search = bench.search_for(&Query::new("neelde"), None);
            bench.workspace.search(&search).and_then(|_| search.progress.take_hits().pop())
        });
        let last_hits = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| Vec::from_iter(last_hits)));
        is_done.store(true, Relaxed);
        assert!(last_hits.unwrap().into_iter().all(|hit| hit.unwrap().uri.ends_with("steady")));
    });
    bench.write("restless", &text);
    bench.check(&Query::new("neelde"), None, 0);
}

#[test]
fn text_makes_way_for_symbols_and_comes_back() {
    let mut bench = Bench::new();
    bench.write("a", "a needle\n");
    bench.set_budget(1 << 20);
    for (reserved_bytes, resident_bytes) in [(0, 9), (1 << 20, 0), (1 << 19, 9)] {
        bench.workspace.state.reserve(reserved_bytes);
        bench.wait_until(|status| status.resident_bytes == resident_bytes);
        bench.check(&Query::new("neelde"), None, 0);
    }
}
