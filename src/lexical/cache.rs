//! What has been worked out for each word form, shared by all threads and sentences.

use std::hash::Hash;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::inflect::WordSign;
use super::lookup::Match;
use crate::chart::SignTable;
use crate::grammar::mapping::MappingRule;
use crate::grammar::spelling::Chains;
use crate::grammar::{EntryId, Limit};
use crate::source::Text;
use crate::structure::GraphBuf;
use crate::types::{Bits, LocalStrings, TypeId};

/// Past this many bytes the parser starts a new cache, so that a long run's memory stays flat.
const MAX_BYTES: usize = 96 << 20;
/// The estimated size of a cached form or string. It is set high, so that a stream of unknown words
/// soon fills the cache and has it replaced.
const BYTES_PER_FORM: usize = 4 << 10;

#[derive(Default)]
pub struct WordCache {
    /// The strings in the cached signs, and in all the edges built from them.
    pub strings: Arc<LocalStrings>,
    /// For each lexical rule, the spelling rules that can be the next to apply after it.
    pub(super) feeds: OnceLock<Vec<Bits>>,
    /// Each generic entry, with the structure that its token must unify with.
    pub(super) generics: OnceLock<Vec<(EntryId, GraphBuf)>>,
    /// Morphological analyses, by form and by whether the stem may be any string or must be in the
    /// lexicon.
    analyses: Memo<(Text, bool), Chains>,
    signs: Memo<FormOfEntry, Arc<WordSign>>,
    /// Which regular expressions match a string, by the address of a list of mapping rules and the
    /// string.
    patterns: Memo<(usize, TypeId), AtomicU8>,
    sign_table: Mutex<Arc<SignTable>>,
    bytes: AtomicUsize,
}

/// An entry, a form of it, and the structures of the form's tokens.
type FormOfEntry = (EntryId, Text, Arc<[GraphBuf]>);

struct Memo<K, V>(Mutex<FxHashMap<K, Arc<[V]>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V> Memo<K, V> {
    /// Two threads may both work one value out, which is cheaper than making one wait.
    fn get<E>(&self, key: K, work_out: impl FnOnce() -> Result<Vec<V>, E>) -> Result<Arc<[V]>, E> {
        let table = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = table().get(&key) {
            return Ok(known.clone());
        }
        let value = work_out()?.into();
        Ok(table().entry(key).or_insert(value).clone())
    }
}

/// Whether each pattern of a set of mapping rules matches one string, as far as that is known.
pub(super) struct PatternResults(Arc<[AtomicU8]>);

impl PatternResults {
    pub fn get(
        &self,
        pattern: usize,
        matches: impl FnOnce() -> Result<bool, Limit>,
    ) -> Result<bool, Limit> {
        const UNKNOWN: u8 = 0;
        const MATCHES: u8 = 2;
        if self.0[pattern].load(Relaxed) == UNKNOWN {
            self.0[pattern].store(if matches()? { MATCHES } else { 1 }, Relaxed);
        }
        Ok(self.0[pattern].load(Relaxed) == MATCHES)
    }
}

impl WordCache {
    pub fn is_full(&self) -> bool {
        self.bytes.load(Relaxed) + self.strings.count() * BYTES_PER_FORM > MAX_BYTES
    }

    /// The table for one sentence. It goes with this cache, since its signs have these strings.
    pub(super) fn sign_table(&self) -> Arc<SignTable> {
        let mut table = self.sign_table.lock().unwrap_or_else(PoisonError::into_inner);
        if table.is_full() {
            *table = Arc::default();
        }
        table.clone()
    }

    pub(super) fn analyses(
        &self,
        form: &str,
        any_stem: bool,
        work_out: impl FnOnce() -> Result<Vec<Chains>, Limit>,
    ) -> Result<Arc<[Chains]>, Limit> {
        let kept = self.analyses.get((form.into(), any_stem), || {
            // A form with no analysis is not cached, since a long corpus has an unlimited number of
            // them.
            let analyses =
                Some(work_out().map_err(Some)?).filter(|it| !it.is_empty()).ok_or(None)?;
            self.bytes.fetch_add(BYTES_PER_FORM + analyses[0].shared_bytes(), Relaxed);
            Ok(analyses)
        });
        kept.or_else(|limit: Option<Limit>| limit.map_or_else(|| Ok(Arc::default()), Err))
    }

    pub(super) fn signs(
        &self,
        found: &Match,
        work_out: impl FnOnce() -> Result<Vec<Arc<WordSign>>, Limit>,
    ) -> Result<Arc<[Arc<WordSign>]>, Limit> {
        self.signs.get((found.entry, found.form.clone(), found.structures.signs.clone()), || {
            let signs = work_out()?;
            self.bytes.fetch_add(
                size_of::<Match>() + signs.iter().map(|sign| sign.bytes()).sum::<usize>(),
                Relaxed,
            );
            Ok(signs)
        })
    }

    pub(super) fn pattern_results(&self, rules: &[MappingRule], string: TypeId) -> PatternResults {
        let unknown = || {
            (0..rules.iter().map(MappingRule::pattern_count).sum())
                .map(|_| AtomicU8::default())
                .collect()
        };
        let Ok(results) = self
            .patterns
            .get::<std::convert::Infallible>((rules.as_ptr().addr(), string), || Ok(unknown()));
        PatternResults(results)
    }
}
