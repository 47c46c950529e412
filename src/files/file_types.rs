//! File types by ripgrep's names, such as `rust` or `py`. The `ignore` crate has the table.

use ignore::types::{Types, TypesBuilder};

/// The known types, with the user's changes.
pub(crate) struct FileTypes(TypesBuilder);

impl Default for FileTypes {
    fn default() -> Self {
        let mut builder = TypesBuilder::new();
        builder.add_defaults();
        Self(builder)
    }
}

impl FileTypes {
    /// Drops the globs of the types in `cleared`, and then adds definitions such as `web:*.html`.
    pub fn changed(cleared: &[String], added: &[String]) -> Result<Self, String> {
        let mut types = Self::default();
        cleared.iter().for_each(|name| _ = types.0.clear(name));
        for definition in added {
            types.0.add_def(definition).map_err(|error| format!("{definition:?}: {error}"))?;
        }
        Ok(types)
    }

    /// The error names an unknown type.
    pub(super) fn matcher(mut self, include: &[String], exclude: &[String]) -> Result<Types, String> {
        include.iter().for_each(|name| _ = self.0.select(name));
        exclude.iter().for_each(|name| _ = self.0.negate(name));
        self.0.build().map_err(|error| format!("{error}; nearmiss --type-list lists the types"))
    }

    /// A line for each type: its name and its globs.
    pub fn list(&self) -> String {
        self.0.definitions().iter().map(|it| format!("{}: {}\n", it.name(), it.globs().join(", "))).collect()
    }
}
