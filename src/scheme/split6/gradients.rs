//! The arrays ∇b_p·∇b_q, by central differences of order 8.
//!
//! A spectral gradient would ring on a profile such as x², which has a kink where a periodic axis
//! closes. Beyond an end the profile goes on as the transform sees it: repeated, or mirrored at a wall.

use core::ops::Range;

use super::variables::{Variables, pair};
use crate::config::{Axis, Config};
use crate::force::Shapes;
use crate::method::SPLIT6_PROFILES;
use crate::simd::{Float, Packed, Pair, Vector, dispatch};
use crate::slices::{divide, item, part, part_mut, tail_mut};
use crate::transform::Transformer;
use crate::workspace::Arena;

/// The weights of b(x + j dx) − b(x − j dx), from j = 1.
const STENCIL: [f64; 4] = [4.0 / 5.0, -1.0 / 5.0, 4.0 / 105.0, -1.0 / 280.0];
const REACH: usize = STENCIL.len();

pub struct Gradients<'a, T> {
    axes: [Axis; 3],
    arrays: &'a mut [T],
    stride: usize,
    /// The shape that each variable had when its arrays were made, unless it has changed since.
    made_from: [Option<u16>; SPLIT6_PROFILES],
}

impl<'a, T: Float> Gradients<'a, T> {
    /// For arrays of `len` scalars. Lengths are in the unit of the dispersion's wavenumbers.
    pub fn new(arena: &mut Arena<'a>, config: &Config, profiles: usize, len: usize) -> Self {
        let stride = Arena::staggered::<T>(len);
        Self {
            axes: config.with_unit_wavenumbers().axes,
            arrays: arena.array(pair(profiles, 0).saturating_mul(stride)),
            stride,
            made_from: [None; SPLIT6_PROFILES],
        }
    }

    /// The arrays from `offset` on, and the distance between them, in pairs of vectors. That of the
    /// variables p + 1 and q + 1 is number `pair(p, q)`.
    #[inline(always)]
    pub fn pairs<V: Vector<Scalar = T>>(&self, offset: usize) -> (&[Pair<V>], usize) {
        (Pair::view(self.arrays.get(offset..).unwrap_or_default()), self.stride / (2 * V::LANES))
    }

    /// Notes that `shape` is getting new values.
    pub fn forget(&mut self, shape: usize) {
        for known in &mut self.made_from {
            known.take_if(|known| usize::from(*known) == shape);
        }
    }

    pub fn are_current(&self, variables: &Variables) -> bool {
        variables.shapes().iter().zip(self.made_from).all(|(&shape, known)| known == Some(shape))
    }

    /// Makes the arrays that are not current, by way of two `scratch` arrays.
    pub fn renew(
        &mut self,
        transformer: &mut Transformer<T>,
        shapes: &Shapes<T>,
        variables: &Variables,
        scratch: [&mut [T]; 2],
    ) {
        let (sizes, path, axes) = (transformer.sizes, transformer.path, self.axes);
        let [other, result] = scratch.map(|array| part_mut(array, 0, sizes.caller));
        let known = core::mem::take(&mut self.made_from);
        let variables = || variables.shapes().iter().copied().enumerate();
        for (p, first) in variables() {
            for (q, second) in variables().take(p + 1) {
                if [item(&known, p), item(&known, q)] == [Some(first), Some(second)] {
                    continue;
                }
                // Neighbours are found in the caller's order.
                let array = part_mut(self.arrays, pair(p, q) * self.stride, sizes.points);
                let own = part_mut(array, 0, sizes.caller);
                transformer.export_factor(shapes.values(first.into(), 0), own);
                if p != q {
                    transformer.export_factor(shapes.values(second.into(), 0), other);
                }
                let profiles = [&*own, if p == q { &*own } else { &*other }];
                transformer.pool.sweep_array(result, |block, [sums], _| {
                    dispatch!(path, multiply::<T>(&axes, profiles, block.offset(), sums));
                });
                transformer.import_factor(result, array);
            }
        }
        self.made_from
            .iter_mut()
            .zip(variables())
            .for_each(|(slot, (_, shape))| *slot = Some(shape));
    }
}

/// Writes the product of the gradients of two `profiles` at the points from `offset` on.
#[inline(always)]
fn multiply<V: Vector>(
    axes: &[Axis; 3],
    profiles: [&[V::Scalar]; 2],
    offset: usize,
    sums: &mut [V::Scalar],
) {
    sums.fill(Default::default());
    let mut stride = 1;
    for &axis in axes.iter().rev().filter(|axis| axis.points > 1) {
        let weight = (axis.points as f64 / axis.length) * (axis.points as f64 / axis.length);
        let (planes, mut within) = divide(offset, stride);
        let (mut j, mut done) = (divide(planes, axis.points).1, 0);
        while done < sums.len() {
            // A run of points whose neighbours are equally far away.
            let is_inside = j >= REACH && j + REACH < axis.points;
            let planes = if is_inside { axis.points - REACH - j } else { 1 };
            let len = (planes * stride - within).min(sums.len() - done);
            let (origin, mut neighbours) = (offset + done - j * stride, [[0; 2]; REACH]);
            for (distance, neighbours) in (1..).zip(&mut neighbours) {
                *neighbours = [
                    origin + ahead(axis, j + distance) * stride,
                    origin + behind(axis, j, distance) * stride,
                ];
            }
            let (sums, whole) = (tail_mut(sums, done), len - len % V::LANES);
            add_products::<V>(weight, profiles, &neighbours, 0..whole, sums);
            add_products::<V::Scalar>(weight, profiles, &neighbours, whole..len, sums);
            (j, done, within) =
                (if j + planes < axis.points { j + planes } else { 0 }, done + len, 0);
        }
        stride *= axis.points;
    }
}

/// The point that stands for point `j`, which may lie past the end.
#[inline(always)]
fn ahead(axis: Axis, mut j: usize) -> usize {
    let period = axis.points << u32::from(axis.has_walls());
    while j >= period {
        j -= period;
    }
    if j < axis.points { j } else { period - 1 - j }
}

/// The same for the point `distance` before `j`.
#[inline(always)]
fn behind(axis: Axis, j: usize, distance: usize) -> usize {
    axis.points - 1 - ahead(axis, axis.points - 1 - j + distance)
}

#[inline(always)]
fn add_products<V: Vector>(
    weight: f64,
    [first, second]: [&[V::Scalar]; 2],
    neighbours: &[[usize; 2]; REACH],
    run: Range<usize>,
    sums: &mut [V::Scalar],
) {
    let sums = V::view_mut(part_mut(sums, run.start, run.len()));
    for (index, sum) in sums.iter_mut().enumerate() {
        let at = run.start + index * V::LANES;
        let slope = difference::<V>(first, neighbours, at);
        let other =
            if core::ptr::eq(first, second) { slope } else { difference(second, neighbours, at) };
        *sum = sum.add_product(V::constant(weight) * slope, other);
    }
}

#[inline(always)]
fn difference<V: Vector>(profile: &[V::Scalar], neighbours: &[[usize; 2]; REACH], at: usize) -> V {
    let mut sum = V::default();
    for (weight, &[ahead, behind]) in STENCIL.into_iter().zip(neighbours) {
        let ahead = item(V::view(part(profile, ahead + at, V::LANES)), 0);
        let behind = item(V::view(part(profile, behind + at, V::LANES)), 0);
        sum = sum.add_product(V::constant(weight), ahead - behind);
    }
    sum
}
