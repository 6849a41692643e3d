//! Laws: the function f(ψ) that multiplies a term. A mass has f = ψ.
//!
//! A step sees y = ψ / unit, and a law gives it f / gain, so that both are of order one.

use core::ptr;

use super::couplings::Span;
use super::sine::Sine;
use crate::features;
use crate::number::Number;
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::set_item;
use crate::status::{Error, Result, Stop, require, require_finite};
use crate::units::Scale;

/// Given a block of values of ψ, fills in f, f′ and f″ at each, and an antiderivative of f if it is
/// given an array for one.
///
/// It must be a pure function. It may run on the host's threads, and reading the state may call it.
pub type Law<'a, T> =
    &'a (dyn Fn(&[T], [&mut [T]; 3], Option<&mut [T]>) -> Result<(), Stop> + Sync);

/// Given a number of points and all components of ψ at them, one component after another, fills in
/// the force f in the same order. If it is given an array for one, it also fills in a potential U
/// at each point, with f = ∇U.
///
/// It must be a pure function. It may run on the host's threads, and reading the state may call it.
pub type CoupledLaw<'a, T> =
    &'a (dyn Fn(usize, &[T], &mut [T], Option<&mut [T]>) -> Result<(), Stop> + Sync);

pub const MAX_POWER: usize = 15;

#[derive(Clone, Copy)]
pub enum AnyLaw<'a, T> {
    /// As wide as the others. The compiler tests it before the variant, and Valgrind would report
    /// that of bytes which they leave undefined.
    Power(usize),
    /// sin(scale · ψ).
    Sine(f64),
    Callback(Law<'a, T>),
    /// The last two see all components at once.
    Polynomial(Span),
    Coupled(CoupledLaw<'a, T>),
}

impl<T: Copy> PartialEq for AnyLaw<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Power(a), Self::Power(b)) => a == b,
            (Self::Sine(a), Self::Sine(b)) => a == b,
            (Self::Callback(a), Self::Callback(b)) => ptr::eq(a, b),
            _ if !features::COMPONENTS => false,
            (Self::Polynomial(a), Self::Polynomial(b)) => a == b,
            (Self::Coupled(a), Self::Coupled(b)) => ptr::eq(a, b),
            _ => false,
        }
    }
}

/// A function of the field, and its first two derivatives, at two vectors of points.
#[derive(Clone, Copy, Default)]
pub struct Jet<V> {
    pub value: Pair<V>,
    pub slope: Pair<V>,
    pub bend: Pair<V>,
}

impl<'a, T: Float> AnyLaw<'a, T> {
    pub const LINEAR: Self = Self::Power(1);

    pub fn validate(self) -> Result {
        match self {
            Self::Power(power) => require(power <= MAX_POWER, Error::BadLaw),
            Self::Sine(scale) => require_finite(&[scale]),
            _ => Ok(()),
        }
    }

    pub fn is_source(self) -> bool {
        features::FORCES && matches!(self, Self::Power(0))
    }

    /// Whether it is more than a function of one value.
    pub fn couples(self) -> bool {
        features::COMPONENTS && matches!(self, Self::Polynomial(_) | Self::Coupled(_))
    }

    pub fn is_callback(self) -> bool {
        matches!(self, Self::Callback(_) | Self::Coupled(_))
    }

    pub fn is_odd(self) -> bool {
        matches!(self, Self::Sine(_)) || matches!(self, Self::Power(power) if power % 2 == 1)
    }

    /// The size of f where that of ψ is `psi`, for a law of one value. A callback is taken to be
    /// about ψ.
    pub(super) fn gain(self, psi: Scale) -> Scale {
        match self {
            _ if !features::FORCES => psi,
            Self::Power(power) => psi.max(Scale::ZERO).pow(power as i32).max(Scale::ZERO),
            Self::Sine(scale) => (Scale::of(scale) * psi).clamp(Scale::ZERO, Scale::ONE),
            _ => psi,
        }
    }

    /// For a law of one value.
    #[inline(always)]
    pub fn in_unit(self, unit: Scale) -> Evaluator<'a, T> {
        match self {
            _ if !features::FORCES => Evaluator::Power(1),
            Self::Power(power) => Evaluator::Power(power as u32),
            Self::Sine(scale) => Evaluator::Sine(Sine::new(scale, unit)),
            Self::Callback(law) => Evaluator::Callback(law),
            Self::Polynomial(_) | Self::Coupled(_) => Evaluator::Power(1),
        }
    }
}

/// A law for a field in a given unit. With a callback that unit is 1.
#[derive(Clone, Copy)]
pub enum Evaluator<'a, T> {
    Power(u32),
    Sine(Sine<T>),
    Callback(Law<'a, T>),
}

