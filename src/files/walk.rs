//! The one-shot walk: every file below some roots that the [`Filter`] includes.

use std::ffi::OsStr;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fmt, fs, io};

use parking_lot::{Condvar, Mutex};

use super::filter::{Context, Decision, Filter, joined};
use super::output_file::OutputFile;
use super::stamp::Stamp;
use super::verbatim;
use crate::parallel;

/// What a walk finds.
#[derive(Debug)]
pub(crate) enum Found<'a> {
    /// A regular file, or a root that is not a folder. It may come with its stamp, if the walk reads stamps.
    File(&'a Path, Option<Stamp>),
    /// Something that should have been listed and could not be.
    Unreadable(&'a Path, io::Error),
}

/// A root in which ignore rules left no file.
#[derive(Debug)]
pub(crate) struct AllIgnored {
    pub root: PathBuf,
    /// The first rule that matched.
    rule: String,
}

impl fmt::Display for AllIgnored {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "all of its files are ignored, for example by {}", self.rule)
    }
}

#[derive(Debug)]
pub(crate) struct Walk {
    filter: Filter,
    /// Follows symbolic links below the roots. One that leads to or above a folder that is being walked is reported.
    pub follows_links: bool,
    /// The most levels below a root.
    pub max_depth: usize,
    /// Larger files are skipped, unless they are roots.
    pub max_file_size: Option<u64>,
    /// While its folder is open, a file's stamp takes less time to read than by its path.
    pub reads_stamps: bool,
}

impl Walk {
    pub fn new(filter: Filter) -> Self {
        Self { filter, follows_links: false, max_depth: usize::MAX, max_file_size: None, reads_stamps: false }
    }

    /// Walks on `threads` threads, each with a visitor of its own, until one breaks. One thread is the caller's, and
    /// if it is alone it takes each folder's entries in the order of their names. A walk that runs to its end
    /// returns the roots in which everything is ignored.
    pub fn visit<V>(&self, roots: &[PathBuf], threads: usize, new_visitor: impl FnMut() -> V) -> Vec<AllIgnored>
    where
        V: FnMut(Found<'_>) -> ControlFlow<()> + Send,
    {
        let roots = Vec::from_iter(roots.iter().map(|path| RootState::new(path)));
        let jobs = roots.iter().rev().map(|root| self.first_job(root)).collect();
        self.run(&roots, jobs, threads.max(1), new_visitor)
    }

    /// Walks one folder on the caller's thread. Both paths are real, and globs are relative to `root`, which holds
    /// the folder.
    pub(crate) fn visit_below(
        &self,
        root: &Path,
        folder: &Path,
        visitor: impl Fn(Found<'_>) -> ControlFlow<()> + Sync,
    ) -> Option<AllIgnored> {
        let context = self.filter.below(root, folder.strip_prefix(root).ok()?);
        let roots = [RootState::new(folder)];
        self.run(&roots, vec![Job::Folder(&roots[0], Folder::root(folder, folder, context))], 1, || &visitor).pop()
    }

    fn first_job<'a>(&self, root: &'a RootState<'_>) -> Job<'a> {
        let path = root.path.to_owned();
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => {
                // A folder can be readable although the path above it is not.
                let real = path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or_else(|_| path.clone());
                let context = self.filter.root(&real, &mut Vec::new()).with_root_spelled(&path);
                Job::Folder(root, Folder::root(&path, &real, context))
            }
            Ok(_) => Job::File(path, None),
            Err(error) => Job::Unreadable(path, error),
        }
    }

    fn run<V>(
        &self,
        roots: &[RootState<'_>],
        jobs: Vec<Job<'_>>,
        threads: usize,
        new_visitor: impl FnMut() -> V,
    ) -> Vec<AllIgnored>
    where
        V: FnMut(Found<'_>) -> ControlFlow<()> + Send,
    {
        let stack =
            Stack { state: Mutex::new(StackState { jobs, listing: 0, is_stopped: false }), changed: Condvar::new() };
        let lister = Lister { walk: self, output: OutputFile::new(), is_sorted: threads == 1 };
        let visitors = Mutex::new(Vec::from_iter(std::iter::repeat_with(new_visitor).take(threads)));
        parallel::run(threads, || {
            let Some(mut visitor) = visitors.lock().pop() else { return };
            while let Some(job) = stack.pop() {
                let flow = match job {
                    Job::File(path, stamp) => visitor(Found::File(&path, stamp)),
                    Job::Unreadable(path, error) => visitor(Found::Unreadable(&path, error)),
                    Job::Folder(root, folder) => {
                        lister.list(root, *folder, &mut Listed { stack: &stack, jobs: Vec::new() }.jobs);
                        ControlFlow::Continue(())
                    }
                };
                if flow.is_break() {
                    stack.stop();
                }
            }
        });
        let is_complete = !stack.state.lock().is_stopped;
        roots.iter().filter(|_| is_complete).filter_map(RootState::all_ignored).collect()
    }
}

/// What has been seen below one root.
struct RootState<'a> {
    path: &'a Path,
    /// There is a file that is not ignored, or a folder that may hold one and is not listed.
    has_unignored: AtomicBool,
    first_rule: OnceLock<String>,
}

impl<'a> RootState<'a> {
    fn new(path: &'a Path) -> Self {
        Self { path, has_unignored: AtomicBool::new(false), first_rule: OnceLock::new() }
    }

    fn all_ignored(&self) -> Option<AllIgnored> {
        let rule = self.first_rule.get().filter(|_| !self.has_unignored.load(Relaxed))?;
        Some(AllIgnored { root: self.path.to_owned(), rule: rule.clone() })
    }
}

enum Job<'a> {
    File(PathBuf, Option<Stamp>),
    Unreadable(PathBuf, io::Error),
    Folder(&'a RootState<'a>, Box<Folder>),
}

struct Folder {
    path: PathBuf,
    context: Context,
    depth: usize,
    /// The real paths from the root down to this folder. Only a walk that follows links extends it.
    real_paths: Vec<PathBuf>,
}

impl Folder {
    fn root(path: &Path, real: &Path, context: Context) -> Box<Self> {
        Box::new(Self { path: path.to_owned(), context, depth: 0, real_paths: vec![real.to_owned()] })
    }
}

/// Turns a folder into jobs for its entries.
struct Lister<'a> {
    walk: &'a Walk,
    output: Option<OutputFile>,
    is_sorted: bool,
}

