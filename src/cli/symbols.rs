//! The `--symbols` and `--paths` modes: walks the files, ranks their symbols or paths, and prints the best.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

use super::args::Args;
use super::cached::CachedSymbols;
use super::messages::{self, Failure};
use super::print::{Ranking, stdout};
use super::runner;
use super::status::Status;
use super::walker::{Walker, below_root};
use crate::cache::{SymbolFile, if_intact};
use crate::cancel::Cancel;
use crate::files::read::whole::{self, NoText, ReadOptions};
use crate::files::stamp::Stamp;
use crate::files::walk::Found;
use crate::relevance::Distance;
use crate::symbols::worker::{Control, Pool};
use crate::symbols::{self, Language, MAX_SCRIPT_BYTES, ParsedQuery, PathList, SymbolQuery, Table};
use crate::text::PositionEncoding;

/// The default limit on a terminal, so that the best results, which come first, do not scroll away.
const SCREENFUL: usize = 20;

/// A file as the walk has found it.
type Walked<'a> = (&'a Path, Option<Stamp>);

struct Run<'a> {
    args: &'a Args,
    query: &'a str,
    limit: usize,
    has_error: AtomicBool,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    if args.edits.max_cost.is_some() {
        return Err("a budget cannot be used with --symbols or --paths".into());
    }
    let query = args.first.as_ref().ok_or("no query was given; '' lists everything")?;
    let query = query.to_str().ok_or("the query is not UTF-8")?;
    let asked = args.output.max_count.map(|count| count.try_into().unwrap_or(usize::MAX));
    let is_cut = asked.is_none() && io::stdout().is_terminal() && !args.output.quiet;
    let limit = asked.unwrap_or(if is_cut { SCREENFUL + 1 } else { usize::MAX });
    let run = Run { args, query, limit, has_error: AtomicBool::new(false) };

    let mut ranking = Ranking::new(&args.output, if is_cut { SCREENFUL } else { limit });
    let count = if args.symbols { run.symbols(&mut ranking)? } else { run.paths(&mut ranking)? };
    if !args.output.quiet {
        stdout::print_all(ranking.into_bytes())?;
    }
    match count {
        0 if is_cut => messages::fail(&"no name is near that".into()),
        _ if is_cut && count > SCREENFUL => messages::fail(&"there are more; -m N shows N".into()),
        _ => {}
    }
    Ok(Status::of(count > 0, run.has_error.into_inner(), args.output.quiet))
}

