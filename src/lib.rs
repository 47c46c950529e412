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

mod cancel;
mod cli;
mod engine;
mod files;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod grep;
mod index;
mod lsp;
mod matcher;
mod parallel;
mod pattern;
mod service;
mod symbols;
mod text;
mod workspace;

pub use cli::run;
#[cfg(feature = "reference")]
#[doc(hidden)]
pub use matcher::reference;
pub use matcher::{Match, Matcher, Query, Span};
pub use pattern::{Case, Costs, EditCost, QueryError, Syntax, Weights};
