//! Context, line numbers and `-m` are right wherever a file is cut into pieces.

use std::fmt::Write;

use crate::support::{Folder, search};

#[test]
fn groups_are_separated() {
    let text = "a\nhit\nb\nc\nd\nhit\ne\nhit\n";
    assert_eq!(search(text, "-n -C1 hit"), "1-a\n2:hit\n3-b\n--\n5-d\n6:hit\n7-e\n8:hit\n");
    assert_eq!(search(text, "-C2 -B0 -m2 hit"), "hit\nb\nc\n--\nhit\ne\nhit\n");
    let folder = Folder::with(&[("a", "hit\nx\n"), ("b", "hit\n")]);
    assert_eq!(folder.found("-A1 hit a b"), "a:hit\na-x\n--\nb:hit\n");
}

#[test]
fn context_counts_records() {
    assert_eq!(search("a;b\nc;hit;d;e", "-n -d ; -C1 hit"), "1-b\n2-c\n--\n2:hit\n--\n2-d\n");
}

/// What `-n` should print, worked out with all lines at hand.
fn expected(lines: &[String], before: usize, after: usize, most: usize) -> String {
    let mut marks = vec![None; lines.len()];
    for hit in (0..lines.len()).filter(|&index| lines[index].contains("hit")).take(most) {
        for mark in &mut marks[hit.saturating_sub(before)..lines.len().min(hit + after + 1)] {
            mark.get_or_insert('-');
        }
        marks[hit] = Some(':');
    }
    let mut out = String::new();
    for (index, mark) in marks.iter().enumerate().filter_map(|(index, mark)| Some((index, (*mark)?))) {
        if !out.is_empty() && marks[index - 1].is_none() && before + after > 0 {
            out += "--\n";
        }
        writeln!(out, "{}{mark}{}", index + 1, lines[index]).unwrap();
    }
    out
}

#[test]
fn large_files_agree_with_a_plain_model() {
    let (folder, mut random) = (Folder::with(&[]), fastrand::Rng::with_seed(1));
    for round in 0..24 {
        let (longest, rarity) = ([60, 30_000, 400_000][round % 3], random.choice([2, 7, 50]).unwrap());
        let (mut lines, mut text) = (Vec::new(), String::new());
        while text.len() < 1_500_000 {
            let word = if lines.len() == 2 || random.usize(..rarity) == 0 { "hit" } else { "" };
            let line = format!("{word}{}", "x".repeat(random.usize(..longest) * random.usize(..2)));
            // After a CR, an empty line's LF would make one CRLF.
            let ends =
                if line.is_empty() && text.ends_with('\r') { &["\r", "\r\n"][..] } else { &["\n", "\r", "\r\n"] };
            text.extend([&line, *random.choice(ends).unwrap()]);
            lines.push(line);
        }
        folder.write("text", &text);
        let [before, after] = [(); 2].map(|()| random.choice([0, 0, 1, 3, 40]).unwrap());
        let most = if random.bool() { usize::MAX } else { random.usize(1..lines.len() / rarity + 2) };
        let (args, expected) = (format!("-n -B{before} -A{after} -m{most} hit"), expected(&lines, before, after, most));
        assert!(folder.found(&format!("{args} -j1 text")) == expected, "round {round}, one thread: {args}");
        assert!(folder.found(&format!("{args} -j3 text")) == expected, "round {round}, three threads: {args}");
        assert!(folder.pipe(&text, &args).found() == expected, "round {round}, piped: {args}");
    }
}
