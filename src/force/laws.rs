//! Which law each shape has, and what follows from all of them together.

use core::ops::Range;

use super::Shapes;
use super::couplings::{Monomial, Polynomial, Span, length};
use super::law::AnyLaw;
use crate::features;
use crate::simd::Float;
use crate::slices::{copy, set_item};
use crate::status::{Error, Result, require, require_finite};
use crate::transform::Transformer;
use crate::units::Scale;

/// The most laws that may differ in one problem, or have different directions. A kick holds the
/// values of all at once.
pub const MAX_LAWS: usize = 16;

#[derive(Clone, Copy)]
pub struct Summary {
    /// How many laws differ; none if all are linear, and each acts on each component by itself.
    count: u8,
    /// The highest power among them.
    power: u8,
    has_callback: bool,
    has_coupled_callback: bool,
    is_coupled: bool,
    minds_signs: bool,
}

impl Summary {
    pub const LINEAR: Self = Self {
        count: 0,
        power: 1,
        has_callback: false,
        has_coupled_callback: false,
        is_coupled: false,
        minds_signs: false,
    };
}

/// What a call gives to some shapes.
#[derive(Clone, Copy)]
pub enum Setting<'s, 'a, T> {
    Law(AnyLaw<'a, T>),
    Polynomial(Polynomial<'s>),
    /// Empty for none.
    Direction(&'s [f64]),
}

impl<'a, T: Float> Shapes<'a, T> {
    /// How many laws differ; none if [`Self::is_linear`].
    #[inline(always)]
    pub fn laws(&self) -> usize {
        if features::FORCES { self.summary.count.into() } else { 0 }
    }

    /// Whether all terms are masses, the same for each component.
    #[inline(always)]
    pub fn is_linear(&self) -> bool {
        self.laws() == 0
    }

    /// The highest power of ψ in a law.
    pub fn power(&self) -> u8 {
        self.summary.power
    }

    #[inline(always)]
    pub fn has_callback_law(&self) -> bool {
        features::FORCES && self.summary.has_callback
    }

    #[inline(always)]
    pub fn has_coupled_callback(&self) -> bool {
        features::COMPONENTS && self.summary.has_coupled_callback
    }

    /// Whether a law does more than act on each component by itself.
    #[inline(always)]
    pub fn is_coupled(&self) -> bool {
        features::COMPONENTS && self.summary.is_coupled
    }

    /// Whether a law is neither linear nor a source, and so makes wavenumbers of its own.
    pub fn mixes_modes(&self) -> bool {
        let is_sine = |shape: usize| matches!(self.shape(shape).law, AnyLaw::Sine(_));
        features::FORCES
            && (self.power() > 1 || self.has_callback_law() || self.distinct().any(is_sine))
    }

    /// The first shape of each law.
    #[inline(always)]
    pub fn distinct(&self) -> impl Iterator<Item = usize> {
        let mut next = 0;
        self.list.iter().enumerate().filter_map(move |(index, shape)| {
            let is_first = shape.law_index == next;
            next += u8::from(is_first);
            is_first.then_some(index)
        })
    }

    /// All that have the law of `shape`.
    pub fn alike(&self, shape: usize) -> impl Iterator<Item = usize> {
        let law_index = self.shape(shape).law_index;
        (0..self.count()).filter(move |&other| self.shape(other).law_index == law_index)
    }

    /// Empty if it has none.
    pub fn direction(&self, shape: usize) -> &[f64] {
        let has_one = features::COMPONENTS && self.shape(shape).has_direction;
        if has_one { self.couplings.direction(shape) } else { &[] }
    }

    /// Of its polynomial, if it has one.
    pub fn monomials(&self, shape: usize) -> &[Monomial] {
        self.span(shape).map_or(&[], |span| self.couplings.polynomial(span))
    }

    /// The same over their gain, for a field in this `unit`.
    pub fn monomials_in(&self, shape: usize, unit: Scale) -> impl Iterator<Item = Monomial> {
        let gain = self.gain(shape, unit);
        self.monomials(shape).iter().map(move |monomial| Monomial {
            coefficient: (monomial.weight(unit) / gain).value(),
            ..*monomial
        })
    }

    /// The derivatives of those, each with its component.
    pub fn gradient(&self, shape: usize, unit: Scale) -> impl Iterator<Item = (usize, Monomial)> {
        let components = self.sizes.components();
        self.monomials_in(shape, unit).flat_map(move |monomial| {
            (0..components).filter_map(move |j| Some((j, monomial.derivative(j)?)))
        })
    }

    /// The power of two that is taken out of a shape's direction. A callback sees d·ψ itself.
    pub(super) fn direction_unit(&self, shape: usize) -> Scale {
        match self.direction(shape) {
            direction if direction.is_empty() || self.shape(shape).law.is_callback() => Scale::ONE,
            direction => length(direction),
        }
    }

    /// The size of a shape's law where that of ψ is `psi`.
    pub fn gain(&self, shape: usize, psi: Scale) -> Scale {
        match self.shape(shape).law {
            AnyLaw::Polynomial(_) if features::COMPONENTS => {
                let monomials = self.monomials(shape).iter();
                let forces = monomials.filter(|monomial| monomial.degree() > 0);
                forces
                    .map(|monomial| monomial.weight(psi).magnitude())
                    .fold(Scale::ZERO, Scale::max)
            }
            law => {
                let unit = self.direction_unit(shape);
                law.gain(psi * unit) * unit
            }
        }
    }

    /// The size of the force on a `component` that a shape's law gives whatever the field is.
    pub fn source(&self, shape: usize, component: usize) -> Scale {
        match self.shape(shape).law {
            AnyLaw::Polynomial(_) if features::COMPONENTS => {
                let monomials = self.monomials(shape).iter();
                let forces = monomials.filter_map(|monomial| monomial.derivative(component));
                let constants = forces.filter(|force| force.degree() == 0);
                constants.map(|force| Scale::of(force.coefficient)).fold(Scale::ZERO, Scale::max)
            }
            law if law.is_source() => {
                self.direction(shape).get(component).map_or(Scale::ONE, |&d| Scale::of(d))
            }
            _ => Scale::ZERO,
        }
    }

    /// Checks that there is room for one more shape, whose law is linear.
    pub fn admit_new(&self) -> Result {
        self.admit_law(0..0, AnyLaw::LINEAR, &[])
    }

    /// Checks that the shapes in `range`, which have one law, can take a `setting`.
    pub fn admit(&self, range: Range<usize>, setting: Setting<T>) -> Result {
        let (mut law, mut direction) = (self.shape(range.start).law, self.direction(range.start));
        match setting {
            Setting::Law(new) => law = new,
            _ if !features::COMPONENTS => return Err(Error::FeatureDisabled),
            Setting::Polynomial(polynomial) => {
                polynomial.validate()?;
                let (kept, freed) = (self.find(polynomial), self.own_span(range.clone()));
                let room = self.couplings.room() + freed.map_or(0, Span::len);
                let fits = kept.is_some() || polynomial.coefficients.len() <= room;
                require(fits, Error::MonomialsFull)?;
                law = AnyLaw::Polynomial(kept.unwrap_or(Span::NEW));
            }
            Setting::Direction(new) => {
                require(
                    new.is_empty() || new.len() == self.sizes.components(),
                    Error::WrongLength,
                )?;
                require_finite(new).or(Err(Error::BadDirection))?;
                direction = new;
            }
        }
        law.validate()?;
        require(direction.is_empty() || !law.couples(), Error::DirectionWithCoupling)?;
        self.admit_law(range, law, direction)
    }

    fn admit_law(&self, range: Range<usize>, law: AnyLaw<T>, direction: &[f64]) -> Result {
        let kept =
            (0..if features::FORCES { self.count() } else { 0 }).filter(|p| !range.contains(p));
        let others = kept.filter(|&p| !self.has(p, law, direction) && !self.is_background(p));
        let others = others.fold(0u32, |bits, p| bits | 1 << self.shape(p).law_index);
        let reserved = usize::from(features::EDGES && self.background.is_some());
        require(others.count_ones() as usize + reserved < MAX_LAWS, Error::LawsFull)
    }

    fn has(&self, shape: usize, law: AnyLaw<T>, direction: &[f64]) -> bool {
        self.shape(shape).law == law && self.direction(shape) == direction
    }

    fn span(&self, shape: usize) -> Option<Span> {
        match self.shape(shape).law {
            AnyLaw::Polynomial(span) if features::COMPONENTS => Some(span),
            _ => None,
        }
    }

    /// Where this polynomial is kept already.
    fn find(&self, polynomial: Polynomial) -> Option<Span> {
        self.distinct()
            .filter_map(|p| self.span(p))
            .find(|&span| self.couplings.is_at(span, polynomial))
    }

    /// The monomials that only the shapes in `range` use.
    fn own_span(&self, range: Range<usize>) -> Option<Span> {
        self.span(range.start).filter(|&span| {
            (0..self.count()).all(|p| range.contains(&p) || self.span(p) != Some(span))
        })
    }

    /// Makes a `setting` that has been admitted.
    pub fn set(
        &mut self,
        transformer: &Transformer<T>,
        range: Range<usize>,
        setting: Setting<'_, 'a, T>,
    ) {
        match setting {
            Setting::Law(law) => self.replace_law(range, law),
            _ if !features::COMPONENTS => {}
            Setting::Polynomial(polynomial) => {
                self.replace_law(range.clone(), AnyLaw::LINEAR);
                let span = self.find(polynomial).unwrap_or_else(|| self.couplings.add(polynomial));
                self.replace_law(range, AnyLaw::Polynomial(span));
            }
            Setting::Direction(direction) => {
                for (p, shape) in
                    self.list.iter_mut().enumerate().filter(|(p, _)| range.contains(p))
                {
                    shape.has_direction = !direction.is_empty();
                    if shape.has_direction {
                        copy(direction, self.couplings.direction_mut(p));
                    }
                }
                self.index_laws();
            }
        }
        if self.minds_signs() {
            transformer.for_each_point(|slot, _, flip| set_item(self.flips, slot, flip.into()));
        }
    }

    fn replace_law(&mut self, range: Range<usize>, law: AnyLaw<'a, T>) {
        let freed = self.own_span(range.clone());
        self.list.get_mut(range).unwrap_or_default().iter_mut().for_each(|shape| shape.law = law);
        if let Some(freed) = freed {
            self.couplings.remove(freed);
            for shape in self.list.iter_mut() {
                if let AnyLaw::Polynomial(span) = &mut shape.law {
                    span.close_up(freed);
                }
            }
        }
        self.index_laws();
    }

    /// Numbers the laws that differ, and sums them up.
    pub(super) fn index_laws(&mut self) {
        if !features::FORCES {
            return;
        }
        let (mut firsts, mut all) = (heapless::Vec::<usize, MAX_LAWS>::new(), Summary::LINEAR);
        let mut is_linear = true;
        for p in 0..self.count() {
            let (law, direction) = (self.shape(p).law, self.direction(p));
            let known = firsts.iter().position(|&first| self.has(first, law, direction));
            let index = known.unwrap_or(firsts.len());
            if known.is_none() {
                let _ = firsts.push(p);
            }
            let own = if let AnyLaw::Power(power) = law { power as i32 } else { 1 };
            let power =
                self.monomials(p).iter().map(|monomial| monomial.degree() - 1).fold(own, i32::max);
            all.power = all.power.max(power as u8);
            all.has_callback |= law.is_callback();
            all.has_coupled_callback |= law.is_callback() && law.couples();
            all.is_coupled |= law.couples() || !direction.is_empty();
            all.minds_signs |= !law.is_odd() && !self.flips.is_empty();
            is_linear &= law == AnyLaw::LINEAR && direction.is_empty();
            self.list.get_mut(p).into_iter().for_each(|shape| shape.law_index = index as u8);
        }
        self.summary = Summary { count: if is_linear { 0 } else { firsts.len() as u8 }, ..all };
    }

    fn minds_signs(&self) -> bool {
        features::FORCES && self.summary.minds_signs
    }

    /// Turns the `values` of a field at `offset` into ψ as a law must see it, or back.
    #[inline(always)]
    pub fn flip_signs(&self, offset: usize, values: &mut [T]) {
        let flips = self.flips.get(offset..).filter(|_| self.minds_signs());
        for (value, &flip) in values.iter_mut().zip(flips.unwrap_or_default()) {
            *value = T::from_raw(value.to_raw() ^ u64::from(flip) << (8 * size_of::<T>() - 1));
        }
    }
}
