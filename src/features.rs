//! What this build has. Cargo.toml describes each feature.
//!
//! A feature that is off is refused where a problem is set up. Further in, the few functions that
//! say whether it is in use return a constant, and the code behind them drops out.

pub const BUILTIN_FFT: bool = cfg!(feature = "builtin-fft");
pub const MIXED_RADIX: bool = cfg!(feature = "mixed-radix");
pub const BLUESTEIN: bool = cfg!(feature = "bluestein");
pub const MULTIDIM: bool = cfg!(feature = "multidim");
pub const WALLS: bool = cfg!(feature = "walls");
pub const MICROFFT: bool = cfg!(feature = "microfft");
pub const MICROFFT_4096: bool = cfg!(feature = "microfft-4096");
pub const HOST_OPERATOR: bool = cfg!(feature = "host-operator");
pub const CALLBACKS: bool = cfg!(feature = "callbacks");
pub const ERROR_CONTROL: bool = cfg!(feature = "error-control");
pub const FORCES: bool = cfg!(feature = "forces");
pub const COMPONENTS: bool = cfg!(feature = "components");
pub const EDGES: bool = cfg!(feature = "edges");
pub const SPLIT6: bool = cfg!(feature = "split6");
pub const UNIFORM_MASS: bool = cfg!(feature = "uniform-mass");
pub const STENCIL: bool = cfg!(feature = "stencil");
pub const THREADS: bool = cfg!(all(feature = "threads", target_has_atomic = "8"));
