//! Which symbol is more likely to be meant, among those whose names match about equally well.

use super::kind::Kind;
use super::outline::Symbol;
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
    // Types have capitals by convention, so leaving those out must not count against them.
    of_place + if needle.has_capitals() || is_type(symbol.kind) { 0 } else { CAPITALS_LEFT_OUT }
}

/// By the class of the file, then definitions before declarations, and then by distance.
pub(super) fn tie_break(needle: &Needle, symbol: &Symbol<'_>, table: &Table, distance: Distance) -> u32 {
    // `request` means a function of that name, or else the class `Request`, before it means a method.
    let is_as_typed = needle.is(symbol.name) && symbol.kind != Kind::Method;
    let names_file =
        is_type(symbol.kind) && table.module.rsplit('/').take(2).any(|it| letters(it).eq(letters(symbol.name)));
    let rest = [is_as_typed, is_type(symbol.kind), names_file].iter().fold(0, |bits, is| bits << 1 | u32::from(!is));
    (table.class as u32) << 14 | u32::from(symbol.is_declaration) << 13 | distance.to_number() << 3 | rest
}

fn is_type(kind: Kind) -> bool {
    kind.has_methods() || kind == Kind::Type
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|byte| !matches!(byte, b'_' | b'-')).map(|byte| byte.to_ascii_lowercase())
}