impl Lister<'_> {
    /// The job to do first is added last.
    fn list<'a>(&self, root: &'a RootState<'a>, mut folder: Folder, jobs: &mut Vec<Job<'a>>) {
        if folder.depth >= self.walk.max_depth {
            return root.has_unignored.store(true, Relaxed);
        }
        let (mut entries, error) = self.walk.filter.read_folder(&folder.path, &mut folder.context, &mut Vec::new());
        if self.is_sorted {
            entries.sort_unstable_by(|(a, _), (b, _)| b.cmp(a));
        }
        jobs.extend(entries.iter().filter_map(|(name, entry)| self.job_for(root, &folder, name, entry)));
        jobs.extend(error.map(|error| Job::Unreadable(folder.path, error)));
        if jobs.iter().any(|job| !matches!(job, Job::Folder(..))) {
            root.has_unignored.store(true, Relaxed);
        }
    }

    fn job_for<'a>(
        &self,
        root: &'a RootState<'a>,
        folder: &Folder,
        name: &OsStr,
        entry: &fs::DirEntry,
    ) -> Option<Job<'a>> {
        let kind = entry.file_type().and_then(|kind| match kind.is_symlink() && self.walk.follows_links {
            true => entry.path().metadata().map(|target| target.file_type()),
            false => Ok(kind),
        });
        let is_folder = match &kind {
            Ok(kind) if !kind.is_dir() && !kind.is_file() => return None,
            Err(_) if !self.walk.follows_links => return kind.err().map(|error| Job::Unreadable(entry.path(), error)),
            kind => kind.as_ref().is_ok_and(fs::FileType::is_dir),
        };
        let is_too_large = |limit| entry.path().metadata().is_ok_and(|file| file.len() > limit);
        match self.walk.filter.check(&folder.context, name, is_folder) {
            Decision::Included if kind.is_err() => return kind.err().map(|error| Job::Unreadable(entry.path(), error)),
            Decision::Included if is_folder => {
                return Some(match self.child(folder, name) {
                    Ok(child) => Job::Folder(root, child.into()),
                    Err(error) => Job::Unreadable(entry.path(), error),
                });
            }
            Decision::Included if self.output.as_ref().is_some_and(|output| output.is(entry)) => {}
            Decision::Included if self.walk.max_file_size.is_some_and(is_too_large) => {
                root.has_unignored.store(true, Relaxed);
            }
            Decision::Included => {
                // On Windows, a listing has old stamps for files that are open for writing.
                let metadata = (self.walk.reads_stamps && cfg!(unix)).then(|| entry.metadata().ok()).flatten();
                let stamp = metadata.filter(fs::Metadata::is_file).map(|it| Stamp::new(&it));
                return Some(Job::File(joined(&folder.path, name), stamp));
            }
            Decision::Ignored(rule) => _ = root.first_rule.get_or_init(|| rule.to_string()),
            Decision::Excluded => root.has_unignored.store(true, Relaxed),
            Decision::VersionControl => {}
        }
        None
    }

    fn child(&self, parent: &Folder, name: &OsStr) -> io::Result<Folder> {
        let (path, mut real_paths) = (parent.path.join(name), Vec::new());
        if self.walk.follows_links {
            let real = path.canonicalize()?;
            if parent.real_paths.iter().any(|above| above.starts_with(&real)) {
                return Err(io::Error::other(format!(
                    "the link makes a loop back to {}",
                    verbatim::shown(&real).display()
                )));
            }
            real_paths = parent.real_paths.iter().cloned().chain([real]).collect();
        }
        Ok(Folder { path, context: self.walk.filter.child(&parent.context, name), depth: parent.depth + 1, real_paths })
    }
}

/// The jobs that the threads share. Last in, first out, so that few are held at a time.
struct Stack<'a> {
    state: Mutex<StackState<'a>>,
    changed: Condvar,
}

struct StackState<'a> {
    jobs: Vec<Job<'a>>,
    /// How many folders are being listed, and so may yet add jobs.
    listing: usize,
    is_stopped: bool,
}

impl<'a> Stack<'a> {
    /// `None` when the walk is over. Whoever gets a folder must drop a [`Listed`] for it.
    fn pop(&self) -> Option<Job<'a>> {
        let mut state = self.state.lock();
        self.changed.wait_while(&mut state, |state| state.jobs.is_empty() && state.listing > 0 && !state.is_stopped);
        let job = state.jobs.pop().filter(|_| !state.is_stopped)?;
        state.listing += usize::from(matches!(job, Job::Folder(..)));
        Some(job)
    }

    fn stop(&self) {
        self.state.lock().is_stopped = true;
        self.changed.notify_all();
    }
}

/// The jobs from one folder. They are pushed on drop, so that a panic leaves no thread waiting.
struct Listed<'s, 'a> {
    stack: &'s Stack<'a>,
    jobs: Vec<Job<'a>>,
}

impl Drop for Listed<'_, '_> {
    fn drop(&mut self) {
        let mut state = self.stack.state.lock();
        state.jobs.append(&mut self.jobs);
        state.listing -= 1;
        self.stack.changed.notify_all();
    }
}
