//! From the editor's URIs to paths, and back.

use std::fs;
use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// The path of a `file:` URI.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = path_of(uri.path().as_estr().decode().into_bytes().into_owned());
    let text = path.to_string_lossy();
    Some(match uri.authority().map(|it| it.as_str()) {
        Some(host) if cfg!(windows) && !matches!(host, "" | "localhost") => {
            format!("//{host}{text}").into()
        }
        _ if cfg!(windows) => text.trim_start_matches('/').into(),
        _ => path,
    })
}

#[cfg(unix)]
fn path_of(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn path_of(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

/// The URI of an absolute path.
pub fn from_path(path: &Path) -> Uri {
    let mut text = String::from(if cfg!(windows) { "file:///" } else { "file://" });
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'\\' if cfg!(windows) => text.push('/'),
            _ => push(&mut text, byte, b"/-._~"),
        }
    }
    text.parse().expect("all but letters, digits and a few marks is escaped")
}

/// Escapes what some editors leave in a URI although it has no place there, such as spaces.
pub fn escape_strays(uri: &str) -> String {
    let mut text = String::with_capacity(uri.len());
    for (at, &byte) in uri.as_bytes().iter().enumerate() {
        let digits = uri.as_bytes().get(at + 1..at + 3);
        match byte {
            b'%' if digits.is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit)) => text.push('%'),
            _ => push(&mut text, byte, b"/-._~:?#@!$&'()*+,;="),
        }
    }
    text
}

fn push(text: &mut String, byte: u8, plain: &[u8]) {
    if byte.is_ascii_alphanumeric() || plain.contains(&byte) {
        text.push(byte.into());
    } else {
        *text += &format!("%{byte:02X}");
    }
}

/// One path for all the names of a file, which need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}
