//! A syntax tree as a Thompson automaton, laid out as a program: a state's successor is the next one.

use rustc_hash::FxHashMap;

use super::charset::CharSet;
use super::look::Look;
use super::tree::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// Reads a character of the set with this index.
    Read(u32),
    /// Goes on both here and at the given state.
    Fork(u32),
    Jump(u32),
    Assert(Look),
    /// The door of an exact region: extra characters may wait here, and no swap passes.
    Enter,
    Accept,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub op: Op,
    /// Inside an exact region.
    pub sealed: bool,
}

/// It starts in the first state and accepts in the last. Only loops lead backwards.
#[derive(Debug)]
pub(crate) struct Automaton {
    pub states: Vec<State>,
    /// The distinct sets that the states read.
    pub sets: Vec<CharSet>,
}

impl Automaton {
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

    fn push(&mut self, op: Op, sealed: bool) -> usize {
        self.states.push(State { op, sealed });
        self.states.len() - 1
    }

    /// Points the forks and jumps at `sources` to whatever comes next.
    fn land(&mut self, sources: impl IntoIterator<Item = usize>) {
        let here = self.next_state();
        for source in sources {
            if let Op::Fork(target) | Op::Jump(target) = &mut self.states[source].op {
                *target = here;
            }
        }
    }

    fn emit(&mut self, node: &'a Node, sealed: bool) {
        match node {
            Node::Char { set, .. } => {
                let id = *self.set_ids.entry(set).or_insert_with(|| {
                    self.sets.push(set.clone());
                    self.sets.len() as u32 - 1
                });
                self.push(Op::Read(id), sealed);
            }
            Node::Look(look) => {
                self.push(Op::Assert(*look), sealed);
            }
            Node::Concat(nodes) => nodes.iter().for_each(|node| self.emit(node, sealed)),
            Node::Alt(branches) => self.emit_alt(branches, sealed),
            Node::Repeat { node, min, max } => self.emit_repeat(node, *min, *max, sealed),
            Node::Exact(node) => {
                self.push(Op::Enter, sealed);
                self.emit(node, true);
            }
        }
    }

    fn emit_alt(&mut self, branches: &'a [Node], sealed: bool) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others {
            let fork = self.push(Op::Fork(0), sealed);
            self.emit(branch, sealed);
            exits.push(self.push(Op::Jump(0), sealed));
            self.land([fork]);
        }
        self.emit(last, sealed);
        self.land(exits);
    }

    fn emit_repeat(&mut self, node: &'a Node, min: u32, max: Option<u32>, sealed: bool) {
        let mut exits = Vec::new();
        let mut last_copy = self.next_state();
        for copy in 0..max.unwrap_or(min.max(1)) {
            if copy >= min {
                exits.push(self.push(Op::Fork(0), sealed));
            }
            last_copy = self.next_state();
            self.emit(node, sealed);
        }
        if max.is_none() {
            self.push(Op::Fork(last_copy), sealed);
        }
        self.land(exits);
    }
}
