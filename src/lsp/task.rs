//! Runs blocking operations on a thread pool, so that the message loop stays responsive.

use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::frame::failure;
use crate::cancel::Cancel;
use crate::service;

/// Dropping the future, as a `$/cancelRequest` does, cancels `work`.
pub(super) async fn spawn_cancellable<T: Send + 'static>(
    work: impl FnOnce(Cancel) -> service::Result<T> + Send + 'static,
) -> Result<T> {
    struct CancelOnDrop(Cancel);
    impl Drop for CancelOnDrop {
        fn drop(&mut self) {
            self.0.cancel();
        }
    }
    let cancel = Cancel::default();
    let _guard = CancelOnDrop(cancel.clone());
    let task = tokio::task::spawn_blocking(move || {
        cancel.check()?;
        work(cancel)
    });
    Ok(task.await.map_err(|_| panicked())??)
}

pub(super) fn panicked() -> Error {
    failure(ErrorCode::InternalError, "an internal error in the server; its standard error has the details")
}

impl From<service::Error> for Error {
    fn from(error: service::Error) -> Self {
        match error {
            service::Error::Invalid { message, data } => Self { data, ..Self::invalid_params(message) },
            service::Error::Cancelled => Self::request_cancelled(),
        }
    }
}
