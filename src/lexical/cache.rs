//! What has been worked out for each word form, shared by all threads and sentences.

use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::inflect::WordSign;
use super::lookup::Match;
use super::spelling::Analysis;
use crate::grammar::{EntryId, Limit};
use crate::source::Text;
use crate::types::{Bits, LocalStrings};

/// Past this many bytes the parser starts a new cache, so that a long run's memory stays flat.
const MAX_BYTES: usize = 48 << 20;
/// What a form or a string is taken to cost. It is generous, so that unknown words fill the cache soon.
const BYTES_PER_FORM: usize = 2 << 10;

#[derive(Default)]
pub struct WordCache {
    /// The strings in the cached signs, and in all the edges built from them.
    pub strings: LocalStrings,
    /// By lexical rule: the spelling rules that can be the next after it.
    pub(super) feeds: OnceLock<Vec<Bits>>,
    analyses: Memo<Text, Analysis>,
    signs: Memo<(EntryId, Text), Arc<WordSign>>,
    bytes: AtomicUsize,
}

struct Memo<K, V>(Mutex<FxHashMap<K, Arc<[V]>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V> Memo<K, V> {
    /// Two threads may both work one value out, which is cheaper than making one wait.
    fn get(
        &self,
        key: K,
        work_out: impl FnOnce() -> Result<Vec<V>, Limit>,
    ) -> Result<Arc<[V]>, Limit> {
        let table = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = table().get(&key) {
            return Ok(known.clone());
        }
        let value = work_out()?.into();
        Ok(table().entry(key).or_insert(value).clone())
    }
}

impl WordCache {
    pub fn is_full(&self) -> bool {
        self.bytes.load(Relaxed) + self.strings.count() * BYTES_PER_FORM > MAX_BYTES
    }

    pub(super) fn analyses(
        &self,
        form: &str,
        work_out: impl FnOnce() -> Result<Vec<Analysis>, Limit>,
    ) -> Result<Arc<[Analysis]>, Limit> {
        self.analyses.get(form.into(), || {
            self.bytes.fetch_add(BYTES_PER_FORM, Relaxed);
            work_out()
        })
    }

    pub(super) fn signs(
        &self,
        found: &Match,
        work_out: impl FnOnce() -> Result<Vec<Arc<WordSign>>, Limit>,
    ) -> Result<Arc<[Arc<WordSign>]>, Limit> {
        self.signs.get((found.entry, found.form.clone()), || {
            let signs = work_out()?;
            self.bytes.fetch_add(
                BYTES_PER_FORM + signs.iter().map(|sign| sign.bytes()).sum::<usize>(),
                Relaxed,
            );
            Ok(signs)
        })
    }
}
