//! On Windows a real path is verbatim: it starts with `\\?\`. That lifts the limit on its length, so it is kept for
//! I/O and for comparing paths, and removed only to show one.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf, Prefix};

/// The path as a user writes it: `C:\a` for `\\?\C:\a`, and `\\host\share\a` for `\\?\UNC\host\share\a`.
pub(crate) fn shown(path: &Path) -> Cow<'_, Path> {
    let mut components = path.components();
    let Some(Component::Prefix(prefix)) = components.next() else { return path.into() };
    let start = match prefix.kind() {
        Prefix::VerbatimDisk(drive) => format!("{}:", char::from(drive)),
        Prefix::VerbatimUNC(host, share) => format!(r"\\{}\{}", host.display(), share.display()),
        _ => return path.into(),
    };
    PathBuf::from(start).join(components.as_path()).into()
}

// Only Windows parses prefixes.
#[cfg(all(test, windows))]
mod tests {
    use super::*;

    #[test]
    fn only_a_prefix_that_has_a_plain_form_is_removed() {
        for (path, expected) in [
            (r"\\?\C:\windows\win.ini", r"C:\windows\win.ini"),
            (r"\\?\C:\", r"C:\"),
            (r"\\?\UNC\wsl.localhost\Debian\etc", r"\\wsl.localhost\Debian\etc"),
            (r"\\?\Volume{1}\a", r"\\?\Volume{1}\a"),
            (r"src\a", r"src\a"),
        ] {
            assert_eq!(shown(Path::new(path)).as_os_str(), expected);
        }
    }
}
