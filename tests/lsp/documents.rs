//! Open documents: edits, positions, URIs and standing queries.

use serde_json::{Value, json};

use crate::client::{Client, Folder, range};

const NOTE: &str = "untitled:note";

/// The text of each line of the open documents.
fn lines(client: &mut Client) -> Vec<String> {
    let hits = client.search(json!({"pattern": "^", "scope": "open"}))["hits"].take();
    hits.as_array().unwrap().iter().map(|hit| hit["preview"]["text"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn an_open_document_replaces_its_file_until_it_is_closed() {
    let folder = Folder::with(&[("a", "saved\n")]);
    let (mut client, uri) = (folder.serve(), folder.uri("a"));
    client.open(&uri, "saved\n");
    client.edit(&uri, 2, [0, 0, 0, 5], "\ntyped");
    assert_eq!(client.found("saved|typed"), ["a:1:0"]);
    client.close(&uri);
    assert_eq!(client.found("saved|typed"), ["a:0:0"]);
}

#[test]
fn a_request_sees_the_edits_before_it_and_none_after() {
    let mut client = Client::start(json!({}));
    client.open(NOTE, "");
    let mut ids = Vec::new();
    for version in 2..200 {
        client.edit(NOTE, version, [0, 0, 0, 0], "needle\n");
        ids.push(client.send("nearmiss/search", json!({"pattern": "needle"})));
    }
    for (earlier, id) in ids.into_iter().enumerate() {
        assert_eq!(client.response(id)["result"]["hits"].as_array().unwrap().len(), earlier + 1);
    }
}

#[test]
fn positions_use_the_negotiated_encoding() {
    for (encoding, after_emoji) in [("utf-16", 3), ("utf-8", 6)] {
        let mut client = Client::start(json!({"capabilities": {"general": {"positionEncodings": [encoding]}}}));
        client.open(NOTE, "a\rb\r\nc\u{c}\u{2028}\né😀!");
        client.edit(NOTE, 2, [3, after_emoji, 3, after_emoji], "x");
        assert_eq!(lines(&mut client), ["a", "b", "c\u{c}\u{2028}", "é😀x!"]);
        let hit = client.search("x")["hits"][0].take();
        assert_eq!(hit["spans"][0]["range"], range([3, after_emoji, 3, after_emoji + 1]));
        assert_eq!(hit["preview"]["highlights"], json!([[after_emoji, after_emoji + 1]]));
    }
}

#[test]
fn a_range_that_does_not_exist_means_the_nearest_that_does() {
    let cases: [([i64; 4], &[&str]); 6] = [
        ([0, 1, 0, 99], &["a_", "cd"]),
        ([0, 1, 0, i64::MAX], &["a_", "cd"]),
        ([-1, -1, 0, 1], &["_😀b", "cd"]),
        ([9, 9, 9, 9], &["a😀b", "cd_"]),
        ([1, 1, 0, 1], &["a_d"]),
        ([0, 2, 0, 2], &["a_😀b", "cd"]),
    ];
    let mut client = Client::start(json!({}));
    for (range, expected) in cases {
        client.open(NOTE, "a😀b\r\ncd");
        client.edit(NOTE, 2, range, "_");
        assert_eq!(lines(&mut client), expected, "{range:?}");
    }
}

#[test]
fn changes_apply_in_order_and_one_without_a_range_replaces_all() {
    let mut client = Client::start(json!({}));
    client.open(NOTE, "old");
    let changes = json!([{"text": "new\ntext"}, {"range": range([1, 0, 1, 1]), "text": "n"}]);
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": NOTE, "version": 2}, "contentChanges": changes}),
    );
    client.edit("untitled:never-opened", 2, [0, 0, 0, 0], "lost");
    assert_eq!(lines(&mut client), ["new", "next"]);
}

#[test]
fn spellings_of_a_uri_are_one_document() {
    let mut client = Client::start(json!({}));
    client.open("file:///C:/a%20b", "one");
    client.edit("file:///c%3A/a b", 2, [0, 0, 0, 3], "two");
    assert_eq!(client.found("two"), ["file:///C:/a%20b:0:0"]);
    client.close("file:///c:/a%20b");
    assert_eq!(client.found("two"), [""; 0]);
}

#[cfg(unix)]
#[test]
fn a_path_through_a_link_is_the_same_file() {
    let folder = Folder::with(&[("real/a", "saved"), ("real/b", "saved")]);
    std::os::unix::fs::symlink(folder.path("real"), folder.path("link")).unwrap();
    for (root, other) in [("link", "real"), ("real", "link")] {
        let mut client = Client::start(json!({"rootUri": folder.uri(root)}));
        client.base = folder.uri("");
        client.open(&folder.uri(&format!("{other}/a")), "typed");
        client.edit(&folder.uri(&format!("{root}/a")), 2, [0, 0, 0, 0], "\n");
        assert_eq!(client.found("typed"), [format!("{other}/a:1:0")]);
        assert_eq!(client.found("saved"), [format!("{root}/b:0:0")]);
    }
}

#[test]
fn a_standing_query_reports_each_version_until_it_ends() {
    let mut client = Client::start(json!({}));
    client.open(NOTE, "receive\n");
    let watch = client.send("nearmiss/watch", json!({"uri": NOTE, "pattern": "recieve"}));
    client.edit(NOTE, 2, [0, 0, 0, 0], "recieve\n");
    client.edit(NOTE, 3, [1, 0, 1, 4], "");
    let watch = client.response(watch)["result"].take();
    assert_eq!((client.places(&watch["hits"]), client.backlog.len()), (vec![format!("{NOTE}:0:1")], 0));
    for (version, expected) in [(2, &["untitled:note:0:0", "untitled:note:1:1"][..]), (3, &["untitled:note:0:0"])] {
        let pushed = client.notification("nearmiss/didChangeHits");
        assert_eq!((&pushed["id"], &pushed["version"]), (&watch["id"], &json!(version)));
        assert_eq!(client.places(&pushed["hits"]), expected);
    }

    let second = client.result("nearmiss/watch", json!({"uri": NOTE, "pattern": "x"}));
    assert_eq!(client.result("nearmiss/unwatch", json!({"id": watch["id"]})), Value::Null);
    for version in 4..500 {
        client.edit(NOTE, version, [0, 0, 0, 0], "x\n");
    }
    let last = client.wait_for(|message| message["params"]["version"] == 499);
    assert_eq!(last["params"]["hits"].as_array().unwrap().len(), 496);
    assert!(client.backlog.iter().all(|message| message["params"]["id"] == second["id"]));

    client.close(NOTE);
    assert_eq!(client.error("nearmiss/watch", json!({"uri": NOTE, "pattern": "x"}))["code"], -32602);
}

#[test]
fn an_edit_in_a_huge_document_rescans_next_to_nothing() {
    let paragraph = "the quick brown fox jumps over\nthe lazy dog, again and again\n\n";
    let lines = 20_000_000 / paragraph.len() as i64 * 3;
    let mut client = Client::start(json!({}));
    client.open(NOTE, &(paragraph.repeat(lines as usize / 3) + "receive"));
    let queries = [json!({"pattern": "recieve"}), json!({"pattern": "recieve", "delimiter": "\\n\\n+"})];
    queries.iter().for_each(|query| assert_eq!(client.found(query.clone()), [format!("{NOTE}:{lines}:1")]));
    client.edit(NOTE, 2, [300_000, 3, 300_000, 3], "\n");
    for query in queries {
        let before = client.bytes_scanned();
        assert_eq!(client.found(query), [format!("{NOTE}:{}:1", lines + 1)]);
        assert!((1..=64 << 10).contains(&(client.bytes_scanned() - before)));
    }
}
