//! An immutable index of the symbols of many tables.
//!
//! Each distinct name is stored and scored once, however often it is defined. So is each scope: a name that can
//! stand before a symbol's in a query, which is that of its container, file, package or folder.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::query::{Qualified, parts};
use super::rank::penalty::*;
use super::rank::{Mode, NameList, NameSearch, NameSet, Scratch};
use super::table::Table;

pub(super) struct Segment {
    pub tables: Vec<Arc<Table>>,
    /// Symbols are numbered through all tables. This has the first number of each, and the end.
    firsts: Vec<u32>,
    /// It is built on first use, because listing all symbols does not need it.
    index: OnceLock<Index>,
}

pub(super) struct Index {
    pub names: NameList,
    /// By symbol, the number of its name.
    name_of: Vec<u32>,
    /// The symbols, in the order of their names. Those of name `n` start at `starts[n]`.
    postings: Vec<u32>,
    starts: Vec<u32>,
    scopes: NameList,
    scope_texts: Vec<Box<str>>,
    /// By table.
    table_scopes: Vec<TableScopes>,
}

/// The numbers of a table's scopes.
struct TableScopes {
    file: u32,
    package: u32,
    /// The nearest first.
    folders: Box<[u32]>,
    /// For each container, the whole and its last part, which differ for `App\Http`.
    containers: Box<[[u32; 2]]>,
}

/// How well the scopes of a segment match the container in a query.
pub(super) struct ScopeMatches<'a> {
    index: &'a Index,
    /// By scope.
    penalties: Vec<Option<Penalty>>,
    /// By table.
    tables: Vec<TableMatch>,
    /// The names of the symbols that are in a matching scope.
    pub names: NameSet,
    /// The least penalty of those symbols.
    pub least: Penalty,
}

#[derive(Clone, Copy, Default)]
struct TableMatch {
    base: Penalty,
    /// What its file, package and folders give to a symbol without a container, and to one with.
    top_level: Option<Penalty>,
    member: Option<Penalty>,
}

/// Numbers distinct strings in the order of their first use.
#[derive(Default)]
struct Interner<'a> {
    numbers: FxHashMap<&'a str, u32>,
    texts: Vec<&'a str>,
}

impl<'a> Interner<'a> {
    fn number(&mut self, text: &'a str) -> u32 {
        *self.numbers.entry(text).or_insert_with(|| {
            self.texts.push(text);
            self.texts.len() as u32 - 1
        })
    }
}

impl Segment {
    pub fn new(tables: Vec<Arc<Table>>) -> Self {
        let mut firsts = vec![0];
        tables.iter().for_each(|table| firsts.push(firsts[firsts.len() - 1] + table.outline.len() as u32));
        Self { tables, firsts, index: OnceLock::new() }
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.firsts[self.tables.len()] as usize
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.tables, self.len()))
    }

    pub fn is_indexed(&self) -> bool {
        self.index.get().is_some()
    }

    pub fn heap_bytes(&self) -> usize {
        self.index.get().map_or(0, |index| {
            let numbers = index.name_of.len() + index.postings.len() + index.starts.len();
            let texts: usize = index.scope_texts.iter().map(|text| size_of_val(text) + text.len()).sum();
            index.names.heap_bytes() + index.scopes.heap_bytes() + numbers * size_of::<u32>() + texts
        })
    }

    /// The symbols with a name, each as the number of its table and its number there.
    pub fn symbols_named(&self, name: u32) -> impl Iterator<Item = (usize, usize)> {
        let Index { postings, starts, .. } = self.index();
        postings[starts[name as usize] as usize..starts[name as usize + 1] as usize].iter().map(|&symbol| {
            let table = self.firsts.partition_point(|&first| first <= symbol) - 1;
            (table, (symbol - self.firsts[table]) as usize)
        })
    }

    pub fn match_scopes(&self, query: &Qualified) -> ScopeMatches<'_> {
        let (index, mut scratch) = (self.index(), Scratch::default());
        let mut penalties = vec![None; index.scope_texts.len()];
        NameSearch::new(&query.container, Mode::Close, vec![(&index.scopes, None)]).run(
            || Some(Penalty::MAX),
            |_, scope| {
                let text = &index.scope_texts[scope as usize];
                let penalty = query.container.penalty_unfiltered(text, Mode::Close, Penalty::MAX, &mut scratch);
                // Other letters count half here, as the name matters more, unless it is only a guess that the query has a container.
                penalties[scope as usize] =
                    penalty.map(|it| if query.is_explicit { it - it.saturating_sub(INEXACT) / 2 } else { it });
            },
        );
        let (tables, names) = (vec![TableMatch::default(); self.tables.len()], NameSet::none_of(&index.names));
        let mut matches = ScopeMatches { index, penalties, tables, names, least: Penalty::MAX };
        for (number, (table, scopes)) in self.tables.iter().zip(&index.table_scopes).enumerate() {
            let Some(found) = matches.match_table(query, table, scopes) else { continue };
            matches.tables[number] = found;
            for (symbol, &name) in
                index.name_of[self.firsts[number] as usize..][..table.outline.len()].iter().enumerate()
            {
                if let Some(penalty) = matches.penalty(number, table.outline.container_number(symbol)) {
                    matches.names.insert(name);
                    matches.least = matches.least.min(penalty);
                }
            }
        }
        matches
    }
}

