use std::ops::Range;
use std::sync::Arc;

use super::extract::Definition;
use super::outline::Outline;
use super::prior::{prior, tie_break};
use super::rank::penalty::{LOOSE_MARGIN, NOT_SOURCE, Penalty};
use super::rank::tests::{mistype, random_name};
use super::rank::{Mode, PathRanker, Scratch};
use super::segment::Segment;
use super::*;
use crate::cancel::Cancel;
use crate::relevance::{Distance, FileClass};

/// A name may be given as `Container name`, and may start with its kind, as in `class=Name`.
fn table(path: &str, package: &str, names: &[&str]) -> Arc<Table> {
    let (text, mut end) = (names.join("\n"), 0);
    let definitions = names.iter().map(|entry| {
        let (kind, rest) = entry
            .split_once('=')
            .and_then(|(kind, rest)| Some((Kind::from_tag(kind)?, rest)))
            .unwrap_or((Kind::Function, entry));
        let start = end + entry.len() - rest.len();
        let container = rest.find(' ').map(|end| start..start + end);
        let name = container.as_ref().map_or(start, |it| it.end + 1)..start + rest.len();
        end = name.end + 1;
        Definition { name, kind, container, is_declaration: false }
    });
    Arc::new(Table::of_outline(
        path.as_ref(),
        package,
        Outline::new(&text, &Vec::from_iter(definitions), Default::default()),
    ))
}

fn hits<'a>(query: &str, tables: &'a [Arc<Table>], catalog: &mut Catalog, limit: usize) -> Vec<SymbolHit<'a>> {
    let (tables, query) = (Vec::from_iter(tables), SymbolQuery { text: query, limit, wants: &|_| true });
    catalog.update(&tables);
    rank_symbols(catalog, &tables, &query, |_| Distance::UNKNOWN, &Cancel::default())
}

fn symbols(query: &str, names: &[&str]) -> Vec<String> {
    let describe = |SymbolHit { symbol, .. }: &SymbolHit<'_>| {
        Vec::from_iter(symbol.container.into_iter().chain([symbol.name])).join(" ")
    };
    hits(query, &[table("module.rs", "", names)], &mut Catalog::default(), 100).iter().map(describe).collect()
}

/// The paths of the hits among files with one symbol each.
fn files<'a>(query: &str, files: &[(&'a str, &str)]) -> Vec<&'a str> {
    let tables = Vec::from_iter(files.iter().map(|(path, name)| table(path, "", &[name])));
    hits(query, &tables, &mut Catalog::default(), 100).iter().map(|hit| files[hit.file].0).collect()
}

fn path_list<'a>(paths: &[&'a str]) -> PathList<&'a str> {
    PathList::new(paths.iter().map(|&path| (path, path.to_owned())).collect())
}

