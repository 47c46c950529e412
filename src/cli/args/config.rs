//! The configuration file: default flags, one argument to a line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::{Error, ErrorKind};

use crate::files::decode::decode;
use crate::matcher::Records;

const VARIABLE: &str = "NEARMISS_CONFIG_PATH";

/// A line that starts with `-`, and the lines with its value.
pub(super) struct Flag {
    pub words: Vec<OsString>,
    path: PathBuf,
    line: usize,
}

impl Flag {
    /// `parsed` is the result of parsing it alone, and holds any word that was taken for a pattern.
    pub fn check(&self, parsed: Result<Option<OsString>, Error>) -> Result<(), Error> {
        let cause = match parsed {
            Ok(None) => return Ok(()),
            Ok(Some(word)) => format!("{word:?} is not a flag or its value"),
            Err(error) if !error.use_stderr() => "it cannot be a default".to_owned(),
            Err(error) => error.to_string().lines().next().unwrap_or_default().replacen("error: ", "", 1),
        };
        Err(failure(&self.path, &format!("line {}: {cause}", self.line)))
    }
}

/// The flags in the file that the environment names, if it names one.
pub(super) fn flags() -> Result<Vec<Flag>, Error> {
    let Some(path) = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from) else {
        return Ok(Vec::new());
    };
    let bytes = std::fs::read(&path).map_err(|error| failure(&path, &error.to_string()))?;
    let text = decode(&bytes, None).ok_or_else(|| failure(&path, "the file is binary, not text"))?;
    let mut flags = Vec::<Flag>::new();
    for (line, word) in (1..).zip(Records::Lines.split(&text).map(|range| text[range].trim())) {
        match (word.as_bytes(), flags.last_mut()) {
            ([] | [b'#', ..], _) => {}
            (b"--", _) => return Err(failure(&path, &format!("line {line}: -- is not a flag"))),
            ([first, ..], Some(flag)) if *first != b'-' => flag.words.push(word.into()),
            (bytes, _) => {
                // Two digits are an error, but one on the command line must override the file's.
                let is_digit = matches!(bytes, [b'-', b'0'..=b'9']);
                let word = if is_digit { format!("--max-cost={}", &word[1..]) } else { word.to_owned() };
                flags.push(Flag { words: vec![word.into()], path: path.clone(), line });
            }
        }
    }
    Ok(flags)
}

fn failure(path: &Path, cause: &str) -> Error {
    Error::raw(ErrorKind::InvalidValue, format!("{} ({VARIABLE}): {cause}; --no-config skips the file", path.display()))
}
