//! Greatest lower bounds, and the order that they define.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{TypeId, Types};

const CACHE_BITS: u32 = 15;
const ID_BITS: u32 = 21;
const RESULT_BITS: u32 = 64 - 2 * ID_BITS;
const NO_MEET: u64 = (1 << RESULT_BITS) - 1;

/// Recent meets. An entry packs both operands and the result into one word, so threads share it
/// without locks.
#[derive(Debug)]
pub(super) struct MeetCache(Box<[AtomicU64; 1 << CACHE_BITS]>);

impl Default for MeetCache {
    fn default() -> Self {
        let entries: Box<[AtomicU64]> = (0..1 << CACHE_BITS).map(|_| AtomicU64::new(0)).collect();
        Self(entries.try_into().expect("the length is the array's"))
    }
}

impl Types {
    /// The most general type under both, if there is one.
    #[inline]
    pub fn meet(&self, a: TypeId, b: TypeId) -> Option<TypeId> {
        if a == b {
            return Some(a);
        }
        let (low, high) = (a.min(b), a.max(b));
        if high.0 >> ID_BITS != 0 {
            return self.compute_meet(low, high);
        }
        let key = u64::from(low.0) << ID_BITS | u64::from(high.0);
        let slot =
            &self.meets.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - CACHE_BITS)) as usize];
        let entry = slot.load(Relaxed);
        if entry >> RESULT_BITS == key {
            return (entry & NO_MEET != NO_MEET).then_some(TypeId((entry & NO_MEET) as u32));
        }
        self.compute_and_remember(low, high, key, slot)
    }

    #[inline(never)]
    fn compute_and_remember(
        &self,
        low: TypeId,
        high: TypeId,
        key: u64,
        slot: &AtomicU64,
    ) -> Option<TypeId> {
        let meet = self.compute_meet(low, high);
        if meet.is_none_or(|ty| ty.0 >> ID_BITS == 0) {
            slot.store(key << RESULT_BITS | meet.map_or(NO_MEET, |ty| ty.0.into()), Relaxed);
        }
        meet
    }

    #[inline(never)]
    fn compute_meet(&self, low: TypeId, high: TypeId) -> Option<TypeId> {
        if high.is_string() {
            let holds = match low {
                _ if low.is_named() => self.is_above(low, self.string()),
                _ if low.is_set() => self.has_string(&self.set_of(low), high),
                _ => false,
            };
            return holds.then_some(high);
        }
        if high.is_set() {
            return self.intersection(low, high);
        }
        self.meet_of_named(low, high)
    }

    #[inline]
    pub(super) fn meet_of_named(&self, low: TypeId, high: TypeId) -> Option<TypeId> {
        // Subtypes have higher numbers, so the first common descendant is the most general.
        let first_word = high.index() / 64;
        let from_low = self.descendant_words(low).get(first_word - low.index() / 64..)?;
        let common = from_low.iter().zip(self.descendant_words(high)).map(|(a, b)| a & b);
        let (word, bits) = common.enumerate().find(|&(_, bits)| bits != 0)?;
        Some(TypeId(((first_word + word) * 64) as u32 + bits.trailing_zeros()))
    }

    /// Whether everything of type `specific` is also of type `general`.
    #[inline]
    pub fn subsumes(&self, general: TypeId, specific: TypeId) -> bool {
        self.meet(general, specific) == Some(specific)
    }

    pub fn are_compatible(&self, a: TypeId, b: TypeId) -> bool {
        self.meet(a, b).is_some()
    }
}
