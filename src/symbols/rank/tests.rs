use super::*;
use crate::symbols::extract::Definition;

const MAX_PATHS: usize = 8;

/// A name may be given as `Container name`.
fn outline_of(names: &[&str]) -> Outline {
    let (text, mut start) = (names.join("\n"), 0);
    let definitions = names.iter().map(|entry| {
        let container = entry.find(' ').map(|end| start..start + end);
        let name = container.as_ref().map_or(start, |it| it.end + 1)..start + entry.len();
        start = name.end + 1;
        Definition { name, kind: Kind::Function, container, is_declaration: false }
    });
    Outline::new(&text, &Vec::from_iter(definitions), |_| [0, 0])
}

fn ranks(query: &str, outline: &Outline, limit: usize) -> Vec<Rank> {
    let mut best = TopK::new(limit);
    SymbolRanker::new(query).rank(outline, "module", (0, 0), |_| true, &mut best);
    best.into_ranks()
}

fn symbols<'a>(query: &str, names: &[&'a str]) -> Vec<&'a str> {
    ranks(query, &outline_of(names), 100).iter().map(|rank| names[rank.symbol]).collect()
}

fn paths<'a>(query: &str, paths: &[&'a str]) -> Vec<&'a str> {
    let (mut ranker, mut best) = (PathRanker::new(query), TopK::new(MAX_PATHS));
    ranker.rank(&Signatures::new(paths.iter().copied()), 0, |file| paths[file], |_| 0, &mut best);
    best.into_ranks().iter().map(|rank| paths[rank.file]).collect()
}

fn marked(text: &str, ranges: Vec<Range<usize>>) -> String {
    let mut text = text.to_owned();
    for range in ranges.into_iter().rev() {
        text.insert(range.end, ']');
        text.insert(range.start, '[');
    }
    text
}

#[test]
fn every_query_style_finds_the_name() {
    let names = ["parse", "parseHeaders", "httpHandler", "parseHttpHeader", "writeHttpHeaders", "phase", "header"];
    let queries =
        ["parsehttpheader", "parse_http_header", "phh", "PHH", "parHttHea", "prase_http_header", "prsHttpHdr"];
    for query in queries.into_iter().chain(["http_haeder", "header http parse", "ttpHeader", "barseHttpHeader"]) {
        assert_eq!(symbols(query, &names).first(), Some(&"parseHttpHeader"), "{query}");
    }
    assert_eq!(symbols("haeder parse", &names), ["parseHeaders", "parseHttpHeader"]);
}

#[test]
fn closer_kinds_of_match_come_first() {
    let order =
        ["readFile", "READFILE", "read_file", "readFiles", "readFileToString", "tryReadFile", "raedFile", "raedFiel"];
    assert_eq!(symbols("readFile", &Vec::from_iter(order.into_iter().rev())), order);
}

#[test]
fn a_query_near_nothing_finds_nothing() {
    let names = ["parseHttpHeader", "a_very_long_name_with_the_quick_brown_fox_and_lazy_dog", "x"];
    for query in ["zzzz", "qwerty", "eryong_zz", "+", "ae_oo_ii"] {
        assert_eq!(symbols(query, &names), [""; 0], "{query}");
    }
}

#[test]
fn a_query_may_name_the_container() {
    let names = ["Client start", "start", "Server stop", "Server start", "Server restart"];
    for query in ["Server.start", "Server::strat", "sevrer#start", "net::Server::start", "server start", "Ser->sta"] {
        assert_eq!(symbols(query, &names).first(), Some(&"Server start"), "{query}");
    }
    assert_eq!(symbols("Server.", &names), ["Server stop", "Server start", "Server restart"]);
    assert_eq!(symbols("module.start", &names), ["start"]);
}

#[test]
fn punctuation_and_other_scripts_are_found() {
    let names = ["<=>", "operator<=", "größeÄndern", "получитьИмя", "用户名称", "cafe\u{301}"];
    assert_eq!(symbols("<=", &names), ["<=>", "operator<="]);
    for (query, index) in [("größe_andern", 2), ("поулчить", 3), ("пи", 3), ("名称", 4), ("CAFÉ", 5)] {
        assert_eq!(symbols(query, &names), [names[index]], "{query}");
    }
}

#[test]
fn highlights_show_what_matched() {
    let cases = [
        ("phh", "parseHttpHeader", "[p]arse[H]ttp[H]eader"),
        ("haeder parse", "parseHttpHeader", "[parse]Http[Header]"),
        ("httpHeader", "parse_http_header", "parse_[http_header]"),
        ("__init__", "__init__", "[__init__]"),
        ("cafe", "cafe\u{301}Noir", "[cafe\u{301}]Noir"),
        ("", "any", "any"),
    ];
    for (query, name, expected) in cases {
        assert_eq!(marked(name, SymbolRanker::new(query).highlights(&outline_of(&[name]).symbol(0), "")), expected);
    }
    for (query, expected) in [("confgi.rs", "src/net/[config.rs]"), ("net/conf", "src/[net]/[conf]ig.rs")] {
        assert_eq!(marked("src/net/config.rs", PathRanker::new(query).highlights("src/net/config.rs")), expected);
    }
}

#[test]
fn a_file_name_outweighs_folders() {
    let all = ["config/main.rs", "docs/deep/config.rs", "src/app_config.rs", "src/config.rs", "src/lib.rs"];
    assert_eq!(paths("config", &all), ["src/config.rs", "docs/deep/config.rs", "src/app_config.rs", "config/main.rs"]);
    for query in ["confgi.rs", "src/config.rs", "scr/config", "./src\\config.rs", "src conf", "config src", "srcconfig"]
    {
        assert_eq!(paths(query, &all).first(), Some(&"src/config.rs"), "{query}");
    }
    assert_eq!(paths("docs/", &all), ["docs/deep/config.rs"]);
    assert_eq!(paths("", &all).len(), all.len());
}

