//! The server's operations, independent of any transport.
//!
//! An operation has two steps. Its request is parsed immediately, in message order, which is also when it takes its
//! snapshot of the open documents. Then it runs on any thread: it blocks, and returns soon after a cancel.

mod context;
mod error;
mod file;
mod replace;
mod request;
pub(crate) mod response;
mod search;
pub(crate) mod settings;
mod status;
mod symbol_kinds;
mod symbols;

pub(crate) use self::context::Service;
pub(crate) use self::error::{Error, Result};
pub(crate) use self::request::Params;
pub(crate) use self::search::StandingQuery;
pub(crate) use self::symbol_kinds::basic_kind;
pub(crate) use self::symbols::LoadProgress;
