//! The C interface. preamble.h states its conventions, and the doc comments become kg3.h.
//!
//! Each call on a solver is written once, in `calls`, for both precisions.
//!
//! # Safety
//! Throughout, a pointer is null or points to as much memory as its call is told of.

#![allow(non_camel_case_types, clippy::missing_safety_doc)]
// Every function here is unsafe for the one reason above.
#![allow(unsafe_op_in_unsafe_fn)]

mod callbacks;
mod calls;
mod config;
mod float_mode;
mod handle;
mod host;
mod pointers;
mod slots;

use core::ffi::{CStr, c_char};

use crate::{Error, Result, Simd, TermId, Warning};

/// KG3_OK, a negative kg3_error or a positive kg3_warning (the work was done). After an error
/// nothing has changed, except that kg3_advance and kg3_integrate keep the steps that succeeded.
pub type kg3_status = i32;

/// What a call's success means as a status.
trait Success: Sized {
    fn warning(self) -> Option<Warning> {
        None
    }
}

impl Success for () {}
impl Success for TermId {}
impl Success for Option<Warning> {
    fn warning(self) -> Self {
        self
    }
}

fn status(result: Result<impl Success>) -> kg3_status {
    result.map_or_else(|error| error as _, |done| done.warning().map_or(0, |warning| warning as _))
}

/// The library's version, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn kg3_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A sentence that names the cause of a status. The string is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn kg3_status_message(status: kg3_status) -> *const c_char {
    let message = match (Error::from_code(status), Warning::from_code(status)) {
        (Some(error), _) => error.message(),
        (_, Some(warning)) => warning.message(),
        _ if status == 0 => c"The call succeeded.",
        _ => c"The status is unknown to this version of kg3.",
    };
    message.as_ptr()
}

/// The name of a kg3_simd, such as "avx2". The string is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn kg3_simd_name(simd: i32) -> *const c_char {
    let name: &CStr = match config::simd(simd) {
        Ok(Simd::Auto) => c"auto",
        Ok(Simd::Portable) => c"portable",
        Ok(Simd::Avx2) => c"avx2",
        Ok(Simd::Avx512) => c"avx512",
        Ok(Simd::Neon) => c"neon",
        Err(_) => c"unknown",
    };
    name.as_ptr()
}

/// No entry point can reach it, which `make test-embedded` checks, but a library must have one.
#[cfg(all(feature = "panic-handler", panic = "abort"))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
