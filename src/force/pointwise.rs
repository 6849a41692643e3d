//! Taking a formula through a block of points, with g_p = b_p(x) f_p(ψ) for each shape p.
//!
//! The formula is written once. A few shapes stay in registers; any number go through a buffer that
//! holds each law's values for a run of points.

use super::law::{Evaluator, Jet};
use super::laws::MAX_LAWS;
use super::shapes::{ShapeBlock, Shapes};
use crate::simd::{Float, MAX_LANES, Packed, Pair, Path, Vector};
use crate::slices::{copy, divide, item, part};
use crate::status::Result;
use crate::units::Scale;

/// The scalars in the buffer: ψ and three values of every law, for two of the widest vectors at least.
const BUFFER: usize = (1 + 3 * MAX_LAWS) * 2 * MAX_LANES;

/// A shape count that is not known at compile time.
pub const ANY: usize = 0;

pub trait Formula<V: Vector> {
    /// Is given ψ, which it may replace, and the jet of each of `count` shapes. If they are
    /// `LINEAR`, the jets' values lack their factor ψ.
    fn at<const LINEAR: bool>(
        &mut self,
        psi: &mut Pair<V>,
        count: usize,
        jet: impl Fn(usize) -> Jet<V> + Copy,
    );
}

impl<T: Float> Shapes<'_, T> {
    /// For `S` shapes with linear laws, on the block `psi` at `offset`.
    #[inline(always)]
    pub fn run_linear<V: Vector<Scalar = T>, const S: usize>(
        &self,
        offset: usize,
        psi: &mut [T],
        formula: &mut impl Formula<V>,
    ) {
        let blocks = self.blocks::<V, S>(0, offset);
        let count = if S == ANY { self.count() } else { S };
        for (index, psi) in Pair::view_mut(psi).iter_mut().enumerate() {
            formula.at::<true>(
                psi,
                count,
                #[inline(always)]
                |p| {
                    let b =
                        if S == ANY { self.pairs(p, offset) } else { item(&blocks, p) }.get(index);
                    Jet { value: b, slope: b, ..Jet::default() }
                },
            );
        }
    }

    /// For exactly `S` shapes with these built-in `laws`.
    #[inline(always)]
    pub fn run_built_in<V: Vector<Scalar = T>, const S: usize>(
        &self,
        laws: [Evaluator<T>; S],
        component: usize,
        offset: usize,
        psi: &mut [T],
        formula: &mut impl Formula<V>,
    ) {
        let blocks = self.blocks::<V, S>(component, offset);
        self.flip_signs(offset, psi);
        for (index, psi) in Pair::view_mut(psi).iter_mut().enumerate() {
            // Written out, because the optimiser would keep a loop this large, and its arrays.
            let mut jets = [laws[0].jet(blocks[0].get(index), *psi); S];
            if const { S > 1 } {
                jets[1] = laws[1].jet(blocks[1].get(index), *psi);
            }
            if const { S > 2 } {
                jets[2] = laws[2].jet(blocks[2].get(index), *psi);
            }
            formula.at::<false>(
                psi,
                S,
                #[inline(always)]
                |p| item(&jets, p),
            );
        }
        self.flip_signs(offset, psi);
    }

    /// For any shapes and laws.
    #[inline(always)]
    pub fn run_any<V: Vector<Scalar = T>>(
        &self,
        path: Path,
        unit: Scale,
        component: usize,
        mut offset: usize,
        psi: &mut [T],
        formula: &mut impl Formula<V>,
    ) -> Result {
        let mut buffer = [T::ZERO; BUFFER];
        let (pairs, _) = divide(BUFFER / (2 * V::LANES), 1 + 3 * self.laws());
        for psi in psi.chunks_mut((2 * V::LANES * pairs).max(1)) {
            self.flip_signs(offset, psi);
            self.tabulate_laws(path, unit, offset, psi, &mut buffer)?;
            let (table, run) = (Pair::<V>::view(&buffer), psi.len() / (2 * V::LANES));
            for (index, psi) in Pair::view_mut(psi).iter_mut().enumerate() {
                formula.at::<false>(
                    psi,
                    self.count(),
                    #[inline(always)]
                    |p| {
                        let b = self.pairs_in(p, component, offset).get(index);
                        let at = (1 + 3 * usize::from(self.shape(p).law_index)) * run + index;
                        Jet {
                            value: b.times_each(item(table, at)),
                            slope: b.times_each(item(table, at + run)),
                            bend: b.times_each(item(table, at + 2 * run)),
                        }
                    },
                );
            }
            self.flip_signs(offset, psi);
            offset += psi.len();
        }
        Ok(())
    }

    /// Fills `buffer` with runs of ψ, and then of f, f′ and f″ of each law.
    fn tabulate_laws(
        &self,
        path: Path,
        unit: Scale,
        offset: usize,
        psi: &[T],
        buffer: &mut [T],
    ) -> Result {
        let mut runs = buffer.chunks_exact_mut(psi.len().max(1));
        let arguments = runs.next().unwrap_or_default();
        let used = self.arguments(offset, psi, arguments);
        for shape in self.distinct() {
            let jets = [(); 3].map(|()| runs.next().unwrap_or_default());
            let law = self.shape(shape).law;
            // A callback is not asked about padding alone.
            let psi = if law.is_callback() { part(arguments, 0, used) } else { psi };
            if !psi.is_empty() {
                law.in_unit(unit).tabulate(path, psi, jets)?;
            }
        }
        Ok(())
    }

    /// Copies `psi` for a callback, which must see only values that the field has: its padding
    /// repeats a point. Returns how many values to pass on, which is none if all are padding.
    pub(super) fn arguments(&self, offset: usize, psi: &[T], arguments: &mut [T]) -> usize {
        let point = (0..psi.len()).find(|index| !self.sizes.padding.covers(offset + index));
        let Some(point) = point.filter(|_| self.has_callback_law()) else { return 0 };
        copy(psi, arguments);
        self.sizes.padding.fill(offset, arguments, item(psi, point));
        psi.len()
    }

    #[inline(always)]
    fn blocks<V: Vector<Scalar = T>, const S: usize>(
        &self,
        component: usize,
        offset: usize,
    ) -> [ShapeBlock<'_, V>; S] {
        let mut blocks = [ShapeBlock::default(); S];
        for (p, block) in blocks.iter_mut().enumerate() {
            *block = self.pairs_in(p, component, offset);
        }
        blocks
    }
}