fn paths<'a>(query: &str, paths: &[&'a str]) -> Vec<&'a str> {
    rank_paths(&[&path_list(paths)], query, 8, |_| Distance::UNKNOWN).iter().map(|hit| *hit.item).collect()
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
    let loose = ["prsHtxpHdr", "praHttHea", "asehtpedr", "rsHttpHdr"];
    for query in
        queries.into_iter().chain(["http_haeder", "header http parse", "ttpHeader", "barseHttpHeader"]).chain(loose)
    {
        assert_eq!(symbols(query, &names)[0], "parseHttpHeader", "{query}");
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
fn a_loose_match_is_listed_only_if_nothing_is_much_better() {
    assert_eq!(symbols("asehtpedr", &["parseHttpHeader"]), ["parseHttpHeader"]);
    assert_eq!(symbols("asehtpedr", &["parseHttpHeader", "asehtpedr"]), ["asehtpedr"]);
}

#[test]
fn one_typo_beats_scattered_letters() {
    assert_eq!(symbols("lables", &["labelNames", "Labels"])[0], "Labels");
}

#[test]
fn a_typo_keeps_the_order_of_styles() {
    for (query, first) in
        [("WalkBiulder", "WalkBuilder"), ("walk_biulder", "walk_builder"), ("WALK_BIULDER", "WALK_BUILDER")]
    {
        assert_eq!(symbols(query, &["WALK_BUILDER", "walk_builder", "walkBuilder", "WalkBuilder"])[0], first);
    }
}

#[test]
fn a_mistyped_word_does_not_take_the_letters_of_the_next() {
    for query in ["token usetr", "token usre"] {
        assert_eq!(symbols(query, &["save_user_token"]), ["save_user_token"], "{query}");
    }
}

#[test]
fn source_comes_first_and_headings_last() {
    let order = ["src/a.js", "tests/a.js", "examples/a.js", "vendor/a.js", "a.generated.js", "a.min.js", "a.md"];
    let all = Vec::from_iter(
        order.iter().rev().map(|&path| (path, if path == "a.md" { "heading=render" } else { "render" })),
    );
    for query in ["render", "rendre", "ren"] {
        assert_eq!(files(query, &all), order, "{query}");
    }
}

#[test]
fn capitals_count_if_they_are_typed() {
    let all = [("tests/a.py", "spider"), ("b.py", "field=Request spider"), ("c.py", "class=Spider")];
    for query in ["spider", "spidre"] {
        assert_eq!(files(query, &all), ["c.py", "b.py", "tests/a.py"], "{query}");
    }
    let all = [
        ("a.py", "method=Agent request"),
        ("b.py", "class=Request"),
        ("request.py", "class=Request"),
        ("z.py", "request"),
    ];
    assert_eq!(files("request", &all), ["z.py", "request.py", "b.py", "a.py"]);
    assert_eq!(files("Spider", &[("a.py", "spider"), ("tests/b.py", "class=Spider")]), ["tests/b.py", "a.py"]);
}

#[test]
fn a_query_may_name_the_container() {
    let names = ["Client start", "start", "Server stop", "Server start", "Server restart"];
    for query in ["Server.start", "Server::strat", "sevrer#start", "net::Server::start", "server start", "Ser->sta"] {
        assert_eq!(symbols(query, &names)[0], "Server start", "{query}");
    }
    assert_eq!(symbols("Server.", &names), ["Server stop", "Server start", "Server restart"]);
    assert_eq!(symbols("Server.addr", &["Server Addr", "field=Server addr"]), ["Server addr", "Server Addr"]);
    assert_eq!(symbols("module.start", &names)[..3], ["start", "Client start", "Server start"]);
}

#[test]
fn a_typed_separator_means_a_member() {
    for query in ["Expr::Field", "Expr::Feild"] {
        assert_eq!(symbols(query, &["ExprField", "Expr Field"]), ["Expr Field", "ExprField"], "{query}");
    }
    let order = ["Server.start", "Server startAll", "server_start", "Server stark"];
    assert_eq!(symbols("Server.start", &Vec::from_iter(order.into_iter().rev())), order);
}

#[test]
fn capitals_in_a_member_make_those_of_its_container_count() {
    let all = [("a.go", "method=Labels Labels"), ("labels/b.go", "struct=Labels")];
    assert_eq!(files("labels.Labels", &all), ["labels/b.go", "a.go"]);
    assert_eq!(files("Labels.Labels", &all), ["a.go", "labels/b.go"]);
}

#[test]
fn a_type_comes_before_what_is_nested() {
    for (query, nested, first) in [
        ("gson", "constant=Parser gson", "class=Gson"),
        ("app", "run_command app", "class=App"),
        ("conn", "Adapter conn", "module=Plug Conn"),
    ] {
        assert_eq!(files(query, &[("a.x", nested), ("b.x", first)]), ["b.x", "a.x"], "{query}");
    }
    assert_eq!(files("main", &[("build.rs", "main"), ("src/main.rs", "main")]), ["src/main.rs", "build.rs"]);
}

#[test]
fn a_leading_underscore_counts() {
    assert_eq!(symbols("_parants", &["parents", "field=_parents"]), ["_parents", "parents"]);
    assert_eq!(symbols("read file", &["_read_file", "read_file"]), ["read_file", "_read_file"]);
}

#[test]
fn a_folder_and_a_name_may_be_typed_without_the_slash() {
    assert_eq!(paths("dbc", &["db/dbcache.cc", "db/c.cc"]), ["db/c.cc", "db/dbcache.cc"]);
    assert_eq!(paths("webinit", &["web/__init__.py", "web/init.py"]), ["web/init.py", "web/__init__.py"]);
    let order = ["table_format.h", "table/format.h", "doc/table_format.md"];
    assert_eq!(paths("tableformat", &Vec::from_iter(order.into_iter().rev())), order);
}

#[test]
fn a_file_is_a_container_of_what_has_another() {
    let all = [("helpers.php", "App slugify"), ("other.php", "App slugify"), ("z.php", "helpers slugify")];
    for query in ["helpers.slugify", "helpres.slugify", "helpers slugify"] {
        assert_eq!(files(query, &all), ["z.php", "helpers.php"], "{query}");
    }
}

#[test]
fn an_extension_finds_its_files_first() {
    let all = ["src/mod.rs", "src/md.rs", "docs/a_long_name_of_many_words.md", "README.md"];
    assert_eq!(paths(".md", &all)[..2], ["README.md", "docs/a_long_name_of_many_words.md"]);
    assert_eq!(paths(".env", &["env.rs", "prod.env", "tests/.env"]), ["tests/.env", "prod.env", "env.rs"]);
}

#[test]
fn packages_namespaces_and_folders_are_containers() {
    let all = [("web/a.go", "Open"), ("tsdb/wal/a.go", "Open"), ("tsdb/db.go", "DB Open"), ("tsdb/head.go", "Open")];
    assert_eq!(files("tsdb.Open", &all), ["tsdb/head.go", "tsdb/wal/a.go", "tsdb/db.go"]);
    assert_eq!(files("tsbd.Open", &all), ["tsdb/head.go"]);
    assert_eq!(files("tsdb.wal.Open", &[("wal/a.go", "Open"), all[1]]), ["tsdb/wal/a.go", "wal/a.go"]);
    let all = [("a.php", "Other Client"), ("b.php", "App\\Http Client"), ("c.php", "App Client")];
    assert_eq!(files("App\\Client", &all), ["c.php", "b.php"]);
    assert_eq!(files("\\App\\Http\\Client", &all)[0], "b.php");
    let root = [table("a.go", "other", &["New"]), table("b.go", "gin", &["New"])];
    assert_eq!(Vec::from_iter(hits("gin.New", &root, &mut Catalog::default(), 9).iter().map(|hit| hit.file)), [1]);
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
        ("prsHtxpHdr", "parseHttpHeader", "[p]a[rs]e[HttpH]ea[d]e[r]"),
        ("", "any", "any"),
    ];
    for (query, name, expected) in cases {
        let tables = [table("a.rs", "", &[name])];
        assert_eq!(marked(name, hits(query, &tables, &mut Catalog::default(), 1).remove(0).highlights), expected);
    }
    for (query, expected) in [("confgi.rs", "src/net/[config.rs]"), ("net/conf", "src/[net]/[conf]ig.rs")] {
        let list = path_list(&["src/net/config.rs"]);
        let hit = rank_paths(&[&list], query, 1, |_| Distance::UNKNOWN).remove(0);
        assert_eq!(marked(hit.label, hit.highlights), expected);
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

#[test]
fn a_named_folder_outweighs_a_file_name_with_the_same_words() {
    let order = ["lib/http/request/__init__.py", "lib/http/request/form.py", "tests/test_http_request.py"];
    assert_eq!(paths("http/request", &Vec::from_iter(order.into_iter().rev())), order);
    let all = ["web/AlertmanagerDiscoveryPage.tsx", "discovery/manager_test.go", "discovery/manager.go"];
    for query in ["manager discovery", "discovery manager", "discvoery/manager", "discoverymanager"] {
        assert_eq!(paths(query, &all)[0], "discovery/manager.go", "{query}");
    }
    assert_eq!(paths("client_", &["client.go", "client_test.go"]), ["client_test.go", "client.go"]);
    assert_eq!(paths("a.go", &["a.go.in", "tests/a.go"]), ["tests/a.go", "a.go.in"]);
    assert_eq!(paths("util", &["tests/util.py", "lib/deep/util.py"]), ["lib/deep/util.py", "tests/util.py"]);
}

/// Sorts matches, and applies the rule for listing loose ones. Each is a key, with its penalty first, and a mode.
fn listed<T: Ord + Copy>(mut matches: Vec<(Penalty, u32, T, Mode)>) -> Vec<T> {
    matches.sort_unstable();
    let (mut seen, best) = (std::collections::BTreeSet::new(), matches.first().map_or(0, |it| it.0));
    matches.retain(|&(penalty, _, item, mode)| {
        (mode == Mode::Close || penalty <= best + LOOSE_MARGIN) && seen.insert(item)
    });
    matches.into_iter().map(|(_, _, item, _)| item).collect()
}

/// Scores every symbol in every way, with no ceiling.
fn plain_symbols(query: &str, segments: &[Segment]) -> Vec<(usize, usize)> {
    let (query, mut scratch, mut matches) = (ParsedQuery::new(query), Scratch::default(), Vec::new());
    for (file, segment) in segments.iter().enumerate() {
        let (table @ Table { outline, .. }, qualified) = (&*segment.tables[0], query.qualified.as_ref());
        let scopes = qualified.map(|it| (it, segment.match_scopes(it)));
        for (number, mode) in (0..outline.len()).flat_map(|number| [(number, Mode::Close), (number, Mode::Loose)]) {
            let scopes = scopes.as_ref().filter(|(it, _)| it.is_explicit || mode == Mode::Close);
            let member =
                scopes.and_then(|(it, scopes)| Some((&it.name, scopes.penalty(0, outline.container_number(number))?)));
            let symbol = outline.symbol(number);
            for (needle, outer) in [(&query.name, 0)].into_iter().chain(member) {
                let inner = match mode {
                    Mode::Close => needle.penalty_unfiltered(symbol.name, mode, Penalty::MAX, &mut scratch),
                    Mode::Loose => needle.penalty(symbol.name, mode, Penalty::MAX, &mut scratch),
                };
                let tie_break = tie_break(needle, &symbol, table, Distance::UNKNOWN);
                let place = (file, symbol.name.as_ptr().addr());
                matches
                    .extend(inner.map(|inner| (outer + inner + prior(needle, &symbol, table), tie_break, place, mode)));
            }
        }
    }
    listed(matches)
}

#[test]
fn indexes_limits_and_earlier_tables_change_no_result() {
    let (mut random, mut scores) = (fastrand::Rng::with_seed(6), 0);
    let random_table = |random: &mut fastrand::Rng, size: usize| {
        let names = Vec::from_iter((0..size).map(|index| {
            let name = random_name(random, if index % 50 == 49 { 120 } else { 9 });
            if random.bool() { name } else { format!("{} {name}", random_name(random, 2)) }
        }));
        let path = format!("{}/{}.rs", ["src", "tests", "ab"][random.usize(..3)], random_name(random, 2));
        Segment::new(vec![table(&path, "", &Vec::from_iter(names.iter().map(String::as_str)))])
    };
    // The first has more names than a tile.
    let mut segments = Vec::from_iter([700, 0, 3, 20, 90, 5, 5, 40].map(|size| random_table(&mut random, size)));
    let mut catalog = Catalog::default();
    for round in 0..300 {
        let (changed, size) = (random.usize(1..segments.len()), random.usize(..60));
        segments[changed] = random_table(&mut random, size);
        let tables = Vec::from_iter(segments.iter().map(|segment| segment.tables[0].clone()));
        if round % 20 == 0 {
            catalog.compact(&Vec::from_iter(&tables));
            assert!(catalog.parts.len() <= 5, "{}", catalog.parts.len());
        }
        let name = tables[0].outline.symbol(random.usize(..700)).name;
        let query = if random.bool() { mistype(&mut random, name) } else { random_name(&mut random, 4) };
        if query.trim().is_empty() {
            continue;
        }
        let plain = plain_symbols(&query, &segments);
        scores += plain.len();
        for limit in [3, usize::MAX] {
            let found = hits(&query, &tables, &mut catalog, limit);
            let places = Vec::from_iter(found.iter().map(|hit| (hit.file, hit.symbol.name.as_ptr().addr())));
            assert_eq!(places, plain[..plain.len().min(limit)], "{query}");
        }
        assert!(hits(name, &tables, &mut catalog, usize::MAX).iter().any(|hit| hit.symbol.name == name), "{name}");
    }
    assert!(scores > 5000, "{scores}");
}

#[test]
fn signatures_and_limits_hide_no_path() {
    let (mut random, mut scores) = (fastrand::Rng::with_seed(7), 0);
    let all = Vec::from_iter((0..200).map(|_| [0; 3].map(|_| random_name(&mut random, 4)).join("/")));
    let all = Vec::from_iter(all.iter().map(String::as_str));
    for path in &all {
        let start = [path.find('/'), path.rfind('/')][random.usize(..2)].unwrap() + 1;
        let (query, mut matches) = (mistype(&mut random, &path[start..]), Vec::new());
        for (index, mode) in (0..all.len()).flat_map(|index| [(index, Mode::Close), (index, Mode::Loose)]) {
            let class = FileClass::of(all[index].as_ref());
            let prior = if class == FileClass::Source { 0 } else { NOT_SOURCE };
            let score = PathRanker::new(&query).score(all[index], u16::MAX, mode, Penalty::MAX);
            matches.extend(score.map(|(penalty, _)| (penalty + prior, class as u32, index, mode)));
        }
        scores += matches.len();
        assert_eq!(paths(&query, &all), Vec::from_iter(listed(matches).iter().take(8).map(|&it| all[it])), "{query}");
    }
    assert!(scores > 2000, "{scores}");
}

#[test]
fn a_mistyped_member_of_the_named_container_beats_the_members_of_similar_ones() {
    let names = ["Identity_Hostname isIdentity_IdentityOneof", "Identity identity_oneof", "Server Reset"];
    assert_eq!(symbols("Identity::identitiy_oneof", &names)[0], "Identity identity_oneof");
    assert_eq!(symbols("Server::Resetted", &names)[0], "Server Reset");
    assert_eq!(symbols("Setings.get", &["get_settings_priority", "BaseSettings get"])[0], "BaseSettings get");
    assert_eq!(symbols("Sevrer::reset", &["server_reset", "Server reset"])[0], "Server reset");
}
