//! Builds the folded patterns and their gram tables, which all searchers share.

use std::ops::Range;

use super::entry::{Entry, GramOrigin, WORD};
use super::pattern::{Folding, WILDCARD, cut};
use super::table::{GramTable, MAX_PIECE, Sampling, hash};
use crate::cancel::{Cancel, Cancelled};
use crate::engine::Declined;
use crate::engine::prefilter::Estimate;
use crate::engine::prefilter::factor::frequency::Frequencies;
use crate::engine::prefilter::tile::Tile;
use crate::engine::problem::Problem;
use crate::engine::relax::Relaxation;
use crate::engine::simd::Isa;

pub(super) struct FoldedPattern {
    pub(super) codes: Vec<u8>,
    pub(super) member: u32,
    pub(super) swaps: bool,
    pub(super) pieces: Vec<Range<usize>>,
}

pub(crate) struct QGrams {
    pub(super) isa: Isa,
    pub(super) folding: Folding,
    pub(super) patterns: Vec<FoldedPattern>,
    pub(super) tables: Vec<GramTable>,
    pub(super) estimate: Estimate,
}

impl QGrams {
    pub fn new(problems: &[Problem], cancel: &Cancel) -> Result<Self, Declined> {
        match Self::new_partial(problems, cancel)? {
            (grams, unhashed) if unhashed.is_empty() => Ok(grams),
            _ => Err("a pattern cannot be split into one more literal piece than it has edits".to_owned()),
        }
    }

    /// Builds the prefilter for the problems that it supports, which it numbers in order. Also returns
    /// the indexes of the other problems.
    pub fn new_partial(problems: &[Problem], cancel: &Cancel) -> Result<(Self, Vec<usize>), Cancelled> {
        // An entry stores its edits in a byte.
        let relaxation = |problem| cancel.check().map(|()| Relaxation::new(problem).ok().filter(|it| it.edits < 256));
        let relaxations = problems.iter().map(relaxation).collect::<Result<Vec<_>, _>>()?;
        // All patterns of a list have the same costs, and so the same skippable characters.
        let skippable = relaxations.iter().flatten().next().and_then(|relaxation| relaxation.skippable.clone());
        let folding = Folding::new(relaxations.iter().flatten().map(|relaxation| &relaxation.tree), skippable);

        let (mut patterns, mut unhashed) = (Vec::new(), Vec::new());
        for (index, relaxation) in relaxations.iter().enumerate() {
            cancel.check()?;
            let member = (index - unhashed.len()) as u32;
            match relaxation.as_ref().and_then(|relaxation| FoldedPattern::all_of(relaxation, &folding, member)) {
                Some(own) => patterns.extend(own),
                None => unhashed.push(index),
            }
        }
        Ok((Self::from_patterns(patterns, folding, letter_frequency(problems), cancel)?, unhashed))
    }

    /// Chooses how to sample the text from the lengths of the pieces, and fills a hash table for each choice.
    fn from_patterns(
        patterns: Vec<FoldedPattern>,
        folding: Folding,
        frequency: f64,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let mut lengths = [0; MAX_PIECE + 1];
        patterns.iter().flat_map(|pattern| &pattern.pieces).for_each(|piece| lengths[piece.len().min(MAX_PIECE)] += 1);
        let (samplings, scan) = Sampling::choose(&lengths, frequency);
        let ends = samplings.iter().skip(1).map(|sampling| sampling.span()).chain([usize::MAX]);
        let table = |(&sampling, end)| Ok(GramTable::new(sampling, entries(&patterns, sampling, end, cancel)?));
        let tables = samplings.iter().zip(ends).map(table).collect::<Result<_, _>>()?;
        let pass = patterns.iter().map(|pattern| pattern.match_probability(frequency)).sum();
        let estimate = Estimate { scan: scan + Tile::time(&folding), pass };
        Ok(Self { isa: Isa::fastest(), folding, patterns, tables, estimate })
    }
}

