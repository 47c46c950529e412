//! The language server, tested as an editor uses it: the real binary, over its standard streams.

mod cache;
mod client;
mod disk;
mod documents;
mod filters;
mod relevance;
mod search;
mod standard;
mod symbols;
mod transport;
#[cfg(windows)]
mod windows;
