//! The functions of space that the force is made of: profiles, and the samples of field terms.

use super::background::Background;
use super::couplings::Couplings;
use super::law::AnyLaw;
use super::laws::Summary;
use crate::config::Config;
use crate::features;
use crate::number::Number;
use crate::parallel::Shared;
use crate::simd::{Float, Packed, Pair, Vector};
use crate::slices::{copy, item, part, part_mut};
use crate::status::{Error, Result, Stop, require};
use crate::transform::{Reduction, Sizes, Transformer};
use crate::units::{Factor, Scale, Scaled};
use crate::workspace::{Arena, List};

/// How large a function is.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// The largest magnitude on any process, or the value itself if it is uniform.
    pub peak: f64,
    pub is_uniform: bool,
}

impl Extent {
    pub fn uniform(value: f64) -> Self {
        Self { peak: value, is_uniform: true }
    }

    /// Checks the caller's array on every process, and measures it over all of them.
    pub fn of<T: Float>(transformer: &mut Transformer<T>, values: &[T]) -> Result<Self> {
        let largest = largest(transformer, values);
        let fits = require(values.len() == transformer.sizes.caller, Error::WrongLength);
        transformer.agree(fits.and(require(Number::is_finite(largest), Error::NonFiniteInput)))?;
        let mut extremes = match values.first() {
            Some(first) if values.iter().all(|value| value == first) => {
                [largest, first.to_f64(), -first.to_f64()]
            }
            Some(_) => [largest; 3],
            None => [0.0, f64::MIN, f64::MIN],
        };
        transformer.reduce(Reduction::Max, &mut extremes);
        transformer.agree(Ok(()))?;
        let [peak, highest, minus_lowest] = extremes;
        let is_uniform = highest == -minus_lowest;
        Ok(Self { peak: if is_uniform { highest } else { peak }, is_uniform })
    }
}

/// The largest magnitude on this process, which is not finite if a value is not.
pub fn largest<T: Float>(transformer: &mut Transformer<T>, values: &[T]) -> f64 {
    let path = transformer.path;
    let measure = transformer.pool.sweep(values.len(), &|block, tally| {
        tally.raise(path.peak(block.of(values)));
    });
    measure.maximum
}

/// A function of space, held as [`Self::scale`] times values below 2.
#[derive(Clone, Copy)]
pub struct Shape<'a, T> {
    pub extent: Extent,
    pub law: AnyLaw<'a, T>,
    /// Its law's place among those that differ, in the order in which they first appear.
    pub law_index: u8,
    pub has_direction: bool,
    array: Option<u16>,
}

impl<T> Shape<'_, T> {
    pub fn scale(&self) -> Scaled {
        let scale = Scaled::new(self.extent.peak);
        if self.extent.is_uniform { scale } else { Scaled { digits: 1.0, ..scale } }
    }

    pub fn has_array(&self) -> bool {
        self.array.is_some()
    }
}

pub struct Shapes<'a, T> {
    pub(super) list: List<'a, Shape<'a, T>>,
    values: &'a mut [T],
    pub sizes: Sizes,
    /// The scalars from one array to the next.
    stride: usize,
    arrays: u16,
    /// 1 where the transform holds −ψ, as it does at half the points between Dirichlet walls. Only
    /// a law that is not odd can tell.
    pub(super) flips: &'a mut [u8],
    pub couplings: Couplings<'a>,
    /// If there is room for one.
    pub(super) background: Option<&'a mut Background<'a, T>>,
    pub(super) summary: Summary,
}

