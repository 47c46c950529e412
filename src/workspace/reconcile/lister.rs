//! Reads the entries of one folder of a root. It changes no state, so many folders can be read at once.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use super::folders::Folder;
use super::links;
use crate::files::filter::{Context, Decision, Filter};
use crate::files::ignore_files::Source;
use crate::files::stamp::{self, Stamp};
use crate::workspace::config::{Config, Root};
use crate::workspace::entry::File;
use crate::workspace::uri;

#[derive(Clone, Copy)]
pub(super) struct Lister<'a> {
    pub config: &'a Config,
    pub root: &'a Arc<Root>,
    pub filter: &'a Filter,
}

/// A folder that is yet to be read.
pub(super) struct Pending {
    pub path: PathBuf,
    pub context: Context,
    /// What has been read for the rules above it.
    pub sources: Vec<Source>,
}

/// Entries that are not filtered out.
#[derive(Default)]
pub(super) struct Entries {
    pub files: Vec<File>,
    pub folders: Vec<Pending>,
    /// The followed links among them, each with its target.
    pub links: Vec<(PathBuf, Option<fs::Metadata>)>,
}

/// A folder, as its entries need it.
pub(super) struct Parent<'a> {
    context: &'a Context,
    relative: &'a Path,
    uri: String,
    /// No entry's stamp is older.
    now: SystemTime,
}

impl Lister<'_> {
    /// Also gives the error, if there may be more entries.
    pub fn read(&self, pending: &Pending) -> (Folder, Entries, Option<io::Error>) {
        let (mut context, mut sources, mut found) =
            (pending.context.clone(), pending.sources.clone(), Entries::default());
        let (entries, mut error) = self.filter.read_folder(&pending.path, &mut context, &mut sources);
        let parent = self.parent(&pending.path, &context);
        for (name, entry) in entries {
            let added =
                entry.file_type().and_then(|kind| self.add(&parent, &name, kind, || self.metadata(&entry), &mut found));
            error = error.or(added.err().filter(|error| !stamp::is_gone(error)));
        }
        found.files.sort_unstable_by(|a, b| a.uri.cmp(&b.uri));
        (Folder { context: context.into(), sources }, found, error)
    }

    /// On Windows a listing has old sizes and times for a file that is open for writing, which the cache would trust.
    fn metadata(&self, entry: &fs::DirEntry) -> io::Result<fs::Metadata> {
        if cfg!(windows) && self.config.settings.cache.is_some() {
            entry.path().symlink_metadata()
        } else {
            entry.metadata()
        }
    }

    pub fn parent<'a>(&self, path: &'a Path, context: &'a Context) -> Parent<'a> {
        let relative = self.relative(path);
        Parent { context, relative, uri: self.root.uri_of(relative), now: SystemTime::now() }
    }

    /// Adds a file or a folder, unless it is filtered out or is a root of its own.
    pub fn add(
        &self,
        parent: &Parent<'_>,
        name: &OsStr,
        kind: fs::FileType,
        metadata: impl FnOnce() -> io::Result<fs::Metadata>,
        found: &mut Entries,
    ) -> io::Result<()> {
        let relative = parent.relative.join(name);
        let (path, uri) = (self.root.path.join(&relative), || uri::join(&parent.uri, Path::new(name)));
        let is_followed = kind.is_symlink() && self.config.settings.follow_symlinks;
        let target = is_followed.then(|| path.metadata().ok()).flatten();
        let kind = target.as_ref().map_or(kind, fs::Metadata::file_type);
        if !matches!(self.filter.check(parent.context, name, kind.is_dir()), Decision::Included)
            || self.config.roots.iter().any(|root| root.path == path)
        {
            return Ok(());
        }
        if is_followed {
            found.links.push((path.clone(), target.clone()));
            let uri = uri();
            if self.config.roots.iter().any(|root| root.uri == uri)
                || (kind.is_dir() && links::is_loop(&path, &self.root.path))
            {
                return Ok(());
            }
        }
        if kind.is_file() {
            let stamp = Stamp::new(&target.map_or_else(metadata, Ok)?);
            found.files.push(File::new(uri().into(), self.root.clone(), relative.as_path().into(), stamp, parent.now));
        } else if kind.is_dir() {
            found.folders.push(Pending { path, context: self.filter.child(parent.context, name), sources: Vec::new() });
        }
        Ok(())
    }

    pub fn uri_of(&self, path: &Path) -> String {
        self.root.uri_of(self.relative(path))
    }

    fn relative<'p>(&self, path: &'p Path) -> &'p Path {
        path.strip_prefix(&self.root.path).unwrap_or(path)
    }
}
