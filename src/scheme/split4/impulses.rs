//! Summing the strands into the coefficients of Split4's [kicks](Kick).
//!
//! A strand's mean over the step is A, and its rise B. With the [pair weights](crate::filon) D_0 and
//! D_1, where n is the later strand of a pair and m the earlier, and impulses as the unit,
//!
//! d1 = h/2 Σ D_1\[A_n, A_m\] g′_n g_m,
//!
//! d0 = h/2 Σ (D_0\[A_n, A_m\] + D_1\[B_n, A_m\] + D_1\[B_m, A_n\]) g′_n g_m − γh (d1 − d1ᵀ)/2.
//!
//! S is the slow part of the impulse, and P = d0 − DhS′S the part of d0 that it does not explain.

use crate::config::Config;
use crate::filon::{LOBATTO_NODES, LOBATTO_WEIGHTS, NodeWeights, PairWeights};
use crate::force::{Capacity, Force, Strand};
use crate::scheme::Equation;
use crate::scheme::kick::{Kick, table_len};
use crate::scheme::weights::Weights;
use crate::simd::Float;
use crate::slices::{item, part, part_mut, set_item};
use crate::units::{Scale, Units};
use crate::workspace::Arena;

/// D = D_0\[1, 1\] / 2, which is what impulses miss of a steady force.
const STEADY: f64 = 0.012_636_528_559_035_659;

/// Compiles the scalar work once more for a single shape, whose loops then vanish. That is a tenth
/// of a step on a short axis. Targets without vectors are short of flash, and do without.
macro_rules! with_count {
    ($count:expr, |$shapes:ident| $work:expr) => {
        match $count {
            $shapes @ 1 if crate::simd::MAX_LANES > 1 => $work,
            $shapes => $work,
        }
    };
}

pub struct Impulses<'a, T> {
    weights: Weights<'a>,
    /// For each term, its pair weights summed over the strands of one shape.
    pair_sums: &'a mut [PairWeights],
    /// For each shape, its part of μ_0 to μ_3; before that, of d0 and d1 against one other shape.
    sums: &'a mut [[f64; 4]],
    /// The table of S and P, and the matrix of d1.
    drive: &'a mut [T],
    tilt: &'a mut [T],
    shapes: usize,
    unit: Scale,
    /// Dh.
    steady: f64,
    is_linear: bool,
    /// Without a frequency P vanishes, and e with it.
    is_driven: bool,
}

