//! Drives an [`LspService`] in place of tower-lsp's own loop. This one keeps messages in order, lets any number of
//! requests run and be cancelled, and survives malformed input and panics in handlers.

use std::io::{BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::task::Poll;
use std::time::{Duration, Instant};

use futures::FutureExt;
use serde_json::Value;
use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{LanguageServer, LspService};
use tower_service::Service;

use super::frame::{Frames, failure};
use super::outbox::Outbox;
use super::routes;
use super::task::panicked;

/// How long the last requests may run on after the input has ended, and the last answers take to write.
const GRACE: Duration = Duration::from_secs(2);
/// How often to check that the editor's process is alive.
const HEARTBEAT: Duration = Duration::from_secs(2);

enum Event {
    Message(Result<Value, Error>),
    /// The input has ended, the output is closed, or the editor has died.
    End,
}

pub(super) struct Connection {
    events: mpsc::Receiver<Event>,
    sender: mpsc::Sender<Event>,
    outbox: Outbox,
    running: JoinSet<()>,
}

impl Connection {
    pub fn new(input: impl Read + Send + 'static, output: impl Write + Send + 'static) -> Self {
        let (sender, events) = mpsc::channel(256);
        let (reader, writer) = (sender.clone(), sender.clone());
        std::thread::spawn(move || {
            let mut frames = Frames::new(BufReader::new(input));
            let mut events = std::iter::from_fn(|| frames.next()).map(Event::Message).chain([Event::End]);
            let _ = events.try_for_each(|event| reader.blocking_send(event));
        });
        let outbox = Outbox::new(output, move || _ = writer.blocking_send(Event::End));
        Self { events, sender, outbox, running: JoinSet::new() }
    }

    pub fn outbox(&self) -> Outbox {
        self.outbox.clone()
    }

    /// Serves until the client leaves, and tells whether it shut the server down first.
    pub async fn serve<S: LanguageServer>(mut self, mut service: LspService<S>) -> bool {
        let mut was_shut_down = false;
        while let Some(Event::Message(message)) = self.events.recv().await {
            while self.running.try_join_next().is_some() {}
            let Some(request) = self.parse_message(message) else { continue };
            let (is_exit, is_shutdown) = (request.method() == "exit", request.method() == "shutdown");
            was_shut_down |= self.dispatch(&mut service, request).await && is_shutdown;
            if is_exit {
                break;
            }
        }
        let _ = timeout(GRACE, async { while self.running.join_next().await.is_some() {} }).await;
        let _ = timeout(GRACE, self.outbox.drained()).await;
        was_shut_down
    }

    /// Notifications, `initialize` and `shutdown` are handled to their end before the next message, and
    /// other requests up to their first wait. Returns whether the request has succeeded by then.
    async fn dispatch<S: LanguageServer>(&mut self, service: &mut LspService<S>, request: Request) -> bool {
        let (id, outbox, method) = (request.id().cloned(), self.outbox(), request.method().to_owned());
        let is_sequential = id.is_none() || method == "initialize" || method == "shutdown";
        let (start, handler) = (Instant::now(), AssertUnwindSafe(service.call(request)).catch_unwind());
        let mut task = Box::pin(async move {
            let response = handler.await;
            let Some(id) = id else { return false };
            let response = match response {
                Ok(Ok(Some(response))) => response,
                // tower-lsp leaves an unknown request that starts with `$/` unanswered.
                Ok(_) => Response::from_error(id, Error::method_not_found()),
                Err(_) => Response::from_error(id, panicked()),
            };
            let (outcome, is_ok) = (response.error().map_or("ok", |error| &error.message), response.is_ok());
            log::debug!("{method} #{} took {:.1?}: {outcome}", response.id(), start.elapsed());
            outbox.respond(response);
            is_ok
        });
        if is_sequential {
            return task.await;
        }
        let Poll::Ready(is_ok) = futures::poll!(&mut task) else {
            self.running.spawn(task.map(drop));
            return false;
        };
        is_ok
    }

    /// The request or notification in a message. Anything else is dealt with here.
    fn parse_message(&self, message: Result<Value, Error>) -> Option<Request> {
        let refuse = |id: Option<Id>, error| self.outbox.respond(Response::from_error(id.unwrap_or(Id::Null), error));
        let fields = message.and_then(|message| match message {
            Value::Object(fields) => Ok(fields),
            _ => Err(invalid("a message must be an object")),
        });
        let mut message = fields.map_err(|error| refuse(None, error)).ok()?;
        let given_id = message.remove("id").filter(|id| !id.is_null());
        let id = given_id.clone().and_then(|id| serde_json::from_value::<Id>(id).ok());
        match (message.remove("method"), given_id) {
            (Some(_), Some(_)) if id.is_none() => refuse(None, invalid("an id must be an integer or a string")),
            (Some(Value::String(method)), _) => {
                let params = message.remove("params").unwrap_or_default();
                if let Some(editor) = params["processId"].as_u64().filter(|_| method == "initialize") {
                    tokio::spawn(follow_editor(Pid::from(editor as usize), self.sender.clone()));
                }
                return Some(routes::request(method, id, params));
            }
            (None, given_id) if message.contains_key("result") || message.contains_key("error") => {
                let is_success = message.get("error").is_none_or(Value::is_null);
                let result = is_success.then(|| message.remove("result").unwrap_or_default());
                self.outbox.answered(&given_id.unwrap_or_default(), result);
            }
            _ => refuse(id, invalid("a request must have a string as its method")),
        }
        None
    }
}

fn invalid(message: &str) -> Error {
    failure(ErrorCode::InvalidRequest, message)
}

/// Ends the loop when the editor dies, as a child of the editor may keep our input open. One that
/// we cannot see at the start, as from inside a container, is left alone.
async fn follow_editor(editor: Pid, events: mpsc::Sender<Event>) {
    let Ok(mut system) = System::new() else { return };
    let mut is_alive = || {
        let what = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[editor]), true, what);
        system.process(editor).is_some_and(|process| process.status() != ProcessStatus::Zombie)
    };
    if is_alive() {
        while is_alive() {
            sleep(HEARTBEAT).await;
        }
        let _ = events.send(Event::End).await;
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult, InitializedParams};

    use super::*;

    struct Panicking;

    #[tower_lsp::async_trait]
    impl LanguageServer for Panicking {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn initialized(&self, _: InitializedParams) {
            panic!("in a notification");
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    impl Panicking {
        async fn fail(&self, params: Value) -> Result<()> {
            if params["late"] == true {
                tokio::task::yield_now().await;
            }
            panic!("in a request");
        }
    }

    #[tokio::test]
    async fn a_panic_in_a_handler_fails_only_its_own_request() {
        let messages = [
            json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}}),
            json!({"method": "initialized"}),
            json!({"id": 2, "method": "fail"}),
            json!({"id": 3, "method": "fail", "params": {"late": true}}),
            json!({"id": 4, "method": "shutdown"}),
        ];
        let frame = |message: Value| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
        let (input, (output, writer)) = (messages.map(frame).concat(), std::io::pipe().unwrap());
        let (service, _) = LspService::build(|_| Panicking).custom_method("fail", Panicking::fail).finish();
        assert!(Connection::new(std::io::Cursor::new(input), writer).serve(service).await);

        let mut frames = Frames::new(BufReader::new(output));
        let responses = std::iter::from_fn(|| frames.next()).map(Result::unwrap);
        let mut codes: Vec<_> =
            responses.map(|it| (it["id"].as_i64().unwrap(), it["error"]["code"].as_i64())).collect();
        codes.sort_unstable();
        assert_eq!(codes, [(1, None), (2, Some(-32603)), (3, Some(-32603)), (4, None)]);
    }
}
