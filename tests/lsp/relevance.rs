//! Choosing and ordering hits.

use serde_json::{Value, json};

use crate::client::Folder;

fn project() -> Folder {
    Folder::with(&[
        ("README.md", "See the Discussions.\nOpen a session.\n"),
        ("src/auth.py", "check(permissions)\nuse(session)\n"),
        ("src/net/client.py", "use(session)\n"),
        ("src/net/server.py", "use(session)\n"),
        ("src/sessions.py", "class Session:\n"),
        ("tests/test_a.py", "use(session)\n"),
    ])
}

#[test]
fn the_limit_keeps_the_most_relevant_of_all_hits() {
    let folder = project();
    let mut client = folder.serve();
    let all = [
        "src/sessions.py:0:1",
        "src/auth.py:1:1",
        "src/net/client.py:0:1",
        "src/net/server.py:0:1",
        "tests/test_a.py:0:1",
        "README.md:1:1",
        "src/auth.py:0:1",
        "README.md:0:1",
    ];
    for limit in [1, 3, 8] {
        let result = client.search(json!({"pattern": "sesion", "order": "relevance", "limit": limit}));
        assert_eq!(client.places(&result["hits"]), all[..limit]);
        assert_eq!(result["truncated"], limit < all.len());
    }
}

#[test]
fn near_and_recent_files_break_ties_however_their_uris_are_spelled() {
    let folder = project();
    let mut client = folder.serve();
    let mut uses = |near: &str, recent: &[&str]| {
        let spell = |name: &str| folder.uri(name).replace(".py", "%2Epy");
        let recent = Vec::from_iter(recent.iter().map(|name| spell(name)));
        let query = json!({"pattern": "use", "order": "relevance", "near": spell(near), "recent": recent, "limit": 3});
        client.found(query).join(" ").replace(".py", "").replace("src/", "")
    };
    assert_eq!(uses("src/net/server.py", &[]), "net/server:0:0 net/client:0:0 auth:1:0");
    assert_eq!(uses("src/net/server.py", &["src/auth.py"]), "net/server:0:0 auth:1:0 net/client:0:0");
    assert_eq!(uses("README.md", &["src/net/client.py", "src/auth.py"]), "net/client:0:0 auth:1:0 net/server:0:0");
}

#[test]
fn near_and_recent_break_ties_among_symbols_and_paths() {
    let folder =
        Folder::with(&[("a/x.py", "def run(): pass"), ("b/x.py", "def run(): pass"), ("c/d/x.py", "def run(): pass")]);
    let mut client = folder.serve();
    client.result("workspace/symbol", json!({"query": ""}));
    let recent = ["c/d/x.py", "b/x.py"].map(|name| folder.uri(name));
    for (focus, first) in [
        (json!({}), "a/x.py"),
        (json!({"near": "", "recent": [""]}), "a/x.py"),
        (json!({"near": folder.uri("b/y.py")}), "b/x.py"),
        (json!({"recent": recent}), "c/d/x.py"),
    ] {
        let with = |query: &str| json!({"query": query, "limit": 1, "near": focus["near"], "recent": focus["recent"]});
        assert_eq!(client.result("nearmiss/symbols", with("run"))["symbols"][0]["location"]["uri"], folder.uri(first));
        assert_eq!(client.result("nearmiss/paths", with("x.py"))["paths"][0]["label"], first);
    }
    let paths = client.result("nearmiss/paths", json!({"query": "", "near": folder.uri("a/x.py"), "recent": recent}));
    let labels = Vec::from_iter(paths["paths"].as_array().unwrap().iter().map(|path| &path["label"]));
    assert_eq!(labels, ["c/d/x.py", "b/x.py", "a/x.py"]);
}

#[test]
fn closest_hits_tell_the_cost_of_each_highlight() {
    let folder = Folder::with(&[("a", &format!("routi {} routi route routi\nrouti\n", "-".repeat(600)))]);
    let mut client = folder.serve();
    let result = client.search(json!({"pattern": "route", "closest": true}));
    assert_eq!(client.places(&result["hits"]), ["a:0:0"]);
    assert_eq!(result["hits"][0]["preview"]["costs"], json!([1, 0, 1]));
    assert_eq!(client.search("route")["hits"][0]["preview"].get("costs"), None);
}

#[test]
fn spellings_have_counts_and_narrow_a_search() {
    let folder = project();
    let mut client = folder.serve();
    let spelling = |text, count, example| json!({"text": text, "cost": 1, "count": count, "example": example});
    let all =
        [spelling("session", 5, "session"), spelling("Session", 1, "Session"), spelling("ssion", 2, "Discussions")];
    assert_eq!(
        client.result("nearmiss/spellings", json!({"pattern": "sesion"})),
        json!({"spellings": all, "truncated": false})
    );
    let first = client.result("nearmiss/spellings", json!({"pattern": "sesion", "limit": 1}));
    assert_eq!(first, json!({"spellings": all[..1], "truncated": true}));
    assert_eq!(
        client.found(json!({"pattern": "sesion", "spellings": ["ssion"]})),
        ["README.md:0:1", "src/auth.py:0:1"]
    );
}

#[test]
fn file_types_narrow_files_and_open_documents() {
    let folder = project();
    let mut client = folder.serve();
    client.open(&folder.uri("new.md"), "a session");
    assert_eq!(client.found(json!({"pattern": "a session", "types": ["md"]})), ["README.md:1:0", "new.md:0:0"]);
    assert_eq!(client.found(json!({"pattern": "a session", "maxCost": 0, "excludeTypes": ["md"]})), [""; 0]);
}

#[test]
fn wrong_options_are_refused_by_name() {
    let mut client = project().serve();
    for (method, mut params, cause) in [
        ("search", json!({"order": "size"}), "order: unknown order \"size\": choose from cost, path, relevance"),
        ("search", json!({"types": ["pyhton"]}), "pyhton"),
        ("search", json!({"near": "a.py"}), "near: \"a.py\""),
        ("search", json!({"recent": ["a.py"]}), "recent: \"a.py\""),
        ("search", json!({"minCost": -1}), "minCost: "),
        ("search", json!({"closest": true, "invert": true}), "closest and invert"),
        ("spellings", json!({"invert": true}), "invert: "),
    ] {
        params["pattern"] = Value::from("x");
        let error = client.error(&format!("nearmiss/{method}"), params);
        assert!(error["code"] == -32602 && error["message"].as_str().unwrap().contains(cause), "{error}");
    }
}
