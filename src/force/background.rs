//! A background ℓ(x). The boundary conditions hold for u = ψ − ℓ, which is what a state holds:
//!
//! u_tt + γu_t = −G²u + (c²Δℓ − m₀²ℓ) + F(ℓ + u).
//!
//! So the laws see u *lifted* by ℓ, and the force has one more steady source. That is a shape with
//! an array for each component, and a term. Both stay behind the user's, and go when the source is
//! zero, so that a step's bits do not depend on when the background was set.

use super::laws::Setting;
use super::{Amplitude, AnyLaw, Extent, Force, Shapes, Term};
use crate::clock::Frequency;
use crate::config::MAX_COMPONENTS;
use crate::features;
use crate::operator::Dispersion;
use crate::parallel::{Arrays, Pool};
use crate::simd::{Float, Path, Vector, dispatch};
use crate::slices::item;
use crate::transform::{Sizes, Transformer};
use crate::units::{Factor, Scale, Scaled};
use crate::workspace::Arena;

pub struct Background<'a, T> {
    /// Slabs of ℓ and of Δℓ, held as a field is, in the user's units.
    pub level: &'a mut [T],
    pub laplacian: &'a mut [T],
    pub measures: Measures,
    has_source: bool,
}

/// The sizes of a background.
#[derive(Clone, Copy, Default)]
pub struct Measures {
    /// The largest magnitudes of ℓ and of Δℓ.
    pub peaks: [f64; 2],
    /// The root mean square of ℓ in each component.
    pub sizes: [f64; MAX_COMPONENTS],
}

impl<'a, T: Float> Background<'a, T> {
    /// One of zeros, in the workspace so that other solvers need no room for it.
    pub fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Option<&'a mut Self> {
        let [level, laplacian] = [(); 2].map(|()| arena.array(sizes.slab(sizes.points)));
        arena.place(Self { level, laplacian, measures: Measures::default(), has_source: false })
    }
}

impl<'a, T: Float> Shapes<'a, T> {
    /// `None` while it is zero.
    #[inline(always)]
    pub fn background(&self) -> Option<&Background<'a, T>> {
        let background = self.background.as_deref().filter(|_| features::EDGES);
        background.filter(|background| background.measures.peaks != [0.0; 2])
    }

    /// Whether `shape` is the background's source.
    #[inline(always)]
    pub fn is_background(&self, shape: usize) -> bool {
        self.background_source().is_some_and(|source| source == shape)
    }

    #[inline(always)]
    pub(super) fn background_source(&self) -> Option<usize> {
        let background = self.background.as_deref().filter(|_| features::EDGES)?;
        background.has_source.then_some(self.count().wrapping_sub(1))
    }

    /// The size of ψ where that of u is `size`.
    pub fn lifted_size(&self, size: Scale) -> Scale {
        self.background()
            .map_or(size, |background| size.max(Scale::of(background.measures.peaks[0])))
    }

    /// Adds ℓ to the block `u` at `offset`, which is in this `unit`.
    #[inline(always)]
    pub fn lift(&self, path: Path, unit: Scale, offset: usize, u: Arrays<T>) {
        if self.background().is_some() {
            self.add_level(path, unit, false, offset, u);
        }
    }

    /// The same for a whole slab of points, or the reverse if it `lowers` it.
    pub fn lift_all(&self, path: Path, pool: &mut Pool, unit: Scale, lowers: bool, slab: &mut [T]) {
        if self.background().is_some() {
            pool.sweep_arrays(self.sizes.points, self.sizes.points_of(slab), |block, values, _| {
                self.add_level(path, unit, lowers, block.offset(), values);
            });
        }
    }

    #[inline(never)]
    fn add_level(&self, path: Path, unit: Scale, lowers: bool, offset: usize, values: Arrays<T>) {
        #[inline(always)]
        fn add<V: Vector>(
            factor: Factor<V::Scalar>,
            sign: f64,
            level: &[V::Scalar],
            sums: &mut [V::Scalar],
        ) {
            for (sum, &level) in V::view_mut(sums).iter_mut().zip(V::view(level)) {
                *sum = sum.add_product(V::constant(sign), factor.times(level));
            }
        }
        let Some(background) = self.background() else { return };
        let (factor, sign) = (Factor::new(unit.recip()), if lowers { -1.0 } else { 1.0 });
        for (j, values) in values.components() {
            let level = background.level.get(j * self.sizes.stride() + offset..);
            dispatch!(path, add::<T>(factor, sign, level.unwrap_or_default(), values));
        }
    }
}

