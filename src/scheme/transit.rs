//! A state on its way through a step.

use core::cell::Cell;

use super::{Equation, Form, Prepared, State};
use crate::operator::{Flow, Map};
use crate::parallel::{Block, Shared};
use crate::simd::Float;
use crate::status::Result;
use crate::transform::Sizes;
use crate::units::Units;

/// A step reads `from` and writes `to`, so that a failure loses nothing. Once it has begun to write,
/// or if it is a further step, there is no `from`, and it works within `to`.
pub struct Transit<'s, 'a, T> {
    pub from: Option<&'s mut State<'a, T>>,
    pub to: &'s mut State<'a, T>,
}

/// The arrays of the states at both ends, for one pass.
pub struct Ends<'s, T> {
    from: Option<[Shared<'s, T>; 2]>,
    to: [Shared<'s, T>; 2],
}

impl<'a, T: Float> Transit<'_, 'a, T> {
    pub fn source(&self) -> &State<'a, T> {
        self.from.as_deref().unwrap_or(self.to)
    }

    /// Brings the source to `units` and to a `form`, which `to` takes on. Either owing form stands for
    /// any among the modes.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn begin(&mut self, equation: &mut Equation<T>, units: Units, form: Form) -> Result {
        let (source, pool) = (self.source(), &mut equation.transformer.pool);
        let has_form = source.form == form || form.is_owed() && source.form != Form::Points;
        if has_form && source.units == units {
            self.from.as_deref().inspect(|from| self.to.take_over(pool, from));
            return Ok(());
        }
        self.from.take().inspect(|from| self.to.copy_from(pool, from));
        match form {
            Form::Points => self.to.settle_as_points(equation, units),
            _ => self.to.settle_as_modes(equation, units),
        }
    }

    /// For a pass that writes all of `to`.
    #[inline(always)]
    pub fn ends(&mut self, sizes: &Sizes) -> Ends<'_, T> {
        Ends { from: self.from.take().map(|from| from.shared(sizes)), to: self.to.shared(sizes) }
    }

    /// A whole step among the modes, under a uniform mass: `maps` in turn, with the step's
    /// outer and inner `drifts` between them.
    pub fn step_each_mode(
        mut self,
        equation: &mut Equation<T>,
        step: &Prepared<T>,
        drifts: [usize; 2],
        maps: [Map<T>; 4],
    ) -> Result {
        let Equation { transformer, dispersion, .. } = equation;
        let (sizes, ends) = (transformer.sizes, self.ends(&transformer.sizes));
        let squares = transformer.pool.sweep(sizes.modes, &|block, tally| {
            for j in 0..sizes.components() {
                let flows = drifts.map(|index| step.flow(index, dispersion, j));
                Flow::alternate(&flows, &maps, block, ends.of(j).both(block), tally);
            }
        });
        self.to.ticket = Default::default();
        equation.finish(self.to, squares, Ok(()))
    }
}

impl<T> Ends<'_, T> {
    /// Those of one component. By themselves they are those of the first.
    #[inline(always)]
    pub fn of(&self, j: usize) -> Ends<'_, T> {
        let from = self.from.as_ref().map(|[u, v]| [u.nth(j), v.nth(j)]);
        Ends { from, to: [self.to[0].nth(j), self.to[1].nth(j)] }
    }

    /// A block of ψ and ψ′ of the new state.
    #[inline(always)]
    pub fn to<'b>(&'b self, block: &'b Block) -> [&'b [Cell<T>]; 2] {
        [self.to[0].cells(block), self.to[1].cells(block)]
    }

    /// The same of the source, and of the new state.
    #[inline(always)]
    pub fn both<'b>(&'b self, block: &'b Block) -> [[&'b [Cell<T>]; 2]; 2] {
        let [u, v] = self.from.as_ref().unwrap_or(&self.to);
        [[u.cells(block), v.cells(block)], self.to(block)]
    }
}
