//! Summing the strands into the coefficients of Split4's [kicks](Kick).
//!
//! d0 and d1 are the [sums over pairs](crate::scheme::weights), each pair times g′ of its later strand
//! and g of its earlier one. With several laws that order matters, and damping adds −γh (d1 − d1ᵀ)/2
//! to d0.
//!
//! S is the slow part of the impulse, and P = d0 − DhS′S the part of d0 that it does not explain.

use crate::config::Config;
use crate::features;
use crate::filon::{LOBATTO_NODES, LOBATTO_WEIGHTS};
use crate::force::{Capacity, Force, Strand};
use crate::operator::Map;
use crate::scheme::kick::{Kick, table_len};
use crate::scheme::weights::{AtNodes, Wave, Weights};
use crate::scheme::{Equation, Prepared};
use crate::simd::Float;
use crate::slices::{item, part, part_mut, set_item};
use crate::status::Result;
use crate::units::Scale;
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

pub struct Split4<'a, T> {
    pub weights: Weights<'a>,
    /// For each shape, its part of μ_0 to μ_3.
    sums: &'a mut [AtNodes<1>],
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

impl<'a, T: Float> Split4<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config) -> Self {
        let shapes = Capacity::new(config).shapes;
        Self {
            weights: Weights::new(arena, config),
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

    pub fn sum(&mut self, equation: &Equation<T>, step: &Prepared<T>) {
        let Equation { force, dispersion, .. } = equation;
        (self.shapes, self.unit) = (force.shapes.count(), step.units.psi);
        (self.steady, self.is_driven) = (STEADY * step.reach, force.fastest > 0.0);
        self.is_linear = force.shapes.is_linear();
        with_count!(self.shapes, |shapes| {
            self.sum_strands(shapes, &force.strands, step.reach);
            self.separate(shapes, dispersion.damping * step.h);
        });
    }

    /// Fills in μ_i, S, d0 and d1, for a step of `h` in the units of the strands.
    #[inline(always)]
    fn sum_strands(&mut self, shapes: usize, strands: &[Strand], h: f64) {
        let sums = part_mut(self.sums, 0, shapes);
        let (drive, tilt) =
            (part_mut(self.drive, 0, table_len(shapes)), part_mut(self.tilt, 0, shapes * shapes));
        sums.fill(Default::default());
        drive.fill(T::ZERO);
        tilt.fill(T::ZERO);
        let add = |table: &mut [T], slot, value| {
            set_item(table, slot, item(table, slot) + T::from_f64(value))
        };
        let envelope = |strand: &Strand| strand.envelope().map(|value| [value]);
        let wave = |strand: &Strand| {
            let shape = if shapes == 1 { 0 } else { strand.shape.into() };
            Wave::new(strand.term.into(), shape, [[strand.cos], [strand.sin]], &envelope(strand))
        };

        for (strand, wave) in strands.iter().map(|strand| (strand, wave(strand))) {
            if let Some(sums) = sums.get_mut(wave.group) {
                self.weights.add_impulses(&wave, &envelope(strand), sums);
            }
            // The weight 6 (¼ − u²) is a multiple of the inner nodes' mean Lagrange polynomial.
            let slowness = self.weights.nodes(wave.term).cos[1] * (1.0 / LOBATTO_WEIGHTS[1]);
            add(drive, wave.group * (shapes + 1), wave.mean[0] * strand.cos * slowness);
        }
        self.weights.add_pairs(
            strands.iter().map(wave),
            #[inline(always)]
            |p, q, [[d0], [d1]]| {
                add(drive, q * (shapes + 1) + 1 + p, h * d0);
                add(tilt, q * shapes + p, h * d1);
            },
        );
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
        self.is_linear || !features::FORCES
    }

    /// The coefficient of g_q g′_p in DhS′S.
    fn explained(&self, shapes: usize, q: usize, p: usize) -> f64 {
        let slow = |shape| item(self.drive, shape * (shapes + 1)).to_f64();
        self.steady * slow(q) * slow(p)
    }

    /// The four kicks where they are numbers. It overwrites `table`.
    pub fn maps(&self, force: &Force<T>, table: &mut [T]) -> Result<[Map<T>; 4]> {
        let mut maps = [[[T::ZERO; 2]; 2]; 4];
        for (node, map) in maps.iter_mut().enumerate() {
            map[1][0] = self.kick(force, node, false, table).factor(&force.shapes)?;
        }
        Ok(maps)
    }

    /// The kick at `node`. Its table is written to `table`, or added to it if it `is_merged`.
    pub fn kick<'k>(
        &'k self,
        force: &Force<T>,
        node: usize,
        is_merged: bool,
        table: &'k mut [T],
    ) -> Kick<'k, T> {
        if force.shapes.has_coupled_callback() {
            let strengths = part_mut(table, table_len(self.shapes), self.shapes);
            if !is_merged {
                strengths.fill(T::ZERO);
            }
            force.add_strengths(strengths);
        }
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
        let mut add = |slot, value| {
            let owed = if is_merged { item(table, slot) } else { T::ZERO };
            set_item(table, slot, owed + T::from_f64(value));
        };
        for q in 0..shapes {
            let row = q * (shapes + 1);
            add(row, item(&item(self.sums, q), node)[0]);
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
