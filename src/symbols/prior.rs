//! Which symbol is more likely to be meant, among those whose names match about equally well.

use super::kind::Kind;
use super::outline::Symbol;
use super::query::has_separator;
use super::rank::Needle;
use super::rank::penalty::*;
use super::table::Table;
use crate::relevance::{Distance, FileClass};

/// What is added to the penalty of the symbol's name.
pub(super) fn prior(needle: &Needle, symbol: &Symbol<'_>, table: &Table) -> Penalty {
    let of_file = if table.class == FileClass::Source { 0 } else { NOT_SOURCE };
    let of_place = match symbol.kind {
        Kind::Heading | Kind::Test | Kind::Key => NOT_CODE,
        Kind::Field | Kind::Property | Kind::Selector | Kind::Namespace => of_file + MINOR_KIND,
        _ if symbol.is_declaration => of_file + MINOR_KIND,
        _ => of_file,
    };
    let of_query = if needle.is_qualified && !has_separator(symbol.name) { QUALIFIER_IGNORED } else { 0 };
    // Types have capitals by convention, so leaving those out must not count against them.
    of_place + of_query + if needle.has_capitals() || is_type(symbol) { 0 } else { CAPITALS_LEFT_OUT }
}

/// By the class of the file, then definitions before declarations, and then by distance.
pub(super) fn tie_break(needle: &Needle, symbol: &Symbol<'_>, table: &Table, distance: Distance) -> u32 {
    let is_as_typed = needle.is(symbol.name) && symbol.kind != Kind::Method;
    let names_file = || table.module.rsplit('/').take(2).any(|it| letters(it).eq(letters(symbol.name)));
    let preferences = [
        // `request` means a top-level function of that name, or else the class `Request`, before anything nested.
        is_as_typed && symbol.container.is_none(),
        is_type(symbol),
        is_as_typed,
        !symbol.name.starts_with('_'),
        (is_type(symbol) || (is_as_typed && symbol.kind == Kind::Function)) && names_file(),
    ];
    let rest = preferences.iter().fold(0, |bits, is| bits << 1 | u32::from(!is));
    (table.class as u32) << 16 | u32::from(symbol.is_declaration) << 15 | distance.to_number() << 5 | rest
}

/// A module with a capital, as in Elixir and Ruby, is used like one.
fn is_type(symbol: &Symbol<'_>) -> bool {
    match symbol.kind {
        Kind::Module => symbol.name.starts_with(char::is_uppercase),
        kind => kind.has_methods() || kind == Kind::Type,
    }
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|byte| !matches!(byte, b'_' | b'-')).map(|byte| byte.to_ascii_lowercase())
}
