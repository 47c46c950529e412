//! Which files are searched: ignore rules, globs and version-control folders.
//!
//! The command line and the server both decide with [`Filter::check`], one folder at a time.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::types::Types;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::file_types;
use super::ignore_files::{self, IgnoreRules, Rule, Source};

/// Where version control keeps its own data. These are never entered, even with `no_ignore`.
const VERSION_CONTROL: [&str; 7] = [".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", "_darcs"];

/// Globs in the syntax of `.gitignore`, and file types. They only narrow a search: an ignored file stays ignored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Globs {
    include: Option<Gitignore>,
    exclude: Option<Gitignore>,
    types: Option<Types>,
}

impl Globs {
    /// The error names the invalid glob.
    pub fn new(include: &[String], exclude: &[String]) -> Result<Self, String> {
        Ok(Self { include: compile(include)?, exclude: compile(exclude)?, types: None })
    }

    /// Also requires one of the file types in `include`, if there are any, and none of those in `exclude`.
    pub fn with_types(self, include: &[String], exclude: &[String]) -> Result<Self, String> {
        Ok(Self { types: file_types::matcher(include, exclude)?, ..self })
    }

    /// Whether a file is included, by its path below the root. A glob that matches a folder covers everything in
    /// it.
    pub fn allows(&self, relative: &Path) -> bool {
        let steps = relative.ancestors().take_while(|path| path.file_name().is_some());
        self.accepts(steps.enumerate().map(|(up, path)| (path, up > 0)), false) && self.has_allowed_type(relative)
    }

    /// Whether no excluding glob matches any of the paths, and an including one does unless `is_included`.
    /// Each path comes with whether it is a folder.
    fn accepts<'a>(&self, paths: impl Iterator<Item = (&'a Path, bool)> + Clone, is_included: bool) -> bool {
        !self.exclude.as_ref().is_some_and(|globs| matches_any(globs, paths.clone()))
            && (is_included || self.include.as_ref().is_none_or(|globs| matches_any(globs, paths)))
    }

    fn has_allowed_type(&self, file: &Path) -> bool {
        self.types.as_ref().is_none_or(|types| !types.matched(file, false).is_ignore())
    }

    pub fn is_empty(&self) -> bool {
        self.include.is_none() && self.exclude.is_none() && self.types.is_none()
    }
}

fn compile(globs: &[String]) -> Result<Option<Gitignore>, String> {
    if globs.is_empty() {
        return Ok(None);
    }
    let mut builder = GitignoreBuilder::new(".");
    for glob in globs {
        // In an ignore file these would start a comment or an exception.
        let escape = if glob.starts_with(['#', '!']) { "\\" } else { "" };
        let glob = glob.strip_prefix("./").map_or_else(|| format!("{escape}{glob}"), |rest| format!("/{rest}"));
        builder.add_line(None, &glob).map_err(|error| error.to_string())?;
    }
    builder.build().map(Some).map_err(|error| error.to_string())
}

fn matches_any<'a>(globs: &Gitignore, mut paths: impl Iterator<Item = (&'a Path, bool)>) -> bool {
    paths.any(|(path, is_folder)| globs.matched(path, is_folder).is_ignore())
}

/// The filter's decision on one entry of a folder.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Decision<'a> {
    Included,
    VersionControl,
    Ignored(Rule<'a>),
    /// It is not ignored, but the globs rule it out.
    Excluded,
}

/// What the filter needs to know about a folder to decide on its entries.
#[derive(Clone, Debug)]
pub(crate) struct Context {
    /// With every link resolved. Ignore rules match this path.
    real: PathBuf,
    /// The paths that globs are matched against: one relative to the root, and optionally one prefixed with the
    /// root.
    glob_paths: Vec<PathBuf>,
    /// An including glob names this folder or one above it.
    is_included: bool,
    rules: IgnoreRules,
}

impl Context {
    /// Lets globs also include the root as a prefix, as `src/*.rs` does in a search of `src`.
    pub fn with_root_spelled(mut self, root: &Path) -> Self {
        self.glob_paths.extend((root != Path::new(".")).then(|| root.to_owned()));
        self
    }
}

/// It caches the ignore files above the roots, so a later listing needs a new one.
#[derive(Debug, Default)]
pub(crate) struct Filter {
    globs: Globs,
    /// Reads no ignore files.
    no_ignore: bool,
    global_excludes: OnceLock<Option<PathBuf>>,
    /// By folder. Many roots may have the same folders above them.
    ancestors: Mutex<FxHashMap<PathBuf, (IgnoreRules, Vec<Source>)>>,
}

