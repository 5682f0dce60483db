//! Encoded records that are decoded only when used, so that a large grammar starts at once.

use std::ops::Range;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Bytes in memory, or a part of a mapped file.
pub enum Bytes {
    Owned(Vec<u8>),
    Mapped(Arc<memmap2::Mmap>, Range<usize>),
}

impl Default for Bytes {
    fn default() -> Self {
        Self::Owned(Vec::new())
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Owned(bytes) => bytes,
            Self::Mapped(map, range) => &map[range.clone()],
        }
    }
}

/// Numbered records. Serialising it leaves out `bytes`, which the cache writes and maps itself.
#[derive(Default, Serialize, Deserialize)]
pub struct Store {
    ends: Vec<usize>,
    #[serde(skip)]
    pub bytes: Bytes,
}

impl Store {
    /// Adds a record and gives its number.
    pub fn push(&mut self, record: &impl Serialize) -> u32 {
        let bytes = match std::mem::take(&mut self.bytes) {
            Bytes::Owned(bytes) => bytes,
            mapped => mapped.as_ref().to_vec(),
        };
        let bytes =
            postcard::to_extend(record, bytes).expect("records hold only lists of known length");
        self.ends.push(bytes.len());
        self.bytes = Bytes::Owned(bytes);
        self.ends.len() as u32 - 1
    }

    pub fn get<T: DeserializeOwned>(&self, record: u32) -> Option<T> {
        let end = *self.ends.get(record as usize)?;
        let start = record.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        postcard::from_bytes(self.bytes.as_ref().get(start..end)?).ok()
    }
}
