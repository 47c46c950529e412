//! `--symbols`, `--paths` and the `subsequence` syntax.

mod inputs;

use crate::support::{Folder, Run, search};

fn project() -> Folder {
    Folder::with(&[
        ("a.rs", "// receive\nfn send() { receive() }\nfn receive() {}\n"),
        ("net.py", "class Server:\n    def receive_all(self): pass\n"),
        ("notes.txt", "fn receive() {}\n"),
        ("ignored.rs", "fn receive() {}\n"),
        (".ignore", "ignored.rs\n"),
        ("src/config.rs", ""),
        ("config/main.rs", ""),
    ])
}

#[test]
fn symbols_come_best_first() {
    let folder = project();
    assert_eq!(folder.found("--symbols recieve"), "a.rs:3:function receive\nnet.py:2:method Server.receive_all\n");
    assert_eq!(folder.found("--symbols recieve -m1 --vimgrep"), "a.rs:3:4:function receive\n");
    assert_eq!(folder.found("--symbols recieve net.py"), folder.found("--symbols recieve -g *.py"));
    assert_eq!(folder.found("--symbols recieve --no-ignore").lines().count(), 3);
    assert_eq!(folder.found("--symbols recieve -q"), "");
    assert!(folder.found("--symbols ra --color always").contains("\x1B[1;31mr\x1B[0meceive_\x1B[1;31ma\x1B[0mll"));
}

#[test]
fn symbols_as_json() {
    let expected = [
        r#"{"path":"a.rs","line":3,"name":"receive","kind":"function"}"#,
        r#"{"path":"net.py","line":2,"name":"receive_all","kind":"method","container":"Server"}"#,
    ];
    assert_eq!(Vec::from_iter(project().found("--json --symbols recieve").lines()), expected);
}

#[test]
fn names_of_several_words_are_found_too() {
    let folder = Folder::with(&[("a.cs", "namespace Acme.Billing {}"), ("b.md", "# Getting \x1B started")]);
    assert_eq!(folder.found("--symbols acmebiling"), "a.cs:1:namespace Acme.Billing\n");
    assert!(folder.found("--symbols getingstarted --color always").contains(r"ing \x1B started"));
}

#[test]
fn tests_are_found_by_their_titles() {
    let folder = Folder::with(&[("a.js", "it.only(\n  'adds two numbers', () => {});"), ("b.js", "let it = 1;")]);
    assert_eq!(folder.found("--symbols addstwonumbers"), "a.js:2:test adds two numbers\n");
}

#[test]
fn keys_in_quotes_are_found_by_all_their_words() {
    let folder = Folder::with(&[("a.js", "const rules = {'no-unused-vars': 1};")]);
    assert_eq!(folder.found("--symbols nounusedvars"), "a.js:1:property rules.no-unused-vars\n");
}

#[test]
fn a_script_is_read_and_a_named_file_of_no_known_language_is_reported() {
    let folder = Folder::with(&[("tool", "#!/usr/bin/env python3\ndef main(): pass"), ("notes", "def main(): pass")]);
    assert_eq!(folder.found("--symbols main"), "tool:2:function main\n");
    let run = folder.run("--symbols main notes");
    assert_eq!((run.status, run.err.as_str()), (1, "nearmiss: notes: no symbols, because its language is not known\n"));
}

#[test]
fn code_with_an_unknown_extension_is_read_by_its_keywords() {
    let folder = Folder::with(&[("a.xyz", "proc main() {}"), ("b.xyz", "function main is first")]);
    assert_eq!(folder.found("--symbols main"), "a.xyz:1:function main\n");
}

#[test]
fn paths_come_best_first() {
    let folder = project();
    let found = |args| folder.found(args).replace('\\', "/");
    assert_eq!(found("--paths confgi"), "src/config.rs\nconfig/main.rs\n");
    assert_eq!(found("--paths confgi.rs src --null"), "src/config.rs\0");
    assert_eq!(found("--paths nte.py --json"), "{\"path\":\"net.py\"}\n");
    folder.run("--paths src src").finds_nothing();
}

#[test]
fn exit_statuses_are_those_of_a_search() {
    let folder = project();
    for mode in ["--symbols", "--paths"] {
        folder.run(&format!("{mode} zzzqqq")).finds_nothing();
        folder.run(mode).fails_with("no query");
        folder.run(&format!("{mode} x missing")).fails_with("missing");
        folder.run(&format!("{mode} x -k 2")).fails_with("cannot be used with");
    }
}

#[test]
fn a_subsequence_is_searched_for_in_text() {
    let text = "class BalanceForm\nFormB\n";
    for engine in ["auto", "subsequence-scan", "subsequence-index"] {
        assert_eq!(search(text, &format!("--syntax subsequence BForm -o --best --engine {engine}")), "B\nForm\n");
    }
    assert_eq!(search(text, "--syntax subsequence BForm -v"), "FormB\n");
}

#[test]
fn a_file_that_crashes_the_parser_is_reported_and_the_others_are_listed() {
    let folder = Folder::with(&[("a.rb", "def first; end"), ("z.py", "def last(): pass")]);
    inputs::crashing().iter().for_each(|(name, text)| folder.write(name, text));
    for args in ["--symbols", "-j1 --symbols"] {
        let run = Run::from(folder.command(args).arg("").output().unwrap());
        assert_eq!((run.status, run.out.as_str()), (2, "a.rb:1:method first\nz.py:1:function last\n"));
        let mut messages = Vec::from_iter(run.err.lines().map(|line| line.split(" (").next().unwrap()));
        messages.sort_unstable();
        assert_eq!(messages, inputs::crashing().map(|(name, _)| format!("nearmiss: {name}: the parser crashed")));
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 6, "there should be no core dump");
}

#[test]
fn a_file_that_stalls_the_parser_is_reported_and_the_others_are_listed() {
    let folder = Folder::with(&[("a.py", &inputs::stalling()), ("z.py", "def last(): pass")]);
    let run = Run::from(folder.command("--symbols").arg("").output().unwrap());
    assert_eq!((run.status, run.out.as_str()), (2, "z.py:1:function last\n"));
    assert_eq!(run.err, "nearmiss: a.py: it takes too long to parse, so symbols from line 1 on may be missing\n");
}

/// In quadratic time, each file would be far over the parser's time limit.
#[test]
fn long_runs_of_comment_lines_are_parsed() {
    let python = format!("def f():\n    x = 1\n{}    return x\ndef after(): pass\n", "    # c\n".repeat(100_000));
    let script = format!("x = a\n{}  .b()\nfunction after() {{}}\n", "  // c\n".repeat(100_000));
    let folder = Folder::with(&[("a.py", &python), ("b.js", &script), ("c.ts", &script), ("d.tsx", &script)]);
    let expected = ["a.py:100004", "b.js:100003", "c.ts:100003", "d.tsx:100003"];
    assert_eq!(folder.found("--symbols after"), expected.map(|place| format!("{place}:function after\n")).concat());
}
