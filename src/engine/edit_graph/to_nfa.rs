//! Lays an edit graph out as an NFA, for the dynamic program.

use super::graph::{Edge, EditGraph, Label};
use crate::pattern::{Nfa, Op, State};

impl EditGraph {
    /// An NFA without implicit edits that has the same paths, or those in reverse.
    pub fn to_nfa(&self, is_reversed: bool) -> Nfa {
        let mut edges = vec![Vec::new(); self.edges.len()];
        for (from, edge) in (0..).zip(&self.edges).flat_map(|(from, edges)| edges.iter().map(move |&edge| (from, edge)))
        {
            let (from, to) = if is_reversed { (edge.to, from) } else { (from, edge.to) };
            edges[from as usize].push(Edge { to, ..edge });
        }
        // The dynamic program is fastest if most edges lead to later states.
        let (others, exit) = ((0..edges.len()).filter(|&node| node != Self::ACCEPT as usize), edges.len() as u32);
        let mut order = Vec::from_iter(others.chain([Self::ACCEPT as usize]));
        if is_reversed {
            order.reverse();
        }
        edges[order[order.len() - 1]].push(Edge { to: exit, label: Label::Empty, cost: 0, event: None });

        let (mut ops, mut first_states) = (Vec::new(), vec![0; edges.len()]);
        for node in order {
            first_states[node] = ops.len() as u32;
            // A node without edges jumps to itself, which leads nowhere.
            ops.extend(edges[node].is_empty().then_some(Op::Jump(node as u32)));
            push_edges(&mut ops, &edges[node]);
        }
        first_states.push(ops.len() as u32);
        ops.push(Op::Accept);
        let state = |op| {
            let op = if let Op::Jump(node) = op { Op::Jump(first_states[node as usize]) } else { op };
            State { op, in_exact: true, prefers_target: false }
        };
        Nfa { states: ops.into_iter().map(state).collect(), sets: self.sets.clone(), markers: Default::default() }
    }
}

/// The target of each `Jump` is still a node.
fn push_edges(ops: &mut Vec<Op>, edges: &[Edge]) {
    for (index, edge) in edges.iter().enumerate() {
        let label = match edge.label {
            Label::Empty => None,
            Label::Look(look) => Some(Op::Assert(look)),
            Label::Read(set) => Some(Op::Read(set)),
        };
        let own = [(edge.cost > 0).then_some(Op::Pay(edge.cost)), label, Some(Op::Jump(edge.to))].into_iter().flatten();
        if index + 1 < edges.len() {
            ops.push(Op::Split((ops.len() + 1 + own.clone().count()) as u32));
        }
        ops.extend(own);
    }
}
