//! The field and its rate, in whichever form the scheme left them.

use core::cell::Cell;

use super::Equation;
use super::kick::{Kick, polynomial_len};
use crate::mass::Mass;
use crate::operator::{Leg, Operator};
use crate::real::Float;
use crate::slices::{copy, part, tail_mut};
use crate::workspace::Arena;

/// Split4 leaves out a step's last kick, and merges it with the first kick of the next step.
/// Until then the rate is owed κ(x)·ψ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Points = 0,
    Modes = 1,
    /// Modes, with κ as a polynomial in the profiles.
    OwingPolynomial = 2,
    /// Modes, with κ as an array, because the next step overwrites the samples of field terms.
    OwingField = 3,
}

pub struct State<'a, T> {
    pub form: Form,
    pub psi: &'a mut [T],
    pub dpsi: &'a mut [T],
    pub owed_polynomial: &'a mut [T],
    pub owed_field: &'a mut [T],
}

impl<'a, T: Float> State<'a, T> {
    /// A field at rest, with arrays of `len` scalars, that can owe a polynomial in `shapes` shapes
    /// or a field of `field_len` scalars.
    pub fn new(arena: &mut Arena<'a>, len: usize, shapes: usize, field_len: usize) -> Self {
        Self {
            form: Form::Points,
            psi: arena.array(len),
            dpsi: arena.array(len),
            owed_polynomial: arena.zeros(polynomial_len(shapes)),
            owed_field: arena.array(field_len),
        }
    }

    pub fn cells(&mut self) -> [&[Cell<T>]; 2] {
        [&mut *self.psi, &mut *self.dpsi].map(|array| Cell::from_mut(array).as_slice_of_cells())
    }

    /// The kick that the rate is owed.
    pub fn owed(&self) -> Kick<'_, T> {
        match self.form {
            Form::Points | Form::Modes => Kick::NONE,
            Form::OwingPolynomial => Kick { polynomial: self.owed_polynomial, ..Kick::NONE },
            Form::OwingField => Kick { field: self.owed_field, ..Kick::NONE },
        }
    }

    pub fn copy_from(&mut self, other: &State<T>) {
        self.form = other.form;
        copy(other.psi, self.psi);
        copy(other.dpsi, self.dpsi);
        copy(other.owed().polynomial, self.owed_polynomial);
        copy(other.owed().field, self.owed_field);
    }

    /// Brings this state to [`Form::Points`].
    pub fn settle_as_points(&mut self, Equation { operator, mass }: &mut Equation<T>) {
        if self.form == Form::Points {
            return;
        }
        let path = operator.dispersion.path;
        operator.send_modes(self.dpsi);
        operator.receive_points(self.dpsi);
        operator.send_modes(self.psi);
        operator.visit_points(Leg::Arrive, &mut |offset, [psi]| {
            copy(psi, tail_mut(self.psi, offset));
            self.owed().multiply(path, &mass.shapes, offset, psi);
            add(psi, tail_mut(self.dpsi, offset));
        });
        self.form = Form::Points;
    }

    /// Brings this state to [`Form::Modes`].
    pub fn settle_as_modes(&mut self, equation: &mut Equation<T>) {
        self.settle_and_inspect(equation, |_, _, _| {});
    }

    /// The same. If a kick is owed, `inspect` sees each block of ψ at the points, and its offset.
    pub fn settle_and_inspect(
        &mut self,
        Equation { operator, mass }: &mut Equation<T>,
        mut inspect: impl FnMut(&Mass<T>, usize, &[T]),
    ) {
        match self.form {
            Form::Modes => {}
            Form::Points => {
                for array in [&mut *self.psi, &mut *self.dpsi] {
                    operator.send_points(array);
                    operator.receive_modes(array);
                }
            }
            Form::OwingPolynomial | Form::OwingField => {
                let path = operator.dispersion.path;
                if !operator.has_field_underway {
                    operator.send_modes(self.psi);
                }
                operator.visit_points(Leg::Return, &mut |offset, [psi]| {
                    inspect(mass, offset, psi);
                    self.owed().multiply(path, &mass.shapes, offset, psi);
                });
                operator.visit_modes(Leg::Arrive, &mut |offset, [impulse]| {
                    add(impulse, tail_mut(self.dpsi, offset));
                });
            }
        }
        self.form = Form::Modes;
    }

    /// The two arrays of a state that is held at the points.
    pub fn points(&self, operator: &Operator<T>) -> [&[T]; 2] {
        [&*self.psi, &*self.dpsi].map(|array| part(array, 0, operator.sizes.points))
    }
}

fn add<T: Float>(terms: &[T], sums: &mut [T]) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum = *sum + term;
    }
}
