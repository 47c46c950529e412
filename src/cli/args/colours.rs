//! The values of `--colors`, such as `match:fg:blue`.

use std::str::FromStr;

/// A part of the output that has a style of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Path,
    Line,
    Column,
    Match,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Colour {
    /// From 0 for black to 7 for white.
    Named(u8),
    Indexed(u8),
    Rgb([u8; 3]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Clear,
    Foreground(Colour),
    Background(Colour),
    Bold(bool),
    Intense(bool),
    Italic(bool),
    Underline(bool),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ColourSpec {
    pub part: Part,
    pub change: Change,
}

impl FromStr for ColourSpec {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_lowercase();
        let fields = Vec::from_iter(text.split(':'));
        let part = match fields[0] {
            "path" => Part::Path,
            "line" => Part::Line,
            "column" => Part::Column,
            "match" => Part::Match,
            _ => return Err("it must start with path, line, column or match"),
        };
        let change = match fields[1..] {
            ["none"] => Change::Clear,
            ["fg", colour] => Change::Foreground(colour.parse()?),
            ["bg", colour] => Change::Background(colour.parse()?),
            ["style", style] => match style.strip_prefix("no").map_or((style, true), |style| (style, false)) {
                ("bold", is_on) => Change::Bold(is_on),
                ("intense", is_on) => Change::Intense(is_on),
                ("italic", is_on) => Change::Italic(is_on),
                ("underline", is_on) => Change::Underline(is_on),
                _ => return Err("a style is bold, intense, italic or underline, optionally after no"),
            },
            _ => return Err("it must end with :none, :fg:COLOUR, :bg:COLOUR or :style:STYLE"),
        };
        Ok(Self { part, change })
    }
}

impl FromStr for Colour {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
        if let Some((index, _)) = (0..).zip(NAMES).find(|&(_, name)| name == text) {
            return Ok(Self::Named(index));
        }
        let number =
            |it: &str| it.strip_prefix("0x").map_or_else(|| it.parse(), |hex| u8::from_str_radix(hex, 16)).ok();
        match text.split(',').map(number).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[index]) => Ok(Self::Indexed(index)),
            Some(&[red, green, blue]) => Ok(Self::Rgb([red, green, blue])),
            _ => Err("a colour is black, red, green, yellow, blue, magenta, cyan, white, a number up to 255, or R,G,B"),
        }
    }
}
