//! Search that forgives typos and never misses: every match of a regex within a budget of edits,
//! at its true cost.
//!
//! ```
//! use nearmiss::{Matcher, Query};
//!
//! let text = "fn send() {}\nfn receive() {}\n";
//! let found = Matcher::new(&Query::new("recieve"))?.find(text);
//!
//! assert_eq!(&text[found[0].record.clone()], "fn receive() {}");
//! assert_eq!(found[0].cost, 1);
//! # Ok::<(), nearmiss::QueryError>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | describe a search | [`Query`], with [`Costs`] and [`Weights`] |
//! | compile it once, and search from any thread | [`Matcher`] |
//! | search many short texts on one thread | [`Searcher`] |
//! | read a result | [`Match`], which is a record, and its [`Span`]s |
//!
//! # Cargo features
//!
//! The default feature `cli` builds the `nearmiss` command and its `run` function. It takes in `lsp`, the language
//! server, which takes in `symbols`. The default feature `grammars` adds the tree-sitter grammars. For the library
//! alone, which needs no C compiler, set `default-features = false`.

// The lower layers hold some functions that only the command and the server call.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "lsp")]
mod cache;
mod cancel;
#[cfg(feature = "cli")]
mod cli;
mod engine;
#[cfg(feature = "lsp")]
mod files;
#[cfg(all(feature = "lsp", any(test, fuzzing)))]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod grep;
#[cfg(feature = "lsp")]
mod index;
#[cfg(feature = "lsp")]
mod lsp;
mod matcher;
#[cfg(feature = "symbols")]
mod parallel;
mod pattern;
#[cfg(feature = "symbols")]
mod relevance;
#[cfg(feature = "lsp")]
mod service;
#[cfg(feature = "symbols")]
mod storage;
#[cfg(feature = "symbols")]
mod symbols;
mod text;
#[cfg(feature = "lsp")]
mod workspace;

#[cfg(feature = "cli")]
pub use cli::run;
pub use engine::{Edit, Span};
#[cfg(feature = "reference")]
#[doc(hidden)]
pub use matcher::reference;
pub use matcher::{Match, Matcher, Query, Searcher};
pub use pattern::{Case, Costs, EditCost, EditKind, MaxEdits, QueryError, Syntax, Weights};
