//! Maps method names to handlers.
//!
//! tower-lsp handles the lifecycle and cancellation. Its types for the standard methods are too strict, though:
//! they reject unknown enumeration values even in fields that we never read, normalize URIs, and silently drop a
//! notification that does not deserialize. So the standard methods that we serve are renamed on arrival, and their
//! handlers read the JSON themselves.

use serde_json::{Value, json};
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Id, Request};

use super::outbox::Outbox;
use super::server::Server;

macro_rules! routes {
    (standard { $($standard:literal => $raw:ident,)* } custom { $($custom:literal => $handler:ident,)* }) => {
        pub(super) fn service(outbox: Outbox) -> LspService<Server> {
            let builder = LspService::build(|_| Server::new(outbox))
                $(.custom_method(concat!("raw:", $standard), Server::$raw))*
                $(.custom_method($custom, Server::$handler))*;
            // tower-lsp's own client can let a response overtake its progress, so all output goes through our outbox.
            builder.finish().0
        }

        fn rename(method: String) -> String {
            if [$($standard),*].contains(&&*method) { format!("raw:{method}") } else { method }
        }
    };
}

routes! {
    standard {
        "textDocument/didOpen" => on_open,
        "textDocument/didChange" => on_change,
        "textDocument/didSave" => on_save,
        "textDocument/didClose" => on_close,
        "workspace/didChangeWatchedFiles" => on_file_events,
        "workspace/didChangeConfiguration" => on_configuration,
        "workspace/didChangeWorkspaceFolders" => on_folders,
        "workspace/symbol" => standard_symbols,
    }
    custom {
        "nearmiss/search" => search,
        "nearmiss/spellings" => spellings,
        "nearmiss/replace" => replace,
        "nearmiss/watch" => watch,
        "nearmiss/unwatch" => unwatch,
        "nearmiss/status" => status,
        "nearmiss/symbols" => symbols,
        "nearmiss/paths" => paths,
        "nearmiss/file" => file,
    }
}

/// A client's message as tower-lsp is to see it.
pub(super) fn request(method: String, id: Option<Id>, params: Value) -> Request {
    let params = match method.as_str() {
        "shutdown" | "exit" => None,
        // The lifecycle needs this method under its own name, so the real params travel in the one untyped field.
        "initialize" => Some(json!({"capabilities": {}, "initializationOptions": params})),
        // Lua writes an empty object as an empty list.
        _ if params.is_null() || params == json!([]) => Some(json!({})),
        _ => Some(params),
    };
    let request = Request::build(rename(method));
    let request = if let Some(params) = params { request.params(params) } else { request };
    (if let Some(id) = id { request.id(id) } else { request }).finish()
}
