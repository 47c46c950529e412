//! Choosing and ordering hits.

use crate::support::{Folder, native, search};

fn project() -> Folder {
    Folder::with(&[
        ("a.md", "Discussions\nopen a session\n"),
        ("src/b.py", "one\nuse(session)\nclass Session:\nfour\n"),
        ("tests/c.py", "use(session)\nsesion\n"),
    ])
}

#[test]
fn tight_matches_leave_out_punctuation_and_a_pipe_keeps_it() {
    assert_eq!(search("we receiv, then\n", "-o --tight receive"), "receiv\n");
    assert_eq!(search("we receiv, then\n", "-o receive"), "receiv,\n");
    assert_eq!(search("recieve and receive\n", "-o --min-cost 1 receive"), "recieve\n");
}

#[test]
fn closest_takes_the_least_cost_of_all_files() {
    let folder = Folder::with(&[("a", "abcdefghXX\n"), ("b", "abcdefghiX\nabcdefghXX\n"), ("c", "none\n")]);
    assert_eq!(folder.found("--closest abcdefghij"), "b:abcdefghiX\n");
    assert_eq!(project().found("--closest sesion"), native("tests/c.py:sesion\n"));
    assert_eq!(folder.listed("--closest --all abcdefghij"), ["a", "b"]);
    folder.run("--closest zzzzzz").finds_nothing();
    folder.run("--closest abcdefghij a missing").fails_with("missing");
    folder.run("--closest -v x").fails_with("closest and invert");
}

#[test]
fn sorting_and_the_limit_span_all_files() {
    let folder = project();
    let places = |args: &str| {
        let out = folder.found(&format!("-n {args} sesion"));
        Vec::from_iter(out.lines().map(|line| line.rsplit(std::path::MAIN_SEPARATOR).next().unwrap()[..6].to_owned()))
            .join(" ")
    };
    assert_eq!(places("--sort relevance"), "c.py:2 b.py:3 b.py:2 c.py:1 a.md:2 a.md:1");
    assert_eq!(places("--sort relevance --limit 2"), "c.py:2 b.py:3");
    assert_eq!(places("--sort cost --limit 3"), "c.py:2 a.md:1 a.md:2");
    assert_eq!(places("--sort cost -m 1"), "a.md:1 b.py:2 c.py:1");
    assert_eq!(places("--sort path"), "a.md:1 a.md:2 b.py:2 b.py:3 c.py:1 c.py:2");
    assert_eq!(places("--limit 3"), "a.md:1 a.md:2 b.py:2");
    assert_eq!(folder.found("-l --sort relevance sesion"), native("tests/c.py\nsrc/b.py\na.md\n"));
    assert_eq!(folder.found("-c --sort relevance --limit 4 sesion"), native("tests/c.py:2\nsrc/b.py:2\n"));
    assert_eq!(folder.found("-c --limit 3 sesion"), native("a.md:2\nsrc/b.py:1\n"));
}

#[test]
fn each_sorted_hit_has_its_own_context() {
    let shown = "2-use(session)\n3:class Session:\n4-four\n--\n1-one\n2:use(session)\n3-class Session:\n";
    assert_eq!(project().found("-n -C1 --sort relevance sesion src/b.py"), shown);
}

#[test]
fn spellings_are_listed_and_chosen() {
    let folder = project();
    let listed = "sesion\t0\t1\tsesion\nsession\t1\t3\tsession\nSession\t1\t1\tSession\nssion\t1\t1\tDiscussions\n";
    assert_eq!(folder.found("--spellings sesion"), listed);
    assert_eq!(
        folder.found("--spellings --json --limit 1 sesion"),
        "{\"text\":\"sesion\",\"cost\":0,\"count\":1,\"example\":\"sesion\"}\n"
    );
    assert_eq!(
        folder.found("-I --sort path --spelling ssion --spelling Session sesion"),
        "Discussions\nclass Session:\n"
    );
    folder.run("--spellings zzzzzz").finds_nothing();
    folder.run("--spellings -c sesion").fails_with("--count");
}

#[test]
fn file_types_have_ripgreps_names() {
    let folder = project();
    assert_eq!(folder.listed("-t py sesion"), ["src/b.py", "tests/c.py"]);
    assert_eq!(folder.listed("-T py sesion"), ["a.md"]);
    assert_eq!(folder.listed("-t py -g !tests sesion . a.md"), ["./src/b.py", "a.md"]);
    assert_eq!(folder.found("--paths -t md a"), "a.md\n");
    assert!(folder.found("--type-list").lines().any(|line| line == "rust: *.rs"));
    folder.run("-t pyhton x").fails_with("pyhton; nearmiss --type-list");
}

#[test]
fn named_folders_keep_source_before_tests() {
    let folder = Folder::with(&[("docs/tests/a.py", "x = state\n"), ("docs/z/a.py", "x = state\n")]);
    for paths in ["docs", "docs/tests docs/z"] {
        assert_eq!(
            folder.found(&format!("-l --sort relevance state {}", native(paths))),
            native("docs/z/a.py\ndocs/tests/a.py\n")
        );
    }
}
