//! Scores paths whose components are separated by `/`.

use std::ops::Range;

use super::folded_name::FoldedName;
use super::needle::{Mode, Needle, Scratch};
use super::penalty::*;
use super::signature::{Names, Signatures, TILE, Tile};

/// A query of more parts is only matched as a whole.
const MAX_PARTS: usize = 16;
/// Up to this many parts with spaces between them are tried with the file's name at either end.
const MAX_SPACED_PARTS: usize = 5;
/// Files that stand for their folder.
const INDEX_STEMS: [&str; 4] = ["__init__", "index", "mod", "init"];
/// In place of a reading's number: the query matches the nearest folder and the file's name, or the whole path.
const JOINED: u8 = 14;
const WHOLE: u8 = 15;

/// A bit for each reading's number.
type Readings = u16;

/// The signatures of some paths, and of their last components.
pub(crate) struct PathSignatures {
    paths: Signatures,
    names: Signatures,
}

impl PathSignatures {
    pub fn new<'a>(paths: impl ExactSizeIterator<Item = &'a str> + Clone) -> Self {
        Self { names: Signatures::new(paths.clone().map(|path| split_path(path).1)), paths: Signatures::new(paths) }
    }
}

/// A query read as some folders and a file's name.
struct Reading {
    folders: Vec<Needle>,
    /// `None` for any file in those folders.
    name: Option<Needle>,
    base_penalty: Penalty,
}

pub(crate) struct PathRanker {
    whole: Needle,
    readings: Vec<Reading>,
    scratch: Scratch,
    /// The last folder that was scored, and its penalty in each reading. Paths come folder by folder.
    folder: (String, Vec<Option<Option<Penalty>>>),
}

impl PathRanker {
    pub fn new(query: &str) -> Self {
        let query = query.trim().replace('\\', "/");
        let query = query.strip_prefix("./").unwrap_or(&query);
        let parts = Vec::from_iter(query.split(['/', ' ']).filter(|part| part.contains(char::is_alphanumeric)));
        let reading = |folders: &[&str], name: Option<&[&str]>, base_penalty| Reading {
            folders: folders.iter().map(|folder| Needle::new(folder)).collect(),
            name: name.map(|words| Needle::new(&words.join(" "))),
            base_penalty,
        };
        let mut readings = vec![reading(&[], Some(&[query]), if query.contains('/') { SLASH_IGNORED } else { EXACT })];
        if (1..=MAX_PARTS).contains(&parts.len()) {
            readings.push(reading(&parts, None, if query.ends_with('/') { QUALIFIED } else { IN_FOLDER }));
        }
        if (2..=MAX_PARTS).contains(&parts.len()) && !query.ends_with('/') {
            let in_name = query.rsplit_once('/').map_or(0, |(_, name)| name.split_whitespace().count());
            for cut in 1..parts.len() {
                let (head, tail) = parts.split_at(cut);
                let is_spaced = query.contains(' ') && parts.len() <= MAX_SPACED_PARTS;
                if tail.len() == in_name || is_spaced {
                    readings.push(reading(
                        head,
                        Some(tail),
                        if tail.len() == in_name { QUALIFIED } else { SPACED_FOLDER },
                    ));
                }
                readings.extend(is_spaced.then(|| reading(tail, Some(head), SPACED_FOLDER + QUALIFIED)));
            }
        }
        let folder = (String::new(), vec![None; readings.len()]);
        Self { whole: Needle::new(query), readings, scratch: Scratch::default(), folder }
    }

    pub fn is_empty(&self) -> bool {
        self.whole.is_empty()
    }

