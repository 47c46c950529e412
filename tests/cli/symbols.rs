//! `--symbols`, `--paths` and the `subsequence` syntax.

use crate::support::{Folder, search};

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
