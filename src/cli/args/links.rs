//! The value of `--hyperlink-format`: a URL with places for a path, a line, a column and the host's name.

use std::str::FromStr;

const NAMED: [(&str, &str); 11] = [
    ("none", ""),
    ("default", if cfg!(windows) { "file://{path}" } else { "file://{host}{path}" }),
    ("file", "file://{host}{path}"),
    ("cursor", "cursor://file{path}:{line}:{column}"),
    ("grep+", "grep+://{path}:{line}"),
    ("kitty", "file://{host}{path}#{line}"),
    ("macvim", "mvim://open?url=file://{path}&line={line}&column={column}"),
    ("textmate", "txmt://open?url=file://{path}&line={line}&column={column}"),
    ("vscode", "vscode://file{path}:{line}:{column}"),
    ("vscode-insiders", "vscode-insiders://file{path}:{line}:{column}"),
    ("vscodium", "vscodium://file{path}:{line}:{column}"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Text(String),
    Path,
    Line,
    Column,
    Host,
}

/// Empty for no links.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinkFormat(pub Vec<Piece>);

impl FromStr for LinkFormat {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let form = NAMED.iter().find(|(name, _)| *name == text).map_or(text, |(_, form)| form);
        if form.is_empty() {
            return Ok(Self::default());
        }
        let mut parts = form.split('{');
        let mut pieces = Vec::from_iter(parts.next().map(|start| Piece::Text(start.to_owned())));
        for part in parts {
            let (variable, rest) = match part.split_once('}') {
                Some(("path", rest)) => (Piece::Path, rest),
                Some(("line", rest)) => (Piece::Line, rest),
                Some(("column", rest)) => (Piece::Column, rest),
                Some(("host", rest)) => (Piece::Host, rest),
                _ => return Err("the variables are {path}, {line}, {column} and {host}"),
            };
            pieces.extend([variable, Piece::Text(rest.to_owned())]);
        }
        let is_url = form.contains(':') && !form.contains(char::is_control);
        match is_url && pieces.contains(&Piece::Path) {
            true => Ok(Self(pieces)),
            false => Err("it must be a URL that holds {path}, or a name such as default or vscode"),
        }
    }
}
