//! Compiling and scanning in memory, on made-up prose. Run with `cargo bench`.

use std::sync::LazyLock;

use divan::Bencher;
use divan::counter::BytesCount;
use nearmiss::{Matcher, Query};

const PATTERNS: [&str; 5] =
    ["recieve", "spin_lcok_irqsave", "American|Canadian|Mexican", r"\bAmer[a-z]*can\b", "правительство"];

/// A megabyte of words whose letters are about as frequent as in English.
static TEXT: LazyLock<String> = LazyLock::new(|| {
    const LETTERS: &[u8] = b"eeeeeeetttttaaaaoooiiiinnnnssshhhrrrddllcumwfgypbvk         \n";
    let mut rng = fastrand::Rng::with_seed(1);
    (0..1 << 20).map(|_| char::from(LETTERS[rng.usize(..LETTERS.len())])).collect()
});

fn scan(bencher: Bencher, query: &Query, text: &str) {
    let matcher = Matcher::new(query).expect("the query is valid");
    bencher.counter(BytesCount::of_str(text)).bench(|| matcher.find(text));
}

/// With one hit, so that the tables that are built on first use count too.
#[divan::bench(args = PATTERNS)]
fn compile(pattern: &str) -> usize {
    let matcher = Matcher::new(&Query::new(pattern)).expect("the pattern is valid");
    matcher.find("receive spin_lock_irqsave American правительство").len()
}

#[divan::bench(args = PATTERNS)]
fn pattern(bencher: Bencher, pattern: &str) {
    scan(bencher, &Query::new(pattern), &TEXT);
}

#[divan::bench(args = [0, 1, 2, 3, 4])]
fn budget(bencher: Bencher, budget: u8) {
    let mut query = Query::new("characteristically");
    query.max_cost = Some(budget);
    scan(bencher, &query, &TEXT);
}

#[divan::bench(args = ["kernel", "kernel-portable", "dfa", "dp"])]
fn engine(bencher: Bencher, engine: &str) {
    let mut query = Query::new("government");
    query.engine = Some(engine.to_owned());
    scan(bencher, &query, &TEXT);
}

#[divan::bench]
fn cyrillic_text(bencher: Bencher) {
    let to_cyrillic = |c: char| char::from_u32(u32::from(c) + 0x3cf).filter(|_| c.is_alphabetic()).unwrap_or(c);
    scan(bencher, &Query::new("правительство"), &TEXT.chars().map(to_cyrillic).collect::<String>());
}

#[divan::bench]
fn spans_on_every_line(bencher: Bencher) {
    scan(bencher, &Query::new("recieve"), &"let message = socket.receive();\n".repeat(10_000));
}

fn main() {
    divan::main();
}
