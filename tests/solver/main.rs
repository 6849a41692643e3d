//! The solver through its public interface, against closed forms and a brute-force integrator.
//!
//! It is one program because each takes long to compile. Tests that measure a figure print it:
//! `cargo test --test solver -- --nocapture NAME`.

mod bins;
mod callbacks;
mod changing_mass;
mod checkpoint;
mod clock;
mod closed_forms;
mod components;
mod conservation;
mod control;
mod diagnostics;
mod edges;
mod failures;
mod floquet;
mod forces;
mod fuzz;
mod general_mass;
mod host;
mod published;
mod resolution;
mod split6;
mod stencil;
mod support;
mod threads;
mod transforms;
mod uniform_mass;
mod uniformity;
mod units;
mod workspace;
mod xi3;
