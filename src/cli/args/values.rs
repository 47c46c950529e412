//! The values of flags, and their parsers.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::files::decode::Encoding;
use crate::matcher::{MAX_BUDGET, parse_percent};
use crate::pattern::{Costs, EditCost, EditKind, MaxEdits};
use crate::relevance::Order;

/// With neither, it is `auto`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budget {
    pub cost: Option<u8>,
    pub percent: Option<u8>,
}

pub(crate) fn parse_budget(text: &str) -> Result<Budget, &'static str> {
    match (text.parse().ok().filter(|&cost| cost <= MAX_BUDGET), parse_percent(text)) {
        (None, None) if text != "auto" => {
            Err("the budget is auto, or a whole number from 0 to the limit of 254, or a percentage such as 15%")
        }
        (cost, percent) => Ok(Budget { cost, percent }),
    }
}

/// The values of a list such as `ins=1,swap=2`, by [`EditKind`].
fn by_kind<T>(
    list: &str,
    what: &str,
    parse: impl Fn(&str) -> Result<T, &'static str>,
) -> Result<[Option<T>; 4], String> {
    let mut values = [const { None }; 4];
    for item in list.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        let (edit, value) = item.split_once('=').ok_or_else(|| format!("{item:?} is not EDIT={what}, as in swap=2"))?;
        let unknown = || format!("unknown edit {:?}; the edits are ins, del, sub and swap", edit.trim());
        let kind = EditKind::NAMED.iter().position(|&(name, _)| name == edit.trim()).ok_or_else(unknown)?;
        values[kind] = Some(parse(value.trim()).map_err(|why| format!("{item:?}: {why}"))?);
    }
    Ok(values)
}

pub(crate) fn parse_costs(list: &str) -> Result<Costs, String> {
    let cost = |text: &str| match text {
        "off" => Ok(EditCost::Off),
        _ => text.parse().map(EditCost::Of).map_err(|_| "a cost is a whole number from 0, or off"),
    };
    let [ins, del, sub, swap] = by_kind(list, "COST", cost)?.map(Option::unwrap_or_default);
    Ok(Costs { ins, del, sub, swap })
}

pub(crate) fn parse_max_edits(list: &str) -> Result<MaxEdits, String> {
    let [ins, del, sub, swap] =
        by_kind(list, "COUNT", |text| text.parse().map_err(|_| "a count is a whole number from 0 to 255"))?;
    Ok(MaxEdits { ins, del, sub, swap })
}

/// `None` means that the encoding is detected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ChosenEncoding(pub Option<Encoding>);

pub(crate) fn parse_encoding(name: &str) -> Result<ChosenEncoding, String> {
    (name != "auto").then(|| name.parse()).transpose().map(ChosenEncoding)
}

/// What `--generate` can print. The names are ripgrep's.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Artifact {
    Man,
    CompleteBash,
    CompleteZsh,
    CompleteFish,
    CompletePowershell,
}

/// A number of bytes, with an optional K, M or G for a power of 1,024.
pub(crate) fn parse_size(text: &str) -> Result<u64, &'static str> {
    let units = [("K", 10), ("M", 20), ("G", 30), ("", 0)];
    let size =
        units.into_iter().find_map(|(unit, bits)| text.strip_suffix(unit)?.parse::<u64>().ok()?.checked_mul(1 << bits));
    size.ok_or("a size is a whole number, optionally followed by K, M or G, and is below 2^64 bytes")
}

pub(crate) fn parse_separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        &[byte] => Ok(byte),
        _ => Err("a path separator is one ASCII character"),
    }
}

/// When to use colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum When {
    Auto,
    Always,
    Never,
    Ansi,
}

/// What whole files can be sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum FileKey {
    Path,
    Modified,
    Accessed,
    Created,
    None,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum SortKey {
    Hits(Order),
    Files(FileKey),
}

impl ValueEnum for SortKey {
    fn value_variants<'a>() -> &'a [Self] {
        use FileKey::{Accessed, Created, Modified, None, Path};
        use SortKey::{Files, Hits};
        &[
            Hits(Order::Cost),
            Hits(Order::Relevance),
            Files(Path),
            Files(Modified),
            Files(Accessed),
            Files(Created),
            Files(None),
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Hits(order) => Some(PossibleValue::new(if *order == Order::Cost { "cost" } else { "relevance" })),
            Self::Files(key) => key.to_possible_value(),
        }
    }
}
