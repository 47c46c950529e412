//! Symbols, paths and the `subsequence` syntax.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, Folder, eventually, range};

const NOTHING: [&str; 0] = [];

/// Each symbol as `file:name`.
fn names(client: &mut Client, query: &str) -> Vec<String> {
    let result = eventually(|| Some(client.result("nearmiss/symbols", json!({"query": query}))).filter(is_complete));
    let describe = |symbol: &Value| {
        let file = symbol["location"]["uri"].as_str().unwrap().trim_start_matches(&client.base);
        format!("{}:{}", file.trim_start_matches('/'), symbol["name"].as_str().unwrap())
    };
    result["symbols"].as_array().unwrap().iter().map(describe).collect()
}

fn is_complete(result: &Value) -> bool {
    result["complete"] == true
}

fn labels(client: &mut Client, query: &str) -> Vec<String> {
    let result = client.result("nearmiss/paths", json!({"query": query}));
    result["paths"].as_array().unwrap().iter().map(|path| path["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_symbol_has_its_kind_container_range_and_highlights_in_the_negotiated_unit() {
    let folder = Folder::with(&[("a.rs", "\r\nimpl Server { /*😀*/ fn é_start() {} }")]);
    for (encoding, start, end, highlight) in [("utf-16", 24, 31, [2, 7]), ("utf-8", 26, 34, [3, 8])] {
        let mut client = folder.serve_with(json!({"capabilities": {"general": {"positionEncodings": [encoding]}}}));
        assert_eq!(client.capabilities["workspaceSymbolProvider"], true);
        names(&mut client, "");
        let location = json!({"uri": folder.uri("a.rs"), "range": range([1, start, 1, end])});
        let mut symbol = json!({"name": "é_start", "kind": 6, "containerName": "Server", "location": location});
        assert_eq!(client.result("workspace/symbol", json!({"query": "Server::strat"})), json!([symbol]));
        symbol["highlights"] = json!([highlight]);
        let result = client.result("nearmiss/symbols", json!({"query": "Server::strat"}));
        assert_eq!(result, json!({"symbols": [symbol], "complete": true}));
    }
}

#[test]
fn limit_and_kinds_narrow_the_answer() {
    let folder = Folder::with(&[("b.py", "class Item: pass\ndef item(): pass"), ("a.py", "def item(): pass")]);
    let mut client = folder.serve();
    assert_eq!(names(&mut client, "item"), ["a.py:item", "b.py:item", "b.py:Item"]);
    assert_eq!(names(&mut client, ""), ["a.py:item", "b.py:Item", "b.py:item"]);
    assert_eq!(names(&mut client, "zzzqqq"), NOTHING);
    let mut count = |params| client.result("nearmiss/symbols", params)["symbols"].as_array().unwrap().len();
    assert_eq!(count(json!({"query": "item", "limit": 2})), 2);
    assert_eq!(count(json!({"query": "item", "limit": 0})), 3);
    assert_eq!(count(json!({"query": "item", "limit": 1, "kinds": [5]})), 1);
    assert_eq!(count(json!({"query": "item", "kinds": [23]})), 0);
    assert_eq!(client.error("nearmiss/symbols", json!({}))["code"], -32602);
}

#[test]
fn open_documents_replace_their_files() {
    let folder = Folder::with(&[("a.rs", "fn saved() {}")]);
    let (mut client, uri) = (folder.serve(), folder.uri("a.rs"));
    client.open(&uri, "fn typed(");
    assert_eq!(names(&mut client, ""), ["a.rs:typed"]);
    client.edit(&uri, 2, [0, 3, 0, 3], "re");
    assert_eq!(client.result("workspace/symbol", json!({"query": ""}))[0]["name"], "retyped");
    client.close(&uri);
    let document = json!({"uri": "untitled:1", "languageId": "python", "version": 1, "text": "def new(): pass"});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    assert_eq!(names(&mut client, ""), ["untitled:1:new", "a.rs:saved"]);
}

#[test]
fn changes_on_disk_are_followed() {
    let folder = Folder::with(&[("a.go", "func one() {}"), ("b.go", "func two() {}")]);
    let mut client = folder.serve();
    assert_eq!(names(&mut client, ""), ["a.go:one", "b.go:two"]);
    folder.write("a.go", "func uno() {}");
    folder.write("new/c.md", "# Three");
    fs::remove_file(folder.path("b.go")).unwrap();
    assert_eq!(names(&mut client, ""), ["a.go:uno", "new/c.md:Three"]);
    assert_eq!(labels(&mut client, ""), ["a.go", "new/c.md"]);
    client.configure(json!({"maxFileSize": 10}));
    let result = eventually(|| Some(client.result("nearmiss/symbols", json!({"query": "uno"}))).filter(is_complete));
    assert_eq!((&result["symbols"], &result["skipped"][0]["uri"]), (&json!([]), &json!(folder.uri("a.go"))));
}

#[test]
fn a_huge_file_holds_up_nothing() {
    let huge = "function generated(a) { return [a, a + 1]; }\n".repeat(500_000);
    let folder = Folder::with(&[("a.js", &huge), ("z.js", "function wanted() {}")]);
    let mut client = folder.serve();
    let has_symbols = |result: &Value| result["symbols"] != json!([]);
    let result = eventually(|| Some(client.result("nearmiss/symbols", json!({"query": "wnated"}))).filter(has_symbols));
    assert_eq!((&result["symbols"][0]["name"], &result["complete"]), (&json!("wanted"), &json!(false)));
    assert_eq!(client.found("wanted"), ["z.js:0:0"]);
}

#[test]
fn workers_read_what_is_too_much_for_a_query() {
    let (folder, padding) = (Folder::with(&[]), format!("// {}\n", "x".repeat(100_000)));
    (0..30).for_each(|number| folder.write(&format!("{number}.rs"), format!("{padding}fn found() {{}}")));
    let mut client = folder.serve();
    client.open(&folder.uri("open.rs"), &format!("{}fn found() {{}}", padding.repeat(12)));
    assert_eq!(names(&mut client, "found").len(), 31);
}

#[test]
fn paths_forgive_typos() {
    let folder = Folder::with(&[("é/config.rs", ""), ("config/main.rs", ""), ("logo.png", "\0"), (".ignore", "out")]);
    folder.write("out/config.rs", "");
    let mut client = folder.serve();
    let path = json!({"uri": folder.uri("é/config.rs"), "label": "é/config.rs", "highlights": [[2, 11]]});
    assert_eq!(client.result("nearmiss/paths", json!({"query": "confgi.rs", "limit": 1})), json!({"paths": [path]}));
    assert_eq!(labels(&mut client, "config"), ["é/config.rs", "config/main.rs"]);
    assert_eq!(labels(&mut client, "lgoo"), ["logo.png"]);
    client.open(&folder.uri("logo.svg"), "");
    client.open(&folder.uri("logo.png"), "");
    assert_eq!(labels(&mut client, "lgoo"), ["logo.png", "logo.svg"]);
}

#[test]
fn among_several_folders_a_label_starts_with_its_own() {
    let folder = Folder::with(&[("one/lib.rs", ""), ("two/lib.rs", "")]);
    let folders = ["one", "two"].map(|name| json!({"uri": folder.uri(name), "name": name}));
    assert_eq!(labels(&mut Client::start(json!({"workspaceFolders": folders})), "two/lib"), ["two/lib.rs"]);
}

#[test]
fn the_index_hides_no_subsequence() {
    let folder = Folder::with(&[("a", "x\nparse_http_header"), ("b", "prshdr"), ("c", "header")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    client.open("untitled:1", "nothing");
    let query = json!({"pattern": "hdr prs", "syntax": "subsequence", "maxCost": 2});
    assert_eq!(client.found(query.clone()), ["a:1:0", "b:0:0"]);
    client.edit("untitled:1", 2, [0, 0, 0, 0], "header press ");
    assert_eq!(client.found(query.clone()), ["a:1:0", "b:0:0", "untitled:1:0:0"]);
    assert_eq!(
        client.search(query)["hits"][0]["preview"]["highlights"],
        json!([[0, 1], [2, 4], [11, 12], [14, 15], [16, 17]])
    );
}
