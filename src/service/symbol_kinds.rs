//! Our kinds of symbol as the numbers of the Language Server Protocol's `SymbolKind`.

use crate::symbols::Kind;

const MODULE: u64 = 2;
const NAMESPACE: u64 = 3;
const CLASS: u64 = 5;
const METHOD: u64 = 6;
const PROPERTY: u64 = 7;
const FIELD: u64 = 8;
const CONSTRUCTOR: u64 = 9;
const ENUM: u64 = 10;
const INTERFACE: u64 = 11;
const FUNCTION: u64 = 12;
const VARIABLE: u64 = 13;
const CONSTANT: u64 = 14;
const STRING: u64 = 15;
const KEY: u64 = 20;
const ENUM_MEMBER: u64 = 22;
const STRUCT: u64 = 23;
const EVENT: u64 = 24;
const TYPE_PARAMETER: u64 = 26;

/// Where the protocol has no such kind, the one that other servers send.
pub(super) fn standard_kind(kind: Kind) -> u64 {
    match kind {
        Kind::Module => MODULE,
        Kind::Namespace => NAMESPACE,
        Kind::Class | Kind::Selector => CLASS,
        Kind::Struct | Kind::Union => STRUCT,
        Kind::Enum => ENUM,
        Kind::Variant => ENUM_MEMBER,
        Kind::Interface => INTERFACE,
        Kind::Type => TYPE_PARAMETER,
        Kind::Function | Kind::Macro | Kind::Test => FUNCTION,
        Kind::Method => METHOD,
        Kind::Constructor => CONSTRUCTOR,
        Kind::Property => PROPERTY,
        Kind::Constant | Kind::Define => CONSTANT,
        Kind::Variable => VARIABLE,
        Kind::Heading => STRING,
        Kind::Field => FIELD,
        Kind::Event => EVENT,
        Kind::Key => KEY,
    }
}

/// The nearest kind that every client knows.
pub(crate) fn basic_kind(kind: u64) -> u64 {
    match kind {
        ENUM_MEMBER => CONSTANT,
        STRUCT | TYPE_PARAMETER => CLASS,
        KEY | EVENT => PROPERTY,
        kind => kind,
    }
}