impl<T: Float> Force<'_, T> {
    /// Copies in the caller's arrays, which have these `measures`. The source must then be renewed.
    pub fn set_background(
        &mut self,
        transformer: &mut Transformer<T>,
        level: &[T],
        laplacian: Option<&[T]>,
        measures: Measures,
    ) {
        let Some(background) = self.shapes.background.as_deref_mut() else { return };
        transformer.import(level, background.level);
        match laplacian {
            Some(laplacian) => transformer.import(laplacian, background.laplacian),
            None => background.laplacian.fill(T::ZERO),
        }
        background.measures = measures;
    }

    /// Makes the source c²Δℓ − m₀²ℓ anew.
    pub fn renew_source(&mut self, transformer: &Transformer<T>, dispersion: &Dispersion<T>) {
        let Some(background) = self.shapes.background.as_deref().filter(|_| features::EDGES) else {
            return;
        };
        let (sizes, peaks) = (self.shapes.sizes, background.measures.peaks);
        let weights = |j| {
            let branch = dispersion.branches.get(j);
            [
                Scaled::new(branch.rest) * -branch.rest,
                Scaled::new(branch.wave_speed) * branch.wave_speed,
            ]
        };
        let parts = (0..sizes.components()).flat_map(|j| weights(j).into_iter().zip(peaks));
        let largest =
            parts.map(|(weight, peak)| (weight * peak).magnitude()).fold(Scale::ZERO, Scale::max);
        self.remove_source();
        if largest.is_zero() {
            return;
        }

        // The scale is shared between the shape and the term, since it may not fit in one double.
        let scale = largest * Scale::of(2.0);
        let shape = self.add_source(transformer, (scale / scale.sqrt()).value());
        let Some(background) = self.shapes.background.take() else { return };
        for j in 0..sizes.components() {
            let [level, laplacian] = [&*background.level, background.laplacian]
                .map(|slab| sizes.of(slab, j, sizes.points));
            let [mass, speed] = weights(j).map(|weight| weight / scale);
            self.shapes.write_source(j, |slot| {
                let [level, laplacian] = [level, laplacian].map(|array| item(array, slot).to_f64());
                T::from_f64((mass * level).value() + (speed * laplacian).value())
            });
        }
        self.shapes.background = Some(background);
        self.shapes.set_extent(shape, Extent { peak: scale.sqrt().value(), is_uniform: false });
    }

    fn add_source(&mut self, transformer: &Transformer<T>, coefficient: f64) -> usize {
        let shape = self.shapes.push_source();
        self.shapes.set(transformer, shape..shape + 1, Setting::Law(AnyLaw::Power(0)));
        self.shapes.background.iter_mut().for_each(|background| background.has_source = true);
        self.terms.push(Term {
            frequency: Frequency::new(0.0),
            coefficients: [coefficient, 0.0],
            amplitude: Amplitude::Fixed,
            shape: shape as u16,
            bound: Scaled::ZERO,
        });
        shape
    }

    fn remove_source(&mut self) {
        let Some(shape) = self.shapes.background_source() else { return };
        self.terms.truncate(self.own_terms().len());
        self.shapes.list.truncate(shape);
        self.shapes.background.iter_mut().for_each(|background| background.has_source = false);
        self.shapes.index_laws();
    }
}
