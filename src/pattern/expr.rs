//! A parsed pattern with its capture groups, lazy repeats and the budgets of its groups.
//!
//! Most engines get a plain [`Node`] without them. The first two do not change which texts match, or what they cost.

use super::edit_limits::EditLimits;
use super::tree::Node;

/// One parsed pattern.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub expr: Expr,
    /// The name of each group, from group 1 on.
    pub groups: Vec<Option<String>>,
}

impl From<Node> for Pattern {
    fn from(tree: Node) -> Self {
        Self { expr: Expr::Plain(tree), groups: Vec::new() }
    }
}

/// Build it with the constructors, which keep each part that has none of those [`Plain`](Self::Plain).
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Plain(Node),
    Concat(Vec<Expr>),
    Alt(Vec<Expr>),
    Repeat { expr: Box<Expr>, min: u32, max: Option<u32>, is_lazy: bool },
    Exact(Box<Expr>),
    Group { index: u32, expr: Box<Expr> },
    Limited { limits: EditLimits, expr: Box<Expr> },
}

impl Expr {
    pub fn concat(exprs: Vec<Self>) -> Self {
        let (mut parts, mut plain) = (Vec::new(), Vec::new());
        for expr in exprs {
            match expr {
                Self::Plain(node) => plain.push(node),
                other => parts.extend([Self::Plain(Node::concat(plain.drain(..))), other]),
            }
        }
        parts.push(Self::Plain(Node::concat(plain)));
        if parts.len() == 1 { parts.remove(0) } else { Self::Concat(parts) }
    }

    pub fn alt(branches: Vec<Self>) -> Self {
        match branches.iter().all(|branch| matches!(branch, Self::Plain(_))) {
            true => Self::Plain(Node::alt(branches.into_iter().map(Self::into_tree))),
            false => Self::Alt(branches),
        }
    }

    pub fn repeat(expr: Self, min: u32, max: Option<u32>, is_lazy: bool) -> Self {
        match expr {
            Self::Plain(node) if !is_lazy => Self::Plain(Node::repeat(node, min, max)),
            expr => {
                let (min, max) = expr.to_tree().useful_repeats(min, max);
                Self::Repeat { expr: Box::new(expr), min, max, is_lazy }
            }
        }
    }

    pub fn exact(expr: Self) -> Self {
        match expr {
            Self::Plain(node) => Self::Plain(Node::exact(node)),
            expr => Self::Exact(Box::new(expr)),
        }
    }

    /// This expression with each plain part replaced.
    pub fn map_plain(self, change: &mut impl FnMut(Node) -> Node) -> Self {
        let mut all = |exprs: Vec<Self>| exprs.into_iter().map(|expr| expr.map_plain(change)).collect();
        match self {
            Self::Concat(exprs) => Self::Concat(all(exprs)),
            Self::Alt(exprs) => Self::Alt(all(exprs)),
            Self::Plain(node) => Self::Plain(change(node)),
            Self::Repeat { expr, min, max, is_lazy } => Self::repeat(expr.map_plain(change), min, max, is_lazy),
            Self::Exact(expr) => Self::exact(expr.map_plain(change)),
            Self::Limited { limits, expr } => Self::Limited { limits, expr: Box::new(expr.map_plain(change)) },
            Self::Group { index, expr } => Self::Group { index, expr: Box::new(expr.map_plain(change)) },
        }
    }

    pub fn to_tree(&self) -> Node {
        self.clone().into_tree()
    }

    pub fn into_tree(self) -> Node {
        match self {
            Self::Plain(node) => node,
            Self::Concat(exprs) => Node::concat(exprs.into_iter().map(Self::into_tree)),
            Self::Alt(exprs) => Node::alt(exprs.into_iter().map(Self::into_tree)),
            Self::Repeat { expr, min, max, .. } => Node::repeat(expr.into_tree(), min, max),
            Self::Exact(expr) => Node::exact(expr.into_tree()),
            Self::Group { expr, .. } | Self::Limited { expr, .. } => expr.into_tree(),
        }
    }

    fn children(&self) -> &[Self] {
        match self {
            Self::Plain(_) => &[],
            Self::Concat(exprs) | Self::Alt(exprs) => exprs,
            Self::Repeat { expr, .. } | Self::Exact(expr) | Self::Group { expr, .. } | Self::Limited { expr, .. } => {
                std::slice::from_ref(expr)
            }
        }
    }

    pub fn has_lazy_repeat(&self) -> bool {
        matches!(self, Self::Repeat { is_lazy: true, .. }) || self.children().iter().any(Self::has_lazy_repeat)
    }

    /// Whether some group has its own budget.
    pub fn has_budget(&self) -> bool {
        matches!(self, Self::Limited { .. }) || self.children().iter().any(Self::has_budget)
    }

    /// Whether the budget of some group allows a swap.
    pub fn allows_swaps(&self) -> bool {
        matches!(self, Self::Limited { limits, .. } if limits.allows_swaps())
            || self.children().iter().any(Self::allows_swaps)
    }

    /// The most edits that the groups with budgets allow together, if there is a most.
    pub fn most_edits(&self) -> Option<u32> {
        let mut below = self.children().iter().map(Self::most_edits);
        match self {
            Self::Limited { limits, .. } => limits.most_edits(),
            Self::Alt(_) => below.try_fold(0, |most, edits| Some(edits?.max(most))),
            Self::Repeat { expr, max, .. } if expr.has_budget() => Some(expr.most_edits()?.saturating_mul((*max)?)),
            _ => below.try_fold(0u32, |sum, edits| Some(sum.saturating_add(edits?))),
        }
    }

    /// The tree in which all that has no budget is an exact region.
    pub fn to_tree_with_exact_rest(&self) -> Node {
        let below = self.children().iter().map(Self::to_tree_with_exact_rest);
        match self {
            Self::Limited { .. } | Self::Exact(_) => self.to_tree(),
            _ if !self.has_budget() => {
                Some(self.to_tree()).filter(|tree| *tree != Node::EMPTY).map_or(Node::EMPTY, Node::exact)
            }
            Self::Alt(_) => Node::alt(below),
            Self::Repeat { min, max, .. } => Node::repeat(Node::concat(below), *min, *max),
            _ => Node::concat(below),
        }
    }

    /// The parts of every kind after repeats are expanded.
    pub fn size(&self) -> u64 {
        self.size_with(&|_| 1)
    }

    /// [`size`](Self::size), with so many copies of each group that has a budget.
    pub(super) fn size_with(&self, copies: &impl Fn(EditLimits) -> u64) -> u64 {
        let below = self.children().iter().map(|child| child.size_with(copies)).fold(1, u64::saturating_add);
        match self {
            Self::Plain(node) => node.size(),
            Self::Repeat { min, max, .. } => below.saturating_mul(max.unwrap_or((*min).max(1)).into()),
            Self::Limited { limits, .. } => below.saturating_mul(copies(*limits)),
            _ => below,
        }
    }
}
