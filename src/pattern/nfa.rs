//! Thompson's construction: compiles a syntax tree to an NFA.
//!
//! The NFA is laid out as a program: unless a state jumps, its successor is the next state.

use rustc_hash::FxHashMap;

use super::charset::CharSet;
use super::costs::Cost;
use super::edit_limits::EditLimits;
use super::expr::Expr;
use super::look::Look;
use super::tree::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// Reads a character of the set with this index.
    Read(u32),
    /// Continues both at the next state and at the given one.
    Split(u32),
    Jump(u32),
    Assert(Look),
    /// The start of an exact region. Insertions are allowed here, but no swap may cross it.
    Enter,
    /// Adds to the cost, in an automaton whose edits are all explicit.
    Pay(Cost),
    Accept,
}

/// What a `Jump` state stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Marker {
    /// Group `n` starts at slot `2n`, and ends at the next.
    Slot(u32),
    /// The start of a group with its own budget.
    Limit(EditLimits),
    EndOfLimit,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub op: Op,
    /// Inside an exact region.
    pub in_exact: bool,
    /// A `Split` prefers its target to the next state. Only alignments depend on this.
    pub prefers_target: bool,
}

/// A Thompson NFA. The first state is the start and the last accepts.
#[derive(Debug)]
pub(crate) struct Nfa {
    pub states: Vec<State>,
    /// The distinct sets that the states read.
    pub sets: Vec<CharSet>,
    /// The states at the edges of groups.
    pub markers: FxHashMap<u32, Marker>,
}

impl Nfa {
    pub fn new(tree: &Node) -> Self {
        let mut builder = Builder::default();
        builder.emit(tree, false);
        builder.finish()
    }

    pub fn with_groups(expr: &Expr) -> Self {
        let mut builder = Builder { is_for_alignment: true, ..Builder::default() };
        builder.emit_expr(expr, false);
        builder.finish()
    }
}

#[derive(Default)]
struct Builder<'a> {
    states: Vec<State>,
    sets: Vec<CharSet>,
    set_ids: FxHashMap<&'a CharSet, u32>,
    markers: FxHashMap<u32, Marker>,
    is_for_alignment: bool,
}

impl<'a> Builder<'a> {
    fn finish(mut self) -> Nfa {
        self.push(Op::Accept, false);
        Nfa { states: self.states, sets: self.sets, markers: self.markers }
    }

    fn next_state(&self) -> u32 {
        self.states.len() as u32
    }

    fn push(&mut self, op: Op, in_exact: bool) -> usize {
        self.states.push(State { op, in_exact, prefers_target: false });
        self.states.len() - 1
    }

    /// Points the splits and jumps at `sources` to the next state to be emitted.
    fn patch(&mut self, sources: impl IntoIterator<Item = usize>) {
        let here = self.next_state();
        for source in sources {
            if let Op::Split(target) | Op::Jump(target) = &mut self.states[source].op {
                *target = here;
            }
        }
    }

    fn emit(&mut self, node: &'a Node, in_exact: bool) {
        match node {
            Node::Char { set, .. } => {
                let id = *self.set_ids.entry(set).or_insert_with(|| {
                    self.sets.push(set.clone());
                    self.sets.len() as u32 - 1
                });
                self.push(Op::Read(id), in_exact);
            }
            Node::Look(look) => {
                self.push(Op::Assert(*look), in_exact);
            }
            Node::Concat(nodes) => nodes.iter().for_each(|node| self.emit(node, in_exact)),
            Node::Alt(branches) => self.emit_alt(branches, in_exact, Self::emit),
            Node::Repeat { node, min: 0, max: None } if self.is_for_alignment && node.shortest() > 0 => {
                self.emit_star(false, in_exact, |this| this.emit(node, in_exact));
            }
            Node::Repeat { node, min, max } => {
                self.emit_repeat(*min, *max, false, in_exact, |this| this.emit(node, in_exact));
            }
            Node::Exact(node) => {
                self.push(Op::Enter, in_exact);
                self.emit(node, true);
            }
        }
    }

    fn emit_expr(&mut self, expr: &'a Expr, in_exact: bool) {
        match expr {
            Expr::Plain(node) => self.emit(node, in_exact),
            Expr::Concat(exprs) => exprs.iter().for_each(|expr| self.emit_expr(expr, in_exact)),
            Expr::Alt(branches) => self.emit_alt(branches, in_exact, Self::emit_expr),
            Expr::Repeat { expr, min: 0, max: None, is_lazy } if expr.to_tree().shortest() > 0 => {
                self.emit_star(*is_lazy, in_exact, |this| this.emit_expr(expr, in_exact));
            }
            Expr::Repeat { expr, min, max, is_lazy } => {
                self.emit_repeat(*min, *max, *is_lazy, in_exact, |this| this.emit_expr(expr, in_exact));
            }
            Expr::Exact(expr) => {
                self.push(Op::Enter, in_exact);
                self.emit_expr(expr, true);
            }
            Expr::Group { index, expr } => {
                self.emit_between([2 * index, 2 * index + 1].map(Marker::Slot), expr, in_exact);
            }
            Expr::Limited { limits, expr } => {
                self.emit_between([Marker::Limit(*limits), Marker::EndOfLimit], expr, in_exact)
            }
        }
    }

    fn emit_between(&mut self, [start, end]: [Marker; 2], expr: &'a Expr, in_exact: bool) {
        self.emit_marker(start, in_exact);
        self.emit_expr(expr, in_exact);
        self.emit_marker(end, in_exact);
    }

    fn emit_marker(&mut self, marker: Marker, in_exact: bool) {
        self.markers.insert(self.next_state(), marker);
        self.push(Op::Jump(self.next_state() + 1), in_exact);
    }

    fn emit_alt<T>(&mut self, branches: &'a [T], in_exact: bool, emit: fn(&mut Self, &'a T, bool)) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others {
            let split = self.push(Op::Split(0), in_exact);
            emit(self, branch, in_exact);
            exits.push(self.push(Op::Jump(0), in_exact));
            self.patch([split]);
        }
        emit(self, last, in_exact);
        self.patch(exits);
    }

    /// A loop with one split, as the `regex` crate builds it. Which states a path has passed decides the groups and the
    /// end of a match inside an outer repeat that can be empty.
    fn emit_star(&mut self, is_lazy: bool, in_exact: bool, emit: impl Fn(&mut Self)) {
        let split = self.push(Op::Split(0), in_exact);
        self.states[split].prefers_target = is_lazy;
        emit(self);
        self.push(Op::Jump(split as u32), in_exact);
        self.patch([split]);
    }

    fn emit_repeat(&mut self, min: u32, max: Option<u32>, is_lazy: bool, in_exact: bool, emit: impl Fn(&mut Self)) {
        let mut exits = Vec::new();
        let mut last_copy = self.next_state();
        for copy in 0..max.unwrap_or(min.max(1)) {
            if copy >= min {
                exits.push(self.push(Op::Split(0), in_exact));
            }
            last_copy = self.next_state();
            emit(self);
        }
        if max.is_none() {
            let back = self.push(Op::Split(last_copy), in_exact);
            self.states[back].prefers_target = !is_lazy;
        }
        exits.iter().for_each(|&exit| self.states[exit].prefers_target = is_lazy);
        self.patch(exits);
    }
}