    /// The numbers of the paths whose penalty may be at most `ceiling`, each with the readings that may match it.
    pub fn candidates(&self, signatures: &PathSignatures, mode: Mode, ceiling: Penalty) -> Vec<(usize, Readings)> {
        let of = |needle: &Needle, tile: &Tile, mode, ceiling: Option<Penalty>| {
            let most = ceiling.and_then(|ceiling| needle.max_typos([0, usize::MAX], mode, ceiling));
            most.map_or(Names::NONE, |most| needle.candidates(tile, mode, most)[most as usize])
        };
        let mut found = Vec::new();
        for (tile, (paths, names)) in signatures.paths.tiles.iter().zip(&signatures.names.tiles).enumerate() {
            let readings = self.readings.iter().map(|Reading { folders, name, base_penalty }| {
                let named = match (name, mode) {
                    (Some(name), _) => of(name, names, mode, ceiling.checked_sub(*base_penalty)),
                    (None, Mode::Close) => !Names::NONE,
                    (None, Mode::Loose) => Names::NONE,
                };
                folders.iter().fold(named, |named, folder| named & of(folder, paths, Mode::Close, Some(Penalty::MAX)))
            });
            // Those without a typo include a path that is the query.
            let joined = of(&self.whole, paths, mode, Some(LATE_START).filter(|_| mode == Mode::Close));
            let whole = of(&self.whole, paths, mode, ceiling.checked_sub(WHOLE_PATH));
            let mut by_path = [0; TILE];
            for (number, names) in (0..).zip(readings).chain([(JOINED, joined), (WHOLE, whole)]) {
                names.for_each(|path| by_path[path] |= 1 << number);
            }
            found.extend((tile * TILE..).zip(by_path).filter(|&(_, readings)| readings != 0));
        }
        found
    }

    /// The best match's penalty and the number of its reading, if that is at most `ceiling`; otherwise a higher one
    /// or none.
    pub fn score(&mut self, path: &str, wanted: Readings, mode: Mode, ceiling: Penalty) -> Option<(Penalty, u8)> {
        let is_wanted = |number: u8| wanted >> number & 1 == 1;
        let (Self { whole, readings, scratch, folder: known }, (folder, name)) = (self, split_path(path));
        if whole.is(path) {
            return (mode == Mode::Close).then_some((EXACT, WHOLE));
        }
        if known.0 != folder {
            folder.clone_into(&mut known.0);
            known.1.fill(None);
        }
        let (mut best, mut ceiling) = (None, ceiling);
        for (number, (reading, known)) in (0..).zip(readings.iter().zip(&mut known.1)).filter(|it| is_wanted(it.0)) {
            let penalty =
                known.get_or_insert_with(|| reading.score_folder(folder, scratch, |_, _| ())).and_then(|outer| {
                    let is_index = reading.name.is_none() && outer < INEXACT / 2 && INDEX_STEMS.contains(&stem(name));
                    let outer =
                        outer + if is_index { reading.base_penalty.min(FOLDER_INDEX) } else { reading.base_penalty };
                    let room = ceiling.checked_sub(outer)?;
                    match &reading.name {
                        Some(needle) => Some(outer + score_name(needle, name, mode, room, scratch)?.0),
                        None => (mode == Mode::Close).then_some(outer),
                    }
                });
            best = best.into_iter().chain(penalty.map(|penalty| (penalty, number))).min();
            ceiling = best.map_or(ceiling, |(penalty, _)| penalty.min(ceiling));
        }
        let may_join = is_wanted(JOINED) && mode == Mode::Close && !folder.is_empty();
        let rest = may_join.then(|| whole.strip_prefix(split_path(folder).1)).flatten();
        if let Some(cut) = rest.and_then(|rest| texts(name).find(|(text, _)| text.eq_ignore_ascii_case(rest))) {
            return best.into_iter().chain([(SLASH_LEFT_OUT + cut.1, JOINED)]).min();
        }
        let joined = ceiling.checked_sub(JOINED_FOLDER).filter(|_| may_join);
        let joined = joined.and_then(|room| score_name(whole, with_parent(path), mode, room.min(LATE_START), scratch));
        // If it starts late or has a typo, it is no better than a match across the whole path.
        let joined =
            joined.filter(|&(penalty, _)| penalty < LATE_START).map(|(penalty, _)| (penalty + JOINED_FOLDER, JOINED));
        let across = ceiling
            .checked_sub(WHOLE_PATH)
            .filter(|_| is_wanted(WHOLE))
            .and_then(|room| whole.penalty(path, mode, room, scratch));
        let across = across.filter(|penalty| penalty + WHOLE_PATH <= ceiling).map(|penalty| {
            let is_in_folders = whole.matched(path, mode, scratch) >> FoldedName::of(folder).len() == 0;
            (penalty + WHOLE_PATH + if is_in_folders { FOLDERS_ONLY } else { 0 }, WHOLE)
        });
        best.into_iter().chain(joined).chain(across).min()
    }

