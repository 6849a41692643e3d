//! Filling tables that the kernels read as vectors.

use num_complex::Complex64;

use super::layout::Layout;
use super::{Modes, Sizes};
use crate::features;
use crate::simd::Float;
use crate::slices::set_item;
use crate::workspace::Arena;

/// Where the eigenvalues of the real part at `slot` of `line`, and of its imaginary part, are.
#[inline(always)]
pub fn eigenvalue_indices(
    layout: &Layout,
    table_lines: &[u32],
    slot: usize,
    line: usize,
) -> [usize; 2] {
    let shared = table_lines.get(line).map_or(line, |&shared| shared as usize);
    let slot = slot - line * layout.line_len() + shared * layout.line_len();
    // A pair of vectors of modes may share one vector of them.
    if layout.is_paired() {
        [(slot + (slot & (layout.lanes - 1))) / 2; 2]
    } else {
        [slot, slot + layout.lanes]
    }
}

pub fn tabulate_modes<'a, T: Float>(
    arena: &mut Arena<'a>,
    layout: &Layout,
    sizes: Sizes,
    is_lattice: bool,
) -> Modes<'a, T> {
    let is_shared = layout.table_lines() < layout.lines();
    let table_lines = arena.zeros(if is_shared { layout.lines() } else { 0 });
    if features::MULTIDIM {
        layout.number_table_lines(table_lines);
    }
    let eigenvalues = arena.array(sizes.eigenvalues);
    if !arena.is_measuring() {
        layout.for_each_eigenvalue(is_lattice, |slot, line, values| {
            let indices = eigenvalue_indices(layout, table_lines, slot, line);
            for (index, value) in indices.into_iter().zip(values) {
                set_item(eigenvalues, index, T::from_f64(value));
            }
        });
    }
    let (line_len, is_paired, weight) =
        (layout.line_len(), layout.is_paired(), 1.0 / sizes.caller as f64);
    Modes { eigenvalues, table_lines, line_len, is_paired, weight, weights: &[] }
}

/// `len` pairs of vectors of `lanes` lanes, with `value(pair, lane)` in each lane.
pub fn pair_table<'a, T: Float>(
    arena: &mut Arena<'a>,
    lanes: usize,
    len: usize,
    mut value: impl FnMut(usize, usize) -> Complex64,
) -> &'a [T] {
    let table: &mut [T] = arena.array(2 * lanes * len);
    for (pair, slots) in table.chunks_exact_mut((2 * lanes).max(1)).enumerate() {
        for lane in 0..lanes {
            let value = value(pair, lane);
            set_item(slots, lane, T::from_f64(value.re));
            set_item(slots, lanes + lane, T::from_f64(value.im));
        }
    }
    table
}
