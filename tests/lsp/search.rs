//! `nearmiss/search`: its fields, its answer, and its errors.

use serde_json::{Value, json};

use crate::client::{Folder, range};

#[test]
fn a_hit_has_its_place_its_spans_and_a_preview() {
    let folder = Folder::with(&[("src/a b.rs", "fn send() {}\r\n😀 fn receive() {}\r\n")]);
    let hit = json!({
        "uri": folder.uri("src/a b.rs"),
        "cost": 1,
        "range": range([1, 0, 1, 18]),
        "spans": [{"range": range([1, 6, 1, 13]), "cost": 1}],
        "preview": {"text": "😀 fn receive() {}", "highlights": [[6, 13]]},
    });
    assert_eq!(
        folder.serve().search("recieve"),
        json!({"hits": [hit], "maxCost": 1, "truncated": false, "skipped": []})
    );
}

#[test]
fn hits_come_by_cost_then_uri_then_position_and_a_limit_keeps_the_first() {
    let folder = Folder::with(&[("a.txt", "formt\nformat\n"), ("a/z.txt", "format\nfromat\n"), ("c.txt", "format")]);
    let mut client = folder.serve();
    client.open(&folder.uri("b.txt"), "farmat\nformat\n");
    let all = ["a.txt:1:0", "a/z.txt:0:0", "b.txt:1:0", "c.txt:0:0", "a.txt:0:1", "a/z.txt:1:1", "b.txt:0:1"];
    for limit in 0..=8 {
        let result = client.search(json!({"pattern": "format", "limit": limit}));
        let kept = if limit == 0 { all.len() } else { all.len().min(limit) };
        assert_eq!(client.places(&result["hits"]), all[..kept]);
        assert_eq!(result["truncated"], kept < all.len());
    }
}

#[test]
fn every_field_of_a_query_has_its_effect() {
    let folder = Folder::with(&[("a.rs", "form\nFORM\nfrom\nforms a.c\n\nuser_name\n"), ("doc/b.md", "farm\n")]);
    let mut client = folder.serve();
    let cases: &[(Value, &[&str])] = &[
        (json!({"pattern": ["from", "farm"]}), &["a.rs:2:0", "doc/b.md:0:0"]),
        (json!({"pattern": "form", "and": "a"}), &["a.rs:3:0"]),
        (json!({"pattern": "form", "not": ["forms"], "maxCost": 0}), &["a.rs:0:0", "a.rs:1:0"]),
        (json!({"pattern": "a.", "syntax": "literal"}), &["a.rs:3:0"]),
        (json!({"pattern": "fram", "maxCost": 1, "costs": {"sub": null}}), &["doc/b.md:0:1"]),
        (
            json!({"pattern": "fram", "maxCost": 2, "costs": {"ins": 3, "del": 3, "sub": 2, "swap": "off"}}),
            &["a.rs:2:2"],
        ),
        (json!({"pattern": "userName", "weights": "code"}), &["a.rs:5:0"]),
        (json!({"pattern": "f0rm", "weights": {"sub": {"0a": 0}}}), &["doc/b.md:0:0"]),
        (json!({"pattern": "form", "case": "sensitive", "word": true}), &["a.rs:0:0"]),
        (json!({"pattern": "FORM", "case": "insensitive", "wholeRecord": true}), &["a.rs:0:0", "a.rs:1:0"]),
        (json!({"pattern": "usr nme", "best": true}), &["a.rs:5:3"]),
        (json!({"pattern": "f", "invert": true}), &["a.rs:4:0", "a.rs:5:0"]),
        (json!({"pattern": "from", "delimiter": "\\n\\n+"}), &["a.rs:0:0"]),
        (json!({"pattern": "rm", "include": ["*.md"]}), &["doc/b.md:0:0"]),
        (json!({"pattern": "a", "exclude": ["doc"], "engine": "dp"}), &["a.rs:3:0", "a.rs:5:0"]),
        (json!({"pattern": "farm", "maxCost": "auto", "costs": [], "include": {}, "scope": null}), &["doc/b.md:0:0"]),
    ];
    for (query, expected) in cases {
        assert_eq!(client.found(query.clone()), *expected, "{query}");
    }
    assert_eq!(client.search(json!({"pattern": "usr nme", "best": true}))["maxCost"], 3);
}

