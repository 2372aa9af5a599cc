//! A set of mutually non-dominated points.

/// A point's objectives, turned so that more is better. Unused axes are zero.
pub type Key = [f64; 3];

/// Non-dominated keys in ascending order, each with an item.
#[derive(Clone, Debug)]
pub struct ParetoSet<T> {
    keys: Vec<Key>,
    items: Vec<T>,
    /// Whether the third axis is in use. Until it is, the keys form a staircase.
    is_solid: bool,
}

impl<T> Default for ParetoSet<T> {
    fn default() -> Self {
        let (keys, items) = (Vec::new(), Vec::new());
        Self {
            keys,
            items,
            is_solid: false,
        }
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
        let covers = |other: &Key| (other[1] >= key[1]) & (other[2] >= key[2]);
        match self.is_solid {
            true => self.keys[index..]
                .iter()
                .position(covers)
                .map(|offset| index + offset),
            false => covers(self.keys.get(index)?).then_some(index),
        }
    }

    /// Adds a point that nothing covers, and hands over the items of the points that it dominates.
    pub fn insert(&mut self, key: Key, item: T, dominated: impl FnMut(T)) {
        debug_assert!(self.cover(&key).is_none());
        let end = self.keys.partition_point(|other| other[0] <= key[0]);
        self.is_solid |= key[2] != 0.0;
        if self.is_solid {
            return self.insert_in_solid(end, key, item, dominated);
        }
        let beaten = self.keys[..end].iter().rev();
        let start = end - beaten.take_while(|other| other[1] <= key[1]).count();
        self.keys.splice(start..end, [key]);
        self.items.splice(start..end, [item]).for_each(dominated);
    }

    fn insert_in_solid(&mut self, end: usize, key: Key, item: T, dominated: impl FnMut(T)) {
        let is_beaten = |other: &Key| (other[1] <= key[1]) & (other[2] <= key[2]);
        // What a new point beats is mostly just before it, so little has to move.
        let start = self.keys[..end].iter().position(is_beaten).unwrap_or(end);
        let mut kept = start;
        for index in start..end {
            if !is_beaten(&self.keys[index]) {
                self.keys.swap(kept, index);
                self.items.swap(kept, index);
                kept += 1;
            }
        }
        let place = self.keys[..kept].partition_point(|other| *other < key);
        self.keys.splice(kept..end, [key]);
        self.items.splice(kept..end, [item]).for_each(dominated);
        self.keys[place..=kept].rotate_right(1);
        self.items[place..=kept].rotate_right(1);
    }

    /// The points that are marked.
    pub fn filtered(&self, is_kept: &[bool]) -> Self
    where
        T: Clone,
    {
        let kept = (0..self.len()).filter(|&index| is_kept[index]);
        let (keys, items) = kept
            .map(|index| (self.keys[index], self.items[index].clone()))
            .unzip();
        Self {
            keys,
            items,
            is_solid: self.is_solid,
        }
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
        self.is_solid = other.is_solid;
        self.items.clear();
        self.items.extend((0..other.len()).map(item));
    }
}
