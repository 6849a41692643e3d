//! The laws on all components at a run of points: their forces, their Jacobians and their potentials.
//!
//! A *field* here is one run for each component, one after another. Laws are named by a shape that
//! has them, and are divided by their [gain](Shapes::gain).

use core::mem::{MaybeUninit, take};

use super::Shapes;
use super::law::{self, AnyLaw, Evaluator};
use super::laws::MAX_LAWS;
use super::sum::Sum;
use crate::config::MAX_COMPONENTS;
use crate::parallel::Arrays;
use crate::simd::{Float, MAX_VECTOR_BYTES, Path};
use crate::slices::{divide, item, part, part_mut};
use crate::status::Result;
use crate::units::Scale;
use crate::workspace::Arena;

/// The most fields that a visitor asks for, and those and the runs that a law needs for itself.
const MOST_FIELDS: usize = 5;
const SCRATCH_FIELDS: usize = 3;
const SCRATCH_RUNS: usize = 4;

/// The stack's room: one pair of the widest vectors for each of the most runs, and their alignment.
const BYTES: usize = {
    let runs = (1 + MAX_LAWS + MOST_FIELDS + SCRATCH_FIELDS) * MAX_COMPONENTS + SCRATCH_RUNS;
    runs * 2 * if MAX_VECTOR_BYTES > 8 { MAX_VECTOR_BYTES } else { 8 } + 64
};

pub struct Site<'s, 'a, T> {
    pub shapes: &'s Shapes<'a, T>,
    pub path: Path,
    unit: Scale,
    /// Its first slot, and the length of a run.
    pub offset: usize,
    pub len: usize,
    /// A field for each law.
    table: &'s mut [T],
    scratch: &'s mut [T],
}

/// Is given a site, ψ there, and room for its fields. It may return a field to replace ψ.
type Visit<'v, T> =
    &'v mut dyn for<'r> FnMut(&mut Site<T>, &[T], &mut &'r mut [T]) -> Result<Option<&'r mut [T]>>;

impl<T: Float> Shapes<'_, T> {
    /// Cuts the block `psi` at `offset` into sites, and visits each with room for so many `fields`.
    #[inline(never)]
    pub fn for_each_site(
        &self,
        path: Path,
        unit: Scale,
        offset: usize,
        mut psi: Arrays<T>,
        fields: usize,
        visit: Visit<T>,
    ) -> Result {
        let (components, laws, pair) =
            (psi.number(), self.distinct().count(), 2 * path.lanes::<T>());
        let scratch = match self.has_callback_law() {
            true => SCRATCH_FIELDS * components + SCRATCH_RUNS,
            false => SCRATCH_RUNS,
        };
        let runs = (1 + laws + fields) * components + scratch;
        let (pairs, _) = divide((BYTES - 64) / size_of::<T>(), runs * pair);
        let longest = (pairs * pair).min(psi.len()).min(LONGEST / size_of::<T>()).max(1);
        let mut stack = [MaybeUninit::uninit(); BYTES];
        let buffer = Arena::new(&mut stack).zeros::<T>(runs * longest);

        for start in (0..psi.len()).step_by(longest) {
            let (mut held, offset) = (psi.part(start, longest), offset + start);
            let (len, mut room) = (held.len(), &mut *buffer);
            let Some(point) = (0..len).find(|index| !self.sizes.padding.covers(offset + index))
            else {
                continue;
            };
            let [seen, table, scratch] = [components, laws * components, scratch]
                .map(|runs| room.split_off_mut(..runs * len).unwrap_or_default());
            for (held, seen) in held.all().zip(seen.chunks_mut(len.max(1))) {
                copy_run(held, seen);
                self.flip_signs(offset, seen);
                // A callback must see only values that the field has.
                self.sizes.padding.fill(offset, seen, item(seen, point));
            }
            let mut site = Site { shapes: self, path, unit, offset, len, table, scratch };
            let result = visit(&mut site, seen, &mut room)?.unwrap_or_default();
            for (held, result) in held.zip(result.chunks_mut(len.max(1))) {
                self.flip_signs(offset, result);
                copy_run(result, held);
            }
        }
        Ok(())
    }
}

/// The bytes in a run, at which the few that are in use fit in the first cache.
const LONGEST: usize = 2048;

