//! Prints the results of `--symbols` and `--paths`, one per line.

use std::io::{self, IsTerminal};
use std::ops::Range;
use std::path::Path;

use super::escape::{escape_controls, escape_path};
use super::json;
use super::number::push_number;
use super::styles::{NOTE, RESET, Styles, use_colour};
use crate::cli::args;
use crate::symbols::Symbol;

#[derive(Clone)]
pub(in crate::cli) struct Ranking<'a> {
    flags: &'a args::Output,
    /// How many more lines are wanted.
    remaining: usize,
    colour: bool,
    styles: Styles,
    is_interactive: bool,
    out: Vec<u8>,
}

impl<'a> Ranking<'a> {
    pub fn new(flags: &'a args::Output, remaining: usize) -> Self {
        let colour = !flags.json && use_colour(flags.color);
        Self {
            flags,
            remaining,
            colour,
            styles: Styles::new(flags),
            is_interactive: colour || io::stdout().is_terminal(),
            out: Vec::new(),
        }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.out
    }

    /// `path:line:kind Container.name`
    pub fn symbol(&mut self, path: &Path, symbol: &Symbol<'_>, highlights: &[Range<usize>]) {
        let Some(remaining) = self.remaining.checked_sub(1) else { return };
        self.remaining = remaining;
        let [line, column] = symbol.start.map(|number| u64::from(number) + 1);
        if self.flags.json {
            self.out.extend(json::opening(path));
            self.out.extend(br#","line":"#);
            push_number(&mut self.out, line);
            self.field("name", symbol.name);
            self.field("kind", symbol.kind.name());
            symbol.container.inspect(|container| self.field("container", container));
            return self.out.extend(b"}\n");
        }
        self.style(|styles| &styles.path);
        self.whole_path(path);
        self.style(|_| RESET);
        self.out.push(if self.flags.null { 0 } else { b':' });
        self.paint(|styles| &styles.line, &line.to_string());
        self.out.extend(
            if self.flags.column || (self.flags.vimgrep && !self.flags.no_column) {
                format!(":{column}:")
            } else {
                ":".to_owned()
            }
            .as_bytes(),
        );
        self.paint(|_| NOTE, symbol.kind.name());
        self.out.push(b' ');
        symbol.container.inspect(|container| self.text(&format!("{container}.")));
        self.highlighted(symbol.name, highlights);
        self.out.push(b'\n');
    }

    /// `label` is the end of `path` that was ranked.
    pub fn path(&mut self, path: &Path, label: &str, highlights: &[Range<usize>]) {
        let Some(remaining) = self.remaining.checked_sub(1) else { return };
        self.remaining = remaining;
        if self.flags.json {
            self.out.extend(json::opening(path));
            return self.out.extend(b"}\n");
        }
        match path.to_str().and_then(|path| path.split_at_checked(path.len().checked_sub(label.len())?)) {
            Some((root, below)) => {
                self.text(root);
                self.highlighted(below, highlights);
            }
            None => self.whole_path(path),
        }
        self.out.push(if self.flags.null { 0 } else { b'\n' });
    }

    fn field(&mut self, key: &str, value: &str) {
        self.out.extend(format!(r#","{key}":"#).as_bytes());
        json::push_string(&mut self.out, value);
    }

    fn whole_path(&mut self, path: &Path) {
        match self.is_interactive {
            true => self.out.extend(escape_path(path).as_bytes()),
            false => self.out.extend(path.as_os_str().as_encoded_bytes()),
        }
    }

    fn highlighted(&mut self, text: &str, highlights: &[Range<usize>]) {
        let mut done = 0;
        for range in highlights {
            self.text(&text[done..range.start]);
            self.paint(|styles| &styles.found, &text[range.clone()]);
            done = range.end;
        }
        self.text(&text[done..]);
    }

    fn paint(&mut self, style: fn(&Styles) -> &[u8], text: &str) {
        self.style(style);
        self.text(text);
        self.style(|_| RESET);
    }

    fn text(&mut self, text: &str) {
        self.out.extend(if self.is_interactive { escape_controls(text) } else { text.into() }.as_bytes());
    }

    fn style(&mut self, style: fn(&Styles) -> &[u8]) {
        if self.colour {
            self.out.extend(style(&self.styles));
        }
    }
}
