//! A seeded sequence (SplitMix64) that no update of a crate can change.

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(mixed) * bound as u128) >> 64) as usize
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// Keeps the items that have one key, chosen evenly among the keys that occur.
    pub fn narrow<T, K: Ord>(&mut self, items: &mut Vec<T>, key: impl Fn(&T) -> K) {
        let mut keys: Vec<K> = items.iter().map(&key).collect();
        keys.sort();
        keys.dedup();
        if let Some(chosen) = self.pick(&keys) {
            items.retain(|item| key(item) == *chosen);
        }
    }
}
