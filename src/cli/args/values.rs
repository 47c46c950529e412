//! The values of flags, and their parsers.

use crate::files::decode::Encoding;
use crate::matcher::MAX_BUDGET;
use crate::pattern::{Costs, EditCost};

/// `None` is `auto`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget(pub Option<u8>);

pub(crate) fn parse_budget(text: &str) -> Result<Budget, &'static str> {
    match text.parse() {
        Ok(budget @ 0..=MAX_BUDGET) => Ok(Budget(Some(budget))),
        _ if text == "auto" => Ok(Budget(None)),
        _ => Err("the budget is auto, or a whole number from 0 to the limit of 254"),
    }
}

pub(crate) fn parse_costs(list: &str) -> Result<Costs, String> {
    let mut costs = Costs::default();
    for item in list.split(',').map(str::trim).filter(|item| !item.is_empty()) {
        let (edit, cost) = item.split_once('=').ok_or_else(|| format!("{item:?} is not EDIT=COST, as in swap=2"))?;
        let unknown = || format!("unknown edit {:?}; the edits are ins, del, sub and swap", edit.trim());
        let slot = costs.by_name(edit.trim()).ok_or_else(unknown)?;
        *slot = match cost.trim() {
            "off" => EditCost::Off,
            cost => {
                EditCost::Of(cost.parse().map_err(|_| format!("{item:?}: a cost is a whole number from 0, or off"))?)
            }
        };
    }
    Ok(costs)
}

/// `None` means that the encoding is detected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ChosenEncoding(pub Option<Encoding>);

pub(crate) fn parse_encoding(name: &str) -> Result<ChosenEncoding, String> {
    (name != "auto").then(|| name.parse()).transpose().map(ChosenEncoding)
}

/// What `--generate` can print. The names are ripgrep's.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Artifact {
    Man,
    CompleteBash,
    CompleteZsh,
    CompleteFish,
    CompletePowershell,
}
