//! Finds and opens the inputs of a search: the paths given, else piped input, else the current folder.

use std::fs::File;
use std::io::{self, Seek};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::args::{Args, FileKey};
use super::cached::CachedText;
use super::messages::Failure;
use super::walker::Walker;
use crate::files::decompress;
use crate::files::opener::Opener;
use crate::files::read::Source;
use crate::files::walk::Found;
use crate::grep::context::ChunkResult;
use crate::grep::{Content, Scan, Scanner};

/// Up to this many files are searched sequentially, so that they are printed in the order given.
const MAX_SEQUENTIAL_FILES: usize = 16;
/// The size from which one file is searched by several threads, when no other file is being searched.
const PARALLEL_BYTES: u64 = 1 << 20;
/// The same during a parallel walk. It is higher because the other threads are usually busy.
const PARALLEL_BYTES_IN_WALK: u64 = 32 << 20;

const STDIN: &str = "<stdin>";

enum Input {
    File,
    Folder,
    /// A named pipe or a device, which is opened only when it is searched.
    Special,
    OpenFile(File),
    OpenPipe(File),
}

pub(super) struct Inputs {
    named: Vec<(PathBuf, Input)>,
    pub walk: Walker,
    /// The named files. Unlike one in a folder, such a file is searched even if it is binary.
    named_files: FxHashSet<PathBuf>,
    searches_all_binary: bool,
    decompresses: bool,
    cached: Option<CachedText>,
    /// The key by which all files are sorted before they are searched, and whether in reverse.
    sort: Option<(FileKey, bool)>,
    /// No path was given, so names are shown without their `./`.
    is_current_folder: bool,
    /// Files are searched one at a time: the paths in the order given, and each folder's entries by name.
    pub is_in_order: bool,
    /// The names of the only files that are still of interest, if an earlier pass has found that out.
    pub only: Option<FxHashSet<PathBuf>>,
}

/// One file or pipe, ready to be searched.
pub(super) struct Job<'a, 'scan> {
    pub name: &'a Path,
    /// Other threads are at work on other files.
    pub is_one_of_many: bool,
    source: Opened<'a>,
    marks_binary: bool,
    scanner: &'a mut Scanner<'scan>,
}

enum Opened<'a> {
    Source(io::Result<Source<'a>>),
    /// A text of this size, in which the cache has found no hit.
    RuledOut(u64),
}

impl Job<'_, '_> {
    pub fn search(self, mut receive: impl FnMut(&ChunkResult) -> ControlFlow<()>) -> io::Result<Content> {
        let source = match self.source {
            Opened::Source(source) => source?,
            Opened::RuledOut(size) => {
                let _ = receive(&ChunkResult::without_hits(size));
                return Ok(Content::Text);
            }
        };
        self.scanner.search(
            source,
            if self.is_one_of_many { PARALLEL_BYTES_IN_WALK } else { PARALLEL_BYTES },
            self.marks_binary,
            receive,
        )
    }
}

impl Inputs {
    pub fn new(args: &Args, mut paths: Vec<PathBuf>) -> Result<Self, Failure> {
        let stdin_is_taken = args.patterns.lists.iter().chain(&args.edits.weights).any(|path| path == Path::new("-"));
        let is_current_folder = paths.is_empty() && (stdin_is_taken || args.list_files || !stdin_is_piped());
        if paths.is_empty() {
            paths.push(if is_current_folder { "./" } else { "-" }.into());
        }
        let classify = |path: PathBuf| match path.metadata() {
            _ if path == Path::new("-") && stdin_is_taken => Err("standard input cannot be both query and text".into()),
            _ if path == Path::new("-") => Ok((STDIN.into(), stdin().map_err(|e| Failure::about(STDIN.as_ref(), e))?)),
            Ok(found) if found.is_dir() => Ok((path, Input::Folder)),
            Ok(found) if !found.is_file() => Ok((path, Input::Special)),
            // Any error is reported when the file is opened.
            _ => Ok((path, Input::File)),
        };
        let named: Vec<_> = paths.into_iter().map(classify).collect::<Result<_, Failure>>()?;
        let files = named.iter().filter(|(_, input)| matches!(input, Input::File));
        let folders = named.iter().filter(|(_, input)| matches!(input, Input::Folder)).map(|(path, _)| &**path);
        // A query that names its engine is meant to run it on all the text.
        let reads_all = args.list_files || args.files.search_zip || args.output.passthru || args.edits.engine.is_some();
        let encoding = args.files.encoding();
        let cached = if reads_all { None } else { CachedText::new(folders, encoding) };
        Ok(Self {
            named_files: files.map(|(path, _)| path.clone()).collect(),
            named,
            walk: Walker::new(&args.files)?.reading_stamps(cached.is_some()),
            cached,
            searches_all_binary: args.files.binary,
            decompresses: args.files.search_zip,
            // A walk on one thread is in order of path already.
            sort: args.choice.file_order().filter(|&order| order != (FileKey::Path, false)),
            is_current_folder,
            is_in_order: false,
            only: None,
        })
    }

