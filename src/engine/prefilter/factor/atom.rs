//! Flattens a pattern into the three kinds of [`Atom`] that prefilters can search for. The result may
//! match more strings than the pattern, but never fewer.

use std::fmt;

use super::frequency::Frequencies;
use crate::engine::relax::Relaxation;
use crate::pattern::{CharSet, Node};

/// A repetition with more optional copies than this is widened to an [`Atom::Run`].
const MAX_OPTIONAL_COPIES: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub set: CharSet,
    pub frequency: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Atom {
    One(Class),
    /// Any number of characters of the class.
    Run(Class),
    Alt(Vec<Vec<Atom>>),
}

impl Atom {
    pub fn shortest(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Run(_) => 0,
            Self::Alt(branches) => {
                branches.iter().map(|atoms| atoms.iter().map(Self::shortest).sum()).min().unwrap_or(0)
            }
        }
    }

    pub fn positions(&self) -> u64 {
        if let Self::Alt(branches) = self { branches.iter().flatten().map(Self::positions).sum() } else { 1 }
    }

    /// The same strings as a syntax tree.
    pub fn to_node(&self) -> Node {
        match self {
            Self::One(class) => Node::class(class.set.clone()),
            Self::Run(class) => Node::repeat(Node::class(class.set.clone()), 0, None),
            Self::Alt(branches) => {
                Node::alt(branches.iter().map(|atoms| Node::concat(atoms.iter().map(Self::to_node))))
            }
        }
    }
}

/// The atoms of `node`, which is a subtree of the relaxation.
pub(super) fn flatten(node: &Node, relaxation: &Relaxation, frequencies: Frequencies) -> Vec<Atom> {
    let class = |set: CharSet| Class { frequency: frequencies.of(&set), set };
    let flatten = |node| flatten(node, relaxation, frequencies);
    let is_skippable = |set: &CharSet| relaxation.skippable.as_ref().is_some_and(|free| free.union(set) == *free);
    match node {
        Node::Char { set, .. } => {
            let skip = relaxation.skippable.clone().map(|free| Atom::Run(class(free)));
            [Atom::One(class(set.clone()))].into_iter().chain(skip).collect()
        }
        Node::Look(_) | Node::Concat(_) | Node::Exact(_) => node.children().iter().flat_map(flatten).collect(),
        Node::Alt(branches) => vec![Atom::Alt(branches.iter().map(flatten).collect())],
        // The run of skippable characters after the previous position already covers this one.
        Node::Repeat { node, min: 0, .. } if matches!(&**node, Node::Char { set, .. } if is_skippable(set)) => {
            Vec::new()
        }
        Node::Repeat { node, min, max } => {
            let body = flatten(node);
            let mut atoms: Vec<Atom> = (0..*min).flat_map(|_| body.iter().cloned()).collect();
            match max.map(|max| max - min).filter(|&copies| copies <= MAX_OPTIONAL_COPIES) {
                Some(copies) => atoms.extend((0..copies).map(|_| Atom::Alt(vec![body.clone(), Vec::new()]))),
                None => {
                    let mut ranges = relaxation.skippable.as_ref().map_or(Vec::new(), |free| free.ranges().to_vec());
                    node.for_each_set(&mut |set| ranges.extend(set.ranges()));
                    atoms.push(Atom::Run(class(CharSet::from_ranges(ranges))));
                }
            }
            atoms
        }
    }
}

/// The atoms with each alternation of strings of one length made one string, as `[ns]o[ru]th` for `north|south`. That
/// matches more, but is much faster to search for. `None` if there is no such alternation.
pub(super) fn superimposed(atoms: &[Atom], frequencies: Frequencies) -> Option<Vec<Atom>> {
    let as_string = |atom: &Atom| {
        let Atom::Alt(branches) = atom else { return None };
        let length = branches.first()?.len();
        let class_at = |at: usize| {
            let set = branches.iter().try_fold(CharSet::from_chars([]), |all, branch| match branch.get(at) {
                Some(Atom::One(class)) if branch.len() == length => Some(all.union(&class.set)),
                _ => None,
            })?;
            Some(Atom::One(Class { frequency: frequencies.of(&set), set }))
        };
        (0..length.max(1)).map(class_at).collect::<Option<Vec<_>>>()
    };
    let strings = Vec::from_iter(atoms.iter().map(as_string));
    strings.iter().any(Option::is_some).then_some(())?;
    Some(
        strings
            .into_iter()
            .zip(atoms)
            .flat_map(|(string, atom)| string.unwrap_or_else(|| vec![atom.clone()]))
            .collect(),
    )
}

/// An abbreviated form for `--explain`: a case-insensitive letter is shown as that letter, and a large
/// class as `[…]`.
impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members: String = self.set.chars().take(9).collect();
        let letter = members.chars().find(|&c| c.is_lowercase() && CharSet::single(c).case_folded() == self.set);
        match self.set.only().or(letter) {
            Some(c) => write!(f, "{}", c.escape_debug()),
            None if members.chars().count() < 9 => write!(f, "[{}]", members.escape_debug()),
            None => f.write_str("[…]"),
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(class) => write!(f, "{class}"),
            Self::Run(class) => write!(f, "{class}*"),
            Self::Alt(branches) => {
                for (index, atoms) in branches.iter().enumerate() {
                    f.write_str(if index == 0 { "(" } else { "|" })?;
                    atoms.iter().try_for_each(|atom| write!(f, "{atom}"))?;
                }
                f.write_str(")")
            }
        }
    }
}
