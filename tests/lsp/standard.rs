//! What the protocol's specification asks of a server, with clients that use all its freedom.

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::client::{Client, Folder};

fn kinds(client: &mut Client, method: &str) -> Vec<u64> {
    let result = client.result(method, json!({"query": ""}));
    let symbols = result.get("symbols").unwrap_or(&result).as_array().unwrap();
    symbols.iter().map(|symbol| symbol["kind"].as_u64().unwrap()).collect()
}

#[test]
fn initialize_ignores_what_it_does_not_use() {
    let folder = Folder::with(&[("a", "needle")]);
    for params in [
        json!({"trace": "compact"}),
        json!({"capabilities": {"textDocument": {"hover": {"contentFormat": ["html"]}}}}),
        json!({"capabilities": {"window": [], "workspace": [], "general": {"positionEncodings": ["utf-7", 1]}}}),
        json!({"capabilities": [], "processId": "me", "clientInfo": 3, "workspaceFolders": {}}),
    ] {
        assert_eq!(folder.serve_with(params).found("needle"), ["a:0:0"]);
    }
    let mut client = Client::start(json!({"rootUri": "", "rootPath": folder.path("")}));
    assert_eq!(client.search("needle")["hits"][0]["uri"], folder.uri("a"));

    let mut client = Client::start(json!({"rootUri": "no scheme"}));
    assert!(client.notification("window/showMessage")["message"].as_str().unwrap().contains("\"no scheme\""));
}

#[test]
fn standard_symbols_have_only_the_kinds_that_the_client_knows() {
    let folder = Folder::with(&[("a.rs", "struct S; enum E { V } type T = S;")]);
    let mut client = folder.serve();
    assert_eq!(kinds(&mut client, "workspace/symbol"), [5, 10, 14, 5]);
    assert_eq!(kinds(&mut client, "nearmiss/symbols"), [23, 10, 22, 26]);

    let symbol = json!({"symbolKind": {"valueSet": [5, 10, 14, 23, 99]}});
    let mut client = folder.serve_with(json!({"capabilities": {"workspace": {"symbol": symbol}}}));
    assert_eq!(kinds(&mut client, "workspace/symbol"), [23, 10, 14, 5]);
}

/// Too much source for a query to read by itself.
fn large_workspace() -> Folder {
    let folder = Folder::with(&[]);
    let filler = "// a comment that is quick to parse, and takes up room\n".repeat(10_000);
    (0..10).for_each(|number| folder.write(&format!("{number}.rs"), format!("{filler}fn wanted_{number}() {{}}\n")));
    folder
}

#[test]
fn standard_symbols_wait_for_all_files_and_show_progress() {
    let folder = large_workspace();
    let mut client = folder.serve();
    let symbols = client.result("workspace/symbol", json!({"query": "wanted", "workDoneToken": "wait"}));
    assert_eq!(symbols.as_array().unwrap().len(), 10);
    let steps: Vec<&Value> = client.backlog.iter().map(|it| &it["params"]["value"]["kind"]).collect();
    assert_eq!([steps[0], steps[steps.len() - 1]], ["begin", "end"]);
}

#[test]
fn the_wait_for_symbols_can_be_cancelled() {
    let folder = large_workspace();
    let mut client = folder.serve();
    let request = json!({"jsonrpc": "2.0", "id": "s", "method": "workspace/symbol", "params": {"query": "wanted"}});
    let cancel = json!({"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": "s"}});
    let frame = |message: Value| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
    client.write([request, cancel].map(frame).concat());
    assert_eq!(client.response("s")["error"]["code"], -32800);
}

#[test]
fn settings_may_be_flat_or_left_to_be_fetched() {
    let folder = Folder::with(&[("a", "needle"), ("b", "needle")]);
    let mut client = folder.serve_with(json!({"capabilities": {"workspace": {"configuration": true}}}));
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"exclude": ["a"]}}));
    assert_eq!(client.found("needle"), ["b:0:0"]);

    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    let request = client.wait_for(|message| message["method"] == "workspace/configuration");
    assert_eq!(request["params"], json!({"items": [{"section": "nearmiss"}]}));
    client.write_frame(json!({"jsonrpc": "2.0", "id": request["id"], "result": [{"exclude": ["b"]}]}).to_string());
    assert_eq!(client.found("needle"), ["a:0:0"]);
}

#[test]
fn a_notification_that_cannot_be_read_is_logged() {
    let mut client = Client::start(json!({}));
    let change = json!({"textDocument": {"uri": "untitled:a", "version": 2}, "contentChanges": []});
    for (method, params, cause) in [
        ("textDocument/didOpen", json!({"textDocument": {"uri": "untitled:a"}}), "missing field `text`"),
        ("textDocument/didClose", json!({"textDocument": {"uri": "no scheme"}}), "\"no scheme\""),
        ("textDocument/didChange", change, "untitled:a is not open"),
        ("workspace/didChangeWatchedFiles", json!({"changes": 1}), "expected a sequence"),
    ] {
        client.notify(method, params);
        let message = client.notification("window/logMessage")["message"].to_string();
        assert!(message.contains(method) && message.contains(&cause.replace('"', "\\\"")), "{message}");
    }
}