    /// The bytes of a path to show as matched, given how it matched.
    pub fn highlights(&mut self, path: &str, mode: Mode, reading: u8) -> Vec<Range<usize>> {
        let (scratch, (folder, name)) = (&mut self.scratch, split_path(path));
        let mut parts = Vec::new();
        let (needle, text) = match self.readings.get(usize::from(reading)) {
            Some(reading) => {
                reading.score_folder(folder, scratch, |needle, part| parts.push((needle, part, Mode::Close)));
                (reading.name.as_ref(), name)
            }
            None if reading == JOINED => (Some(&self.whole), with_parent(path)),
            None => return self.whole.highlights(path, mode, scratch),
        };
        parts.extend(needle.and_then(|it| Some((it, score_name(it, text, mode, Penalty::MAX, scratch)?.1, mode))));
        let mut ranges = Vec::new();
        for (needle, part, mode) in parts {
            let shift = part.as_ptr().addr() - path.as_ptr().addr();
            ranges
                .extend(needle.highlights(part, mode, scratch).into_iter().map(|it| it.start + shift..it.end + shift));
        }
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, range| {
            let overlaps = next.start <= range.end;
            range.end = if overlaps { range.end.max(next.end) } else { range.end };
            overlaps
        });
        ranges
    }
}

impl Reading {
    /// Matches each of the query's folders with a component, and tells `visit` which. Their penalties count half.
    fn score_folder<'a, 'p>(
        &'a self,
        folder: &'p str,
        scratch: &mut Scratch,
        mut visit: impl FnMut(&'a Needle, &'p str),
    ) -> Option<Penalty> {
        // Components are counted from the file up.
        let (mut total, mut next) = (0, 0);
        for needle in self.folders.iter().rev() {
            let matches = (0..).zip(folder.rsplit('/')).filter_map(|(height, part): (u32, _)| {
                let distance = height.checked_sub(next).map_or(OUT_OF_ORDER, |between| between * FOLDER_BETWEEN);
                Some((needle.penalty(part, Mode::Close, Penalty::MAX, scratch)?.div_ceil(2) + distance, height, part))
            });
            let (penalty, height, part) = matches.min()?;
            visit(needle, part);
            (total, next) = (total + penalty, next.max(height + 1));
        }
        Some(total)
    }
}

/// The better of the matches with and without the extension, and the text that it is in.
fn score_name<'a>(
    needle: &Needle,
    name: &'a str,
    mode: Mode,
    ceiling: Penalty,
    scratch: &mut Scratch,
) -> Option<(Penalty, &'a str)> {
    if let Some(extension) = needle.as_extension_of(name).filter(|_| mode == Mode::Close) {
        return Some((ONLY_EXTENSION, extension));
    }
    let missing = if needle.open_end().is_none_or(|end| name.contains(end)) { 0 } else { SEPARATOR_MISSING };
    let score = |(text, base)| Some((needle.penalty(text, mode, ceiling, scratch)? + base + missing, text));
    texts(name).filter_map(score).min()
}

/// A file's name with and without its extension, each with its penalty.
fn texts(name: &str) -> impl Iterator<Item = (&str, Penalty)> {
    // `app.js` means that file, and not `app.js.map`, wherever they are.
    let cut = if stem(name).contains('.') { OTHER_CASE } else { NO_EXTENSION };
    [(name, EXACT)].into_iter().chain(Some((stem(name), cut)).filter(|it| it.0.len() < name.len()))
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.')
        .filter(|(stem, extension)| !stem.is_empty() && !extension.contains('/'))
        .map_or(name, |(stem, _)| stem)
}

/// The last two components.
fn with_parent(path: &str) -> &str {
    path.rmatch_indices('/').nth(1).map_or(path, |(slash, _)| &path[slash + 1..])
}

fn split_path(path: &str) -> (&str, &str) {
    let slash = memchr::memrchr(b'/', path.as_bytes());
    slash.map_or((&path[..0], path), |slash| (&path[..slash], &path[slash + 1..]))
}
