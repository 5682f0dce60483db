//! Many short lists in two allocations.

use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::Bytes;

#[derive(Clone, Debug)]
pub struct Rows<T> {
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { bounds: vec![0], items: Vec::new() }
    }
}

impl<T> Rows<T> {
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.bounds.push(self.items.len() as u32);
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }
}

impl<T, Row: IntoIterator<Item = T>> FromIterator<Row> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        let mut all = Self::default();
        rows.into_iter().for_each(|row| all.push(row));
        all
    }
}

// Raw bytes, so that loading a compiled grammar is a copy rather than a decoding.
impl<T: Pod> Serialize for Rows<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (
            Bytes::new(bytemuck::cast_slice(&self.bounds)),
            Bytes::new(bytemuck::cast_slice(&self.items)),
        )
            .serialize(serializer)
    }
}

impl<'de, T: Pod> Deserialize<'de> for Rows<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (bounds, items) = <(&[u8], &[u8])>::deserialize(deserializer)?;
        Ok(Self {
            bounds: bytemuck::pod_collect_to_vec(bounds),
            items: bytemuck::pod_collect_to_vec(items),
        })
    }
}
