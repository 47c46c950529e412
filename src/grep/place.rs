//! A place in a text, in each of the units that the output can need.

/// Counted from the start of a chunk or of a file. A unit that no output needs stays 0.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    /// In bytes of UTF-8.
    pub offset: u64,
    /// The number of LFs, CRLFs and CRs before it.
    pub line_ends: u64,
    /// The number of LFs before it.
    pub lfs: u64,
    /// The offset after the last of those.
    pub after_lf: u64,
}

impl Place {
    /// The place that lies `further` on from this one.
    pub fn then(self, further: Self) -> Self {
        Self {
            offset: self.offset + further.offset,
            line_ends: self.line_ends + further.line_ends,
            lfs: self.lfs + further.lfs,
            after_lf: if further.lfs > 0 { self.offset + further.after_lf } else { self.after_lf },
        }
    }
}

/// Where a record starts, as it is printed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// From 1.
    pub line: u64,
    /// The bytes before it on its line. There are some only after a CR that does not count as a line end.
    pub column: u64,
    pub offset: u64,
    /// Only LF ends a line.
    pub is_by_lf: bool,
}

impl Origin {
    /// With `by_lf`, only LF ends a line, as in an editor that has found one in the file.
    pub(super) fn at(place: Place, by_lf: bool) -> Self {
        let (line, column) = if by_lf { (place.lfs, place.offset - place.after_lf) } else { (place.line_ends, 0) };
        Self { line: line + 1, column, offset: place.offset, is_by_lf: by_lf }
    }
}
