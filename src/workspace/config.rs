//! The folders of a workspace, and its settings.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate};
use url::Url;

use super::uri::{self, Uri};
use crate::cache::Cache;
use crate::files::decode::Encoding;
use crate::files::filter::Filter;
use crate::files::globs::Globs;
use crate::files::ignore_files::IgnoreOptions;
use crate::files::read::whole::ReadOptions;

/// A workspace folder.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Root {
    /// As the editor spells it, without a slash at its end.
    pub uri: String,
    /// With every link resolved.
    pub path: PathBuf,
    /// With no link resolved.
    spelled_path: PathBuf,
}

impl Root {
    /// `None` unless it is a folder on disk.
    pub fn new(uri: &Uri) -> Option<Self> {
        let spelled = &**uri.text();
        let (path, spelled_path) = (uri::real_path(uri)?, uri::spelled_path(uri)?);
        Some(Self { path, spelled_path, uri: spelled.strip_suffix('/').unwrap_or(spelled).to_owned() })
    }

    pub fn uri_of(&self, relative: &Path) -> String {
        uri::join(&self.uri, relative)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub max_file_size: u64,
    pub memory_budget: u64,
    pub encoding: Option<Encoding>,
    pub exclude: Vec<String>,
    pub no_ignore: bool,
    pub no_ignore_parent: bool,
    pub no_ignore_global: bool,
    pub no_require_git: bool,
    pub follow_symlinks: bool,
    pub cache: Option<Cache>,
}

impl Settings {
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { max_file_size: self.max_file_size, encoding: self.encoding }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_file_size: 64 << 20,
            memory_budget: *DEFAULT_BUDGET,
            encoding: None,
            exclude: Vec::new(),
            no_ignore: false,
            no_ignore_parent: false,
            no_ignore_global: false,
            no_require_git: false,
            follow_symlinks: false,
            // Unit tests choose their own.
            cache: Cache::from_environment().ok().filter(|_| !cfg!(test)),
        }
    }
}

/// An eighth of the machine's memory, or of the limit of this process's cgroup, and 2 GiB at most.
static DEFAULT_BUDGET: LazyLock<u64> = LazyLock::new(|| {
    let memory = sysinfo::System::new().ok().and_then(|mut system| {
        system.refresh_memory();
        let machine = Some(system.total_memory()).filter(|&memory| memory > 0)?;
        let own = sysinfo::get_current_pid().ok().and_then(|pid| {
            let (only_own, nothing) = (ProcessesToUpdate::Some(&[pid]), ProcessRefreshKind::nothing().without_tasks());
            system.refresh_processes_specifics(only_own, false, nothing);
            system.process(pid)?.cgroup_limits()
        });
        Some(own.into_iter().chain(system.cgroup_limits()).map(|limits| limits.total_memory).fold(machine, u64::min))
    });
    memory.map_or(512 << 20, |memory| (memory / 8).min(2 << 30))
});

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Config {
    /// No two have the same path.
    pub roots: Vec<Arc<Root>>,
    pub settings: Settings,
    /// The folder URIs that the roots were resolved from.
    folders: Vec<Uri>,
}

impl Config {
    pub fn new(folders: &[Uri], settings: Settings) -> Self {
        let mut roots: Vec<Arc<Root>> = Vec::new();
        for root in folders.iter().filter_map(Root::new) {
            if roots.iter().all(|known| known.path != root.path) {
                roots.push(root.into());
            }
        }
        Self { roots, settings, folders: folders.to_vec() }
    }

    /// The same folders with their links resolved again, if any now leads elsewhere.
    pub(super) fn with_links_resolved(&self) -> Option<Self> {
        Some(Self::new(&self.folders, self.settings.clone())).filter(|resolved| resolved.roots != self.roots)
    }

    pub(super) fn filter(&self) -> Filter {
        let settings = &self.settings;
        let ignore = IgnoreOptions {
            no_parent: settings.no_ignore_parent,
            no_global: settings.no_ignore_global,
            no_require_git: settings.no_require_git,
            ..IgnoreOptions::new(settings.no_ignore)
        };
        Filter::new(Globs::new(&[], &settings.exclude).unwrap_or_default(), ignore)
    }

    /// The path under which the workspace knows a URI's file. It is the real path, except that followed links below a
    /// root stay in it, as each name of a file is then listed on its own.
    pub fn path_of(&self, uri: &Url) -> Option<PathBuf> {
        let below_root = |spelled: PathBuf| {
            let holders = self.roots.iter().filter_map(|it| Some((it, spelled.strip_prefix(&it.spelled_path).ok()?)));
            let (root, relative) = holders.min_by_key(|(_, relative)| relative.as_os_str().len())?;
            Some(PathBuf::from_iter(root.path.iter().chain(relative)))
        };
        let listed = self.settings.follow_symlinks.then(|| uri::spelled_path(uri).and_then(below_root));
        listed.flatten().or_else(|| uri::real_path(uri))
    }

    /// The ignore rule or the setting that leaves a file of the workspace out, in words.
    pub fn exclusion(&self, path: &Path) -> Option<String> {
        let (root, relative) = self.locate(path)?;
        self.filter().exclusion(&root.path, relative)
    }

    /// The innermost root that holds a real path, and the path below it.
    pub fn locate<'a>(&self, path: &'a Path) -> Option<(&Arc<Root>, &'a Path)> {
        let holders = self.roots.iter().filter_map(|root| Some((root, path.strip_prefix(&root.path).ok()?)));
        holders.min_by_key(|(_, relative)| relative.as_os_str().len())
    }
}
