//! What is printed for scripts.

use serde_json::{Value, json};

use crate::support::{Folder, search};

fn two_files() -> Folder {
    Folder::with(&[("a", "é receive recieve\nnone\nreceive\n"), ("b", "x\r\nrecieve"), ("c", "none\n")])
}

#[test]
fn names_and_numbers() {
    let folder = two_files();
    assert_eq!(folder.found("recieve b"), "recieve\n");
    assert_eq!(folder.found("-Hn recieve b"), "b:2:recieve\n");
    assert_eq!(folder.found("-0 recieve b a"), "b:recieve\na:é receive recieve\n");
    assert_eq!(folder.found("-0 -j1 -I -n -N recieve"), "é receive recieve\nrecieve\n");
    assert_eq!(folder.found("-0 -j1 -n --heading recieve"), "a\n1:é receive recieve\n\nb\n2:recieve\n");
}

#[test]
fn counts_and_lists() {
    let folder = two_files();
    assert_eq!(folder.found("-j1 -c recieve"), "a:2\nb:1\n");
    assert_eq!(folder.found("-j1 -co recieve"), "a:3\nb:1\n");
    assert_eq!(folder.found("-c -m1 recieve a"), "1\n");
    assert_eq!(folder.found("-j1 -l --null recieve"), "a\0b\0");
    assert_eq!(folder.found("-q recieve"), "");
    folder.run("-c recieve c").finds_nothing();
    folder.run("-m0 recieve").finds_nothing();
}

#[test]
fn each_match_has_its_own_column_and_cost() {
    let folder = two_files();
    assert_eq!(folder.found("-no --show-cost -m1 recieve a"), "1:1:receive\n1:0:recieve\n");
    assert_eq!(folder.found("--vimgrep -m1 recieve a"), "a:1:4:é receive recieve\na:1:12:é receive recieve\n");
    assert_eq!(folder.found("--vimgrep -v recieve b"), "b:1:1:x\n");
}

#[test]
fn json_is_as_documented() {
    let expected =
        r#"{"path":"<stdin>","line":2,"cost":1,"text":"é\t\"receive\"","spans":[{"start":4,"end":11,"cost":1}]}"#;
    assert_eq!(search("x\ré\t\"receive\"\r\n", "--json recieve"), format!("{expected}\n"));
    let context: Value = serde_json::from_str(search("x\nhit\n", "--json -B1 hit").lines().next().unwrap()).unwrap();
    assert_eq!(context, json!({"path": "<stdin>", "line": 1, "context": true, "text": "x", "spans": []}));
}

#[test]
fn control_characters_pass_through_a_pipe_and_are_escaped_in_json() {
    let text = "hit \x1B[2J \x7F \u{9B} \u{202E}";
    assert_eq!(search(text, "hit"), format!("{text}\n"));
    let line = search(text, "--json hit");
    assert!(line.trim_end().bytes().all(|byte| (b' '..=b'~').contains(&byte)), "{line:?}");
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap()["text"], text);
}

#[test]
fn colour_on_request() {
    let expected = "\x1B[32m1\x1B[0m:a \x1B[1;31mreceive\x1B[0m \\x07\n";
    assert_eq!(search("a receive \x07\n", "-n --color always recieve"), expected);
}

#[test]
fn a_long_line_is_whole_unless_it_would_be_repeated() {
    let line = "needle ".repeat(100_000);
    assert!(search(&line, "needle") == format!("{line}\n"));
    let each = search(&line, "-0 --vimgrep needle");
    assert_eq!(each.lines().count(), 100_000);
    assert!(each.lines().all(|line| line.len() < 300));
    assert!(each.lines().last().unwrap().starts_with("<stdin>:1:699994:…"));
}

#[test]
fn files_never_mix_their_lines() {
    let folder = Folder::with(&[]);
    (0..8).for_each(|name| folder.write(name.to_string(), "a line that is a hit\n".repeat(60_000)));
    let out = folder.found("-j4 hit");
    let mut names = Vec::from_iter(out.lines().map(|line| line.strip_suffix(":a line that is a hit").unwrap()));
    assert_eq!(names.len(), 8 * 60_000);
    names.dedup();
    assert_eq!(names.len(), 8);
}
