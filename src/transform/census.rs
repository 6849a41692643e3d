//! The modes and the points one by one, for the diagnostics.

use core::ops::Range;

use super::layout::Layout;
use super::order::for_each_run;
use super::sizes::Modes;
use super::tables::eigenvalue_indices;
use crate::features;
use crate::parallel::Block;
use crate::simd::Float;
use crate::slices::item;

/// One real coefficient of the transform.
pub struct Mode {
    pub slot: usize,
    /// Of −Δ.
    pub eigenvalue: f64,
    /// The mean square of a field is the sum of `weight` times each coefficient squared.
    pub weight: f64,
    /// How many of the grid's degrees of freedom it stands for.
    pub count: f64,
}

#[derive(Clone, Copy)]
pub struct Census<'a, T> {
    pub(super) layout: Option<Layout>,
    pub(super) modes: Modes<'a, T>,
    /// Of a host's modes.
    pub(super) counts: &'a [T],
    pub(super) caller: usize,
}

impl<T: Float> Census<'_, T> {
    /// Calls `visit(slot, whether a field's sign is flipped there)` for one block of the points.
    pub fn for_each_point_in(&self, block: &Block, mut visit: impl FnMut(usize, bool)) {
        for_each_run(&self.layout, self.caller, block.range(), |run| {
            run.for_each(|slot, _, flip| visit(slot, flip));
        });
    }

    /// Visits the modes in these `slots` of an array.
    #[inline(always)]
    pub fn for_each_mode(&self, slots: Range<usize>, mut visit: impl FnMut(Mode)) {
        let Modes { eigenvalues, table_lines, weight, weights, .. } = self.modes;
        let eigenvalue = |index| item(eigenvalues, index).to_f64();
        let Some(layout) = &self.layout else {
            let len = if features::HOST_OPERATOR { weights.len() } else { 0 };
            for slot in slots.start..slots.end.min(len) {
                let weight = weight * item(weights, slot).to_f64();
                let count = item(self.counts, slot).to_f64();
                visit(Mode { slot, eigenvalue: eigenvalue(slot), weight, count });
            }
            return;
        };
        let shift = (2 * layout.lanes).trailing_zeros();
        layout.for_each_mode(slots.start >> shift..slots.end >> shift, |real, line, _, count| {
            let indices = eigenvalue_indices(layout, table_lines, real, line);
            for (slot, index) in [real, real + layout.lanes].into_iter().zip(indices) {
                visit(Mode { slot, eigenvalue: eigenvalue(index), weight, count });
            }
        });
    }
}
