//! The numbers of the laws that couple components: polynomials and directions.

use super::law::MAX_POWER;
use crate::config::{Config, MAX_COMPONENTS};
use crate::features;
use crate::number::peak;
use crate::slices::{part, part_mut};
use crate::status::{Error, Result, require, require_finite};
use crate::units::{Scale, Scaled};
use crate::workspace::{Arena, List};

/// The most factors in a monomial of a potential.
pub const MAX_DEGREE: usize = MAX_POWER + 1;

/// A coefficient times a power of each component.
#[derive(Clone, Copy, PartialEq)]
pub struct Monomial {
    pub coefficient: f64,
    pub powers: [u8; MAX_COMPONENTS],
}

impl Monomial {
    pub fn degree(&self) -> i32 {
        self.powers.iter().map(|&power| i32::from(power)).sum()
    }

    /// The coefficient of its gradient, for a field in this `unit`.
    pub fn weight(&self, unit: Scale) -> Scaled {
        Scaled::new(self.coefficient) * unit.max(Scale::ZERO).pow(self.degree() - 1)
    }

    /// Its derivative by one `component`, unless that is zero.
    pub fn derivative(mut self, component: usize) -> Option<Self> {
        let power = self.powers.get_mut(component).filter(|power| **power > 0)?;
        self.coefficient *= f64::from(*power);
        *power -= 1;
        Some(self)
    }
}

/// A polynomial as the caller gives it: each coefficient has a row of powers.
#[derive(Clone, Copy)]
pub struct Polynomial<'p> {
    pub coefficients: &'p [f64],
    pub powers: &'p [u32],
    pub components: usize,
}

impl Polynomial<'_> {
    pub fn validate(self) -> Result {
        let len = self.coefficients.len().checked_mul(self.components);
        require(len == Some(self.powers.len()), Error::WrongLength)?;
        require_finite(self.coefficients)?;
        let degree = |row: &[u32]| row.iter().map(|&power| u64::from(power)).sum::<u64>();
        require(self.rows().all(|row| degree(row) <= MAX_DEGREE as u64), Error::BadPolynomial)
    }

    fn rows(&self) -> impl Iterator<Item = &[u32]> {
        self.powers.chunks(self.components.max(1))
    }

    fn monomials(&self) -> impl Iterator<Item = Monomial> {
        self.coefficients.iter().zip(self.rows()).map(|(&coefficient, row)| Monomial {
            coefficient,
            powers: core::array::from_fn(|j| row.get(j).map_or(0, |&power| power as u8)),
        })
    }
}

/// Where the monomials of a polynomial are kept. It fills the word that [laws](super::AnyLaw) share.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(8))]
pub struct Span {
    start: u32,
    len: u32,
}

impl Span {
    /// Of a polynomial that has no place yet.
    pub const NEW: Self = Self { start: u32::MAX, len: 0 };

    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Follows its monomials after those of `gone` were removed.
    pub fn close_up(&mut self, gone: Self) {
        self.start -= if self.start > gone.start { gone.len } else { 0 };
    }
}

pub struct Couplings<'a> {
    monomials: List<'a, Monomial>,
    /// A row for each shape.
    directions: &'a mut [f64],
    components: usize,
}

impl<'a> Couplings<'a> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, shapes: usize) -> Self {
        let (components, takes_any) = (config.component_count(), config.method.traits().laws);
        if !features::COMPONENTS || !takes_any {
            return Self { monomials: List::default(), directions: &mut [], components };
        }
        Self {
            monomials: arena.list(config.monomial_count()),
            directions: arena.zeros(shapes * components),
            components,
        }
    }

    pub fn polynomial(&self, span: Span) -> &[Monomial] {
        part(&self.monomials, span.start as usize, span.len())
    }

    pub fn is_at(&self, span: Span, polynomial: Polynomial) -> bool {
        polynomial.monomials().eq(self.polynomial(span).iter().copied())
    }

    /// How many more monomials there is room for.
    pub fn room(&self) -> usize {
        self.monomials.capacity() - self.monomials.len()
    }

    /// The most terms that a law adds up for one component.
    pub fn widest(&self) -> usize {
        self.monomials.len().max(self.components)
    }

    pub fn add(&mut self, polynomial: Polynomial) -> Span {
        let start = self.monomials.len() as u32;
        polynomial.monomials().for_each(|monomial| self.monomials.push(monomial));
        Span { start, len: self.monomials.len() as u32 - start }
    }

    pub fn remove(&mut self, span: Span) {
        let len = self.monomials.len().saturating_sub(span.len());
        for index in span.start as usize..len {
            let later = self.monomials.get(index + span.len()).copied();
            self.monomials.get_mut(index).zip(later).into_iter().for_each(|(to, from)| *to = from);
        }
        self.monomials.truncate(len);
    }

    pub fn direction(&self, shape: usize) -> &[f64] {
        part(self.directions, shape * self.components, self.components)
    }

    pub fn direction_mut(&mut self, shape: usize) -> &mut [f64] {
        part_mut(self.directions, shape * self.components, self.components)
    }
}

/// About Σ|d|, so that d·ψ over this is at most twice the largest component.
pub fn length(direction: &[f64]) -> Scale {
    let largest = Scale::of(peak(direction)).or(Scale::ONE);
    largest * Scale::of(direction.iter().map(|&d| (d / largest).abs()).sum()).or(Scale::ONE)
}
