//! Caches the blocks where recent patterns matched, to narrow the search as the user types.
//!
//! When every edit costs 1, a text that matches a string also matches each of its substrings at no greater cost:
//! a swap across the substring's edge becomes a deletion. So a block without a hit for `spin_l` has none for
//! `spin_lo` within the same budget. Segments are immutable, so cached results never go stale.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::blocks::BlockSet;
use super::segment::Segment;
use crate::matcher::Matcher;
use crate::pattern::{Bounds, CharSet, Cost, Node, Syntax, Weights};

/// Each keystroke adds one, so this covers deleting back through a typical word.
const MAX_ENTRIES: usize = 12;

/// The most recent first.
#[derive(Default)]
pub(crate) struct RefinementCache(Mutex<VecDeque<Arc<CachedBlocks>>>);

/// The candidate blocks recorded by one search pass.
struct CachedBlocks {
    positions: Vec<CharSet>,
    budget: Cost,
    /// For each segment serial, a superset of the blocks with a hit.
    blocks: Mutex<FxHashMap<u64, BlockSet>>,
}

/// The cache entries that apply to a new pass, and the entry in which it records its own results.
#[derive(Default)]
pub(crate) struct Refinement {
    earlier: Vec<Arc<CachedBlocks>>,
    own: Option<Arc<CachedBlocks>>,
}

impl RefinementCache {
    pub fn refinement_for(&self, matcher: &Matcher) -> Refinement {
        let Some((entry, is_unconditional)) = CachedBlocks::new(matcher) else { return Refinement::default() };
        let mut entries = self.0.lock();
        let earlier = entries.iter().filter(|earlier| earlier.covers(&entry)).cloned().collect();
        let own = is_unconditional.then(|| Arc::new(entry));
        if let Some(own) = &own {
            entries.truncate(MAX_ENTRIES - 1);
            entries.push_front(own.clone());
        }
        Refinement { earlier, own }
    }
}

impl CachedBlocks {
    /// An empty entry if the pattern is a plain sequence of positions, and whether every line that matches them
    /// is a hit.
    fn new(matcher: &Matcher) -> Option<(Self, bool)> {
        let (query, mut problems) = (matcher.query(), matcher.problems());
        let (Some(problem), None) = (problems.next(), problems.next()) else { return None };
        let costs = &problem.cost_table;
        let is_plain = matches!(query.syntax, Syntax::Regex | Syntax::Literal)
            && [costs.ins, costs.del, costs.sub, costs.swap] == [1; 4]
            && costs.weights == Weights::default()
            && problem.lines
            && problem.rules.is_none()
            && !query.ignores_space()
            && !matcher.has_other_forms()
            && !query.invert;
        let (true, Node::Concat(nodes)) = (is_plain, &*problem.tree) else { return None };
        let set = |node: &Node| if let Node::Char { set, .. } = node { Some(set.clone()) } else { None };
        let positions = nodes.iter().map(set).collect::<Option<Vec<_>>>().filter(|sets| !sets.is_empty())?;
        let is_unconditional = problem.bounds == Bounds::Anywhere
            && query.and.is_empty()
            && query.not.is_empty()
            && !query.filters_spans();
        // With a span filter a record can cost less than the match of this pattern.
        let budget = if query.filters_spans() { problem.budget } else { problem.budget.min(matcher.max_record_cost()) };
        Some((Self { positions, budget, blocks: Mutex::default() }, is_unconditional))
    }

    /// Whether every hit of `later` is also a hit of this pattern.
    fn covers(&self, later: &Self) -> bool {
        later.budget <= self.budget
            && later.positions.windows(self.positions.len()).any(|window| window == self.positions)
    }
}

impl Refinement {
    /// Removes from `blocks` those that are known to contain no hit.
    pub fn narrow(&self, segment: &Segment, blocks: &mut BlockSet) {
        for entry in &self.earlier {
            entry.blocks.lock().get(&segment.serial).inspect(|known| blocks.intersect(known));
        }
    }

    /// Records that no other blocks of the segment contain a hit.
    pub fn note(&self, segment: &Segment, blocks: BlockSet) {
        if let Some(own) = &self.own {
            own.blocks.lock().insert(segment.serial, blocks);
        }
    }
}