/// The probability that a letter of these patterns is the next one of the text.
pub(crate) fn letter_frequency(problems: &[Problem]) -> f64 {
    let is_dna = problems.iter().all(|problem| Frequencies::guess_from(&problem.tree) == Frequencies::Nucleotides);
    if is_dna { Frequencies::Nucleotides } else { Frequencies::Prose }.of_typical_letter()
}

impl FoldedPattern {
    /// The plain strings of one pattern, cut into pieces. `None` if one is too short for its edits.
    fn all_of(relaxation: &Relaxation, folding: &Folding, member: u32) -> Option<Vec<Self>> {
        let count = relaxation.edits as usize + 1;
        let pattern =
            |codes: Vec<u8>| Some(Self { pieces: cut(&codes, count)?, codes, member, swaps: relaxation.swaps });
        folding.required_strings(&relaxation.tree).into_iter().map(pattern).collect()
    }

    /// The estimated probability that it matches within its budget at a given text position.
    fn match_probability(&self, frequency: f64) -> f64 {
        let known = self.codes.iter().filter(|&&code| code != WILDCARD).count() as f64;
        let edits = self.pieces.len() as i32 - 1;
        let ways = (1..=edits.min(3)).map(|edit| 2.0 * known / f64::from(edit)).product::<f64>();
        (ways * frequency.powf(known - f64::from(edits))).min(1.0)
    }
}

/// The entries of the pieces that are long enough for `sampling`, and shorter than `too_long`.
fn entries(
    patterns: &[FoldedPattern],
    sampling: Sampling,
    too_long: usize,
    cancel: &Cancel,
) -> Result<Vec<Entry>, Cancelled> {
    let pieces = || {
        let numbered = patterns.iter().enumerate().flat_map(|(index, pattern)| {
            pattern.pieces.iter().enumerate().map(move |(number, piece)| (index, pattern, number, piece))
        });
        numbered.filter(|(.., piece)| (sampling.span()..too_long).contains(&piece.len()))
    };
    let gram = |pattern: &FoldedPattern, at: usize| {
        pattern.codes[at..at + sampling.gram].iter().rfold(0, |gram, &code| gram << 8 | u64::from(code))
    };

    // Prefer grams that are rare in the list. One that is common there, such as a shared prefix, is
    // likely to be common in the text, and also makes a long bucket.
    let histogram_bits = (pieces().count() * WORD).max(2).ilog2().min(16);
    let mut histogram = vec![0u32; 1 << histogram_bits];
    for (_, pattern, _, piece) in pieces() {
        (piece.start..=piece.end - sampling.gram)
            .for_each(|at| histogram[hash(gram(pattern, at), histogram_bits)] += 1);
    }

    let mut entries = Vec::new();
    for (index, pattern, number, piece) in pieces() {
        cancel.check()?;
        let grams = |start: usize| start..start + sampling.stride;
        let popularity =
            |&start: &usize| grams(start).map(|at| histogram[hash(gram(pattern, at), histogram_bits)]).sum::<u32>();
        let start =
            (piece.start..=piece.end - sampling.span()).min_by_key(popularity).expect("the piece is long enough");
        let edits = [number, pattern.pieces.len() - 1 - number].map(|edits| edits as u8);
        let is_adjacent = pattern.pieces.get(number + 1).is_some_and(|next| next.start == piece.end);
        for at in grams(start) {
            let (gram, origin) = (gram(pattern, at), GramOrigin { pattern: index as u32, at: at as u16, edits });
            entries.push(Entry::new(gram, sampling.gram, &pattern.codes, origin));
            if pattern.swaps && is_adjacent && at + sampling.gram == piece.end {
                let exchange =
                    u64::from(pattern.codes[piece.end - 1] ^ pattern.codes[piece.end]) << (8 * (sampling.gram - 1));
                entries.extend(
                    (exchange != 0).then(|| Entry::new(gram ^ exchange, sampling.gram, &pattern.codes, origin)),
                );
            }
        }
    }
    Ok(entries)
}