impl<'a, T: Float> Impulses<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config) -> Self {
        let shapes = Capacity::new(config, LOBATTO_NODES.len()).shapes;
        Self {
            weights: Weights::new(arena, config),
            pair_sums: arena.zeros(config.max_terms),
            sums: arena.zeros(shapes),
            drive: arena.zeros(table_len(shapes)),
            tilt: arena.zeros(shapes * shapes),
            shapes: 0,
            unit: Scale::ONE,
            steady: 0.0,
            is_linear: true,
            is_driven: false,
        }
    }

    /// For a step of `h`, whose strands have been expressed in `units`.
    pub fn sum(&mut self, equation: &Equation<T>, units: Units, h: f64) {
        with_count!(equation.force.shapes.count(), |shapes| self
            .sum_for(shapes, equation, units, h));
    }

    #[inline(always)]
    fn sum_for(
        &mut self,
        shapes: usize,
        Equation { force, dispersion, .. }: &Equation<T>,
        units: Units,
        h: f64,
    ) {
        self.weights.prepare(&force.terms, h);
        let reach = h / units.time();
        (self.shapes, self.unit, self.steady) = (shapes, units.psi, STEADY * reach);
        self.is_linear = force.shapes.is_linear();
        self.is_driven = force.terms.iter().any(|term| term.frequency.omega != 0.0);

        for shape in 0..shapes {
            self.sum_pairs(shapes, force, shape, reach);
        }
        let sums = part_mut(self.sums, 0, shapes);
        sums.fill([0.0; 4]);
        for strand in force.strands.iter() {
            let NodeWeights { cos, sin } = self.weights.nodes(strand.term.into());
            let impulse =
                |i: usize| strand.envelope()[i] * (strand.cos * cos[i] + strand.sin * sin[i]);
            if let Some(sum) = sums.get_mut(usize::from(strand.shape)) {
                *sum = core::array::from_fn(|i| sum[i] + impulse(i));
            }
        }
        self.separate(shapes, if dispersion.is_damped() { dispersion.damping * h } else { 0.0 });
    }

    /// Fills row `q` of both tables with the pairs whose earlier strand has that shape.
    #[inline(always)]
    fn sum_pairs(&mut self, shapes: usize, force: &Force<T>, q: usize, h: f64) {
        let (responses, mut slow) = (part_mut(self.pair_sums, 0, force.terms.len()), 0.0);
        responses.fill([0.0; 4]);
        for earlier in force.strands.iter().filter(|strand| usize::from(strand.shape) == q) {
            let (cos, sin) = (mean(earlier) * earlier.cos, mean(earlier) * earlier.sin);
            for (sum, pair) in responses.iter_mut().zip(self.weights.pairs(earlier.term.into())) {
                *sum = core::array::from_fn(|k| sum[k] + pair[k] * [cos, sin][k % 2]);
            }
            // The weight 6 (¼ − u²) is a multiple of the inner nodes' mean Lagrange polynomial.
            slow += cos * self.weights.nodes(earlier.term.into()).cos[1] / LOBATTO_WEIGHTS[1];
        }

        let sums = part_mut(self.sums, 0, shapes);
        sums.fill([0.0; 4]);
        for later in force.strands.iter() {
            let response = item(responses, later.term.into());
            let level = h * later.cos * response[0] + h * later.sin * response[1];
            let tilt = h * later.sin * response[2] + h * later.cos * response[3];
            if let Some([d0, d1, ..]) = sums.get_mut(usize::from(later.shape)) {
                let [first, .., last] = later.envelope();
                *d0 += 0.5 * mean(later) * level + (last - first) * tilt;
                *d1 += 0.5 * mean(later) * tilt;
            }
        }
        let row = q * (shapes + 1);
        set_item(self.drive, row, T::from_f64(slow));
        for (p, &[d0, d1, ..]) in sums.iter().enumerate() {
            set_item(self.drive, row + 1 + p, T::from_f64(d0));
            set_item(self.tilt, q * shapes + p, T::from_f64(d1));
        }
    }

    /// Turns the sums of d0 into P, for the product γh. Linear laws fold both tables onto p ≤ q.
    #[inline(always)]
    fn separate(&mut self, shapes: usize, damping: f64) {
        for q in 0..shapes {
            for p in 0..q + 1 {
                let slots = [q * (shapes + 1) + 1 + p, p * (shapes + 1) + 1 + q];
                let (d0, d0_mirror) =
                    (item(self.drive, slots[0]).to_f64(), item(self.drive, slots[1]).to_f64());
                let (d1, d1_mirror) =
                    (item(self.tilt, q * shapes + p), item(self.tilt, p * shapes + q));
                let even = 0.5 * (d0 + d0_mirror) - self.explained(shapes, q, p);
                let is_folded = self.is_linear() && p < q;
                let values = if is_folded {
                    [2.0 * even, 0.0]
                } else if self.is_linear() {
                    [even; 2]
                } else {
                    let odd = -0.5 * damping * (d1 - d1_mirror).to_f64();
                    [even + odd, even - odd]
                };
                for (slot, value) in slots.into_iter().zip(values) {
                    set_item(self.drive, slot, T::from_f64(value));
                }
                if is_folded {
                    set_item(self.tilt, q * shapes + p, d1 + d1_mirror);
                }
            }
        }
    }

    /// A constant in builds without other laws.
    #[inline(always)]
    fn is_linear(&self) -> bool {
        self.is_linear || !cfg!(feature = "forces")
    }

    /// The coefficient of g_q g′_p in DhS′S.
    #[inline]
    fn explained(&self, shapes: usize, q: usize, p: usize) -> f64 {
        let slow = |shape| item(self.drive, shape * (shapes + 1)).to_f64();
        self.steady * slow(q) * slow(p)
    }

    /// The kick at `node`. Its table is written to `table`, or added to it if it `is_merged`.
    #[inline]
    pub fn kick<'k>(&'k self, node: usize, is_merged: bool, table: &'k mut [T]) -> Kick<'k, T> {
        with_count!(self.shapes, |shapes| self.kick_for(shapes, node, is_merged, table))
    }

    #[inline(always)]
    fn kick_for<'k>(
        &'k self,
        shapes: usize,
        node: usize,
        is_merged: bool,
        table: &'k mut [T],
    ) -> Kick<'k, T> {
        let (weight, u) = (item(&LOBATTO_WEIGHTS, node), item(&LOBATTO_NODES, node));
        let table = part_mut(table, 0, table_len(shapes));
        let mut add = |slot, value| {
            let owed = if is_merged { item(table, slot) } else { T::ZERO };
            set_item(table, slot, owed + T::from_f64(value));
        };
        for q in 0..shapes {
            let row = q * (shapes + 1);
            add(row, item(&item(self.sums, q), node));
            for p in 0..shapes {
                if self.is_linear() && p > q {
                    add(row + 1 + p, 0.0);
                    continue;
                }
                let copies = if self.is_linear() && p < q { 2.0 } else { 1.0 };
                let d0 =
                    item(self.drive, row + 1 + p).to_f64() + copies * self.explained(shapes, q, p);
                let d1 = item(self.tilt, q * shapes + p).to_f64();
                add(row + 1 + p, weight * (d0 + 12.0 * u * d1));
            }
        }
        let has_drive = self.is_driven && (node == 1 || node == 2);
        let drive = part(self.drive, 0, if has_drive { table_len(shapes) } else { 0 });
        Kick { drive, drive_weight: T::from_f64(0.5 * self.steady), ..Kick::new(table, self.unit) }
    }
}

#[inline]
fn mean(strand: &Strand) -> f64 {
    let [first, second, third, last] = strand.envelope();
    LOBATTO_WEIGHTS[0] * (first + last) + LOBATTO_WEIGHTS[1] * (second + third)
}
