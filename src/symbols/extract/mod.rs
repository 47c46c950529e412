//! Extracts the definitions from a source text, using tree-sitter tags queries or a simpler reader.

mod c_macros;
mod captures;
mod comments;
mod conditionals;
mod containers;
mod definition;
mod fallback;
mod languages;
mod readers;
mod scripts;
mod strip_bodies;
mod table;
mod tags;
#[cfg(all(test, feature = "grammars"))]
mod tests;
mod tokens;

use std::ops::Range;

use rustc_hash::FxHashSet;

use self::definition::MAX_NAME;
pub(super) use self::definition::{Definition, Role, Tag};
pub(crate) use self::languages::MAX_SCRIPT_BYTES;
use self::strip_bodies::Stripped;
pub(crate) use self::table::Language;
use self::table::Reader;

/// A syntax tree takes some 30 times the memory of its text, so a longer text is parsed in pieces.
const PIECE: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Extraction<E> {
    /// In text order.
    pub definitions: Vec<Definition>,
    /// The offset from which the text was not parsed, and why.
    pub failure: Option<(usize, E)>,
}

/// A callback that runs [`Language::tags`] on a piece of text. The returned ranges lie within the piece.
type Parse<'a, E> = &'a dyn Fn(&'static Language, &str) -> Result<Vec<Tag>, E>;

pub(super) fn extract<E>(language: &'static Language, text: &str, parse: Parse<'_, E>) -> Extraction<E> {
    let language = language.for_text(text);
    if !language.is_c() {
        return read(language, text, parse);
    }
    let stripped = Stripped::new(text);
    let mut extraction = read(language, &stripped.text, parse);
    for Definition { name, container, .. } in &mut extraction.definitions {
        for range in [name].into_iter().chain(container) {
            *range = stripped.restore(range.start)..stripped.restore(range.start) + range.len();
        }
    }
    Extraction { failure: extraction.failure.map(|(offset, error)| (stripped.restore(offset), error)), ..extraction }
}

fn read<E>(language: &'static Language, text: &str, parse: Parse<'_, E>) -> Extraction<E> {
    let (mut definitions, failure) = match &language.reader {
        Reader::Plain(read) => (read(text), None),
        Reader::Scripts => {
            let (scripts, has_jsx) = scripts::only_scripts(text);
            let language = Language::of_id(if has_jsx { "typescriptreact" } else { "typescript" });
            return read(language.expect("both are in the table"), &scripts, parse);
        }
        Reader::Grammar(_) => {
            let mut tags = Vec::new();
            let outcome = pieces(text).try_for_each(|piece| {
                let found = parse(language, &text[piece.clone()]).map_err(|error| (piece.start, error))?;
                tags.extend(found.into_iter().map(|tag| tag.shifted(piece.start)));
                Ok(())
            });
            (containers::definitions(text, tags), outcome.err())
        }
    };
    let is_name = |range: &Range<usize>| {
        let is_one_line = |name: &str| memchr::memchr2(b'\n', b'\r', name.as_bytes()).is_none();
        (1..=MAX_NAME).contains(&range.len()) && text.get(range.clone()).is_some_and(is_one_line)
    };
    let mut seen = FxHashSet::default();
    let mut is_first = |Definition { name, container, kind, .. }: &Definition| {
        !language.repeats(*kind) || seen.insert((&text[name.clone()], container.clone().map(|it| &text[it]), *kind))
    };
    definitions.retain_mut(|definition| {
        if language.id() == "elixir" {
            definition.split_module(text);
        }
        definition.container.take_if(|container| !is_name(container));
        is_name(&definition.name) && &text[definition.name.clone()] != "_" && is_first(definition)
    });
    Extraction { definitions, failure }
}

/// Cuts the text, if it can, where a definition at the top level is likely to start.
fn pieces(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let mut end = text.floor_char_boundary(start + PIECE);
        if end < text.len() {
            let half = text.floor_char_boundary(start + PIECE / 2);
            let cuts = [("\n}\n", 3), ("\n}\r\n", 4), ("\n#", 1), ("\n\n", 2), ("\n", 1), ("}", 1)];
            end = cuts.iter().find_map(|(sign, skip)| Some(half + text[half..end].rfind(sign)? + skip)).unwrap_or(end);
        }
        Some(std::mem::replace(&mut start, end)..end).filter(|piece| !piece.is_empty())
    })
}
