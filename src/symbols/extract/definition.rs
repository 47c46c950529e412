//! The results of extraction: the tags that a grammar reports, and the definitions made from them.

use std::ops::Range;

use crate::symbols::kind::Kind;

/// A longer name is generated code or the result of a misparse, and is dropped.
pub(super) const MAX_NAME: usize = 1024;
/// All ranges are bytes of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub name: Range<usize>,
    pub kind: Kind,
    /// The name of the enclosing definition.
    pub container: Option<Range<usize>>,
    pub is_declaration: bool,
}

impl Definition {
    pub(super) fn new(name: Range<usize>, kind: Kind, container: Option<Range<usize>>) -> Self {
        Self { name, kind, container, is_declaration: false }
    }

    /// Makes a module `Plug.Router` the `Router` in `Plug`, as code that uses it calls it by either name.
    pub(super) fn split_module(&mut self, text: &str) {
        let name = text.get(self.name.clone()).filter(|_| matches!(self.kind, Kind::Module | Kind::Interface));
        if let Some(dot) = name.and_then(|name| name.rfind('.')).map(|dot| self.name.start + dot) {
            (self.container, self.name.start) = (Some(self.name.start..dot), dot + 1);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::symbols) enum Role {
    Definition,
    Declaration,
    Scope,
}

/// A definition before its container is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::symbols) struct Tag {
    pub name: Range<usize>,
    pub extent: Range<usize>,
    pub container: Option<Range<usize>>,
    pub kind: Kind,
    pub role: Role,
    /// Of several tags for one name, the lowest value wins.
    pub precedence: u32,
    /// It has a syntax error, so its extent may include the text after it.
    pub is_broken: bool,
}

impl Tag {
    pub(super) fn shifted(self, by: usize) -> Self {
        let shift = |range: Range<usize>| range.start + by..range.end + by;
        Self { name: shift(self.name), extent: shift(self.extent), container: self.container.map(shift), ..self }
    }
}
