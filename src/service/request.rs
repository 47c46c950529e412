//! The fields of a request, read one by one so that an error can name its field.

use std::path::PathBuf;
use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::error::{Error, Result};
use crate::files::file_types::FileTypes;
use crate::files::globs::Globs;
use crate::matcher::{MAX_BUDGET, Query, parse_percent};
use crate::pattern::{Costs, EditCost, QueryError};
use crate::relevance::Order;
use crate::workspace::Config;
use crate::workspace::focus::FocusUris;
use crate::workspace::uri::Uri;

#[derive(serde::Deserialize)]
#[serde(transparent)]
pub(crate) struct Params(Map<String, Value>);

pub(crate) enum ScopeField {
    Workspace,
    /// The workspace with its ignored and excluded files.
    All,
    Open,
    /// Those of these that are open.
    Documents(Vec<Uri>),
    Uri(Uri),
}

/// The standard's `RelativePattern`.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct BasedGlob {
    base_uri: Uri,
    pattern: String,
}

/// The plain globs of a field, and those with a folder of their own.
type GlobLists = (Vec<String>, Vec<(PathBuf, String)>);

impl Params {
    /// `None` if it is left out or `null`.
    pub fn optional<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        self.given(name)
            .map(|value| T::deserialize(value).map_err(|error| Error::invalid_field(name, error)))
            .transpose()
    }

    pub fn required<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| Error::invalid_field(name, "it is required"))
    }

    pub fn query(&self) -> Result<Query> {
        let flag = |name| self.optional(name).map(Option::unwrap_or_default);
        self.required::<Value>("pattern")?;
        let (max_cost, max_cost_percent) = self.budget()?;
        Ok(Query {
            patterns: self.strings("pattern")?,
            and: self.strings("and")?,
            not: self.strings("not")?,
            syntax: self.choice("syntax")?,
            max_cost,
            max_cost_percent,
            max_edits: self.optional("maxEdits")?.unwrap_or_default(),
            costs: self.costs()?,
            weights: self.optional("weights")?.unwrap_or_default(),
            case: self.choice("case")?,
            word: flag("word")?,
            whole_record: flag("wholeRecord")?,
            best: flag("best")?,
            closest: flag("closest")?,
            tight: flag("tight")?,
            keep_exact: flag("keepExact")?,
            spellings: self.strings("spellings")?,
            min_cost: self.optional("minCost")?.unwrap_or(0),
            invert: flag("invert")?,
            delimiter: self.optional("delimiter")?,
            keep_delimiter: flag("keepDelimiter")?,
            multiline: flag("multiline")?,
            ignore_space: flag("ignoreSpace")?,
            edits: flag("edits")?,
            pattern_index: flag("patternIndex")?,
            replacement: self.optional("replacement")?,
            preserve_case: flag("preserveCase")?,
            engine: self.optional("engine")?,
        })
    }

    pub fn globs(&self, config: &Config) -> Result<Option<Globs>> {
        let (include, based_include) = self.glob_lists("include", config)?;
        let (exclude, based_exclude) = self.glob_lists("exclude", config)?;
        let (types, exclude_types) = (self.strings("types")?, self.strings("excludeTypes")?);
        let globs = Globs::new(&include, &exclude)
            .and_then(|globs| globs.with_based(based_include, based_exclude))
            .and_then(|globs| globs.with_types(|| Ok(FileTypes::default()), &types, &exclude_types));
        Ok(Some(globs.map_err(Error::invalid)?).filter(|globs| !globs.is_empty()))
    }

    pub fn order(&self) -> Result<Order> {
        self.choice("order")
    }

    pub fn focus(&self) -> Result<FocusUris> {
        // An editor's unnamed buffer has an empty name.
        let uris = |field: &str, texts: Vec<String>| -> Result<Vec<Uri>> {
            let named = texts.iter().filter(|text| !text.is_empty());
            named.map(|text| text.parse().map_err(|error| Error::invalid_field(field, error))).collect()
        };
        let near = uris("near", Vec::from_iter(self.optional("near")?))?.pop();
        Ok(FocusUris { near, recent: uris("recent", self.optional("recent")?.unwrap_or_default())? })
    }

    /// `None` for all hits, which a limit of 0 asks for.
    pub fn limit(&self, default: usize) -> Result<Option<usize>> {
        Ok(Some(self.optional("limit")?.unwrap_or(default)).filter(|&limit| limit > 0))
    }

    pub fn scope(&self) -> Result<ScopeField> {
        match self.given("scope") {
            None => Ok(ScopeField::Workspace),
            Some(name) if name == "workspace" => Ok(ScopeField::Workspace),
            Some(name) if name == "open" => Ok(ScopeField::Open),
            Some(name) if name == "all" => Ok(ScopeField::All),
            Some(scope) if scope["open"].is_array() => serde_json::from_value(scope["open"].clone())
                .map(ScopeField::Documents)
                .map_err(|error| Error::invalid_field("scope", error)),
            Some(scope) => match scope["uri"].as_str() {
                Some(uri) => uri.parse().map(ScopeField::Uri).map_err(|error| Error::invalid_field("scope", error)),
                None => Err(Error::invalid_field(
                    "scope",
                    r#"it must be "workspace", "all", "open", {"open": […]} or {"uri": …}"#,
                )),
            },
        }
    }

    /// Lua cannot tell an empty object from an empty list, so both mean the default, as `null` does.
    fn given(&self, name: &str) -> Option<&Value> {
        let is_empty = |value: &Value| name != "pattern" && (*value == json!([]) || *value == json!({}));
        self.0.get(name).filter(|value| !value.is_null() && !is_empty(value))
    }

    fn strings(&self, name: &str) -> Result<Vec<String>> {
        match self.given(name) {
            Some(Value::String(only)) => Ok(vec![only.clone()]),
            _ => self.optional(name).map(Option::unwrap_or_default),
        }
        .map_err(|_| Error::invalid_field(name, "it must be a string or a list of strings"))
    }

    fn glob_lists(&self, name: &str, config: &Config) -> Result<GlobLists> {
        let Some(Value::Array(globs)) = self.given(name) else { return Ok((self.strings(name)?, Vec::new())) };
        let (mut plain, mut based) = GlobLists::default();
        for glob in globs {
            if let Value::String(glob) = glob {
                plain.push(glob.clone());
                continue;
            }
            let BasedGlob { base_uri, pattern } = serde_json::from_value(glob.clone())
                .map_err(|_| Error::invalid_field(name, "each glob must be a string or {baseUri, pattern}"))?;
            let no_folder = || Error::invalid_field(name, format!("{base_uri} is not a folder on disk"));
            based.push((config.path_of(&base_uri).ok_or_else(no_folder)?, pattern));
        }
        Ok((plain, based))
    }

    fn choice<T: FromStr<Err = QueryError> + Default>(&self, name: &str) -> Result<T> {
        let chosen = self.optional::<String>(name)?.map(|choice| choice.parse());
        chosen.unwrap_or_else(|| Ok(T::default())).map_err(|error| Error::invalid_field(name, error))
    }

    /// As a cost, or as a percentage.
    fn budget(&self) -> Result<(Option<u8>, Option<u8>)> {
        let Some(value) = self.given("maxCost").filter(|&value| value != "auto") else { return Ok((None, None)) };
        let cost = value.as_u64().filter(|&budget| budget <= MAX_BUDGET.into()).map(|budget| budget as u8);
        let forms = r#"it must be "auto", or a whole number from 0 to 254, or a percentage such as "15%""#;
        Some((cost, value.as_str().and_then(parse_percent)))
            .filter(|&budget| budget != (None, None))
            .ok_or_else(|| Error::invalid_field("maxCost", forms))
    }

    fn costs(&self) -> Result<Costs> {
        let mut costs = Costs::default();
        for (edit, value) in self.optional::<Map<String, Value>>("costs")?.unwrap_or_default() {
            let unknown =
                || Error::invalid_field("costs", format!("unknown edit {edit:?}: choose from ins, del, sub, swap"));
            let slot = costs.by_name(&edit).ok_or_else(unknown)?;
            *slot = match value.as_u64() {
                Some(cost) => EditCost::Of(cost.try_into().unwrap_or(u32::MAX)),
                None if value.is_null() || value == "off" => EditCost::Off,
                None => {
                    return Err(Error::invalid_field(
                        "costs",
                        format!("{edit} must be a whole number from 0, or null to forbid it"),
                    ));
                }
            };
        }
        Ok(costs)
    }
}
