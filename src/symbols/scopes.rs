//! The scopes of a segment's symbols, and how well they match a query.
//!
//! A scope is a name that can stand before a symbol's in a query: that of its container, file, package or folder.
//! Scopes are never stored, because they depend on the folder that is searched.

use std::sync::Arc;

use super::interner::Interner;
use super::query::{Qualified, parts};
use super::rank::penalty::*;
use super::rank::{Mode, NameList, NameSearch, NameSet, Scratch};
use super::table::Table;

pub(super) struct Scopes {
    names: NameList,
    texts: Vec<Box<str>>,
    /// By table.
    tables: Vec<TableScopes>,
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
    scopes: &'a Scopes,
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

impl Scopes {
    pub fn new(tables: &[Arc<Table>]) -> Self {
        let mut interner = Interner::default();
        let mut tables = Vec::from_iter(tables.iter().map(|table| TableScopes::new(table, &mut interner)));
        let interned = interner.into_texts();
        let (names, numbers) = NameList::new(&interned);
        let mut texts = vec![Box::default(); interned.len()];
        interned.iter().zip(&numbers).for_each(|(&text, &number)| texts[number as usize] = text.into());
        for TableScopes { file, package, folders, containers } in &mut tables {
            let all = [file, package].into_iter().chain(folders).chain(containers.as_flattened_mut());
            all.for_each(|scope| *scope = numbers[*scope as usize]);
        }
        Self { names, texts, tables }
    }

    pub fn heap_bytes(&self) -> usize {
        let texts = self.texts.iter().map(|text| size_of_val(text) + text.len());
        let tables =
            self.tables.iter().map(|it| size_of_val(it) + size_of_val(&*it.folders) + size_of_val(&*it.containers));
        self.names.heap_bytes() + texts.chain(tables).sum::<usize>()
    }

    /// `tables` gives each table with the numbers that its symbols' names have in `names`.
    pub fn matches<'a>(
        &self,
        query: &Qualified,
        names: &NameList,
        tables: impl Iterator<Item = (&'a Table, &'a [u32])>,
    ) -> ScopeMatches<'_> {
        let (mut penalties, mut scratch) = (vec![None; self.texts.len()], Scratch::default());
        NameSearch::new(&query.container, Mode::Close, vec![(&self.names, None)]).run(
            || Some(Penalty::MAX),
            |_, scope| {
                let text = &self.texts[scope as usize];
                let penalty = query.container.penalty_unfiltered(text, Mode::Close, Penalty::MAX, &mut scratch);
                // Among inexact containers, other letters count half, as the name matters more.
                let inexact = |it: Penalty| it - (it - INEXACT) / 2 + INEXACT_CONTAINER;
                penalties[scope as usize] =
                    penalty.map(|it| if query.is_explicit && it >= INEXACT { inexact(it) } else { it });
            },
        );
        let (found, names) = (vec![TableMatch::default(); self.tables.len()], NameSet::none_of(names));
        let mut matches = ScopeMatches { scopes: self, penalties, tables: found, names, least: Penalty::MAX };
        for (number, ((table, names), scopes)) in tables.zip(&self.tables).enumerate() {
            let Some(found) = matches.match_table(query, table, scopes) else { continue };
            matches.tables[number] = found;
            for (symbol, &name) in names.iter().enumerate() {
                if let Some(penalty) = matches.penalty(number, table.outline.container_number(symbol)) {
                    matches.names.insert(name);
                    matches.least = matches.least.min(penalty);
                }
            }
        }
        matches
    }
}

impl TableScopes {
    fn new<'a>(table: &'a Table, scopes: &mut Interner<'a>) -> Self {
        let (mut path, last) = (table.module.rsplit('/'), |name: &'a str| parts(name).next_back().unwrap_or(name));
        let containers = table.outline.containers();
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
        let penalty = match self.scopes.tables[table].containers.get(container) {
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
            let names = [&*table.module, &*table.package].into_iter().chain(table.outline.containers());
            names.flat_map(parts).any(|part| part.eq_ignore_ascii_case(outer))
        };
        let missing = query.outer.len() - query.outer.iter().filter(has).count();
        Some(TableMatch { base: query.base_penalty() + missing as Penalty * OUTER_MISSING, top_level, member })
    }
}

fn least<const N: usize>(penalties: [Option<Penalty>; N]) -> Option<Penalty> {
    penalties.into_iter().flatten().min()
}
