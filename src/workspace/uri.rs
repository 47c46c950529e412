//! File URIs, which editors spell in many ways.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use url::Url;

const CELL_SCHEME: &str = "vscode-notebook-cell";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A URI with the client's own spelling. Parsing normalizes a URI, and clients compare them as strings.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Uri {
    text: Arc<str>,
    url: Url,
}

impl Uri {
    /// The URI as it was sent.
    pub fn text(&self) -> &Arc<str> {
        &self.text
    }
}

impl std::ops::Deref for Uri {
    type Target = Url;

    fn deref(&self) -> &Url {
        &self.url
    }
}

impl From<Url> for Uri {
    fn from(url: Url) -> Self {
        Self { text: url.as_str().into(), url }
    }
}

impl FromStr for Uri {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // A UNC path may follow an empty host, as in `file:////host/share`. Parsing would merge the slashes.
        let unc = text.strip_prefix("file:////").filter(|_| cfg!(windows));
        let url =
            unc.map_or_else(|| Url::parse(text), |unc| Url::parse(&format!("file://{}", unc.trim_start_matches('/'))));
        Ok(Self { text: text.into(), url: url.map_err(|error| format!("{text:?}: {error}"))? })
    }
}

impl TryFrom<String> for Uri {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for Uri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A normal form that equivalent URIs share. It does not read the disk, so links are not resolved.
pub(crate) fn identity(uri: &Url) -> Vec<u8> {
    let mut bytes: Vec<u8> = percent_decode_str(uri.as_str()).collect();
    if let Some([drive, b':', ..]) = bytes.starts_with(b"file:///").then(|| &mut bytes["file:///".len()..]) {
        drive.make_ascii_lowercase();
    }
    bytes
}

/// Whether it names a cell of a notebook: the notebook's path, with the cell in the fragment.
pub(crate) fn is_cell(uri: &Url) -> bool {
    uri.fragment().is_some() && ["file", CELL_SCHEME].contains(&uri.scheme())
}

/// The last part of the path, without a query or a fragment.
pub(crate) fn file_name(uri: &Url) -> String {
    percent_decode_str(uri.path().rsplit('/').next().unwrap_or_default()).decode_utf8_lossy().into_owned()
}

/// The path of a `file:` URI or of a cell's notebook.
pub(crate) fn spelled_path(uri: &Url) -> Option<PathBuf> {
    match uri.scheme() {
        "file" => uri.to_file_path().ok(),
        // Its authority is a UNC host, or else names the remote machine that the server runs on.
        CELL_SCHEME if uri.path().starts_with('/') => [uri.authority(), ""]
            .into_iter()
            .filter(|host| !host.contains(['+', '%']))
            .find_map(|host| Url::parse(&format!("file://{host}{}", uri.path())).ok()?.to_file_path().ok()),
        _ => None,
    }
}

/// The [`spelled_path`] with every link resolved. The file need not exist.
pub(crate) fn real_path(uri: &Url) -> Option<PathBuf> {
    let path = spelled_path(uri)?;
    let resolved = path.ancestors().find_map(|known| {
        let mut real = known.canonicalize().ok()?;
        real.extend(path.strip_prefix(known).ok()?);
        Some(real)
    });
    Some(resolved.unwrap_or(path))
}

/// The URI of a path below the folder `base`, which has no slash at its end.
pub(crate) fn join(base: &str, relative: &Path) -> String {
    let mut uri = String::with_capacity(base.len() + 1 + relative.as_os_str().len());
    uri.push_str(base);
    for name in relative {
        uri.push('/');
        uri.extend(percent_encode(name.as_encoded_bytes(), RESERVED));
    }
    uri
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_uri_have_one_identity() {
        let of = |uri| identity(&Url::parse(uri).unwrap());
        assert_eq!(of("file:///C:/a%20b"), of("file:///c%3A/a b"));
        assert_eq!(of("file://localhost/x/../%c3%a9"), of("file:///é"));
        assert_ne!(of("file:///c:/A"), of("file:///c:/a"));
    }

    #[cfg(windows)]
    #[test]
    fn drives_and_shares_are_read_as_editors_spell_them() {
        for (uri, path) in [
            ("file:///c%3A/a%20b", r"C:\a b"),
            ("file:///C:/a", r"c:\a"),
            ("file://host/share/a", r"\\host\share\a"),
            ("file:////host/share/a", r"\\host\share\a"),
            ("file://///host/share/a", r"\\host\share\a"),
            ("file://wsl%24/Debian/a", r"\\wsl$\Debian\a"),
            ("file://wsl.localhost/Debian/a", r"\\wsl.localhost\Debian\a"),
            ("vscode-notebook-cell://host/share/a.ipynb#1", r"\\host\share\a.ipynb"),
        ] {
            assert_eq!(spelled_path(&uri.parse::<Uri>().unwrap()), Some(path.into()), "{uri}");
        }
    }
}