#[test]
fn a_refused_shutdown_is_no_clean_exit() {
    let mut client = Client::spawn();
    assert_eq!(client.error("shutdown", Value::Null)["code"], -32002);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn uris_come_back_as_they_were_sent() {
    let folder = Folder::with(&[("a.rs", "fn needle() {}")]);
    let root = folder.uri("").replace("file://", "file://localhost");
    let mut client = Client::start(json!({"rootUri": root}));
    let open = "file://wsl%24/Ubuntu/x/../b.rs";
    client.open(open, "fn needle() {}");
    let (hits, symbols) = (client.search("needle"), client.result("workspace/symbol", json!({"query": "needle"})));
    assert_eq!([&hits["hits"][0]["uri"], &hits["hits"][1]["uri"]], [&format!("{root}/a.rs"), open]);
    assert_eq!([&symbols[1]["location"]["uri"], &symbols[0]["location"]["uri"]], [&format!("{root}/a.rs"), open]);
}

#[test]
fn the_cells_of_an_open_notebook_replace_its_file_and_have_its_path() {
    let folder = Folder::with(&[("nb/a.ipynb", r#"{"cells": ["needle"]}"#)]);
    for scheme in ["vscode-notebook-cell://", "vscode-notebook-cell://ssh-remote%2Bbox", "file://"] {
        let (mut client, notebook) = (folder.serve(), folder.uri("nb/a.ipynb"));
        let cells = ["one", "two"].map(|cell| format!("{}#{cell}", notebook.replace("file://", scheme)));
        cells.iter().for_each(|cell| client.open(cell, "needle"));
        let mut uris = |mut query: Value| {
            query["pattern"] = "needle".into();
            let hits = client.search(query)["hits"].take();
            Vec::from_iter(hits.as_array().unwrap().iter().map(|hit| hit["uri"].as_str().unwrap().to_owned()))
        };
        for query in [json!({}), json!({"include": ["nb/*.ipynb"]}), json!({"scope": {"uri": notebook}})] {
            assert_eq!(uris(query), cells);
        }
        assert_eq!(uris(json!({"scope": {"uri": cells[1]}})), cells[1..]);
        assert_eq!(uris(json!({"exclude": ["*.ipynb"]})), [""; 0]);

        cells.iter().for_each(|cell| client.close(cell));
        assert_eq!(client.found("needle"), ["nb/a.ipynb:0:0"]);
    }
}

#[test]
fn a_standing_query_on_a_slow_document_skips_to_the_newest_version() {
    const NOTE: &str = "untitled:note";
    let mut client = Client::start(json!({}));
    client.open(NOTE, "");
    client.result("nearmiss/watch", json!({"uri": NOTE, "pattern": r"(\w{3}x){30}", "maxCost": 20, "engine": "dp"}));
    // Each version rescans the whole line, which takes far longer than sending all the edits.
    client.edit(NOTE, 2, [0, 0, 0, 0], &"abcdefghij".repeat(50_000));
    (3..=60).for_each(|version| client.edit(NOTE, version, [0, 0, 0, 0], "a"));
    client.wait_for(|message| message["params"]["version"] == 60);
    assert!(client.backlog.len() < 30, "{} stale versions were reported", client.backlog.len());
}

#[test]
fn the_log_tells_the_plan_and_the_timings_only_when_asked_to() {
    let log = |level: Option<&str>| {
        let mut client = Client::spawn_with(|command| {
            command.stderr(Stdio::piped()).env_remove("NEARMISS_LOG").envs(level.map(|level| ("NEARMISS_LOG", level)));
        })
        .initialize(json!({}));
        client.search("recieve\u{1b}");
        client.close_input();
        let mut log = String::new();
        client.process.stderr.take().unwrap().read_to_string(&mut log).unwrap();
        log
    };
    assert_eq!(log(None), "");
    let log = log(Some("debug"));
    for part in ["budget: 1, the auto budget", "engine: ", "searched in ", "nearmiss/search #2 took "] {
        assert!(log.contains(part) && !log.contains('\u{1b}'), "{part}: {log}");
    }
}

#[cfg(unix)]
#[test]
fn an_open_document_still_replaces_its_file_after_the_root_link_is_repointed() {
    let folder = Folder::with(&[("one/a", "needle"), ("two/a", "needle")]);
    std::os::unix::fs::symlink("one", folder.path("link")).unwrap();
    let mut client = Client::start(json!({"rootUri": folder.uri("link")}));
    client.base = folder.uri("link");
    client.open(&folder.uri("link/a"), "\nneedle");
    assert_eq!(client.found("needle"), ["a:1:0"]);
    std::os::unix::fs::symlink("two", folder.path("new")).unwrap();
    folder.rename("new", "link");
    assert_eq!(client.found("needle"), ["a:1:0"]);
}

#[test]
fn standard_symbols_still_wait_when_the_files_are_listed_again() {
    let folder = large_workspace();
    let mut client = folder.serve();
    let request = client.send("workspace/symbol", json!({"query": "wanted"}));
    client.result("nearmiss/symbols", json!({"query": "wanted"}));
    client.configure(json!({"maxFileSize": 50_000_000}));
    let response = client.response(request);
    assert_eq!(response["result"].as_array().unwrap().len(), 10);
}

#[test]
fn a_fetched_section_without_a_setting_restores_it() {
    let folder = Folder::with(&[("a", "needle")]);
    let mut client = folder.serve_with(json!({"capabilities": {"workspace": {"configuration": true}}}));
    for (section, hits) in [(json!({"exclude": ["a"]}), 0), (json!({}), 1)] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
        let request = client.wait_for(|message| message["method"] == "workspace/configuration");
        client.write_frame(json!({"jsonrpc": "2.0", "id": request["id"], "result": [section]}).to_string());
        assert_eq!(client.found("needle").len(), hits);
    }
}

#[test]
fn users_of_symbols_are_told_of_a_folder_whose_files_are_all_ignored() {
    let folder = Folder::with(&[(".ignore", "*"), ("a.py", "def run(): pass")]);
    let mut client = folder.serve();
    assert!(client.notification("window/showMessage")["message"].as_str().unwrap().contains("are ignored"));
    let result = client.result("nearmiss/symbols", json!({"query": "run"}));
    assert!(result["skipped"][0]["reason"].as_str().unwrap().contains("are ignored"));
}
