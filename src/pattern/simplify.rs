//! Algebraic simplification of a syntax tree, from nrgrep: fewer positions and a simpler tree for the same
//! language.
//!
//! nrgrep's rule that drops optional parts from the ends of a pattern is omitted, because it would change spans.
//! The prefilters get the same effect by choosing a factor.

use super::charset::CharSet;
use super::tree::Node;

impl Node {
    /// An equivalent pattern, with the same costs and spans. `None` if it has no alternation or repetition.
    pub fn simplified(&self) -> Option<Self> {
        self.any(&|node| matches!(node, Self::Alt(_) | Self::Repeat { .. })).then(|| simplify(self))
    }
}

fn simplify(node: &Node) -> Node {
    match node.map_children(simplify) {
        Node::Alt(branches) => alternation(branches),
        Node::Concat(nodes) => concatenation(nodes),
        Node::Repeat { node, min, max } => repetition(*node, min, max),
        node => node,
    }
}

/// `a|b` is `[ab]`, and `E|` is `E?`.
fn alternation(branches: Vec<Node>) -> Node {
    let (mut ranges, mut all_literal, mut is_optional, mut kept) = (Vec::new(), true, false, Vec::new());
    for branch in branches {
        match branch {
            Node::Char { set, literal } => {
                ranges.extend(set.ranges());
                all_literal &= literal;
            }
            Node::Concat(nodes) if nodes.is_empty() => is_optional = true,
            branch => kept.push(branch),
        }
    }
    if !ranges.is_empty() {
        kept.push(Node::Char { set: CharSet::from_ranges(ranges), literal: all_literal });
    }
    if is_optional { repetition(Node::alt(kept), 0, Some(1)) } else { Node::alt(kept) }
}

/// `EE*` is `E+`, and `E*E*` is `E*`.
fn concatenation(nodes: Vec<Node>) -> Node {
    let mut kept: Vec<Node> = Vec::new();
    for mut next in nodes {
        if let Node::Repeat { node, min: min @ 0, max: None } = &mut next {
            let body = node.sequence();
            if matches!(kept.last(), Some(Node::Repeat { node: last, max: None, .. }) if last == node) {
                continue;
            }
            if kept.ends_with(body) {
                kept.truncate(kept.len() - body.len());
                *min = 1;
            }
        }
        kept.push(next);
    }
    Node::concat(kept)
}

/// Two nested `?`, `*` or `+` merge into one, and a repetition of the empty pattern is empty.
fn repetition(node: Node, min: u32, max: Option<u32>) -> Node {
    match (node, min, max) {
        (Node::Repeat { node, min: inner_min @ 0..=1, max: inner_max @ (None | Some(1)) }, 0..=1, None | Some(1)) => {
            Node::repeat(*node, min * inner_min, max.and(inner_max))
        }
        (node, ..) if node == Node::EMPTY => node,
        (node, ..) => Node::repeat(node, min, max),
    }
}

#[cfg(test)]
mod tests {
    use crate::pattern::syntax::{Case, Dialect, parse};
    use crate::pattern::tree::Node;

    #[test]
    fn each_rule_applies() {
        fn unmarked(node: &Node) -> Node {
            if let Node::Char { set, .. } = node { Node::class(set.clone()) } else { node.map_children(unmarked) }
        }
        let dialect = Dialect { case: Case::Sensitive, ..Dialect::default() };
        let tree = |source| parse(source, dialect).unwrap()[0][0].expr.to_tree();
        for (source, simple) in [
            ("a(b|c)d()*e(f|g)", "a[bc]de[fg]"),
            ("(a|)(|bc)", "a?(bc)?"),
            ("(a*)*(b?)*(c+)*(d*)?(e+)?(f*)+(g?)+(h?)?(i+)+", "a*b*c*d*e*f*g*h?i+"),
            ("xab(ab)*y*y*", "x(ab)+y*"),
            ("(a{2}){1,3}", "(a{2}){1,3}"),
        ] {
            assert_eq!(unmarked(&tree(source).simplified().unwrap()), unmarked(&tree(simple)), "{source}");
        }
    }
}