impl Index {
    fn new(tables: &[Arc<Table>], symbols: usize) -> Self {
        let (mut names, mut name_of) = (Interner::default(), Vec::with_capacity(symbols));
        names.numbers.reserve(symbols / 2);
        for outline in tables.iter().map(|table| &table.outline) {
            name_of.extend((0..outline.len()).map(|symbol| names.number(outline.symbol(symbol).name)));
        }
        drop(names.numbers);
        let (names, numbers) = NameList::new(&names.texts);

        // A counting sort: `starts` first has the end of each name's postings, and they are filled in from there down.
        let (mut starts, mut postings) = (vec![0; numbers.len() + 1], vec![0; symbols]);
        for name in &mut name_of {
            *name = numbers[*name as usize];
            starts[*name as usize] += 1;
        }
        (1..starts.len()).for_each(|name| starts[name] += starts[name - 1]);
        for (symbol, &name) in name_of.iter().enumerate().rev() {
            starts[name as usize] -= 1;
            postings[starts[name as usize] as usize] = symbol as u32;
        }

        let mut scopes = Interner::default();
        let mut table_scopes = Vec::from_iter(tables.iter().map(|table| TableScopes::new(table, &mut scopes)));
        let (texts, (scopes, numbers)) = (&scopes.texts, NameList::new(&scopes.texts));
        let mut scope_texts = vec![Box::default(); texts.len()];
        texts.iter().zip(&numbers).for_each(|(&text, &number)| scope_texts[number as usize] = text.into());
        for TableScopes { file, package, folders, containers } in &mut table_scopes {
            let all = [file, package].into_iter().chain(folders).chain(containers.as_flattened_mut());
            all.for_each(|scope| *scope = numbers[*scope as usize]);
        }
        Self { names, name_of, postings, starts, scopes, scope_texts, table_scopes }
    }
}

impl TableScopes {
    fn new<'a>(table: &'a Table, scopes: &mut Interner<'a>) -> Self {
        let (mut path, last) = (table.module.rsplit('/'), |name: &'a str| parts(name).next_back().unwrap_or(name));
        let containers = table.outline.containers().iter();
        Self {
            file: scopes.number(path.next().unwrap_or_default()),
            package: scopes.number(last(&table.package)),
            folders: path.map(|folder| scopes.number(folder)).collect(),
            containers: containers.map(|name| [name, last(name)].map(|name| scopes.number(name))).collect(),
        }
    }
}

impl ScopeMatches<'_> {
    /// The penalty of a symbol's scope, given the numbers of its table and of its container there.
    #[inline]
    pub fn penalty(&self, table: usize, container: usize) -> Option<Penalty> {
        let TableMatch { base, top_level, member } = self.tables[table];
        let penalty = match self.index.table_scopes[table].containers.get(container) {
            Some(&[whole, last]) => least([self.of_scope(whole), self.of_scope(last).map(|it| it + QUALIFIED), member]),
            None => top_level,
        };
        Some(base + penalty?)
    }

    #[inline]
    fn of_scope(&self, scope: u32) -> Option<Penalty> {
        self.penalties[scope as usize]
    }

    /// `None` if none of its scopes match.
    fn match_table(&self, query: &Qualified, table: &Table, scopes: &TableScopes) -> Option<TableMatch> {
        let parent = scopes.folders.first().copied();
        let nearest = least([Some(scopes.file), Some(scopes.package), parent].map(|scope| self.of_scope(scope?)));
        // A distant scope has too many symbols to count unless it is named exactly and on purpose.
        let named = scopes.folders.iter().chain([&scopes.package]).filter_map(|&scope| self.of_scope(scope));
        let distant = named.min().filter(|&it| query.is_explicit && it < INEXACT).map(|it| it + DISTANT_CONTAINER);
        let file = self.of_scope(scopes.file).map(|it| it + DISTANT_CONTAINER);
        let [top_level, member] = [nearest, file].map(|it| Some(least([it, distant])? + IMPLIED_CONTAINER));
        if top_level.is_none() && scopes.containers.as_flattened().iter().all(|&scope| self.of_scope(scope).is_none()) {
            return None;
        }
        let has = |outer: &&String| {
            let names = [&table.module, &table.package].into_iter().chain(table.outline.containers());
            names.flat_map(|name| parts(name)).any(|part| part.eq_ignore_ascii_case(outer))
        };
        let missing = query.outer.len() - query.outer.iter().filter(has).count();
        Some(TableMatch { base: query.base_penalty() + missing as Penalty * OUTER_MISSING, top_level, member })
    }
}

fn least<const N: usize>(penalties: [Option<Penalty>; N]) -> Option<Penalty> {
    penalties.into_iter().flatten().min()
}
