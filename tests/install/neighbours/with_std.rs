//! Another Rust library in the same C program, with its own allocator and panic handler.

/// Allocates `len` numbers and panics, and returns how many the unwinding carried out.
#[unsafe(no_mangle)]
pub extern "C" fn allocate_and_unwind(len: usize) -> usize {
    let caught = std::panic::catch_unwind(|| std::panic::panic_any(vec![0.0; len]));
    caught.unwrap_err().downcast::<Vec<f64>>().map_or(0, |numbers| numbers.len())
}
