//! Pattern parsing and the cost model.
//!
//! Every dialect is parsed into one syntax tree, so the engines need not know about dialects. This module does
//! not depend on the searched text or on any engine.

mod charset;
mod cost_table;
mod costs;
mod edit_limits;
mod error;
mod expr;
mod forms;
mod look;
mod nfa;
mod presets;
mod simplify;
mod space;
mod syntax;
mod template;
mod tree;
mod weight_table;
mod weights;

pub(crate) use charset::CharSet;
pub(crate) use cost_table::CostTable;
pub(crate) use costs::{Cost, FORBIDDEN, UNBOUNDED};
pub use costs::{Costs, EditCost};
pub(crate) use edit_limits::EditLimits;
pub use edit_limits::{EditKind, MaxEdits};
pub use error::QueryError;
pub(crate) use expr::{Expr, Pattern};
pub(crate) use forms::AddedForms;
pub(crate) use look::{Bounds, Look, LookContext, Side, word_characters};
pub(crate) use nfa::{Marker, Nfa, Op, State};
pub(crate) use presets::COMBINING_ACCENTS;
pub use syntax::{Case, Syntax};
pub(crate) use syntax::{Dialect, check_groups, check_states, parse};
pub(crate) use template::Template;
pub(crate) use tree::Node;
pub(crate) use weight_table::Rewrite;
pub use weights::Weights;

/// The choice called `name`, or an error that lists the choices.
pub(crate) fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T, QueryError> {
    match choices.iter().find(|(known, _)| *known == name) {
        Some(&(_, choice)) => Ok(choice),
        None => {
            let names: Vec<&str> = choices.iter().map(|&(known, _)| known).collect();
            Err(QueryError::new(format!("unknown {what} {name:?}: choose from {}", names.join(", "))))
        }
    }
}
