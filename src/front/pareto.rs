//! A set of mutually non-dominated points.

/// A point's objectives, turned so that more is better. Unused axes are zero.
pub type Key = [f64; 3];

/// Non-dominated keys in ascending order of their first axis, each with an item.
#[derive(Clone, Debug)]
pub struct ParetoSet<T> {
    keys: Vec<Key>,
    items: Vec<T>,
}

impl<T> Default for ParetoSet<T> {
    fn default() -> Self {
        let (keys, items) = (Vec::new(), Vec::new());
        Self { keys, items }
    }
}

impl<T> ParetoSet<T> {
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The index of the first point that is at least `value` on the first axis.
    #[inline]
    pub fn rank(&self, value: f64) -> usize {
        self.keys.partition_point(|key| key[0] < value)
    }

    /// The index of a point that is at least as good as `key` on every axis.
    #[inline]
    pub fn cover(&self, key: &Key) -> Option<usize> {
        let index = self.rank(key[0]);
        (self.keys.get(index)?[1] >= key[1]).then_some(index)
    }

    /// Adds a point that nothing covers, and hands over the items of the points that it dominates.
    pub fn insert(&mut self, key: Key, item: T, dominated: impl FnMut(T)) {
        debug_assert!(self.cover(&key).is_none());
        let end = self.keys.partition_point(|other| other[0] <= key[0]);
        let beaten = self.keys[..end].iter().rev();
        let start = end - beaten.take_while(|other| other[1] <= key[1]).count();
        self.keys.splice(start..end, [key]);
        self.items.splice(start..end, [item]).for_each(dominated);
    }

    /// Adds a point unless it is dominated. Of two equal points the one with the lesser item stays,
    /// so the result is independent of the order of arrival.
    pub fn merge(&mut self, key: Key, item: T)
    where
        T: Ord,
    {
        match self.cover(&key) {
            None => self.insert(key, item, drop),
            Some(index) if self.keys[index] == key && item < self.items[index] => {
                self.items[index] = item;
            }
            Some(_) => {}
        }
    }

    /// Takes the keys of `other`, with new items, reusing this set's memory.
    pub fn copy_keys<U>(&mut self, other: &ParetoSet<U>, item: impl FnMut(usize) -> T) {
        self.keys.clone_from(&other.keys);
        self.items.clear();
        self.items.extend((0..other.len()).map(item));
    }
}
