//! The widest vector in plain Rust, so that any CPU can test the layouts that AVX-512 uses.

use core::array::from_fn;
use core::cell::Cell;

use super::{Float, Packed, Vector, transpose_by_zips};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Emulated<T, const N: usize>([T; N]);

std::thread_local! {
    /// Makes this thread's solvers take the emulation for AVX-512.
    pub static IS_FORCED: Cell<bool> = const { Cell::new(false) };
}

impl<T: Float, const N: usize> Default for Emulated<T, N> {
    fn default() -> Self {
        Self([T::ZERO; N])
    }
}

// SAFETY: it is an array of scalars.
unsafe impl<T: Float, const N: usize> Packed for Emulated<T, N> {
    type Scalar = T;
}

macro_rules! lane_wise {
    ($method:ident($($argument:ident),*)) => {
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(from_fn(|lane| self.0[lane].$method($($argument.0[lane]),*)))
        }
    };
    ($operator:ident, $($method:tt)*) => {
        impl<T: Float, const N: usize> core::ops::$operator for Emulated<T, N> {
            type Output = Self;
            lane_wise!($($method)*);
        }
    };
}

lane_wise!(Add, add(other));
lane_wise!(Sub, sub(other));
lane_wise!(Mul, mul(other));
lane_wise!(Div, div(other));
lane_wise!(Neg, neg());

impl<T: Float, const N: usize> Vector for Emulated<T, N> {
    type Square = [Self; N];
    const ZERO_SQUARE: [Self; N] = [Self([T::ZERO; N]); N];

    unsafe fn enable<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    fn splat(value: T) -> Self {
        Self([value; N])
    }

    lane_wise!(add_product(a, b));
    lane_wise!(sub_product(a, b));
    lane_wise!(abs());
    lane_wise!(sqrt());
    lane_wise!(round());
    lane_wise!(max(other));

    fn transpose(rows: Self::Square) -> Self::Square {
        transpose_by_zips(rows, |a, b| {
            [0, N / 2].map(|half| Self(from_fn(|i| [a, b][i % 2].0[half + i / 2])))
        })
    }
}
