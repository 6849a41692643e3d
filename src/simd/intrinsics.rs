//! Builds a [`Vector`](super::Vector) from a table of intrinsics.

#[allow(unused_macros, reason = "some targets have no vector instructions")]
macro_rules! vector {
    (
        $name:ident($register:ty) = [$scalar:ty; $lanes:literal] of $size:literal bytes $(with $features:literal)?;
        splat: $splat:expr, add: $add:expr, sub: $sub:expr, mul: $mul:expr, div: $div:expr,
        add_product: $add_product:expr, sub_product: $sub_product:expr,
        abs: $abs:expr, sqrt: $sqrt:expr, round: $round:expr, max: $max:expr,
        transpose: $transpose:expr $(,)?
    ) => {
        /// Aligned only as its lanes are, so that viewing scalars as vectors needs no test.
        #[derive(Clone, Copy)]
        #[repr(C, packed($size))]
        pub struct $name($register);

        // SAFETY: a vector register is its lanes.
        unsafe impl $crate::simd::Packed for $name {
            type Scalar = $scalar;
        }

        impl $crate::simd::Vector for $name {
            type Square = [Self; $lanes];
            // SAFETY: zero bits are the number zero in every lane.
            const ZERO_SQUARE: Self::Square = unsafe { core::mem::zeroed() };

            #[inline(never)]
            $(#[target_feature(enable = $features)])?
            unsafe fn enable<R>(kernel: impl FnOnce() -> R) -> R {
                kernel()
            }

            vector!(@method splat(value: $scalar) = $splat(value));
            vector!(@method add_product(c: Self, a: Self, b: Self) = $add_product(a.0, b.0, c.0));
            vector!(@method sub_product(c: Self, a: Self, b: Self) = $sub_product(a.0, b.0, c.0));
            vector!(@method abs(a: Self) = $abs(a.0));
            vector!(@method sqrt(a: Self) = $sqrt(a.0));
            vector!(@method round(a: Self) = $round(a.0));
            vector!(@method max(a: Self, b: Self) = $max(a.0, b.0));

            #[inline(always)]
            fn transpose(rows: Self::Square) -> Self::Square {
                use core::mem::transmute;
                type Registers = [$register; $lanes];
                // SAFETY: the wrapper holds nothing else, and only exists inside `enable`.
                unsafe {
                    let rows = transmute::<Self::Square, Registers>(rows);
                    transmute::<Registers, Self::Square>($transpose(rows))
                }
            }
        }

        vector!(@operator $name, Add, add, $add);
        vector!(@operator $name, Sub, sub, $sub);
        vector!(@operator $name, Mul, mul, $mul);
        vector!(@operator $name, Div, div, $div);

        impl core::ops::Neg for $name {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                // The compiler turns this into a change of sign.
                <Self as $crate::simd::Vector>::splat(-0.0) - self
            }
        }

        impl Default for $name {
            #[inline(always)]
            fn default() -> Self {
                $crate::simd::Vector::splat(0.0)
            }
        }
    };

    (@operator $name:ident, $operator:ident, $method:ident, $intrinsic:expr) => {
        impl core::ops::$operator for $name {
            type Output = Self;
            vector!(@method $method(a: Self, b: Self) = $intrinsic(a.0, b.0));
        }
    };

    (@method $method:ident($this:ident: Self $(, $argument:ident: Self)*) = $body:expr) => {
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            let $this = self;
            // SAFETY: vectors only exist inside `enable`, whose caller vouches for the CPU.
            Self(unsafe { $body })
        }
    };

    (@method $method:ident($argument:ident: $type:ty) = $body:expr) => {
        #[inline(always)]
        fn $method($argument: $type) -> Self {
            // SAFETY: vectors are only made inside `enable`, whose caller vouches for the CPU.
            Self(unsafe { $body })
        }
    };
}
