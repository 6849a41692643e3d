//! The field and its rate, in whichever form and units the scheme left them.

use super::Equation;
use super::kick::{Kick, table_room};
use crate::features;
use crate::parallel::{Arrays, Block, Pool, Shared, Tally, Visit};
use crate::simd::Float;
use crate::slices::{copy, put};
use crate::status::{Failure, Result};
use crate::transform::{Leg, Sizes, Ticket, Transformer};
use crate::units::Units;
use crate::workspace::Arena;

/// Split4 leaves out a step's last kick, and merges it with the first kick of the next step.
/// Until then the rate is owed it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Points = 0,
    Modes = 1,
    /// Modes, with the kick as a table of coefficients.
    OwingKick = 2,
    /// Modes, with the kick's result at each point.
    OwingImpulse = 3,
}

impl Form {
    pub fn is_owed(self) -> bool {
        matches!(self, Self::OwingKick | Self::OwingImpulse)
    }

    /// Only field terms leave one.
    pub fn owes_impulse(self) -> bool {
        features::CALLBACKS && self == Self::OwingImpulse
    }

    /// The scalars that each array has in use.
    pub fn len(self, sizes: Sizes) -> usize {
        if self == Self::Points { sizes.points } else { sizes.modes }
    }
}

pub struct State<'a, T> {
    pub form: Form,
    pub units: Units,
    /// The root mean squares of ψ and ψ′, roughly, in the user's units.
    pub sizes: Units,
    /// Valid while ψ is on its way to the points.
    pub ticket: Ticket,
    /// Slabs, like `owed_impulse`.
    pub psi: &'a mut [T],
    pub dpsi: &'a mut [T],
    pub owed_table: &'a mut [T],
    pub owed_impulse: &'a mut [T],
}

impl<'a, T: Float> State<'a, T> {
    /// A field at rest, with slabs of `len` scalars, that can owe a kick by `shapes` shapes or an
    /// impulse of `impulse_len` scalars.
    pub fn new(arena: &mut Arena<'a>, len: usize, shapes: usize, impulse_len: usize) -> Self {
        Self {
            form: Form::Points,
            units: Units::default(),
            sizes: Units::ZERO,
            ticket: Ticket::default(),
            psi: arena.array(len),
            dpsi: arena.array(len),
            owed_table: arena.zeros(table_room(shapes)),
            owed_impulse: arena.array(impulse_len),
        }
    }

    /// Makes it a state at the points in the user's units, whose arrays are yet to be written.
    pub fn reset(&mut self) {
        (self.form, self.units, self.ticket) = (Form::Points, Units::default(), Ticket::default());
    }

    #[inline(always)]
    pub fn shared(&mut self, sizes: &Sizes) -> [Shared<'_, T>; 2] {
        [sizes.shared(self.psi), sizes.shared(self.dpsi)]
    }

