//! Limits on the number of edits: for a whole match, and for one group of a pattern.

/// How a text differs from the pattern at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EditKind {
    /// The text has an extra character.
    Ins,
    /// The text lacks a character of the pattern.
    Del,
    /// The text has another character.
    Sub,
    /// Two neighbours are exchanged.
    Swap,
}

impl EditKind {
    /// In the order of their numbers.
    pub(crate) const NAMED: [(&str, Self); 4] =
        [("ins", Self::Ins), ("del", Self::Del), ("sub", Self::Sub), ("swap", Self::Swap)];
}

/// The most edits of each kind that a match may have. `None` leaves that to the budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MaxEdits {
    /// Extra characters in the text.
    pub ins: Option<u8>,
    /// Characters that the text lacks.
    pub del: Option<u8>,
    /// Different characters.
    pub sub: Option<u8>,
    /// Swaps of two neighbours.
    pub swap: Option<u8>,
}

/// The edits that are allowed, or that still are. The default has no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct EditLimits {
    /// By [`EditKind`], as is `factors`.
    pub kinds: [Option<u32>; 4],
    pub total: Option<u32>,
    /// The most that the edits may add up to, when each is multiplied by the factor of its kind.
    pub weighted: Option<u32>,
    pub factors: [u32; 4],
}

impl From<MaxEdits> for EditLimits {
    fn from(MaxEdits { ins, del, sub, swap }: MaxEdits) -> Self {
        Self { kinds: [ins, del, sub, swap].map(|most| most.map(u32::from)), ..Self::default() }
    }
}

impl EditLimits {
    /// What is left after one edit, if that is allowed.
    pub fn after(mut self, kind: EditKind) -> Option<Self> {
        let factor = self.factors[kind as usize];
        for (left, used) in [(&mut self.kinds[kind as usize], 1), (&mut self.total, 1), (&mut self.weighted, factor)] {
            if let Some(left) = left {
                *left = left.checked_sub(used)?;
            }
        }
        Some(self.normalized())
    }

    /// The same limits, in a form that is the same for most that allow the same edits.
    pub fn normalized(mut self) -> Self {
        for (most, factor) in self.kinds.iter_mut().zip(self.factors) {
            let by_weight = self.weighted.and_then(|weighted| weighted.checked_div(factor));
            *most = [*most, self.total, by_weight].into_iter().flatten().min();
        }
        self
    }

    pub fn allows_swaps(self) -> bool {
        self.after(EditKind::Swap).is_some()
    }

    pub fn most_edits(self) -> Option<u32> {
        let of_all_kinds =
            self.normalized().kinds.into_iter().try_fold(0u32, |sum, most| Some(sum.saturating_add(most?)));
        let allowed = self.kinds.into_iter().zip(self.factors).filter(|&(most, _)| most != Some(0));
        let by_weight =
            self.weighted.zip(allowed.map(|(_, factor)| factor).min()).and_then(|(sum, least)| sum.checked_div(least));
        [of_all_kinds, self.total, by_weight].into_iter().flatten().min()
    }

    /// How many different limits can be left, or some number over `enough`.
    pub fn states(self, enough: usize) -> usize {
        let (mut seen, mut unvisited) = (rustc_hash::FxHashSet::default(), vec![self.normalized()]);
        while let Some(limits) = unvisited.pop().filter(|_| seen.len() <= enough) {
            if seen.insert(limits) {
                unvisited.extend(EditKind::NAMED.iter().filter_map(|&(_, kind)| limits.after(kind)));
            }
        }
        seen.len()
    }
}
