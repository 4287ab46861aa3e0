//! A map that keeps the order of insertion, for when there are usually few entries.

use std::hash::Hash;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

/// Looking through this many keys is faster than hashing one.
const FEW: usize = 32;

pub(super) struct ShortMap<K, V> {
    first: Vec<(K, V)>,
    rest: IndexMap<K, V, RandomState>,
}

impl<K: Hash + Eq, V> ShortMap<K, V> {
    pub(super) fn with_capacity(entries: usize) -> Self {
        Self { first: Vec::with_capacity(entries.min(FEW)), rest: IndexMap::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.first.len() + self.rest.len()
    }

    /// Gives the key's place. A key that is there already keeps its value.
    #[cfg_attr(not(optimise_for_size), inline(always))]
    pub(super) fn add(&mut self, key: K, value: V) -> usize {
        if let Some(place) = self.first.iter().position(|(known, _)| *known == key) {
            return place;
        }
        self.add_new(key, value)
    }

    /// The same, for a key that cannot be there yet.
    #[cfg_attr(not(optimise_for_size), inline(always))]
    pub(super) fn add_new(&mut self, key: K, value: V) -> usize {
        if self.first.len() == FEW {
            return self.add_to_rest(key, value);
        }
        self.first.push((key, value));
        self.first.len() - 1
    }

    #[inline(never)]
    fn add_to_rest(&mut self, key: K, value: V) -> usize {
        let entry = self.rest.entry(key);
        let place = FEW + entry.index();
        entry.or_insert(value);
        place
    }

    #[inline]
    pub(super) fn at(&self, place: usize) -> &V {
        self.first.get(place).map_or_else(|| &self.rest[place - FEW], |(_, value)| value)
    }

    pub(super) fn truncate(&mut self, kept: usize) {
        self.first.truncate(kept);
        // `IndexMap::truncate` may clear the whole table, however few entries it has by now.
        while self.rest.len() > kept.saturating_sub(FEW) {
            self.rest.pop();
        }
    }

    pub(super) fn into_values(self) -> impl Iterator<Item = V> {
        self.first.into_iter().chain(self.rest).map(|(_, value)| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_run_on_past_the_first_few() {
        let mut map = ShortMap::with_capacity(0);
        for kept in [3 * FEW, FEW + 1, FEW, 1] {
            assert!((0..3 * FEW).all(|key| map.add(key, key) == key));
            assert!((0..3 * FEW).all(|key| map.add(key, 0) == key && *map.at(key) == key));
            map.truncate(kept);
            assert_eq!(map.len(), kept);
        }
    }
}
