//! Sums over the grid of the force's potential and of its slope, for the diagnostics.

use super::Force;
use super::law::{self, AnyLaw, Evaluator};
use crate::parallel::Block;
use crate::simd::Float;
use crate::slices::{copy, item, part_mut};
use crate::status::{Failure, Result};
use crate::transform::{Reduction, Transformer};
use crate::units::{Scale, Scaled};

/// The most values that a callback is given at once.
const RUN: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    /// ∫ F dψ. For the built-in laws it starts from ψ = 0.
    Antiderivative,
    /// ∂F/∂ψ, which for a mass is m.
    Slope,
}

impl<T: Float> Force<'_, T> {
    /// The sum of `quantity` over all points, after [`Self::sample_start`], for the field `psi`
    /// in this `unit`. The slope of a linear force needs no field.
    pub fn total(
        &self,
        transformer: &mut Transformer<T>,
        quantity: Quantity,
        psi: &[T],
        unit: Scale,
    ) -> Result<Scaled> {
        let (mut total, failure) = (Scaled::ZERO, Failure::default());
        for (index, shape) in self.shapes.all().iter().enumerate() {
            let strands = self.strands.iter().filter(|strand| usize::from(strand.shape) == index);
            let amplitude = strands.fold(Scaled::ZERO, |sum, strand| sum + strand.value());
            if amplitude.digits == 0.0 || shape.law == AnyLaw::Sine(0.0) {
                continue;
            }
            let mut sums = transformer
                .pool
                .sweep(psi.len(), &|block, tally| {
                    failure.attempt(|| {
                        self.add_up(index, quantity, block, psi, unit, &mut tally.sums[0])
                    });
                })
                .sums;
            transformer.reduce(Reduction::Sum, &mut sums);
            transformer.agree(failure.outcome())?;
            let width = if quantity == Quantity::Slope { unit.recip() } else { unit };
            total = total + amplitude * sums[0] * (shape.law.gain(unit) * width);
        }
        Ok(total)
    }

    fn add_up(
        &self,
        shape: usize,
        quantity: Quantity,
        block: &Block,
        psi: &[T],
        unit: Scale,
        sum: &mut f64,
    ) -> Result {
        let (law, is_slope) =
            (self.shapes.shape(shape).law.in_unit(unit), quantity == Quantity::Slope);
        for (held, offset) in block.of(psi).chunks(RUN).zip((block.offset()..).step_by(RUN)) {
            let psi = &mut [T::ZERO; RUN];
            copy(held, psi);
            let psi = part_mut(psi, 0, held.len());
            self.shapes.flip_signs(offset, psi);
            let values = self.shapes.values(shape, offset);
            let mut add = |of: &dyn Fn(usize, T) -> T| {
                for (index, y) in psi.iter().enumerate() {
                    if !self.shapes.padding.covers(offset + index) {
                        *sum +=
                            values.get(index).map_or(1.0, |b| b.to_f64()) * of(index, *y).to_f64();
                    }
                }
            };
            let mut runs = [[T::ZERO; RUN]; 5];
            let [arguments, value, slope, bend, potential] =
                runs.each_mut().map(|run| part_mut(run, 0, psi.len()));
            match law {
                Evaluator::Callback(_) if self.shapes.arguments(offset, psi, arguments) == 0 => {}
                Evaluator::Callback(law) => {
                    let wanted = (!is_slope).then_some(&mut *potential);
                    law::call(law, arguments, [value, &mut *slope, bend], wanted)?;
                    add(&|index, _| item(if is_slope { slope } else { potential }, index));
                }
                _ if is_slope => add(&|_, y| law.at(y).slope.re),
                _ => add(&|_, y| law.antiderivative(y)),
            }
        }
        Ok(())
    }
}
