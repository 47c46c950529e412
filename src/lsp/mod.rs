//! The language server. `docs/protocol.md` describes its protocol.
//!
//! One thread reads messages, one writes them, and one loop handles them in order. A handler takes
//! its snapshot of the documents before its first `await`, and leaves all long work to other
//! threads.

pub(crate) mod frame;
mod handlers;
mod main_loop;
mod outbox;
mod progress;
mod routes;
mod server;
mod session;
mod sync;
mod task;
mod watch;

use std::io;
use std::process::ExitCode;

use self::main_loop::Connection;
use crate::parallel::STACK_BYTES;

/// The most searches that run at once. Further ones are queued.
const MAX_SEARCHES: usize = 32;

/// Serves one client on the standard streams, until it leaves.
pub(crate) fn serve() -> ExitCode {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = match builder.enable_time().max_blocking_threads(MAX_SEARCHES).thread_stack_size(STACK_BYTES).build()
    {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("nearmiss: cannot start the server: {error}");
            return ExitCode::from(2);
        }
    };
    let connection = Connection::new(io::stdin(), io::stdout());
    let service = routes::service(connection.outbox());
    let was_shut_down = runtime.block_on(connection.serve(service));
    runtime.shutdown_background();
    if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
