//! The escape sequences that colour each part of the output.

use std::fmt::Write;
use std::io;

use anstream::{AutoStream, ColorChoice};

use crate::cli::args::colours::{Change, Colour, Part};
use crate::cli::args::{self, When};

pub(super) const COST: &[u8] = b"\x1B[36m";
pub(super) const NOTE: &[u8] = b"\x1B[2m";
pub(super) const RESET: &[u8] = b"\x1B[0m";

/// What starts each part. [`RESET`] ends it.
#[derive(Clone, Debug)]
pub(super) struct Styles {
    pub path: Vec<u8>,
    pub line: Vec<u8>,
    pub column: Vec<u8>,
    pub found: Vec<u8>,
}

impl Styles {
    /// Some programs parse the sequences of ripgrep, so `--color ansi` and `--colors` give exactly those.
    pub fn new(flags: &args::Output) -> Self {
        if flags.color != When::Ansi && flags.colors.is_empty() {
            let [path, line, column, found] = ["35", "32", "32", "1;31"].map(|code| format!("\x1B[{code}m").into());
            return Self { path, line, column, found };
        }
        let of = |part: Part, colour: Option<u8>| {
            let mut style =
                Style { foreground: colour.map(Colour::Named), bold: part == Part::Match, ..Style::default() };
            flags.colors.iter().filter(|spec| spec.part == part).for_each(|spec| style.apply(spec.change));
            style.sequences().into()
        };
        let (red, green, magenta) = (Some(1), Some(2), Some(5));
        Self {
            path: of(Part::Path, magenta),
            line: of(Part::Line, green),
            column: of(Part::Column, None),
            found: of(Part::Match, red),
        }
    }
}

#[derive(Default)]
struct Style {
    foreground: Option<Colour>,
    background: Option<Colour>,
    bold: bool,
    intense: bool,
    italic: bool,
    underline: bool,
}

impl Style {
    fn apply(&mut self, change: Change) {
        match change {
            Change::Clear => *self = Self::default(),
            Change::Foreground(colour) => self.foreground = Some(colour),
            Change::Background(colour) => self.background = Some(colour),
            Change::Bold(is_on) => self.bold = is_on,
            Change::Intense(is_on) => self.intense = is_on,
            Change::Italic(is_on) => self.italic = is_on,
            Change::Underline(is_on) => self.underline = is_on,
        }
    }

    fn sequences(&self) -> String {
        let effects = [(true, 0), (self.bold, 1), (self.italic, 3), (self.underline, 4)];
        let mut text = String::from_iter(effects.iter().filter(|it| it.0).map(|(_, code)| format!("\x1B[{code}m")));
        for (layer, colour) in [(3, self.foreground), (4, self.background)] {
            let _ = match colour {
                None => Ok(()),
                Some(Colour::Named(index)) if self.intense => write!(text, "\x1B[{layer}8;5;{}m", index + 8),
                Some(Colour::Named(index)) => write!(text, "\x1B[{layer}{index}m"),
                Some(Colour::Indexed(index)) => write!(text, "\x1B[{layer}8;5;{index}m"),
                Some(Colour::Rgb([red, green, blue])) => write!(text, "\x1B[{layer}8;2;{red};{green};{blue}m"),
            };
        }
        text
    }
}

/// Whether standard output gets colour. It also readies a Windows console for it.
pub(super) fn use_colour(when: When) -> bool {
    let colour = match when {
        When::Auto => AutoStream::choice(&io::stdout()) != ColorChoice::Never,
        when => when != When::Never,
    };
    if colour {
        let _ = AutoStream::always_ansi(io::stdout());
    }
    colour
}
