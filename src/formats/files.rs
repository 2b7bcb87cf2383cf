//! Reading text in any common encoding, and writing it without risk to the old file.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

/// The text of UTF-8, UTF-16 or Windows-1252 bytes, with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let line_ends = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    if text.contains(line_ends) {
        text.replace("\r\n", "\n").replace(line_ends, "\n")
    } else {
        text.into_owned()
    }
}

/// UTF-16 without a byte-order mark shows in the zero halves of its ASCII characters.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |half: usize| {
        let halves = start.iter().skip(half).step_by(2);
        halves.filter(|&&byte| byte == 0).count()
    };
    if zeros(1) > start.len() / 4 {
        UTF_16LE
    } else if zeros(0) > start.len() / 4 {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Puts the home folder in the place of a leading `~/`.
pub fn expand_home(path: &str) -> String {
    match path.strip_prefix("~/").zip(dirs::home_dir()) {
        Some((rest, home)) => home.join(rest).to_string_lossy().into_owned(),
        None => path.into(),
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    std::fs::read(path)
        .map(|bytes| decode(&bytes))
        .map_err(|cause| Error::invalid(format!("cannot read {}: {cause}", path.display())))
}

/// Whatever happens meanwhile, the file holds either its old text or all of the new.
pub fn write_atomically(path: &Path, text: &str) -> Result<()> {
    replace(path, text)
        .map_err(|cause| Error::invalid(format!("cannot write {}: {cause}", path.display())))
}

/// Where a symbolic link leads, also if nothing is there yet, so that it stays a link.
fn target(path: &Path) -> std::io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match path.read_link() {
            Ok(next) => path = path.with_file_name("").join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(std::io::Error::other("its links lead in a circle"))
}

fn replace(path: &Path, text: &str) -> std::io::Result<()> {
    let path = target(path)?;
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(std::io::Error::other("it is not a regular file"));
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(std::io::Error::other("it is read-only"));
    }
    if old.is_some() {
        // A rename asks only the folder for permission.
        std::fs::OpenOptions::new().write(true).open(&path)?;
    }
    let create = |draft: &Path| std::fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(old) = old {
        // Who may write a file but not give one away keeps its owner only by writing in place.
        if fchown(draft.as_file(), Some(old.uid()), Some(old.gid())).is_err() {
            return std::fs::write(&path, text);
        }
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let units = || "x² - 1\r\ny\r".encode_utf16();
        let files: [Vec<u8>; 5] = [
            "\u{feff}x² - 1\ny\n".into(),
            b"x\xb2 - 1\r\ny\n".into(),
            units().flat_map(u16::to_le_bytes).collect(),
            units().flat_map(u16::to_be_bytes).collect(),
            [0xfeff]
                .into_iter()
                .chain(units())
                .flat_map(u16::to_be_bytes)
                .collect(),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes), "x² - 1\ny\n");
        }
    }
}
