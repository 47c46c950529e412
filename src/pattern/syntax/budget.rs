//! Parses the budget of a group, in the notation of TRE (`{~1}`, `{+1-1#2}`) or of Python's `regex` (`{e<=1}`,
//! `{i<=1,d<=2}`). Both also have a sum such as `{1i+2d+1s<4}`.

use crate::pattern::edit_limits::{EditKind, EditLimits};

/// The letters of the kinds in the order of [`EditKind`], and then that of all edits.
const LETTERS: &str = "idste";
const TOTAL: usize = 4;

/// What the text between the braces allows. `None` if it is not meant as a budget.
///
/// Code is full of `{id}` and `{e}`. So a word is no budget, and one without a number is one only after a group.
pub(super) fn parse(text: &str, follows_group: bool) -> Option<Result<EditLimits, &'static str>> {
    let is_of_budget = |c: char| LETTERS.contains(c) || "+-#~<".contains(c);
    let constraints = text.split(':').next().unwrap_or(text);
    let is_budget = constraints.contains(is_of_budget)
        && constraints.chars().all(|c| is_of_budget(c) || c.is_ascii_digit() || "=, ".contains(c))
        && !constraints.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_alphabetic))
        && (follows_group || constraints.contains(|c: char| c.is_ascii_digit()));
    let parser =
        Parser { rest: text, limits: EditLimits::default(), named: [false; 5], summed: [false; 4], is_tre: false };
    is_budget.then(|| parser.all())
}

struct Parser<'a> {
    rest: &'a str,
    limits: EditLimits,
    /// Which of [`LETTERS`] have been mentioned.
    named: [bool; 5],
    /// Which kinds are terms of the sum.
    summed: [bool; 4],
    is_tre: bool,
}

impl Parser<'_> {
    fn all(mut self) -> Result<EditLimits, &'static str> {
        while !self.rest.trim_start_matches([' ', ',']).is_empty() {
            self.rest = self.rest.trim_start_matches([' ', ',']);
            self.constraint()?;
        }
        // TRE counts a kind that the sum leaves out, and Python does not.
        for (factor, is_summed) in self.limits.factors.iter_mut().zip(self.summed) {
            *factor += u32::from(self.is_tre && !is_summed);
        }
        // Naming a kind forbids the others. Neither notation has swaps, so naming those only adds them to `e`.
        let swap = EditKind::Swap as usize;
        let allows_all = !self.named[..swap].contains(&true) && (self.named[TOTAL] || !self.named[swap]);
        for (kind, most) in self.limits.kinds.iter_mut().enumerate() {
            if !self.named[kind] && (!allows_all || kind == swap) {
                *most = Some(0);
            }
        }
        Ok(self.limits)
    }

    fn constraint(&mut self) -> Result<(), &'static str> {
        if self.take(":") {
            return Err("a budget with a set of characters after `:` is not supported");
        }
        if let Some(&(_, which)) = [("+", 0), ("-", 1), ("#", 2), ("~", TOTAL)].iter().find(|(sign, _)| self.take(sign))
        {
            let most = self.number()?;
            self.limit(which, most);
            self.is_tre = true;
            return Ok(());
        }
        let factor = self.number()?;
        match (factor, self.letter()) {
            (None, Some(which)) if !self.rest.starts_with('+') => self.maximum().map(|most| self.limit(which, most)),
            (_, Some(which)) => self.sum(factor, which),
            (Some(_), None) if self.rest.starts_with('<') => Err("a minimum number of edits is not supported"),
            (Some(_), None) => Err("a repeat count and a budget in one pair of braces are not supported"),
            (None, None) => Err("this is not a budget: write one such as {e<=1}, {i<=1,d<=2}, {~1} or {1i+2d+1s<4}"),
        }
    }

    /// The terms from the one that has just been read, and their maximum.
    fn sum(&mut self, mut factor: Option<u32>, mut which: usize) -> Result<(), &'static str> {
        const TERMS: &str = "a sum in a budget has terms such as 2i, 1d, 1s and 1t, and then a maximum";
        loop {
            *self.limits.factors.get_mut(which).ok_or(TERMS)? = factor.unwrap_or(1);
            (self.named[which], self.summed[which]) = (true, true);
            // TRE does not need the plus.
            if !self.take("+") && !self.rest.trim_start().starts_with(|c: char| c.is_ascii_digit()) {
                break;
            }
            self.rest = self.rest.trim_start();
            (factor, which) = (self.number()?, self.letter().ok_or(TERMS)?);
        }
        self.limits.weighted = Some(self.maximum()?.ok_or(TERMS)?);
        Ok(())
    }

    fn limit(&mut self, which: usize, most: Option<u32>) {
        *self.limits.kinds.get_mut(which).unwrap_or(&mut self.limits.total) = most;
        self.named[which] = true;
    }

    /// `<=N` or `<N`, if one follows.
    fn maximum(&mut self) -> Result<Option<u32>, &'static str> {
        if !self.take("<") {
            return Ok(None);
        }
        let excluded = u32::from(!self.take("="));
        let most = self.number()?.and_then(|number| number.checked_sub(excluded));
        most.map(Some).ok_or("a budget's maximum is <=N for N from 0, or <N for N from 1")
    }

    fn number(&mut self) -> Result<Option<u32>, &'static str> {
        let digits;
        (digits, self.rest) =
            self.rest.split_at(self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len()));
        let number = (!digits.is_empty()).then(|| digits.parse::<u8>().map(u32::from));
        number.transpose().map_err(|_| "a number in a budget is over the limit of 255")
    }

    fn letter(&mut self) -> Option<usize> {
        let which = LETTERS.find(self.rest.chars().next()?)?;
        self.rest = &self.rest[1..];
        Some(which)
    }

    /// Skips `sign` and the spaces around it, if it is next.
    fn take(&mut self, sign: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(sign);
        after.map(|after| self.rest = after.trim_start()).is_some()
    }
}
