//! Where the last keystrokes' patterns matched.
//!
//! Where every edit costs 1, a text that matches a string also matches each stretch of it at no
//! greater cost: a swap across the stretch's edge becomes a deletion. So a block without a hit for
//! `spin_l` has none for `spin_lo` within the same budget. A segment never changes, so neither does
//! what is known of it.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::blocks::BlockSet;
use super::segment::Segment;
use crate::matcher::Matcher;
use crate::pattern::{Bounds, CharSet, Cost, Node, Syntax, Weights};

const MAX_TRAILS: usize = 12;

/// The most recent first.
#[derive(Default)]
pub(crate) struct RefinementCache(Mutex<VecDeque<Arc<CachedBlocks>>>);

/// What one pass has found out.
struct CachedBlocks {
    positions: Vec<CharSet>,
    budget: Cost,
    /// By the segment's serial, a set that has every block with a hit.
    blocks: Mutex<FxHashMap<u64, BlockSet>>,
}

/// What earlier passes tell a new one, and where it leaves its own findings.
#[derive(Default)]
pub(crate) struct Refinement {
    earlier: Vec<Arc<CachedBlocks>>,
    own: Option<Arc<CachedBlocks>>,
}

impl RefinementCache {
    pub fn refinement_for(&self, matcher: &Matcher) -> Refinement {
        let Some((trail, is_unconditional)) = CachedBlocks::new(matcher) else { return Refinement::default() };
        let mut trails = self.0.lock();
        let earlier = trails.iter().filter(|earlier| earlier.covers(&trail)).cloned().collect();
        let own = is_unconditional.then(|| Arc::new(trail));
        if let Some(own) = &own {
            trails.truncate(MAX_TRAILS - 1);
            trails.push_front(own.clone());
        }
        Refinement { earlier, own }
    }
}

impl CachedBlocks {
    /// An empty trail if the pattern is a plain string of positions, and whether every line that
    /// matches those is a hit.
    fn new(matcher: &Matcher) -> Option<(Self, bool)> {
        let (query, mut problems) = (matcher.query(), matcher.problems());
        let (Some(problem), None) = (problems.next(), problems.next()) else { return None };
        let prices = &problem.prices;
        let is_plain = matches!(query.syntax, Syntax::Regex | Syntax::Literal)
            && [prices.ins, prices.del, prices.sub, prices.swap] == [1; 4]
            && prices.weights == Weights::default()
            && problem.lines
            && !query.invert;
        let (true, Node::Concat(nodes)) = (is_plain, &*problem.tree) else { return None };
        let set = |node: &Node| if let Node::Char { set, .. } = node { Some(set.clone()) } else { None };
        let positions = nodes.iter().map(set).collect::<Option<Vec<_>>>().filter(|sets| !sets.is_empty())?;
        let is_unconditional = problem.bounds == Bounds::Anywhere && query.and.is_empty() && query.not.is_empty();
        let budget = problem.budget.min(matcher.max_record_cost());
        Some((Self { positions, budget, blocks: Mutex::default() }, is_unconditional))
    }

    /// Whether every hit of `later` is one of this.
    fn covers(&self, later: &Self) -> bool {
        later.budget <= self.budget && later.positions.windows(self.positions.len()).any(|part| part == self.positions)
    }
}

impl Refinement {
    /// Takes out of `blocks` those that are known to hold no hit.
    pub fn narrow(&self, segment: &Segment, blocks: &mut BlockSet) {
        for trail in &self.earlier {
            trail.blocks.lock().get(&segment.serial).inspect(|known| blocks.intersect(known));
        }
    }

    /// Notes that no other blocks of the segment hold a hit.
    pub fn note(&self, segment: &Segment, blocks: BlockSet) {
        if let Some(own) = &self.own {
            own.blocks.lock().insert(segment.serial, blocks);
        }
    }
}
