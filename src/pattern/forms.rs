//! Lets each letter of a pattern match its canonically equivalent forms: `ü`, and `u` with a combining diaeresis.
//!
//! The other forms are added as exact regions. So no match is lost, and a form with a mark changes nothing in a
//! text that lacks the mark.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};

use super::charset::CharSet;
use super::tree::Node;

/// A larger class, such as `\w`, is left as it is.
const MAX_MEMBERS: usize = 256;
/// The most marks of one letter. Each order of them may be a form.
const MAX_MARKS: usize = 3;

/// What has been added to some patterns.
#[derive(Debug, Default)]
pub(crate) struct AddedForms {
    /// Unless `has_composed`, each added form contains one of these.
    pub marks: BTreeSet<char>,
    /// A pattern has a letter with a separate mark, and a form without one was added.
    pub has_composed: bool,
}

impl AddedForms {
    pub fn add_to(&mut self, tree: &Node) -> Node {
        if !matches!(tree, Node::Concat(_) | Node::Char { .. }) {
            return tree.map_children(|child| self.add_to(child));
        }
        let (mut rest, mut parts) = (tree.sequence(), Vec::new());
        while let [first, after @ ..] = rest {
            let Node::Char { set, .. } = first else {
                parts.push(self.add_to(first));
                rest = after;
                continue;
            };
            let marks = Vec::from_iter(after.iter().map_while(literal_mark).take(MAX_MARKS));
            let typed = Node::concat(rest[..=marks.len()].iter().cloned());
            parts.push(match self.other_forms(set, &marks) {
                Some(others) => Node::alt([typed, Node::exact(others)]),
                None => typed,
            });
            rest = &after[marks.len()..];
        }
        Node::concat(parts)
    }

    /// The other forms of a character of `set` followed by `marks`.
    fn other_forms(&mut self, set: &CharSet, marks: &[char]) -> Option<Node> {
        let mut firsts_by_marks = BTreeMap::<Vec<char>, Vec<char>>::new();
        let members = set.chars().nth(MAX_MEMBERS).is_none().then(|| set.chars())?;
        for member in members.filter(|member| !member.is_ascii() || !marks.is_empty()) {
            for form in forms(std::iter::once(member).chain(marks.iter().copied()).nfd().collect()) {
                // One character is never replaced by another, as the angstrom sign is by `Å`.
                if form[1..] != *marks || (!marks.is_empty() && !set.contains(form[0])) {
                    firsts_by_marks.entry(form[1..].to_vec()).or_default().push(form[0]);
                }
            }
        }
        self.marks.extend(firsts_by_marks.keys().filter_map(|marks| marks.first()));
        self.has_composed |= firsts_by_marks.contains_key(&[][..]);
        let branch = |(marks, firsts): (Vec<char>, Vec<char>)| {
            let sets = [CharSet::from_chars(firsts)].into_iter().chain(marks.into_iter().map(CharSet::single));
            Node::concat(sets.map(Node::class))
        };
        (!firsts_by_marks.is_empty()).then(|| Node::alt(firsts_by_marks.into_iter().map(branch)))
    }
}

fn literal_mark(node: &Node) -> Option<char> {
    let Node::Char { set, literal: true } = node else { return None };
    // The vowels and final consonants of Hangul combine like marks.
    set.only().filter(|&c| is_combining_mark(c) || matches!(c, '\u{1161}'..='\u{1175}' | '\u{11a8}'..='\u{11c2}'))
}

/// Every form of a decomposed letter: each equivalent order of its marks, with any of them composed.
fn forms(decomposed: Vec<char>) -> BTreeSet<Vec<char>> {
    let mut orders = vec![decomposed.clone()];
    if decomposed.len() <= 1 + MAX_MARKS {
        for end in 2..decomposed.len() {
            for order in orders.clone() {
                orders.extend(
                    (1..end).map(|at| [&order[..at], &order[end..=end], &order[at..end], &order[end + 1..]].concat()),
                );
            }
        }
    }
    orders.retain(|order| order.iter().copied().nfd().eq(decomposed.iter().copied()));
    let mut forms = BTreeSet::new();
    while let Some(form) = orders.pop() {
        // Two marks can compose too, as some vowel signs of Bengali do.
        let with_pair =
            |at: usize| Some([&form[..at - 1], &[composed(form[at - 1], form[at])?], &form[at + 1..]].concat());
        orders.extend((1..form.len()).filter_map(with_pair));
        forms.insert(form);
    }
    forms
}

/// Unicode's composition leaves out some Indic and Hebrew letters that texts do contain.
fn composed(base: char, mark: char) -> Option<char> {
    static EXCLUDED: LazyLock<BTreeMap<Vec<char>, char>> = LazyLock::new(|| {
        let letters = ('\u{958}'..='\u{b5d}').chain('\u{fb1d}'..='\u{fb4e}');
        letters.map(|c| (Vec::from_iter(c.nfd()), c)).filter(|(parts, _)| parts.len() == 2).collect()
    });
    compose(base, mark).or_else(|| EXCLUDED.get(&[base, mark][..]).copied())
}
