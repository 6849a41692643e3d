//! Sums over the grid of the force's potential and of its slope, for the diagnostics.

use super::law::{AnyLaw, Evaluator};
use super::{Force, Shapes, Site};
use crate::parallel::Arrays;
use crate::simd::{Float, MAX_LANES, Path};
use crate::slices::{copy, part_mut};
use crate::status::{Failure, Result};
use crate::transform::{Reduction, Transformer};
use crate::units::{Scale, Scaled};

/// The most values that a law of one value is given at once. Small targets have small stacks.
const RUN: usize = if MAX_LANES > 1 { 128 } else { 16 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    /// ∫ F·dψ. For the built-in laws it starts from ψ = 0.
    Antiderivative,
    /// ∂F/∂ψ of this component, which for a mass is m.
    Slope(usize),
}

impl<T: Float> Force<'_, T> {
    /// The sum of `quantity` over all points, after [`Self::sample_start`], for the slab `psi` in
    /// this `unit`, which it leaves as it is. A callback's slope is its difference over `width`.
    pub fn total(
        &self,
        transformer: &mut Transformer<T>,
        quantity: Quantity,
        psi: &mut [T],
        unit: Scale,
        width: f64,
    ) -> Result<Scaled> {
        let (mut total, failure, shapes) = (Scaled::ZERO, Failure::default(), &self.shapes);
        let (path, sizes) = (transformer.path, transformer.sizes);
        for (shape, own) in shapes.all().iter().enumerate() {
            let strands = self.strands.iter().filter(|strand| usize::from(strand.shape) == shape);
            let amplitude = strands.fold(Scaled::ZERO, |sum, strand| sum + strand.value());
            if amplitude.digits == 0.0
                || own.law == AnyLaw::Sine(0.0)
                || shapes.is_background(shape)
            {
                continue;
            }
            let is_single = !own.law.couples() && shapes.direction(shape).is_empty();
            let found = transformer.pool.sweep_arrays(
                sizes.points,
                sizes.points_of(psi),
                |block, psi, tally| {
                    let (offset, sum) = (block.offset(), &mut tally.sums[0]);
                    failure.attempt(|| match is_single {
                        true => shapes.add_up(shape, quantity, unit, offset, psi, sum),
                        false => shapes.for_each_site(
                            path,
                            unit,
                            offset,
                            psi,
                            2,
                            &mut |site, psi, room| {
                                *sum += site.add_up(shape, quantity, psi, width, room)?;
                                Ok(None)
                            },
                        ),
                    });
                },
            );
            let mut sums = found.sums;
            transformer.reduce(Reduction::Sum, &mut sums);
            transformer.agree(failure.outcome())?;
            let factor = if quantity == Quantity::Antiderivative { unit } else { unit.recip() };
            total = total + amplitude * sums[0] * (shapes.gain(shape, unit) * factor);
        }
        Ok(total)
    }
}

impl<T: Float> Shapes<'_, T> {
    /// For a law that acts on each component by itself.
    fn add_up(
        &self,
        shape: usize,
        quantity: Quantity,
        unit: Scale,
        offset: usize,
        psi: Arrays<T>,
        sum: &mut f64,
    ) -> Result {
        let law = self.shape(shape).law.in_unit(unit);
        let is_wanted = |j| quantity == Quantity::Antiderivative || quantity == Quantity::Slope(j);
        let arrays = psi.components().filter(|&(j, _)| is_wanted(j));
        for (held, offset) in
            arrays.flat_map(|(_, psi)| psi.chunks(RUN).zip((offset..).step_by(RUN)))
        {
            let mut runs = [[T::ZERO; RUN]; 6];
            let [psi, arguments, value, slope, bend, result] =
                runs.each_mut().map(|run| part_mut(run, 0, held.len()));
            copy(held, psi);
            self.flip_signs(offset, psi);
            let psi = match law {
                Evaluator::Callback(_) if self.arguments(offset, psi, arguments) == 0 => continue,
                Evaluator::Callback(_) => arguments,
                _ => psi,
            };
            match quantity {
                Quantity::Antiderivative => {
                    law.antiderivatives(psi, [value, slope, bend], result)?
                }
                Quantity::Slope(_) => law.tabulate(Path::PORTABLE, psi, [value, result, bend])?,
            }
            *sum += self.weighted_sum(shape, offset, result);
        }
        Ok(())
    }

    /// Of `values` times the shape, over the points from `offset` on.
    fn weighted_sum(&self, shape: usize, offset: usize, values: &[T]) -> f64 {
        let profile = self.values(shape, offset);
        let points = values
            .iter()
            .enumerate()
            .filter(|(index, _)| !self.sizes.padding.covers(offset + index));
        points
            .map(|(index, value)| profile.get(index).map_or(1.0, |b| b.to_f64()) * value.to_f64())
            .sum()
    }
}

impl<T: Float> Site<'_, '_, T> {
    fn add_up(
        &mut self,
        shape: usize,
        quantity: Quantity,
        psi: &[T],
        width: f64,
        room: &mut &mut [T],
    ) -> Result<f64> {
        let [probe, result] = self.fields(room);
        let values = match quantity {
            Quantity::Antiderivative => {
                let run = part_mut(result, 0, self.len);
                self.potential(shape, psi, run).map(|()| &*run)?
            }
            Quantity::Slope(j) => {
                let mut column = self.sum(result);
                self.add_slope(shape, psi, self.unit_vector(j, probe), 1.0 / width, &mut column)?;
                self.run(column.finish(), j)
            }
        };
        Ok(self.shapes.weighted_sum(shape, self.offset, values))
    }
}
