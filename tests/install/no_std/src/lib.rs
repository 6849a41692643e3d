//! With its own panic handler and no allocator, this fails to build if kg3 brings in std or alloc.

#![no_std]

use core::mem::MaybeUninit;

use kg3::{Axis, Config, Method, Solver};

#[unsafe(no_mangle)]
pub extern "C" fn takes_a_step() -> bool {
    let config = Config::new(Method::Split4, &[Axis::periodic(8, 1.0)]);
    let mut workspace = [MaybeUninit::uninit(); 32 * 1024];
    Solver::<f64>::new(&config, &mut workspace).and_then(|mut solver| solver.step(0.1)).is_ok()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
