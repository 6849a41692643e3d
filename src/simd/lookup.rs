//! Access through a table of indices that is checked once, not at each use.

use core::cell::Cell;

/// Couples of indices into an array.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    /// In bytes: multiples of `item_size`, and below `extent`.
    offsets: &'a [[usize; 2]],
    item_size: usize,
    extent: usize,
}

impl<'a> Lookup<'a> {
    /// For an array whose items have `item_size` bytes.
    pub fn new(indices: &'a mut [[usize; 2]], item_size: usize) -> Self {
        let mut extent = 0;
        for index in indices.as_flattened_mut() {
            *index = index.saturating_mul(item_size);
            extent = extent.max(index.saturating_add(1));
        }
        Self { offsets: indices, item_size, extent }
    }

    /// The couples of `items`, `count` at a time; none if the table is not for such an array.
    #[inline(always)]
    pub fn groups<X>(
        self,
        items: &'a [Cell<X>],
        count: usize,
    ) -> impl Iterator<Item = Group<'a, X>> {
        let fits = size_of::<X>() == self.item_size && self.extent <= size_of_val(items);
        debug_assert!(fits);
        let offsets = if fits { self.offsets } else { &[] };
        offsets.chunks_exact(count).map(move |offsets| Group { offsets, items })
    }
}

#[derive(Clone, Copy)]
pub struct Group<'a, X> {
    offsets: &'a [[usize; 2]],
    items: &'a [Cell<X>],
}

impl<'a, X> Iterator for Group<'a, X> {
    type Item = [&'a Cell<X>; 2];

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let &[first, second] = self.offsets.split_off_first()?;
        let start = self.items.as_ptr();
        // SAFETY: `Lookup::groups` saw that each offset is that of an item.
        Some(unsafe { [&*start.byte_add(first), &*start.byte_add(second)] })
    }
}
