//! Builds a [`Query`] from the flags, and from the pattern and weights files that they name.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::args::Args;
use super::messages::Failure;
use crate::files::decode::{Encoding, decode};
use crate::files::read::whole::{NoText, read_stream};
use crate::matcher::{Query, Records};
use crate::pattern::{Case, Syntax, Weights};

/// The largest pattern list or weights file. It keeps `-f /dev/zero` from exhausting memory.
const MAX_FILE: u64 = 256 * 1024 * 1024;

/// The query, and the arguments that are paths.
pub(super) fn build(args: &Args) -> Result<(Query, Vec<PathBuf>), Failure> {
    let (given, edits) = (&args.patterns, &args.edits);
    let (mut patterns, mut paths) = (given.regexp.clone(), args.paths.clone());
    if patterns.is_empty() && given.lists.is_empty() {
        let first = args
            .first
            .as_ref()
            .ok_or("no pattern was given: try nearmiss PATTERN [PATH]..., or see nearmiss --help")?;
        patterns.push(first.to_str().ok_or("the pattern is not valid UTF-8")?.to_owned());
    } else {
        paths.splice(..0, args.first.iter().map(PathBuf::from));
    }
    let syntax = match (given.snippet, given.fixed_strings) {
        (true, _) => Syntax::Snippet,
        (_, true) => Syntax::Literal,
        _ => given.syntax,
    };
    for list in &given.lists {
        let text = read_text(list, args.files.encoding())?;
        if syntax == Syntax::Snippet {
            patterns.extend((!text.trim().is_empty()).then_some(text));
        } else {
            let lines = Records::Lines.split(&text).filter(|line| !line.is_empty());
            patterns.extend(lines.map(|line| text[line].to_owned()));
        }
    }
    let query = Query {
        patterns,
        and: given.and.clone(),
        not: given.not.clone(),
        syntax,
        max_cost: edits.max_cost.and_then(|budget| budget.cost),
        max_cost_percent: edits.max_cost.and_then(|budget| budget.percent),
        max_edits: edits.max_edits.unwrap_or_default(),
        costs: edits.costs.unwrap_or_default(),
        weights: edits
            .weights
            .iter()
            .try_fold(Weights::default(), |all, name| weights(name).map(|it| all.merged(&it)))?,
        case: match (given.ignore_case, given.case_sensitive) {
            (true, _) => Case::Insensitive,
            (_, true) => Case::Sensitive,
            _ => Case::Smart,
        },
        word: given.word_regexp,
        whole_record: given.line_regexp,
        best: edits.best,
        closest: args.choice.closest,
        tight: args.choice.tight || args.spellings,
        keep_exact: args.choice.keep_exact,
        spellings: args.choice.spelling.clone(),
        min_cost: args.choice.min_cost.unwrap_or(0),
        invert: given.invert_match,
        delimiter: given.delimiter.clone(),
        keep_delimiter: given.keep_delimiter,
        multiline: given.multiline,
        ignore_space: given.ignore_space,
        edits: args.output.show_edits,
        pattern_index: args.output.pattern_index,
        replacement: args.replace.template.clone(),
        preserve_case: args.replace.preserve_case,
        engine: edits.engine.clone(),
    };
    Ok((query, paths))
}

/// A preset takes precedence over a file of the same name, which can be given as `./NAME`.
fn weights(name: &Path) -> Result<Weights, Failure> {
    let is_bare_word = name.extension().is_none() && name.components().count() == 1;
    match Weights::preset(&name.to_string_lossy()) {
        Ok(preset) => Ok(preset),
        Err(error) if is_bare_word && !name.exists() => Err(error.into()),
        Err(_) => serde_json::from_str(&read_text(name, None)?).map_err(|error| Failure::about(name, error)),
    }
}

/// `--encoding` is about the text searched, so it applies here only to what is not UTF-8.
fn read_text(path: &Path, forced: Option<Encoding>) -> Result<String, Failure> {
    let bytes = match path == "-" {
        true => read_stream(io::stdin(), MAX_FILE),
        false => File::open(path).map_err(NoText::from).and_then(|file| read_stream(file, MAX_FILE)),
    };
    let bytes = bytes.map_err(|why| match why {
        NoText::Failed(error) => Failure::about(path, error),
        _ => Failure::about(path, "the file is over the limit of 256 MiB"),
    })?;
    let text = decode(&bytes, forced.filter(|_| str::from_utf8(&bytes).is_err()));
    Ok(text.ok_or_else(|| Failure::about(path, "the file is binary, not text"))?.into_owned())
}
