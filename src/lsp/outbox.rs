//! The one queue to the client, so that messages arrive in the order in which they were sent.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Response;
use tower_lsp::lsp_types::MessageType;

/// The only key of an [`Encoded`] result.
const ENCODED: &str = "$encoded";

/// A result that is already serialized. tower-lsp would build a `Value` on the message loop, and a `Value` of
/// hits takes fifteen times the memory of their text.
pub(super) struct Encoded(String);

impl Encoded {
    pub fn new(result: &impl Serialize) -> Self {
        Self(encode(result))
    }
}

impl Serialize for Encoded {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(ENCODED, &self.0)])
    }
}

enum Outgoing {
    Message(String),
    Response(Response),
    /// Dropped once all before it is written.
    Marker(oneshot::Sender<()>),
}

/// A request or a notification.
#[derive(Serialize)]
struct Call<'a, P> {
    jsonrpc: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<i64>,
    method: &'a str,
    params: P,
}

#[derive(Clone)]
pub(super) struct Outbox {
    queue: mpsc::Sender<Outgoing>,
    pending: Arc<PendingRequests>,
}

/// Our requests that the client has yet to answer.
#[derive(Default)]
struct PendingRequests {
    last_id: AtomicI64,
    waiting: Mutex<FxHashMap<i64, OnAnswer>>,
}

/// Takes a request's result, or `None` if it failed.
type OnAnswer = Box<dyn FnOnce(Option<Value>) + Send>;

impl Outbox {
    /// Starts the thread that writes. It calls `on_broken` if the client stops listening.
    pub fn new(output: impl Write + Send + 'static, on_broken: impl FnOnce() + Send + 'static) -> Self {
        let (queue, outgoing) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = BufWriter::with_capacity(64 << 10, output);
            let written = outgoing.into_iter().try_for_each(|item| match item {
                Outgoing::Message(message) => write_frame(&mut output, &[&message]),
                Outgoing::Response(response) => match response.result().and_then(|it| it[ENCODED].as_str()) {
                    Some(result) => {
                        let start = format!(r#"{{"jsonrpc":"2.0","id":{},"result":"#, encode(response.id()));
                        write_frame(&mut output, &[&start, result, "}"])
                    }
                    None => write_frame(&mut output, &[&encode(&response)]),
                },
                Outgoing::Marker(_marker) => Ok(()),
            });
            if written.is_err() {
                on_broken();
            }
        });
        Self { queue, pending: Arc::default() }
    }

    pub fn respond(&self, response: Response) {
        self.send(Outgoing::Response(response));
    }

    pub fn notify(&self, method: &str, params: impl Serialize) {
        self.send(Outgoing::Message(encode(&Call { jsonrpc: "2.0", id: None, method, params })));
    }

    pub fn warn(&self, message: &str) {
        self.notify(
            "window/showMessage",
            json!({"type": MessageType::WARNING, "message": format!("nearmiss: {message}")}),
        );
    }

    /// Writes to the client's log and to ours.
    pub fn log_error(&self, message: &str) {
        log::warn!("{message}");
        self.notify("window/logMessage", json!({"type": MessageType::ERROR, "message": message}));
    }

    /// Sends a request at once. The future tells whether it succeeded, and may be dropped.
    pub fn ask(&self, method: &str, params: Value) -> impl Future<Output = bool> + use<> {
        let (answer, answered) = oneshot::channel();
        self.ask_then(method, params, |result| _ = answer.send(result.is_some()));
        async { answered.await.unwrap_or(false) }
    }

    /// Sends a request. `on_answer` runs before any message that follows the response is handled.
    pub fn ask_then(&self, method: &str, params: Value, on_answer: impl FnOnce(Option<Value>) + Send + 'static) {
        let id = self.pending.last_id.fetch_add(1, Relaxed) + 1;
        self.pending.waiting.lock().insert(id, Box::new(on_answer));
        self.send(Outgoing::Message(encode(&Call { jsonrpc: "2.0", id: Some(id), method, params })));
    }

    /// Handles the client's response to one of our requests.
    pub fn answered(&self, id: &Value, result: Option<Value>) {
        let on_answer = id.as_i64().and_then(|id| self.pending.waiting.lock().remove(&id));
        if let Some(on_answer) = on_answer {
            on_answer(result);
        }
    }

    /// Waits until all that was sent is written.
    pub async fn drained(&self) {
        let (marker, written) = oneshot::channel();
        self.send(Outgoing::Marker(marker));
        let _ = written.await;
    }

    fn send(&self, item: Outgoing) {
        // If the writer has gone, the loop is about to end.
        let _ = self.queue.send(item);
    }
}

fn encode(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}

fn write_frame(output: &mut impl Write, body: &[&str]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", body.iter().map(|part| part.len()).sum::<usize>())?;
    body.iter().try_for_each(|part| output.write_all(part.as_bytes()))?;
    output.flush()
}