#[test]
fn a_scope_is_the_workspace_the_open_documents_or_one_uri() {
    let folder = Folder::with(&[(".ignore", "hidden"), ("a", "x"), ("sub/b", "x"), ("sub2/c", "x"), ("hidden", "x")]);
    let mut client = folder.serve();
    client.open("untitled:Untitled-1", "x");
    client.open(&folder.uri("sub/new"), "x");
    let mut within = |scope: Value| client.found(json!({"pattern": "x", "scope": scope}));
    let untitled = "untitled:Untitled-1:0:0";
    assert_eq!(within(json!("workspace")), ["a:0:0", "sub/b:0:0", "sub/new:0:0", "sub2/c:0:0", untitled]);
    assert_eq!(within(json!("open")), ["sub/new:0:0", untitled]);
    assert_eq!(within(json!({"uri": "untitled:Untitled-1"})), [untitled]);
    assert_eq!(within(json!({"uri": folder.uri("hidden")})), ["hidden:0:0"]);
    assert_eq!(within(json!({"uri": folder.uri("sub")})), ["sub/b:0:0", "sub/new:0:0"]);
    let missing = client.search(json!({"pattern": "x", "scope": {"uri": folder.uri("missing")}}));
    assert_eq!(missing["skipped"][0]["uri"], folder.uri("missing"));
}

#[test]
fn an_invalid_pattern_is_rejected_with_its_offset_in_the_negotiated_encoding() {
    let folder = Folder::with(&[]);
    for (encodings, offset) in [(["utf-16"], 3), (["utf-8"], 6)] {
        let mut client = folder.serve_with(json!({"capabilities": {"general": {"positionEncodings": encodings}}}));
        assert_eq!(client.capabilities["positionEncoding"], encodings[0]);
        let error = client.error("nearmiss/search", json!({"pattern": ["fine", "é😀(x"]}));
        assert_eq!((&error["code"], &error["data"]), (&json!(-32602), &json!({"pattern": "é😀(x", "offset": offset})));
    }
}

#[test]
fn an_invalid_field_is_rejected_by_name() {
    let folder = Folder::with(&[]);
    let mut client = folder.serve();
    let fields = json!({
        "pattern": 7, "and": [1], "syntax": "perl", "maxCost": 255, "costs": {"insert": 1}, "weights": "heavy",
        "case": "upper", "word": "yes", "limit": -1, "scope": "everything", "engine": "steam", "delimiter": "(",
    });
    for (name, value) in fields.as_object().unwrap() {
        let mut query = json!({"pattern": "x"});
        query[name] = value.clone();
        let error = client.error("nearmiss/search", query);
        assert_eq!(error["code"], -32602);
        assert!(error["message"].as_str().unwrap().contains(name), "{error}");
    }
    assert_eq!(client.error("nearmiss/search", Value::Null)["message"], "pattern: it is required");
}

#[test]
fn a_long_record_is_clipped_around_its_cheapest_span_which_is_among_the_thousand_sent() {
    let line = format!("{}{}receive{}", "recieve ".repeat(1500), "é".repeat(999), "é".repeat(999));
    let folder = Folder::with(&[("a", &line)]);
    let hit = folder.serve().search("receive")["hits"][0].take();
    assert_eq!(hit["spans"].as_array().unwrap().len(), 1000);
    assert_eq!(hit["spans"][999], json!({"range": range([0, 12_999, 0, 13_006]), "cost": 0}));
    let text = format!("{}receive{}", "é".repeat(30), "é".repeat(216));
    assert_eq!(hit["preview"], json!({"text": text, "highlights": [[30, 37]]}));
}

