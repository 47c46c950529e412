//! The filter for long lists: every pattern's pieces in hash tables, so that its time hardly grows
//! with the list, and each candidate names its pattern.
//!
//! Cut a pattern into `k + 1` pieces. In a match with `k` edits, some piece number `i` is not only
//! whole, but has `i` edits before it and so at most `k - i` after it. A swap across a cut counts
//! against the later piece, so the earlier one is also filed with its last character swapped.
//!
//! - [`strand`] makes plain strings of the patterns, and cuts them.
//! - [`tier`] finds a few characters of each piece, a *gram*, in the text.
//! - [`entry`] checks what lies before and after.
//! - [`scan`] takes a text through those steps.

mod entry;
mod pattern;
mod searcher;
mod table;

use std::ops::Range;
use std::sync::Arc;

use self::entry::{Entry, GramOrigin, WORD};
use self::pattern::{Folding, WILD, cut};
use self::table::{GramTable, MAX_PIECE, Sampling, hash};
use super::factor::frequency::Frequencies;
use super::tile::Tile;
use super::{Estimate, Prefilter, PrefilterSearcher};
use crate::cancel::{Cancel, Cancelled};
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::engine::relax::Relaxation;
use crate::engine::simd::Isa;

struct FoldedPattern {
    codes: Vec<u8>,
    member: u32,
    swaps: bool,
    pieces: Vec<Range<usize>>,
}

pub(crate) struct QGrams {
    form: Isa,
    folding: Folding,
    strands: Vec<FoldedPattern>,
    tiers: Vec<GramTable>,
    estimate: Estimate,
}

impl QGrams {
    pub fn new(problems: &[Problem], cancel: &Cancel) -> Result<Self, Declined> {
        match Self::new_partial(problems, cancel)? {
            (grams, left_out) if left_out.is_empty() => Ok(grams),
            _ => Err("a pattern has no plain stretch for each edit and one more".to_owned()),
        }
    }

    /// The filter for the problems that it can serve, numbered in order, and the indexes of the others.
    pub fn new_partial(problems: &[Problem], cancel: &Cancel) -> Result<(Self, Vec<usize>), Cancelled> {
        // An entry stores its edits in a byte.
        let relaxation = |problem| cancel.check().map(|()| Relaxation::new(problem).ok().filter(|it| it.edits < 256));
        let relaxations = problems.iter().map(relaxation).collect::<Result<Vec<_>, _>>()?;
        // All patterns of a list have the same costs, and so the same skippable characters.
        let skippable = relaxations.iter().flatten().next().and_then(|relaxation| relaxation.skippable.clone());
        let folding = Folding::new(relaxations.iter().flatten().map(|relaxation| &relaxation.tree), skippable);

        let (mut strands, mut left_out) = (Vec::new(), Vec::new());
        for (index, relaxation) in relaxations.iter().enumerate() {
            cancel.check()?;
            let member = (index - left_out.len()) as u32;
            match relaxation.as_ref().and_then(|relaxation| FoldedPattern::all_of(relaxation, &folding, member)) {
                Some(own) => strands.extend(own),
                None => left_out.push(index),
            }
        }
        Ok((Self::from_strands(strands, folding, letter_frequency(problems), cancel)?, left_out))
    }

    /// Chooses how to sample the text from the lengths of the pieces, and fills a hash table for each choice.
    fn from_strands(
        strands: Vec<FoldedPattern>,
        folding: Folding,
        frequency: f64,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let mut lengths = [0; MAX_PIECE + 1];
        strands.iter().flat_map(|strand| &strand.pieces).for_each(|piece| lengths[piece.len().min(MAX_PIECE)] += 1);
        let (shapes, scan) = Sampling::choose(&lengths, frequency);
        let ends = shapes.iter().skip(1).map(|shape| shape.span()).chain([usize::MAX]);
        let tier = |(&shape, end)| Ok(GramTable::new(shape, entries(&strands, shape, end, cancel)?));
        let tiers = shapes.iter().zip(ends).map(tier).collect::<Result<_, _>>()?;
        let pass = strands.iter().map(|strand| strand.chance(frequency)).sum();
        let estimate = Estimate { scan: scan + Tile::time(&folding), pass };
        Ok(Self { form: Isa::fastest(), folding, strands, tiers, estimate })
    }
}

