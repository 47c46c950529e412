//! Walks folders by the rules that the flags give.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

use super::args::{FileKey, Files};
use super::messages::{self, Failure};
use crate::files::file_types::FileTypes;
use crate::files::filter::Filter;
use crate::files::globs::Globs;
use crate::files::ignore_files::IgnoreOptions;
use crate::files::walk::{Found, Walk};

/// A [`Walk`] that reports each root in which everything is ignored.
pub(super) struct Walker {
    walk: Walk,
    /// `--best` walks several times, and a root is reported once.
    reported: Mutex<BTreeSet<PathBuf>>,
}

impl Walker {
    pub fn new(files: &Files) -> Result<Self, Failure> {
        let globs = globs(files).map_err(|error| Failure::from(error.as_str()))?;
        let mut walk = Walk::new(Filter::new(globs, ignore_options(files)?));
        walk.follows_links = files.follow;
        (walk.max_depth, walk.max_file_size) = (files.max_depth.unwrap_or(usize::MAX), files.max_filesize);
        Ok(Self { walk, reported: Mutex::default() })
    }

    /// See [`Walk::reads_stamps`].
    pub fn reading_stamps(mut self, reads_stamps: bool) -> Self {
        self.walk.reads_stamps = reads_stamps;
        self
    }

    /// See [`Walk::visit`].
    pub fn visit<V>(&self, roots: &[PathBuf], threads: usize, new_visitor: impl FnMut() -> V)
    where
        V: FnMut(Found<'_>) -> ControlFlow<()> + Send,
    {
        for ignored in self.walk.visit(roots, threads, new_visitor) {
            if self.reported.lock().insert(ignored.root.clone()) {
                messages::all_ignored(&ignored);
            }
        }
    }

    /// Lists everything first, and then visits it in order on this thread. A file without the time comes last.
    pub fn visit_sorted(
        &self,
        roots: &[PathBuf],
        (key, is_reversed): (FileKey, bool),
        mut visitor: impl FnMut(Found<'_>) -> ControlFlow<()>,
    ) {
        let all = Mutex::new(Vec::new());
        self.visit(roots, 1, || {
            |found: Found<'_>| {
                all.lock().push(match found {
                    Found::File(path, _) => (path.to_owned(), None),
                    Found::Unreadable(path, error) => (path.to_owned(), Some(error)),
                });
                ControlFlow::Continue(())
            }
        });
        let time = |path: &Path| match key {
            FileKey::Modified => path.metadata().ok()?.modified().ok(),
            FileKey::Accessed => path.metadata().ok()?.accessed().ok(),
            FileKey::Created => path.metadata().ok()?.created().ok(),
            FileKey::Path | FileKey::None => None,
        };
        let mut all = all.into_inner();
        all.sort_by_cached_key(|(path, _)| (time(path).ok_or(()), path.clone()));
        if is_reversed {
            all.reverse();
        }
        let _ = all.into_iter().try_for_each(|(path, error)| match error {
            None => visitor(Found::File(&path, None)),
            Some(error) => visitor(Found::Unreadable(&path, error)),
        });
    }

    pub fn has_reported(&self) -> bool {
        !self.reported.lock().is_empty()
    }
}

pub(super) fn file_types(files: &Files) -> Result<FileTypes, String> {
    FileTypes::changed(&files.type_clear, &files.type_add)
}

fn globs(files: &Files) -> Result<Globs, String> {
    let (mut include, mut exclude) = (Vec::new(), Vec::new());
    for (globs, ignores_case) in [(&files.glob, files.glob_case_insensitive), (&files.iglob, true)] {
        for glob in globs {
            match glob.strip_prefix('!') {
                Some(glob) => exclude.push((glob.to_owned(), ignores_case)),
                None => include.push((glob.clone(), ignores_case)),
            }
        }
    }
    Globs::with_case(&include, &exclude)?.with_types(|| file_types(files), &files.types, &files.type_not)
}

fn ignore_options(files: &Files) -> Result<IgnoreOptions, Failure> {
    let mut options = IgnoreOptions {
        no_dot: files.no_ignore || files.no_ignore_dot,
        no_vcs: files.no_ignore || files.no_ignore_vcs,
        no_exclude: files.no_ignore_exclude,
        no_global: files.no_ignore_global,
        no_parent: files.no_ignore_parent,
        no_require_git: files.no_require_git,
        skips_hidden: files.no_hidden,
        extra: Vec::new(),
    };
    for path in files.ignore_file.iter().filter(|_| !files.no_ignore_files) {
        // Without these rules more is searched, so nothing is missed.
        if let Err(error) = options.add_file(path, &Path::new(".").canonicalize()?)
            && !files.no_ignore_messages
            && !files.no_messages
        {
            messages::fail(&Failure::about(path, error));
        }
    }
    Ok(options)
}

/// A path without the folder that was named, which is in every path and so says nothing about any.
pub(super) fn below_root<'a>(path: &'a Path, roots: &[PathBuf]) -> &'a Path {
    let below = roots.iter().filter_map(|root| path.strip_prefix(root).ok());
    below.filter(|below| below.file_name().is_some()).max_by_key(|it| it.iter().count()).unwrap_or(path)
}
