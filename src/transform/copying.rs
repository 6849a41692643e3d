//! Copying between the caller's arrays and arrays of points.

use super::order::{Run, for_each_run};
use super::{Sizes, Transformer};
use crate::parallel::Shared;
use crate::simd::Float;
use crate::slices::{item, part, part_mut, set_item};

impl<T: Float> Transformer<'_, T> {
    /// Stores the caller's array of a field, with all its components, in a slab.
    pub fn import(&mut self, values: &[T], slab: &mut [T]) {
        let sizes @ Sizes { caller, points, .. } = self.sizes;
        for j in 0..sizes.components() {
            self.gather(part(values, j * caller, caller), sizes.of_mut(slab, j, points), true);
        }
    }

    /// Stores a function that multiplies fields, and so keeps its sign.
    pub fn import_factor(&mut self, values: &[T], points: &mut [T]) {
        self.gather(values, points, false);
    }

    fn gather(&mut self, values: &[T], points: &mut [T], is_field: bool) {
        let (layout, len) = (&self.layout, self.sizes.caller);
        self.pool.sweep_array(points, |block, [points], _| {
            points.fill(T::ZERO);
            for_each_run(layout, len, block.range(), |run| {
                let to = part_mut(points, run.slot - block.offset(), run.len);
                copy_run(part(values, run.index, run.len), to, run.is_flipped && is_field);
            });
        });
    }

    /// The reverse of [`Self::import`].
    pub fn export(&mut self, slab: &[T], values: &mut [T]) {
        let sizes @ Sizes { caller, points, .. } = self.sizes;
        for j in 0..sizes.components() {
            self.scatter(sizes.of(slab, j, points), part_mut(values, j * caller, caller), true);
        }
    }

    /// The reverse of [`Self::import_factor`].
    pub fn export_factor(&mut self, points: &[T], values: &mut [T]) {
        self.scatter(points, values, false);
    }

    fn scatter(&mut self, points: &[T], values: &mut [T], is_field: bool) {
        let (layout, len, values) = (&self.layout, values.len(), Shared::new(values));
        self.pool.sweep(self.sizes.points, &|block, _| {
            for_each_run(layout, len, block.range(), |run| {
                // SAFETY: each point has one slot, so the runs of different blocks are apart.
                let to = unsafe { values.take(run.index, run.len) };
                copy_run(part(points, run.slot, run.len), to, run.is_flipped && is_field);
            });
        });
    }

    /// Calls `visit(slot, index in the caller's array, whether a field's sign is flipped there)`.
    pub fn for_each_point(&self, mut visit: impl FnMut(usize, usize, bool)) {
        let mut visit_run = |run: Run| run.for_each(&mut visit);
        let visit_run = &mut visit_run as &mut dyn FnMut(Run);
        for_each_run(&self.layout, self.sizes.caller, 0..usize::MAX, visit_run);
    }

    /// Stores a field whose value at each of the caller's indices is `value(index)`.
    pub fn import_field(&self, slab: &mut [T], mut value: impl FnMut(usize) -> T) {
        slab.fill(T::ZERO);
        self.for_each_value(|slot, index, flip| set_item(slab, slot, flipped(value(index), flip)));
    }

    /// The reverse of [`Self::import_field`].
    pub fn export_field(&self, slab: &[T], mut take: impl FnMut(usize, T)) {
        self.for_each_value(|slot, index, flip| take(index, flipped(item(slab, slot), flip)));
    }

    /// [`Self::for_each_point`] for all components of a slab.
    fn for_each_value(&self, mut visit: impl FnMut(usize, usize, bool)) {
        for j in 0..self.sizes.components() {
            let (start, first) = (j * self.sizes.stride(), j * self.sizes.caller);
            self.for_each_point(|slot, index, flip| visit(start + slot, first + index, flip));
        }
    }
}

#[inline(always)]
fn flipped<T: Float>(value: T, flip: bool) -> T {
    if flip { -value } else { value }
}

#[inline(always)]
fn copy_run<T: Float>(from: &[T], to: &mut [T], flip: bool) {
    match to.get_mut(..from.len()) {
        Some(to) if !flip => to.copy_from_slice(from),
        Some(to) => to.iter_mut().zip(from).for_each(|(to, &from)| *to = -from),
        None => {}
    }
}