/// The probability that a letter of these patterns is the next one of the text.
fn letter_frequency(problems: &[Problem]) -> f64 {
    let is_dna = problems.iter().all(|problem| Frequencies::suggested_by(&problem.tree) == Frequencies::Nucleotides);
    if is_dna { Frequencies::Nucleotides } else { Frequencies::Prose }.of_a_letter()
}

impl FoldedPattern {
    /// The plain strings of one pattern, cut into pieces. `None` if one is too short for its edits.
    fn all_of(relaxation: &Relaxation, folding: &Folding, member: u32) -> Option<Vec<Self>> {
        let count = relaxation.edits as usize + 1;
        let strand =
            |codes: Vec<u8>| Some(Self { pieces: cut(&codes, count)?, codes, member, swaps: relaxation.swaps });
        folding.strands(&relaxation.tree).into_iter().map(strand).collect()
    }

    /// About how often the text comes within its budget of it.
    fn chance(&self, frequency: f64) -> f64 {
        let known = self.codes.iter().filter(|&&code| code != WILD).count() as f64;
        let edits = self.pieces.len() as i32 - 1;
        let ways = (1..=edits.min(3)).map(|edit| 2.0 * known / f64::from(edit)).product::<f64>();
        (ways * frequency.powf(known - f64::from(edits))).min(1.0)
    }
}

/// The entries of the pieces that are long enough for `shape`, and shorter than `too_long`.
fn entries(
    strands: &[FoldedPattern],
    shape: Sampling,
    too_long: usize,
    cancel: &Cancel,
) -> Result<Vec<Entry>, Cancelled> {
    let pieces = || {
        let numbered = strands.iter().enumerate().flat_map(|(index, strand)| {
            strand.pieces.iter().enumerate().map(move |(number, piece)| (index, strand, number, piece))
        });
        numbered.filter(|(.., piece)| (shape.span()..too_long).contains(&piece.len()))
    };
    let gram = |strand: &FoldedPattern, at: usize| {
        strand.codes[at..at + shape.gram].iter().rfold(0, |gram, &code| gram << 8 | u64::from(code))
    };

    // What is common in the list, like a shared prefix, is common in the text, and a long bucket too.
    let histogram_bits = (pieces().count() * WORD).max(2).ilog2().min(16);
    let mut histogram = vec![0u32; 1 << histogram_bits];
    for (_, strand, _, piece) in pieces() {
        (piece.start..=piece.end - shape.gram).for_each(|at| histogram[hash(gram(strand, at), histogram_bits)] += 1);
    }

    let mut entries = Vec::new();
    for (index, strand, number, piece) in pieces() {
        cancel.check()?;
        let grams = |start: usize| start..start + shape.stride;
        let crowd =
            |&start: &usize| grams(start).map(|at| histogram[hash(gram(strand, at), histogram_bits)]).sum::<u32>();
        let start = (piece.start..=piece.end - shape.span()).min_by_key(crowd).expect("the piece is long enough");
        let edits = [number, strand.pieces.len() - 1 - number].map(|edits| edits as u8);
        let is_abutted = strand.pieces.get(number + 1).is_some_and(|next| next.start == piece.end);
        for at in grams(start) {
            let (gram, place) = (gram(strand, at), GramOrigin { strand: index as u32, at: at as u16, edits });
            entries.push(Entry::new(gram, shape.gram, &strand.codes, place));
            if strand.swaps && is_abutted && at + shape.gram == piece.end {
                let exchange =
                    u64::from(strand.codes[piece.end - 1] ^ strand.codes[piece.end]) << (8 * (shape.gram - 1));
                entries.extend((exchange != 0).then(|| Entry::new(gram ^ exchange, shape.gram, &strand.codes, place)));
            }
        }
    }
    Ok(entries)
}

impl Prefilter for QGrams {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(searcher::QGramSearcher::new(self))
    }

    fn describe(&self) -> String {
        let pieces: usize = self.strands.iter().map(|strand| strand.pieces.len()).sum();
        let shape = |GramTable { shape, .. }: &GramTable| format!("{} characters every {}", shape.gram, shape.stride);
        format!("{pieces} pieces, by hashing {}", self.tiers.iter().map(shape).collect::<Vec<_>>().join(" and "))
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn heap_bytes(&self) -> usize {
        let strand =
            |strand: &FoldedPattern| size_of::<FoldedPattern>() + strand.codes.len() + size_of_val(&*strand.pieces);
        let tiers = self.tiers.iter().map(GramTable::heap_bytes);
        self.folding.heap_bytes() + self.strands.iter().map(strand).chain(tiers).sum::<usize>()
    }
}
