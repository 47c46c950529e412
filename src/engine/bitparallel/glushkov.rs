//! The Glushkov automaton of a regex: one state for each position, and no epsilon transitions.
//!
//! A state is entered only by the characters of its position. So a step is `follow(states) & B[c]`, and
//! `follow` does not depend on the alphabet.

use super::bits::Bits;
use crate::engine::Declined;
use crate::pattern::{CharSet, Node};

/// Limits memory, as the follow lists can be quadratic in the number of states.
const MAX_STATES: u64 = 1024;

/// State 0 is the start, and state `i` has just read position `i`.
pub(crate) struct Glushkov {
    /// The character set of each position. `sets[0]` belongs to state 1.
    pub sets: Vec<CharSet>,
    pub states: Vec<State>,
    pub last: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct State {
    pub follow: Vec<usize>,
    /// Its position lies in an exact region.
    pub in_exact: bool,
    /// Whatever follows lies in the same exact region, so no character may be inserted here.
    pub no_insertion: bool,
}

/// The first and last states of a subexpression, and whether it must match at least one character.
#[derive(Default)]
struct Fragment {
    first: Vec<usize>,
    last: Vec<usize>,
    required: bool,
}

impl Glushkov {
    /// The automaton of a sequence without assertions.
    pub fn new(nodes: &[Node]) -> Result<Self, Declined> {
        if nodes.iter().map(Node::positions).sum::<u64>() >= MAX_STATES {
            return Err(format!("the pattern has {MAX_STATES} positions or more"));
        }
        let mut automaton = Self { sets: Vec::new(), states: vec![State::default()], last: Vec::new() };
        let start = Fragment { first: Vec::new(), last: vec![0], required: true };
        automaton.last = automaton.extend(start, nodes, false)?.last;
        Ok(automaton)
    }

    /// The states that pass a test.
    pub fn mask<const N: usize>(&self, test: impl Fn(&State) -> bool) -> Bits<N> {
        Bits::of((0..self.states.len()).filter(|&state| test(&self.states[state])))
    }

    fn extend(&mut self, mut whole: Fragment, nodes: &[Node], in_exact: bool) -> Result<Fragment, Declined> {
        for node in nodes {
            let next = self.fragment(node, in_exact)?;
            whole = self.join(whole, next);
        }
        Ok(whole)
    }

    fn join(&mut self, mut left: Fragment, mut right: Fragment) -> Fragment {
        self.link(&left.last, &right.first);
        if !left.required {
            left.first.extend(right.first);
        }
        if !right.required {
            right.last.extend(left.last);
        }
        Fragment { first: left.first, last: right.last, required: left.required || right.required }
    }

    fn link(&mut self, sources: &[usize], targets: &[usize]) {
        for &source in sources {
            let follow = &mut self.states[source].follow;
            let is_in_order = follow.last() < targets.first();
            follow.extend(targets);
            if !is_in_order {
                follow.sort();
                follow.dedup();
            }
        }
    }

    fn fragment(&mut self, node: &Node, in_exact: bool) -> Result<Fragment, Declined> {
        let mut whole = Fragment::default();
        match node {
            Node::Char { set, .. } => {
                self.sets.push(set.clone());
                self.states.push(State { follow: Vec::new(), in_exact, no_insertion: in_exact });
                whole = Fragment { first: vec![self.sets.len()], last: vec![self.sets.len()], required: true };
            }
            Node::Exact(inner) if !in_exact => {
                whole = self.fragment(inner, true)?;
                if !whole.required || whole.last.iter().any(|&state| !self.states[state].follow.is_empty()) {
                    return Err(
                        "an exact region can both end and continue at one position, which a bit mask cannot express"
                            .to_owned(),
                    );
                }
                whole.last.iter().for_each(|&state| self.states[state].no_insertion = false);
            }
            Node::Look(_) | Node::Concat(_) | Node::Exact(_) => {
                whole = self.extend(whole, node.children(), in_exact)?
            }
            Node::Alt(branches) => {
                whole.required = true;
                for branch in branches {
                    let branch = self.fragment(branch, in_exact)?;
                    whole.first.extend(branch.first);
                    whole.last.extend(branch.last);
                    whole.required &= branch.required;
                }
            }
            Node::Repeat { node, min, max } => {
                let copies = max.unwrap_or((*min).max(1));
                for index in 0..copies {
                    let mut copy = self.fragment(node, in_exact)?;
                    copy.required &= index < *min;
                    if max.is_none() && index + 1 == copies {
                        self.link(&copy.last, &copy.first);
                    }
                    whole = self.join(whole, copy);
                }
            }
        }
        Ok(whole)
    }
}

/// Computes `follow` for a set of states. A transition to the next state is a shift, so a plain string
/// needs no table. The other transitions are looked up eight states at a time.
pub(crate) struct Follow<const N: usize> {
    to_next: Bits<N>,
    /// The first of eight states, and where each subset of them leads.
    tables: Vec<(usize, Box<[Bits<N>; 256]>)>,
}

impl<const N: usize> Follow<N> {
    pub fn new(automaton: &Glushkov) -> Self {
        let states = &automaton.states;
        let far =
            |state: usize| states.get(state).into_iter().flat_map(|it| &it.follow).filter(move |&&to| to != state + 1);
        let table = |first: usize| {
            let mut table = vec![Bits::ZERO];
            for state in first..first + 8 {
                let targets = Bits::of(far(state).copied());
                (0..table.len()).for_each(|subset| table.push(table[subset] | targets));
            }
            (first, table.try_into().expect("eight states have 256 subsets"))
        };
        let needed = (0..states.len()).step_by(8).filter(|&first| (first..first + 8).flat_map(far).next().is_some());
        let to_next = Bits::of((0..states.len()).filter(|&state| states[state].follow.contains(&(state + 1))));
        Self { to_next, tables: needed.map(table).collect() }
    }

    #[inline(always)]
    pub fn of(&self, states: Bits<N>) -> Bits<N> {
        let mut next = (states & self.to_next).shifted();
        for (first, table) in &self.tables {
            let subset = (states.0[first / 64 % N] >> (first % 64)) as u8;
            if N == 1 || subset != 0 {
                next |= table[usize::from(subset)];
            }
        }
        next
    }

    pub fn tables(&self) -> usize {
        self.tables.len()
    }

    pub fn heap_bytes(&self) -> usize {
        self.tables.len() * size_of::<[Bits<N>; 256]>()
    }
}