impl Filter {
    pub fn new(globs: Globs, no_ignore: bool) -> Self {
        Self { globs, no_ignore, ..Self::default() }
    }

    /// Whether to search the entry `name` of a folder that has been [read](Self::read_folder).
    pub(crate) fn check<'a>(&self, folder: &'a Context, name: &OsStr, is_folder: bool) -> Decision<'a> {
        if VERSION_CONTROL.iter().any(|known| name == *known) {
            return Decision::VersionControl;
        }
        if !folder.rules.is_empty()
            && let Some(rule) = folder.rules.ignoring(&folder.real.join(name), is_folder)
        {
            return Decision::Ignored(rule);
        }
        if self.globs.is_empty() {
            return Decision::Included;
        }
        if !is_folder && !self.globs.has_allowed_type(Path::new(name)) {
            return Decision::Excluded;
        }
        let paths = Vec::from_iter(folder.glob_paths.iter().map(|path| path.join(name)));
        // A folder that no including glob names may still hold a file that one does.
        match self.globs.accepts(paths.iter().map(|path| (&**path, is_folder)), is_folder || folder.is_included) {
            true => Decision::Included,
            false => Decision::Excluded,
        }
    }

    /// The context of a root, given by its real path. The root itself is never filtered out. The paths read for
    /// the rules above it are added to `sources`.
    pub(crate) fn root(&self, real: &Path, sources: &mut Vec<Source>) -> Context {
        let (mut rules, mut cache) = (IgnoreRules::default(), self.ancestors.lock());
        for folder in Vec::from_iter(real.ancestors().skip(1)).into_iter().rev() {
            let (inside, read) = cache.entry(folder.to_owned()).or_insert_with(|| {
                let mut read = Vec::new();
                (self.rules_inside(&rules, folder, |_| true, &mut read), read)
            });
            rules = inside.clone();
            sources.extend_from_slice(read);
        }
        Context { real: real.to_owned(), glob_paths: vec![PathBuf::new()], is_included: false, rules }
    }

    /// The context of a folder below a root. Like a root it is not filtered out, but globs stay relative to `root`.
    pub(crate) fn below(&self, root: &Path, relative: &Path) -> Context {
        let real = PathBuf::from_iter(root.iter().chain(relative));
        Context { glob_paths: vec![relative.to_owned()], ..self.root(&real, &mut Vec::new()) }
    }

    /// The context of the folder `name` in `parent`.
    pub(crate) fn child(&self, parent: &Context, name: &OsStr) -> Context {
        let glob_paths = Vec::from_iter(parent.glob_paths.iter().map(|path| path.join(name)));
        let is_named = |globs| matches_any(globs, glob_paths.iter().map(|path| (&**path, true)));
        let is_included = parent.is_included || self.globs.include.as_ref().is_some_and(is_named);
        Context { real: parent.real.join(name), glob_paths, is_included, rules: parent.rules.clone() }
    }

    /// The entries of the folder at `path`, and the error if there may be more. It adds the folder's own ignore rules
    /// to `context`, and the paths read for them to `sources`.
    pub(crate) fn read_folder(
        &self,
        path: &Path,
        context: &mut Context,
        sources: &mut Vec<Source>,
    ) -> (Vec<(Box<OsStr>, fs::DirEntry)>, Option<io::Error>) {
        let mut entries = Vec::new();
        let outcome = fs::read_dir(path).and_then(|mut listing| {
            listing.try_for_each(|entry| entry.map(|it| entries.push((it.file_name().into_boxed_os_str(), it))))
        });
        let has = |target: &str| entries.iter().any(|(name, _)| **name == *target);
        context.rules = self.rules_inside(&context.rules, &context.real, has, sources);
        (entries, outcome.err())
    }

    /// The path of git's global excludes. It is looked up on first use, as only a repository needs it.
    pub(crate) fn global_excludes(&self) -> Option<&Path> {
        self.global_excludes.get_or_init(ignore_files::global_excludes_path).as_deref()
    }

    fn rules_inside(
        &self,
        above: &IgnoreRules,
        folder: &Path,
        may_have: impl Fn(&str) -> bool,
        sources: &mut Vec<Source>,
    ) -> IgnoreRules {
        above.enter(folder, |name| !self.no_ignore && may_have(name), || self.global_excludes(), sources)
    }
}