    /// The kick that the rate is owed.
    pub fn owed(&self) -> Kick<'_, T> {
        owed(self.form, self.units, self.owed_table, self.owed_impulse)
    }

    pub fn copy_from(&mut self, pool: &mut Pool, other: &State<T>) {
        self.take_over(pool, other);
        copy_array(pool, other.psi, self.psi);
        copy_array(pool, other.dpsi, self.dpsi);
    }

    /// Copies all of `other` but ψ and ψ′.
    pub fn take_over(&mut self, pool: &mut Pool, other: &State<T>) {
        (self.form, self.units, self.sizes, self.ticket) =
            (other.form, other.units, other.sizes, other.ticket);
        copy(other.owed().table, self.owed_table);
        if other.form.owes_impulse() {
            copy_array(pool, other.owed_impulse, self.owed_impulse);
        }
    }

    /// Changes the units of a state that is owed nothing.
    pub fn convert(&mut self, transformer: &mut Transformer<T>, units: Units) {
        let (sizes, len) = (transformer.sizes, self.form.len(transformer.sizes));
        let [psi, dpsi] = self.units.to(units);
        for j in 0..sizes.components() {
            psi.multiply(&mut transformer.pool, sizes.of_mut(self.psi, j, len));
            dpsi.multiply(&mut transformer.pool, sizes.of_mut(self.dpsi, j, len));
        }
        (self.units, self.ticket) = (units, Ticket::default());
    }

    /// Sends ψ on its way to the points, unless it is.
    pub fn send(&self, transformer: &mut Transformer<T>) {
        if self.ticket != transformer.ticket() {
            transformer.send_modes(self.psi);
        }
    }

    /// Visits a copy of ψ at the points, for a state that is held among the modes.
    pub fn peek(&mut self, transformer: &mut Transformer<T>, visit: Visit<T>) -> Tally {
        self.send(transformer);
        let tally = transformer.peek_points(visit);
        self.ticket = transformer.ticket();
        tally
    }

    /// Brings this state to [`Form::Points`], in `units`.
    pub fn settle_as_points(&mut self, equation: &mut Equation<T>, units: Units) -> Result {
        let (Equation { transformer, force, .. }, failure) = (equation, Failure::default());
        if self.form != Form::Points {
            transformer.send_modes(self.dpsi);
            transformer.receive_points(self.dpsi);
            transformer.send_modes(self.psi);
            let (path, shapes) = (transformer.path, &force.shapes);
            let owed = owed(self.form, self.units, self.owed_table, self.owed_impulse);
            let [field, rate] =
                [&mut *self.psi, self.dpsi].map(|slab| transformer.sizes.shared(slab));
            transformer.field_at_points(Leg::Arrive, &|block, mut psi, _| {
                psi.all().components().for_each(|(j, psi)| put(psi, field.nth(j).cells(block)));
                failure.attempt(|| owed.apply(path, shapes, block.offset(), &mut psi));
                add(psi, &rate, block);
            });
            self.form = Form::Points;
        }
        self.convert(transformer, units);
        transformer.agree(failure.outcome())
    }

    /// Brings this state to [`Form::Modes`], in `units`.
    pub fn settle_as_modes(&mut self, equation: &mut Equation<T>, units: Units) -> Result {
        let (Equation { transformer, force, .. }, failure) = (equation, Failure::default());
        if self.form == Form::Points {
            self.convert(transformer, units);
            for array in [&mut *self.psi, &mut *self.dpsi] {
                transformer.send_points(array);
                transformer.receive_modes(array);
            }
        } else if self.form.is_owed() {
            self.send(transformer);
            let (path, shapes, owed) = (transformer.path, &force.shapes, self.owed());
            transformer.field_at_points(Leg::Return, &|block, mut psi, _| {
                failure.attempt(|| owed.apply(path, shapes, block.offset(), &mut psi));
            });
            let rate = transformer.sizes.shared(self.dpsi);
            transformer
                .field_at_modes(Leg::Arrive, &|block, impulse, _| add(impulse, &rate, block));
        }
        self.form = Form::Modes;
        self.convert(transformer, units);
        transformer.agree(failure.outcome())
    }
}

fn owed<'k, T: Float>(form: Form, units: Units, table: &'k [T], impulse: &'k [T]) -> Kick<'k, T> {
    let table = if form == Form::OwingKick { table } else { &[] };
    let impulse = if form.owes_impulse() { impulse } else { &[] };
    Kick { impulse, ..Kick::new(table, units.psi) }
}

fn copy_array<T: Float>(pool: &mut Pool, from: &[T], to: &mut [T]) {
    let to = Shared::new(to);
    pool.sweep(from.len(), &|block, _| put(block.of(from), to.cells(block)));
}

fn add<T: Float>(terms: Arrays<T>, sums: &Shared<T>, block: &Block) {
    for (j, terms) in terms.components() {
        for (sum, &term) in sums.nth(j).cells(block).iter().zip(&*terms) {
            sum.set(sum.get() + term);
        }
    }
}
