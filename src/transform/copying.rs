//! Copying between the caller's arrays and arrays of points.

use super::Transformer;
use super::order::{Run, for_each_run};
use crate::parallel::Shared;
use crate::simd::Float;
use crate::slices::{item, part, part_mut, set_item};

impl<T: Float> Transformer<'_, T> {
    /// Stores the caller's array of a field.
    pub fn import(&mut self, values: &[T], points: &mut [T]) {
        self.gather(values, points, true);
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
    pub fn export(&mut self, points: &[T], values: &mut [T]) {
        self.scatter(points, values, true);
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
    pub fn import_field(&self, points: &mut [T], mut value: impl FnMut(usize) -> T) {
        points.fill(T::ZERO);
        self.for_each_point(|slot, index, flip| {
            set_item(points, slot, flipped(value(index), flip))
        });
    }

    /// The reverse of [`Self::import_field`].
    pub fn export_field(&self, points: &[T], mut take: impl FnMut(usize, T)) {
        self.for_each_point(|slot, index, flip| take(index, flipped(item(points, slot), flip)));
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
