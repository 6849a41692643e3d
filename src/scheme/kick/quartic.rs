//! The undriven kick of two components under one potential that is even in each, up to degree 4.
//!
//! That covers φ⁴ + φ²χ² and |ψ|⁴, which are common enough to be taken in registers. The force is
//! f_j = m_j ψ_j, with the masses m = a + B ψ², so
//!
//! (J f)_j = ψ_j (m_j² + 2 Σ_k B_jk ψ_k² m_k).

use super::Kick;
use crate::force::Shapes;
use crate::parallel::Arrays;
use crate::simd::{Float, MAX_LANES, Packed, Pair, Path, Vector, dispatch};

/// Row j holds a_j and B_jk.
type Masses = [[f64; 3]; 2];

impl<T: Float> Kick<'_, T> {
    /// Does nothing and returns false if the force is of another kind.
    pub(super) fn try_quartic(
        &self,
        path: Path,
        shapes: &Shapes<T>,
        offset: usize,
        psi: Arrays<T>,
    ) -> bool {
        let is_single =
            MAX_LANES > 1 && psi.number() == 2 && shapes.count() == 1 && self.drive.is_empty();
        let (Some(masses), &[first, second, ..]) =
            (is_single.then(|| self.masses(shapes)).flatten(), self.table)
        else {
            return false;
        };
        dispatch!(path, kick::<T>(masses, [first, second], shapes, offset, psi.split()) else return false);
        true
    }

    fn masses(&self, shapes: &Shapes<T>) -> Option<Masses> {
        shapes.monomials(0).first()?;
        let mut masses = Masses::default();
        for (j, force) in shapes.gradient(0, self.unit) {
            let (own, other) = (force.powers.get(j)?, force.powers.get(1 - j)?);
            let column = match (own, other) {
                (1, 0) => 0,
                (3, 0) => 1 + j,
                (1, 2) => 2 - j,
                _ => return None,
            };
            *masses.get_mut(j)?.get_mut(column)? += force.coefficient;
        }
        Some(masses)
    }
}

#[inline(always)]
fn kick<V: Vector>(
    masses: Masses,
    [first, second]: [V::Scalar; 2],
    shapes: &Shapes<V::Scalar>,
    offset: usize,
    [phi, chi]: [&mut [V::Scalar]; 2],
) {
    let constants = [Pair::both(V::constant(masses[0][0])), Pair::both(V::constant(masses[1][0]))];
    let profile = shapes.pairs::<V>(0, offset);
    for (index, (phi, chi)) in Pair::view_mut(phi).iter_mut().zip(Pair::view_mut(chi)).enumerate() {
        let (squares, b) = ([phi.times_each(*phi), chi.times_each(*chi)], profile.get(index));
        let [m0, m1] = add_products(masses, constants, squares);
        let weighted = [squares[0].times_each(m0 + m0), squares[1].times_each(m1 + m1)];
        let [slope0, slope1] =
            add_products(masses, [m0.times_each(m0), m1.times_each(m1)], weighted);
        let (linear, quadratic) =
            (b.scaled(V::splat(first)), b.times_each(b).scaled(V::splat(second)));
        *phi = phi.times_each(linear.times_each(m0).add_each(quadratic, slope0));
        *chi = chi.times_each(linear.times_each(m1).add_each(quadratic, slope1));
    }
}

/// `sums` + B `values`.
#[inline(always)]
fn add_products<V: Vector>(
    [[_, a, b], [_, c, d]]: Masses,
    sums: [Pair<V>; 2],
    [x, y]: [Pair<V>; 2],
) -> [Pair<V>; 2] {
    [
        sums[0].add_scaled(V::constant(a), x).add_scaled(V::constant(b), y),
        sums[1].add_scaled(V::constant(c), x).add_scaled(V::constant(d), y),
    ]
}
