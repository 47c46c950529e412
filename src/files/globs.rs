//! Globs and file types, which narrow a search to some of its files.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::types::Types;
use unicode_normalization::UnicodeNormalization;

use super::file_types::FileTypes;

/// Globs in the syntax of `.gitignore`, and file types. They only narrow a search: an ignored file stays ignored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Globs {
    include: Option<Gitignore>,
    exclude: Option<Gitignore>,
    types: Option<Types>,
    /// Each is relative to a folder of its own. Only [`allows`](Self::allows) reads them.
    based_include: Vec<(PathBuf, Gitignore)>,
    based_exclude: Vec<(PathBuf, Gitignore)>,
}

impl Globs {
    /// The error names the invalid glob.
    pub fn new(include: &[String], exclude: &[String]) -> Result<Self, String> {
        let with_case = |globs: &[String]| Vec::from_iter(globs.iter().map(|glob| (glob.clone(), false)));
        Self::with_case(&with_case(include), &with_case(exclude))
    }

    /// Each glob comes with whether it ignores case.
    pub fn with_case(include: &[(String, bool)], exclude: &[(String, bool)]) -> Result<Self, String> {
        Ok(Self { include: compile(include)?, exclude: compile(exclude)?, ..Self::default() })
    }

    /// Adds globs that are each relative to a folder of their own.
    pub fn with_based(self, include: Vec<(PathBuf, String)>, exclude: Vec<(PathBuf, String)>) -> Result<Self, String> {
        let compile_each = |globs: Vec<(PathBuf, String)>| -> Result<Vec<_>, String> {
            let compiled = |glob| compile(&[(glob, false)]).map(|it| it.unwrap_or_else(Gitignore::empty));
            globs.into_iter().map(|(base, glob)| Ok((base, compiled(glob)?))).collect()
        };
        Ok(Self { based_include: compile_each(include)?, based_exclude: compile_each(exclude)?, ..self })
    }

    /// Also requires one of the file types in `include`, if there are any, and none of those in `exclude`.
    pub fn with_types(
        self,
        known: impl FnOnce() -> Result<FileTypes, String>,
        include: &[String],
        exclude: &[String],
    ) -> Result<Self, String> {
        let has_types = !include.is_empty() || !exclude.is_empty();
        Ok(Self { types: has_types.then(|| known()?.matcher(include, exclude)).transpose()?, ..self })
    }

    /// Whether an including glob names a folder, given by each of its paths.
    pub(super) fn names_folder<'a>(&self, paths: impl Iterator<Item = &'a Path>) -> bool {
        self.include.as_ref().is_some_and(|globs| matches_any(globs, paths.map(|path| (path, true))))
    }

    /// Whether a file is included, by its path below the root and its full path. A glob that matches a folder covers
    /// everything in it.
    pub fn allows(&self, relative: &Path, full: impl FnOnce() -> PathBuf) -> bool {
        let full = LazyCell::new(full);
        let matches = |based: &[(PathBuf, Gitignore)]| {
            based.iter().any(|(base, globs)| full.strip_prefix(base).is_ok_and(|it| matches_any(globs, steps(it))))
        };
        let is_included = matches(&self.based_include);
        (is_included || self.based_include.is_empty() || self.include.is_some())
            && self.accepts(steps(relative), is_included)
            && !matches(&self.based_exclude)
            && self.has_allowed_type(relative)
    }

    /// Whether no excluding glob matches any of the paths, and an including one does unless `is_included`.
    /// Each path comes with whether it is a folder.
    pub(super) fn accepts<'a>(&self, paths: impl Iterator<Item = (&'a Path, bool)> + Clone, is_included: bool) -> bool {
        !self.exclude.as_ref().is_some_and(|globs| matches_any(globs, paths.clone()))
            && (is_included || self.include.as_ref().is_none_or(|globs| matches_any(globs, paths)))
    }

    pub(super) fn has_allowed_type(&self, file: &Path) -> bool {
        self.types.as_ref().is_none_or(|types| !types.matched(file, false).is_ignore())
    }

    pub fn is_empty(&self) -> bool {
        let has_based = !self.based_include.is_empty() || !self.based_exclude.is_empty();
        self.include.is_none() && self.exclude.is_none() && self.types.is_none() && !has_based
    }
}

/// A file's path and those of the folders above it, each with whether it is a folder.
fn steps(relative: &Path) -> impl Iterator<Item = (&Path, bool)> + Clone {
    relative.ancestors().take_while(|path| path.file_name().is_some()).enumerate().map(|(up, path)| (path, up > 0))
}

fn compile(globs: &[(String, bool)]) -> Result<Option<Gitignore>, String> {
    if globs.is_empty() {
        return Ok(None);
    }
    let mut builder = GitignoreBuilder::new(".");
    for (glob, ignores_case) in globs {
        builder.case_insensitive(*ignores_case).map_err(|error| error.to_string())?;
        // In an ignore file these would start a comment or an exception.
        let escape = if glob.starts_with(['#', '!']) { "\\" } else { "" };
        let glob = glob.strip_prefix("./").map_or_else(|| format!("{escape}{glob}"), |rest| format!("/{rest}"));
        builder.add_line(None, &glob).map_err(|error| error.to_string())?;
        // A name may be stored composed or decomposed. In a class, a decomposed letter would match more than itself.
        let forms: BTreeSet<String> = [glob.nfc().collect(), glob.nfd().collect()].into();
        for form in forms.iter().filter(|form| **form != glob && !has_class_beyond_ascii(&glob)) {
            builder.add_line(None, form).map_err(|error| error.to_string())?;
        }
    }
    builder.build().map(Some).map_err(|error| error.to_string())
}

fn has_class_beyond_ascii(glob: &str) -> bool {
    glob.split('[').skip(1).any(|rest| !rest.split(']').next().unwrap_or_default().is_ascii())
}

fn matches_any<'a>(globs: &Gitignore, mut paths: impl Iterator<Item = (&'a Path, bool)>) -> bool {
    paths.any(|(path, is_folder)| globs.matched(path, is_folder).is_ignore())
}
