//! `--index`, `--cache-info` and `--cache-clear`.

use std::cell::RefCell;
use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use url::Url;

use crate::cache::{Cache, Folder, Kind, MIN_BYTES, TextStore, Usage};
use crate::cancel::Cancel;
use crate::cli::args::Args;
use crate::cli::messages::{self, Failure};
use crate::cli::print::{escape_path, stdout};
use crate::cli::status::Status;
use crate::files::verbatim;
use crate::service::{LoadProgress, Service};
use crate::workspace::{Config, Settings};

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Builds or refreshes the cache of each named folder, as a server would.
pub(in crate::cli) fn index(args: &Args) -> Result<Status, Failure> {
    let (cache, files) = (cache()?, &args.files);
    let settings = Settings {
        encoding: files.encoding(),
        no_ignore: files.no_ignore,
        no_ignore_parent: files.no_ignore_parent,
        no_ignore_global: files.no_ignore_global,
        no_require_git: files.no_require_git,
        follow_symlinks: files.follow,
        cache: Some(cache.clone()),
        ..Settings::default()
    };
    let mut paths = Vec::from_iter(args.first.iter().map(PathBuf::from).chain(args.paths.iter().cloned()));
    paths.extend(paths.is_empty().then(|| ".".into()));
    let mut status = Status::Found;
    for path in paths {
        match index_folder(&path, &cache, &settings) {
            Ok(summary) => _ = stdout::print_all(format!("{}: {summary}\n", escape_path(&path)).into_bytes())?,
            Err(error) => {
                messages::fail(&Failure::about(&path, error));
                status = Status::Failed;
            }
        }
    }
    Ok(status)
}

fn index_folder(path: &Path, cache: &Cache, settings: &Settings) -> io::Result<String> {
    let real = path.canonicalize()?;
    let uri = Url::from_directory_path(&real).ok().filter(|_| real.is_dir());
    let config =
        Config::new(&[uri.ok_or_else(|| io::Error::other("--index needs a folder"))?.into()], settings.clone());
    let folder = cache.folder(config.roots.first().map_or(&real, |root| &root.path));
    TextStore::new(folder.clone(), settings.encoding).remove_damaged();
    let service = Service::start();
    service.workspace.configure(config);
    let outcome = wait_until_stored(&service);
    let status = service.workspace.status();
    service.workspace.close();
    show_progress("");
    outcome?;
    let text = format!("{} files, {} of text", status.files, size(status.bytes));
    Ok(match status.bytes < MIN_BYTES {
        true => format!("{text}; under {} no cache is needed, so none was written", size(MIN_BYTES)),
        false => format!("{text}; the cache takes {}", size(folder.size())),
    })
}

fn wait_until_stored(service: &Service) -> io::Result<()> {
    let shown = RefCell::new(String::new());
    let pause = |progress: &str| {
        if shown.replace(progress.to_owned()) != progress {
            show_progress(progress);
        }
        std::thread::sleep(POLL_INTERVAL);
        service.workspace.cache_failure().map_or(Ok(()), |why| Err(io::Error::other(why)))
    };
    let wait_for_text = || {
        while let Some(status) =
            Some(service.workspace.status()).filter(|it| !it.is_stored || service.is_reading_symbols())
        {
            pause(&format!("indexing text: {}%", status.cached_bytes * 100 / status.bytes.max(1)))?;
        }
        pause("")
    };
    let internal = |_| io::Error::other("an internal error stopped the indexing");
    if let Some(root) = service.unsearchable_roots(&Cancel::default()).map_err(internal)?.pop() {
        return Err(io::Error::other(root.reason.replace("the noIgnore setting", "--no-ignore")));
    }
    wait_for_text()?;
    if service.workspace.status().bytes < MIN_BYTES {
        return Ok(());
    }
    service.set_encoding(Default::default());
    let mut loaded = LoadProgress::default();
    while loaded.percent < 100 {
        loaded = service.symbols_loaded(loaded, false, &Cancel::default()).map_err(internal)?;
        (0..10).try_for_each(|_| pause(&format!("reading symbols: {}%", loaded.percent)))?;
    }
    wait_for_text()
}

/// Overwrites the last line on a terminal.
fn show_progress(text: &str) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r{text:24}\r");
    }
}

pub(in crate::cli) fn info() -> Result<Status, Failure> {
    let cache = cache()?;
    let all = cache.usage().map_err(|error| Failure::about(cache.path(), error))?;
    let total = size(all.iter().map(|usage| usage.bytes).sum());
    let mut text = format!("{}: {total} of at most {}\n", escape_path(cache.path()), size(cache.limit));
    for Usage { folder, bytes, last_used } in all {
        let days = last_used.elapsed().map_or(0, |age| age.as_secs() / 86_400);
        let when = match days {
            0 => "in the last day".to_owned(),
            1 => "1 day ago".to_owned(),
            _ => format!("{days} days ago"),
        };
        let [index, copies, symbols] = Kind::ALL.map(|kind| size(folder.size_of(kind)));
        let _ = writeln!(
            text,
            "{}\n  {}: index {index}, text {copies}, symbols {symbols}; used {when}",
            name(&folder),
            size(bytes)
        );
    }
    stdout::print_all(text.into_bytes())
}

pub(in crate::cli) fn clear() -> Result<Status, Failure> {
    let cache = cache()?;
    let bytes = cache.clear().map_err(|error| Failure::about(cache.path(), error))?;
    let rest = match cache.finish_removals() {
        0 => String::new(),
        in_use => format!("; {} stay on disk until you run this again with no server running", size(in_use)),
    };
    stdout::print_all(format!("{}: deleted {}{rest}\n", escape_path(cache.path()), size(bytes)).into_bytes())
}

fn cache() -> Result<Cache, Failure> {
    Cache::from_environment().map_err(|why| why.as_str().into())
}

fn name(folder: &Folder) -> String {
    if folder.root().as_os_str().is_empty() {
        "an unknown workspace".to_owned()
    } else {
        escape_path(&verbatim::shown(folder.root()))
    }
}

fn size(bytes: u64) -> String {
    format!("{} MiB", bytes.div_ceil(1 << 20))
}
