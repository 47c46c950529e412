//! The server answers and keeps running whatever a client sends, and exits when it should.

use serde_json::{Value, json};

use crate::client::Client;

const NOTE: &str = "untitled:note";

/// A server with a line on which [`slow_query`] would take many minutes.
fn with_huge_line() -> Client {
    let mut client = Client::start(json!({}));
    client.open(NOTE, &"abcdefghij".repeat(500_000));
    client
}

fn slow_query(variant: usize) -> Value {
    json!({"pattern": format!("(\\w{{3}}x){{1500}}{variant}"), "maxCost": 250, "engine": "dp"})
}

#[test]
fn a_broken_frame_gets_an_error_and_the_next_is_served() {
    let cases: [(&[u8], i64); 8] = [
        (b"Content-Length: 5\r\n\r\n{nope", -32700),
        (b"Content-Length: 0\r\n\r\n", -32700),
        (b"Content-Length: 3\r\n\r\n{\"cut\": \"short\"}", -32700),
        (b"Content-Length: many\r\n\r\n{}", -32700),
        (b"Content-Type: text/plain\r\n\r\n\xff\xfe{}", -32700),
        (b"Content-Length: 268435457\r\n\r\n{\"huge\": ", -32600),
        (b"Content-Length: 2\r\n\r\n[]", -32600),
        (b"content-length: 2\r\nContent-Type: application/vscode-jsonrpc; charset=utf-8\r\n\r\n{}", -32600),
    ];
    let mut client = Client::start(json!({}));
    for (bytes, code) in cases {
        client.write(bytes);
        client.status();
        let errors: Vec<_> =
            client.backlog.drain(..).map(|it| (it["id"].clone(), it["error"]["code"].clone())).collect();
        assert_eq!(errors, [(Value::Null, json!(code))], "{}", bytes.escape_ascii());
    }
    client.write_frame("[".repeat(100_000));
    assert_eq!(client.response(Value::Null)["error"]["code"], -32700);
}

#[test]
fn a_lone_surrogate_or_a_bad_byte_is_one_character() {
    let mut client = Client::start(json!({}));
    let start = br#"{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:a","#;
    let text = br#""languageId":"","version":1,"text":"\ud83d \\ud83d \ud83d\ude00 \ude00 "#;
    client.write_frame([&start[..], text, b"\xff x\"}}}"].concat());
    let preview = json!({"text": "\u{fffd} \\ud83d 😀 \u{fffd} \u{fffd} x", "highlights": [[16, 17]]});
    assert_eq!(client.search("x")["hits"][0]["preview"], preview);
}

#[test]
fn every_request_gets_an_answer_and_a_stray_response_none() {
    let mut client = Client::spawn();
    assert_eq!(client.error("nearmiss/search", json!({"pattern": "x"}))["code"], -32002);
    client.result("initialize", json!({"capabilities": {}}));
    for method in ["textDocument/hover2", "$/unknown"] {
        assert_eq!(client.error(method, json!({}))["code"], -32601);
    }
    client.write_frame(r#"{"jsonrpc":"2.0","id":99,"result":null}"#);
    client.notify("$/cancelRequest", json!({"id": 99}));
    client.write_frame(r#"{"jsonrpc":"2.0","id":"named","method":"nearmiss/status"}"#);
    assert_eq!(client.response("named")["result"]["files"], 0);
    assert_eq!(client.backlog.len(), 0);
}

#[test]
fn many_slow_requests_hold_up_neither_a_quick_one_nor_their_cancels() {
    let mut client = with_huge_line();
    let slow: Vec<_> = (0..6).map(|variant| client.send("nearmiss/search", slow_query(variant))).collect();
    assert_eq!(client.found("jabc"), [format!("{NOTE}:0:0")]);
    for id in slow {
        client.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(client.response(id)["error"]["code"], -32800);
    }
}

/// There are fewer threads than queries here, so the last is answered only if the others do stop.
#[test]
fn a_burst_of_cancelled_queries_leaves_no_backlog() {
    let mut client = with_huge_line();
    for variant in 0..200 {
        let mut query = slow_query(variant);
        query["workDoneToken"] = variant.into();
        let id = client.send("nearmiss/search", query);
        std::thread::sleep(std::time::Duration::from_millis(2));
        client.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(client.response(id)["error"]["code"], -32800);
        let kinds: Vec<_> = client.backlog.drain(..).map(|mut it| it["params"]["value"]["kind"].take()).collect();
        assert_eq!(kinds, ["begin", "end"]);
    }
    assert_eq!(client.found("needle").len(), 0);
}

#[test]
fn exit_ends_the_process_with_0_only_after_shutdown() {
    for (shuts_down, code) in [(true, 0), (false, 1)] {
        let mut client = with_huge_line();
        let slow = client.send("nearmiss/search", slow_query(0));
        if shuts_down {
            assert_eq!(client.result("shutdown", Value::Null), Value::Null);
            assert_eq!(client.error("nearmiss/status", json!({}))["code"], -32600);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.response(slow)["error"]["code"], -32800);
        assert_eq!(client.exit_code(), Some(code));
    }
}

#[test]
fn the_end_of_input_ends_the_process_even_inside_a_frame_and_a_search() {
    let mut client = with_huge_line();
    client.send("nearmiss/search", slow_query(0));
    client.write("Content-Length: 100\r\n\r\n{");
    client.close_input();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_death_of_the_editor_ends_the_process() {
    let editor = Client::spawn();
    let mut client = Client::start(json!({"processId": editor.process.id()}));
    client.search("x");
    drop(editor);
    assert_eq!(client.exit_code(), Some(1));
}
