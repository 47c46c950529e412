//! The one queue to the client, so that messages arrive in the order in which they were sent.

use std::io::{self, Write};
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Response;
use tower_lsp::lsp_types::MessageType;

enum Outgoing {
    Message(Value),
    Response(Response),
    /// Dropped once all before it is written.
    Marker(oneshot::Sender<()>),
}

#[derive(Clone)]
pub(super) struct Outbox {
    queue: mpsc::Sender<Outgoing>,
    asked: Arc<Asked>,
}

/// Our requests that the client has yet to answer.
#[derive(Default)]
struct Asked {
    last_id: AtomicI64,
    waiting: Mutex<FxHashMap<i64, oneshot::Sender<bool>>>,
}

impl Outbox {
    /// Starts the thread that writes. It calls `on_broken` if the client stops listening.
    pub fn new(mut output: impl Write + Send + 'static, on_broken: impl FnOnce() + Send + 'static) -> Self {
        let (queue, outgoing) = mpsc::channel();
        std::thread::spawn(move || {
            let written = outgoing.into_iter().try_for_each(|item| match item {
                Outgoing::Message(message) => write_frame(&mut output, &serde_json::to_vec(&message)?),
                Outgoing::Response(response) => write_frame(&mut output, &serde_json::to_vec(&response)?),
                Outgoing::Marker(marker) => Ok(drop(marker)),
            });
            if written.is_err() {
                on_broken();
            }
        });
        Self { queue, asked: Arc::default() }
    }

    pub fn respond(&self, response: Response) {
        self.send(Outgoing::Response(response));
    }

    pub fn notify(&self, method: &str, params: Value) {
        let mut message = json!({"jsonrpc": "2.0", "method": method});
        message["params"] = params;
        self.send(Outgoing::Message(message));
    }

    pub fn warn(&self, message: &str) {
        self.notify(
            "window/showMessage",
            json!({"type": MessageType::WARNING, "message": format!("nearmiss: {message}")}),
        );
    }

    /// Sends a request at once. The future tells whether it succeeded, and may be dropped.
    pub fn ask(&self, method: &str, params: Value) -> impl Future<Output = bool> + use<> {
        let (id, (answer, answered)) = (self.asked.last_id.fetch_add(1, Relaxed) + 1, oneshot::channel());
        self.asked.waiting.lock().insert(id, answer);
        self.send(Outgoing::Message(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params})));
        async { answered.await.unwrap_or(false) }
    }

    /// Takes in the client's response to one of our requests.
    pub fn answered(&self, id: &Value, is_success: bool) {
        if let Some(answer) = id.as_i64().and_then(|id| self.asked.waiting.lock().remove(&id)) {
            let _ = answer.send(is_success);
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

fn write_frame(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes())?;
    output.write_all(body)?;
    output.flush()
}
