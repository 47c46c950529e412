//! Spellings, a line each: as JSON, as a table on a terminal, or separated by tabs.

use std::io::{self, IsTerminal};

use unicode_width::UnicodeWidthStr;

use super::escape::escape_controls;
use super::json::push_string;
use crate::relevance::Spelling;

/// A longer text does not widen its column.
const MAX_COLUMN: usize = 40;

pub(in crate::cli) fn spelling_lines(spellings: &[Spelling], is_json: bool) -> Vec<u8> {
    if is_json {
        return spellings.iter().flat_map(object).collect();
    }
    let shown = |text| escape_controls(text).replace('\t', "\\x09");
    let rows = Vec::from_iter(spellings.iter().map(|it| (shown(&it.text), it.cost, it.count, shown(&it.example))));
    if !io::stdout().is_terminal() || rows.is_empty() {
        let lines = rows.iter().map(|(text, cost, count, example)| format!("{text}\t{cost}\t{count}\t{example}\n"));
        return lines.collect::<String>().into_bytes();
    }
    let column = rows.iter().map(|(text, ..)| text.width()).max().unwrap_or(0).clamp("spelling".len(), MAX_COLUMN);
    let mut table = format!("{:column$}  cost     count  most often in\n", "spelling");
    for (text, cost, count, example) in &rows {
        let padding = " ".repeat(column.saturating_sub(text.width()));
        table += &format!("{text}{padding}  {cost:4}  {count:8}  {example}\n");
    }
    table.into_bytes()
}

fn object(Spelling { text, cost, count, example }: &Spelling) -> Vec<u8> {
    let mut out = br#"{"text":"#.to_vec();
    push_string(&mut out, text);
    out.extend(format!(r#","cost":{cost},"count":{count},"example":"#).as_bytes());
    push_string(&mut out, example);
    out.extend(b"}\n");
    out
}