    pub fn is_one_file(&self) -> bool {
        matches!(&self.named[..], [(_, input)] if !matches!(input, Input::Folder))
    }

    pub fn is_only_stdin(&self) -> bool {
        matches!(&self.named[..], [(_, Input::OpenFile(_) | Input::OpenPipe(_))])
    }

    /// There is no standard input, pipe or device among them.
    pub fn are_files(&self) -> bool {
        self.named.iter().all(|(_, input)| matches!(input, Input::File | Input::Folder))
    }

    /// The longest path that all the named ones start with.
    pub fn common_root(&self) -> PathBuf {
        let common = |a: PathBuf, b: PathBuf| a.iter().zip(&b).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
        self.named.iter().map(|(path, _)| path.clone()).reduce(common).unwrap_or_default()
    }

    fn is_wanted(&self, name: &Path) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(name))
    }

    /// Copies what can be read only once into temporary files, for a search of several passes.
    pub fn spool(&mut self) -> Result<(), Failure> {
        for (name, input) in &mut self.named {
            let copy = |mut pipe: &File| {
                let mut file = tempfile::tempfile()?;
                io::copy(&mut pipe, &mut file).map(|_| file)
            };
            let copied = match &*input {
                Input::Special => File::open(&name).and_then(|pipe| copy(&pipe)),
                Input::OpenPipe(pipe) => copy(pipe),
                _ => continue,
            };
            let fail = |error| Failure::about(name, format!("cannot copy it to a temporary file: {error}"));
            *input = Input::OpenFile(copied.map_err(fail)?);
        }
        Ok(())
    }

    /// Hands each file to `search`, on the scan's threads, until the scan is cancelled.
    pub fn each(&self, scan: &Scan, search: impl Fn(Job<'_, '_>) + Sync) {
        let is_walked = |(_, input): &&(_, Input)| matches!(input, Input::File | Input::Folder);
        let has_folder = self.named.iter().any(|(_, input)| matches!(input, Input::Folder));
        let in_parallel =
            scan.threads > 1 && !self.is_in_order && (has_folder || self.named.len() > MAX_SEQUENTIAL_FILES);
        let (together, sequential): (Vec<_>, Vec<_>) =
            self.named.iter().partition(|named| (in_parallel || self.sort.is_some()) && is_walked(named));
        let mut scanner = None;
        for (name, input) in sequential.into_iter().take_while(|_| !scan.cancel.is_cancelled()) {
            let mut offer = |source: io::Result<Source<'_>>| {
                let scanner = scanner.get_or_insert_with(|| scan.scanner());
                search(Job {
                    name,
                    is_one_of_many: false,
                    source: Opened::Source(source),
                    marks_binary: true,
                    scanner,
                });
            };
            match input {
                Input::Folder => self.walk_through(std::slice::from_ref(name), scan, &search),
                _ if !self.is_wanted(name) => {}
                Input::File => self.open(name, &mut Opener::default(), offer),
                Input::Special => offer(File::open(name).map(|pipe| Source::Pipe(Box::new(pipe)))),
                Input::OpenFile(file) => offer(Ok(Source::File(file))),
                Input::OpenPipe(pipe) => offer(Ok(Source::Pipe(Box::new(pipe)))),
            }
        }
        if !together.is_empty() {
            self.walk_through(&Vec::from_iter(together.into_iter().map(|(path, _)| path.clone())), scan, &search);
        }
    }

    /// Hands the name of each input to `receive`, or why it cannot be listed, without opening it.
    pub fn each_name(&self, threads: usize, receive: impl Fn(&Path, Option<io::Error>) -> ControlFlow<()> + Sync) {
        let (streams, roots): (Vec<_>, Vec<_>) =
            self.named.iter().partition(|(_, input)| matches!(input, Input::OpenFile(_) | Input::OpenPipe(_)));
        streams.iter().for_each(|(name, _)| _ = receive(name, None));
        self.visit(&Vec::from_iter(roots.iter().map(|(path, _)| path.clone())), threads, || {
            |found: Found<'_>| match found {
                Found::File(path, _) => receive(self.name_of(path), None),
                Found::Unreadable(path, error) => receive(self.name_of(path), Some(error)),
            }
        });
    }

    fn walk_through(&self, roots: &[PathBuf], scan: &Scan, search: &(impl Fn(Job<'_, '_>) + Sync)) {
        let is_one_of_many = scan.threads > 1 && !self.is_in_order;
        let filter = self.cached.as_ref().map(|cached| cached.filter(scan));
        self.visit(roots, scan.threads, || {
            let (mut scanner, mut checker) = (scan.scanner(), filter.as_ref().map(|filter| filter.checker()));
            let mut opener = Opener::default();
            move |found| {
                let (Found::File(path, _) | Found::Unreadable(path, _)) = found;
                let (name, marks_binary) =
                    (self.name_of(path), self.searches_all_binary || self.named_files.contains(path));
                let mut offer = |source: Opened<'_>| {
                    search(Job { name, is_one_of_many, source, marks_binary, scanner: &mut scanner });
                };
                match found {
                    _ if !self.is_wanted(name) => {}
                    Found::File(path, stamp) => {
                        match checker.as_mut().and_then(|checker| checker.rule_out(path, stamp)) {
                            Some(size) => offer(Opened::RuledOut(size)),
                            None => self.open(path, &mut opener, |source| offer(Opened::Source(source))),
                        }
                    }
                    Found::Unreadable(_, error) => offer(Opened::Source(Err(error))),
                }
                if scan.cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            }
        });
    }

    fn visit<V>(&self, roots: &[PathBuf], threads: usize, mut new_visitor: impl FnMut() -> V)
    where
        V: FnMut(Found<'_>) -> ControlFlow<()> + Send,
    {
        match self.sort {
            Some(order) => self.walk.visit_sorted(roots, order, new_visitor()),
            None => self.walk.visit(roots, if self.is_in_order { 1 } else { threads }, new_visitor),
        }
    }

    fn name_of<'a>(&self, path: &'a Path) -> &'a Path {
        if self.is_current_folder { path.strip_prefix("./").unwrap_or(path) } else { path }
    }

    fn open(&self, path: &Path, opener: &mut Opener, then: impl FnOnce(io::Result<Source<'_>>)) {
        let file = match opener.open(path) {
            Ok(file) => file,
            Err(error) => return then(Err(error)),
        };
        let decompressed = if self.decompresses { decompress::reader(path, &file) } else { Ok(None) };
        then(decompressed.map(|reader| reader.map_or(Source::File(&file), Source::Pipe)));
    }
}

fn stdin() -> io::Result<Input> {
    let mut file = stdin_file()?;
    let is_whole_file = cfg!(unix)
        && file.metadata().is_ok_and(|found| found.is_file())
        && file.stream_position().is_ok_and(|at| at == 0);
    Ok(if is_whole_file { Input::OpenFile(file) } else { Input::OpenPipe(file) })
}

#[cfg(unix)]
fn stdin_file() -> io::Result<File> {
    std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn stdin_file() -> io::Result<File> {
    std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned().map(File::from)
}

/// Neither a terminal nor the null device, which editors and schedulers attach, counts as piped input.
#[cfg(unix)]
fn stdin_is_piped() -> bool {
    use std::os::unix::fs::FileTypeExt;
    let kind = stdin_file().and_then(|file| file.metadata()).map(|found| found.file_type());
    kind.is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
}

#[cfg(windows)]
fn stdin_is_piped() -> bool {
    winapi_util::file::typ(winapi_util::HandleRef::stdin()).is_ok_and(|kind| kind.is_disk() || kind.is_pipe())
}
