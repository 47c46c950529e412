//! Compact storage for the symbols of one text. Size matters, because a large source tree has millions.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::extract::Definition;
use super::kind::Kind;
use crate::storage::Array;
use crate::text::{Locator, Position, PositionEncoding};

#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// The names of the symbols and the containers. The outlines of a stored segment share it.
    pub(super) text: Array<u8>,
    pub(super) containers: Array<Name>,
    pub(super) entries: Array<Entry>,
    /// The numbers of the symbols whose columns differ in UTF-16, each with that column. The cache serves clients
    /// of both kinds.
    pub(super) utf16_columns: Array<[u32; 2]>,
    pub(super) encoding: PositionEncoding,
}

/// The start and the length of a name in an outline's text.
pub(super) type Name = [u32; 2];

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    pub name_start: u32,
    /// From the low bits up: the length of the name, the kind, and whether it is a declaration.
    packed: u16,
    /// Past the end of `containers` for none.
    container: u16,
    /// The column counts bytes.
    start: [u32; 2],
}

/// Enough for the longest name that is extracted.
const LENGTH_BITS: u32 = 10;
const KIND_BITS: u32 = 5;
const _: () = assert!(Kind::ALL.len() <= 1 << KIND_BITS);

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
    /// The definitions are in text order.
    pub fn new(text: &str, definitions: &[Definition], encoding: PositionEncoding) -> Self {
        let (mut names, mut containers, mut numbers) = (String::new(), Vec::new(), FxHashMap::default());
        let (mut entries, mut utf16_columns) = (Vec::with_capacity(definitions.len()), Vec::new());
        let locator = |encoding| Locator::new(text, Position::default(), encoding);
        let (mut utf8, mut utf16) = (locator(PositionEncoding::Utf8), locator(PositionEncoding::Utf16));
        let is_ascii = text.is_ascii();
        for definition in definitions.iter().filter(|it| (1..=1 << LENGTH_BITS).contains(&it.name.len())) {
            let mut add = |range: &Range<usize>| {
                names.push_str(&text[range.clone()]);
                [(names.len() - range.len()) as u32, range.len() as u32]
            };
            let container = definition.container.as_ref().map_or(u16::MAX, |container| {
                *numbers.entry(&text[container.clone()]).or_insert_with(|| {
                    let number = u16::try_from(containers.len()).unwrap_or(u16::MAX);
                    containers.extend((number < u16::MAX).then(|| add(container)));
                    number
                })
            });
            let [name_start, length] = add(&definition.name);
            if names.len() > u32::MAX as usize {
                break;
            }
            let Position { line, character } = utf8.position_of(definition.name.start);
            let in_utf16 = if is_ascii { character } else { utf16.position_of(definition.name.start).character };
            utf16_columns.extend((in_utf16 != character).then_some([entries.len() as u32, in_utf16]));
            let flags = u16::from(definition.is_declaration) << KIND_BITS | definition.kind as u16;
            let packed = flags << LENGTH_BITS | (length - 1) as u16;
            entries.push(Entry { name_start, packed, container, start: [line, character] });
        }
        Self {
            text: names.into_bytes().into(),
            containers: containers.into(),
            entries: entries.into(),
            utf16_columns: utf16_columns.into(),
            encoding,
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn heap_bytes(&self) -> usize {
        self.text.heap_bytes()
            + self.containers.heap_bytes()
            + self.entries.heap_bytes()
            + self.utf16_columns.heap_bytes()
    }

    /// Symbols are numbered in text order.
    pub fn symbol(&self, index: usize) -> Symbol<'_> {
        let Entry { packed, container, mut start, .. } = self.entries[index];
        if self.encoding == PositionEncoding::Utf16
            && let Ok(at) = self.utf16_columns.binary_search_by_key(&index, |[symbol, _]| *symbol as usize)
        {
            start[1] = self.utf16_columns[at][1];
        }
        let flags = usize::from(packed >> LENGTH_BITS);
        Symbol {
            name: self.name(index),
            container: self.containers.get(usize::from(container)).map(|&name| name_in(&self.text, name)),
            kind: Kind::ALL.get(flags % (1 << KIND_BITS)).copied().unwrap_or(Kind::Variable),
            is_declaration: flags >> KIND_BITS != 0,
            start,
        }
    }

    #[inline]
    pub fn name(&self, index: usize) -> &str {
        let Entry { name_start, packed, .. } = self.entries[index];
        name_in(&self.text, [name_start, u32::from(packed % (1 << LENGTH_BITS)) + 1])
    }

    /// The distinct containers of its symbols.
    pub fn containers(&self) -> impl Iterator<Item = &str> {
        self.containers.iter().map(|&name| name_in(&self.text, name))
    }

    /// The index of a symbol's container in [`containers`](Self::containers), or one past them.
    #[inline]
    pub fn container_number(&self, index: usize) -> usize {
        self.entries[index].container.into()
    }
}

/// Empty if a mapped text has been damaged.
#[inline]
pub(super) fn name_in(text: &[u8], [start, length]: Name) -> &str {
    let bytes = text.get(start as usize..start as usize + length as usize);
    bytes.and_then(|bytes| str::from_utf8(bytes).ok()).unwrap_or_default()
}
