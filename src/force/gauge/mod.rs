//! How much of the force the field feels where it is.
//!
//! The stiffness is |∂F/∂ψ|. A term a f(ψ) cos ωt counts in it with its amplitude a f′, or, if that
//! is less, with what is left of it on average: (a f′/ω)²/2.
//!
//! A term that the step does not resolve raises a ripple r = F/ω² on the field. The schemes have its
//! effect to second order. The next is a steady force of about r (2r′Ω² + F″r/4), where Ω is the
//! field's frequency.

mod coupled;

use super::law::Jet;
use super::pointwise::{ANY, Formula};
use super::{Force, Shapes};
use crate::features;
use crate::number::{Number, peak, ratio};
use crate::parallel::{Arrays, Tally};
use crate::simd::{Float, Pair, Path, Vector, dispatch};
use crate::status::Result;
use crate::units::{Scale, Scaled};
use crate::workspace::{Arena, List};

/// The angle ωh from which a term raises a ripple.
pub const UNRESOLVED: f64 = 1.0;

/// Means are weighted with ψ².
#[derive(Clone, Copy, Default)]
pub struct Felt {
    /// The roots of the mean stiffness and of the largest.
    pub rate: f64,
    pub largest_rate: f64,
    /// r r′/ψ, and the root of F″r²/ψ.
    ripple: f64,
    bent_rate: f64,
}

impl Felt {
    /// The steady force that the ripple leaves, relative to Ω²ψ for a component of this
    /// `frequency`. Those that it is coupled to have at most the `fastest`.
    pub fn missed_force(&self, frequency: f64, fastest: f64) -> f64 {
        let [bent, speed_up] =
            [self.bent_rate, fastest].map(|rate| ratio(rate, frequency).min(1e50));
        2.0 * self.ripple * speed_up * speed_up + 0.25 * bent * bent
    }
}

/// A strand as the gauge weighs it. A few digits are enough.
#[derive(Clone, Copy)]
struct Weight {
    shape: u16,
    /// Whether it keeps its value over the run. Such terms may cancel.
    is_steady: bool,
    /// a / scale, scale / 2ω², and a/ω² if it raises a ripple.
    amplitude: f32,
    averaging: f32,
    sway: f32,
}

impl Weight {
    /// How much of this `slope` is left on average, if it is not steady.
    #[inline(always)]
    fn share<V: Vector>(&self, slope: Pair<V>) -> Pair<V> {
        slope.abs_each().scaled(V::constant(self.averaging.into())).at_most(V::constant(1.0))
    }
}

/// The weight of a point in the means. A field of zeros feels the force everywhere alike.
#[inline(always)]
fn square<V: Vector>(field: Pair<V>) -> Pair<V> {
    let floor = V::constant(V::Scalar::EPSILON);
    Pair::both(floor * floor).add_each(field, field)
}

pub struct Gauge<'a, T> {
    weights: List<'a, Weight>,
    scale: Scale,
    /// The field's unit.
    unit: Scale,
    /// The component that is measured, the factor that makes it of order one, and the width of a
    /// callback's differences in it.
    component: usize,
    norm: T,
    width: f64,
}

impl<'a, T: Float> Gauge<'a, T> {
    /// For so many strands at one time. With no room it is always idle.
    pub fn new(arena: &mut Arena<'a>, strands: usize) -> Self {
        Self {
            weights: arena.list(strands),
            scale: Scale::ONE,
            unit: Scale::ONE,
            component: 0,
            norm: T::ZERO,
            width: 1.0,
        }
    }

    /// Weighs the strands at their first node, for a field in this `unit`, and for steps of
    /// `h` in a run of `span`.
    pub fn set(&mut self, force: &Force<T>, unit: Scale, span: f64, h: f64) {
        let strands = force.strands.iter().filter_map(|strand| {
            let omega = force.terms.get(usize::from(strand.term))?.frequency.omega.abs();
            let law = force.shapes.shape(strand.shape.into()).law;
            let amplitude = if omega * span <= 1.0 { strand.value() } else { strand.amplitude() };
            let amplitude = amplitude * (force.shapes.gain(strand.shape.into(), unit) / unit);
            let stiffness = if law.is_source() { Scaled::ZERO } else { amplitude };
            (amplitude.digits != 0.0).then_some((strand.shape, omega, amplitude, stiffness))
        });
        let magnitudes = strands.clone().map(|(.., stiffness)| stiffness.magnitude());
        self.scale = magnitudes.fold(Scale::ZERO, Scale::max);
        self.unit = unit;

        self.weights.clear();
        let bounded = |number: Scaled| number.value().abs().min(1e19) as f32;
        for (shape, omega, amplitude, stiffness) in strands {
            let (is_steady, omega) = (omega * span <= 1.0, omega.max(f64::MIN_POSITIVE));
            self.weights.push(Weight {
                shape,
                is_steady,
                amplitude: (stiffness / self.scale).value() as f32,
                averaging: bounded(Scaled::new(0.5) * self.scale / omega / omega),
                sway: if omega * h > UNRESOLVED { bounded(amplitude / omega / omega) } else { 0.0 },
            });
        }
    }

