//! Split4's kicks, v += K(x, ψ). With g_p = b_p(x) f_p(ψ) for each shape, and a prime for ∂/∂ψ,
//!
//! K = Σ_q g_q (l_q + Σ_p M_qp g′_p) + c (S′P + P′(S + P)),
//!
//! S = Σ_q s_q g_q,   P = Σ_qp Π_qp g_q g′_p.
//!
//! Row q of a table holds l_q and then M_qp, or s_q and then Π_qp. Where all laws are linear the
//! order of p and q makes no difference, and only p ≤ q is used.
//!
//! That is taken for each component by itself, unless a law [couples](coupled) them.

mod coupled;
mod quartic;

use crate::features;
use crate::force::AnyLaw::Power;
use crate::force::{ANY, Evaluator, Formula, Jet, Shapes};
use crate::number::{peak, power};
use crate::parallel::Arrays;
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::{item, part};
use crate::status::Result;
use crate::units::Scale;

/// Which laws a kernel is compiled for. The quartic potential is common enough to have its own.
const AS_SET: u8 = 0;
const MASS_CUBE: u8 = 1;
const CUBE_MASS: u8 = 2;

pub const fn table_len(shapes: usize) -> usize {
    shapes * (shapes + 1)
}

/// With the [strength](crate::force::Force::add_strengths) of each shape, which may follow a table.
pub const fn table_room(shapes: usize) -> usize {
    table_len(shapes) + if features::COMPONENTS { shapes } else { 0 }
}

#[derive(Clone, Copy)]
pub struct Kick<'k, T> {
    /// l and M; empty for none.
    pub table: &'k [T],
    /// s and Π, and c; empty for none.
    pub drive: &'k [T],
    pub drive_weight: T,
    /// A slab to be added at the points; empty for none.
    pub impulse: &'k [T],
    /// Of ψ.
    pub unit: Scale,
}

impl<'k, T: Float> Kick<'k, T> {
    pub fn new(table: &'k [T], unit: Scale) -> Self {
        Self { table, drive: &[], drive_weight: T::ZERO, impulse: &[], unit }
    }

