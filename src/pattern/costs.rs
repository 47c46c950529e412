//! The cost of each kind of edit.
//!
//! Insertions, deletions and substitutions at cost 1 give the Levenshtein distance. Adding swaps (transpositions
//! of adjacent characters) gives the Damerau distance, in its restricted form: a swapped pair is not edited
//! again.

pub(crate) type Cost = u32;

/// The budget of a search with no cost limit.
pub(crate) const UNBOUNDED: Cost = (1 << 22) - 1;

/// The cost of a forbidden edit. It exceeds every budget.
pub(crate) const FORBIDDEN: Cost = UNBOUNDED + 1;

/// The flat cost of one kind of edit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum EditCost {
    /// 1, or the default set by the query's weights.
    #[default]
    Default,
    /// The edit is forbidden.
    Off,
    /// The edit costs this much.
    Of(u32),
}

impl EditCost {
    pub(super) fn or(self, default: Cost) -> Cost {
        match self {
            Self::Default => default,
            Self::Off => FORBIDDEN,
            Self::Of(cost) => cost.min(FORBIDDEN),
        }
    }
}

/// The flat costs of the four edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Costs {
    /// The text has an extra character.
    pub ins: EditCost,
    /// The text lacks a pattern character.
    pub del: EditCost,
    /// The text has a different character.
    pub sub: EditCost,
    /// Two adjacent characters are transposed.
    pub swap: EditCost,
}

impl Costs {
    /// The cost of `ins`, `del`, `sub` or `swap`.
    pub(crate) fn by_name(&mut self, edit: &str) -> Option<&mut EditCost> {
        match edit {
            "ins" => Some(&mut self.ins),
            "del" => Some(&mut self.del),
            "sub" => Some(&mut self.sub),
            "swap" => Some(&mut self.swap),
            _ => None,
        }
    }
}
