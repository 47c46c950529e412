//! Navarro and Raffinot's automaton for *extended strings*: sequences of classes, bounded gaps, and
//! optional and repeatable characters. A step takes only shifts, masks and one subtraction.
//!
//! Bit 0 is the start state, and bit `i` is position `i`.

use super::bits::Bits;
use crate::engine::Declined;
use crate::pattern::{CharSet, Node};

#[derive(Default)]
pub(crate) struct Positions {
    pub sets: Vec<CharSet>,
    optional: Vec<usize>,
    repeatable: Vec<usize>,
}

impl Positions {
    /// The positions of `nodes`. Exact regions are ignored, because the search allows no edits.
    pub fn new(nodes: &[Node]) -> Result<Self, Declined> {
        let mut positions = Self::default();
        nodes.iter().try_for_each(|node| positions.add(node))?;
        Ok(positions)
    }

    fn add(&mut self, node: &Node) -> Result<(), Declined> {
        match node {
            Node::Char { set, .. } => self.sets.push(set.clone()),
            Node::Concat(_) | Node::Exact(_) => node.children().iter().try_for_each(|node| self.add(node))?,
            Node::Repeat { node, min, max } if Some(*min) == *max => (0..*min).try_for_each(|_| self.add(node))?,
            Node::Repeat { node, min, max } if matches!(**node, Node::Char { .. }) => {
                for copy in 0..max.unwrap_or((*min).max(1)) {
                    self.add(node)?;
                    self.optional.extend((copy >= *min).then_some(self.sets.len()));
                }
                self.repeatable.extend(max.is_none().then_some(self.sets.len()));
            }
            _ => return Err("the pattern has alternatives or repeats a group".to_owned()),
        }
        Ok(())
    }
}

/// How an active state propagates through the block of optional positions after it.
#[derive(Clone, Copy)]
enum Skips<const N: usize> {
    None,
    /// Each block repeats one class, so only the state before the block has to propagate.
    Gaps {
        before: Bits<N>,
        after: Bits<N>,
    },
    Optional {
        all: Bits<N>,
        before: Bits<N>,
        last: Bits<N>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Extended<const N: usize> {
    repeatable: Bits<N>,
    skips: Skips<N>,
    pub last: usize,
}

impl<const N: usize> Extended<N> {
    /// `N` words must hold two more bits than there are positions.
    pub fn new(Positions { sets, optional, repeatable }: &Positions) -> Self {
        let blocks = || optional.chunk_by(|a, b| a + 1 == *b);
        let before = Bits::of(blocks().map(|block| block[0] - 1));
        let last = Bits::of(blocks().map(|block| block[block.len() - 1]));
        let is_gap = |block: &[usize]| block.iter().all(|&position| sets[position - 1] == sets[block[0] - 1]);
        let (all, repeatable) = (Bits::of(optional.iter().copied()), Bits::of(repeatable.iter().copied()));
        let skips = if optional.is_empty() {
            Skips::None
        } else if blocks().all(is_gap) && (last.shifted() & before | all & repeatable).is_zero() {
            Skips::Gaps { before, after: last.shifted() }
        } else {
            Skips::Optional { all, before, last }
        };
        Self { repeatable, skips, last: sets.len() }
    }

    #[inline(always)]
    pub fn step(&self, states: Bits<N>, accepting: Bits<N>, may_start: bool) -> Bits<N> {
        let states = ((states.shifted() | states & self.repeatable) & accepting).or_lowest(may_start);
        match self.skips {
            Skips::None => states,
            Skips::Gaps { before, after } => states | (after - (states & before)) & !after,
            Skips::Optional { all, before, last } => states | all & (!((states | last) - before) ^ (states | last)),
        }
    }
}