#[test]
fn partial_results_and_progress_come_before_the_response() {
    let folder = Folder::with(&[("a", &"formt\nformat\n".repeat(1200))]);
    let mut client = folder.serve();
    let whole = client.search(json!({"pattern": "format", "limit": 2300}));
    let result =
        client.search(json!({"pattern": "format", "limit": 2300, "partialResultToken": 1, "workDoneToken": "w"}));
    assert_eq!((&result["hits"], &result["truncated"]), (&json!([]), &json!(true)));

    let values = |token: Value| {
        let sent = client.backlog.iter().map(|message| &message["params"]);
        sent.filter(move |params| params["token"] == token).map(|params| &params["value"])
    };
    let streamed: Value = values(json!(1)).flat_map(|value| value["hits"].as_array().unwrap()).cloned().collect();
    assert_eq!(streamed, whole["hits"]);
    let kinds: Vec<_> = values(json!("w")).map(|value| &value["kind"]).filter(|&kind| kind != "report").collect();
    assert_eq!(kinds, ["begin", "end"]);
}

#[test]
fn the_status_counts_files_and_compiled_queries() {
    let folder = Folder::with(&[("a", "one\n"), ("b", "two"), ("binary", "\0\x01\x02\0\0\0\x03")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    for pattern in ["receive", "another", "receive"] {
        client.search(pattern);
    }
    let status = client.result("nearmiss/status", Value::Null);
    assert_eq!([&status["files"], &status["bytes"]], [2, 7]);
    assert_eq!(status["compiled"], json!({"hits": 1, "misses": 2}));
}

#[test]
fn the_index_skips_most_of_the_text_and_a_small_budget_changes_no_answer() {
    let folder = Folder::with(&[]);
    let mut random = fastrand::Rng::with_seed(1);
    for file in 0..40 {
        let lines: Vec<String> = (0..2000).map(|_| format!("let value_{} = other.field;", random.u16(..500))).collect();
        folder.write(&format!("{file}.rs"), lines.join("\n") + if file == 17 { "\nspin_lock_irqsave" } else { "" });
    }
    let mut client = folder.serve();
    let status = client.wait_until_ready();
    let [bytes, index, resident] = ["bytes", "indexBytes", "residentBytes"].map(|name| status[name].as_u64().unwrap());
    assert!(index <= bytes / 4 && resident >= bytes, "{status}");
    assert_eq!(client.found("spin_lcok_irqsave"), ["17.rs:2000:1"]);
    assert!(client.bytes_scanned() < bytes / 50);

    let answer = client.search("valeu_123 = ");
    client.configure(json!({"memoryBudget": 1 << 20}));
    assert_eq!(client.wait_until_ready()["residentBytes"], 0);
    assert_eq!(client.search("valeu_123 = "), answer);
}

#[test]
fn indexing_shows_as_a_progress_once_the_client_has_agreed_to_it() {
    let folder = Folder::with(&[("a", "text")]);
    let mut client = folder.serve_with(json!({"capabilities": {"window": {"workDoneProgress": true}}}));
    let create = client.wait_for(|message| message["method"] == "window/workDoneProgress/create");
    client.wait_until_ready();
    assert_eq!(client.backlog.len(), 0);
    client.write_frame(json!({"jsonrpc": "2.0", "id": create["id"], "result": null}).to_string());
    for kind in ["begin", "end"] {
        let progress = client.notification("$/progress");
        assert_eq!((&progress["token"], &progress["value"]["kind"]), (&create["params"]["token"], &json!(kind)));
    }
}

#[test]
fn spans_have_their_edits_replacement_and_pattern_if_asked() {
    let folder = Folder::with(&[("a", "é recieve\n")]);
    let query = json!({"pattern": ["other", "(receive)"], "edits": true, "replacement": "<$1>", "patternIndex": true});
    let hit = folder.serve().search(query)["hits"][0].take();
    let edits = json!([{"kind": "swap", "cost": 1, "range": range([0, 5, 0, 7])}]);
    let span =
        json!({"range": range([0, 2, 0, 9]), "cost": 1, "edits": edits, "replacement": "<recieve>", "pattern": 1});
    assert_eq!((&hit["spans"], &hit["preview"]["edits"]), (&json!([span]), &json!([[5, 7]])));
}

#[test]
fn replacing_refuses_a_group_that_the_pattern_lacks() {
    let folder = Folder::with(&[("a", "foo\n")]);
    let error = folder.serve().error("nearmiss/replace", json!({"pattern": "(f)oo", "replacement": "$1_new"}));
    assert!(error["message"].as_str().unwrap().starts_with("replacement: the pattern has no group 1_new"), "{error}");
}
