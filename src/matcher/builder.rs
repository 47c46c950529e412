//! The builder methods of [`Query`]. Each sets the field of its name.

use super::query::Query;
use crate::pattern::{Case, Costs, MaxEdits, Syntax, Weights};

impl Query {
    /// Adds an alternative pattern: a record matches if any of them does.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").or("dog"))?;
    /// assert_eq!(matcher.find("cat\ndog\nemu").len(), 2);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn or(mut self, pattern: impl Into<String>) -> Self {
        self.patterns.push(pattern.into());
        self
    }

    /// Adds a pattern that the record must also match.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").and("dog"))?;
    /// assert_eq!(matcher.find("cat\ndog and cat").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn and(mut self, pattern: impl Into<String>) -> Self {
        self.and.push(pattern.into());
        self
    }

    /// Adds a pattern that the record must not match.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").not("dog"))?;
    /// assert_eq!(matcher.find("cat\ndog and cat").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn not(mut self, pattern: impl Into<String>) -> Self {
        self.not.push(pattern.into());
        self
    }

    /// Sets the language of every pattern.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("a.c").syntax(Syntax::Literal))?;
    /// assert_eq!(matcher.find("a.c\nabc").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.syntax = syntax;
        self
    }

    /// Sets each pattern's budget.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").max_cost(1))?;
    /// assert_eq!(matcher.find("cot\ndog").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn max_cost(mut self, budget: u8) -> Self {
        self.max_cost = Some(budget);
        self
    }

    /// Sets the flat costs of the edits.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("^house$").costs(Costs { sub: EditCost::Off, ..Costs::default() }))?;
    /// assert_eq!(matcher.find("mouse\nhuose").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn costs(mut self, costs: Costs) -> Self {
        self.costs = costs;
        self
    }

    /// Sets the costs for single characters and pairs.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("aB").weights(Weights::preset("code")?))?;
    /// assert_eq!(matcher.find("a_b\na.b").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn weights(mut self, weights: Weights) -> Self {
        self.weights = weights;
        self
    }

    /// Sets whether letter case matters.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").case(Case::Sensitive))?;
    /// assert_eq!(matcher.find("cat\nCat").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn case(mut self, case: Case) -> Self {
        self.case = case;
        self
    }

    /// Allows no word character just before or just after a span.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").word(true))?;
    /// assert_eq!(matcher.find("a cat\ncatalog").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn word(mut self, yes: bool) -> Self {
        self.word = yes;
        self
    }

    /// Makes a span be the whole record.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").whole_record(true))?;
    /// assert_eq!(matcher.find("cat\na cat").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn whole_record(mut self, yes: bool) -> Self {
        self.whole_record = yes;
        self
    }

    /// Selects only the records of least cost, however high, unless there is a `max_cost`.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").best(true))?;
    /// assert_eq!(matcher.find("cot\ndog").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn best(mut self, yes: bool) -> Self {
        self.best = yes;
        self
    }

    /// Selects only the records of least cost within the budget.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("state").closest(true))?;
    /// assert_eq!(matcher.find("static\nstate").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn closest(mut self, yes: bool) -> Self {
        self.closest = yes;
        self
    }

    /// Drops the punctuation that an edit lets a span take in at its ends.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("receive").tight(true))?;
    /// assert_eq!(matcher.find("receiv, then")[0].spans[0].end, 6);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn tight(mut self, yes: bool) -> Self {
        self.tight = yes;
        self
    }

    /// Makes only the spans with a cost tight. Most replacements by regex need this.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("print (.*)").replacement("print($1)").keep_exact(true))?;
    /// assert_eq!(matcher.find("print 'hi'")[0].replacements, ["print('hi')"]);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn keep_exact(mut self, yes: bool) -> Self {
        self.keep_exact = yes;
        self
    }

    /// Adds a text that a tight span may have. Other spans are not reported.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("receive").spelling("recieve"))?;
    /// assert_eq!(matcher.find("receive\nrecieve\nreceve").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn spelling(mut self, text: impl Into<String>) -> Self {
        self.spellings.push(text.into());
        self
    }

    /// Reports no span that costs less.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("receive").min_cost(1))?;
    /// assert_eq!(matcher.find("recieve and receive")[0].spans.len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn min_cost(mut self, cost: u32) -> Self {
        self.min_cost = cost;
        self
    }

    /// Selects the records that do not match.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").invert(true))?;
    /// assert_eq!(matcher.find("cat\ndog\nemu").len(), 2);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn invert(mut self, yes: bool) -> Self {
        self.invert = yes;
        self
    }

    /// Separates records by a regex, instead of by line ends.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").delimiter(";"))?;
    /// assert_eq!(matcher.find("cat;dog;cat").len(), 2);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn delimiter(mut self, regex: impl Into<String>) -> Self {
        self.delimiter = Some(regex.into());
        self
    }

    /// Makes the delimiter the start of its record.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new(";cat").delimiter(";").keep_delimiter(true))?;
    /// assert_eq!(matcher.find("cat;dog;cat")[0].record, 7..11);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn keep_delimiter(mut self, yes: bool) -> Self {
        self.keep_delimiter = yes;
        self
    }

    /// Sets each pattern's budget to a percentage of its literal characters.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("abcdefghij").max_cost_percent(30))?;
    /// assert_eq!(matcher.find("abcdefg\nabcdef").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn max_cost_percent(mut self, percent: u8) -> Self {
        self.max_cost_percent = Some(percent);
        self
    }

    /// Lets a match reach across lines.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new(r"cat\ndog").multiline(true))?;
    /// assert_eq!(matcher.find("emu\na cat\r\ndog\n")[0].record, 4..14);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn multiline(mut self, yes: bool) -> Self {
        self.multiline = yes;
        self
    }

    /// Searches as if there were no white space.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("a + b").ignore_space(true).syntax(Syntax::Literal))?;
    /// assert_eq!(matcher.find("a+b\na\t+  b").len(), 2);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn ignore_space(mut self, yes: bool) -> Self {
        self.ignore_space = yes;
        self
    }

    /// Asks for the edits of each span.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("receive").edits(true))?;
    /// let edit = matcher.find("recieve")[0].edits[0][0];
    /// assert_eq!((edit.kind, edit.start, edit.end), (EditKind::Swap, 3, 5));
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn edits(mut self, yes: bool) -> Self {
        self.edits = yes;
        self
    }

    /// Asks for the text to put in the place of each span.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new(r"receive\((\w+)\)").replacement("take($1)"))?;
    /// assert_eq!(matcher.find("recieve(mail)")[0].replacements, ["take(mail)"]);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn replacement(mut self, template: impl Into<String>) -> Self {
        self.replacement = Some(template.into());
        self
    }

    /// Gives each replacement the case of its span.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").replacement("dog").preserve_case(true))?;
    /// assert_eq!(matcher.find("Cat CAT")[0].replacements, ["Dog", "DOG"]);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn preserve_case(mut self, yes: bool) -> Self {
        self.preserve_case = yes;
        self
    }

    /// Caps the number of edits of each kind.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("^house$").max_edits(MaxEdits { del: Some(0), ..MaxEdits::default() }))?;
    /// assert_eq!(matcher.find("hose\nmouse").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn max_edits(mut self, caps: MaxEdits) -> Self {
        self.max_edits = caps;
        self
    }

    /// Asks which pattern each span matches.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("cat").or("dog").pattern_index(true))?;
    /// assert_eq!(matcher.find("dog and cat")[0].patterns, [1, 0]);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn pattern_index(mut self, yes: bool) -> Self {
        self.pattern_index = yes;
        self
    }

    /// Forces an engine, which changes the speed and never the result.
    ///
    /// ```
    /// # use nearmiss::*;
    /// let matcher = Matcher::new(&Query::new("receive").engine("myers"))?;
    /// assert_eq!(matcher.find("recieve").len(), 1);
    /// # Ok::<(), QueryError>(())
    /// ```
    #[must_use]
    pub fn engine(mut self, name: impl Into<String>) -> Self {
        self.engine = Some(name.into());
        self
    }
}
