//! The settings, as a client sends them.

use serde::Deserialize;
use serde_json::Value;

use crate::files::globs::Globs;
use crate::workspace::Settings;

/// Applies the settings in `given`. Returns a message for each invalid one, which is left unchanged.
pub(crate) fn update(settings: &mut Settings, given: &Value) -> Vec<String> {
    let given = given.as_object().into_iter().flatten();
    let results =
        given.map(|(name, value)| set(settings, name, value).map_err(|why| format!("the setting {name}: {why}")));
    results.filter_map(Result::err).collect()
}

fn set(settings: &mut Settings, name: &str, value: &Value) -> Result<(), String> {
    let (default, value) = (Settings::default(), Some(value).filter(|value| !value.is_null()));
    match name {
        "maxFileSize" => settings.max_file_size = value.map_or(Ok(default.max_file_size), bytes)?,
        "memoryBudget" => settings.memory_budget = value.map_or(Ok(default.memory_budget), bytes)?,
        "encoding" => settings.encoding = value.map_or(Ok(default.encoding), encoding)?,
        "exclude" => settings.exclude = value.map_or(Ok(default.exclude), globs)?,
        "noIgnore" => settings.no_ignore = value.map_or(Ok(default.no_ignore), plain)?,
        "noIgnoreParent" => settings.no_ignore_parent = value.map_or(Ok(default.no_ignore_parent), plain)?,
        "noIgnoreGlobal" => settings.no_ignore_global = value.map_or(Ok(default.no_ignore_global), plain)?,
        "noRequireGit" => settings.no_require_git = value.map_or(Ok(default.no_require_git), plain)?,
        "followSymlinks" => settings.follow_symlinks = value.map_or(Ok(default.follow_symlinks), plain)?,
        "cache" => settings.cache = if value.map_or(Ok(true), plain)? { default.cache } else { None },
        // An editor keeps its own settings under the same key.
        _ => {}
    }
    Ok(())
}

fn plain<'a, T: Deserialize<'a>>(value: &'a Value) -> Result<T, String> {
    T::deserialize(value).map_err(|error| error.to_string())
}

/// Lua and JavaScript write some whole numbers as floats.
fn bytes(value: &Value) -> Result<u64, String> {
    let number = value.as_f64().filter(|&number| number >= 0.0);
    number.map(|number| number as u64).ok_or_else(|| format!("{value} is not a number of bytes"))
}

fn encoding<T: std::str::FromStr<Err = String>>(value: &Value) -> Result<Option<T>, String> {
    Some(plain::<&str>(value)?).filter(|label| !matches!(*label, "auto" | "")).map(str::parse).transpose()
}

fn globs(value: &Value) -> Result<Vec<String>, String> {
    let globs: Vec<String> = plain(value)?;
    Globs::new(&[], &globs).map(|_| globs)
}
