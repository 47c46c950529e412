//! Drives the real binary as a user or a script would.

mod across;
mod compressed;
mod config;
mod context;
mod editor_commands;
mod files;
mod formats;
mod output;
mod pipes;
mod queries;
mod relevance;
mod replace;
mod selection;
mod support;
mod symbols;
#[cfg(unix)]
mod terminal;
mod usage;
#[cfg(windows)]
mod windows;
