//! Weights: edit costs for specific characters and pairs, and their deserialization.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::costs::{Cost, FORBIDDEN};
use super::error::QueryError;
use super::presets;
use super::tree::Node;
use super::weight_table::{Equivalence, Rewrite, Table};

const MAX_REWRITES: usize = 1000;

/// Costs for single characters and pairs, which override the flat [`Costs`](super::Costs).
///
/// It deserializes from a preset's name, or from a table such as
/// `{"ins": {"_": 0}, "del": {"_": 0}, "sub": {"O0": 1}}`, where a `sub` key is the pattern's
/// character, then the text's. A table may have `"rewrite": [{"pattern": "m", "text": "rn", "cost": 1}]`. A list of
/// names and tables is merged, and the lowest cost of an edit wins.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Weights(Arc<Table>);

impl Weights {
    /// The preset `code`, `keyboard`, `ocr`, `accents` or `iupac`.
    pub fn preset(name: &str) -> Result<Self, QueryError> {
        presets::named(name).map(|table| Self(Arc::new(table)))
    }

    /// Sets the cost of an extra `c` in the text. A cost over every budget, such as `u32::MAX`, forbids the edit.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query, Weights};
    ///
    /// let query = Query::new("email").max_cost(0).weights(Weights::default().insertion('-', 0));
    /// assert!(Matcher::new(&query)?.is_match("e-mail"));
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    #[must_use]
    pub fn insertion(mut self, c: char, cost: u32) -> Self {
        Arc::make_mut(&mut self.0).ins.insert(c, cost.min(FORBIDDEN));
        self
    }

    /// Sets the cost of a pattern's `c` that the text lacks.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query, Weights};
    ///
    /// let query = Query::new("e-mail").max_cost(0).weights(Weights::default().deletion('-', 0));
    /// assert!(Matcher::new(&query)?.is_match("email"));
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    #[must_use]
    pub fn deletion(mut self, c: char, cost: u32) -> Self {
        Arc::make_mut(&mut self.0).del.insert(c, cost.min(FORBIDDEN));
        self
    }

    /// Sets the cost of the character `text` in the place of the pattern's `pattern`.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query, Weights};
    ///
    /// let query = Query::new("OK").max_cost(0).weights(Weights::default().substitution('O', '0', 0));
    /// assert!(Matcher::new(&query)?.is_match("0K"));
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    #[must_use]
    pub fn substitution(mut self, pattern: char, text: char, cost: u32) -> Self {
        Arc::make_mut(&mut self.0).substitute(pattern, text, cost.min(FORBIDDEN));
        self
    }

    /// Lets `text` stand for the pattern's `pattern` at this cost. Each has up to 4 characters, and only `pattern` may
    /// be empty.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query, Weights};
    ///
    /// let query = Query::new("photo").max_cost(0).weights(Weights::default().rewrite("ph", "f", 0)?);
    /// assert!(Matcher::new(&query)?.is_match("foto"));
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    pub fn rewrite(mut self, pattern: &str, text: &str, cost: u32) -> Result<Self, QueryError> {
        let rewrite =
            Rewrite { pattern: pattern.chars().collect(), text: text.chars().collect(), cost: cost.min(FORBIDDEN) };
        if rewrite.pattern.len() > Rewrite::MAX_CHARS || !(1..=Rewrite::MAX_CHARS).contains(&rewrite.text.len()) {
            let why = "a rewrite has up to 4 characters a side, and its text is not empty";
            return Err(QueryError::new(format!("{why}: {pattern:?} to {text:?}")));
        }
        if self.0.rewrites.len() >= MAX_REWRITES {
            return Err(QueryError::new("the weights are over the limit of 1,000 rewrites"));
        }
        Arc::make_mut(&mut self.0).rewrites.push(rewrite);
        Ok(self)
    }

    /// Where both have a cost for an edit, the lower wins.
    pub(crate) fn merged(mut self, later: &Self) -> Self {
        Arc::make_mut(&mut self.0).merge(&later.0);
        self
    }