    /// Replaces the block of ψ at `offset` by K.
    pub fn apply(
        &self,
        path: Path,
        shapes: &Shapes<T>,
        offset: usize,
        psi: &mut Arrays<T>,
    ) -> Result {
        shapes.lift(path, self.unit, offset, psi.all());
        if self.table.is_empty() || shapes.count() == 0 {
            psi.all().components().for_each(|(_, psi)| psi.fill(T::ZERO));
        } else if shapes.is_linear() {
            for (_, psi) in psi.all().components() {
                self.apply_linear(path, shapes, offset, psi);
            }
        } else if shapes.is_coupled() {
            self.apply_coupled(path, shapes, offset, psi.all())?;
        } else {
            for (j, psi) in psi.all().components() {
                self.apply_laws(path, shapes, [j, offset], psi)?;
                // A source would fill it.
                shapes.sizes.padding.fill(offset, psi, T::ZERO);
            }
        }
        if features::CALLBACKS && !self.impulse.is_empty() {
            for (j, kicks) in psi.all().components() {
                let impulses =
                    self.impulse.get(j * shapes.sizes.stride() + offset..).unwrap_or_default();
                kicks.iter_mut().zip(impulses).for_each(|(kick, &impulse)| *kick = *kick + impulse);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn apply_linear(&self, path: Path, shapes: &Shapes<T>, offset: usize, psi: &mut [T]) {
        let general = |psi: &mut [T]| dispatch!(path, linear::<T, ANY>(self, shapes, offset, psi));
        match shapes.count() {
            1 if !shapes.shape(0).extent.is_uniform => {
                dispatch!(path, one_mass::<T>(self, shapes, offset, psi));
            }
            2 => dispatch!(path, linear::<T, 2>(self, shapes, offset, psi) else general(psi)),
            3 => dispatch!(path, linear::<T, 3>(self, shapes, offset, psi) else general(psi)),
            _ => general(psi),
        }
    }

    /// The block's `place` is its component and its offset.
    #[inline(always)]
    fn apply_laws(
        &self,
        path: Path,
        shapes: &Shapes<T>,
        place: [usize; 2],
        psi: &mut [T],
    ) -> Result {
        let general = |psi: &mut [T]| dispatch!(path, any::<T>(self, path, shapes, place, psi));
        macro_rules! built_in {
            ($($case:tt),*) => {
                dispatch!(path, built_in::<T, $($case),*>(self, shapes, place, psi) else general(psi))
            };
        }
        let laws = (shapes.shape(0).law, shapes.shape(1).law);
        match (shapes.count(), laws, !self.drive.is_empty()) {
            _ if shapes.has_callback_law() => general(psi),
            (1, _, false) => built_in!(1, AS_SET, false),
            (1, _, true) => built_in!(1, AS_SET, true),
            (2, (Power(1), Power(3)), false) => built_in!(2, MASS_CUBE, false),
            (2, (Power(1), Power(3)), true) => built_in!(2, MASS_CUBE, true),
            (2, (Power(3), Power(1)), false) => built_in!(2, CUBE_MASS, false),
            (2, (Power(3), Power(1)), true) => built_in!(2, CUBE_MASS, true),
            (2, _, false) => built_in!(2, AS_SET, false),
            (2, _, true) => built_in!(2, AS_SET, true),
            (3, ..) => built_in!(3, AS_SET, true),
            _ => general(psi),
        }
    }

    /// K/ψ, where the shapes are uniform and their laws linear.
    pub fn factor(&self, shapes: &Shapes<T>) -> Result<T> {
        let mut psi = [T::from_f64(1.0); 2];
        self.apply(Path::PORTABLE, shapes, 0, &mut Arrays::one(&mut psi)).map(|()| psi[0])
    }

    /// A bound on the table's part of K, for values of ψ below `psi`.
    pub fn bound(&self, shapes: &Shapes<T>, psi: Scale) -> Scale {
        let count = shapes.count();
        let largest = Scale::of(peak(part(self.table, 0, table_len(count))));
        // Shapes are below 2, and a slope is at most 16 times a value.
        let (degree, factors) =
            if shapes.is_linear() { (1, 4.0) } else { (2 * i32::from(shapes.power()) - 1, 64.0) };
        let (terms, psi) = (64.0 * (count * count) as f64, psi.max(Scale::ONE));
        // A direction adds up to twice ψ, and a polynomial many monomials.
        let (terms, psi) = match shapes.is_coupled() {
            true => (terms * power(shapes.couplings.widest() as f64, 2), psi * Scale::of(2.0)),
            false => (terms, psi),
        };
        largest * psi.pow(degree) * Scale::of(factors * terms)
    }

    /// Its tables cut to `count` shapes, so that the loops need no test of their bounds.
    #[inline(always)]
    fn cut(&self, count: usize) -> Option<Self> {
        let drive = self.drive.get(..table_len(count)).unwrap_or_default();
        Some(Self { table: self.table.get(..table_len(count))?, drive, ..*self })
    }
}

impl<V: Vector> Formula<V> for Kick<'_, V::Scalar> {
    #[inline(always)]
    fn at<const LINEAR: bool>(
        &mut self,
        psi: &mut Pair<V>,
        count: usize,
        g: impl Fn(usize) -> Jet<V> + Copy,
    ) {
        let mut kick = Pair::default();
        for q in 0..count {
            let row = q * (count + 1);
            let mut sum = Pair::both(V::splat(item(self.table, row)));
            for p in 0..if LINEAR { q + 1 } else { count } {
                sum = sum.add_scaled(V::splat(item(self.table, row + 1 + p)), g(p).slope);
            }
            kick = kick.add_each(sum, g(q).value);
        }

        if self.drive.len() == table_len(count) {
            let [mut s, mut s_slope, mut fast, mut fast_slope] = [Pair::default(); 4];
            for q in 0..count {
                let (row, [mut slopes, mut bends]) = (q * (count + 1), [Pair::default(); 2]);
                for p in 0..if LINEAR { q + 1 } else { count } {
                    let pair = V::splat(item(self.drive, row + 1 + p));
                    slopes = slopes.add_scaled(pair, g(p).slope);
                    bends = bends.add_scaled(pair, g(p).bend);
                }
                let (slow, g) = (V::splat(item(self.drive, row)), g(q));
                (s, s_slope) = (s.add_scaled(slow, g.value), s_slope.add_scaled(slow, g.slope));
                fast = fast.add_each(slopes, g.value);
                fast_slope = fast_slope.add_each(slopes, g.slope).add_each(bends, g.value);
            }
            let (weight, fast_slope) =
                (V::splat(self.drive_weight), if LINEAR { fast } else { fast_slope });
            kick = kick
                .add_each(s_slope.scaled(weight), fast)
                .add_each(fast_slope.scaled(weight), s + fast);
        }
        *psi = if LINEAR { kick.times_each(*psi) } else { kick };
    }
}

/// The usual case. K/ψ is then a polynomial in b, of degree 2, or 4 with the drive's term.
#[inline(always)]
fn one_mass<V: Vector>(
    kick: &Kick<V::Scalar>,
    shapes: &Shapes<V::Scalar>,
    offset: usize,
    psi: &mut [V::Scalar],
) {
    let &[first, second, ..] = kick.table else { return };
    let (first, second) = (Pair::both(V::splat(first)), V::splat(second));
    let points = Pair::<V>::view_mut(psi).iter_mut().zip(Pair::<V>::view(shapes.values(0, offset)));
    if let &[slow, fast, ..] = kick.drive {
        let weighted = kick.drive_weight * fast;
        let (third, fourth) =
            (Pair::both(V::splat(weighted * (slow + slow))), V::splat(weighted * fast));
        for (psi, &b) in points {
            let rest = Pair::both(second).add_each(b, third.add_scaled(fourth, b));
            *psi = psi.times_each(b.times_each(first.add_each(b, rest)));
        }
    } else {
        for (psi, &b) in points {
            *psi = psi.times_each(b.times_each(first.add_scaled(second, b)));
        }
    }
}

#[inline(always)]
fn linear<V: Vector, const S: usize>(
    kick: &Kick<V::Scalar>,
    shapes: &Shapes<V::Scalar>,
    offset: usize,
    psi: &mut [V::Scalar],
) {
    if let Some(mut kick) = kick.cut(if S == ANY { shapes.count() } else { S }) {
        shapes.run_linear::<V, S>(offset, psi, &mut kick);
    }
}

/// Without `MAY_DRIVE` the laws' second derivatives drop out.
#[inline(always)]
fn built_in<V: Vector, const S: usize, const LAWS: u8, const MAY_DRIVE: bool>(
    kick: &Kick<V::Scalar>,
    shapes: &Shapes<V::Scalar>,
    [component, offset]: [usize; 2],
    psi: &mut [V::Scalar],
) -> Result {
    let Some(kick) = kick.cut(S) else { return Ok(()) };
    let mut kick = Kick { drive: if MAY_DRIVE { kick.drive } else { &[] }, ..kick };
    let mut laws = [shapes.shape(0).law.in_unit(kick.unit); S];
    for (p, law) in laws.iter_mut().enumerate().skip(usize::from(LAWS == AS_SET)) {
        *law = match LAWS {
            AS_SET => shapes.shape(p).law.in_unit(kick.unit),
            _ => Evaluator::Power(if (p == 0) == (LAWS == MASS_CUBE) { 1 } else { 3 }),
        };
    }
    shapes.run_built_in::<V, S>(laws, component, offset, psi, &mut kick);
    Ok(())
}

#[inline(always)]
fn any<V: Vector>(
    kick: &Kick<V::Scalar>,
    path: Path,
    shapes: &Shapes<V::Scalar>,
    [component, offset]: [usize; 2],
    psi: &mut [V::Scalar],
) -> Result {
    let Some(mut kick) = kick.cut(shapes.count()) else { return Ok(()) };
    shapes.run_any::<V>(path, kick.unit, component, offset, psi, &mut kick)
}
