//! Drives the real binary as a user or a script would.

mod context;
mod files;
mod output;
mod pipes;
mod queries;
mod relevance;
mod support;
mod symbols;
#[cfg(unix)]
mod terminal;
mod usage;
