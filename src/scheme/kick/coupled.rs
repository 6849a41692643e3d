//! The kick where laws couple the components. g_q is then a vector, and g′_p its Jacobian J_p:
//!
//! Φ\[l, M\](ψ) = Σ_q l_q g_q + Σ_p J_p Σ_q M_qp g_q.
//!
//! The drive's term is a difference of the steady force Φ = Φ\[s, Π\], so it needs no second
//! derivative. With the step δ = 2cΦ(ψ),
//!
//! K = Φ\[l, M − c s sᵀ\](ψ) + (Φ(ψ + δ) − Φ(ψ − δ)) / 4.

use super::{Kick, table_len};
use crate::force::{Shapes, Site, Sum};
use crate::parallel::Arrays;
use crate::simd::{Float, Path};
use crate::slices::item;
use crate::status::Result;

impl<T: Float> Kick<'_, T> {
    #[inline(never)]
    pub(super) fn apply_coupled(
        &self,
        path: Path,
        shapes: &Shapes<T>,
        offset: usize,
        mut psi: Arrays<T>,
    ) -> Result {
        if !self.try_quartic(path, shapes, offset, psi.all()) {
            self.apply_at_sites(path, shapes, offset, psi.all())?;
        }
        // A source would fill it.
        psi.for_each(|psi| shapes.sizes.padding.fill(offset, psi, T::ZERO));
        Ok(())
    }

    fn apply_at_sites(
        &self,
        path: Path,
        shapes: &Shapes<T>,
        offset: usize,
        psi: Arrays<T>,
    ) -> Result {
        let (count, c) = (shapes.count(), self.drive_weight.to_f64());
        let entry =
            |table: &[T], q: usize, column: usize| item(table, q * (count + 1) + column).to_f64();
        let drive = |q, column| entry(self.drive, q, column);
        let is_driven = !self.drive.is_empty();
        let fields = 2 + if is_driven { 2 } else { 0 };

        shapes.for_each_site(path, self.unit, offset, psi, fields, &mut |site, psi, room| {
            let [kick, pushes] = site.fields(room);
            let table = |q, column| match column {
                1.. if is_driven => {
                    entry(self.table, q, column) - c * drive(q, 0) * drive(column - 1, 0)
                }
                _ => entry(self.table, q, column),
            };
            let mut kick = site.sum(kick);
            self.add_force(site, &table, psi, pushes, &mut kick)?;
            if is_driven {
                let [steady, shifted] = site.fields(room);
                let mut steady = site.sum(steady);
                self.add_force(site, &drive, psi, pushes, &mut steady)?;
                let steady = steady.finish();
                for sign in [1.0, -1.0] {
                    let shifted = site.shift(psi, sign * 2.0 * c, steady, shifted);
                    let quarter = |q, column| 0.25 * sign * drive(q, column);
                    self.add_force(site, &quarter, shifted, pushes, &mut kick)?;
                }
            }
            Ok(Some(kick.finish()))
        })
    }

    /// Adds Φ(`psi`) to `sum`, for the `table` that gives each row's entries.
    fn add_force(
        &self,
        site: &mut Site<T>,
        table: &dyn Fn(usize, usize) -> f64,
        psi: &[T],
        pushes: &mut [T],
        sum: &mut Sum<T>,
    ) -> Result {
        let shapes = site.shapes;
        site.tabulate(|site, law, forces| site.add_force(law, psi, forces))?;
        for q in 0..shapes.count() {
            site.add_term(sum, table(q, 0), q, None);
        }
        for law in shapes.distinct().filter(|&law| !shapes.shape(law).law.is_source()) {
            let (mut push, mut strength) = (site.sum(pushes), 0.0);
            for p in shapes.alike(law) {
                for q in 0..shapes.count() {
                    site.add_term(&mut push, table(q, 1 + p), q, Some(p));
                }
                let own = self.table.get(table_len(shapes.count()) + p);
                strength += own.map_or(0.0, |own| own.to_f64());
            }
            site.add_slope(law, psi, push.finish(), strength, sum)?;
        }
        Ok(())
    }
}
