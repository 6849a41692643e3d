//! Which instruction set runs.

use super::{Float, MAX_LANES, SETS, Vector, dispatch, machine};
use crate::number::peak;

/// The vector instructions that a solver runs on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub enum Simd {
    /// The widest that the CPU and the operating system support, except that AVX2 takes the grids
    /// that would leave too many of AVX-512's lanes empty.
    #[default]
    Auto = 0,
    /// Scalar code, which runs anywhere.
    Portable = 1,
    /// AVX2 with FMA, on x86-64.
    Avx2 = 2,
    /// AVX-512F, on x86-64.
    Avx512 = 3,
    /// NEON, on AArch64.
    Neon = 4,
}

impl Simd {
    /// Whether this machine can run it.
    pub fn is_available(self) -> bool {
        Path::detect(self).is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Narrow,
    Wide,
    Scalar,
    #[cfg(test)]
    Emulated,
}

/// A scalar's vector of each width.
pub(crate) trait Widths {
    type Narrow: Vector<Scalar = Self>;
    type Wide: Vector<Scalar = Self>;
    #[cfg(test)]
    type Emulated: Vector<Scalar = Self>;
}

impl Widths for f32 {
    type Narrow = machine::narrow::Singles;
    type Wide = machine::wide::Singles;
    #[cfg(test)]
    type Emulated = super::emulated::Singles;
}

impl Widths for f64 {
    type Narrow = machine::narrow::Doubles;
    type Wide = machine::wide::Doubles;
    #[cfg(test)]
    type Emulated = super::emulated::Doubles;
}

/// An instruction set that this machine is known to support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path(Width);

impl Path {
    pub const PORTABLE: Self = Self(Width::Scalar);

    pub fn detect(wanted: Simd) -> Option<Self> {
        let allows = |simd| wanted == simd || wanted == Simd::Auto;
        #[cfg(test)]
        if allows(Simd::Avx512) && super::emulated::IS_FORCED.get() {
            return Some(Self(Width::Emulated));
        }
        let widest = SETS.iter().rposition(|&set| allows(set) && machine::supports(set));
        let widest = widest.map(|index| Self(if index == 0 { Width::Narrow } else { Width::Wide }));
        widest.or(allows(Simd::Portable).then_some(Self::PORTABLE))
    }

    /// Every path that this machine has, and the emulation of the widest.
    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = Self> {
        let real = SETS.iter().filter_map(|&set| Self::detect(set));
        real.chain([Self::PORTABLE, Self(Width::Emulated)])
    }

    /// The path of half the width, which is faster where this one's lanes would stand empty, and
    /// whether the CPU is known to take a whole vector of this one at a time.
    pub fn narrower(self) -> Option<(Self, bool)> {
        (self.simd() == Simd::Avx512).then(|| (Self(Width::Narrow), machine::has_full_rate()))
    }

    /// [`peak`], compiled for this path's instructions.
    pub fn peak<T: Float>(self, values: &[T]) -> f64 {
        #[inline(always)]
        fn kernel<V: Vector>(values: &[V::Scalar]) -> f64 {
            peak(values)
        }
        if MAX_LANES == 1 { peak(values) } else { dispatch!(self, kernel::<T>(values)) }
    }

    #[inline(always)]
    pub fn width(self) -> Width {
        self.0
    }

    pub fn simd(self) -> Simd {
        SETS.get(self.0 as usize).copied().unwrap_or(Simd::Portable)
    }

    #[inline(always)]
    pub fn lanes<T: Float>(self) -> usize {
        match self.0 {
            Width::Narrow => T::Narrow::LANES,
            Width::Wide => T::Wide::LANES,
            Width::Scalar => 1,
            #[cfg(test)]
            Width::Emulated => T::Emulated::LANES,
        }
    }
}