impl Run<'_> {
    fn symbols(&self, ranking: &mut Ranking<'_>) -> Result<usize, Failure> {
        let roots = self.roots();
        let cached = CachedSymbols::new(roots.iter().map(|root| &**root), self.args.files.encoding());
        match self.rank_symbols(cached, ranking)? {
            Some(count) => Ok(count),
            None => Ok(self.rank_symbols(None, ranking)?.unwrap_or(0)),
        }
    }

    /// `None` if the cache was damaged while it was read.
    fn rank_symbols(&self, cached: Option<CachedSymbols>, ranking: &mut Ranking<'_>) -> Result<Option<usize>, Failure> {
        let parsed = ParsedQuery::new(self.query);
        let pool = Pool::default();
        let threads = self.args.files.threads.filter(|&count| count > 0);
        let threads = threads.map_or(Pool::threads_for(runner::threads(self.args)), |_| runner::threads(self.args));
        let files = self.collect(threads, cached.is_some(), |(walked, stamp), path| {
            let may_have_symbols = || Language::of_path(path).is_some() || Language::may_be_script(path);
            let cached = cached.as_ref().filter(|_| !self.is_named(path) && may_have_symbols());
            let table = cached.and_then(|cached| cached.table(walked, stamp, below_root(path, &self.args.paths)));
            table.or_else(|| self.read(path, &parsed, &pool).map(Arc::new))
        })?;
        drop(pool);
        let (mut catalog, mapped) = cached.map(CachedSymbols::into_catalog).unwrap_or_default();
        let tables = Vec::from_iter(files.iter().map(|(_, table)| table));
        let query = SymbolQuery { text: self.query, limit: self.limit, wants: &|_| true };
        catalog.update(&tables);
        let rank = || {
            let hits = symbols::rank_symbols(&catalog, &tables, &query, |_| Distance::UNKNOWN, &Cancel::default());
            let mut ranked = ranking.clone();
            hits.iter().for_each(|hit| ranked.symbol(&files[hit.file].0, &hit.symbol, &hit.highlights));
            (ranked, hits.len())
        };
        let Some((ranked, count)) = if_intact(rank, || mapped.iter().all(SymbolFile::is_intact)) else {
            return Ok(None);
        };
        *ranking = ranked;
        Ok(Some(count))
    }

    fn roots(&self) -> Vec<PathBuf> {
        if self.args.paths.is_empty() { vec!["./".into()] } else { self.args.paths.clone() }
    }

    fn is_named(&self, path: &Path) -> bool {
        self.args.paths.iter().any(|named| named == path)
    }

    /// `None` if the file has no symbol that could match.
    fn read(&self, path: &Path, query: &ParsedQuery, pool: &Pool) -> Option<Table> {
        let (known, is_named) = (Language::of_path(path), self.is_named(path));
        if known.is_none() && !is_named && !Language::may_be_script(path) {
            return None;
        }
        let max_file_size = if known.is_some() || is_named { u64::MAX } else { MAX_SCRIPT_BYTES };
        let text = match whole::read(path, ReadOptions { max_file_size, encoding: self.args.files.encoding() }) {
            Ok(read) => read.text,
            Err(NoText::Failed(error)) if known.is_some() || is_named => {
                self.report(path, error);
                return None;
            }
            Err(_) => String::new(),
        };
        let language = known.or_else(|| Language::of_text(path, &text));
        if language.is_none() && is_named && !self.args.files.no_messages {
            messages::fail(&Failure::about(path, Language::UNKNOWN));
        }
        let language = language?;
        let below = below_root(path, &self.args.paths);
        let table = query
            .may_fit_in(language, &text)
            .then(|| Table::new(below, language, &text, PositionEncoding::Utf8, pool, &|| Control::Run))?;
        table.error.as_ref().inspect(|error| self.report(path, error));
        Some(table)
    }

    fn paths(&self, ranking: &mut Ranking<'_>) -> Result<usize, Failure> {
        let label = |_: Walked<'_>, path: &Path| Some(symbols::label(below_root(path, &self.args.paths)));
        let files = PathList::new(self.collect(runner::threads(self.args), false, label)?);
        let hits = symbols::rank_paths(&[&files], self.query, self.limit, |_| Distance::UNKNOWN);
        hits.iter().for_each(|hit| ranking.path(hit.item, hit.label, &hit.highlights));
        Ok(hits.len())
    }

    /// Calls `make` on each file, as it is walked and as it is shown, and returns the results in path order.
    fn collect<T: Send>(
        &self,
        threads: usize,
        reads_stamps: bool,
        make: impl Fn(Walked<'_>, &Path) -> Option<T> + Sync,
    ) -> Result<Vec<(PathBuf, T)>, Failure> {
        let (made, is_current_folder) = (Mutex::new(Vec::new()), self.args.paths.is_empty());
        Walker::new(&self.args.files)?.reading_stamps(reads_stamps).visit(&self.roots(), threads, || {
            |found: Found<'_>| {
                match found {
                    Found::File(walked, stamp) => {
                        let path = walked.strip_prefix("./").ok().filter(|_| is_current_folder).unwrap_or(walked);
                        make((walked, stamp), path).into_iter().for_each(|it| made.lock().push((path.to_owned(), it)));
                    }
                    Found::Unreadable(path, error) => self.report(path, error),
                }
                ControlFlow::Continue(())
            }
        });
        let mut made = made.into_inner();
        made.sort_unstable_by(|(a, _), (b, _)| a.as_os_str().cmp(b.as_os_str()));
        made.dedup_by(|(a, _), (b, _)| a == b);
        Ok(made)
    }

    fn report(&self, path: &Path, cause: impl std::fmt::Display) {
        if !self.args.files.no_messages {
            messages::fail(&Failure::about(path, cause));
        }
        self.has_error.store(true, Relaxed);
    }
}