impl<'a, T: Float> Shapes<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, capacity: usize, sizes: Sizes) -> Self {
        let stride = Arena::staggered::<T>(sizes.points);
        // The first arrays are for a background's source, which is one shape.
        let reserved = if config.takes_background() { sizes.components() } else { 0 };
        let arrays = capacity - config.max_uniform_profiles + reserved.saturating_sub(1);
        let values = arena.array(arrays.saturating_mul(stride));
        let has_flips = features::FORCES && config.method.traits().laws && config.has_flips();
        Self {
            flips: arena.zeros(if has_flips { sizes.points } else { 0 }),
            couplings: Couplings::new(arena, config, capacity),
            background: config.takes_background().then(|| Background::new(arena, sizes)).flatten(),
            list: arena.list(capacity),
            values,
            sizes,
            stride,
            arrays: reserved as u16,
            summary: Summary::LINEAR,
        }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.list.len()
    }

    #[inline(always)]
    pub fn all(&self) -> &[Shape<'a, T>] {
        &self.list
    }

    pub fn shape(&self, index: usize) -> Shape<'a, T> {
        self.list.get(index).copied().unwrap_or(Self::ZERO)
    }

    const ZERO: Shape<'a, T> = Shape {
        extent: Extent { peak: 0.0, is_uniform: true },
        law: AnyLaw::LINEAR,
        law_index: 0,
        has_direction: false,
        array: None,
    };

    /// The values of a shape from the scalar at `offset` on. There are none if it is uniform.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn values(&self, index: usize, offset: usize) -> &[T] {
        self.values_in(index, 0, offset)
    }

    /// The same for one `component`, which only the background's source minds.
    #[inline(always)]
    pub fn values_in(&self, index: usize, component: usize, offset: usize) -> &[T] {
        let further = if component > 0 && self.is_background(index) { component } else { 0 };
        match self.list.get(index) {
            Some(&Shape {
                array: Some(array), extent: Extent { is_uniform: false, .. }, ..
            }) => {
                let values = part(
                    self.values,
                    (usize::from(array) + further) * self.stride,
                    self.sizes.points,
                );
                values.get(offset..).unwrap_or_default()
            }
            _ => &[],
        }
    }

    /// The same as pairs of vectors.
    #[inline(always)]
    pub fn pairs<V: Vector<Scalar = T>>(&self, index: usize, offset: usize) -> ShapeBlock<'_, V> {
        ShapeBlock(Pair::view(self.values(index, offset)))
    }

    #[inline(always)]
    pub fn pairs_in<V: Vector<Scalar = T>>(
        &self,
        index: usize,
        component: usize,
        offset: usize,
    ) -> ShapeBlock<'_, V> {
        ShapeBlock(Pair::view(self.values_in(index, component, offset)))
    }

    /// Adds a shape that is zero and has a linear law, before any background's source. Returns its index.
    pub(super) fn add(&mut self, has_array: bool) -> usize {
        let index = self.background_source().unwrap_or(self.count());
        self.list.push(Shape { array: has_array.then_some(self.arrays), ..Self::ZERO });
        if let Some([source, added]) = self.list.get_mut(index..).filter(|_| features::EDGES) {
            core::mem::swap(source, added);
        }
        self.arrays += u16::from(has_array);
        self.index_laws();
        index
    }

    /// Adds a shape on the arrays that are reserved for that source.
    pub(super) fn push_source(&mut self) -> usize {
        self.list.push(Shape { array: Some(0), ..Self::ZERO });
        self.count() - 1
    }

    fn array_mut(&mut self, index: usize, len: usize) -> &mut [T] {
        let array = self.list.get(index).and_then(|shape| shape.array).unwrap_or_default();
        part_mut(self.values, usize::from(array) * self.stride, len)
    }

    /// Arranges the caller's `values`, which have that `extent`, in `staged`; a uniform one needs
    /// none. This part of storing a shape can fail, so it touches no shape.
    pub fn stage(
        &self,
        transformer: &mut Transformer<T>,
        values: &[T],
        extent: Extent,
        staged: &mut [T],
    ) -> Result {
        if !extent.is_uniform {
            let staged = part_mut(staged, 0, self.sizes.points);
            transformer.import_factor(values, staged);
            normalise(transformer, staged, extent);
        }
        transformer.agree(Ok(()))
    }

    pub fn store(&mut self, index: usize, extent: Extent, staged: &[T]) {
        if !extent.is_uniform {
            copy(staged, self.array_mut(index, self.sizes.points));
        }
        self.set_extent(index, extent);
    }

    pub(super) fn set_extent(&mut self, index: usize, extent: Extent) {
        self.list.get_mut(index).into_iter().for_each(|shape| shape.extent = extent);
    }

    /// Writes one `component` of the background's source, from its `value` as a field at each slot.
    pub(super) fn write_source(&mut self, component: usize, value: impl Fn(usize) -> T) {
        let values = core::mem::take(&mut self.values);
        let array = part_mut(values, component * self.stride, self.sizes.points);
        array.iter_mut().enumerate().for_each(|(slot, own)| *own = value(slot));
        self.flip_signs(0, array);
        self.values = values;
    }

    /// Lets `callback` fill shape `index` and the next one, by way of `scratch`.
    pub fn fill(
        &mut self,
        transformer: &mut Transformer<T>,
        index: usize,
        scratch: &mut [T],
        callback: impl FnOnce(&mut [T], &mut [T]) -> Result<(), Stop>,
    ) -> Result {
        let (len, stride, points) = (transformer.sizes.caller, self.stride, self.sizes.points);
        let both = self.array_mut(index, 2 * stride);
        let (first, second) = both.split_at_mut(both.len() / 2);
        let extents = call(transformer, [scratch, part_mut(first, 0, len)], callback)?;

        let [first, second] = [first, second].map(|array| part_mut(array, 0, points));
        transformer.import_factor(part(first, 0, len), second);
        transformer.import_factor(scratch, first);
        normalise(transformer, first, extents[0]);
        normalise(transformer, second, extents[1]);
        for (shape, extent) in self.list.iter_mut().skip(index).zip(extents) {
            shape.extent = extent;
        }
        Ok(())
    }
}

