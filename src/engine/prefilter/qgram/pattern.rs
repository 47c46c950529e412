//! Expands patterns to plain strings of case-folded codes, and splits those into pieces.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::engine::prefilter::tile::Coding;
use crate::pattern::{CharSet, Node};

/// A position that accepts several codes. Real codes have seven bits.
pub(crate) const WILDCARD: u8 = 0x80;
/// Alternatives and optional parts are expanded to at most this many strings.
const MAX_EXPANSIONS: usize = 16;
/// A class with more characters than this becomes a [`WILDCARD`].
const MAX_VARIANTS: usize = 48;

/// Maps the variants of a letter to one code. ASCII is folded by setting its case bit. Other characters
/// are folded together if a small class of some pattern contains them.
pub(crate) struct Folding {
    /// From U+0080 on, as far as any character is folded.
    codes: Vec<u8>,
    /// Characters that are free to insert. They are left out of the patterns and the text alike.
    skipped: Option<CharSet>,
}

impl Folding {
    pub fn new<'a>(trees: impl Iterator<Item = &'a Node>, skipped: Option<CharSet>) -> Self {
        let (mut folding, mut seen) = (Self { codes: Vec::new(), skipped }, FxHashSet::default());
        for tree in trees {
            tree.for_each_set(&mut |set| {
                let has_non_ascii = set.ranges().last().is_some_and(|(_, last)| !last.is_ascii());
                if has_non_ascii && seen.insert(set) && set.chars().nth(MAX_VARIANTS).is_none() {
                    folding.fold_together(set);
                }
            });
        }
        folding
    }

    fn fold_together(&mut self, set: &CharSet) {
        let code = self.of(set.ranges()[0].0);
        for c in set.chars().skip(1).filter(|c| ('\u{80}'..='\u{ffff}').contains(c)) {
            let index = c as usize - 0x80;
            self.codes.extend((self.codes.len()..=index).map(|index| unfolded(index as u32 + 0x80)));
            if self.codes[index] == unfolded(c.into()) {
                self.codes[index] = code;
            }
        }
    }

    fn of(&self, c: char) -> u8 {
        if c.is_ascii() { self.of_ascii(c as u8) } else { self.of_other(c) }
    }

    fn of_set(&self, set: &CharSet) -> u8 {
        let mut codes = set.chars().map(|c| self.of(c));
        let first = codes.next().unwrap_or(WILDCARD);
        if codes.by_ref().take(MAX_VARIANTS).all(|code| code == first) && codes.next().is_none() {
            first
        } else {
            WILDCARD
        }
    }

    /// Returns strings of codes such that every string that `node` matches contains one of them.
    pub fn required_strings(&self, node: &Node) -> Vec<Vec<u8>> {
        match node {
            Node::Alt(branches) => branches.iter().flat_map(|branch| self.required_strings(branch)).collect(),
            Node::Exact(inner) => self.required_strings(inner),
            Node::Concat(nodes) => {
                let (mut choices, mut heads) = (Vec::new(), vec![Vec::new()]);
                for node in nodes {
                    if self.append(&mut heads, node).is_none() {
                        choices.extend([std::mem::replace(&mut heads, vec![Vec::new()]), self.required_strings(node)]);
                    }
                }
                let known = |pattern: &Vec<u8>| pattern.iter().filter(|&&code| code != WILDCARD).count();
                choices
                    .into_iter()
                    .chain([heads])
                    .max_by_key(|patterns| patterns.iter().map(known).min())
                    .unwrap_or_default()
            }
            _ => match (self.expand(node), node) {
                (Some(patterns), _) => patterns,
                (None, Node::Repeat { node, min: 1.., .. }) => self.required_strings(node),
                (None, _) => vec![Vec::new()],
            },
        }
    }

    fn expand(&self, node: &Node) -> Option<Vec<Vec<u8>>> {
        let mut heads = vec![Vec::new()];
        node.sequence().iter().try_for_each(|node| self.append(&mut heads, node))?;
        Some(heads)
    }

    /// Extends each head with each string of `node`. If that would make too many, it returns `None` and
    /// leaves `heads` unchanged.
    fn append(&self, heads: &mut Vec<Vec<u8>>, node: &Node) -> Option<()> {
        let tails = match node {
            Node::Char { set, .. } if self.skipped.as_ref().is_some_and(|skipped| overlap(set, skipped)) => {
                let is_skipped = self.skipped.as_ref().is_some_and(|skipped| skipped.union(set) == *skipped);
                if is_skipped { vec![Vec::new()] } else { vec![Vec::new(), vec![self.of_set(set)]] }
            }
            Node::Char { set, .. } => {
                let code = self.of_set(set);
                heads.iter_mut().for_each(|head| head.push(code));
                return Some(());
            }
            Node::Look(_) => return Some(()),
            Node::Concat(_) => self.expand(node)?,
            Node::Exact(inner) => self.expand(inner)?,
            Node::Alt(branches) if branches.len() > MAX_EXPANSIONS => return None,
            Node::Alt(branches) => {
                branches.iter().map(|branch| self.expand(branch)).collect::<Option<Vec<_>>>()?.concat()
            }
            Node::Repeat { node, min, max } => {
                let (max, body) = (max.filter(|max| max - min < MAX_EXPANSIONS as u32)?, self.expand(node)?);
                let mut copies = (0..*min).try_fold(vec![Vec::new()], |copies, _| product(&copies, &body))?;
                let mut tails = copies.clone();
                for _ in *min..max {
                    copies = product(&copies, &body)?;
                    tails.extend_from_slice(&copies);
                }
                tails.dedup();
                tails
            }
        };
        *heads = product(heads, &tails)?;
        Some(())
    }

    pub fn heap_bytes(&self) -> usize {
        self.codes.len()
    }
}

