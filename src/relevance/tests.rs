use std::path::Path;

use super::definition::{Role, role};
use super::edges::Edge;
use super::*;
use crate::{Matcher, Query};

#[test]
fn edges_lie_at_words_humps_digits_and_underscores() {
    use Edge::*;
    for (marked, want) in [
        ("|a", Word),
        ("a|.b", Word),
        ("é |b", Word),
        ("user|Name", SubWord),
        ("HTTP|Server", SubWord),
        ("user|_name", SubWord),
        ("utf|8", SubWord),
        ("HT|TP", Inside),
        ("ses|sion", Inside),
        ("ж|ук", Inside),
    ] {
        assert_eq!(Edge::at(&marked.replace('|', ""), marked.find('|').unwrap()), want, "{marked}");
    }
}

#[test]
fn definitions_are_told_from_uses_in_common_languages() {
    let cases: [(Role, &[&str]); 6] = [
        (
            Role::Type,
            &[
                "class Name(Base):",
                "pub(crate) struct Name<'a> {",
                "pub struct Name;",
                "struct Name {",
                "export default abstract class Name extends Base {",
                "type Name struct {",
                "\tName interface {",
                "export type Name = string;",
                "typedef unsigned long Name;",
                "} Name;",
                "public enum Name implements Base {",
                "  module Name",
            ],
        ),
        (
            Role::Function,
            &[
                "    async def Name(self):",
                "pub const fn Name() {",
                "func (s *Server) Name(a int) error {",
                "local function M.Name(a)",
                "  def self.Name",
                "static int Name(struct device *dev,",
                "    public static List<String> Name(int a) throws Error {",
                "  Name(a: string): void {",
                "#define Name 1",
            ],
        ),
        (Role::Value, &["Name = 3", "export const Name = () => {", "    let mut Name = 0;", "static Name: u8 = 0;"]),
        (
            Role::Use,
            &[
                "\tstruct Name *next;",
                "struct Name;",
                "class Name;",
                "    return Name(a)",
                "    if Name(a) {",
                "    x = Name(a)",
                "    Name = 3",
                "int Name(void);",
                "the class Name is",
                "class Other(Name):",
                "def other(self: Name):",
                "def other(a=b.Name):",
                "let other: Name = 0;",
                "  type Name,",
                "  Name('x', () => {",
                "const Name *other = 0;",
            ],
        ),
        (Role::Import, &["from a import Name", "import type { Name } from 'a';", "pub use a::Name;"]),
        (Role::Comment, &["// class Name {", " * Name", "# Name"]),
    ];
    for (want, lines) in cases {
        for line in lines {
            let start = line.find("Name").unwrap();
            assert_eq!(role(line, &(start..start + 4)), want, "{line}");
        }
    }
}

#[test]
fn a_path_tells_what_its_file_is_for() {
    use FileClass::*;
    let cases: [(FileClass, &[&str]); 7] = [
        (Source, &["src/latest.rs", "contest/Protest.java", "CMakeLists.txt", "src/flask/testing.py", "İ.c", ""]),
        (Test, &["tests/a.py", "a/test_b.py", "a/b_test.go", "a/b.spec.ts", "a/FooTest.java", "App.Tests/A.cs"]),
        (Example, &["examples/tests/a.py"]),
        (Doc, &["README", "docs/conf.py", "Documentation/a", "src/notes.md"]),
        (Vendored, &["vendor/a/b_test.go", "web/node_modules/a/README.md"]),
        (Generated, &["Cargo.lock", "package-lock.json", "api/v1.pb.go", "dist/a.js"]),
        (Minified, &["static/jquery.min.js", "a.js.map"]),
    ];
    for (want, paths) in cases {
        paths.iter().for_each(|path| assert_eq!(FileClass::of(Path::new(path)), want, "{path}"));
    }
}

#[test]
fn distance_grows_from_the_current_document_outwards() {
    let mut focus = Focus::default();
    assert_eq!(focus.distance("file:///a"), Distance::UNKNOWN);
    focus.add_current("file:///p/src/net/a.rs");
    focus.add_recent("file:///p/src/net/a.rs", 0);
    focus.add_recent("file:///q/z.rs", 1);
    let uris = ["p/src/net/a.rs", "q/z.rs", "p/src/net/b.rs", "p/src/net/tls/b.rs", "p/src/network.rs", "p/b.rs"];
    let distances = uris.map(|uri| focus.distance(&format!("file:///{uri}")).to_number());
    assert_eq!(distances, [0, 2, 257, 258, 259, 260]);
}

