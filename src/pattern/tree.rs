//! The one syntax tree that every dialect is parsed into.

use super::charset::CharSet;
use super::look::Look;

/// A pattern. Build it with the constructors, which keep it flat.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// One position. `literal` if it was typed as a plain character, which the `auto` budget counts.
    Char {
        set: CharSet,
        literal: bool,
    },
    Look(Look),
    Concat(Vec<Node>),
    Alt(Vec<Node>),
    Repeat {
        node: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
    /// A region in which no edit is allowed.
    Exact(Box<Node>),
}

impl Node {
    pub const EMPTY: Self = Self::Concat(Vec::new());

    pub fn literal(c: char, fold: bool) -> Self {
        let set = CharSet::single(c);
        Self::Char { set: if fold { set.case_folded() } else { set }, literal: true }
    }

    pub fn class(set: CharSet) -> Self {
        Self::Char { set, literal: false }
    }

    pub fn concat(nodes: impl IntoIterator<Item = Self>) -> Self {
        let mut items = Vec::new();
        for node in nodes {
            match node {
                Self::Concat(inner) => items.extend(inner),
                node => items.push(node),
            }
        }
        if items.len() == 1 { items.remove(0) } else { Self::Concat(items) }
    }

    pub fn alt(nodes: impl IntoIterator<Item = Self>) -> Self {
        let mut branches = Vec::new();
        for node in nodes {
            match node {
                Self::Alt(inner) => branches.extend(inner),
                node => branches.push(node),
            }
        }
        branches.dedup();
        match branches.len() {
            0 => Self::class(CharSet::from_chars([])),
            1 => branches.remove(0),
            _ => Self::Alt(branches),
        }
    }

    pub fn repeat(node: Self, min: u32, max: Option<u32>) -> Self {
        let (min, max) = node.useful_repeats(min, max);
        match (min, max) {
            (_, Some(0)) => Self::EMPTY,
            (1, Some(1)) => node,
            _ => Self::Repeat { node: Box::new(node), min, max },
        }
    }

    /// A node that consumes no character need not be repeated more than once.
    pub(super) fn useful_repeats(&self, min: u32, max: Option<u32>) -> (u32, Option<u32>) {
        if self.positions() == 0 { (min.min(1), Some(max.unwrap_or(1).min(1))) } else { (min, max) }
    }

    pub fn exact(node: Self) -> Self {
        Self::Exact(Box::new(node))
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Char { .. } | Self::Look(_) => &[],
            Self::Concat(nodes) | Self::Alt(nodes) => nodes,
            Self::Repeat { node, .. } | Self::Exact(node) => std::slice::from_ref(node),
        }
    }

    /// The nodes that this one is a concatenation of.
    pub fn sequence(&self) -> &[Self] {
        if let Self::Concat(nodes) = self { nodes } else { std::slice::from_ref(self) }
    }

    /// This node with each child replaced.
    pub fn map_children(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Char { .. } | Self::Look(_) => self.clone(),
            Self::Concat(nodes) => Self::concat(nodes.iter().map(change)),
            Self::Alt(nodes) => Self::alt(nodes.iter().map(change)),
            Self::Repeat { node, min, max } => Self::repeat(change(node), *min, *max),
            Self::Exact(node) => Self::exact(change(node)),
        }
    }

    /// The pattern that matches the reversed strings. Assertions are not mirrored.
    pub fn reversed(&self) -> Self {
        match self {
            Self::Concat(nodes) => Self::Concat(nodes.iter().rev().map(Self::reversed).collect()),
            _ => self.map_children(Self::reversed),
        }
    }

    /// Whether `test` holds for this node or one below it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn has_assertions(&self) -> bool {
        self.any(&|node| matches!(node, Self::Look(_)))
    }

    /// Whether it asserts the start or the end of the whole record.
    pub fn has_record_anchor(&self) -> bool {
        self.any(&|node| matches!(node, Self::Look(Look::Start | Look::End)))
    }

    /// Visits each position's set once, however often it repeats.
    pub fn for_each_set<'a>(&'a self, visit: &mut impl FnMut(&'a CharSet)) {
        match self {
            Self::Char { set, .. } => visit(set),
            _ => self.children().iter().for_each(|child| child.for_each_set(visit)),
        }
    }

    /// The positions after repeats are expanded.
    pub fn positions(&self) -> u64 {
        self.expanded(&|node| matches!(node, Self::Char { .. }))
    }

    /// The nodes of every kind after repeats are expanded.
    pub fn size(&self) -> u64 {
        self.expanded(&|_| true)
    }

    fn expanded(&self, counts: &impl Fn(&Self) -> bool) -> u64 {
        let copies = match self {
            Self::Repeat { min, max, .. } => max.unwrap_or((*min).max(1)),
            _ => 1,
        };
        let below = self.children().iter().map(|child| child.expanded(counts)).fold(0, u64::saturating_add);
        below.saturating_mul(copies.into()).saturating_add(counts(self).into())
    }

    /// The length of the shortest string of the language.
    pub fn shortest(&self) -> u64 {
        self.fewest(false)
    }

    /// The fewest literal characters that an exact match has.
    pub fn fewest_literals(&self) -> u64 {
        self.fewest(true)
    }

    fn fewest(&self, literals_only: bool) -> u64 {
        let below = self.children().iter().map(|child| child.fewest(literals_only));
        match self {
            Self::Char { literal, .. } => u64::from(*literal || !literals_only),
            Self::Alt(_) => below.min().unwrap_or(0),
            Self::Repeat { min, .. } => below.sum::<u64>() * u64::from(*min),
            _ => below.sum(),
        }
    }

    /// The length of the longest string of the language, if there is a longest.
    pub fn longest(&self) -> Option<u64> {
        let mut below = self.children().iter().map(Self::longest);
        match self {
            Self::Char { .. } => Some(1),
            Self::Alt(_) => below.try_fold(0, |most, length| Some(length?.max(most))),
            Self::Repeat { node, max, .. } => Some(node.longest()? * u64::from((*max)?)),
            _ => below.sum(),
        }
    }
}
