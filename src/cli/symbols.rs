//! The `--symbols` and `--paths` modes: walks the files, ranks their symbols or paths, and prints the best.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

use super::args::Args;
use super::messages::{self, Failure};
use super::print::{Ranking, stdout};
use super::runner;
use super::status::Status;
use super::walker::{Walker, below_root};
use crate::cancel::Cancel;
use crate::files::read::whole::{self, NoText, ReadOptions};
use crate::files::walk::Found;
use crate::relevance::Distance;
use crate::symbols::worker::{Control, Pool};
use crate::symbols::{self, Catalog, Language, MAX_SCRIPT_BYTES, ParsedQuery, PathList, SymbolQuery, Table};
use crate::text::PositionEncoding;

/// The default limit on a terminal, so that the best results, which come first, do not scroll away.
const SCREENFUL: usize = 20;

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
        let parsed = ParsedQuery::new(self.query);
        let pool = Pool::default();
        let threads = self.args.files.threads.filter(|&count| count > 0);
        let threads = threads.map_or(Pool::threads_for(runner::threads(self.args)), |_| runner::threads(self.args));
        let files = self.collect(threads, |path| self.read(path, &parsed, &pool).map(Arc::new))?;
        drop(pool);
        let tables = Vec::from_iter(files.iter().map(|(_, table)| table));
        let query = SymbolQuery { text: self.query, limit: self.limit, wants: &|_| true };
        let mut catalog = Catalog::default();
        catalog.update(&tables);
        let hits = symbols::rank_symbols(&catalog, &tables, &query, |_| Distance::UNKNOWN, &Cancel::default());
        hits.iter().for_each(|hit| ranking.symbol(&files[hit.file].0, &hit.symbol, &hit.highlights));
        Ok(hits.len())
    }

    /// `None` if the file has no symbol that could match.
    fn read(&self, path: &Path, query: &ParsedQuery, pool: &Pool) -> Option<Table> {
        let (known, is_named) = (Language::of_path(path), self.args.paths.iter().any(|named| named == path));
        if known.is_none() && !is_named && !Language::may_be_script(path) {
            return None;
        }
        let encoding = self.args.files.encoding.and_then(|chosen| chosen.0);
        let max_file_size = if known.is_some() || is_named { u64::MAX } else { MAX_SCRIPT_BYTES };
        let text = match whole::read(path, ReadOptions { max_file_size, encoding }) {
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
        let label = |path: &Path| Some(symbols::label(below_root(path, &self.args.paths)));
        let files = PathList::new(self.collect(runner::threads(self.args), label)?);
        let hits = symbols::rank_paths(&[&files], self.query, self.limit, |_| Distance::UNKNOWN);
        hits.iter().for_each(|hit| ranking.path(hit.item, hit.label, &hit.highlights));
        Ok(hits.len())
    }

    /// Calls `make` on each file, and returns the results in path order.
    fn collect<T: Send>(
        &self,
        threads: usize,
        make: impl Fn(&Path) -> Option<T> + Sync,
    ) -> Result<Vec<(PathBuf, T)>, Failure> {
        let (made, is_current_folder) = (Mutex::new(Vec::new()), self.args.paths.is_empty());
        let roots = if is_current_folder { &["./".into()] } else { &self.args.paths[..] };
        Walker::new(&self.args.files)?.visit(roots, threads, || {
            |found: Found<'_>| {
                match found {
                    Found::File(path) => {
                        let path = path.strip_prefix("./").ok().filter(|_| is_current_folder).unwrap_or(path);
                        make(path).into_iter().for_each(|it| made.lock().push((path.to_owned(), it)));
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
