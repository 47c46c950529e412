//! Selects the blocks that may hold a hit of a query.

use std::cell::RefCell;

use super::blocks::BlockSet;
use super::circuit::Gates;
use super::cover::Cover;
use super::segment::{LANE_WORDS, Lane, Segment};
use super::trigram::ROWS;
use crate::cancel::Cancel;
use crate::engine::{Problem, Relaxation};
use crate::matcher::Matcher;
use crate::pattern::Node;

/// A lane can be shifted by less than a word.
const MAX_REACH: usize = 63;

pub(crate) struct TrigramQuery {
    gates: Option<Gates>,
    covers: Vec<Cover>,
    /// If a match may reach across blocks: the most symbols that it has.
    longest: Option<usize>,
    /// Each match of the query's `patterns` lies within one run of the selected blocks. Otherwise only a part of it does.
    pub selects_whole_matches: bool,
}

impl TrigramQuery {
    /// `None` where the index cannot help.
    pub fn new(matcher: &Matcher, cancel: &Cancel) -> Option<Self> {
        let (matcher, query) = (matcher.with_forms(cancel).unwrap_or_else(|| matcher.clone()), matcher.query());
        if query.invert || (query.is_multiline() && !matcher.has_local_matches()) {
            return None;
        }
        let mut clauses: Vec<Vec<Vec<Relaxation>>> =
            matcher.requirements().map(|problems| problems.map(relaxations).collect()).collect();
        let are_bounded = |choices: &[Relaxation]| choices.iter().all(|it| it.tree.longest().is_some());
        let selects_whole_matches = matcher.records().are_lines() || clauses[0].iter().all(|it| are_bounded(it));
        if matcher.records().are_delimited() {
            // The other clauses may match anywhere in the record.
            clauses.truncate(1);
            for choices in clauses[0].iter_mut().filter(|choices| !are_bounded(choices)) {
                // Files are scanned whole, so any part of a match will do. But two parts need not lie near each other.
                choices.truncate(1);
                choices[0].tree = bounded_factor(&choices[0].tree);
            }
        }
        let longest = match !matcher.records().are_lines() {
            true => {
                Some(clauses[0].iter().try_fold(0, |most, choices| Some(most_symbols(choices.first()?)?.max(most)))?)
            }
            false => None,
        };
        let mut covers = Vec::new();
        clauses.retain(|clause| {
            let cover = if let [choices] = &clause[..] { choices.last().and_then(Cover::new) } else { None };
            cover.map(|cover| covers.push(cover)).is_none()
        });
        let gates = Gates::new(&clauses);
        (gates.is_some() || !covers.is_empty()).then_some(Self { gates, covers, longest, selects_whole_matches })
    }

    /// Leaves in `blocks` those that a hit may overlap. `lanes` is scratch space.
    pub fn evaluate(&self, segment: &Segment, blocks: &mut BlockSet, lanes: &mut Vec<Lane>) {
        if segment.words == 0 {
            return;
        }
        // A match is looked for in its first block and `reach` more. That is enough if they have half the mean size.
        let (count, symbols) = (segment.block_count(), segment.symbols_before(segment.block_count()));
        let reach =
            self.longest.map_or(0, |longest| longest.saturating_mul(2 * count) / symbols.max(1) + 1).min(MAX_REACH);
        if blocks.is_empty() {
            return;
        }
        let gate_rows = || self.gates.iter().flat_map(Gates::rows);
        segment.prefetch(gate_rows().chain(self.covers.iter().flat_map(Cover::first_rows)));
        let cover_rows = RefCell::new(BlockSet::none(if self.covers.is_empty() { 0 } else { ROWS }));
        for (step, words) in blocks.0.chunks_mut(LANE_WORDS).enumerate() {
            let row_lane = |row| {
                cover_rows.borrow_mut().insert(row);
                segment.lane(row, step, reach as u32)
            };
            if let Some(gates) = self.gates.as_ref().filter(|_| words.iter().any(|&word| word != 0)) {
                words
                    .iter_mut()
                    .zip(gates.evaluate(segment, step, reach as u32, lanes))
                    .for_each(|(word, passed)| *word &= passed);
            }
            self.covers.iter().for_each(|cover| cover.evaluate(row_lane, words));
        }
        // Verifying them after their use also detects damage that happened meanwhile.
        if segment.is_stored() && !gate_rows().chain(cover_rows.borrow().members()).all(|row| segment.verify_row(row)) {
            *blocks = BlockSet::all(count);
        } else if let Some(longest) = self.longest {
            *blocks = extended(segment, blocks, longest, reach);
        }
    }
}

/// The relaxations of a problem for a text without white space, as the index sees it.
fn relaxations(problem: &Problem) -> Vec<Relaxation> {
    let without_space = |relaxation: Relaxation| Relaxation {
        tree: relaxation.tree.with_strings_without_space(),
        skippable: relaxation.skippable.filter(|skippable| !skippable.is_space()),
        ..relaxation
    };
    Relaxation::choices(problem).unwrap_or_default().into_iter().map(without_space).collect()
}

/// A pattern of bounded length, of which each string of `node` contains a string.
fn bounded_factor(node: &Node) -> Node {
    let is_bounded = |node: &Node| node.longest().is_some();
    match node {
        _ if is_bounded(node) => node.clone(),
        Node::Concat(nodes) => {
            let runs = nodes.split(|node| !is_bounded(node)).map(|run| Node::concat(run.iter().cloned()));
            let inside = nodes.iter().filter(|node| !is_bounded(node)).map(bounded_factor);
            runs.chain(inside).max_by_key(Node::shortest).unwrap_or(Node::EMPTY)
        }
        Node::Repeat { min: 0, .. } => Node::EMPTY,
        Node::Repeat { node, .. } => bounded_factor(node),
        _ => node.map_children(bounded_factor),
    }
}

fn most_symbols(relaxation: &Relaxation) -> Option<usize> {
    let positions = relaxation.tree.longest().filter(|_| relaxation.skippable.is_none())?;
    usize::try_from(positions + u64::from(relaxation.edits)).ok()
}

/// The blocks in which a match may start, and after each enough blocks that the match ends before they do. A start
/// whose match may lie beyond `reach` was not tested in full, and so is included.
fn extended(segment: &Segment, starts: &BlockSet, longest: usize, reach: usize) -> BlockSet {
    let (count, mut end) = (segment.block_count(), 0);
    let mut blocks = BlockSet::none(count);
    for start in 0..count {
        let is_enough =
            |end: usize| end >= count || segment.symbols_before(end) - segment.symbols_before(start + 1) > longest;
        if starts.contains(start) || !is_enough(start + 1 + reach) {
            end = end.max(start + 1);
            blocks.insert(start);
            while !is_enough(end) {
                blocks.insert(end);
                end += 1;
            }
        }
    }
    blocks
}