/// Each line is `path: text`.
fn ranked<'a>(pattern: &str, lines: &[&'a str]) -> Vec<&'a str> {
    let matcher = Matcher::new(&Query::new(pattern)).unwrap();
    let mut hits = Vec::from_iter(lines.iter().map(|line| {
        let (path, text) = line.split_once(": ").unwrap();
        let found = matcher.find(text).remove(0);
        let file = FileRank { class: FileClass::of(Path::new(path)), distance: Distance::UNKNOWN };
        (
            *line,
            Relevance {
                cost: found.cost,
                file,
                signals: Signals::of(text, found.cost, &found.spans, 0, &Typed::of(matcher.query())),
            },
        )
    }));
    hits.sort_by_key(|(line, it)| (Order::Relevance.key(it.cost, it.file), *line));
    sort_by_relevance(&mut hits, |&(_, relevance)| relevance);
    hits.into_iter().map(|(line, _)| line).collect()
}

#[test]
fn the_right_word_comes_first_and_then_the_right_place() {
    let lines = [
        "z.py: class Session:",
        "y.py: class SessionStore:",
        "tests/z.py: class Session:",
        "z_pb2.py: class Session:",
        "x.py: open(session)",
        "w.py: from a import session",
        "tests/a.py: open(session)",
        "docs/a.rst: open a session",
        "vendor/a.py: open(session)",
        "a.min.js: open(session)",
        "b.py: lesion = 1",
        "a.py: check(permissions)",
    ];
    assert_eq!(ranked("sesion", &lines), lines);
}

#[test]
fn each_kind_of_typo_halves_the_likelihood_by_its_own_amount() {
    for (pattern, spelling, halvings) in [
        ("messags", "Messages", 0),
        ("recieve", "receive", 0),
        ("unntil", "until", 0),
        ("seperate", "separate", 4),
        ("visiable", "visible", 6),
        ("messags", "message", 8),
        ("sesion", "lesion", 12),
        ("xseperate", "separate", 16),
        ("xqz", "", 20),
        ("mess.gs", "message", 0),
    ] {
        assert_eq!(Typed::of(&Query::new(pattern)).halvings(spelling), halvings, "{pattern} for {spelling}");
    }
}

#[test]
fn a_likely_typo_outweighs_a_commoner_word() {
    let lines = ["z.py: send(messages)", "a.py: class Message:", "b.py: send(message)", "c.py: send(message)"];
    assert_eq!(ranked("messags", &lines), lines);
    assert_eq!(spellings("messags", &["message message messages"], 1).0, ["messages 1 1 messages"]);
}

#[test]
fn an_empty_match_has_the_same_signals_in_every_band() {
    let whole = Matcher::new(&Query::new("x*").max_cost(1)).unwrap();
    let signals = |matcher: &Matcher, text: &str| {
        let found = matcher.find(text).remove(0);
        Signals::of(text, found.cost, &found.spans, 0, &Typed::default())
    };
    assert_eq!(signals(&whole, "ab"), signals(&whole.capped(0, &Default::default()), "ab"));
    assert!(signals(&whole, "axb").penalty < signals(&whole, "ab").penalty);
}

#[test]
fn a_lower_cost_always_comes_first() {
    let lines = ["a.min.js: xxsesionxx", "a.py: class Session:"];
    assert_eq!(ranked("sesion", &lines), lines);
}

fn spellings(pattern: &str, parts: &[&str], limit: usize) -> (Vec<String>, bool) {
    let (matcher, mut all) = (Matcher::new(&Query::new(pattern).tight(true)).unwrap(), SpellingCounts::default());
    for part in parts {
        let mut counts = SpellingCounts::default();
        matcher.find(part).iter().for_each(|hit| counts.add(part, &hit.spans, 0));
        all.merge(counts);
    }
    let (spellings, is_truncated) = all.into_spellings(limit, &Typed::of(matcher.query()));
    (spellings.iter().map(|it| format!("{} {} {} {}", it.text, it.cost, it.count, it.example)).collect(), is_truncated)
}

#[test]
fn spellings_come_by_cost_and_then_whole_words_before_fragments() {
    let parts = ["permissions permissions\nmission, session", "emission get_session session sesion"];
    let all = ["sesion 0 1 sesion", "session 1 3 session", "ssion 1 4 permissions"].map(String::from);
    assert_eq!(spellings("sesion", &parts, 3), (all.to_vec(), false));
    assert_eq!(spellings("sesion", &parts, 2), (all[..2].to_vec(), true));
}

#[test]
fn endless_spellings_are_cut_to_the_likeliest() {
    let text: String = (0..1000).map(|number| format!("common {number}\n")).collect();
    let (spellings, is_truncated) = spellings(r"\w+", &[&text], usize::MAX);
    assert_eq!((&*spellings[0], is_truncated), ("common 0 1000 common", true));
    assert!(spellings.len() < 100);
}
