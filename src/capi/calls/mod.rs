//! The calls that exist in both precisions. To add one, write it in an `export!` and run
//! `make header`, which declares it in kg3.h and binds it for the wrappers in src/fortran.

/// Exports each `fn name` as kg3_name, where `T` is f64, and as kg3f_name, where it is f32.
macro_rules! export {
    ($($(#[$doc:meta])* fn $name:ident $parameters:tt -> kg3_status $body:block)*) => {$(
        export!("kg3_", f64, $name $parameters $body);
        export!("kg3f_", f32, $name $parameters $body);
    )*};
    ($prefix:literal, $real:ty, $name:ident $parameters:tt $body:block) => {
        const _: () = {
            type T = $real;
            #[unsafe(export_name = concat!($prefix, stringify!($name)))]
            unsafe extern "C" fn $name $parameters -> crate::capi::kg3_status $body
        };
    };
}

// In the header's order, which the blank lines keep from rustfmt.
mod setup;

mod terms;

mod laws;

mod components;

mod edges;

mod stepping;

mod threads;

mod diagnostics;

mod checkpoint;