/// Gives a field term's callback two arrays of zeros, and checks what it leaves in them.
fn call<T: Float>(
    transformer: &mut Transformer<T>,
    [first, second]: [&mut [T]; 2],
    callback: impl FnOnce(&mut [T], &mut [T]) -> Result<(), Stop>,
) -> Result<[Extent; 2]> {
    first.fill(T::ZERO);
    second.fill(T::ZERO);
    transformer.agree(callback(first, second).map_err(|Stop| Error::CallbackFailed))?;
    let mut measure = |values| match Extent::of(transformer, values) {
        Err(Error::NonFiniteInput) => Err(Error::CallbackNonFinite),
        outcome => outcome,
    };
    Ok([measure(first)?, measure(second)?])
}

/// Scales `values` to a peak below 2, and zeroes tails that are far below round-off: their products
/// would be subnormal, which many CPUs handle a hundred times more slowly.
fn normalise<T: Float>(transformer: &mut Transformer<T>, values: &mut [T], extent: Extent) {
    let factor = Factor::new(Scale::of(extent.peak).recip());
    let negligible = T::from_f64(extent.peak.abs() * T::EPSILON * T::EPSILON);
    let (len, values) = (values.len(), Shared::new(values));
    transformer.pool.sweep(len, &|block, _| {
        for value in values.cells(block) {
            let kept = if value.get().abs() < negligible { T::ZERO } else { value.get() };
            value.set(factor.times(kept));
        }
    });
}

/// Part of a shape.
#[derive(Clone, Copy, Default)]
pub struct ShapeBlock<'a, V>(&'a [Pair<V>]);

impl<V: Vector> ShapeBlock<'_, V> {
    /// Two vectors of points.
    #[inline(always)]
    pub fn get(self, index: usize) -> Pair<V> {
        if index < self.0.len() { item(self.0, index) } else { Pair::both(V::constant(1.0)) }
    }
}
