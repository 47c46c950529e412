//! Thompson's construction: compiles a syntax tree to an NFA.
//!
//! The NFA is laid out as a program: unless a state jumps, its successor is the next state.

use rustc_hash::FxHashMap;

use super::charset::CharSet;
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
    Accept,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub op: Op,
    /// Inside an exact region.
    pub in_exact: bool,
}

/// A Thompson NFA. The first state is the start and the last accepts. Only loops have backward edges.
#[derive(Debug)]
pub(crate) struct Nfa {
    pub states: Vec<State>,
    /// The distinct sets that the states read.
    pub sets: Vec<CharSet>,
}

impl Nfa {
    pub fn new(tree: &Node) -> Self {
        let mut builder = Builder::default();
        builder.emit(tree, false);
        builder.push(Op::Accept, false);
        Self { states: builder.states, sets: builder.sets }
    }
}

#[derive(Default)]
struct Builder<'a> {
    states: Vec<State>,
    sets: Vec<CharSet>,
    set_ids: FxHashMap<&'a CharSet, u32>,
}

impl<'a> Builder<'a> {
    fn next_state(&self) -> u32 {
        self.states.len() as u32
    }

    fn push(&mut self, op: Op, in_exact: bool) -> usize {
        self.states.push(State { op, in_exact });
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
            Node::Alt(branches) => self.emit_alt(branches, in_exact),
            Node::Repeat { node, min, max } => self.emit_repeat(node, *min, *max, in_exact),
            Node::Exact(node) => {
                self.push(Op::Enter, in_exact);
                self.emit(node, true);
            }
        }
    }

    fn emit_alt(&mut self, branches: &'a [Node], in_exact: bool) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others {
            let split = self.push(Op::Split(0), in_exact);
            self.emit(branch, in_exact);
            exits.push(self.push(Op::Jump(0), in_exact));
            self.patch([split]);
        }
        self.emit(last, in_exact);
        self.patch(exits);
    }

    fn emit_repeat(&mut self, node: &'a Node, min: u32, max: Option<u32>, in_exact: bool) {
        let mut exits = Vec::new();
        let mut last_copy = self.next_state();
        for copy in 0..max.unwrap_or(min.max(1)) {
            if copy >= min {
                exits.push(self.push(Op::Split(0), in_exact));
            }
            last_copy = self.next_state();
            self.emit(node, in_exact);
        }
        if max.is_none() {
            self.push(Op::Split(last_copy), in_exact);
        }
        self.patch(exits);
    }
}
