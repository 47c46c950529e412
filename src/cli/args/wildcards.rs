//! Expands wildcards in paths, which the shells of Windows leave to the program.
//!
//! `*` and `?` cannot be in a name there, so they need no escape, and `[` is an ordinary character. `**` stands for any
//! folders. As in a Unix shell, no wildcard matches a dot at the start of a name: `--write *` must not reach `.git`.

use std::fs;
use std::path::{Component, Path, PathBuf};

use regex_automata::meta::Regex;

use crate::files::stamp::is_gone;

/// Whether `path` has a wildcard. The `?` of the prefix `\\?\` is none.
pub(crate) fn has_wildcard(path: &Path) -> bool {
    path.components().any(|part| wildcard_name(part).is_some())
}

/// The paths that match, in order, or else `path` itself. They include any folder that could not be listed, so that
/// the search reports it.
pub(super) fn expand(path: PathBuf) -> Vec<PathBuf> {
    let mut found = Vec::new();
    if has_wildcard(&path) {
        collect(PathBuf::new(), &Vec::from_iter(path.components()), &mut found);
    }
    // `components` drops a last separator, which asks for folders only.
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        found.retain(|found| found.is_dir());
    }
    found.sort();
    found.dedup();
    if found.is_empty() { vec![path] } else { found }
}

fn wildcard_name(part: Component<'_>) -> Option<&str> {
    let Component::Normal(name) = part else { return None };
    name.to_str().filter(|name| name.contains(['*', '?']))
}

fn collect(start: PathBuf, parts: &[Component<'_>], found: &mut Vec<PathBuf>) {
    let Some((&part, rest)) = parts.split_first() else {
        return found.extend((!start.symlink_metadata().is_err_and(|error| is_gone(&error))).then_some(start));
    };
    let Some(pattern) = wildcard_name(part) else { return collect(start.join(part), rest, found) };
    let Some(regex) = compile(pattern) else { return };
    let folder = if start.as_os_str().is_empty() { Path::new(".") } else { &start };
    let entries: Vec<_> = match fs::read_dir(folder).and_then(Iterator::collect) {
        Ok(entries) => entries,
        Err(error) => return found.extend((!is_gone(&error) && folder.is_dir()).then(|| folder.to_owned())),
    };
    // At the end it is the same as `*`, since a folder is searched with all that is in it.
    let is_recursive = pattern == "**" && !rest.is_empty();
    if is_recursive {
        collect(start.clone(), rest, found);
    }
    for entry in entries {
        let name = entry.file_name();
        let text = name.to_string_lossy();
        if !regex.is_match(&*text) || (text.starts_with('.') && !pattern.starts_with('.')) {
            continue;
        }
        if !is_recursive {
            collect(start.join(name), rest, found);
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            collect(start.join(name), parts, found);
        }
    }
}

/// Case is ignored, and a last `.*` also matches a name with no extension, both as in `dir`.
fn compile(pattern: &str) -> Option<Regex> {
    let (stem, end) = pattern.strip_suffix(".*").map_or((pattern, ""), |stem| (stem, r"(\..*)?"));
    let stem = String::from_iter(stem.chars().map(|c| match c {
        '*' => ".*".to_owned(),
        '?' => ".".to_owned(),
        c => regex_syntax::escape(&c.to_string()),
    }));
    Regex::new(&format!("(?is)^{stem}{end}$")).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_match_names_in_any_case_but_no_dot_files() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.txt", "B.TXT", "bare", ".hid.txt", ".git/c.txt", "d/\u{436}.txt", "d/e/f.txt", "[id]/g.rs"] {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, "")).unwrap();
        }
        for (pattern, expected) in [
            ("*.txt", "B.TXT a.txt"),
            ("b*.*", "B.TXT bare"),
            ("*", "B.TXT [id] a.txt bare d"),
            ("*/", "[id] d"),
            (".h*", ".hid.txt"),
            ("*/?.txt", "d/\u{436}.txt"),
            ("d/\u{416}*", "d/\u{436}.txt"),
            ("*/e/f.txt", "d/e/f.txt"),
            ("**/*.txt", "B.TXT a.txt d/e/f.txt d/\u{436}.txt"),
            ("d/**", "d/e d/\u{436}.txt"),
            ("[id]/*", "[id]/g.rs"),
            ("*.none", "*.none"),
            ("none/*", "none/*"),
        ] {
            let expected = Vec::from_iter(expected.split(' ').map(|name| folder.path().join(name)));
            assert_eq!(expand(folder.path().join(pattern)), expected, "{pattern}");
        }
    }
}