impl<'s, T: Float> Site<'s, '_, T> {
    fn field_len(&self) -> usize {
        self.shapes.sizes.components() * self.len
    }

    /// Takes the next fields from a visitor's `room`.
    pub fn fields<'r, const N: usize>(&self, room: &mut &'r mut [T]) -> [&'r mut [T]; N] {
        [(); N].map(|()| room.split_off_mut(..self.field_len()).unwrap_or_default())
    }

    pub fn run<'f>(&self, field: &'f [T], component: usize) -> &'f [T] {
        part(field, component * self.len, self.len)
    }

    pub fn sum<'f>(&self, field: &'f mut [T]) -> Sum<'f, T> {
        Sum::new(self.path, field, self.len)
    }

    /// Writes the field that is 1 in one `component` to `room`.
    pub fn unit_vector<'f>(&self, component: usize, room: &'f mut [T]) -> &'f [T] {
        let mut sum = self.sum(room);
        sum.add(component, 1.0, []);
        sum.finish()
    }

    /// Writes `psi` + `weight` · `step` to `room`.
    pub fn shift<'f>(&self, psi: &[T], weight: f64, step: &[T], room: &'f mut [T]) -> &'f [T] {
        let mut sum = self.sum(room);
        sum.add_field(1.0, psi);
        sum.add_field(weight, step);
        sum.finish()
    }

    /// Adds `weight` times a `shape` times the field that is tabulated for its law, and times an
    /// `other` shape if there is one.
    pub fn add_term(&self, sum: &mut Sum<T>, weight: f64, shape: usize, other: Option<usize>) {
        let values = |shape, j| self.shapes.values_in(shape, j, self.offset).get(..self.len);
        let other = other.and_then(|other| values(other, 0)).unwrap_or_default();
        for (j, run) in self.tabulated(shape).chunks(self.len.max(1)).enumerate() {
            sum.add(j, weight, [run, values(shape, j).unwrap_or_default(), other]);
        }
    }

    /// Keeps a field for each law, which `add` sums.
    pub fn tabulate(
        &mut self,
        mut add: impl FnMut(&mut Self, usize, &mut Sum<T>) -> Result,
    ) -> Result {
        let (table, shapes) = (take(&mut self.table), self.shapes);
        let mut fields = table.chunks_mut(self.field_len().max(1)).zip(shapes.distinct());
        let outcome = fields.try_for_each(|(field, law)| {
            let mut sum = self.sum(field);
            add(self, law, &mut sum).map(|()| _ = sum.finish())
        });
        drop(fields);
        self.table = table;
        outcome
    }

    /// That field for the law of `shape`.
    pub fn tabulated(&self, shape: usize) -> &[T] {
        let index = usize::from(self.shapes.shape(shape).law_index);
        part(self.table, index * self.field_len(), self.field_len())
    }

    /// Adds f(`psi`) to `sum`.
    pub fn add_force(&mut self, shape: usize, psi: &[T], sum: &mut Sum<T>) -> Result {
        match self.shapes.shape(shape).law {
            AnyLaw::Polynomial(_) => {
                for (j, force) in self.shapes.gradient(shape, self.unit) {
                    sum.add_monomial(j, force, psi, &[]);
                }
                Ok(())
            }
            AnyLaw::Coupled(law) => {
                let force = part_mut(self.scratch, 0, psi.len());
                law::call_coupled(law, self.len, psi, force, None)?;
                sum.add_field(1.0, force);
                Ok(())
            }
            _ => self.add_single(shape, psi, None, sum),
        }
    }

    /// Adds J(`psi`) `push` to `sum`. A law that gives only its force is asked for it at
    /// ψ ± `push` / `strength`.
    pub fn add_slope(
        &mut self,
        shape: usize,
        psi: &[T],
        push: &[T],
        strength: f64,
        sum: &mut Sum<T>,
    ) -> Result {
        match self.shapes.shape(shape).law {
            AnyLaw::Polynomial(_) => {
                for (j, force) in self.shapes.gradient(shape, self.unit) {
                    for (k, push) in push.chunks(self.len.max(1)).enumerate() {
                        force.derivative(k).inspect(|&slope| sum.add_monomial(j, slope, psi, push));
                    }
                }
                Ok(())
            }
            AnyLaw::Coupled(_) if strength < T::MIN_POSITIVE => Ok(()),
            AnyLaw::Coupled(law) => {
                let scratch = take(&mut self.scratch);
                let [shifted, ahead, behind] = self.fields(&mut &mut *scratch);
                let outcome = [(1.0, &mut *ahead), (-1.0, &mut *behind)].into_iter().try_for_each(
                    |(sign, force)| {
                        let shifted = self.shift(psi, sign / strength, push, shifted);
                        law::call_coupled(law, self.len, shifted, force, None)
                    },
                );
                // The difference is taken first, so that a large strength rounds nothing away.
                sum.add_field(0.5 * strength, self.shift(ahead, -1.0, behind, shifted));
                self.scratch = scratch;
                outcome
            }
            _ => self.add_single(shape, psi, Some(push), sum),
        }
    }

    /// Writes the potential of a law that [couples](AnyLaw::couples) or has a direction to a `run`,
    /// over the unit of ψ.
    pub fn potential(&mut self, shape: usize, psi: &[T], run: &mut [T]) -> Result {
        match self.shapes.shape(shape).law {
            AnyLaw::Polynomial(_) => {
                let mut sum = self.sum(run);
                let monomials = self
                    .shapes
                    .monomials_in(shape, self.unit)
                    .filter(|monomial| monomial.degree() > 0);
                monomials.for_each(|monomial| sum.add_monomial(0, monomial, psi, &[]));
                sum.finish();
                Ok(())
            }
            AnyLaw::Coupled(law) => law::call_coupled(
                law,
                self.len,
                psi,
                part_mut(self.scratch, 0, psi.len()),
                Some(run),
            ),
            _ => {
                let (law, direction) = (self.evaluator(shape), self.direction(shape));
                let [argument, jets @ ..] = runs(self.scratch, self.len);
                law.antiderivatives(project(self.path, direction, psi, argument), jets, run)
            }
        }
    }

    /// The force of a law of one value, or its slope times `push`.
    fn add_single(
        &mut self,
        shape: usize,
        psi: &[T],
        push: Option<&[T]>,
        sum: &mut Sum<T>,
    ) -> Result {
        let (path, law, direction) = (self.path, self.evaluator(shape), self.direction(shape));
        let [argument, value, slope, spare] = runs(self.scratch, self.len);
        if self.shapes.direction(shape).is_empty() {
            for (j, psi) in psi.chunks(self.len.max(1)).enumerate() {
                law.tabulate(path, psi, [value, slope, spare])?;
                let factors = push.map(|push| [slope, part(push, j * self.len, self.len)]);
                sum.add(j, 1.0, factors.unwrap_or([value, &[]]));
            }
        } else {
            let argument = project(path, direction.clone(), psi, argument);
            law.tabulate(path, argument, [value, slope, spare])?;
            let factors = push.map(|push| [slope, project(path, direction.clone(), push, spare)]);
            let factors = factors.unwrap_or([value, &[]]);
            direction.enumerate().for_each(|(j, d)| sum.add(j, d, factors));
        }
        Ok(())
    }

    fn evaluator(&self, shape: usize) -> Evaluator<'s, T> {
        self.shapes.shape(shape).law.in_unit(self.unit * self.shapes.direction_unit(shape))
    }

    fn direction(&self, shape: usize) -> impl Iterator<Item = f64> + Clone + 's {
        let (shapes, unit) = (self.shapes, self.shapes.direction_unit(shape));
        shapes.direction(shape).iter().map(move |&d| d / unit)
    }
}

/// By the C library's routine, which has the CPU's widest vectors.
fn copy_run<T: Copy>(from: &[T], to: &mut [T]) {
    to.get_mut(..from.len()).into_iter().for_each(|to| to.copy_from_slice(from));
}

fn runs<T>(mut room: &mut [T], len: usize) -> [&mut [T]; SCRATCH_RUNS] {
    [(); SCRATCH_RUNS].map(|()| room.split_off_mut(..len).unwrap_or_default())
}

/// Writes `direction` · `field` to a `run`.
fn project<'r, T: Float>(
    path: Path,
    direction: impl Iterator<Item = f64>,
    field: &[T],
    run: &'r mut [T],
) -> &'r [T] {
    let len = run.len();
    let mut sum = Sum::new(path, run, len);
    direction.zip(field.chunks(len.max(1))).for_each(|(d, values)| sum.add(0, d, [values]));
    sum.finish()
}
