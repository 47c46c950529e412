//! Seeded queries, with texts that nearly match them.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{Case, Costs, EditCost, Matcher, MaxEdits, Query, Weights};

/// Few letters make near matches common. Some share their last byte, or fold across ASCII's edge.
const ALPHABETS: [&str; 7] =
    ["abc", "abcdefgh_ ", "abAB_ 1", "aéжЖ😀 b", "acgt", "abcdefghijklmnop-", "kK\u{212a}жѶ世sſ"];

/// The seeds of a property test. `NEARMISS_SEEDS=FIRST..END` replays one or tries more.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("NEARMISS_SEEDS") else { return 0..count };
    let (first, end) = range.split_once("..").expect("NEARMISS_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

pub(crate) struct Generator {
    pub rng: Rng,
    letters: Vec<char>,
    /// Plain strings only, which every engine should serve.
    plain: bool,
    /// Near matches get white space at random.
    is_spaced: bool,
    /// A string of each pattern made so far.
    samples: Vec<String>,
    /// Near matches are cut to this length, as the reference matcher is slow.
    pub longest_sample: usize,
    /// The last weights that were made, as a request spells them.
    pub weights_json: Value,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let letters = rng.choice(ALPHABETS).unwrap().chars().collect();
        Self {
            plain: rng.u8(..5) == 0,
            rng,
            letters,
            is_spaced: false,
            samples: Vec::new(),
            longest_sample: 120,
            weights_json: Value::Null,
        }
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn letter(&mut self) -> char {
        self.letters[self.rng.usize(..self.letters.len())]
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn position(&mut self) -> (String, String) {
        let (c, other) = (self.letter(), self.letter());
        let escape = |c: char| regex_syntax::escape(&c.to_string());
        let source = match self.rng.u8(..30) {
            _ if self.plain => return (escape(c), c.into()),
            0..3 => format!("[{}{}]", escape(c), escape(other)),
            3 => self.pick(&[".", "[^q]", r"(?-i:[\w\W])"]).to_owned(),
            _ => escape(c),
        };
        let repeats = [("?", 0, 1), ("*", 0, 3), ("+", 1, 3), ("{1,3}", 1, 3), ("{2,9}", 2, 9), ("*", 20, 90)];
        let (repeat, min, max) = if self.chance(12) { self.pick(&repeats) } else { ("", 1, 1) };
        (source + repeat, c.to_string().repeat(self.rng.usize(min..=max)))
    }

    /// A regex of `size` positions, and a string that it matches.
    fn regex(&mut self, size: usize) -> (String, String) {
        if size == 1 {
            return self.position();
        }
        let cut = self.rng.usize(1..size);
        let ((left, a), (right, b)) = (self.regex(cut), self.regex(size - cut));
        match if self.plain { u8::MAX } else { self.rng.u8(..100) } {
            0..7 => (format!("(?:{left}|{right})"), if self.rng.bool() { a } else { b }),
            7..9 => (format!("(?:{left})*{right}"), a.repeat(self.rng.usize(..3)) + &b),
            9..11 => (format!("{left}(?:{right})+"), a + &b.repeat(self.rng.usize(1..3))),
            11..13 => (format!("{left}(?:{right})?"), a + &b.repeat(self.rng.usize(..2))),
            13..16 => (format!("(?exact:{left}){right}"), a + &b),
            16 => (format!("{left}{}{right}", self.pick(&[r"\b", r"\B", r"\<", "(?m:$)", r"(?-u:\b)"])), a + &b),
            17..19 => (format!("{left}.*{right}"), a + &self.noise(70) + &b),
            _ => (left + &right, a + &b),
        }
    }

    pub fn pattern(&mut self) -> String {
        let sizes =
            self.pick(&[1..5, 4..9, 4..9, 8..16, 8..16, 8..16, 16..30, 16..30, 16..30, 60..80].each_ref()).clone();
        let size = self.rng.usize(sizes);
        let (source, sample) = self.regex(size);
        self.samples.push(sample);
        let [start, end] = ["^", "$"].map(|anchor| if !self.plain && self.chance(5) { anchor } else { "" });
        format!("{start}{source}{end}")
    }

    fn edit_cost(&mut self) -> EditCost {
        let cost = self.pick(&[0, 1, 1, 1, 1, 1, 2, 2, 2, 3]);
        if self.chance(20) { EditCost::Off } else { EditCost::Of(cost) }
    }

    fn weights(&mut self) -> Weights {
        if self.chance(40) {
            self.weights_json = self.pick(&["code", "code", "keyboard", "ocr", "accents", "iupac"]).into();
            return serde_json::from_value(self.weights_json.clone()).unwrap();
        }
        let mut table = json!({});
        for (edit, length) in [("ins", 1), ("del", 1), ("sub", 2), ("sub", 2), ("sub", 2)] {
            let key: String = (0..length).map(|_| self.letter()).collect();
            table[edit][key] = json!(self.pick(&[Some(0), Some(1), Some(1), Some(3), None]));
        }
        self.weights_json = table.clone();
        serde_json::from_value(table).unwrap()
    }

    /// One pattern, with random costs and bounds.
    pub fn query(&mut self) -> Query {
        let mut query = Query::new(self.pattern());
        query.max_cost = self.pick(&[None, Some(0), Some(1), Some(1), Some(2), Some(2), Some(3), Some(5), Some(8)]);
        query.case = self.pick(&[Case::Smart, Case::Insensitive, Case::Sensitive]);
        (query.word, query.whole_record) = (self.chance(10), self.chance(5));
        match self.rng.u8(..10) {
            0..4 => {}
            4..6 => query.costs.swap = EditCost::Off,
            6..8 => {
                let [ins, del, sub, swap] = [(); 4].map(|()| self.edit_cost());
                query.costs = Costs { ins, del, sub, swap };
            }
            _ => {
                let flat = self.pick(&[EditCost::Default, EditCost::Of(2)]);
                (query.costs, query.weights) = (Costs { ins: flat, del: flat, sub: flat, swap: flat }, self.weights());
            }
        }
        query
    }

    /// A plain string.
    pub fn word(&mut self, size: usize) -> String {
        self.plain = true;
        let (source, sample) = self.regex(size);
        self.samples.push(sample);
        source
    }

    /// A query of `size` positions of a shape that the classic engines know, with flat costs.
    pub fn classic_query(&mut self, size: usize) -> Query {
        let shape = self.rng.u8(..3);
        self.plain = shape == 0;
        let (source, sample) = match shape {
            1 => (0..size).map(|_| self.position()).unzip(),
            _ => self.regex(size),
        };
        self.samples.push(sample);
        self.longest_sample = self.longest_sample.min(3 * size + 40);
        let mut query = Query::new(source);
        query.max_cost = Some(self.pick(&[0, 0, 1, 2, 3, 6, 20]));
        query.case = self.pick(&[Case::Insensitive, Case::Sensitive]);
        query.costs.swap = self.pick(&[EditCost::Default, EditCost::Off]);
        query.whole_record = self.chance(40);
        query
    }

    /// A list of about so many patterns, mostly words.
    pub fn list_query(&mut self, count: usize) -> Query {
        let mut query = self.query();
        (query.max_cost, query.whole_record) = (self.pick(&[None, Some(0), Some(1), Some(1), Some(2), Some(4)]), false);
        if self.chance(20) {
            query.weights = Weights::preset(self.pick(&["code", "accents"])).unwrap();
        }
        let odd_ones = self.pick(&[0, 0, 5, 30]);
        for _ in 0..count {
            self.plain = !self.chance(odd_ones);
            let size = self.rng.usize(if odd_ones == 0 { 9..28 } else { 4..16 });
            let (source, sample) = self.regex(size);
            query.patterns.push(source);
            self.samples.push(sample);
        }
        query
    }

    /// Also lists, `and`, `not`, `best`, `invert` and delimiters.
    pub fn compound_query(&mut self) -> Query {
        let mut query = self.query();
        for (list, percent) in [(&mut query.patterns, 50), (&mut query.and, 20), (&mut query.not, 20)] {
            while list.len() < 4 && self.chance(percent) {
                list.push(self.pattern());
            }
        }
        query.invert = self.chance(15);
        query.best = !query.invert && self.chance(15);
        query.delimiter = self.chance(25).then(|| self.pick(&[r"\n\n+", ";", r"\n\n|;"]).to_owned());
        query
    }

    /// A query that reaches across lines, ignores white space, or keeps its delimiter. Texts then have more white space.
    pub fn query_across(&mut self) -> Query {
        let ignores_space = self.chance(50);
        self.letters.extend([' ', if ignores_space { '\u{a0}' } else { '\n' }]);
        (self.longest_sample, self.is_spaced) = (self.longest_sample.min(40), ignores_space);
        loop {
            self.samples.clear();
            let mut query = if self.chance(70) { self.query() } else { self.compound_query() };
            query.multiline = query.delimiter.is_none() && (!ignores_space || self.chance(70));
            (query.ignore_space, query.keep_delimiter) = (ignores_space, query.delimiter.is_some() && self.chance(60));
            if self.chance(20) {
                (query.max_cost, query.max_cost_percent) = (None, Some(self.pick(&[10, 20, 35])));
            }
            if Matcher::new(&query).is_ok() {
                return query;
            }
        }
    }

    /// A query with budgets for groups, caps on the kinds of edits, or rewrites.
    pub fn query_with_rules(&mut self) -> Query {
        const BUDGETS: [&str; 9] =
            ["", "{e<=1}", "{~2}", "{+1-1}", "{s<=2}", "{1i+2d+1s<4}", "{e<=2,t<=1}", "{e<2}+", "{d,e<=2}"];
        let (mut query, has_groups) = (self.query(), self.chance(60));
        let (mut source, mut sample) = (String::new(), String::new());
        for _ in 0..self.rng.usize(1..4) {
            let size = self.rng.usize(2..7);
            let (part, its_sample) = self.regex(size);
            let budget = if has_groups { self.pick(&BUDGETS) } else { "" };
            source += &budget
                .strip_suffix('+')
                .map_or(format!("({part}){budget}"), |budget| format!("(?:({part}){budget})+"));
            sample += &its_sample;
        }
        query.max_cost = self.pick(&[None, None, Some(1), Some(2), Some(3)]);
        if self.chance(40) {
            let [ins, del, sub, swap] = [(); 4].map(|()| self.pick(&[None, Some(0), Some(1), Some(2)]));
            query.max_edits = MaxEdits { ins, del, sub, swap };
        }
        (query.patterns, self.samples, self.longest_sample) = (vec![source], vec![sample.clone()], 25);
        if self.chance(40) {
            let rewrites = [(); 3].map(|()| {
                let (start, length) = (self.rng.usize(..=sample.chars().count()), self.rng.usize(..4));
                let pattern = String::from_iter(sample.chars().skip(start).take(length));
                let text = format!("{}{}", self.letter(), self.noise(2));
                self.samples.push(sample.replacen(&pattern, &text, 1));
                json!({"pattern": pattern, "text": text, "cost": self.pick(&[0, 1, 1, 2])})
            });
            self.weights_json = json!({"rewrite": rewrites});
            query.weights = serde_json::from_value(self.weights_json.clone()).unwrap();
        }
        query
    }

    /// Adds composed and decomposed letters to the patterns and texts that follow.
    pub fn add_marks(&mut self) {
        let letters = self.pick(&["üu\u{308}Ü", "ệêe\u{323}\u{302}", "각가\u{1100}\u{1161}\u{11a8}"]);
        self.letters.extend(letters.chars());
    }

    /// A snippet of so many characters, and a text with copies of it that have up to 12% of edits.
    pub fn snippet(&mut self, size: usize) -> (Query, String) {
        let snippet = String::from_iter((0..size).map(|_| self.letter()));
        let mut text = String::new();
        for _ in 0..6 {
            let (edits, apart) = (self.rng.usize(..=size / 8), self.pick(&[0, 30, 600]));
            let copy = self.with_typos(snippet.chars().collect(), edits);
            text += &(self.noise(apart) + &copy);
        }
        (Query::new(snippet).syntax("snippet".parse().unwrap()), self.with_spaces(&text))
    }

    fn with_spaces(&mut self, text: &str) -> String {
        let spaces = [" ", " ", "\t", "\n", "\r\n    ", "\r \n", "\u{2003}", "\n\n\n"];
        text.chars().map(|c| format!("{c}{}", if self.chance(15) { self.pick(&spaces) } else { "" })).collect()
    }

    /// Sets some of the options that choose among records and spans. Spellings are taken from the spans in `text`.
    pub fn choose_among_hits(&mut self, query: &mut Query, text: &str) {
        (query.tight, query.closest) = (self.chance(60), !query.invert && self.chance(40));
        query.keep_exact = self.chance(25);
        if self.chance(20) {
            query.min_cost = self.pick(&[1, 1, 2]);
        }
        if self.chance(30) {
            let all = query.clone().tight(true).invert(false).closest(false);
            let spans = Vec::from_iter(Matcher::new(&all).unwrap().find(text).into_iter().flat_map(|hit| hit.spans));
            for span in self.rng.choose_multiple(spans, 3) {
                query.spellings.push(text[span.start..span.end].replace("\r\n", "\n").replace('\r', "\n"));
            }
        }
    }

    fn noise(&mut self, most: usize) -> String {
        (0..self.rng.usize(..=most)).map(|_| self.letter()).collect()
    }

    /// A string of one of the patterns, with a few typos.
    pub fn near_match(&mut self) -> String {
        let chars = self.samples[self.rng.usize(..self.samples.len())].chars().take(self.longest_sample).collect();
        let typos = self.pick(&[0, 1, 1, 1, 2, 2, 3, 5]);
        let text = self.with_typos(chars, typos);
        if self.is_spaced { self.with_spaces(&text) } else { text }
    }

    fn with_typos(&mut self, mut chars: Vec<char>, count: usize) -> String {
        for _ in 0..count {
            let at = self.rng.usize(..=chars.len());
            let c = if self.chance(5) { self.pick(&['ß', '語', '🙂', '_', '\u{301}']) } else { self.letter() };
            match self.rng.u8(..4) {
                0 if at < chars.len() => drop(chars.remove(at)),
                1 if at < chars.len() => chars[at] = c,
                2 if at + 1 < chars.len() => chars.swap(at, at + 1),
                _ => chars.insert(at, c),
            }
        }
        chars.into_iter().collect()
    }

    /// About so many lines, with every kind of line end. Filler moves the matches across block edges.
    pub fn text(&mut self, lines: usize) -> String {
        let mut text = String::new();
        for _ in 0..lines {
            for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
                let [before, after] = [(); 2].map(|()| self.pick(&[0, 0, 3, 10]));
                text.extend([self.noise(before), self.near_match(), self.noise(after)]);
            }
            if self.chance(20) {
                let filler = self.pick(&["#", "#", "#", "§", "—"]);
                text += &filler.repeat(self.rng.usize(..50));
            }
            text += self.pick(&["\n", "\n", "\n", "\r\n", "\r", "\n\n", ";\r\n\r\n"]);
        }
        if self.chance(30) {
            text += &self.near_match();
        }
        text
    }
}
