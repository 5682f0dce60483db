//! Encoded records that are decoded only when used, so that a large grammar starts at once.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::mapped::Bytes;

/// Numbered records. Read back from the cache, they stay in its mapped file.
#[derive(Default, Serialize, Deserialize)]
pub struct Store {
    ends: Vec<usize>,
    bytes: Bytes,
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
