//! Errors and warnings. Their numbers are the C interface's status codes.

use core::ffi::CStr;
use core::fmt;
use core::sync::atomic::{AtomicI32, Ordering::Relaxed};

/// An enum whose variants each have a number, and a message that also documents them.
macro_rules! statuses {
    (#[doc = $doc:literal] $status:ident: $($variant:ident = $code:literal: $message:literal,)*) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[repr(C)]
        pub enum $status {
            $(#[doc = $message] $variant = $code,)*
        }

        impl $status {
            /// A sentence that names the cause and, where there is one, the cure.
            pub const fn message(self) -> &'static CStr {
                match self {
                    $(Self::$variant => const { terminated(concat!($message, "\0")) },)*
                }
            }

            /// The status whose number in the C interface is `code`.
            pub const fn from_code(code: i32) -> Option<Self> {
                match code {
                    $($code => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for $status {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str(self.message().to_str().map_err(|_| fmt::Error)?)
            }
        }
    };
}

const fn terminated(text: &str) -> &CStr {
    if let Ok(text) = CStr::from_bytes_with_nul(text.as_bytes()) { text } else { c"" }
}

statuses! {
    /// Why a call was refused or a step failed. The state and the time are the last good ones.
    Error:
    NullPointer = -1: "A required pointer is null or misaligned.",
    BadStructSize = -2: "The struct size is not usable: pass sizeof, and start a config with kg3_config_init.",
    InvalidSolver = -3: "The solver was not made by an init call of this precision, or its workspace has moved.",
    Busy = -4: "A callback called the solver that is running it, or left it by longjmp: then call kg3_recover.",
    UnknownMethod = -5: "The method is not set or is unknown: choose Split4, Split6 or Xi3.",
    UnknownOption = -6: "A boundary, vector path or transform in the configuration is unknown.",
    BadDimensions = -7: "The number of dimensions must be 1, 2 or 3.",
    EmptyGrid = -8: "The grid is empty: every axis needs at least one point.",
    GridTooLarge = -9: "The grid is too large: its size overflows what can be addressed.",
    BadAxisLength = -10: "An axis length is not positive and finite, or it or its wavenumbers are beyond 1e298.",
    BadDispersion = -11: "The rest mass or the wave speed is negative, not finite or too large.",
    BadCapacity = -12: "At most 1024 profiles, 1024 terms and 4096 monomials are possible, and no more fields than terms.",
    SimdUnavailable = -13: "This CPU or operating system cannot run the forced vector path.",
    FeatureDisabled = -14: "This was left out of the build: a Cargo feature, or OpenMP in compiling kg3.f90.",
    TransformUnsupported = -15: "The transform does not fit: microfft needs f32, the portable path and one periodic power-of-two axis; the host's needs the host init call.",
    BadHostOperator = -16: "The host operator is inconsistent: eigenvalues and weights must not be negative, inverse must undo forward, and the weights must satisfy Parseval's identity.",
    WorkspaceTooSmall = -17: "The workspace is too small: ask for its size first.",
    AlreadyInitialised = -18: "This fixed-size solver has been initialised already.",
    WrongLength = -19: "An array has the wrong length.",
    NonFiniteInput = -20: "An argument is not finite: it holds a NaN or an infinity.",
    ProfilesFull = -21: "The capacity for profiles is full: raise max_profiles.",
    TermsFull = -22: "The capacity for terms is full: raise max_terms.",
    FieldsFull = -23: "The capacity for field terms is full: raise max_fields.",
    UnknownProfile = -24: "The profile id is unknown.",
    UnknownTerm = -25: "The term id is unknown, or names a field term, which has no coefficients.",
    UnknownAxis = -26: "The grid has no such axis.",
    NoSteps = -27: "The number of steps is zero.",
    StepTooLarge = -28: "The step is so long that rounding would lose the phases of the modes.",
    NonFiniteResult = -29: "The result is not finite; the last good state and time are kept.",
    CallbackFailed = -30: "A callback returned a failure; the state is as it was before the step.",
    CallbackNonFinite = -31: "A callback gave a NaN or an infinity; the state is as it was before the step.",
    MethodWithoutControl = -32: "Xi3 has no error control: use Split4, or take fixed steps.",
    ControlDisabled = -33: "The solver was configured without the memory for error control.",
    BadTolerance = -34: "Tolerances must not be negative, and one must be positive.",
    ToleranceUnreachable = -35: "The tolerance is unreachable in this precision: loosen it.",
    StepLimit = -36: "The step limit was reached before the end time: call again, or raise the limit.",
    Stopped = -37: "The observer stopped the run before the end time.",
    BadBinWidth = -38: "The width of the spectrum's bins must be positive.",
    BufferTooSmall = -39: "The buffer is too small for the checkpoint: ask for its size first.",
    NotACheckpoint = -40: "The data are not a kg3 checkpoint, or its first bytes are damaged.",
    CheckpointTruncated = -41: "The checkpoint is truncated.",
    CheckpointDamaged = -42: "The checkpoint is damaged: it fails its checksum or holds impossible values.",
    CheckpointTooNew = -43: "The checkpoint has a newer format version than this library reads.",
    CheckpointWrongProblem = -44: "The checkpoint is of a different problem: the precision, method, grid, components, operator, damping, background, layers, profiles, laws or terms differ.",
    BadThreads = -45: "The number of threads must be from 1 to 1024.",
    BadBinEdges = -46: "The edges of the spectrum's bins must not be negative, and must rise.",
    NegativeStep = -47: "The length of a step must not be negative: give its magnitude, or 0 for none.",
    StepsTooShort = -48: "The steps have become too short to reach the end time: the solution blows up, a callback is singular or noisy, or the step limit is far too low for this run. If the field starts from nothing, give an atol.",
    BadDamping = -49: "The damping must be finite and not negative.",
    DampingTooLarge = -50: "The damping times the step is out of this precision's range: shorten the step.",
    BadLaw = -51: "The power of a law must be from 0 to 15.",
    LawsFull = -52: "At most 16 different laws are possible in one problem, or 15 with a background.",
    LawOutOfRange = -53: "The slope of a callback's law is too large for this precision: the solution blows up, or a factor belongs in the coefficient.",
    NoPotential = -54: "The energy needs a finite antiderivative from the law's callback.",
    UnknownFieldTerm = -55: "The term id does not name a field term: other terms take their profile's law.",
    MethodWithoutLaws = -56: "This method solves the linear equation only: use Split4 for laws and sources.",
    MethodWithoutDamping = -57: "This method has no damping: use Split4.",
    ProfileWithoutArray = -58: "This profile was added as uniform, and has no array for values that differ.",
    MethodWithoutFields = -59: "Split6 takes no field terms: use Split4, or write the term as profiles with envelopes.",
    MethodWithoutHost = -60: "Split6 takes no host operator: use Split4.",
    TooManyProfiles = -61: "Split6 takes at most 8 profiles that vary in space: use Split4.",
    BadStencil = -62: "The stencil must be 0 or 2, and 0 with a host operator, which has its own.",
    BadComponents = -63: "The number of components must be from 1 to 16.",
    UnknownComponent = -64: "The field has no such component.",
    MethodWithoutComponents = -65: "This method takes one component: use Split4.",
    BadPolynomial = -66: "A power is too high: those of a monomial must add up to at most 16.",
    MonomialsFull = -67: "The capacity for monomials is full: raise max_monomials.",
    BadDirection = -68: "A direction holds a NaN or an infinity.",
    DirectionWithCoupling = -69: "A polynomial or coupled law takes no direction: it sees all components already.",
    MethodWithoutEdges = -70: "This method takes no background and no absorbing layers: use Split4.",
    EdgesDisabled = -71: "The solver was configured without the memory for this: set background or absorber.",
    BadLayer = -72: "The widths and rates of absorbing layers must not be negative, and a periodic axis needs a layer at both ends or at neither.",
    LayersOverlap = -73: "The absorbing layers overlap, or leave no point outside them.",
    LayerUnresolved = -74: "The grid does not resolve an absorbing layer: it must be at least four cells wide.",
    LayersOnHost = -75: "Only the host operator knows where its points lie: give the layers' rates as an array.",
}

statuses! {
    /// The work was done, but its result deserves doubt.
    Warning:
    Unstable = 1: "Xi3 is unstable at this step on this grid, and amplified round-off may have spoilt the result: use Split4, or keep the step below 1 / (highest wavenumber).",
    Unresolved = 2: "The step does not resolve modes that carry signal: shorten it, or use error control.",
    GridTooCoarse = 3: "The grid no longer resolves the field, and a nonlinear force is aliased: use more points.",
    LayerJumped = 4: "A wave can cross more than a fifth of an absorbing layer in one step, and may come back: shorten the step.",
}

/// What a callback returns to stop the solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stop;

/// A result whose error is [`Error`].
pub type Result<T = (), E = Error> = core::result::Result<T, E>;

impl core::error::Error for Error {}

/// `Ok` if `condition` holds.
pub fn require(condition: bool, otherwise: Error) -> Result {
    if condition { Ok(()) } else { Err(otherwise) }
}

pub fn require_finite<T: crate::number::Number>(values: &[T]) -> Result {
    // Adding one to an exponent of all ones carries out of it. As integers, because the vector
    // comparisons of some CPUs would fire the host's trap for invalid operations on a NaN.
    let exponent = T::from_f64(f64::INFINITY).to_raw();
    let unit = 1 << exponent.trailing_zeros();
    let carries =
        values.iter().fold(0, |carries, value| carries | ((value.to_raw() & exponent) + unit));
    require(carries & (exponent + unit) == 0, Error::NonFiniteInput)
}

/// Where the tasks of a pass leave an error, since the pass itself must go on to its end.
#[derive(Default)]
pub struct Failure(AtomicI32);

impl Failure {
    /// Does `work`, unless some has failed already.
    #[inline(always)]
    pub fn attempt(&self, work: impl FnOnce() -> Result) {
        if let Err(error) = self.outcome().and_then(|()| work()) {
            self.0.store(error as i32, Relaxed);
        }
    }

    #[inline(always)]
    pub fn outcome(&self) -> Result {
        // Only a law can fail.
        match if crate::features::FORCES { self.0.load(Relaxed) } else { 0 } {
            0 => Ok(()),
            code => Err(Error::from_code(code).unwrap_or(Error::CallbackFailed)),
        }
    }
}
