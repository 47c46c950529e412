//! The top-level keys of YAML, and the top-level keys and the tables of TOML.

use crate::symbols::extract::definition::Definition;
use crate::symbols::extract::tokens::range_in;
use crate::symbols::kind::Kind;

const QUOTES: [char; 2] = ['"', '\''];

pub(in crate::symbols::extract) fn yaml(text: &str) -> Vec<Definition> {
    let keys = text.lines().filter_map(|line| {
        let is_key = line.starts_with(|c: char| c.is_alphanumeric() || "_$./\"'".contains(c));
        let (colon, _) =
            line.match_indices(':').find(|&(at, _)| line[at + 1..].chars().next().is_none_or(char::is_whitespace))?;
        is_key.then(|| key(text, &line[..colon]))
    });
    keys.collect()
}

pub(in crate::symbols::extract) fn toml(text: &str) -> Vec<Definition> {
    let (mut definitions, mut is_top_level, mut value) = (Vec::new(), true, OpenValue::default());
    for line in text.lines().map(str::trim_start) {
        if value.quote.is_some() || value.depth > 0 {
            value.read(line);
        } else if let Some((table, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            definitions.push(key(text, table.trim_start_matches('[')));
            is_top_level = false;
        } else if let Some((name, rest)) = line.split_once('=').filter(|_| !line.starts_with('#')) {
            definitions.extend(is_top_level.then(|| key(text, name)));
            value.read(rest);
        }
    }
    definitions
}

/// `name` is a slice of `text`.
fn key(text: &str, name: &str) -> Definition {
    let name = name.trim();
    let unquoted = name.strip_prefix(QUOTES).and_then(|rest| rest.strip_suffix(QUOTES)).unwrap_or(name);
    Definition::new(range_in(text, unquoted), Kind::Key, None)
}

/// The strings and arrays of a TOML value that go on past a line's end.
#[derive(Default)]
struct OpenValue {
    quote: Option<&'static str>,
    depth: usize,
}

impl OpenValue {
    fn read(&mut self, line: &str) {
        let mut rest = line.as_bytes();
        while let [first, ..] = rest {
            let quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| rest.starts_with(quote.as_bytes()));
            let mut length = 1;
            match (self.quote, first) {
                (Some(open), b'\\') if open.starts_with('"') => length = rest.len().min(2),
                (Some(open), _) if rest.starts_with(open.as_bytes()) => (self.quote, length) = (None, open.len()),
                (Some(_), _) => {}
                (None, b'#') => break,
                (None, b'[' | b'{') => self.depth += 1,
                (None, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (None, _) => (self.quote, length) = (quote, quote.map_or(1, str::len)),
            }
            rest = &rest[length..];
        }
        self.quote.take_if(|quote| quote.len() == 1);
    }
}
