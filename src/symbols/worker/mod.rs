//! Parsing in worker processes.
//!
//! The grammars are C, and some valid files make them abort, write past a buffer or run for hours.
//! So they run in other processes of this binary, where a failure costs only one file's symbols.

mod channel;
mod child;
mod failure;
mod limits;
mod pool;
mod process;
mod protocol;

pub(crate) use self::child::serve;
pub(crate) use self::failure::Failure;
pub(crate) use self::pool::Pool;
pub(crate) use self::process::Control;
pub(crate) use self::protocol::ARGUMENT;