impl<T: Float> Evaluator<'_, T> {
    /// `factor` times a built-in law at `y`.
    #[inline(always)]
    pub fn jet<V: Vector<Scalar = T>>(&self, factor: Pair<V>, y: Pair<V>) -> Jet<V> {
        match *self {
            Self::Power(1) => Jet { value: factor.times_each(y), slope: factor, ..Jet::default() },
            Self::Power(0) | Self::Callback(_) => Jet { value: factor, ..Jet::default() },
            Self::Power(power) => {
                let mut second = if power > 2 { factor.times_each(y) } else { factor };
                for _ in 3..power {
                    second = second.times_each(y);
                }
                let first = second.times_each(y);
                Jet {
                    value: first.times_each(y),
                    slope: first.scaled(V::constant(f64::from(power))),
                    bend: second.scaled(V::constant(f64::from(power * (power - 1)))),
                }
            }
            Self::Sine(ref sine) => {
                let ([a, b, c], [d, e, f]) = (sine.at(factor.re, y.re), sine.at(factor.im, y.im));
                Jet { value: Pair::new(a, d), slope: Pair::new(b, e), bend: Pair::new(c, f) }
            }
        }
    }

    /// Fills in f, f′ and f″ at each of `psi`, which are whole pairs of vectors.
    #[inline(never)]
    pub fn tabulate(&self, path: Path, psi: &[T], jets: [&mut [T]; 3]) -> Result {
        #[inline(always)]
        fn kernel<V: Vector>(
            law: &Evaluator<V::Scalar>,
            psi: &[V::Scalar],
            jets: [&mut [V::Scalar]; 3],
        ) {
            let [values, slopes, bends] = jets.map(Pair::<V>::view_mut);
            for (index, &y) in Pair::<V>::view(psi).iter().enumerate() {
                let jet = law.jet(Pair::both(V::constant(1.0)), y);
                set_item(values, index, jet.value);
                set_item(slopes, index, jet.slope);
                set_item(bends, index, jet.bend);
            }
        }
        if let Self::Callback(law) = *self {
            return call(law, psi, jets, None);
        }
        dispatch!(path, kernel::<T>(self, psi, jets));
        Ok(())
    }

    /// A built-in law at one value.
    pub fn at(&self, y: T) -> Jet<T> {
        self.jet(Pair::both(T::from_f64(1.0)), Pair::both(y))
    }

    /// Fills in an antiderivative at each of `psi`, and may overwrite `jets`.
    pub fn antiderivatives(&self, psi: &[T], jets: [&mut [T]; 3], out: &mut [T]) -> Result {
        if let Self::Callback(law) = *self {
            return call(law, psi, jets, Some(out));
        }
        out.iter_mut().zip(psi).for_each(|(out, &y)| *out = self.antiderivative(y));
        Ok(())
    }

    /// A built-in law's integral from zero.
    fn antiderivative(&self, y: T) -> T {
        match *self {
            Self::Power(power) => self.at(y).value.re * y / T::from_f64(f64::from(power + 1)),
            // 1 − cos ky = 2 sin²(ky/2), which does not cancel.
            _ => {
                let half = self.at(y * T::from_f64(0.5)).value.re;
                (half + half) * (half / self.at(T::ZERO).slope.re)
            }
        }
    }
}

/// Calls `law`, and checks what it gives. Whatever it leaves unset counts as not finite.
pub fn call<T: Float>(
    law: Law<T>,
    psi: &[T],
    mut jets: [&mut [T]; 3],
    mut potential: Option<&mut [T]>,
) -> Result {
    require_finite(psi).or(Err(Error::NonFiniteResult))?;
    for array in jets.iter_mut().map(|array| &mut **array).chain(potential.as_deref_mut()) {
        array.fill(T::from_f64(f64::NAN));
    }
    law(psi, jets.each_mut().map(|array| &mut **array), potential.as_deref_mut())
        .map_err(|Stop| Error::CallbackFailed)?;
    let [value, slope, bend] = jets.map(|array| crate::number::peak(array));
    require([value, slope, bend].into_iter().all(Number::is_finite), Error::CallbackNonFinite)?;
    // The square of the coefficient that so steep a law needs would underflow.
    require(Scale::of(slope) < Scale::two_to(T::MAX_EXPONENT * 2 / 5), Error::LawOutOfRange)?;
    potential.map_or(Ok(()), |values| require_finite(values).or(Err(Error::NoPotential)))
}

/// The same for a coupled law at so many `points`.
pub fn call_coupled<T: Float>(
    law: CoupledLaw<T>,
    points: usize,
    psi: &[T],
    force: &mut [T],
    mut potential: Option<&mut [T]>,
) -> Result {
    require_finite(psi).or(Err(Error::NonFiniteResult))?;
    for array in [&mut *force].into_iter().chain(potential.as_deref_mut()) {
        array.fill(T::from_f64(f64::NAN));
    }
    law(points, psi, force, potential.as_deref_mut()).map_err(|Stop| Error::CallbackFailed)?;
    require_finite(force).or(Err(Error::CallbackNonFinite))?;
    potential.map_or(Ok(()), |values| require_finite(values).or(Err(Error::NoPotential)))
}
