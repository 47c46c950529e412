//! Which files are searched.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::{DirEntry, WalkBuilder, WalkState};

/// Where version control keeps its own data. These are never entered, even with `no_ignore`.
const VERSION_CONTROL: [&str; 7] = [".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", "_darcs"];

/// Globs in the syntax of `.gitignore`. They only narrow a search: an ignored file stays ignored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Globs {
    include: Option<Gitignore>,
    exclude: Option<Gitignore>,
}

impl Globs {
    /// The error names the glob at fault.
    pub fn new(include: &[String], exclude: &[String]) -> Result<Self, String> {
        Ok(Self { include: compile(include)?, exclude: compile(exclude)? })
    }

    /// Whether a file is wanted, by its path below the root. A glob that names a folder covers all in it.
    pub fn allows(&self, relative: &Path) -> bool {
        !self.exclude.as_ref().is_some_and(|globs| covers(globs, relative, false))
            && self.include.as_ref().is_none_or(|globs| covers(globs, relative, false))
    }

    /// As `allows`, for a walk: a glob may also spell out the root, as `src/*.rs` does below `src`.
    fn admits(&self, entry: &DirEntry) -> bool {
        let (path, is_folder) = (entry.path(), entry.file_type().is_some_and(|kind| kind.is_dir()));
        let names = |globs: &Gitignore| {
            let root = path.ancestors().nth(entry.depth()).unwrap_or(path);
            let mut below_root = path.ancestors().take(entry.depth()).enumerate();
            covers(globs, path.strip_prefix(root).unwrap_or(path), is_folder)
                || below_root.any(|(up, path)| globs.matched(path, is_folder || up > 0).is_ignore())
        };
        !self.exclude.as_ref().is_some_and(names) && (is_folder || self.include.as_ref().is_none_or(names))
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

fn covers(globs: &Gitignore, relative: &Path, is_folder: bool) -> bool {
    let steps = relative.ancestors().take_while(|path| path.file_name().is_some());
    steps.enumerate().any(|(up, path)| globs.matched(path, is_folder || up > 0).is_ignore())
}

/// What a walk comes upon.
#[derive(Debug)]
pub(crate) enum Found<'a> {
    /// A regular file, or a root that is no folder.
    File(&'a Path),
    /// Something that should have been listed and could not be.
    Unreadable(&'a Path, io::Error),
}

/// The rules of a walk. It follows no link below a root, so it cannot loop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walk {
    pub globs: Globs,
    /// Pays no heed to ignore files.
    pub no_ignore: bool,
}

impl Walk {
    /// Walks on `threads` threads, each with a visitor of its own, until one breaks. One thread is
    /// the caller's, and it takes each folder's entries in the order of their names.
    pub fn visit<V>(&self, roots: &[PathBuf], threads: usize, mut new_visitor: impl FnMut() -> V)
    where
        V: FnMut(Found<'_>) -> ControlFlow<()> + Send,
    {
        let mut builder = self.builder(roots);
        if threads <= 1 {
            let mut visitor = new_visitor();
            let mut entries = builder.sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str())).build();
            let _ = entries.try_for_each(|entry| offer(entry, &mut visitor));
            return;
        }
        builder.threads(threads).build_parallel().run(|| {
            let mut visitor = new_visitor();
            Box::new(move |entry| match offer(entry, &mut visitor) {
                ControlFlow::Continue(()) => WalkState::Continue,
                ControlFlow::Break(()) => WalkState::Quit,
            })
        });
    }

    /// The `ignore` crate's walker, set to these rules.
    pub fn builder(&self, roots: &[PathBuf]) -> WalkBuilder {
        let mut builder = WalkBuilder::from_iter(roots);
        let globs = self.globs.clone();
        builder.standard_filters(!self.no_ignore).hidden(false).skip_stdout(true).filter_entry(move |entry| {
            entry.depth() == 0 || (!is_version_control(entry.file_name()) && globs.admits(entry))
        });
        builder
    }
}

/// Whether a file or folder of this name belongs to version control.
pub(crate) fn is_version_control(name: &std::ffi::OsStr) -> bool {
    VERSION_CONTROL.iter().any(|known| name == *known)
}

fn offer(
    entry: Result<DirEntry, ignore::Error>,
    visitor: &mut impl FnMut(Found<'_>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let entry = match entry {
        Ok(entry) => entry,
        Err(error) => return offer_error(&error, Path::new(""), visitor),
    };
    let (path, is_root) = (entry.path(), entry.depth() == 0);
    match entry.file_type() {
        Some(kind) if kind.is_dir() || (is_root && path.is_dir()) => ControlFlow::Continue(()),
        Some(kind) if kind.is_file() || is_root => visitor(Found::File(path)),
        _ => ControlFlow::Continue(()),
    }
}

/// A wrong line in an ignore file hides nothing, so only failures to read are passed on.
fn offer_error(
    error: &ignore::Error,
    path: &Path,
    visitor: &mut impl FnMut(Found<'_>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    match error {
        ignore::Error::WithPath { path, err } => offer_error(err, path, visitor),
        ignore::Error::WithDepth { err, .. } => offer_error(err, path, visitor),
        ignore::Error::Io(error) => {
            // The walker's own wrapper repeats the path.
            let cause = std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string);
            visitor(Found::Unreadable(path, io::Error::new(error.kind(), cause)))
        }
        _ => ControlFlow::Continue(()),
    }
}
