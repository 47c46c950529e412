//! A parsed pattern with its capture groups and lazy repeats.
//!
//! Neither changes which texts match or what they cost, so the engines get a plain [`Node`] without them.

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

/// Build it with the constructors, which keep each part that has no group and no lazy repeat [`Plain`](Self::Plain).
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Plain(Node),
    Concat(Vec<Expr>),
    Alt(Vec<Expr>),
    Repeat { expr: Box<Expr>, min: u32, max: Option<u32>, is_lazy: bool },
    Exact(Box<Expr>),
    Group { index: u32, expr: Box<Expr> },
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
            Self::Group { expr, .. } => expr.into_tree(),
        }
    }

    fn children(&self) -> &[Self] {
        match self {
            Self::Plain(_) => &[],
            Self::Concat(exprs) | Self::Alt(exprs) => exprs,
            Self::Repeat { expr, .. } | Self::Exact(expr) | Self::Group { expr, .. } => std::slice::from_ref(expr),
        }
    }

    pub fn has_lazy_repeat(&self) -> bool {
        matches!(self, Self::Repeat { is_lazy: true, .. }) || self.children().iter().any(Self::has_lazy_repeat)
    }

    /// The parts of every kind after repeats are expanded.
    pub fn size(&self) -> u64 {
        let below = self.children().iter().map(Self::size).fold(1, u64::saturating_add);
        match self {
            Self::Plain(node) => node.size(),
            Self::Repeat { min, max, .. } => below.saturating_mul(max.unwrap_or((*min).max(1)).into()),
            _ => below,
        }
    }
}
