//! The user's locale as a hint for guessing an encoding.
//!
//! A few words in GBK, Big5, EUC-JP or EUC-KR are often valid in the others too. Other scripts need no hint.

use std::sync::LazyLock;

/// The country's top-level domain, which is the form that the detector takes.
pub(crate) fn country() -> Option<&'static [u8]> {
    static COUNTRY: LazyLock<Option<&str>> = LazyLock::new(|| {
        let mut locales = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(|name| std::env::var(name).ok());
        match *locales.find(|it| !it.is_empty())?.split(['_', '-', '.', '@']).collect::<Vec<_>>() {
            ["zh", "TW" | "HK" | "MO" | "Hant", ..] => Some("tw"),
            ["zh", ..] => Some("cn"),
            ["ja", ..] => Some("jp"),
            ["ko", ..] => Some("kr"),
            _ => None,
        }
    });
    COUNTRY.map(str::as_bytes)
}
