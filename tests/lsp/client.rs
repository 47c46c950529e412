//! A small editor: a temporary folder, and a server that works on it.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;
use url::Url;

/// Only a hang takes this long.
const TIMEOUT: Duration = Duration::from_secs(240);

pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        uri(&self.path(name))
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn serve(&self) -> Client {
        self.serve_with(json!({}))
    }

    /// With more params for `initialize`.
    pub fn serve_with(&self, mut params: Value) -> Client {
        params["rootUri"] = self.uri("").into();
        let mut client = Client::start(params);
        client.base = self.uri("");
        client
    }
}

pub fn uri(path: &Path) -> String {
    Url::from_file_path(path).unwrap().into()
}

pub struct Client {
    pub process: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    /// What has come while we waited for something else.
    pub backlog: VecDeque<Value>,
    pub capabilities: Value,
    /// What [`Client::found`] leaves out of each URI.
    pub base: String,
    last_id: i64,
}

impl Client {
    /// A server that has not been initialized.
    pub fn spawn() -> Self {
        Self::spawn_with(|_| ())
    }

    /// `prepare` may set the server's environment and working directory.
    pub fn spawn_with(prepare: impl FnOnce(&mut Command)) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        command.env("NEARMISS_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        prepare(&mut command);
        let mut process = command.arg("--lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || std::iter::from_fn(|| read_frame(&mut output)).try_for_each(|it| sender.send(it)));
        let (input, backlog) = (process.stdin.take(), VecDeque::new());
        Self { process, input, messages, backlog, capabilities: Value::Null, base: String::new(), last_id: 0 }
    }

    pub fn start(params: Value) -> Self {
        Self::spawn().initialize(params)
    }

    pub fn initialize(mut self, mut params: Value) -> Self {
        params.as_object_mut().unwrap().entry("capabilities").or_insert(json!({}));
        self.capabilities = self.result("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn write_frame(&mut self, body: impl AsRef<[u8]>) {
        let body = body.as_ref();
        self.write([format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write_frame(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and gives its id.
    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.write_frame(json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).to_string());
        self.last_id
    }

    /// The first message, old or new, that passes `test`.
    pub fn wait_for(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.backlog.iter().position(&test) {
            return self.backlog.remove(at).unwrap();
        }
        loop {
            let message = self.messages.recv_timeout(TIMEOUT).expect("the server should send a message");
            if test(&message) {
                return message;
            }
            self.backlog.push_back(message);
        }
    }

    pub fn response(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        self.wait_for(|message| message.get("id") == Some(&id) && message.get("method").is_none())
    }

    pub fn notification(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    pub fn result(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let mut response = self.response(id);
        assert_eq!(response.get("error"), None);
        response["result"].take()
    }

    pub fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let mut response = self.response(id);
        assert_eq!(response.get("result"), None);
        response["error"].take()
    }

    /// A string is short for a query with only that pattern.
    pub fn search(&mut self, query: impl Into<Value>) -> Value {
        let query = query.into();
        self.result("nearmiss/search", if query.is_string() { json!({"pattern": query}) } else { query })
    }

    /// Each hit as `name:line:cost`.
    pub fn found(&mut self, query: impl Into<Value>) -> Vec<String> {
        let result = self.search(query);
        self.places(&result["hits"])
    }

    pub fn places(&self, hits: &Value) -> Vec<String> {
        let place = |hit: &Value| {
            let name = hit["uri"].as_str().unwrap().trim_start_matches(&self.base).trim_start_matches('/');
            format!("{name}:{}:{}", hit["range"]["start"]["line"], hit["cost"])
        };
        hits.as_array().unwrap().iter().map(place).collect()
    }

    pub fn status(&mut self) -> Value {
        self.result("nearmiss/status", json!({}))
    }

    pub fn bytes_scanned(&mut self) -> u64 {
        self.status()["bytesScanned"].as_u64().unwrap()
    }

    pub fn wait_until_ready(&mut self) -> Value {
        eventually(|| Some(self.status()).filter(|status| status["ready"] == true))
    }

    pub fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"nearmiss": settings}}));
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": "plaintext", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Replaces the range from a line and character to a line and character.
    pub fn edit(&mut self, uri: &str, version: i64, [line, character, end_line, end_character]: [i64; 4], text: &str) {
        let change = json!({"range": range([line, character, end_line, end_character]), "text": text});
        let document = json!({"uri": uri, "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        eventually(|| self.process.try_wait().unwrap()).code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub fn range([line, character, end_line, end_character]: [i64; 4]) -> Value {
    json!({"start": {"line": line, "character": character}, "end": {"line": end_line, "character": end_character}})
}

pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < TIMEOUT, "it never happened");
        thread::sleep(Duration::from_millis(5));
    }
}

/// Asserts a result that follows from a change on disk. On Linux it must hold at once. Other systems report a change
/// a moment later.
#[track_caller]
pub fn assert_follows<T: PartialEq<U> + Debug, U: Debug>(mut result: impl FnMut() -> T, expected: U) {
    let (start, mut found) = (Instant::now(), result());
    while !cfg!(target_os = "linux") && found != expected && start.elapsed() < TIMEOUT {
        thread::sleep(Duration::from_millis(5));
        found = result();
    }
    assert_eq!(found, expected);
}

fn read_frame(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