fn random_name(random: &mut fastrand::Rng, most_parts: usize) -> String {
    let parts = ["a", "b", "ab", "Ba", "get", "Set", "_", "_", "list", "NODE", "e", "1", "é", "名", "tt", "."];
    (0..random.usize(1..=most_parts)).map(|_| parts[random.usize(..parts.len())]).collect()
}

fn mistype(random: &mut fastrand::Rng, name: &str) -> String {
    let mut chars = Vec::from_iter(name.chars());
    for _ in 0..random.usize(..4) {
        let (at, letter) = (random.usize(..chars.len()), random.lowercase());
        match random.u8(..5) {
            0 => chars.insert(at, letter),
            1 if chars.len() > 1 => drop(chars.remove(at)),
            2 if at > 0 => chars.swap(at - 1, at),
            3 => chars.rotate_left(at),
            _ => chars[at] = letter,
        }
    }
    String::from_iter(chars)
}

#[test]
fn signatures_and_limits_change_no_result() {
    let (mut random, mut scores) = (fastrand::Rng::with_seed(6), 0);
    let names = Vec::from_iter((0..400).map(|index| random_name(&mut random, if index % 50 == 0 { 120 } else { 9 })));
    let outline = outline_of(&Vec::from_iter(names.iter().map(String::as_str)));
    for name in &names {
        let query = if random.bool() { mistype(&mut random, name) } else { random_name(&mut random, 4) };
        let mut ranker = SymbolRanker::new(&query);
        let mut rank = |symbol| {
            let (penalty, ..) = ranker.score(&outline.symbol(symbol), "module", [Some(ANY_TYPOS); 2])?;
            Some(Rank { penalty, tie_break: 0, file: 0, symbol })
        };
        let mut plain = Vec::from_iter((0..names.len()).filter_map(&mut rank));
        plain.sort_unstable();
        scores += plain.len();
        assert_eq!(ranks(&query, &outline, usize::MAX), plain, "{query}");
        assert_eq!(ranks(&query, &outline, 3), plain[..plain.len().min(3)], "{query}");
        assert_eq!(names[ranks(name, &outline, 1)[0].symbol], *name);
    }
    assert!(scores > 5000, "{scores}");
}

#[test]
fn signatures_and_limits_hide_no_path() {
    let mut random = fastrand::Rng::with_seed(7);
    let all = Vec::from_iter((0..200).map(|_| [0; 3].map(|_| random_name(&mut random, 4)).join("/")));
    let all = Vec::from_iter(all.iter().map(String::as_str));
    for path in &all {
        let query = mistype(&mut random, &path[path.find('/').unwrap() + 1..]);
        let mut ranker = PathRanker::new(&query);
        let mut plain =
            Vec::from_iter(all.iter().filter_map(|&path| Some((ranker.score(path, Penalty::MAX)?.0, path))));
        plain.sort_by_key(|&(penalty, _)| penalty);
        assert_eq!(paths(&query, &all), Vec::from_iter(plain.iter().take(MAX_PATHS).map(|&(_, path)| path)), "{query}");
    }
}

#[test]
fn the_bitap_filter_has_no_false_negatives() {
    let (mut random, mut scratch, mut scores) = (fastrand::Rng::with_seed(8), Scratch::default(), 0);
    for round in 0..30_000 {
        let name = random_name(&mut random, if round % 10 == 0 { 40 } else { 8 });
        let query = if random.bool() { mistype(&mut random, &name) } else { random_name(&mut random, 4) };
        let (needle, typos) = (Needle::new(&query), random.u32(..4));
        let score = needle.score_unfiltered(&name, typos, &mut scratch);
        assert_eq!(needle.score(&name, typos, &mut scratch), score, "{query} in {name}");
        scores += usize::from(score.is_some());
    }
    assert!(scores > 5000, "{scores}");
}

#[test]
fn ascii_is_cut_into_words_as_any_text_is() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..2000 {
        let text = String::from_iter((0..8).map(|_| char::from(b"azAZ09_@[`"[random.usize(..10)])));
        let (mut quick, mut plain) = (Vec::new(), Vec::new());
        folded_name::each_letter(&text, |offset, letter, starts_word| quick.push((offset, letter, starts_word)));
        folded_name::each_unicode_letter(&text, |offset, letter, starts_word| {
            plain.push((offset, letter, starts_word))
        });
        assert_eq!(quick, plain, "{text}");
    }
}

#[test]
fn typos_are_counted_as_the_text_search_counts_them() {
    let (mut random, mut scores) = (fastrand::Rng::with_seed(10), 0);
    for _ in 0..1500 {
        let mut word = || String::from_iter((0..random.usize(4..8)).map(|_| random.char('a'..='c')));
        let (typed, name) = (word(), word());
        let query = crate::Query { max_cost: Some(3), ..crate::Query::new(&typed) };
        let cost = |end| {
            crate::matcher::reference::find(&crate::Query { whole_record: true, ..query.clone() }, &name[..end]).pop()
        };
        let (least, allowed) = ((1..=name.len()).filter_map(cost).map(|hit| hit.cost).min(), random.u32(..4));
        let placed = place::with_typos(&FoldedName::of(&typed).chars, &FoldedName::of(&name), 0, allowed);
        assert_eq!(placed.map(|it| it.typos), least.filter(|&cost| cost <= allowed), "{typed} as {name}");
        scores += usize::from(placed.is_some());
    }
    assert!(scores > 300, "{scores}");
}
