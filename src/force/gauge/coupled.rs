//! The gauge where laws couple the components.
//!
//! For component j, a slope f′ becomes the sum over column j of the Jacobian, which for a potential
//! is also its row. The ripple r is a field, r r′ becomes Σ_k r_k r′_kj, and F″r² is a difference of
//! J r between ψ + r and ψ − r.

use super::Gauge;
use crate::force::{Shapes, Site};
use crate::number::peak;
use crate::parallel::{Arrays, Tally};
use crate::simd::{Float, Packed, Pair, Path, Vector, dispatch};
use crate::slices::{item, part_mut};
use crate::status::Result;

impl<T: Float> Gauge<'_, T> {
    pub(super) fn measure_coupled(
        &self,
        path: Path,
        shapes: &Shapes<T>,
        offset: usize,
        psi: Arrays<T>,
        tally: &mut Tally,
    ) -> Result {
        let (j, is_swayed) = (self.component, self.weights.iter().any(|weight| weight.sway > 0.0));
        shapes.for_each_site(path, self.unit, offset, psi, 5, &mut |site, psi, room| {
            let [ripple, probe, shifted, step, bends] = site.fields(room);
            ripple.fill(T::ZERO);
            if is_swayed {
                site.tabulate(|site, law, forces| site.add_force(law, psi, forces))?;
                dispatch!(path, sway::<T>(self, site, ripple));
            }
            let strength = 1.0 / self.width;
            site.tabulate(|site, law, column| {
                site.add_slope(law, psi, site.unit_vector(j, probe), strength, column)
            })?;
            // The column's sum stays, to say how much of each term's bend averages out.
            let slopes = part_mut(bends, 0, site.len);
            dispatch!(path, feel::<T>(self, site, psi, ripple, slopes, tally));
            if is_swayed {
                site.tabulate(|site, law, bend| {
                    [1.0, -1.0].into_iter().try_for_each(|sign| {
                        let mut half = site.sum(step);
                        half.add_field(0.5 * sign, ripple);
                        let shifted = site.shift(psi, sign, ripple, shifted);
                        site.add_slope(law, shifted, half.finish(), 1.0, bend)
                    })
                })?;
                dispatch!(path, bend::<T>(self, site, slopes, tally));
            }
            Ok(None)
        })
    }
}

/// A shape times the field that is tabulated for its law, at one pair of vectors of a `component`.
#[inline(always)]
fn term<V: Vector>(site: &Site<V::Scalar>, shape: u16, component: usize, index: usize) -> Pair<V> {
    let values = Pair::<V>::view(site.run(site.tabulated(shape.into()), component));
    site.shapes.pairs(shape.into(), site.offset).get(index).times_each(item(values, index))
}

/// Adds up the ripple, from the laws' forces.
#[inline(always)]
fn sway<V: Vector>(gauge: &Gauge<V::Scalar>, site: &Site<V::Scalar>, ripple: &mut [V::Scalar]) {
    for (k, run) in ripple.chunks_mut(site.len.max(1)).enumerate() {
        for (index, sum) in Pair::<V>::view_mut(run).iter_mut().enumerate() {
            for weight in gauge.weights.iter() {
                let force = term::<V>(site, weight.shape, k, index);
                *sum = sum.add_scaled(V::constant(weight.sway.into()), force.abs_each());
            }
        }
    }
}

/// Tallies all but the bend, from the laws' columns, and writes the largest of those to `slopes`.
#[inline(always)]
fn feel<V: Vector>(
    gauge: &Gauge<V::Scalar>,
    site: &Site<V::Scalar>,
    psi: &[V::Scalar],
    ripple: &[V::Scalar],
    slopes: &mut [V::Scalar],
    tally: &mut Tally,
) {
    let (norm, mut sums, mut largest) = (V::splat(gauge.norm), [Pair::default(); 3], V::default());
    let points = Pair::<V>::view(site.run(psi, gauge.component)).iter().zip(Pair::view_mut(slopes));
    for (index, (psi, steepest)) in points.enumerate() {
        let [mut stiffness, mut swayed] = [Pair::<V>::default(); 2];
        *steepest = Pair::<V>::default();
        for k in 0..site.shapes.sizes.components() {
            let (mut steady, ripple) =
                (Pair::default(), item(Pair::view(site.run(ripple, k)), index));
            for weight in gauge.weights.iter() {
                let own = term::<V>(site, weight.shape, k, index);
                let slope = own.scaled(V::constant(weight.amplitude.into()));
                if weight.is_steady {
                    steady = steady + slope;
                } else {
                    stiffness = stiffness.add_each(slope.abs_each(), weight.share(slope));
                    let sway = own.abs_each().scaled(V::constant(weight.sway.into()));
                    swayed = swayed.add_each(sway, ripple);
                    *steepest =
                        Pair::new(steepest.re.max(own.re.abs()), steepest.im.max(own.im.abs()));
                }
            }
            stiffness = stiffness + steady.abs_each();
        }
        largest = largest.max(stiffness.re.max(stiffness.im));
        let (square, swayed) = (super::square(psi.scaled(norm)), swayed.scaled(norm));
        sums = [
            sums[0] + square,
            sums[1].add_each(square, stiffness),
            sums[2].add_each(swayed, swayed),
        ];
    }
    tally.add(sums);
    tally.raise(peak(largest.lanes()));
}

/// Tallies the bend, from each law's F″r².
#[inline(always)]
fn bend<V: Vector>(
    gauge: &Gauge<V::Scalar>,
    site: &Site<V::Scalar>,
    slopes: &[V::Scalar],
    tally: &mut Tally,
) {
    let mut sums = [Pair::default(); 4];
    for (index, slope) in Pair::<V>::view(slopes).iter().enumerate() {
        let mut bent = Pair::default();
        for weight in gauge.weights.iter() {
            let amplitude = V::constant(weight.amplitude.into());
            let own =
                term::<V>(site, weight.shape, gauge.component, index).scaled(amplitude).abs_each();
            bent = bent
                + if weight.is_steady {
                    own
                } else {
                    own.times_each(weight.share(slope.scaled(amplitude)))
                };
        }
        let bent = bent.scaled(V::splat(gauge.norm));
        sums[3] = sums[3].add_each(bent, bent);
    }
    tally.add(sums);
}