fn overlap(a: &CharSet, b: &CharSet) -> bool {
    [(a, b), (b, a)].iter().any(|(a, b)| a.ranges().iter().any(|&(first, _)| b.contains(first)))
}

fn product(heads: &[Vec<u8>], tails: &[Vec<u8>]) -> Option<Vec<Vec<u8>>> {
    let joined = heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
    (heads.len() * tails.len() <= MAX_EXPANSIONS).then(|| joined.collect())
}

/// One of the 64 codes that folded ASCII leaves free.
fn unfolded(c: u32) -> u8 {
    (c & 0x1f | (c & 0x20) << 1) as u8
}

impl Coding for Folding {
    fn skipped(&self) -> Option<&CharSet> {
        self.skipped.as_ref()
    }

    #[inline]
    fn of_ascii(&self, byte: u8) -> u8 {
        byte | 0x20
    }

    #[inline]
    fn of_other(&self, c: char) -> u8 {
        self.codes.get(c as usize - 0x80).copied().unwrap_or_else(|| unfolded(c.into()))
    }
}

/// Splits `pattern` into `count` pieces without wildcards, in order, maximizing the length of the
/// shortest.
pub(super) fn cut(pattern: &[u8], count: usize) -> Option<Vec<Range<usize>>> {
    let mut start = 0;
    let mut runs = Vec::new();
    for run in pattern.split(|&code| code == WILDCARD) {
        runs.push((start, run.len(), 0));
        start += run.len() + 1;
    }
    for _ in 0..count {
        let longest = runs.iter_mut().max_by_key(|(_, length, pieces)| length / (pieces + 1));
        longest.filter(|(_, length, pieces)| pieces < length)?.2 += 1;
    }
    let pieces = |&(start, length, count): &(usize, usize, usize)| {
        (0..count).map(move |piece| start + length * piece / count..start + length * (piece + 1) / count)
    };
    Some(runs.iter().flat_map(pieces).collect())
}
