//! Which files are searched: ignore rules, globs and version-control folders.
//!
//! The command line and the server both decide with [`Filter::check`], one folder at a time.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use ignore::Match;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::globs::Globs;
use super::ignore_files::{self, IgnoreOptions, IgnoreRules, Rule, Source};

/// Where version control keeps its own data. These are never entered, whatever is ignored.
const VERSION_CONTROL: [&str; 7] = [".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", "_darcs"];
/// The folder that holds our own cache, if it has the tag. Nothing in it is searched, so that it changes no result.
pub(crate) const CACHE_FOLDER: &str = "nearmiss-workspaces";
pub(crate) const CACHE_TAG: &str = "CACHEDIR.TAG";

/// The filter's decision on one entry of a folder.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Decision<'a> {
    Included,
    VersionControl,
    Ignored(Rule<'a>),
    /// It is not ignored, but the globs rule it out, or it is a dot file and those are skipped.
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
    fn is_our_cache(&self) -> bool {
        self.real.as_os_str().as_encoded_bytes().ends_with(CACHE_FOLDER.as_bytes())
            && self.real.join(CACHE_TAG).exists()
    }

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
    ignore: IgnoreOptions,
    global_excludes: OnceLock<Option<PathBuf>>,
    /// By folder. Many roots may have the same folders above them.
    ancestors: Mutex<FxHashMap<PathBuf, (IgnoreRules, Vec<Source>)>>,
}

impl Filter {
    pub fn new(globs: Globs, ignore: IgnoreOptions) -> Self {
        Self { globs, ignore, ..Self::default() }
    }

    /// Whether to search the entry `name` of a folder that has been [read](Self::read_folder).
    pub(crate) fn check<'a>(&'a self, folder: &'a Context, name: &OsStr, is_folder: bool) -> Decision<'a> {
        if VERSION_CONTROL.iter().any(|known| name == *known) || folder.is_our_cache() {
            return Decision::VersionControl;
        }
        let mut found = Match::None;
        if !folder.rules.is_empty() || !self.ignore.extra.is_empty() {
            found = folder.rules.matching(&joined(&folder.real, name), is_folder, &self.ignore.extra);
        }
        match found {
            Match::Ignore(rule) => return Decision::Ignored(rule),
            Match::None if self.ignore.skips_hidden && name.as_encoded_bytes().starts_with(b".") => {
                return Decision::Excluded;
            }
            _ => {}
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
        // The top of the repository is looked for even if the rules above are not read.
        let may_have = |name: &str| !(self.ignore.no_parent && name.ends_with("ignore"));
        let options =
            IgnoreOptions { no_exclude: self.ignore.no_exclude || self.ignore.no_parent, ..self.ignore.clone() };
        for folder in Vec::from_iter(real.ancestors().skip(1)).into_iter().rev() {
            let (inside, read) = cache.entry(folder.to_owned()).or_insert_with(|| {
                let mut read = Vec::new();
                (rules.enter(folder, &options, may_have, || self.global_excludes(), &mut read), read)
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
        let is_included = parent.is_included || self.globs.names_folder(glob_paths.iter().map(|path| &**path));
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
        context.rules = context.rules.enter(&context.real, &self.ignore, has, || self.global_excludes(), sources);
        (entries, outcome.err())
    }

    /// What leaves the file `relative` out of a listing of the real path `root`, in words.
    pub(crate) fn exclusion(&self, root: &Path, relative: &Path) -> Option<String> {
        let (mut folder, mut names) = (self.root(root, &mut Vec::new()), relative.iter().peekable());
        while let Some(name) = names.next() {
            self.read_folder(&folder.real.clone(), &mut folder, &mut Vec::new());
            match self.check(&folder, name, names.peek().is_some()) {
                Decision::Included => folder = self.child(&folder, name),
                Decision::Ignored(rule) => return Some(rule.to_string()),
                Decision::Excluded => return Some("the exclude setting".to_owned()),
                Decision::VersionControl => return Some("version control".to_owned()),
            }
        }
        None
    }

    /// The path of git's global excludes. It is looked up on first use, as only a repository needs it.
    pub(crate) fn global_excludes(&self) -> Option<&Path> {
        self.global_excludes.get_or_init(ignore_files::global_excludes_path).as_deref()
    }
}

/// [`Path::join`] with one allocation instead of two, for what a walk does for every file.
pub(super) fn joined(folder: &Path, name: &OsStr) -> PathBuf {
    let mut path = PathBuf::with_capacity(folder.as_os_str().len() + 1 + name.len());
    path.extend([folder.as_os_str(), name]);
    path
}
