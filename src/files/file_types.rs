//! File types by ripgrep's names, such as `rust` or `py`. The `ignore` crate has the table.

use ignore::types::{Types, TypesBuilder};

fn known_types() -> TypesBuilder {
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    builder
}

/// `None` if both lists are empty. The error names an unknown type.
pub(super) fn matcher(include: &[String], exclude: &[String]) -> Result<Option<Types>, String> {
    if include.is_empty() && exclude.is_empty() {
        return Ok(None);
    }
    let mut builder = known_types();
    include.iter().for_each(|name| _ = builder.select(name));
    exclude.iter().for_each(|name| _ = builder.negate(name));
    builder.build().map(Some).map_err(|error| format!("{error}; nearmiss --type-list lists the types"))
}

/// A line for each type: its name and its globs.
pub(crate) fn list() -> String {
    let definitions = known_types().definitions();
    definitions.iter().map(|it| format!("{}: {}\n", it.name(), it.globs().join(", "))).collect()
}