    pub(crate) fn flat(&self) -> Cost {
        self.0.flat.unwrap_or(1)
    }

    pub(crate) fn insertions(&self) -> &BTreeMap<char, Cost> {
        &self.0.ins
    }

    pub(crate) fn deletions(&self) -> &BTreeMap<char, Cost> {
        &self.0.del
    }

    pub(crate) fn rewrites(&self) -> &[Rewrite] {
        &self.0.rewrites
    }

    /// By the text's character, then the pattern's.
    pub(crate) fn substitutions(&self) -> &BTreeMap<char, BTreeMap<char, Cost>> {
        &self.0.sub
    }

    /// Extends each position outside exact regions to accept the characters that these weights treat as
    /// equivalent.
    pub(crate) fn widen(&self, tree: Node) -> Node {
        fn widen(node: &Node, equivalence: Equivalence) -> Node {
            match node {
                Node::Char { set, literal } => Node::Char { set: equivalence.widen(set), literal: *literal },
                Node::Exact(_) => node.clone(),
                _ => node.map_children(|child| widen(child, equivalence)),
            }
        }
        self.0.equivalences.iter().fold(tree, |tree, &equivalence| widen(&tree, equivalence))
    }
}

impl<'de> Deserialize<'de> for Weights {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(WeightsVisitor)
    }
}

struct WeightsVisitor;

impl<'de> Visitor<'de> for WeightsVisitor {
    type Value = Weights;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a preset's name, or a table such as {"ins":{"_":0},"del":{"_":0},"sub":{"O0":1}}"#)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Weights, E> {
        Weights::preset(name).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Weights, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose())
            .try_fold(Weights::default(), |all, next| Ok(all.merged(&next?)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Weights, A::Error> {
        let (mut table, mut rewrites) = (Table::default(), Vec::new());
        while let Some(edit) = map.next_key::<String>()? {
            let expected = match edit.as_str() {
                "rewrite" => {
                    rewrites.extend(map.next_value::<Vec<RewriteEntry>>()?);
                    continue;
                }
                "ins" | "del" => "one character",
                "sub" => "two characters: the pattern's, then the text's",
                _ => return Err(de::Error::unknown_field(&edit, &["ins", "del", "sub", "rewrite"])),
            };
            for (key, Weight(cost)) in map.next_value::<BTreeMap<String, Weight>>()? {
                match (edit.as_str(), &key.chars().collect::<Vec<_>>()[..]) {
                    ("ins", &[c]) => table.ins.extend([(c, cost)]),
                    ("del", &[c]) => table.del.extend([(c, cost)]),
                    ("sub", &[pattern, text]) => table.substitute(pattern, text, cost),
                    _ => return Err(de::Error::custom(format!("the {edit} key {key:?} must be {expected}"))),
                }
            }
        }
        let add = |weights: Weights, entry: RewriteEntry| weights.rewrite(&entry.pattern, &entry.text, entry.cost.0);
        rewrites.into_iter().try_fold(Weights(Arc::new(table)), add).map_err(de::Error::custom)
    }
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct RewriteEntry {
    pattern: String,
    text: String,
    cost: Weight,
}

struct Weight(Cost);

impl<'de> Deserialize<'de> for Weight {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(WeightVisitor)
    }
}

struct WeightVisitor;

impl Visitor<'_> for WeightVisitor {
    type Value = Weight;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a cost: a whole number from 0, or null to forbid the edit")
    }

    fn visit_u64<E: de::Error>(self, cost: u64) -> Result<Weight, E> {
        Ok(Weight(cost.min(FORBIDDEN.into()) as Cost))
    }

    fn visit_f64<E: de::Error>(self, cost: f64) -> Result<Weight, E> {
        match cost >= 0.0 && cost.fract() == 0.0 {
            true => self.visit_u64(cost as u64),
            false => Err(E::invalid_value(de::Unexpected::Float(cost), &self)),
        }
    }

    fn visit_unit<E: de::Error>(self) -> Result<Weight, E> {
        Ok(Weight(FORBIDDEN))
    }
}
