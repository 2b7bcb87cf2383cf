//! Finished work in a folder, so that a later run need not do it again.
//!
//! An entry is one file, named by the hash of all that it depends on: a header with the format, a
//! checksum of the name and the content, and the content. It appears by a rename, so runs can share
//! the folder. Whatever is wrong with an entry, it counts as missing.

use super::observer::Observer;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::Permissions;
use std::hash::Hash;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use xxhash_rust::xxh3::Xxh3;

use crate::base::shared::{decode, encode};

/// The number must rise when any stored type changes its layout or its meaning.
const HEADER: &[u8] = b"rsl checkpoint, format 3\n";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(u128);

impl Key {
    pub fn of(input: &impl Hash) -> Self {
        let mut hasher = Xxh3::new();
        (HEADER, input).hash(&mut hasher);
        Self(hasher.digest128())
    }

    fn checksum(self, content: &[u8]) -> [u8; 16] {
        Self::of(&(self, content)).0.to_le_bytes()
    }
}

pub struct Checkpoint {
    folder: PathBuf,
    observer: Option<Arc<dyn Observer>>,
    has_warned: AtomicBool,
}

impl Checkpoint {
    /// A folder that cannot be made is a warning, as every failure to write is.
    pub fn new(observer: Option<Arc<dyn Observer>>, folder: &Path) -> Arc<Self> {
        let checkpoint = Self {
            folder: std::path::absolute(folder).unwrap_or(folder.into()),
            observer,
            has_warned: AtomicBool::new(false),
        };
        checkpoint.report(std::fs::create_dir_all(folder));
        Arc::new(checkpoint)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    fn path(&self, key: Key) -> PathBuf {
        self.folder.join(format!("{:032x}.entry", key.0))
    }

    pub fn load<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        let path = Some(self.path(key)).filter(|path| path.is_file())?;
        let bytes = std::fs::read(path).ok()?;
        let (checksum, content) = bytes.strip_prefix(HEADER)?.split_first_chunk()?;
        (*checksum == key.checksum(content)).then(|| decode(content))?
    }

    /// `content` comes from `shared::encode`.
    pub fn store(&self, key: Key, content: &[u8]) {
        let write = || {
            std::fs::create_dir_all(&self.folder)?;
            // The umask decides who may read it, so that colleagues can share a folder.
            let mut file = tempfile::Builder::new()
                .permissions(Permissions::from_mode(0o666))
                .tempfile_in(&self.folder)?;
            for part in [HEADER, &key.checksum(content), content] {
                file.as_file_mut().write_all(part)?;
            }
            file.persist(self.path(key))?;
            Ok(())
        };
        self.report(write());
    }

    /// What is kept under `key`, or else the outcome of `compute`, which is stored if it `is_worth_keeping`.
    /// The key must determine that outcome.
    pub fn load_or_compute<T: Serialize + DeserializeOwned, E>(
        &self,
        key: Key,
        compute: impl FnOnce() -> Result<T, E>,
        is_worth_keeping: impl FnOnce(&T) -> bool,
    ) -> Result<T, E> {
        if let Some(kept) = self.load(key) {
            return Ok(kept);
        }
        let computed = compute()?;
        if is_worth_keeping(&computed) {
            self.store(key, &encode(&computed));
        }
        Ok(computed)
    }

    fn report(&self, outcome: io::Result<()>) {
        if let (Err(cause), Some(observer)) = (outcome, &self.observer)
            && !self.has_warned.swap(true, Ordering::Relaxed)
        {
            observer.warning(&format!(
                "cannot write the checkpoint in {}: {cause}; the computation goes on",
                self.folder.display()
            ));
        }
    }
}
