//! Slicing and division that cannot panic.
//!
//! Ranges and divisors in the kernel follow from a validated layout, which the compiler cannot
//! see. These helpers keep panic machinery out of the binary, and assert in debug builds.

use core::cell::Cell;

/// `len` items from `start`.
pub fn part<X>(items: &[X], start: usize, len: usize) -> &[X] {
    let part = items.get(start..start.wrapping_add(len));
    debug_assert!(part.is_some());
    part.unwrap_or_default()
}

/// `len` items from `start`.
pub fn part_mut<X>(items: &mut [X], start: usize, len: usize) -> &mut [X] {
    let part = items.get_mut(start..start.wrapping_add(len));
    debug_assert!(part.is_some());
    part.unwrap_or_default()
}

/// Copies as many items as both slices have.
#[inline(always)]
pub fn put<X: Copy>(from: &[X], to: &[Cell<X>]) {
    to.iter().zip(from).for_each(|(to, from)| to.set(*from));
}

pub fn cells<X>(items: &mut [X]) -> &[Cell<X>] {
    Cell::from_mut(items).as_slice_of_cells()
}

/// The items from `start` on; there may be none.
pub fn tail_mut<X>(items: &mut [X], start: usize) -> &mut [X] {
    items.get_mut(start..).unwrap_or_default()
}

pub fn item<X: Copy + Default>(items: &[X], index: usize) -> X {
    debug_assert!(index < items.len());
    items.get(index).copied().unwrap_or_default()
}

pub fn set_item<X>(items: &mut [X], index: usize, value: X) {
    debug_assert!(index < items.len());
    if let Some(item) = items.get_mut(index) {
        *item = value;
    }
}

/// Copies as many items as both slices have.
#[inline(always)]
pub fn copy<X: Copy>(from: &[X], to: &mut [X]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = *from;
    }
}

/// Quotient and remainder.
pub fn divide(dividend: usize, divisor: usize) -> (usize, usize) {
    debug_assert!(divisor > 0);
    let divisor = divisor.max(1);
    (dividend / divisor, dividend % divisor)
}

/// The number of groups of `size` that hold `count` items.
pub fn groups(count: usize, size: usize) -> usize {
    debug_assert!(size > 0);
    count.div_ceil(size.max(1))
}
