//! Compact storage for the symbols of one text. Size matters, because a large source tree has millions.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::extract::Definition;
use super::kind::Kind;

#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// All names, one after the other.
    names: Box<str>,
    containers: Box<[Box<str>]>,
    entries: Box<[Entry]>,
}

#[derive(Debug)]
struct Entry {
    name_end: u32,
    /// Past the end of `containers` for none.
    container: u16,
    kind: Kind,
    is_declaration: bool,
    start: [u32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symbol<'a> {
    pub name: &'a str,
    pub container: Option<&'a str>,
    pub kind: Kind,
    /// It is defined elsewhere, as with a prototype.
    pub is_declaration: bool,
    /// The line and column of its name, which lies within one line.
    pub start: [u32; 2],
}

impl Outline {
    /// `locate` returns the line and column of a byte offset, and is called with increasing offsets.
    pub fn new(text: &str, definitions: &[Definition], mut locate: impl FnMut(usize) -> [u32; 2]) -> Self {
        let (mut names, mut containers, mut numbers) = (String::new(), Vec::new(), FxHashMap::default());
        let mut number = |container: &Range<usize>| {
            *numbers.entry(&text[container.clone()]).or_insert_with_key(|&name| {
                let number = u16::try_from(containers.len()).unwrap_or(u16::MAX);
                containers.extend((number < u16::MAX).then(|| Box::from(name)));
                number
            })
        };
        let entries = definitions.iter().map_while(|definition| {
            names.push_str(&text[definition.name.clone()]);
            Some(Entry {
                name_end: names.len().try_into().ok()?,
                container: definition.container.as_ref().map_or(u16::MAX, &mut number),
                kind: definition.kind,
                is_declaration: definition.is_declaration,
                start: locate(definition.name.start),
            })
        });
        let entries: Box<[Entry]> = entries.collect();
        Self { names: names.as_str().into(), containers: containers.into(), entries }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn heap_bytes(&self) -> usize {
        let containers: usize = self.containers.iter().map(|name| size_of_val(name) + name.len()).sum();
        self.names.len() + containers + size_of_val(&*self.entries)
    }

    /// Symbols are numbered in text order.
    pub fn symbol(&self, index: usize) -> Symbol<'_> {
        let Entry { name_end, container, kind, is_declaration, start } = self.entries[index];
        let name_start = index.checked_sub(1).map_or(0, |before| self.entries[before].name_end);
        let container = self.containers.get(usize::from(container)).map(|name| &**name);
        Symbol { name: &self.names[name_start as usize..name_end as usize], container, kind, is_declaration, start }
    }

    /// The distinct containers of its symbols.
    pub fn containers(&self) -> &[Box<str>] {
        &self.containers
    }

    /// The index of a symbol's container in [`containers`](Self::containers), or one past them.
    #[inline]
    pub fn container_number(&self, index: usize) -> usize {
        self.entries[index].container.into()
    }
}