    /// Turns to a `component` of this `size`, in a field of the size `whole`.
    pub fn aim(&mut self, component: usize, size: Scale, whole: Scale) {
        let norm = (self.unit / size.or(whole).or(self.unit)).value().min(T::MAX);
        (self.component, self.norm) = (component, T::from_f64(norm));
        if features::COMPONENTS {
            self.width = difference_width::<T>(size, whole);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.weights.is_empty()
    }

    /// Adds the block `psi` at `offset` to `tally`. It is left as it is, but for the background.
    pub fn measure(
        &self,
        path: Path,
        shapes: &Shapes<T>,
        offset: usize,
        mut psi: Arrays<T>,
        tally: &mut Tally,
    ) -> Result {
        shapes.lift(path, self.unit, offset, psi.all());
        if shapes.is_coupled() {
            return self.measure_coupled(path, shapes, offset, psi, tally);
        }
        let psi =
            psi.nth(if features::COMPONENTS { self.component } else { 0 }).unwrap_or_default();
        dispatch!(path, measure::<T>(self, path, shapes, offset, psi, tally))
    }

    /// What a `tally` over the whole grid means.
    pub fn read(&self, Tally { sums: [field, stiffness, ripple, bent], maximum }: Tally) -> Felt {
        let mean = |sum: f64| ratio(sum.min(1e200), field).min(1e200);
        let rate = |stiffness: f64| (Scaled::new(stiffness) * self.scale).sqrt().value();
        Felt {
            rate: rate(mean(stiffness)),
            largest_rate: rate(maximum.min(1e200)),
            ripple: libm::sqrt(mean(ripple)),
            bent_rate: rate(libm::sqrt(mean(bent))),
        }
    }
}

/// Over how much of a component of this `size` the slope of a coupled callback is taken, in a
/// field of the size `whole`: little of the one, and well above the round-off of the other.
pub fn difference_width<T: Float>(size: Scale, whole: Scale) -> f64 {
    let noise = 64.0 * T::EPSILON * whole.or(Scale::ONE);
    (libm::sqrt(T::EPSILON) * size)
        .max(noise)
        .clamp(T::MIN_POSITIVE / T::EPSILON, T::MAX * T::EPSILON)
}

struct Sums<'g, V: Vector> {
    weights: &'g [Weight],
    norm: V,
    sums: [Pair<V>; 4],
    largest: V,
}

impl<V: Vector> Formula<V> for Sums<'_, V> {
    #[inline(always)]
    fn at<const LINEAR: bool>(
        &mut self,
        psi: &mut Pair<V>,
        _: usize,
        jet: impl Fn(usize) -> Jet<V> + Copy,
    ) {
        let [mut steady, mut averaged, mut bend, mut sway, mut sway_slope] = [Pair::default(); 5];
        for weight in self.weights {
            let (g, amplitude) = (jet(weight.shape.into()), V::constant(weight.amplitude.into()));
            let (slope, mut own_bend) = (g.slope.scaled(amplitude), g.bend.scaled(amplitude));
            if weight.is_steady {
                steady = steady + slope;
            } else {
                let share = weight.share(slope);
                averaged = averaged.add_each(slope.abs_each(), share);
                own_bend = own_bend.times_each(share);
                let own_sway = V::constant(weight.sway.into());
                sway = sway.add_scaled(own_sway, g.value.abs_each());
                sway_slope = sway_slope.add_scaled(own_sway, g.slope.abs_each());
            }
            bend = bend + own_bend.abs_each();
        }
        let stiffness = steady.abs_each() + averaged;
        self.largest = self.largest.max(stiffness.re.max(stiffness.im));

        let square = square(psi.scaled(self.norm));
        let sway = if LINEAR { sway.times_each(*psi) } else { sway };
        let relative = sway.scaled(self.norm);
        let (ripple, bent) =
            (relative.times_each(sway_slope), relative.times_each(sway).times_each(bend));
        self.sums[0] = self.sums[0] + square;
        self.sums[1] = self.sums[1].add_each(square, stiffness);
        self.sums[2] = self.sums[2].add_each(ripple, ripple);
        self.sums[3] = self.sums[3].add_each(bent, bent);
    }
}

#[inline(always)]
fn measure<V: Vector>(
    gauge: &Gauge<V::Scalar>,
    path: Path,
    shapes: &Shapes<V::Scalar>,
    offset: usize,
    psi: &mut [V::Scalar],
    tally: &mut Tally,
) -> Result {
    let mut sums = Sums {
        weights: &gauge.weights,
        norm: V::splat(gauge.norm),
        sums: [Pair::default(); 4],
        largest: V::default(),
    };
    if shapes.is_linear() {
        shapes.run_linear::<V, ANY>(offset, psi, &mut sums);
    } else {
        shapes.run_any(path, gauge.unit, 0, offset, psi, &mut sums)?;
    }
    tally.add(sums.sums);
    tally.raise(peak(sums.largest.lanes()));
    Ok(())
}
