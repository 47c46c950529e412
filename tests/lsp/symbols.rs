//! Symbols, paths and the `subsequence` syntax.

#[path = "../cli/symbols/inputs.rs"]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
mod inputs;

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, Folder, assert_follows, eventually, range};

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
fn a_symbol_has_its_kind_container_range_and_highlights_in_the_negotiated_encoding() {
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
fn scripts_are_known_by_their_first_line() {
    let folder = Folder::with(&[("tool", "#!/bin/sh\nsaved() { :; }"), ("notes", "saved() { :; }")]);
    let mut client = folder.serve();
    client.open(&folder.uri("new"), "#!/usr/bin/ruby\ndef typed; end");
    assert_eq!(names(&mut client, ""), ["new:typed", "tool:saved"]);
}

#[test]
fn code_with_an_unknown_extension_is_read_and_a_document_of_no_language_is_reported() {
    let folder = Folder::with(&[("a.xyz", "proc saved() {}"), ("b.xyz", "class action suits")]);
    let (mut client, code, prose) = (folder.serve(), folder.uri("new.xyz"), folder.uri("b.xyz"));
    client.open(&code, "proc typed() {}");
    client.open(&prose, "class action suits");
    assert_eq!(names(&mut client, ""), ["new.xyz:typed", "a.xyz:saved"]);
    let mut skipped = |params| client.result("nearmiss/symbols", params)["skipped"].take();
    let reason = "no symbols, because its language is not known";
    assert_eq!(skipped(json!({"query": "", "uri": prose})), json!([{"uri": prose, "reason": reason}]));
    assert_eq!(skipped(json!({"query": "", "uri": code})), Value::Null);
    assert_eq!(skipped(json!({"query": ""})), Value::Null);
}

#[test]
fn changes_on_disk_are_followed() {
    let folder = Folder::with(&[("a.go", "func one() {}"), ("b.go", "func two() {}")]);
    let mut client = folder.serve();
    assert_eq!(names(&mut client, ""), ["a.go:one", "b.go:two"]);
    folder.write("a.go", "func uno() {}");
    folder.write("new/c.md", "# Three");
    fs::remove_file(folder.path("b.go")).unwrap();
    assert_follows(|| names(&mut client, ""), ["a.go:uno", "new/c.md:Three"]);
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
fn paths_tolerate_typos() {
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

fn complete_result(client: &mut Client) -> Value {
    eventually(|| Some(client.result("nearmiss/symbols", json!({"query": "", "limit": 0}))).filter(is_complete))
}

/// Each as `uri: reason`, without the details in brackets, which depend on the system.
fn skipped(client: &mut Client) -> Vec<String> {
    let describe = |it: &Value| {
        format!("{}: {}", it["uri"].as_str().unwrap(), it["reason"].as_str().unwrap().split(" (").next().unwrap())
    };
    complete_result(client)["skipped"].as_array().into_iter().flatten().map(describe).collect()
}

#[test]
fn a_file_that_crashes_the_parser_is_skipped_until_it_changes() {
    let folder = Folder::with(&[("a.rb", "def first; end"), ("z.py", "def last(): pass")]);
    inputs::crashing().iter().for_each(|(name, text)| folder.write(name, text));
    let mut client = folder.serve();
    let expected = inputs::crashing().map(|(name, _)| format!("{}: the parser crashed", folder.uri(name)));
    assert_eq!(skipped(&mut client), expected);
    assert_eq!(names(&mut client, ""), ["a.rb:first", "z.py:last"]);
    folder.write("unclosed.rb", "def fixed; end");
    assert_follows(|| skipped(&mut client), &expected[..3]);
    assert_follows(|| names(&mut client, "fixed"), ["unclosed.rb:fixed"]);
}

#[test]
fn a_document_that_crashes_the_parser_is_skipped_until_it_is_edited() {
    let folder = Folder::with(&[]);
    let mut client = folder.serve();
    for (name, text) in inputs::crashing() {
        let uri = folder.uri(name);
        client.open(&uri, &text);
        assert_eq!(skipped(&mut client), [format!("{uri}: the parser crashed")]);
        client.edit(&uri, 2, [0, 0, 1000, 0], "FIXED = 1\n");
        assert_eq!(skipped(&mut client), NOTHING);
        assert_eq!(names(&mut client, ""), [format!("{name}:FIXED")]);
        client.close(&uri);
    }
}

#[test]
fn a_query_does_not_wait_for_thousands_of_documents() {
    let folder = Folder::with(&[]);
    let mut client = folder.serve();
    let text = "fn a(){b(c,d);}".repeat(1000);
    (0..2000).for_each(|number| client.open(&folder.uri(&format!("{number}.rs")), &text));
    assert_eq!(client.result("nearmiss/symbols", json!({"query": "a"}))["complete"], false);
    (0..2000).for_each(|number| client.edit(&folder.uri(&format!("{number}.rs")), 2, [0, 0, 1, 0], "fn edited() {}"));
    let result = complete_result(&mut client);
    let names = Vec::from_iter(result["symbols"].as_array().unwrap().iter().map(|symbol| &symbol["name"]));
    assert_eq!(names, ["edited"; 2000]);
}

#[cfg(target_os = "linux")]
mod workers {
    use std::process::Command;

    use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process, prlimit};

    use super::*;

    /// The fields of `/proc/PID/stat` from the state on, unless the process has ended.
    fn stat(pid: i32) -> Option<Vec<String>> {
        let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        Some(Vec::from_iter(stat.rsplit_once(") ")?.1.split(' ').map(String::from))).filter(|fields| fields[0] != "Z")
    }

    fn workers(client: &Client) -> Vec<i32> {
        let pids = fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        pids.filter(|&pid| stat(pid).is_some_and(|fields| fields[1] == client.process.id().to_string())).collect()
    }

    /// A server with a document that stalls its worker, and that worker.
    fn stalled() -> (Client, i32) {
        let mut client = Client::start(json!({}));
        client.open("untitled:stall.py", &inputs::stalling());
        assert_eq!(client.result("nearmiss/symbols", json!({"query": ""})), json!({"symbols": [], "complete": false}));
        let has_parsed_a_while = |&pid: &i32| stat(pid).is_some_and(|fields| fields[11].parse::<u64>().unwrap() > 50);
        let worker = eventually(|| workers(&client).into_iter().find(has_parsed_a_while));
        (client, worker)
    }

    #[test]
    fn a_stalled_worker_ends_when_the_server_is_killed() {
        let (mut client, worker) = stalled();
        client.process.kill().unwrap();
        eventually(|| stat(worker).is_none().then_some(()));
    }

    #[test]
    fn a_stalled_worker_holds_up_no_other_document() {
        let (mut client, worker) = stalled();
        client.open("untitled:other.py", "def other(): pass");
        let ask =
            || Some(client.result("nearmiss/symbols", json!({"query": ""}))).filter(|it| it["symbols"] != json!([]));
        let result = eventually(ask);
        assert_eq!((&result["symbols"][0]["name"], &result["complete"]), (&json!("other"), &json!(false)));
        client.close("untitled:stall.py");
        assert_eq!(skipped(&mut client), NOTHING);
        eventually(|| stat(worker).is_none().then_some(()));
    }

    #[test]
    fn a_killed_worker_costs_no_symbols_and_an_idle_one_ends() {
        let mut client = Client::start(json!({}));
        client.open("untitled:a.py", "def one(): pass");
        assert_eq!(names(&mut client, ""), ["untitled:a.py:one"]);
        let [worker] = workers(&client)[..] else { panic!("there should be one worker") };
        kill_process(Pid::from_raw(worker).unwrap(), Signal::KILL).unwrap();
        client.open("untitled:b.py", "def two(): pass");
        assert_eq!(names(&mut client, ""), ["untitled:a.py:one", "untitled:b.py:two"]);
        eventually(|| workers(&client).is_empty().then_some(()));
        client.open("untitled:c.py", "def three(): pass");
        assert_eq!(names(&mut client, "three"), ["untitled:c.py:three"]);
    }

    #[test]
    fn workers_start_after_the_binary_is_replaced() {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let binary = folder.path().join("nearmiss");
        fs::hard_link(env!("CARGO_BIN_EXE_nearmiss"), &binary).unwrap();
        let mut client = Client::spawn_with(|command| *command = Command::new(&binary)).initialize(json!({}));
        fs::remove_file(&binary).unwrap();
        fs::write(&binary, "another version").unwrap();
        client.open("untitled:a.py", "def one(): pass");
        assert_eq!(names(&mut client, ""), ["untitled:a.py:one"]);
    }

    #[test]
    fn a_failure_to_start_a_worker_is_reported_and_later_retried() {
        let mut client = Client::start(json!({}));
        assert_eq!(names(&mut client, ""), NOTHING);
        let (server, usual) = (Some(Pid::from_child(&client.process)), getrlimit(Resource::Nofile));
        prlimit(server, Resource::Nofile, Rlimit { current: Some(3), ..usual }).unwrap();
        client.open("untitled:a.py", "def one(): pass");
        assert_eq!(skipped(&mut client), ["untitled:a.py: the parser could not be started"]);
        prlimit(server, Resource::Nofile, usual).unwrap();
        eventually(|| skipped(&mut client).is_empty().then_some(()));
        assert_eq!(names(&mut client, ""), ["untitled:a.py:one"]);
    }
}
